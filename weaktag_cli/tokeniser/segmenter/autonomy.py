"""Guess words from unspaced text alone (Magistry and Sagot 2012, "Unsupervized word segmentation").

The next letter is hard to predict at a word's end, and the previous one at its start. A string's autonomy is
how much the entropy of both rises with its last and first letter, against the mean for strings of its length.
"""

from collections.abc import Iterable
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.tokeniser.segmenter._letters import letters_of

_MOST_LETTERS = 600_000
_FEWEST_USES = 2


def _entropies(
    strings: NDArray[np.int64], neighbours: NDArray[np.int64], n_strings: int
) -> NDArray[np.float64]:
    """[string] the entropy of the letter beside it. Both arrays are by place in the text."""
    pairs, counts = np.unique(strings * (neighbours.max() + 1) + neighbours, return_counts=True)
    owners = pairs // (neighbours.max() + 1)
    shares = counts / np.bincount(owners, counts, n_strings)[owners]
    return np.bincount(owners, -shares * np.log(shares), n_strings).astype(float)


def autonomous_strings(runs: Iterable[str], longest: int) -> dict[str, float]:
    """The recurring strings of these runs of letters, each with its autonomy times its length."""
    letters = [*islice((letter for run in runs for letter in [" ", *letters_of(run)]), _MOST_LETTERS), " "]
    text = np.unique(letters, return_inverse=True)[1]
    is_edge = np.array([letter == " " for letter in letters])
    text[is_edge] = text.max() + 1 + np.arange(is_edge.sum())  # no two edges are alike
    starts = np.flatnonzero(~is_edge)
    strings = np.zeros(len(starts), np.int64)
    before, after = np.zeros((2, len(text)))  # [place] the entropies of the shorter string that starts there
    scores: dict[str, float] = {}
    for length in range(1, longest + 1):
        inside = ~is_edge[starts + length - 1]
        starts, strings = starts[inside], strings[inside]
        if not len(starts):
            break
        longer = strings * len(text) + text[starts + length - 1]
        _, first, strings, counts = np.unique(
            longer, return_index=True, return_inverse=True, return_counts=True
        )
        left = _entropies(strings, text[starts - 1], len(first))
        right = _entropies(strings, text[starts + length], len(first))
        places = starts[first]
        autonomy = left - before[places + 1] + right - after[places]
        autonomy = (autonomy - autonomy.mean()) * length
        before[starts], after[starts] = left[strings], right[strings]
        for k in np.flatnonzero(counts >= _FEWEST_USES).tolist():
            scores["".join(letters[places[k] : places[k] + length])] = autonomy[k]
    return scores
