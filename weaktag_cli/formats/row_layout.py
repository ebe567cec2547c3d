"""How text with a word on each row is laid out: its separator, header, columns and structure lines.

In running text a tag column repeats and a word column does not, which a word list cannot show. So a header
and ``--columns`` are read as for a word list, but the guess is another.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats import detection
from weaktag_cli.formats.columns import header_layout, is_standard_tag, named_layout
from weaktag_cli.formats.markup import as_tag, has_structure
from weaktag_cli.formats.table_lines import is_quoted, table_lines
from weaktag_cli.formats.tables import separator_of

DOCUMENT_START = "-DOCSTART-"  # of CoNLL-2003

_MOST_TITLE_ROWS = 10
_ID = re.compile(r"([A-Za-z]+[:_-]? ?)?\d+([-._:]\d+)*")
_CHUNK = re.compile(r"O|[BIES]-.+")
_CONFIDENCE = re.compile(r"[01]\.\d{4}")
_HEADINGS = {"id", "word", "form", "token", "lemma", "gloss", "sentence", "ner", "chunk"}


@dataclass(frozen=True)
class RowLayout:
    """Columns are counted from 0."""

    separator: str = "\t"
    quoted: bool | None = None
    structured: bool = False  # lines that are tags are markup, and words have XML's escapes
    header: str | None = None  # with tabs
    header_line: int = 0  # the lines before it are titles
    width: int = 1
    word: int = 0
    tag: int | None = None
    xpos: int | None = None
    counter: int | None = None  # the column that numbers each sentence's words
    first_count: str = "1"
    sentence: int | None = None  # the column that names the sentence
    sample_tags: tuple[str, ...] = ()

    def is_vertical(self) -> bool:
        """Whether it starts as the ``vertical`` format does: a bare word, a tab and its tag."""
        plain = self.separator == "\t" and not (self.quoted or self.structured or self.header)
        return plain and self.word == 0 and (self.tag == 1 or self.width == 1)

    def names(self) -> str:
        """As ``--columns`` would give them."""
        roles = {self.xpos: "xpos", self.tag: "tag", self.word: "word"}
        return ",".join(roles.get(place, "_") for place in range(self.width))


def kind_of_rows(head: bytes, columns: str | None, vertical: bool) -> str | None:
    """``cwb`` or ``table``; None for plain vertical text, and for what is no table of words."""
    try:
        layout = find_layout(head, "", columns, vertical)
    except InputError:
        return "table" if vertical else None  # to be refused there, with the file's name
    if layout is None:
        return None
    if layout.structured:
        return "cwb"
    if vertical and layout.is_vertical() and DOCUMENT_START.encode() not in head:
        third_cells = (row[2] for line in head.decode().split("\n")[:20] if len(row := line.split("\t")) > 2)
        if layout.width <= 2 or (layout.width == 3 and all(map(_CONFIDENCE.fullmatch, third_cells))):
            return None
    return "table"


def find_layout(head: bytes, path: AnyPath, columns: str | None, vertical: bool = True) -> RowLayout | None:
    """Unless the file is known to be ``vertical``, only a header or a column of tags makes it a table."""
    lines = head[: detection.SAMPLE_BYTES].decode("utf-8", "ignore").split("\n")
    if len(head) > detection.SAMPLE_BYTES or not lines[-1]:
        lines.pop()
    structured = has_structure(lines)
    lines = [
        "" if line.startswith(DOCUMENT_START) or (structured and as_tag(line)) else line for line in lines
    ]
    sample = "".join(f"{line}\n" for line in lines)
    separator = separator_of(sample)
    if separator == "\t" and any(_has_spaced_tag(line) for line in lines if "\t" not in line):
        separator = " "  # typed by hand, with a tab here and spaces there
    for mark in dict.fromkeys([separator, "\t"]):
        try:
            quoted = is_quoted(head) if mark == "\t" else None
            ((_, split),) = table_lines([(1, sample.encode() or b"\n")], path, mark, quoted)
        except InputError:
            if mark == "\t" or re.search(r"(?i)\b(noun|verb)\b", sample):
                raise
            continue
        rows = [[cell.strip() for cell in line.rstrip("\t ").split("\t")] for line in split]
        known = vertical and mark == "\t"
        if layout := _layout(RowLayout(mark, quoted, structured), rows, columns, known, path):
            return layout
    return None


def _has_spaced_tag(line: str) -> bool:
    cells = line.split()
    return len(cells) == 2 and cells[1].isupper() and len(cells[1]) > 2 and is_standard_tag(cells[1])


def _layout(
    layout: RowLayout, rows: list[list[str]], names: str | None, known: bool, path: AnyPath
) -> RowLayout | None:
    given = None
    for index, row in [(index, row) for index, row in enumerate(rows) if any(row)][:_MOST_TITLE_ROWS]:
        if any(map(is_standard_tag, row[1:])):
            break
        given = header_layout(row) if layout.separator != " " or len(row) < 5 else None
        if (
            given
            or _heads_tags(row, rows[index + 1 :])
            or (len(row) > 1 and set(map(str.lower, row)) <= _HEADINGS)
        ):
            layout = replace(layout, header="\t".join(row), header_line=index + 1)
            rows = [other for other in rows[index + 1 :] if other != row]
            break
    filled = [row for row in rows if any(row) and not (row[0].startswith("# ") and len(row) == 1)]
    lengths = Counter(map(len, filled))
    width = (
        max(lengths, default=1)
        if layout.separator != " "
        else max(lengths, key=lengths.__getitem__, default=1)
    )
    if layout.separator == " ":
        if 10 * lengths[width] < 9 * len(filled) - 10:
            return None
        filled = [row for row in filled if len(row) == width]
    columns: list[Sequence[str]] = list(zip_longest(*filled, fillvalue=""))
    if names and (width > 1 or layout.header):
        given = named_layout(names)
    if given:
        word, tag = given.word, next(iter(given.tags), None)
        width = max(width, len((layout.header or "").split("\t")))
        if known and word >= width:
            raise InputError(
                path, None, f"--columns has the words in column {word + 1}, but there are {width}"
            )
        columns += [("",) * len(filled)] * (max(word, tag or 0) + 1 - len(columns))
    elif filled:
        word, tag = _guess(columns, known or bool(layout.header))
    else:
        return layout if known else None
    is_shown = tag is not None or given or layout.header
    if not known and (width < 2 or not is_shown or not _are_words(columns[word])):
        return None
    counter, sentence = _numbering(columns[:word]) if len(filled) == len(rows) else (None, None)
    return replace(
        layout,
        width=len(columns),
        word=word,
        tag=tag,
        xpos=given.xpos if given else None,
        counter=counter,
        first_count="1" if counter is None else columns[counter][0],
        sentence=sentence,
        sample_tags=() if tag is None else tuple(columns[tag]),
    )


def _heads_tags(row: list[str], below: list[list[str]]) -> bool:
    """Whether the row names a column of tags, whatever it calls the words, and tags stand under that name."""
    return len(row) > 1 and any(
        header_layout(["word", cell])
        and _are_standard([other[place] for other in below if len(other) > place])
        for place, cell in enumerate(row)
    )


def _guess(columns: list[Sequence[str]], known: bool) -> tuple[int, int | None]:
    """The words are in the first column that has neither ids nor tags; the tags in the next that fits."""
    standard = list(map(_are_standard, columns))
    word = 0
    while word + 1 < len(columns) and not standard[word + 1] and _are_ids(columns[word]):
        is_last_pair = word + 2 == len(columns)
        if is_last_pair and _are_tags(columns[word + 1], columns[word]):
            break
        word += 1
    if word + 1 < len(columns) and standard[word] and not any(standard[word + 1 :]):
        first, second = columns[word : word + 2]
        if len(set(second)) > len(set(first)) or not _are_tags(second, first):
            return word + 1, word
    later = range(word + 1, len(columns))
    tagged = [place for place in later if standard[place] or _are_tags(columns[place], columns[word], known)]
    if tagged:
        return word, tagged[0]
    # Vertical text has its tags in the second column, whatever they look like, unless they are words.
    has_second = known and word == 0 and len(columns) > 1
    return word, 1 if has_second and not _look_like_words(columns[1], columns[0]) else None


def _share(cells: Sequence[str], fits: "re.Pattern[str]") -> float:
    filled = Counter(cell for cell in cells if cell not in ("", "_"))
    return sum(n for cell, n in filled.items() if fits.fullmatch(cell)) / max(filled.total(), 1)


def _are_ids(cells: Sequence[str]) -> bool:
    return not any(cells) or _share(cells, _ID) >= 0.8


def _are_words(cells: Sequence[str]) -> bool:
    return (
        any(cells)
        and 2 * sum(" " in cell for cell in cells) <= len(cells)
        and not detection.are_sentences(cells)
    )


def _are_standard(cells: Sequence[str]) -> bool:
    filled = Counter(cell for cell in cells if cell not in ("", "_", "."))
    return 2 * sum(n for cell, n in filled.items() if is_standard_tag(cell)) > filled.total()


def _are_tags(cells: Sequence[str], words: Sequence[str], known: bool = True) -> bool:
    """Whether the cells are codes in capitals, or few in kind. Chunk and entity labels are not tags."""
    kinds = {cell for cell in cells if any(map(str.isalpha, cell))}
    if not kinds or any(" " in cell for cell in kinds) or _share(cells, _CHUNK) > 0.9:
        return False
    if _look_like_words(cells, words):
        return False
    n_coded = sum(cell[0].isupper() and not (cell.isalpha() and cell[1:].islower()) for cell in kinds)
    if 5 * n_coded >= 4 * len(kinds) and (known or len(cells) > 2):
        return True
    return len(cells) >= 30 and len(kinds) > 2 and 2 * len(kinds) < len(set(words))


def _look_like_words(cells: Sequence[str], words: Sequence[str]) -> bool:
    """Whether the cells are the words' lemmas, or are lower-case words nearly as varied as they."""
    pairs = {(word, cell) for word, cell in zip(words, cells, strict=True) if cell[:1].isalpha()}
    n_alike = sum(word[:2].lower() == cell[:2].lower() and not cell.isupper() for word, cell in pairs)
    if len(pairs) > 2 and 2 * n_alike > len(pairs):
        return True
    kinds = {cell for _, cell in pairs}
    n_plain = sum(cell.isalpha() and cell == cell.lower() for cell in kinds)
    return len(kinds) >= 60 and 10 * len(kinds) >= 7 * len(pairs) and 2 * n_plain > len(kinds)


def _numbering(columns: list[Sequence[str]]) -> tuple[int | None, int | None]:
    """To end sentences by: the column that counts from 1 again, else one that seldom changes."""
    for place, cells in enumerate(columns):
        steps = [(a, b) for a, b in pairwise(cells) if a.isdecimal() and b.isdecimal() and len(a + b) < 19]
        n_counted = sum(int(b) == int(a) + 1 for a, b in steps)
        if 2 * n_counted > len(cells) and any(b == cells[0] for _, b in steps) and cells[0] in ("0", "1"):
            return place, None
    for place, cells in reversed(list(enumerate(columns))):
        n_changes = sum(a != b for a, b in pairwise(filter(None, cells)))
        if _are_ids(cells) and 0 < 2 * n_changes < len(cells):
            return None, place
    return None, None
