"""Tell the formats that start with a tag apart: TMX, XML with running text, and CWB's vertical text."""

import re

from weaktag_cli.errors import InputError
from weaktag_cli.formats import detection
from weaktag_cli.formats.tables import unquoted

_TAG = re.compile(r"""<(?:[/?]?[^\W\d][\w:.-]*(?:\s(?:[^<>"]|"[^"]*")*)?/?|!.*)>""")
_STRUCTURE = re.compile(r"<(/|\?xml|(s|p|doc|text)>|[\w:.-]+\s+[\w:.-]+=|.*/>)")


def as_tag(line: str) -> str | None:
    """The line without what a spreadsheet adds, if it is markup and nothing else."""
    if "<" not in line[:2]:
        return None
    line = unquoted(line.rstrip("\t,; "))
    return line if line[0] == "<" and line[-1] == ">" and _TAG.match(line) else None


def has_structure(lines: list[str]) -> bool:
    """Whether some lines are tags that cannot be words, as ``<unk>`` is."""
    return any(_TAG.fullmatch(tag) and _STRUCTURE.match(tag) for tag in map(as_tag, lines) if tag)


def format_of_markup(sample: str, lines: list[str]) -> str | None:
    from weaktag_cli.formats.safe_xml import root_name

    if root_name(sample.encode()) == "tmx":
        return "tmx"
    tags = list(map(as_tag, lines))
    rows = [line for line, tag in zip(lines, tags, strict=True) if not tag]
    n_elements = sum(not _TAG.fullmatch(tag) for tag in tags if tag)  # lines such as <p>Some text.</p>
    words = [row.partition("\t")[0] for row in rows]
    n_words = sum(" " not in word and not re.search(r"<\w|</", word) for word in words)
    is_vertical = 4 * n_words >= 3 * len(rows) and not detection.are_sentences(words)
    if len(rows) > n_elements and has_structure(lines) and (is_vertical or _are_tagged(rows)):
        return "cwb"
    if re.match(r"<\?xml\s|<!DOCTYPE\s+(?!html)", sample, re.IGNORECASE):
        return "xml"
    return "xml" if "</" in sample and _is_well_formed(sample) else None


def _are_tagged(rows: list[str]) -> bool:
    return detection.format_of("\n".join(row for row in rows if "<" not in row[:2]).encode()) == "table"


def _is_well_formed(sample: str) -> bool:
    """So far, and with no text outside the elements, as lines that only start with a tag have."""
    from weaktag_cli.formats.xml_text import Extractor

    extractor = Extractor("")
    try:
        extractor.feed(sample.encode())
    except InputError:
        return False
    return not extractor.has_loose_text
