"""Ways to damage the header and the arrays of a stored file, which is then packed with a right checksum."""

import random
import re
import struct
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xxhash
from numpy.typing import NDArray

Array = NDArray[Any]
Damage = tuple[str, Any]
"""What was done, and the result. ``GONE`` stands for removal."""

GONE = object()

_OTHER_TYPES: tuple[Any, ...] = (GONE, None, True, 7, 0.5, "x", [], [[]], {}, {"x": []})
_NUMBERS = (0, -1, 1, 65, 2**31 - 1, 2**31, 2**63, 10**400)
_FRACTIONS = (0.0, -1.0, 1e-320, 1e38, 1e308, float("inf"), float("nan"))
_TEXTS = ("", " ", "\0", "\ud800", "a\nb", "tr", "word[9]", "end99[verb]", "trigram", "greedy", "a " * 5000)
_ITEMS_TRIED = 12  # of a longer mapping, one item stands for the others


def damaged_arrays(array: Array, rng: random.Random) -> Iterator[Damage]:
    """The array removed, reshaped, retyped, and with extreme values in one place and in all."""
    yield "removed", GONE
    yield "with another axis", array[None]
    yield "as another type", np.zeros(array.shape, np.float32 if array.dtype.kind != "f" else np.int32)
    for axis, size in enumerate(array.shape):
        for n in sorted({0, 1, size // 2, max(size - 1, 0), size + 1, 2 * size} - {size}):
            shape = (*array.shape[:axis], n, *array.shape[axis + 1 :])
            yield (
                f"resized to {shape}",
                array.take(range(n), axis, mode="wrap") if size else np.resize(array, shape),
            )
    if not array.size:
        return
    yield "reversed", np.flip(array)
    limits: Any = np.finfo(array.dtype) if array.dtype.kind == "f" else np.iinfo(array.dtype)
    values = {0, 1, limits.min, limits.max, max(-1, limits.min), min(array.max().item() + 1, limits.max)}
    for value in sorted(values) + ([np.nan, limits.tiny] if array.dtype.kind == "f" else []):
        yield f"filled with {value}", np.full_like(array, value)
        changed, place = array.copy(), rng.choice([0, array.size - 1, rng.randrange(array.size)])
        changed.flat[place] = value
        yield f"with {value} at {place}", changed


def damaged_values(value: Any, rng: random.Random) -> Iterator[Damage]:
    """A JSON value removed, of another type, extreme, and with each such damage to its items."""
    alike: dict[type, tuple[Any, ...]] = {int: _NUMBERS, float: _FRACTIONS, str: _TEXTS}
    for other in *_OTHER_TYPES, *alike.get(type(value), ()):
        yield f" = {'nothing' if other is GONE else ascii(other)[:30]}", other
    if isinstance(value, list) and value:
        yield " repeated", value * 2
        yield " repeated often", value * (20_000 // len(value))
        place = rng.randrange(len(value))
        for what, item in damaged_values(value[place], rng):
            yield f"[{place}]{what}", value[:place] + ([] if item is GONE else [item]) + value[place + 1 :]
    elif isinstance(value, dict) and value:
        for name in value if len(value) <= _ITEMS_TRIED else [rng.choice(list(value))]:
            for what, item in damaged_values(value[name], rng):
                yield f".{name}{what}", replaced(value, name, item)


def replaced(mapping: Mapping[str, Any], name: str, value: Any) -> dict[str, Any]:
    return {key: item for key, item in {**mapping, name: value}.items() if item is not GONE}


def every_damage(
    meta: Mapping[str, Any], arrays: Mapping[str, Array], rng: random.Random
) -> Iterator[tuple[str, Mapping[str, Any], Mapping[str, Array]]]:
    """Each single damage to a setting or an array: what it is, the header, and the arrays."""
    for name in meta:
        for what, value in damaged_values(meta[name], rng):
            yield name + what, replaced(meta, name, value), arrays
    for name in arrays:
        for what, array in damaged_arrays(arrays[name], rng):
            yield f"{name} {what}", meta, replaced(arrays, name, array)


def random_damage(
    meta: Mapping[str, Any], arrays: Mapping[str, Array], rng: random.Random
) -> tuple[Mapping[str, Any], Mapping[str, Array]]:
    """One of those, or a few values nudged or copied within an array, which more often passes the checks."""
    if meta and (not arrays or rng.random() < 0.3):
        name = "params" if "params" in meta and rng.random() < 0.6 else rng.choice(list(meta))
        return replaced(meta, name, rng.choice(list(damaged_values(meta[name], rng)))[1]), arrays
    if not arrays:
        return meta, arrays
    name = rng.choice(list(arrays))
    array = arrays[name].copy()
    if not array.size or rng.random() < 0.4:
        return meta, replaced(arrays, name, rng.choice(list(damaged_arrays(array, rng)))[1])
    flat = array.reshape(-1)
    for _ in range(rng.choice([1, 1, 3, 30])):
        place = rng.randrange(len(flat))
        source = rng.choice([place, rng.randrange(len(flat))])
        flat[place : place + 1] = flat[source : source + 1] + np.array(rng.randint(-1, 1)).astype(flat.dtype)
    return meta, replaced(arrays, name, array)


def with_a_header_byte_changed(data: bytes, rng: random.Random) -> bytes:
    """A packed file with another digit in its JSON, where shapes and offsets are, and a right checksum."""
    body = bytearray(data[32:])
    (n_header,) = struct.unpack_from("<I", data, 12)
    digits = [found.start() for found in re.finditer(rb"\d", body[:n_header])]
    body[rng.choice(digits or [0])] = rng.choice(b"0123456789-.e,")
    return data[:24] + struct.pack("<Q", xxhash.xxh3_64_intdigest(body)) + body
