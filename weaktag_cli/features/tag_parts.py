"""Parts of tags, and the layout of the weights that are indexed by them."""

import math
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets, offsets_of
from weaktag_cli.features.templates import HistoryTemplate, Part
from weaktag_cli.keytable import keys_of
from weaktag_cli.tagset import Tagset

MAX_TABLE_SIZE = 1 << 20
_SEPARATORS = re.compile(r"[|;]")


def _fields(tags: Tagset) -> Sequence[Sequence[str]]:
    """Positions count fields where most tags are written like N;SG;NOM, and characters otherwise.

    Fields such as Case=Gen come after the others, and each name has a position of its own.
    """
    fields = [_SEPARATORS.split(name) for name in tags]
    if 2 * sum(len(tag) > 1 for tag in fields) <= len(tags):
        return tags.names
    plain = [[field for field in tag if "=" not in field[1:]] for tag in fields]
    named = [{field.partition("=")[0]: field for field in tag if "=" in field[1:]} for tag in fields]
    width, names = max(map(len, plain)), sorted({name for tag in named for name in tag})
    return [
        [*own, *[""] * (width - len(own)), *(values.get(name, "") for name in names)]
        for own, values in zip(plain, named, strict=True)
    ]


def is_positional(tags: Tagset) -> bool:
    """Whether the tags look like Prague's: many, and nearly all of one length of five or more."""
    lengths = np.bincount([len(name) for name in tags])
    return bool(len(tags) > 64 and lengths.argmax() >= 5 and lengths.max() >= 0.9 * len(tags))


def part_values(tags: Tagset, part: Part) -> Ids:
    """[tag] the number of its value for the part."""
    if not part:
        return np.arange(len(tags), dtype=np.int32)
    numbers: dict[tuple[str, ...], int] = {}
    values = (tuple(tag[k - 1] if k <= len(tag) else "" for k in part) for tag in _fields(tags))
    return np.array([numbers.setdefault(value, len(numbers)) for value in values], np.int32)


def outputs(tags: Tagset, parts: Sequence[Part]) -> Ids:
    """[tag, part] an output: the values of all the parts are numbered one after another."""
    values = [part_values(tags, part) for part in parts]
    firsts = offsets_of([column.max() + 1 for column in values])[:-1]
    return (np.column_stack(values) + firsts).astype(np.int32)


def history_layout(tags: Tagset, templates: Sequence[HistoryTemplate]) -> tuple[NDArray[np.uint32], Offsets]:
    """The codes and starts of a ``History``. A table too large to hold in full is hashed."""
    ordered = sorted(templates, key=lambda template: template.before is not None)
    codes = np.zeros((len(ordered), 3, len(tags) + 1), np.uint32)
    sizes = []
    for table, template in enumerate(ordered):
        axes = []
        for part in (template.before, template.previous, template.predicts):
            values = np.zeros(len(tags), np.int32) if part is None else part_values(tags, part)
            axes.append(np.append(values, 0 if part is None else values.max() + 1))
        extents = [int(axis.max()) + 1 for axis in axes]
        for k, axis in enumerate(axes):
            if math.prod(extents) <= MAX_TABLE_SIZE:
                codes[table, k] = axis * math.prod(extents[k + 1 :])
            elif extents[k] > 1:
                codes[table, k] = (
                    keys_of([f"{table} {k} {value}" for value in axis.tolist()]) % MAX_TABLE_SIZE
                )
        sizes.append(min(MAX_TABLE_SIZE, 1 << (math.prod(extents) - 1).bit_length()))
    return codes, offsets_of(sizes)
