"""Tables for people: drawn with rich on a terminal, plain aligned text anywhere else."""

import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import TextIO

NO_VALUE = "-"

# Controls, line separators, lone surrogates, and the marks that reorder the rest of a line.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_FIGURE = re.compile(r"[-+<]? ?\d[\d,.]*(e-?\d+)? ?%?")


@dataclass(frozen=True)
class Table:
    """Cells are text, integers, floats (shown with two decimals) or None. The header may be empty."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]

    def cells(self) -> list[list[str]]:
        return [[cell_text(value) for value in row] for row in self.rows]

    def figure_columns(self) -> list[bool]:
        """[column] whether it holds only figures, and so is set flush right."""
        columns = list(zip(*self.cells(), strict=True)) or [() for _ in self.header]
        return [all(text in ("", NO_VALUE) or _FIGURE.fullmatch(text) for text in cells) for cells in columns]


def harmless(text: str) -> str:
    """The text with every character that could drive a terminal spelled out as an escape."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def cell_text(value: object) -> str:
    if value is None:
        return NO_VALUE
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return f"{int(value):,}"
    if isinstance(value, Real):
        return f"{float(value):,.2f}"
    return harmless(str(value))


def print_tables(tables: Iterable[Table], out: TextIO | None = None) -> None:
    """Print the tables, a blank line between them, to standard output unless ``out`` is given."""
    out = out or sys.stdout
    for index, table in enumerate(tables):
        if index:
            print(file=out)
        if out.isatty():
            _draw(table, out)
        else:
            print(*_plain_lines(table), sep="\n", file=out)


def _width(text: str) -> int:
    """How many columns of a fixed-width font the text takes."""
    if text.isascii():
        return len(text)
    visible = (c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in visible)


def _plain_lines(table: Table) -> Iterator[str]:
    if table.title:
        yield harmless(table.title)
    rows = [list(map(harmless, table.header)), *table.cells()] if table.header else table.cells()
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    flush_right = table.figure_columns()
    for row in rows:
        gaps = [" " * (width - _width(text)) for text, width in zip(row, widths, strict=True)]
        padded = zip(row, gaps, flush_right, strict=True)
        yield "  ".join(gap + text if right else text + gap for text, gap, right in padded).rstrip()


def _draw(table: Table, out: TextIO) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table as RichTable
    from rich.text import Text

    drawn = RichTable(box=box.SIMPLE_HEAD, show_header=bool(table.header), show_edge=False, pad_edge=False)
    for index, right in enumerate(table.figure_columns()):
        name = Text(harmless(table.header[index]) if table.header else "")
        drawn.add_column(name, justify="right" if right else "left", overflow="fold")
    for row in table.cells():
        drawn.add_row(*map(Text, row))
    console = Console(file=out, highlight=False, markup=False, emoji=False)
    if table.title:
        console.print(Text(harmless(table.title), style="bold"))
    console.print(drawn)
