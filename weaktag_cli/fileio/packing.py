"""Arrays that are mostly zeros or small numbers, in about half their size. Nothing is lost.

Items are taken as signed integers of 2, 4 or 8 bytes. The parts, each padded to a multiple of 8 bytes, are:

    present   a bit for each item, in 64-bit words: it is not 0
    halves    each such item in half its size; the least value means "the next whole", as does no half
    wholes    the items that do not fit, and a 0

A general compressor would do a little better, but takes several times as long to unpack.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.errors import DamagedModel

_LEAST_BYTES = 1 << 16
_WORTH_IT = 0.85  # of the plain size


def packed(array: NDArray[Any]) -> tuple[bytes, int, int] | None:
    """The bytes, and the numbers of halves and of wholes; None if that would save little."""
    if array.itemsize == 1 or array.nbytes < _LEAST_BYTES:
        return None
    items = array.reshape(-1).view(f"<i{array.itemsize}")
    wholes, half = items[items != 0], np.dtype(f"<i{array.itemsize // 2}")
    fits, halves = (wholes > np.iinfo(half).min) & (wholes <= np.iinfo(half).max), np.empty(0, half)
    if 2 * np.count_nonzero(fits) > len(wholes):
        halves, wholes = np.where(fits, wholes, np.iinfo(half).min).astype(half), wholes[~fits]
    parts = (
        np.packbits(items != 0, bitorder="little").tobytes(),
        halves.tobytes(),
        wholes.tobytes() + bytes(array.itemsize),
    )
    data = b"".join(part + bytes(-len(part) % 8) for part in parts)
    return (data, len(halves), len(wholes)) if len(data) < _WORTH_IT * array.nbytes else None


def unpacked(
    data: memoryview, dtype: np.dtype, shape: list[int], n_halves: int, n_wholes: int
) -> NDArray[Any]:
    """``data`` may go on past the array's end."""
    from weaktag_cli.fileio._packing import expand

    n_items, size = math.prod(shape), dtype.itemsize
    n_words, n_half_bytes = -(-n_items // 64), n_halves * size // 2
    start = 8 * n_words + n_half_bytes + -n_half_bytes % 8
    if size == 1 or min(n_halves, n_wholes) < 0 or start + (n_wholes + 1) * size > len(data):
        raise DamagedModel("a packed array lies outside the file")
    out = np.zeros(64 * n_words * size, np.uint8)
    halves = np.frombuffer(data, np.uint8, n_half_bytes, 8 * n_words)
    wholes = np.frombuffer(data, np.uint8, (n_wholes + 1) * size, start)
    if not expand(out, size, np.frombuffer(data, "<u8", n_words), halves, wholes):
        raise DamagedModel("the parts of a packed array disagree")
    array = out.view(dtype)[:n_items].reshape(shape)
    array.flags.writeable = False
    return array
