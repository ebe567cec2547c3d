"""How tags are spelled where some characters are taken: in MISC, and after the slash of inline text."""

import re
from collections.abc import Iterable

from weaktag_cli.errors import UsageError

_COLUMNS = {"upos": (3, "Candidates="), "xpos": (4, "XposCandidates=")}


def column_layout(column: str) -> tuple[int, str]:
    """The CoNLL-U column's place, from 0, and what comes before its candidates in MISC."""
    if column not in _COLUMNS:
        raise UsageError(f"there is no tag column {column!r}; choose upos or xpos")
    return _COLUMNS[column]


def _escaped(tag: str, taken: str) -> str:
    return "".join(f"%{ord(character):02X}" if character in taken else character for character in tag)


def _unescaped(tag: str) -> str:
    return re.sub("%(2[05CF]|3D|7C)", lambda code: chr(int(code[1], 16)), tag) if "%" in tag else tag


def inline_tag(tag: str) -> str:
    """The tag as inline text has it. A percent sign is escaped only where it could be misread."""
    return _escaped(tag, "/ %" if _unescaped(tag) != tag else "/ ")


def misc_candidates(tags: Iterable[str], column: str) -> str:
    return column_layout(column)[1] + ",".join(_escaped(tag, "%,|= ") for tag in tags)


def tags_of_label(label: str, input_format: str, column: str) -> list[str]:
    """The tags in what a scanner found for a word."""
    if input_format == "inline":
        return [_unescaped(re.sub(r"(?<=.)\|[01]\.\d{4}$", "", label))]
    key = column_layout(column)[1]
    if input_format == "conllu" and label.startswith(key):
        return [_unescaped(tag) for tag in label[len(key) :].split(",") if tag not in ("", "_")]
    return [label]
