"""Files that rename tags: one tagset's map to another, and the map from Wiktionary's headings to UPOS."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath, read_blocks
from weaktag_cli.formats.tables import parse_table
from weaktag_cli.lexicon.widening import FINER
from weaktag_cli.spelling import normalise
from weaktag_cli.tagset import UNIVERSAL, UPOS

HEADINGS_FILE = Path(__file__).with_name("headings.tsv")
DISCARD = "-"

Headings = dict[str, tuple[str, ...]]
"""A heading, as ``folded`` spells it -> its UPOS tags; () for one whose entries are discarded."""

_COMMENT = re.compile(rb"(?m)^# [^\t\n]*[^\sA-Z.][^\t\n]*$")  # in a map of Penn tags, "# ." is a row
_COLUMN_NAME = re.compile(
    r"(?i)(\w+[ _])?(from|to|source|target|fine|coarse|tags?|heading|[ux]pos|universal)"
)


def folded(name: str) -> str:
    return " ".join(normalise(name).lower().split())


def _pairs(path: AnyPath, encoding: str | None) -> Iterator[tuple[int, str, str]]:
    grid = parse_table(_COMMENT.sub(b"", b"".join(read_blocks(path, encoding))), path)
    rows = [[cell for cell in grid.row(index) if cell] for index in range(len(grid))]
    headers = (
        n for n, row in enumerate(rows[:5], 1) if len(row) == 2 and all(map(_COLUMN_NAME.fullmatch, row))
    )
    first = next(headers, 0)
    if first == len(rows):
        raise InputError(path, None, "the map is empty")
    for line, row in zip(grid.lines[first:], rows[first:], strict=True):
        if len(row) != 2:
            raise InputError(path, line, f"a row of a map has 2 cells, split by a tab; this has {len(row)}")
        yield line, row[0], row[1]


def read_tag_map(path: AnyPath, encoding: str | None = None) -> dict[str, str]:
    """Rows of ``tag TAB new tag``, as Petrov, Das and McDonald publish them."""
    mapping: dict[str, str] = {}
    for line, old, new in _pairs(path, encoding):
        if mapping.setdefault(old, new) != new:
            raise InputError(path, line, f"{old!r} is mapped to both {mapping[old]!r} and {new!r}")
    if "\\*" in mapping:  # the published Czech map escapes its asterisk
        mapping.setdefault("*", mapping["\\*"])
    return mapping


def read_headings(path: AnyPath, encoding: str | None = None) -> Headings:
    """Rows of ``heading TAB tags``, in UPOS or the 12 universal tags. Rows of one heading add up."""
    headings: Headings = {}
    for line, heading, cell in _pairs(path, encoding):
        tags = set(headings.get(folded(heading), ()))
        for name in [] if cell == DISCARD else cell.upper().replace(",", " ").split():
            if name not in UPOS and name not in UNIVERSAL:
                raise InputError(
                    path, line, f"{name!r} is not a UPOS tag; write {DISCARD} to discard a heading"
                )
            tags.update([name] if name in UPOS else FINER[name])
        headings[folded(heading)] = tuple(sorted(tags))
    return headings


@cache
def default_headings() -> Headings:
    return read_headings(HEADINGS_FILE)


def listed_start(heading: str, headings: Headings) -> str | None:
    """The longest run of the heading's first words that the map lists."""
    words = folded(heading).split()[:8]
    starts = (" ".join(words[:n]) for n in range(len(words), 0, -1))
    return next((start for start in starts if start in headings), None)
