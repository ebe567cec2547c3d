"""Apertium's stream, as ``lt-proc`` and ``hfst-proc`` print it, and the rows of ``lt-expand``."""

import re

from weaktag_cli.errors import InputError
from weaktag_cli.lexicon.listing import Listing
from weaktag_cli.lexicon.readings import add_reading, analyser_notation, unescaped
from weaktag_cli.lexicon.rows import Rows
from weaktag_cli.lexicon.sources import EXPANDED_ROW, Source
from weaktag_cli.lexicon.tagmaps import Headings

_MARK = re.compile(r"\\.|[\[\]]|\^((?:\\.|[^\\^$])*+)(\$?)")
_PIECE = re.compile(r"(?:\\.|<[^<>]*+>|[^\\/])++")
_MOST_UNITS_REMEMBERED = 200_000


def read_apertium(source: Source, headings: Headings, lang: str | None) -> Listing:
    """Each ``^form/analysis/analysis$``. What stands between the units, in brackets or not, is skipped."""
    rows = Rows(source.path, source.kind.value, lang)
    seen: set[str] = set()  # running text repeats its words
    depth, opened = 0, 0  # of the brackets round formatting, which may span lines
    for first, block in source.blocks:
        for line, text in enumerate(block[:-1].decode().split("\n"), first):
            if not depth and (row := EXPANDED_ROW.fullmatch(text.strip())):
                if "__REGEXP__" not in text:
                    add_reading(rows, line, unescaped(row[1]).removeprefix("~"), row[2])
                continue
            for mark in _MARK.finditer(text) if not depth or "]" in text else ():
                if mark[0] in "[]":
                    depth, opened = max(0, depth + (1 if mark[0] == "[" else -1)), opened if depth else line
                elif mark[1] is not None and not depth and mark[0] not in seen:
                    if not mark[2]:
                        raise InputError(source.path, line, "a ^ has no $ after it; is the file truncated?")
                    _add_unit(rows, line, mark[1])
                    if len(seen) < _MOST_UNITS_REMEMBERED:
                        seen.add(mark[0])
    if depth:
        raise InputError(source.path, opened, "a [ has no ] after it; is the file truncated?")
    return rows.listing(analyser_notation(rows.labels(), headings))


def _add_unit(rows: Rows, line: int, unit: str) -> None:
    form, *analyses = _PIECE.findall(unit) or [""]
    if not analyses and unit.endswith(">"):
        cause = "the unit has a lemma but no form; give lt-proc's output, or run apertium-tagger with -p"
        raise InputError(rows.report.path, line, cause)
    for analysis in analyses or [""]:
        add_reading(rows, line, unescaped(form), analysis)
