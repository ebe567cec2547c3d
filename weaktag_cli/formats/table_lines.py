"""Any table as tab-separated lines without quoting, each on the line where its row starts."""

from collections.abc import Iterable, Iterator

from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.tables import Grid, parse_table, quoted_by_spreadsheet

_OVERFLOW = 11  # the grid's column that holds all further cells, with tabs between them


def table_lines(
    blocks: Iterable[tuple[int, bytes]], path: AnyPath, separator: str, quoted: bool | None = None
) -> Iterator[tuple[int, list[str]]]:
    """Each block's first line number, and as many lines as it has."""
    for first, block in blocks:
        if separator == "\t" and quoted is None:
            quoted = is_quoted(block)
        if separator == "\t" and not quoted and not block.startswith(b"sep="):
            yield first, block[:-1].decode().split("\n")
            continue
        grid = parse_table(block, path, separator, first, quoted)
        lines = [""] * block.count(b"\n")
        for number, row in zip(grid.lines, _rows(grid), strict=True):
            lines[number - first] = row
        yield first, lines


def is_quoted(data: bytes) -> bool | None:
    """Whether a spreadsheet has quoted these tab-separated lines; None if nothing shows.

    A cell never spans lines here, since in running text a quotation mark is often a line of its own.
    """
    if b'"' not in data:
        return None
    cells = (cell.strip(" ") for cell in data.decode("utf-8", "ignore").replace("\n", "\t").split("\t"))
    texts = [cell for cell in cells if cell != '""' and not cell.isdecimal()]
    return any('"' in cell for cell in texts) and quoted_by_spreadsheet(texts)


def _rows(grid: Grid) -> Iterator[str]:
    places = grid.places or range(len(grid.columns))
    columns = [[""] * len(grid)] * (max(places, default=0) + 1)
    for place, column in zip(places, grid.columns, strict=True):
        breaks = "\n" if place == _OVERFLOW else "\n\t"
        if any(map("".join(column).__contains__, breaks)):
            column = [cell.translate(dict.fromkeys(map(ord, breaks), " ")) for cell in column]
        columns[place] = column
    return ("\t".join(cells).rstrip("\t") for cells in zip(*columns, strict=True))
