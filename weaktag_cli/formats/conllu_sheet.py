"""CoNLL-U that a spreadsheet has saved: with quoted cells, padded rows, and perhaps commas for tabs."""

import re
from collections.abc import Iterator

from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.table_lines import table_lines


def restored(blocks: Iterator[tuple[int, bytes]], head: bytes, path: AnyPath) -> Iterator[tuple[int, bytes]]:
    """The blocks as they were before, line for line."""
    first_row = re.search(rb'(?m)^"?1(?:-\d+)?"?([\t,;])', head)
    separator = first_row[1].decode() if first_row else "\t"
    for first, lines in table_lines(blocks, path, separator):
        # An import dialogue splits a comment into cells at its commas.
        mended = (line.rstrip("\t").replace("\t", separator) if line[:1] == "#" else line for line in lines)
        yield first, "".join(line.rstrip("\t") + "\n" for line in mended).encode()
