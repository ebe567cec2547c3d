"""Running text in XML: TEI, XHTML or any other, whole or as a series of elements.

Each paragraph-like element becomes a line of text. The markup is kept beside it, to be written as the
structure lines of vertical text.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html.entities import html5
from xml.sax.saxutils import escape

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats._block import Block
from weaktag_cli.formats.passages import MAX_SENTENCE_BYTES, Passage, TextFile
from weaktag_cli.formats.safe_xml import MAX_DEPTH, feed, new_parser, root_name
from weaktag_cli.tagset import Tagset

# An element in none of these lists starts a line, unless it follows text of its parent's own.
_BLOCKS = {
    "p", "s", "u", "ab", "div", "head", "item", "cell", "row", "note", "list", "table", "lg", "sp", "speaker",
    "stage", "figure", "trailer", "text", "body", "li", "td", "th", "tr", "h1", "h2", "h3", "h4", "h5", "h6",
}  # fmt: skip
_PHRASES = {
    "hi", "emph", "foreign", "name", "persName", "placeName", "orgName", "rs", "date", "num", "term", "ref",
    "choice", "corr", "reg", "expan", "add", "unclear", "supplied", "app", "lem", "gap", "anchor",
    "milestone", "a", "b", "i", "em", "strong", "span", "sub", "sup",
}  # fmt: skip
_BETWEEN_WORDS = {"w", "pc", "l", "lb", "pb", "cb", "br"}
_NOT_TEXT = {"teiHeader", "facsimile", "standOff", "fw", "del", "rdg", "figDesc", "script", "style"}
_NOT_TEXT_WITHIN = {"choice": ("sic", "orig", "abbr"), "html": ("head",)}
_WRAPPER = b"<weaktag>"
_DECLARATION = re.compile(rb"\A\s*<\?xml\s[^>]*>")
_SPACES = str.maketrans("\t\n\r", "   ")
_ATTRIBUTE_ESCAPES = {'"': "&quot;", "\t": " ", "\n": " ", "\r": " "}


@dataclass(frozen=True)
class _Markup:
    """Each tag goes on a line before the next word. One inside a word comes after it."""

    tags: list[tuple[int, bytes]]  # with the byte of the text that each comes before
    output_format = "vertical"

    def fill(self, output: bytes, block: Block, tags: Tagset, columns: Sequence[str]) -> bytes:
        starts = [*block.spans()[:, 0].tolist(), float("inf")]
        lines, n_words, n_done = [], 0, 0
        for line in output.split(b"\n"):
            while n_done < len(self.tags) and self.tags[n_done][0] <= starts[n_words]:
                if not line and not self.tags[n_done][1].startswith(b"</"):
                    break
                lines.append(self.tags[n_done][1])
                n_done += 1
            lines.append(line)
            n_words += bool(line)
        return b"\n".join([*lines[:-1], *(tag for _, tag in self.tags[n_done:]), b""])


class Extractor:
    """Takes XML piece by piece, and gives out its finished lines."""

    def __init__(self, path: AnyPath) -> None:
        self.has_loose_text = False  # outside every element
        self._path, self._parser = path, new_parser(path)
        parser = self._parser
        parser.UseForeignDTD(True)  # so that &nbsp; is reported, and not an error; no DTD is read
        self._refuse_entity, parser.SkippedEntityHandler = parser.SkippedEntityHandler, self._entity
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.CommentHandler = self._text, self._comment
        self._n_wrappers: int | None = None
        self._names: list[str] = []  # the open elements
        self._has_text: list[bool] = [False]  # [depth]
        self._hidden: list[str] = []  # an open element that is not text, as it will be written
        self._hidden_depth = 0
        self._data, self._n_finished = bytearray(), 0
        self._numbers: list[int] = []  # [line] where it starts in the file
        self._tags: list[tuple[int, bytes]] = []
        self._joining = self._is_empty = False

    def feed(self, data: bytes) -> None:
        if self._n_wrappers is None:
            data = _DECLARATION.sub(lambda found: b"\n" * found[0].count(b"\n"), data)
            self._n_wrappers = int(b"<!DOCTYPE" not in data)
            data = _WRAPPER * self._n_wrappers + data
        feed(self._parser, data, self._path)
        if len(self._data) - self._n_finished > MAX_SENTENCE_BYTES:
            cause = f"the element's text is over the limit of {MAX_SENTENCE_BYTES >> 20} MB"
            raise InputError(self._path, self._numbers[-1], cause)

    def close(self) -> None:
        if self._n_wrappers is not None:
            is_closed = self._n_wrappers and len(self._names) == 1
            feed(self._parser, _WRAPPER.replace(b"<", b"</") if is_closed else b"", self._path, last=True)
        self._end_line()

    def finished(self) -> Iterator[Passage]:
        """The lines that have ended since the last call, if there are any or there is markup."""
        end, is_open = self._n_finished, len(self._data) > self._n_finished
        n_tags = sum(place <= end for place, _ in self._tags)
        if end or n_tags:
            data, numbers = bytes(self._data[:end]), self._numbers[: len(self._numbers) - is_open]
            frame = _Markup(self._tags[:n_tags])
            self._tags = [(place - end, tag) for place, tag in self._tags[n_tags:]]
            del self._data[:end], self._numbers[: len(numbers)]
            self._n_finished, self._is_empty = 0, False
            yield Passage(data, "text", self._path, numbers[0] if numbers else 1, numbers, frame)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        parent, local = self._names[-1] if self._names else "", name.rpartition(":")[2]
        self._names.append(local)
        self._has_text.append(False)
        if len(self._names) > MAX_DEPTH:
            cause = f"elements are nested deeper than the limit of {MAX_DEPTH}"
            raise InputError(self._path, self._parser.CurrentLineNumber, cause)
        if len(self._names) == self._n_wrappers:
            return
        pairs = "".join(f' {key}="{escape(value, _ATTRIBUTE_ESCAPES)}"' for key, value in attributes.items())
        if self._hidden or local in _NOT_TEXT or local in _NOT_TEXT_WITHIN.get(parent, ()):
            self._hidden_depth = self._hidden_depth or len(self._names)
            self._hidden.append(f"<{name}{pairs}>")
            return
        if attributes.get("break") == "no":
            self._join_halves()
        elif local in _BETWEEN_WORDS:
            self._add(" ")
        elif local in _BLOCKS or not (local in _PHRASES or self._has_text[-2] or parent in _PHRASES):
            self._end_line()
        self._mark(f"<{name}{pairs}>")
        self._is_empty = True

    def _end(self, name: str) -> None:
        depth, local = len(self._names), self._names.pop()
        self._has_text.pop()
        if self._hidden:
            self._hidden.append(f"</{name}>")
            if depth == self._hidden_depth:
                self._mark("".join(self._hidden))
                self._hidden, self._hidden_depth = [], 0
        elif depth != self._n_wrappers:
            if self._is_empty:
                place, tag = self._tags.pop()
                self._tags.append((place, tag[:-1] + b"/>"))
                self._is_empty = False
            else:
                self._mark(f"</{name}>")
            if local in _BLOCKS or depth - 1 == self._n_wrappers:
                self._end_line()
            elif local in _BETWEEN_WORDS:
                self._add(" ")

    def _text(self, text: str) -> None:
        if self._hidden:
            self._hidden.append(escape(text.translate(_SPACES)))
            return
        if not text.isspace():
            self.has_loose_text |= len(self._names) == self._n_wrappers
            self._has_text[-1], self._is_empty = True, False
        self._add(text.translate(_SPACES))

    def _entity(self, name: str, is_parameter: bool) -> None:
        if f"{name};" in html5:
            self._text(html5[f"{name};"])
        elif self._refuse_entity:
            self._refuse_entity(name, is_parameter)

    def _comment(self, text: str) -> None:
        (self._hidden.append if self._hidden else self._mark)(f"<!--{text.translate(_SPACES)}-->")

    def _mark(self, tag: str) -> None:
        self._tags.append((len(self._data), tag.encode()))
        self._is_empty = False

    def _add(self, text: str) -> None:
        starts_line = len(self._data) == self._n_finished
        if text := text.lstrip(" ") if starts_line or self._joining else text:
            if starts_line:
                self._numbers.append(self._parser.CurrentLineNumber)
            self._data += text.encode()
            self._joining = False

    def _join_halves(self) -> None:
        """TEI's ``break="no"`` marks a line's end inside a word, perhaps after a hyphen."""
        while len(self._data) > self._n_finished + 1 and self._data[-1] in b" -":
            self._data.pop()
        self._joining = True

    def _end_line(self) -> None:
        if len(self._data) > self._n_finished:
            self._data += b"\n"
            self._n_finished = len(self._data)


def passages(file: TextFile) -> Iterator[Passage]:
    if root_name(file.head) == "lift":
        raise InputError(file.path, None, "this is a LIFT lexicon, not running text; give it as --dict")
    extractor = Extractor(file.path)
    for _, block in file.blocks:
        extractor.feed(block)
        yield from extractor.finished()
    extractor.close()
    yield from extractor.finished()
