"""Choose the sentences that teach most from a text of any size, in one reading and bounded memory.

A random pool, a few times the budget, is kept by the sentences' hashes. So a repeat counts once, and
several translations of one text keep the same sentences. Half the budget is then spent at random, which keeps
the text's frequencies, and half on sentences with words that recur in the pool but are not yet chosen often.
"""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

import numpy as np
import xxhash
from numpy.typing import NDArray

from weaktag_cli.corpus import Offsets
from weaktag_cli.formats.reading import corpus_of_lines

RANDOM_SHARE = 0.5

_POOL = 3  # budgets
_ROUNDS = 8
_CHARACTERS_OF_A_WORD = 8  # at most, which serves for text without spaces
_SHORT, _LONG = 5, 80  # words: a sentence costs that many more than it has, and a longer one aligns badly
_RATIO_SPREADS = 4.0  # median deviations, beyond which a pair's lengths show that it is no translation

_Item = TypeVar("_Item")


def rough_lengths(texts: Sequence[str]) -> Offsets:
    """In words."""
    found = (max(text.count(" ") + bool(text), len(text) // _CHARACTERS_OF_A_WORD) for text in texts)
    return np.fromiter(found, np.int64, len(texts))


class Reservoir(Generic[_Item]):
    def __init__(self, budget: int, seed: int) -> None:
        self.n_seen = 0
        self._room, self._seed = _POOL * budget, seed % 2**64
        self._hashes, self._lengths = np.empty(0, np.uint64), np.empty(0, np.int64)
        self._limit = np.uint64(2**64 - 1)
        self.texts: list[str] = []  # in the order of their hashes, which is random
        self.items: list[_Item] = []

    def add(self, texts: Sequence[str], items_at: Callable[[list[int]], Sequence[_Item]]) -> None:
        """``items_at`` gives what is to be kept with some of the texts."""
        self.n_seen += len(texts)
        digests = (xxhash.xxh3_64_intdigest(text.encode(), self._seed) for text in texts)
        hashes = np.fromiter(digests, np.uint64, len(texts))
        new = [k for k in np.flatnonzero(hashes <= self._limit).tolist() if texts[k].strip()]
        texts, items = [*self.texts, *(texts[k] for k in new)], [*self.items, *items_at(new)]
        lengths = np.append(self._lengths, rough_lengths(texts[len(self.texts) :]))
        hashes, order = np.unique(np.append(self._hashes, hashes[new]), return_index=True)
        n_kept = int(np.searchsorted(np.cumsum(lengths[order]), self._room)) + 1
        if n_kept <= len(order):
            self._limit = hashes[n_kept - 1]
        order = order[:n_kept]
        self._hashes, self._lengths = hashes[:n_kept], lengths[order]
        self.texts, self.items = [texts[k] for k in order.tolist()], [items[k] for k in order.tolist()]


def sound_pairs(sources: Sequence[str], targets: Sequence[str]) -> NDArray[np.bool_]:
    """[pair] false for copies, and for pairs that are empty, very long, or very unequal in length."""
    sizes = np.array([[len(text.strip()) for text in side] for side in (sources, targets)], float)
    differ = np.array([source != target for source, target in zip(sources, targets, strict=True)], bool)
    if not (sound := differ & (sizes.min(axis=0, initial=np.inf) > 0)).any():
        return sound
    ratios = np.log((sizes[0] + 10) / (sizes[1] + 10))
    deviations = np.abs(ratios - np.median(ratios[sound]))
    sound &= deviations <= max(_RATIO_SPREADS * np.median(deviations[sound]), 0.5)
    short = sound & (rough_lengths(sources) <= _LONG)
    return short if 2 * short.sum() > sound.sum() else sound


def choose(texts: Sequence[str], budget: int) -> Offsets:
    """Which of the texts, which are in a random order, to spend the budget on."""
    lengths = rough_lengths(texts)
    chosen = np.cumsum(lengths) - lengths < RANDOM_SHARE * budget
    words = corpus_of_lines(texts, "tokens").respelled(lambda word: word.lower().strip(",.;:!?\"'()"))
    sentence_of = np.repeat(np.arange(len(texts), dtype=np.int32), words.lengths())
    worth = np.log(np.maximum(words.counts(), 1))
    for n_rounds_left in range(_ROUNDS, 0, -1):
        n_uses = np.bincount(words.words[chosen[sentence_of]], minlength=len(worth))
        gains = np.bincount(sentence_of, (worth / (1 + n_uses) ** 2)[words.words], len(texts))
        order = np.argsort(-gains / (lengths + _SHORT), kind="stable")
        order = order[~chosen[order]]
        chosen[order[np.cumsum(lengths[order]) <= (budget - lengths[chosen].sum()) / n_rounds_left]] = True
    return np.flatnonzero(chosen)
