"""Draw the code: random splits of the tags, each of which leaves enough examples (Algorithm 2)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import WeaktagError, log

MAX_DRAWS = 20_480
_DRAWS_AT_ONCE = 128
_POOL = 4096


@dataclass(frozen=True)
class Columns:
    codewords: NDArray[np.int8]  # [tag, column] -1 or 1
    sides: NDArray[np.int8]  # [set, column] the side that holds the whole set of candidates, or 0


def default_length(n_tags: int) -> int:
    return math.ceil(10 * math.log2(n_tags))


def default_threshold(n_words: int) -> int:
    return math.ceil(n_words / 10)


def draw_columns(
    text: Corpus, length: int, threshold: int, rng: np.random.Generator, take_first: bool = False
) -> Columns:
    """Up to ``length`` columns with ``threshold`` examples in the text, some of them on each side."""
    starts, members = text.sets.arrays()
    shape = len(text.sets), len(text.tags)
    membership = sparse.csr_array((np.ones(len(members), np.int32), members, starts), shape)
    counts = np.bincount(text.candidates, minlength=len(text.sets))
    pool = _pool(membership, counts, threshold, rng)
    if pool.shape[1] < length:
        log.warning(
            f"only {pool.shape[1]} of {length} columns reach {threshold:,} examples; lower --threshold"
        )
    codewords = pool[:, :length].copy() if take_first else _least_alike(pool, length, counts @ membership)
    if n_alike := len(codewords) - len(np.unique(codewords, axis=0)):
        log.warning(f"{n_alike:,} tags have the codeword of another and lose to it; raise --code-length")
    return Columns(codewords, _sides(membership, codewords))


def _sides(membership: sparse.csr_array, columns: NDArray[np.int8]) -> NDArray[np.int8]:
    """[set, column] from [set, tag] ones and [tag, column] signs. The empty set is on neither side."""
    votes = membership @ columns
    return (np.sign(votes) * (np.abs(votes) == np.diff(membership.indptr)[:, None])).astype(np.int8)


def _pool(
    membership: sparse.csr_array, counts: NDArray[np.int64], threshold: int, rng: np.random.Generator
) -> NDArray[np.int8]:
    """[tag, column] random columns that reach the threshold, given how many tokens have each set."""
    found = []
    n_found = most = 0
    for _ in range(MAX_DRAWS // _DRAWS_AT_ONCE):
        drawn = 2 * rng.integers(2, size=(membership.shape[1], _DRAWS_AT_ONCE), dtype=np.int8) - 1
        sides = _sides(membership, drawn)
        n_positive, n_negative = counts @ (sides > 0), counts @ (sides < 0)
        n_examples = (n_positive + n_negative) * (np.minimum(n_positive, n_negative) > 0)
        most = max(most, int(n_examples.max()))
        found.append(drawn[:, n_examples >= max(threshold, 1)])
        if (n_found := n_found + found[-1].shape[1]) >= _POOL:
            break
    if not n_found:
        cause = (
            f"the best of {MAX_DRAWS:,} random ones has {most:,}; lower --threshold, or give a "
            "dictionary that lists more of the words, with fewer tags each"
            if most
            else "none has a word on each side; does the dictionary fit the text?"
        )
        raise WeaktagError(f"no column of the code reaches the threshold of {threshold:,} examples: {cause}")
    return np.hstack(found)


def _least_alike(pool: NDArray[np.int8], length: int, tag_counts: NDArray[np.int64]) -> NDArray[np.int8]:
    """Take in turn the column least correlated with those taken, above all over the common tags.

    That keeps the codewords of common tags nearly orthogonal, so evidence for one is none for another.
    """
    weights = np.sqrt(tag_counts + 1).astype(np.int64)  # whole numbers: the sums are exact on any machine
    signs = pool.astype(np.float64)
    likeness = np.zeros(pool.shape[1])
    taken = []
    for _ in range(min(length, pool.shape[1])):
        taken.append(best := int(likeness.argmin()))
        likeness += ((weights * signs[:, best]) @ signs) ** 2
        likeness[best] = np.inf
    return pool[:, taken]
