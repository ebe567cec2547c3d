"""Word vectors, and how a word of running text finds its own."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.spelling import lower

Matrix = NDArray[np.float32]

MAX_DIMENSIONS = 4096
BOUNDARY = "</s>"
"""The word that stands before and after each sentence, spelled as in word2vec and fastText."""

_DIGIT = re.compile(r"\d")
_SPACE = re.compile(r"\s")


def folded(word: str) -> str:
    """Every digit as 0, so that numbers share vectors, and every space as _, which a vector file can hold."""
    return word if word.isalpha() else _SPACE.sub("_", _DIGIT.sub("0", word))


def find_rows(
    find: Callable[[list[str]], NDArray[np.int32]], words: Sequence[str], lang: str | None = None
) -> NDArray[np.int32]:
    """What ``find`` gives for each word as written, else lower-cased, else folded, else both; or -1."""
    rows = find(list(words))
    for respell in (lambda word: lower(word, lang), folded, lambda word: folded(lower(word, lang))):
        missing = np.flatnonzero(rows < 0)
        rows[missing] = find([respell(words[index]) for index in missing.tolist()])
    return rows


def unit_rows(matrix: NDArray[np.floating]) -> Matrix:
    """Each row scaled to length 1. A row of zeros stays as it is."""
    lengths = np.sqrt(np.einsum("ij,ij->i", matrix, matrix, dtype=np.float64))
    unit = np.empty(matrix.shape, np.float32)
    return np.divide(matrix, np.where(lengths > 0, lengths, 1)[:, None], out=unit, casting="same_kind")


@dataclass(frozen=True, eq=False)
class Vectors:
    """Normalised words, as a rule the most frequent first, each with a row of the matrix."""

    words: list[str]
    matrix: Matrix  # [word, dimension]

    def __post_init__(self) -> None:
        if self.matrix.dtype != np.float32 or self.matrix.ndim != 2 or len(self.matrix) != len(self.words):
            raise ValueError("vectors need a float32 matrix with a row for each word")

    @property
    def dimensions(self) -> int:
        return self.matrix.shape[1]

    @cached_property
    def _row_of(self) -> dict[str, int]:
        """Of equal words, the first wins."""
        return dict(zip(reversed(self.words), reversed(range(len(self.words))), strict=True))

    def rows(self, words: Sequence[str], lang: str | None = None) -> NDArray[np.int32]:
        """Each normalised word's row: as written, else lower-cased, else ``folded``; -1 if it has none."""
        row_of = self._row_of
        return find_rows(
            lambda some: np.array([row_of.get(word, -1) for word in some], np.int32), words, lang
        )
