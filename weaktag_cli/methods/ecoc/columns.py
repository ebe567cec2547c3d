"""Draw the code: random splits of the tags, each of which leaves enough examples (Algorithm 2)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from weaktag_cli.corpus import UNLABELLED, Corpus
from weaktag_cli.errors import WeaktagError, log

MAX_DRAWS = 20_480
_DRAWS_AT_ONCE = 128


@dataclass(frozen=True)
class Columns:
    codewords: NDArray[np.int8]  # [tag, column] -1 or 1
    sides: NDArray[np.int8]  # [set, column] the side that holds the whole set of candidates, or 0


def default_length(n_tags: int) -> int:
    return math.ceil(10 * math.log2(n_tags))


def default_threshold(n_words: int) -> int:
    return math.ceil(n_words / 10)


def draw_columns(text: Corpus, length: int, threshold: int, rng: np.random.Generator) -> Columns:
    """Up to ``length`` columns with ``threshold`` examples in the text, some of them on each side."""
    n_tags = len(text.tags)
    starts, members = text.sets.arrays(n_tags)
    membership = sparse.csr_array(
        (np.ones(len(members), np.int32), members, starts), (len(text.sets), n_tags)
    )
    counts = np.bincount(text.candidates, minlength=len(text.sets))
    counts[UNLABELLED] = 0
    codewords, sides = [], []
    n_found = most = 0
    for _ in range(MAX_DRAWS // _DRAWS_AT_ONCE):
        drawn = 2 * rng.integers(2, size=(n_tags, _DRAWS_AT_ONCE), dtype=np.int8) - 1
        votes = membership @ drawn
        side = (np.sign(votes) * (np.abs(votes) == np.diff(starts)[:, None])).astype(np.int8)
        side[UNLABELLED] = 0
        n_positive, n_negative = counts @ (side > 0), counts @ (side < 0)
        n_examples = (n_positive + n_negative) * (np.minimum(n_positive, n_negative) > 0)
        most = max(most, int(n_examples.max()))
        kept = np.flatnonzero(n_examples >= max(threshold, 1))[: length - n_found]
        codewords.append(drawn[:, kept])
        sides.append(side[:, kept])
        if (n_found := n_found + len(kept)) == length:
            break
    if not n_found:
        raise WeaktagError(
            f"no column of the code reaches the threshold of {threshold:,} examples: "
            + (
                f"the best of {MAX_DRAWS:,} random ones has {most:,}; lower --threshold, or give a "
                "dictionary that lists more of the words, with fewer tags each"
                if most
                else "none has a word on each side; does the dictionary fit the text?"
            )
        )
    if n_found < length:
        log.warning(f"only {n_found} of {length} columns reach {threshold:,} examples; lower --threshold")
    columns = Columns(np.hstack(codewords), np.hstack(sides))
    if n_alike := n_tags - len(np.unique(columns.codewords, axis=0)):
        log.warning(f"{n_alike:,} tags have the codeword of another and lose to it; raise --code-length")
    return columns
