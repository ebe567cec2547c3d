"""The training data as the weak recipe takes it: one text, opinions about its tokens, and some gold."""

from dataclasses import dataclass, replace

import numpy as np

from weaktag_cli.corpus import Corpus, Offsets, spans
from weaktag_cli.methods import hmm
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.methods.weak.evidence import Evidence
from weaktag_cli.methods.weak.opinions import Opinions, ProjectedTags
from weaktag_cli.rawtext.embedding import embed_corpus
from weaktag_cli.rawtext.vectors import Vectors
from weaktag_cli.tagset import UPOS

MAX_TEXT_WORDS = 2_000_000
"""Evidence is gathered from at most this much translated text, and as much again of other text."""


@dataclass(frozen=True)
class WeakData:
    data: TrainingData  # for the dictionaries and the settings
    text: Corpus  # any labels are the tags that its tokens are held to
    opinions: Opinions
    gold: Corpus
    vectors: Vectors

    @classmethod
    def of(cls, data: TrainingData, projected: bool = False) -> "WeakData":
        """A ``projected`` corpus counts as a source rather than as gold."""
        corpus, opinions = data.corpus.retagged(UPOS), data.opinions or Opinions()
        gold, parts = corpus.head(0), [data.raw.retagged(UPOS)] if data.raw else []
        if projected:
            parts, opinions = [corpus, *parts], Opinions([ProjectedTags.of_labels("the corpus", corpus)])
        elif corpus.candidates.any():
            gold = corpus
        elif corpus.n_words:
            parts.append(corpus)
        text = Corpus.concatenate(parts)
        vectors = data.vectors or embed_corpus(
            Corpus.concatenate([text, gold]), seed=data.seed, lang=data.lang
        )
        text, tokens = sample(text, opinions, MAX_TEXT_WORDS, data.seed)
        return cls(data, text.compact(), opinions.at(tokens), gold, vectors)

    def readings(self) -> list[Evidence]:
        """The evidence about the text, with the gold sentences after it.

        Without a translation there are two readings: the dictionary's, and one with an HMM as a source.
        Several sources give two as well, of all and of the best alone, since poor ones can outvote it.
        """
        data, raw = self.data, self.text.without_labels().retagged(UPOS)
        text = Corpus.concatenate([raw, self.gold]).compact()
        everywhere = np.arange(text.n_words)
        sources = self.opinions.at(everywhere).sources
        evidence = Evidence.of(text, sources, data.plain_dictionary, data.override, self.vectors, data.lang)
        if len(sources) > 1:
            return [evidence, evidence.with_sources([sources[int(evidence.votes.weights.argmax())]])]
        if sources or not data.dictionary:
            return [evidence]
        model = hmm.train_shmm(replace(data, tags=UPOS, corpus=self.gold, raw=raw), hmm.Options())
        by_hmm = ProjectedTags.of_labels("an HMM", raw.labelled(UPOS, predict(model, raw)))
        return [evidence, evidence.with_sources([by_hmm.at(everywhere)])]


def sample(text: Corpus, opinions: Opinions, n_words: int, seed: int) -> tuple[Corpus, Offsets]:
    """Random sentences, ``n_words`` with a translation and as many without, and where their tokens were."""
    lengths = text.lengths()
    order = np.random.default_rng(seed).permutation(np.flatnonzero(lengths))
    translated = opinions.translated(text.n_words)[text.offsets[order]]
    groups = order[translated], order[~translated]
    chosen = np.sort(np.concatenate([g[np.cumsum(lengths[g]) - lengths[g] < n_words] for g in groups]))
    return text.select(chosen), spans(text.offsets[chosen], lengths[chosen])
