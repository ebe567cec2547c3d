"""A bank of trained binary classifiers, one for each column, as plain arrays.

Both learners' outputs come from three parts, each of which depends on one word of the window: a linear
function is the sum of its parts, and a Gaussian kernel is the product of its parts. So a word is projected
once for each place in the window, and kept.
"""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids
from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.methods.ecoc._product import FixedMatrix
from weaktag_cli.rawtext.vectors import Matrix

CHOOSING = "choosing"
"""The bank that chooses among a word's candidates."""
GUESSING = "guessing"
"""The bank for a word that may take any tag."""

PLACES = 3
MAX_LANDMARKS = 4096
BLOCK_TOKENS = 256
_CACHE_BYTES = 1 << 25  # for each place
_LARGEST = 1e8  # of a stored number, so that no sum overflows


class Bank(Protocol):
    width: int  # of a part

    def project(self, place: int, vectors: Matrix) -> Matrix:
        """[word, width] the words' parts at this place in the window."""

    def outputs(self, before: Matrix, word: Matrix, after: Matrix) -> Matrix:
        """[token, column] from the three [token, width] parts."""


def _numbers(arrays: Arrays, name: str, *shape: int | None) -> Matrix:
    array = arrays.checked(name, np.float32, shape)
    if not array.size or np.abs(array).max() > _LARGEST:
        raise DamagedModel(f"the array {name} is empty or holds too large a number")
    return array


class LinearBank:
    def __init__(self, arrays: Arrays, name: str, dimensions: int, length: int) -> None:
        weights = _numbers(arrays, f"{name}.weights", PLACES * dimensions, length)
        self._weights = [FixedMatrix(part) for part in np.split(weights, PLACES)]
        self._intercepts = _numbers(arrays, f"{name}.intercepts", length)
        self.width = length

    def project(self, place: int, vectors: Matrix) -> Matrix:
        return self._weights[place].times(vectors)

    def outputs(self, before: Matrix, word: Matrix, after: Matrix) -> Matrix:
        return before + word + after + self._intercepts


class KernelBank:
    """Weighted sums of exp(-sum over places of sharpness * |vector - landmark's vector|^2)."""

    def __init__(self, arrays: Arrays, name: str, dimensions: int, length: int) -> None:
        landmarks = _numbers(arrays, f"{name}.landmarks", None, PLACES, dimensions)
        self.width = len(landmarks)
        self._sharpness = _numbers(arrays, f"{name}.sharpness", PLACES)
        if self.width > MAX_LANDMARKS or self._sharpness.min() < 0:
            raise DamagedModel(f"its kernel has a negative width or over {MAX_LANDMARKS:,} landmarks")
        self._landmarks = [FixedMatrix(2 * landmarks[:, place].T) for place in range(PLACES)]
        self._squares = (landmarks * landmarks).sum(axis=2).T.copy()
        self._weights = FixedMatrix(_numbers(arrays, f"{name}.weights", self.width, length))
        self._intercepts = _numbers(arrays, f"{name}.intercepts", length)

    def project(self, place: int, vectors: Matrix) -> Matrix:
        nearness = self._landmarks[place].times(vectors) - self._squares[place]
        nearness -= (vectors * vectors).sum(axis=1, keepdims=True)
        return np.exp(np.minimum(nearness, 0) * self._sharpness[place])

    def outputs(self, before: Matrix, word: Matrix, after: Matrix) -> Matrix:
        return self._weights.times(before * word * after) + self._intercepts


BANKS: dict[str, type[LinearBank] | type[KernelBank]] = {"kernel": KernelBank, "linear": LinearBank}


class Projections:
    """One thread's store of the parts at one place. It starts afresh when it is full."""

    def __init__(self, bank: Bank, place: int, vectors: NDArray[np.float16]) -> None:
        self._bank, self._place, self._vectors = bank, place, vectors
        n_slots = min(len(vectors), max(BLOCK_TOKENS, _CACHE_BYTES // (4 * bank.width)))
        self._parts = np.empty((n_slots, bank.width), np.float32)
        self._slots = np.full(len(vectors), -1, np.int32)  # [row of the vectors]
        self._n_used = 0

    def parts(self, rows: Ids) -> Matrix:
        """[token, width] for at most BLOCK_TOKENS rows of the vectors."""
        if len(new := rows[self._slots[rows] < 0]):
            new = np.unique(new)
            if self._n_used + len(new) > len(self._parts):
                self._slots[:], self._n_used, new = -1, 0, np.unique(rows)
            first, self._n_used = self._n_used, self._n_used + len(new)
            vectors = self._vectors[new].astype(np.float32)
            self._parts[first : self._n_used] = self._bank.project(self._place, vectors)
            self._slots[new] = np.arange(first, self._n_used)
        return self._parts[self._slots[rows]]
