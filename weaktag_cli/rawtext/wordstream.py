"""Raw text in the form that vectors are learnt from: one run of word ids, ranked by frequency."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.rawtext.vectors import BOUNDARY, folded
from weaktag_cli.spelling import lower, normalise

REACH = 2
"""How many words on each side are a word's context."""


@dataclass(frozen=True)
class WordStream:
    words: list[str]  # the boundary, then the others by falling count
    counts: NDArray[np.int64]  # [word]
    n_kept: int  # how many of the leading words are frequent enough to get a vector
    tokens: Ids  # the text, with REACH boundaries (id 0) before and after every sentence

    @classmethod
    def of(cls, corpus: Corpus, min_count: int, lang: str | None = None) -> "WordStream":
        """Digits are folded, and a spelling too rare for its own vector counts as its lower-case form."""
        corpus = corpus.compact().respelled(lambda word: folded(normalise(word)))
        own_counts = corpus.counts().tolist()
        spellings = [
            word if count >= min_count else lower(word, lang)
            for word, count in zip(corpus.vocab, own_counts, strict=True)
        ]
        totals: Counter[str] = Counter()
        for word, count in zip(spellings, own_counts, strict=True):
            totals[word] += count
        del totals[BOUNDARY]
        ranked = [
            (BOUNDARY, corpus.n_sentences),
            *sorted(totals.items(), key=lambda pair: (-pair[1], pair[0])),
        ]
        ids = {word: rank for rank, (word, _) in enumerate(ranked)}
        text = np.array([ids[word] for word in spellings], np.int32)[corpus.words]
        counts = np.array([count for _, count in ranked], np.int64)
        tokens = np.insert(text, np.repeat(np.unique(corpus.offsets), REACH), 0)
        return cls(list(ids), counts, 1 + int((counts[1:] >= min_count).sum()), tokens)

    def pooled(self, n_own: int, n_pools: int) -> tuple[Ids, int]:
        """[word] an id that is its own for the first ``n_own`` words, and how many ids there are.

        The other words share at most ``n_pools`` ids, by capital and ending, so that they still tell
        something about their neighbours.
        """
        n_own = min(n_own, len(self.words))
        endings = [(word[:1].isupper(), word[-2:]) for word in self.words[n_own:]]
        totals: Counter[tuple[bool, str]] = Counter()
        for ending, count in zip(endings, self.counts[n_own:].tolist(), strict=True):
            totals[ending] += count
        pools = {ending: 2 + rank for rank, (ending, _) in enumerate(totals.most_common(n_pools - 2))}
        shared = np.array([pools.get(ending, ending[0]) for ending in endings], np.int32)
        return np.concatenate([np.arange(n_own, dtype=np.int32), n_own + shared]), n_own + 2 + len(pools)
