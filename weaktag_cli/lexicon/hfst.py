"""What ``hfst-lookup``, ``hfst-optimized-lookup`` and ``flookup`` print: forms and their analyses."""

import re

from weaktag_cli.errors import InputError
from weaktag_cli.formats.tables import separator_of
from weaktag_cli.lexicon.listing import Listing
from weaktag_cli.lexicon.readings import add_reading, analyser_notation
from weaktag_cli.lexicon.rows import Rows
from weaktag_cli.lexicon.sources import Source, lookup_rows
from weaktag_cli.lexicon.tagmaps import Headings

_WEIGHT = re.compile(r"-?(\d+([.,]\d+)?([eE][-+]?\d+)?|inf)")


def read_hfst(source: Source, headings: Headings, lang: str | None) -> Listing:
    """Every analysis counts, whatever its weight."""
    rows = Rows(source.path, source.kind.value, lang)
    separator = separator_of(source.head.decode())
    for first, block in source.blocks:
        for line, cells in lookup_rows(block.decode(), source.path, separator, first):
            if len(cells) > 2 and _WEIGHT.fullmatch(cells[-1]):
                cells.pop()
            if cells[-1].endswith("+?"):
                rows.drop("not analysed")
            elif len(cells) == 2 or (len(cells) == 3 and cells[2].startswith("+")):  # Xerox sets tags apart
                add_reading(rows, line, cells[0], "".join(cells[1:]))
            else:
                raise InputError(
                    source.path, line, "a row is a form, a tab, its analysis and perhaps a weight"
                )
    return rows.listing(analyser_notation(rows.labels(), headings))
