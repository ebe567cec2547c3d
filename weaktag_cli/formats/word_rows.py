"""Text with a word on each row: tables of any layout, and the vertical files of CWB and Sketch Engine."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from weaktag_cli.errors import InputError
from weaktag_cli.formats._block import Block
from weaktag_cli.formats._scanner import VERTICAL_SENTENCE_WORDS
from weaktag_cli.formats.escapes import unescaped_word
from weaktag_cli.formats.markup import as_tag
from weaktag_cli.formats.passages import MAX_SENTENCE_BYTES, Passage, TextFile
from weaktag_cli.formats.row_layout import DOCUMENT_START, RowLayout, find_layout
from weaktag_cli.formats.table_lines import table_lines
from weaktag_cli.tagset import Tagset

_ENDS_SENTENCE = re.compile(r"</?(s|sent|sentence|p|head|u|div|doc|text|file|corpus)[\s/>]", re.IGNORECASE)


@dataclass
class _Rows:
    """The file's lines. The tag goes in their tag column, or in a new last one if that has other tags."""

    layout: RowLayout
    tag: int | None
    rows: list[str] = field(default_factory=list)
    word_rows: list[int] = field(default_factory=list)  # [word] its place in `rows`
    output_format = "vertical"

    def fill(self, output: bytes, block: Block, tags: Tagset, columns: Sequence[str]) -> bytes:
        layout, width = self.layout, self.layout.width
        given = [tag for tag in layout.sample_tags if tag not in ("", "_")]
        n_foreign = sum(tag not in tags and tag.upper() not in tags for tag in given)
        is_replaced = layout.is_vertical() or self.tag != layout.tag or 2 * n_foreign <= len(given)
        place = self.tag if is_replaced else None
        rows = self.rows.copy()
        if layout.header and place is None:
            named = "\t".join([layout.header + "\t" * (width - 1 - layout.header.count("\t")), columns[0]])
            rows = [named if row == layout.header else row for row in rows]
        for index, line in zip(self.word_rows, filter(None, output.decode().split("\n")), strict=True):
            cells, (_, tag, *others) = rows[index].split("\t"), line.split("\t")
            if len(cells) != width:
                cells = cells[:width] if not any(cells[width:]) else cells
                cells += [""] * (width - len(cells))
            if place is None:
                cells.append(tag)
            else:
                cells[place] = tag
            rows[index] = "\t".join(cells + others)
        return "\n".join([*rows, ""]).encode()


class _Sentences:
    """Gathers rows, and their words and tags as ``vertical`` text."""

    def __init__(self, file: TextFile, layout: RowLayout) -> None:
        self._path, self._layout = file.path, layout
        self._tag = layout.xpos if file.column == "xpos" and layout.xpos is not None else layout.tag
        self._frame = _Rows(layout, self._tag)
        self._lines: list[str] = []
        self._numbers: list[int] = []  # [line] its number in the file
        self._n_open = 0  # the words of the last sentence, until it ends
        self._n_open_characters = 0
        self._first_open = 0  # its first row
        self._sentence = ""

    def add(self, number: int, row: str) -> None:
        layout, rows = self._layout, self._frame.rows
        if not row.strip("\t "):
            self.end_sentence()
            row = ""
        elif layout.structured and (tag := as_tag(row.lstrip())):
            row = tag if "\t" in row else row
            if _ENDS_SENTENCE.match(tag):
                self.end_sentence()
        elif number <= layout.header_line or row == layout.header or row.startswith(DOCUMENT_START):
            self.end_sentence()
        elif not (layout.width > 1 and row.startswith("# ") and "\t" not in row):
            self._add_word(number, row.split("\t"))
        rows.append(row)
        self._n_open_characters += len(row) + 1
        if self._n_open == VERTICAL_SENTENCE_WORDS or self._n_open_characters > MAX_SENTENCE_BYTES:
            self.end_sentence()

    def _add_word(self, number: int, cells: list[str]) -> None:
        layout = self._layout
        cells += [""] * (layout.width - len(cells))
        if not (word := cells[layout.word].strip(" ")):
            raise InputError(self._path, number, f"the word is missing from column {layout.word + 1}")
        if layout.counter is not None and cells[layout.counter] == layout.first_count:
            self.end_sentence()
        elif layout.sentence is not None and cells[layout.sentence] not in ("", self._sentence):
            self._sentence = cells[layout.sentence]
            self.end_sentence()
        if layout.structured and "&" in word:
            word = unescaped_word(word)
        if not self._n_open:
            self._first_open = len(self._frame.rows)
        self._frame.word_rows.append(len(self._frame.rows))
        self._lines.append(word if self._tag is None else f"{word}\t{cells[self._tag]}")
        self._numbers.append(number)
        self._n_open += 1

    def end_sentence(self) -> None:
        if self._n_open:
            self._lines.append("")
            self._numbers.append(self._numbers[-1])
        self._n_open = self._n_open_characters = 0

    def finished(self) -> Iterator[Passage]:
        """All before the open sentence, if there is anything."""
        frame, n_open = self._frame, self._n_open
        n_rows = self._first_open if n_open else len(frame.rows)
        if not n_rows:
            return
        n_lines, n_words = len(self._lines) - n_open, len(frame.word_rows) - n_open
        data, numbers = "\n".join([*self._lines[:n_lines], ""]).encode(), self._numbers[:n_lines]
        open_rows = [row - n_rows for row in frame.word_rows[n_words:]]
        self._frame, self._first_open = _Rows(self._layout, self._tag, frame.rows[n_rows:], open_rows), 0
        del frame.rows[n_rows:], frame.word_rows[n_words:], self._lines[:n_lines], self._numbers[:n_lines]
        yield Passage(data, "vertical", self._path, numbers[0] if numbers else 1, numbers, frame)


def layout_of(file: TextFile) -> RowLayout:
    layout = find_layout(file.head, file.path, file.columns) or RowLayout()
    return replace(layout, structured=True) if file.input_format == "cwb" else layout


def passages(file: TextFile) -> Iterator[Passage]:
    layout = layout_of(file)
    sentences = _Sentences(file, layout)
    for first, rows in _tabbed(file, layout):
        for number, row in enumerate(rows, first):
            sentences.add(number, row)
        yield from sentences.finished()
    sentences.end_sentence()
    yield from sentences.finished()


def _tabbed(file: TextFile, layout: RowLayout) -> Iterator[tuple[int, list[str]]]:
    """The rows, with tabs. Spaces do not separate cells in markup, in a comment, or inside the only word."""
    if layout.separator != " ":
        yield from table_lines(file.blocks, file.path, layout.separator, layout.quoted)
        return
    for first, block in file.blocks:
        ((_, rows),) = table_lines([(first, block)], file.path, " ")
        for index, (row, line) in enumerate(zip(rows, block.decode().split("\n"), strict=False)):
            n_cells = row.count("\t") + 1
            if layout.structured and as_tag(line):
                rows[index] = line
            elif n_cells in (1, layout.width) or row.startswith(DOCUMENT_START):
                continue
            elif line.startswith("# ") or first + index < layout.header_line:
                rows[index] = line
            elif (layout.word, layout.width) == (0, 2):
                rows[index] = row.replace("\t", " ", n_cells - 2)
            else:
                cause = f"other rows have {layout.width} cells, but this has {n_cells}; separate them by tabs"
                raise InputError(file.path, first + index, cause)
        yield first, rows
