"""The verses of a Bible in USFM 2 or 3, without markers, notes, headings and introductions.

Real files often break the grammar, so nothing is validated: an unknown marker is dropped and its text kept,
and a note that is never closed ends with its verse.
"""

import re
from collections.abc import Iterator

from weaktag_cli.errors import InputError
from weaktag_cli.formats.keyed import KeyedLine, keyed_passages
from weaktag_cli.formats.passages import MAX_SENTENCE_BYTES, Passage, TextFile

# A marker's name, without the + of nesting and its level; the -s or -e of a milestone; the * that closes it.
_MARKER = re.compile(r"\\\+?([a-z]*)[\d-]*?(?:\d*(-[se]))?\d*(?:(\*)|(?![-\d])[ \t]?)")
_CHUNK = r"\s5"  # in unfoldingWord's Bibles it parts the translators' chunks, and is no heading
_NUMBER = re.compile(r"\s*(\S+)\s?")
_DIRECTION_MARKS = dict.fromkeys([0x200E, 0x200F])

_VERSE_PARAGRAPHS = re.compile("p|m|po|pr|cls|pm[ocr]?|pi|mi|nb|pc|ph|b|q[rcmd]?|lh|lim?|lf|tr|t[hc][rc]?")
_OTHER_PARAGRAPHS = re.compile(
    "usfm|ide|sts|rem|restore|h|toca?|imte?|is|ip[icqr]?|im[iq]?|iq|ib|ili|iot?|iex?"  # front matter
    "|mte?|ms|mr|s[rpd]?|r|d|c[lpd]|qa|lit|periph"  # titles, headings and labels
)
_ASIDES = re.compile("e?fe?|e?x|fig|va|vp|ca|rq|fm|cat|esb")  # each lasts until it is closed


class _Verses:
    """Follows the markers line by line."""

    def __init__(self) -> None:
        self.finished: list[KeyedLine] = []
        self.n_characters = 0  # of the open verse
        self._book, self._chapter = "", "1"
        self._verse: tuple[int, str] | None = None  # its line and reference
        self._pieces: list[str] = []
        self._in_heading = False
        self._aside: str | None = None
        self._in_span = False  # after a marker that may have attributes, which follow a bar

    def read(self, number: int, line: str) -> None:
        done = 0
        while marker := _MARKER.search(line, done):
            self._add(line[done : marker.start()])
            done = marker.end()
            name, closes = marker[1], bool(marker[3])
            if name in ("id", "c", "v") and (value := _NUMBER.match(line, done)):
                done = value.end()
                self._start(name, value[1].translate(_DIRECTION_MARKS), number)
            elif self._aside:
                if (closes and name == self._aside) or name == "esbe":
                    self._aside = None
            elif marker[0].strip() == _CHUNK:
                self._add(" ")
            elif _ASIDES.fullmatch(name) and not closes:
                self._aside = name
            elif _VERSE_PARAGRAPHS.fullmatch(name) or _OTHER_PARAGRAPHS.fullmatch(name):
                self._add(" ")
                self._in_heading, self._in_span = not _VERSE_PARAGRAPHS.fullmatch(name), False
            else:
                self._in_span = not closes
        self._add(line[done:] + " ")

    def end_verse(self) -> None:
        if self._verse:
            text = "".join(self._pieces).replace("//", " ").replace("~", " ")
            self.finished.append(KeyedLine(*self._verse, " ".join(text.split())))
        self._verse, self._pieces, self.n_characters = None, [], 0

    def _start(self, name: str, value: str, line: int) -> None:
        self.end_verse()
        self._aside, self._in_heading, self._in_span = None, False, False
        if name == "id":
            self._book, self._chapter = value.upper(), "1"
        elif name == "c":
            self._chapter = value
        else:
            self._verse = line, f"{self._book} {self._chapter}:{value}".lstrip()

    def _add(self, text: str) -> None:
        if self._verse and not (self._aside or self._in_heading):
            self._pieces.append(text.partition("|")[0] if self._in_span else text)
            self.n_characters += len(text)


def keyed_lines(file: TextFile) -> Iterator[list[KeyedLine]]:
    """The verses, a block at a time, under references such as ``MRK 1:1`` and ``MRK 1:2-3``."""
    verses = _Verses()
    for first, block in file.blocks:
        for number, line in enumerate(block[:-1].decode().split("\n"), first):
            verses.read(number, line)
        if verses.n_characters > MAX_SENTENCE_BYTES:
            raise InputError(
                file.path, first, f"the verse is over the limit of {MAX_SENTENCE_BYTES >> 20} MB"
            )
        yield verses.finished
        verses.finished = []
    verses.end_verse()
    yield verses.finished


def passages(file: TextFile) -> Iterator[Passage]:
    return keyed_passages(keyed_lines(file), file.path)
