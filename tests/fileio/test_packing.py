import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio import container, packing


@pytest.mark.parametrize("dtype", ["<i2", "<u2", "<i4", "<f4", "<u8", "<i8"])
@pytest.mark.parametrize("largest", [100, 140, 2**62])
def test_a_sparse_array_comes_back_whole_from_half_the_bytes(dtype, largest):
    random = np.random.default_rng(0)
    array = (random.integers(-largest, largest, (7001, 9)) * (random.random((7001, 9)) < 0.3)).astype(dtype)
    data = b"".join(container.pack(container.MODEL, {}, {"a": array}))
    found = container.unpack(data, container.MODEL, "m")[1]["a"]
    assert (found.dtype, found.shape, found.tobytes()) == (array.dtype, array.shape, array.tobytes())
    assert len(data) < array.nbytes / 2
    assert not found.flags.writeable


def test_counts_that_disagree_are_refused():
    array = np.arange(100_000, dtype="<i2") % 7 * 30
    data, n_halves, n_wholes = packing.packed(array)
    for counts in (n_halves // 2, n_wholes), (n_halves, n_wholes - 1), (n_halves, 10**9), (-1, 0):
        with pytest.raises(DamagedModel):
            packing.unpacked(memoryview(data), array.dtype, [len(array)], *counts)


@given(st.binary(max_size=200), st.sampled_from([2, 4, 8]), *[st.integers(0, 130)] * 3)
def test_any_bytes_give_an_array_of_the_right_size_or_an_error(data, size, n_items, n_halves, n_wholes):
    with contextlib.suppress(DamagedModel):
        found = packing.unpacked(memoryview(data), np.dtype(f"<i{size}"), [n_items], n_halves, n_wholes)
        assert found.shape == (n_items,)
