"""The training text as rows of candidates, and the E-step over it."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from weaktag_cli.corpus import UNLABELLED, Corpus, Offsets, offsets_of
from weaktag_cli.features.usage import capitals_of
from weaktag_cli.methods.hmm._trellis import Trellis
from weaktag_cli.methods.hmm.candidate_lexicon import CandidateLexicon, pack_candidate_lexicon
from weaktag_cli.methods.hmm.forms import forms_of, token_forms
from weaktag_cli.methods.hmm.table import Floats, LabelledForms
from weaktag_cli.methods.protocol import TrainingData

CHUNK_WORDS = 30_000  # a thread's piece of work, unless that makes more than MOST_CHUNKS
MOST_CHUNKS = 64
CORPUS_SHARE = 1.0  # a labelled corpus weighs at least this many times the raw text beside it


@dataclass(frozen=True)
class Expectations:
    likelihood: float  # its logarithm
    transitions: Floats  # counts, shaped like the probabilities
    pairs: Floats  # [pair] counts


class CorpusLattice:
    """The (form, tag) *pairs* that a text allows, and each token's choice among them.

    Row f holds the pairs of form f, for its unlabelled tokens. Each kind of labelled token has a further row.
    """

    def __init__(self, data: TrainingData, order: int, unknown: str, openers: bool = True) -> None:
        text = data.corpus
        if data.raw:  # it may be a treebank, whose tags must not be used
            text = Corpus.concatenate(
                [text, Corpus.unlabelled(data.raw.vocab, data.raw.words, data.raw.offsets)]
            )
        self.tags = data.tags
        self.lang = data.lang or (data.dictionary.lang if data.dictionary else None)
        self.forms, table = forms_of(text.vocab, self.lang, openers)
        self._rows = token_forms(table, text.words, text.offsets)
        labelled = text.candidates != UNLABELLED
        labels = LabelledForms(self._rows[labelled], text.candidates[labelled], text.sets)
        self.form_counts = np.bincount(self._rows, minlength=len(self.forms))
        self.arrays = pack_candidate_lexicon(
            self.forms,
            self.form_counts,
            labels,
            data.dictionary,
            self.tags,
            self.lang,
            unknown,
            capitals_of(text),
        )

        sizes, tags, guesses, listed = [], [], [], []
        for block in CandidateLexicon(self.arrays, self.tags, self.lang, order).describe(self.forms):
            allowed = block.allowed & (self.form_counts[block.span, None] > 0)
            sizes.append(allowed.sum(axis=1))
            tags.append(np.nonzero(allowed)[1].astype(np.int32))
            guesses.append(block.guess[allowed])
            listed.append(block.listed)
        self.pair_forms = np.repeat(np.arange(len(self.forms)), np.concatenate(sizes))
        self.pair_tags, self.pair_guesses = np.concatenate(tags), np.concatenate(guesses)
        self.pair_listed = np.concatenate(listed)[self.pair_forms]

        n_tags, n_pairs = len(self.tags), len(self.pair_tags)
        label_pairs = np.searchsorted(
            self.pair_forms * n_tags + self.pair_tags, labels.forms * n_tags + labels.tags
        )
        self.pair_labels = np.bincount(label_pairs, labels.counts, n_pairs)
        self._cell_pairs = np.append(np.arange(n_pairs), label_pairs)
        self._cell_tags = self.pair_tags[self._cell_pairs]
        self._starts = offsets_of(np.concatenate([*sizes, labels.sizes]))
        self._rows[labelled] = len(self.forms) + labels.kind_of

        n_corpus, border = data.corpus.n_words, data.corpus.n_sentences
        weight = max(1.0, CORPUS_SHARE * (text.n_words - n_corpus) / n_corpus) if labelled.any() else 1.0
        step = max(CHUNK_WORDS, text.n_words // MOST_CHUNKS)
        self._chunks = [(chunk, weight) for chunk in _chunks(text.offsets[: border + 1], step)]
        self._chunks += [(chunk, 1.0) for chunk in _chunks(text.offsets[border:], step)]
        self.n_words = text.n_words + (weight - 1) * n_corpus  # as the likelihood counts them

    def expect(self, transitions: Floats, emissions: Floats, jobs: int = 1) -> Expectations:
        """The E-step, given [pair] emissions. Chunks are summed in order, so ``jobs`` changes no bit."""
        cell_emissions = emissions[self._cell_pairs]

        def expect_chunk(chunk: tuple[Offsets, float]) -> tuple[float, Floats, Floats]:
            offsets, weight = chunk
            trellis = Trellis(transitions, self._starts, self._cell_tags, cell_emissions, self._rows, offsets)
            by_transition, by_cell = np.zeros(transitions.shape), np.zeros(len(cell_emissions))
            return weight * trellis.expect(by_transition, by_cell), weight * by_transition, weight * by_cell

        likelihood, by_transition, by_cell = 0.0, np.zeros(transitions.shape), np.zeros(len(cell_emissions))
        with ThreadPoolExecutor(jobs) as pool:
            for part in pool.map(expect_chunk, self._chunks):
                likelihood += part[0]
                by_transition += part[1]
                by_cell += part[2]
        return Expectations(likelihood, by_transition, np.bincount(self._cell_pairs, by_cell).astype(float))


def _chunks(offsets: Offsets, n_words: int) -> list[Offsets]:
    """The offsets of runs of whole sentences, of about ``n_words`` each."""
    cuts = np.searchsorted(offsets, np.arange(offsets[0], offsets[-1], n_words))
    return [offsets[first : end + 1] for first, end in pairwise(np.unique([*cuts, len(offsets) - 1]))]
