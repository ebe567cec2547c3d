"""CoNLL-U with every column and comment, through the ``conllu`` library, for where speed does not matter.

That library lets many faults pass, such as a missing column or a gap in the IDs. So the compiled scanner
checks each passage first, and a file is accepted or refused alike, in the same words, by every command.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from conllu import TokenList, parse_token_and_metadata
from conllu.parser import DEFAULT_FIELDS

from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.passages import text_file
from weaktag_cli.formats.scanning import Scanner

# The library takes two spaces for a tab, and a form may hold them. No line that we read holds a CR.
_SPACE = "\r"


def _cell(cells: list[str], place: int) -> str:
    return cells[place].replace(_SPACE, " ").strip(" ")


def _id(cells: list[str], place: int) -> int | tuple[int, str, int]:
    """As the library gives it, but with leading zeros allowed."""
    first, mark, last = cells[place].partition("-" if "-" in cells[place] else ".")
    return (int(first), mark, int(last)) if mark else int(first)


_FIELD_PARSERS: dict[str, Any] = {**dict.fromkeys(DEFAULT_FIELDS, _cell), "id": _id}


def read_sentences(blocks: Iterator[tuple[int, bytes]], path: AnyPath) -> Iterator[TokenList]:
    """The sentences in a file's ``numbered_blocks``. Every column but ID is text, ``_`` included.

    CoNLL-U Plus comes with the ten standard columns.
    """
    for passage in text_file(path, blocks, ReadOptions("conllu")).passages():
        Scanner().scan(passage.data, "conllu", path, passage.line)
        for lines in _sentence_lines(passage.data.decode().split("\n")):
            yield parse_token_and_metadata("\n".join(lines), field_parsers=_FIELD_PARSERS)


def _sentence_lines(lines: Iterable[str]) -> Iterator[list[str]]:
    sentence: list[str] = []
    for line in (line.strip(" \t") for line in lines):
        if line:
            sentence.append(line if line.startswith("#") else line.replace(" ", _SPACE))
        elif sentence:
            yield sentence
            sentence = []


def words_of(sentence: TokenList) -> list[Any]:
    """The syntactic words: neither multiword tokens nor empty nodes."""
    return [token for token in sentence if isinstance(token["id"], int)]


def text_of(sentence: TokenList) -> str:
    """The tokens as they are written, each followed by a space unless MISC has ``SpaceAfter=No``."""
    text, covered = "", 0
    for token in sentence:
        first, mark, last = token["id"] if isinstance(token["id"], tuple) else (token["id"], "-", token["id"])
        if mark == "-" and first > covered:
            covered = last
            text += token["form"] + ("" if "SpaceAfter=No" in token.get("misc", "").split("|") else " ")
    return text
