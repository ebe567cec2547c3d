"""The five decodings of the paper's Table III: from outputs x in -1 .. 1, a value for each codeword y.

Codewords hold only -1 and 1, which turns every sum over columns into one matrix product.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.methods.ecoc._product import FixedMatrix
from weaktag_cli.rawtext.vectors import Matrix

MAX_CODE_LENGTH = 1024


class Code:
    """A codeword for each tag. Each decoding takes [token, column] outputs and gives [token, tag] values."""

    def __init__(self, codewords: NDArray[np.int8]) -> None:
        self.n_tags, self.length = codewords.shape
        self._codewords = codewords
        self._columns = FixedMatrix(codewords.T)

    def euclidean(self, x: Matrix) -> Matrix:
        """sqrt(sum (x - y)^2)"""
        return _root((x * x + 1).sum(axis=1, keepdims=True) - 2 * self._columns.times(x))

    def attenuated_euclidean(self, x: Matrix) -> Matrix:
        """sqrt(sum |x| |y| (x - y)^2)"""
        size = np.abs(x)
        return _root((size * (x * x + 1)).sum(axis=1, keepdims=True) - 2 * self._columns.times(size * x))

    def hamming(self, x: Matrix) -> Matrix:
        """sum (1 - sign(x y)) / 2"""
        return (self.length - self._columns.times(np.sign(x))) / 2

    def inverse_hamming(self, x: Matrix) -> Matrix:
        """The inverse of the codewords' Hamming distances from each other, times their distances from x."""
        weights, constants = self._inverse
        return weights.times(np.sign(x)) + constants

    def laplacian(self, x: Matrix) -> Matrix:
        """(matches + 1) / (matches + mismatches + the number of tags); an output of 0 is neither."""
        signs = np.sign(x)
        n_decided = np.abs(signs).sum(axis=1, keepdims=True)
        return ((n_decided + self._columns.times(signs)) / 2 + 1) / (n_decided + self.n_tags)

    def closeness(self, decoding: str, x: Matrix) -> Matrix:
        """The decoding's values, signed so that the greatest is the best."""
        values, sign = DECODINGS[decoding]
        return sign * values(self, x)

    @cached_property
    def _inverse(self) -> tuple[FixedMatrix, Matrix]:
        """Inverse Hamming as a linear function of the outputs' signs.

        The distances from signs ``s`` are ``[1, s] @ to_distances``. So the table of distances has rank at
        most length + 1: it is inverted within that span, by the pseudo-inverse, however many tags there are.
        """
        rows = np.column_stack([np.ones(self.n_tags), self._codewords])
        to_distances = np.vstack([np.full(self.n_tags, self.length), -self._codewords.T]) / 2
        span, coordinates = np.linalg.qr(rows)
        within = to_distances @ span
        linear = within @ np.linalg.pinv(coordinates @ within, rtol=1e-10) @ span.T
        return FixedMatrix(linear[1:]), linear[0].astype(np.float32)


def _root(squares: Matrix) -> Matrix:
    return np.sqrt(np.maximum(squares, 0))


DECODINGS: dict[str, tuple[Callable[[Code, Matrix], Matrix], int]] = {
    "euclidean": (Code.euclidean, -1),
    "attenuated-euclidean": (Code.attenuated_euclidean, -1),
    "hamming": (Code.hamming, -1),
    "inverse-hamming": (Code.inverse_hamming, 1),
    "laplacian": (Code.laplacian, 1),
}
"""Name -> the function, and 1 if its greatest value wins or -1 if its least does."""
