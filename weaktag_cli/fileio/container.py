"""The binary file behind models and indexes: a versioned header, a checksum and plain arrays.

    8 bytes   magic, which tells the kind of file
    4 bytes   format version
    4 bytes   length of the JSON header
    8 bytes   length of the whole file
    8 bytes   XXH3-64 of everything after these 32 bytes
    JSON      {"meta": ..., "arrays": {name: [dtype, shape, offset]}}
    arrays    little-endian and C-ordered; offsets count from the first multiple of 64 after the JSON

In a model of format 2, an array may be packed (``packing.py``): its entry then ends with two more numbers.
Nothing in the file is executed, and nothing in it is trusted until it has been checked.
"""

import json
import math
import mmap
import os
import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xxhash
from numpy.typing import DTypeLike, NDArray

from weaktag_cli.errors import DamagedModel, InputError
from weaktag_cli.fileio import packing

MAX_HEADER_BYTES = 1 << 28
MAX_NESTING = 32
_PRELUDE = struct.Struct("<8sIIQQ")
_ALIGNMENT = 64
_MOST_EXPANSION = 64  # a bit may stand for eight bytes
_NESTS = (dict, list)
_DTYPES = frozenset({"|u1", "|i1", "<u2", "<i2", "<u4", "<i4", "<u8", "<i8", "<f2", "<f4", "<f8"})


@dataclass(frozen=True)
class Kind:
    name: str
    magic: bytes
    version: int


MODEL = Kind("model", b"WTAGMODL", 2)
INDEX = Kind("context index", b"WTAGINDX", 1)
CHECKPOINT = Kind("checkpoint", b"WTAGCKPT", 1)
SEGMENTER = Kind("segmenter", b"WTAGSEGM", 1)
WEIGHTS = Kind("file of evidence weights", b"WTAGEVID", 1)
KINDS = (MODEL, INDEX, CHECKPOINT, SEGMENTER, WEIGHTS)


class Arrays(dict[str, NDArray[Any]]):
    """Named arrays. Whatever goes to a kernel is taken out through a method that checks it."""

    def checked(self, name: str, dtype: DTypeLike, shape: tuple[int | None, ...] = (None,)) -> NDArray[Any]:
        """The array, if it has this type and shape (None: any size) and no NaN or infinity."""
        if name not in self:
            raise DamagedModel(f"the array {name} is missing")
        array = self[name]
        fits = array.ndim == len(shape) and all(
            n in (None, m) for n, m in zip(shape, array.shape, strict=True)
        )
        if array.dtype != dtype or not fits:
            raise DamagedModel(f"the array {name} has the wrong type or shape ({array.dtype}, {array.shape})")
        if array.dtype.kind == "f" and not np.isfinite(array).all():
            raise DamagedModel(f"the array {name} holds a value that is not a number")
        return array

    def indices(
        self, name: str, dtype: DTypeLike, end: int, shape: tuple[int | None, ...] = (None,), start: int = 0
    ) -> NDArray[Any]:
        """As ``checked``, with every value in ``start <= value < end``."""
        array = self.checked(name, dtype, shape)
        if array.size and not start <= int(array.min()) <= int(array.max()) < end:
            raise DamagedModel(f"the array {name} holds a value outside {start} to {end - 1}")
        return array

    def offsets(self, name: str, end: int, n_pieces: int | None = None, least: int = 0) -> NDArray[np.int64]:
        """Offsets that run from 0 to ``end`` and cut pieces of at least ``least`` items."""
        array = self.indices(name, np.int64, end + 1, (None if n_pieces is None else n_pieces + 1,))
        if not len(array) or array[0] != 0 or array[-1] != end or (np.diff(array) < least).any():
            raise DamagedModel(f"the offsets in {name} do not run from 0 to {end} in order")
        return array

    def put_strings(self, name: str, strings: list[str]) -> None:
        """Store strings that hold no line feed."""
        self[name] = np.frombuffer("".join(text + "\n" for text in strings).encode(), np.uint8)

    def strings(self, name: str) -> list[str]:
        try:
            return self.checked(name, np.uint8).tobytes().decode().split("\n")[:-1]
        except UnicodeDecodeError:
            raise DamagedModel(f"the strings in {name} are not UTF-8") from None


def setting(meta: Mapping[str, Any], name: str, kind: type | tuple[type, ...]) -> Any:
    """A value of a stored header, if it has the expected type."""
    if not isinstance(meta.get(name), kind):
        raise DamagedModel(f"the setting {name} is missing or has the wrong type")
    return meta.get(name)


def _padding(n_bytes: int) -> bytes:
    return bytes(-n_bytes % _ALIGNMENT)


def pack(
    kind: Kind, meta: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]
) -> Iterator[bytes | memoryview]:
    """The file's bytes, in pieces. The same content always gives the same bytes."""
    table = {}
    body: list[bytes | memoryview] = []
    n_bytes = 0
    for name in sorted(arrays):
        array = np.ascontiguousarray(arrays[name], arrays[name].dtype.newbyteorder("<"))
        if array.dtype.str not in _DTYPES:
            raise TypeError(f"the array {name} has type {array.dtype}, which cannot be stored")
        smaller = packing.packed(array) if kind == MODEL else None
        data = smaller[0] if smaller else array.reshape(-1).view(np.uint8).data
        table[name] = [array.dtype.str, array.shape, n_bytes, *(smaller[1:] if smaller else ())]
        body += [data, _padding(len(data))]
        n_bytes += len(data) + len(body[-1])
    header = json.dumps({"meta": meta, "arrays": table}, sort_keys=True, separators=(",", ":")).encode()
    body[:0] = [header, _padding(_PRELUDE.size + len(header))]
    checksum = xxhash.xxh3_64()
    for piece in body:
        checksum.update(piece)
    size = _PRELUDE.size + sum(map(len, body))
    yield _PRELUDE.pack(kind.magic, kind.version, len(header), size, checksum.intdigest())
    yield from body


def save(
    path: str | os.PathLike[str], kind: Kind, meta: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]
) -> None:
    from weaktag_cli.fileio.output import open_output

    with open_output(path, compress=False) as out:
        for piece in pack(kind, meta, arrays):
            out.write(piece)


def kind_of(head: bytes) -> Kind | None:
    """The kind of file that starts with these bytes."""
    return next((kind for kind in KINDS if head.startswith(kind.magic)), None)


def load(path: str | os.PathLike[str], kind: Kind) -> tuple[dict[str, Any], Arrays]:
    """Map a file into memory (or read it, if it is a pipe) and check it."""
    try:
        with open(0 if str(path) == "-" else path, "rb", closefd=str(path) != "-") as file:
            data: bytes | mmap.mmap
            try:
                data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            except (OSError, ValueError):
                data = file.read(_PRELUDE.size)
                if kind_of(data) is kind:
                    data += file.read()
    except OSError as error:
        raise InputError(path, None, f"cannot read the {kind.name}: {error.strerror}") from None
    return unpack(data, kind, path)


def unpack(
    data: bytes | mmap.mmap, kind: Kind, path: str | os.PathLike[str]
) -> tuple[dict[str, Any], Arrays]:
    """The header's ``meta`` and read-only views of the arrays. ``path`` names the data in errors."""

    def refuse(cause: str) -> InputError:
        return InputError(path, None, cause)

    head = data[: _PRELUDE.size]
    if (found := kind_of(head)) is not kind:
        if found:
            raise refuse(f"this is a weaktag {found.name}, not a {kind.name}")
        if head[:1] == b"\x80" and head[1:2] in (b"\x02", b"\x03", b"\x04", b"\x05"):
            raise refuse(f"this is a Python pickle, not a weaktag {kind.name}; pickles are never loaded")
        if head.startswith((b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")):
            raise refuse(f"this file is compressed; a {kind.name} is mapped from disk, so unpack it first")
        raise refuse(f"this is not a weaktag {kind.name}" + ("" if head else ": the file is empty"))
    if len(head) < _PRELUDE.size:
        raise refuse(f"the {kind.name} is truncated: it ends inside its header")
    _, version, n_header, size, checksum = _PRELUDE.unpack(head)
    if version > kind.version:
        raise refuse(
            f"the {kind.name} has format {version}, newer than the {kind.version} that this weaktag reads; "
            "upgrade weaktag"
        )
    if len(data) < size:
        raise refuse(f"the {kind.name} is truncated: {len(data):,} of {size:,} bytes are there")
    if (
        version < 1
        or len(data) > size
        or xxhash.xxh3_64_intdigest(memoryview(data)[_PRELUDE.size :]) != checksum
    ):
        raise refuse(f"the {kind.name} has been altered: its checksum does not match")
    try:
        return _contents(data, n_header)
    except DamagedModel as error:
        raise refuse(f"the {kind.name} is damaged: {error}") from None


def _is_too_deep(header: Any) -> bool:
    """Whether a header is nested so deeply that copying, pickling or printing it could overflow the stack."""
    level = [header]
    for _ in range(MAX_NESTING):
        items = (value.values() if type(value) is dict else value for value in level if type(value) in _NESTS)
        level = [item for values in items for item in values if type(item) in _NESTS]
    return bool(level)


def _is_described(dtype: str, shape: list[Any], offset: int) -> bool:
    return (
        dtype in _DTYPES
        and len(shape) <= 8
        and all(type(n) is int and 0 <= n < 1 << 31 for n in shape)
        and math.prod(n or 1 for n in shape) < 1 << 48
        and offset % _ALIGNMENT == 0
        and offset >= 0
    )


def _contents(data: bytes | mmap.mmap, n_header: int) -> tuple[dict[str, Any], Arrays]:
    start = _PRELUDE.size + n_header
    if n_header > MAX_HEADER_BYTES or start > len(data):
        raise DamagedModel(f"its header claims {n_header:,} bytes")
    try:
        header = json.loads(data[_PRELUDE.size : start].decode())
    except (ValueError, RecursionError):
        raise DamagedModel("its header is not JSON, or is nested too deeply") from None
    if _is_too_deep(header):
        raise DamagedModel(f"its header is nested too deeply: the limit is {MAX_NESTING} levels")
    if not isinstance(header, dict):
        raise DamagedModel("its header is not a JSON object")
    start += -start % _ALIGNMENT
    arrays = Arrays()
    for name, entry in setting(header, "arrays", dict).items():
        match entry:
            case [str(dtype), list(shape), int(offset)] if _is_described(dtype, shape, offset) and (
                start + offset + math.prod(shape) * np.dtype(dtype).itemsize <= len(data)
            ):
                arrays[name] = np.frombuffer(data, dtype, math.prod(shape), start + offset).reshape(shape)
            case [str(dtype), list(shape), int(offset), int(n_halves), int(n_wholes)] if _is_described(
                dtype, shape, offset
            ):
                rest = memoryview(data)[start + offset :]
                arrays[name] = packing.unpacked(rest, np.dtype(dtype), shape, n_halves, n_wholes)
                if sum(array.nbytes for array in arrays.values()) > _MOST_EXPANSION * len(data):
                    raise DamagedModel("its packed arrays overlap")
            case _:
                raise DamagedModel(
                    f"the array {name!r:.60} is not described rightly or lies outside the file"
                )
    return setting(header, "meta", dict), arrays
