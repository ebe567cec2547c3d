"""Read tab- and comma-separated tables; write them with cells escaped that would run as formulas."""

import io
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, zip_longest

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import names_workbook, open_output

MAX_COLUMNS = 16_384

_WIDTH = 12  # further cells share the last column, joined by tabs, so one long row does not widen them all
_PADDING = " \xa0"
_SAMPLE_CHARACTERS = 1 << 16
_NEITHER_TAB_NOR_LINE_END = bytes(set(range(256)) - set(b"\t\n"))
_SEPARATOR_HINT = re.compile(r'"?sep=([\t,;|])"?[\t,;]*\n')  # Excel's way to name the separator
_QUOTED_CELL = re.compile(r'"(?:[^"\t]|"")*+"')  # as a spreadsheet writes it, with inner marks doubled
_QUOTED_TSV_CELL = re.compile(rf"(?:(?<![^\t\n]) *){_QUOTED_CELL.pattern} *(?![^\t\n])")
_QUOTED = re.compile(r'"[^"\n]*"')
_FORMULA_STARTS = tuple("=+-@#'＝＋－＠")
_TRUTH_VALUES = re.compile(
    "true|false|wahr|falsch|vrai|faux|verdadero|verdadeiro|vero|falso|waar|onwaar|sant|sand|falskt?"
    "|prawda|fałsz|pravda|nepravda|tosi|epätosi|doğru|yanlış|igaz|hamis|истина|ложь",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Grid:
    """The rows of a table that are not empty, held by column. Short rows end in empty cells."""

    columns: list[list[str]]
    lines: Sequence[int]  # [row] its line in the file
    separator: str
    n_gaps: int = 0  # empty rows that were left out
    places: Sequence[int] = ()  # [column] its place in the file, if empty columns were left out
    quoted: bool | None = None  # whether quotation marks are quoting; None if there are none

    def __len__(self) -> int:
        return len(self.lines)

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]

    def select(self, keep: Sequence[object]) -> "Grid":
        """The rows whose value in ``keep`` is true."""
        columns = [list(compress(column, keep)) for column in self.columns]
        return replace(self, columns=columns, lines=list(compress(self.lines, keep)))


def parse_table(
    data: bytes, path: AnyPath, separator: str | None = None, first_line: int = 1, quoted: bool | None = None
) -> Grid:
    """Cells from UTF-8 lines that are split by tabs, else by commas or semicolons, else by spaces.

    Tab-separated text counts as quoted only if every quotation mark in it is placed as a spreadsheet
    would place it, so a word that is itself a quotation mark needs no escape. For a later part of a file,
    give its ``first_line``, and the ``separator`` and ``quoted`` that earlier parts showed.
    """
    text = data.decode()
    if hint := _SEPARATOR_HINT.match(text):
        text, separator, first_line = text[hint.end() :], hint[1], first_line + 1
    separator = separator or separator_of(text)
    if quoted is None and '"' in text:
        quoted = separator not in "\t " or (separator == "\t" and _is_quoted(text))
    if separator not in "\t " or quoted:
        grid = _grid(_quoted_rows(text, separator, path, first_line), separator, path)
    elif separator == "\t" and not hint and (even := _even_grid(data, text, first_line)):
        grid = even
    else:
        rows = (line.split("\t") if separator == "\t" else line.split() for line in text.split("\n")[:-1])
        grid = _grid(enumerate(rows, first_line), separator, path)
    return replace(grid, quoted=quoted)


def unquoted(cell: str) -> str:
    """A cell without the quotation marks that a spreadsheet puts round it; any other cell as it is."""
    return cell[1:-1].replace('""', '"') if _QUOTED_CELL.fullmatch(cell) else cell


def quoted_by_spreadsheet(cells: Sequence[str]) -> bool:
    """Whether cells of running text are quoted: every mark fits, and quoted speech would not explain them."""
    marked = [cell for cell in cells if '"' in cell]
    return all(map(_QUOTED_CELL.fullmatch, marked)) and (
        len(marked) == sum(map(bool, cells)) or any('""' in cell for cell in marked)
    )


def separator_of(text: str) -> str:
    """The tab, comma, semicolon or space that splits the rows at the start of this text."""
    lines = [line for line in _QUOTED.sub("q", text[:_SAMPLE_CHARACTERS]).split("\n") if line.strip()]
    n_lines = {mark: sum(mark in line[1:] for line in lines) for mark in "\t;,"}
    best = max(n_lines, key=n_lines.__getitem__)
    if n_lines[","] == n_lines[";"] > n_lines["\t"]:  # one separates cells, the other tags within a cell
        n_commas_first = sum(0 < line.find(",") < line.find(";") for line in lines)
        best = "," if n_commas_first * 2 > len(lines) else ";"
    if n_lines["\t"] * 2 > len(lines) or not lines:
        return "\t"
    return best if n_lines[best] * 3 >= len(lines) or n_lines["\t"] == n_lines[best] > 0 else " "


def _is_quoted(text: str) -> bool:
    place = text.find('"')
    if place < 0:
        return False
    while place >= 0:
        start = place
        while start and text[start - 1] == " ":
            start -= 1
        if not (cell := _QUOTED_TSV_CELL.match(text, start)):
            return False
        place = text.find('"', cell.end())
    return True


def _even_grid(data: bytes, text: str, first: int) -> Grid | None:
    """The quick way, for rows that are all equally long and hold no empty or padded cell."""
    skeleton = data.translate(None, _NEITHER_TAB_NOR_LINE_END)
    width = skeleton.find(b"\n") + 1
    if not 1 < width <= MAX_COLUMNS or skeleton != skeleton[:width] * (len(skeleton) // width):
        return None
    joined = text.replace("\n", "\t")
    cells = joined.split("\t")
    del cells[-1]
    if " \t" in joined or "\t " in joined or joined.startswith(" ") or "\xa0" in joined:
        cells = [cell.strip(_PADDING) for cell in cells]
    columns = [cells[index::width] for index in range(width)]
    return Grid(columns, range(first, first + len(columns[0])), "\t") if all(columns[0]) else None


def _quoted_rows(text: str, separator: str, path: AnyPath, first: int) -> Iterable[tuple[int, list[str]]]:
    import csv  # not at the top, since `tag` imports this module

    if separator != "\t":  # typed by hand, a word that is the quotation mark or the separator stands bare
        mark = re.escape(separator)
        text = re.sub(rf'(?m)^"(?={mark}[^"\n]+$)', '""""', text)
        if re.search(rf"(?m)^[^{mark}\n]", text):
            text = re.sub(rf"(?m)^{mark}(?={mark}[^{mark}\n]+$)", f'"{separator}"', text)
    text = re.sub(rf'" +(?=[{re.escape(separator)}\n])', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = first
    try:
        for row in reader:
            yield line, row
            line = first + reader.line_num
    except csv.Error as error:
        raise InputError(path, line, f"cannot split the row ({error}); is a quotation mark open?") from None


def _grid(rows: Iterable[tuple[int, list[str]]], separator: str, path: AnyPath) -> Grid:
    kept, lines = [], []
    n_gaps = 0
    for line, row in rows:
        cells = [cell.strip(_PADDING) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise InputError(path, line, f"{len(cells):,} cells are over the limit of {MAX_COLUMNS:,} a row")
        if cells:
            kept.append(
                cells if len(cells) <= _WIDTH else [*cells[: _WIDTH - 1], "\t".join(cells[_WIDTH - 1 :])]
            )
            lines.append(line)
        else:
            n_gaps += 1
    columns = [list(column) for column in zip_longest(*kept, fillvalue="")]
    places = [place for place, column in enumerate(columns) if any(column)]
    return Grid([columns[place] for place in places], lines, separator, n_gaps, places)


def needs_escape(cell: str) -> bool:
    """Whether a spreadsheet might run the cell, take it for a number, date or truth value, or trim it."""
    return (
        cell.lstrip().startswith(_FORMULA_STARTS)
        or (any(map(str.isdigit, cell)) and cell.count(" ") < 4)
        or _TRUTH_VALUES.fullmatch(cell) is not None
    )


def unescaped(cell: str) -> str:
    """A cell of ``write_sheet`` without its escape. ``'s`` stays, since ``s`` would have had none."""
    return cell[1:] if cell.startswith("'") and needs_escape(cell[1:]) else cell


def _write_workbook(path: AnyPath, rows: Iterable[Sequence[object]]) -> None:
    """Cells are typed as text, so only those that ``unescaped`` would change need an escape."""
    from weaktag_cli.fileio.workbooks import workbook_bytes

    def cell(value: object) -> str | int | float:
        if isinstance(value, int | float):
            return value
        text = re.sub("[\0-\x1f]", " ", "" if value is None else str(value))
        return text if unescaped(text) == text else "'" + text

    data = workbook_bytes([list(map(cell, row)) for row in rows], path)
    with open_output(path, compress=False) as out:
        out.write(data)


def write_sheet(path: AnyPath, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table for a spreadsheet: a workbook or CSV if the name says so, else tab-separated.

    Text that ``needs_escape`` gets a leading apostrophe; numbers given as numbers stay numbers. A file starts
    with the byte-order mark by which Excel recognises UTF-8.
    """
    if names_workbook(path):
        return _write_workbook(path, [header, *rows])
    separator = "," if re.search(r"\.csv(\.\w+)?$", os.fspath(path), re.IGNORECASE) else "\t"

    def written(value: object, escape: bool = True) -> str:
        if isinstance(value, int | float):
            return str(value)
        cell = re.sub("[\t\n\r]", " ", "" if value is None else str(value))
        if escape and needs_escape(cell):
            cell = "'" + cell
        # Import dialogues may split at commas and semicolons too, which would start a new, unescaped cell.
        return '"' + cell.replace('"', '""') + '"' if re.search('[",;]', cell) else cell

    with open_output(path) as out:
        names = separator.join(written(name, name.lstrip().startswith(_FORMULA_STARTS)) for name in header)
        out.write(f"{names}\n".encode("utf-8" if os.fspath(path) == "-" else "utf-8-sig"))
        for row in rows:
            out.write(f"{separator.join(map(written, row))}\n".encode())
