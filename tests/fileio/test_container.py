import gzip
import json
import pickle
import struct

import numpy as np
import pytest
import xxhash

from weaktag_cli.errors import DamagedModel, InputError
from weaktag_cli.fileio import container
from weaktag_cli.fileio.container import INDEX, MODEL, Arrays, Kind

ARRAYS = {
    "matrix": np.arange(6, dtype=np.float32).reshape(2, 3).T,
    "empty": np.zeros((0, 4), np.int16),
    "big-endian": np.array([1, 2], ">i8"),
}


def packed(kind=MODEL, arrays=ARRAYS):
    return b"".join(container.pack(kind, {"name": "é"}, arrays))


def with_header(header):
    """A file with a right checksum, and 64 bytes of arrays."""
    text = header if isinstance(header, bytes) else json.dumps(header).encode()
    body = text + bytes(-(32 + len(text)) % 64 + 64)
    return (
        struct.pack("<8sIIQQ", MODEL.magic, 1, len(text), 32 + len(body), xxhash.xxh3_64_intdigest(body))
        + body
    )


def test_a_round_trip(tmp_path):
    container.save(tmp_path / "file.gz", MODEL, {"name": "é"}, ARRAYS)
    assert (tmp_path / "file.gz").read_bytes() == packed(arrays=dict(reversed(ARRAYS.items())))
    meta, arrays = container.load(tmp_path / "file.gz", MODEL)
    assert meta == {"name": "é"}
    for name, array in ARRAYS.items():
        assert np.array_equal(arrays[name], array)
        assert not arrays[name].flags.writeable


def test_every_truncation_and_every_altered_byte_is_refused():
    data = packed()
    for place in range(len(data)):
        with pytest.raises(InputError, match="truncated" if place >= 8 else "not a weaktag model"):
            container.unpack(data[:place], MODEL, "m")
        with pytest.raises(InputError):
            container.unpack(data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :], MODEL, "m")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "the file is empty"),
        (b"word\tNOUN\n", "not a weaktag model"),
        (pickle.dumps({"tags": []}), "a Python pickle"),
        (gzip.compress(packed()), "compressed"),
        (packed(INDEX), "a weaktag context index, not a model"),
        (packed(Kind("model", MODEL.magic, 99)), "format 99, newer"),
        (packed() + b"\0", "altered"),
        (with_header(b"[" * 100_000), "not JSON"),
        (with_header([]), "not a JSON object"),
        (with_header({"arrays": {}}), "meta is missing"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_foreign_file_is_named_for_what_it_is(tmp_path, data, message):
    (tmp_path / "m").write_bytes(data)
    with pytest.raises(InputError, match=f"m: .*{message}"):
        container.load(tmp_path / "m", MODEL)


@pytest.mark.parametrize(
    "entry",
    [["|O", [1], 0], ["<i8", [9], 0], ["<i8", [1], 64], ["<i8", [1], -64], ["<i8", [1], 8], ["<i8", [-1], 0],
     ["<i8", [0, 2**40], 0], ["<i8", [1.0], 0], ["<i8", [1]], None],
)  # fmt: skip
def test_a_faulty_array_is_refused_under_a_right_checksum(entry):
    assert container.unpack(with_header({"meta": {}, "arrays": {"a": ["<i8", [8], 0]}}), MODEL, "m")[1]
    with pytest.raises(InputError, match="the array 'a' is not described rightly"):
        container.unpack(with_header({"meta": {}, "arrays": {"a": entry}}), MODEL, "m")


def test_arrays_are_checked_on_the_way_out():
    arrays = Arrays(cuts=np.array([0, 2, 2, 5]), nan=np.array([np.nan]), bad=np.array([255], np.uint8))
    arrays.put_strings("words", ["é", "", "a\rb"])
    assert arrays.strings("words") == ["é", "", "a\rb"]
    assert arrays.offsets("cuts", 5, 3) is arrays.indices("cuts", np.int64, 6)
    for method, *arguments in [
        (arrays.checked, "missing", np.int64),
        (arrays.checked, "cuts", np.int32),
        (arrays.checked, "cuts", np.int64, (3,)),
        (arrays.checked, "cuts", np.int64, (4, 1)),
        (arrays.checked, "nan", np.float64),
        (arrays.indices, "cuts", np.int64, 5),
        (arrays.offsets, "cuts", 6),
        (arrays.offsets, "cuts", 5, 3, 1),
        (arrays.strings, "bad"),
    ]:
        with pytest.raises(DamagedModel):
            method(*arguments)
