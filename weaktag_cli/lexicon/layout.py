"""Which rows of a word list are data, and which columns hold its words, tags and lemmas."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.tables import Grid
from weaktag_cli.lexicon.notation import known_share, known_tags_in
from weaktag_cli.lexicon.tagmaps import Headings, folded

_NAMES = {
    "word": re.compile(
        r"(word ?)?forms?|words?|tokens?|headword|term|entry|palabra|palavra|parola|wort|mot|ord|woord"
    ),
    "tag": re.compile(
        r"([ux]?pos ?)?tags?( ?\d+)?|[ux]?pos( ?\d+)?|parts? of speech|(word )?class|category|label"
        r"|etiquetas?|categor[ií]a|wortart|catégorie|étiquette|ordklasse?|woordsoort"
    ),
    "lemma": re.compile(r"lemmas?|lema|lemme|base form"),
}
_MOST_TITLE_ROWS = 10
_SAMPLE_ROWS = 2000
_NUMBER = re.compile(r"[-+\d.,% ]*")


@dataclass(frozen=True)
class ColumnLayout:
    """Places among a grid's columns."""

    word: int = 0
    tags: tuple[int, ...] = (1,)
    lemma: int | None = None


def named_layout(columns: str) -> ColumnLayout:
    """The layout of ``--columns``, such as ``lemma,tag,word``."""
    names = [name.strip().lower() for name in columns.split(",")]
    if names.count("word") != 1 or "tag" not in names or not set(names) <= {"word", "tag", "lemma", "_"}:
        raise UsageError(f"--columns {columns}: list word, tag, lemma and _ (ignored) in the file's order")
    return _layout(names)


def _layout(roles: Sequence[str | None]) -> ColumnLayout:
    tags = tuple(index for index, role in enumerate(roles) if role == "tag")
    return ColumnLayout(roles.index("word"), tags, roles.index("lemma") if "lemma" in roles else None)


def _role(cell: str) -> str | None:
    name = folded(re.sub(r"[_#-]|\(s\)", " ", cell))
    return next((role for role, names in _NAMES.items() if names.fullmatch(name)), None)


def without_header(grid: Grid, headings: Headings) -> tuple[Grid, list[str], ColumnLayout | None]:
    """The rows under the header, the header's folded cells, and its layout; or all rows, [] and None."""
    for index in range(min(len(grid), _MOST_TITLE_ROWS)):
        row = grid.row(index)
        roles = list(map(_role, row))
        if "word" not in roles and "lemma" in roles:
            roles[roles.index("lemma")] = "word"
        if "word" in roles and "tag" in roles:
            layout = _layout(roles)
            if (names := [folded(row[column]) for column in layout.tags]) and {"upos", "xpos"} <= set(names):
                layout = ColumnLayout(layout.word, (layout.tags[names.index("upos")],), layout.lemma)
            words, tags = grid.columns[layout.word], grid.columns[layout.tags[0]]
            again = row[layout.word], row[layout.tags[0]]  # files joined by cat repeat their header
            keep = [n > index and pair != again for n, pair in enumerate(zip(words, tags, strict=True))]
            return grid.select(keep), list(map(folded, row)), layout
        if grid.separator != " " and any(known_tags_in(cell, headings) for cell in row[1:] if cell):
            break
    return grid, [], None


def sample(column: Sequence[str]) -> Sequence[str]:
    return column[:: len(column) // _SAMPLE_ROWS + 1]


def guessed_layout(grid: Grid, headings: Headings, path: AnyPath) -> ColumnLayout:
    """Word, tag and lemma, in that order unless the cells show another."""
    columns = [sample(column) for column in grid.columns]
    if len(columns) < 2:
        raise InputError(path, grid.lines[0], "no row has a tag; a row is a word, a tab and its tag")
    filled = [[cell for cell in column if cell] for column in columns]
    known = [known_share(Counter(cells), headings) > 0.5 for cells in filled]
    if known[0] and not any(known[1:]) and len(set(columns[0])) < len(set(columns[1])):
        return ColumnLayout(1, (0,))
    if len(columns) == 2:
        return ColumnLayout()
    if known[1] and known[2] and not _resemble(columns[0], columns[2]):
        return ColumnLayout(tags=tuple(index for index in range(1, len(columns)) if known[index]))
    if all(map(_NUMBER.fullmatch, filled[2])) and not _resemble(columns[0], columns[2]):
        return ColumnLayout()
    if not known[1] and (known[2] or _resemble(columns[0], columns[1]) > _resemble(columns[0], columns[2])):
        return ColumnLayout(0, (2,), 1 if not all(map(_NUMBER.fullmatch, filled[1])) else None)
    n_first, n_third = len(set(grid.columns[0])), len(set(grid.columns[2]))
    if n_third >= max(8, 1.5 * n_first) and _resemble(columns[0], columns[2]):
        return ColumnLayout(2, (1,), 0)  # a lemma has many forms, but few forms have several lemmas
    return ColumnLayout(lemma=2)


def _resemble(words: Sequence[str], others: Sequence[str]) -> bool:
    """Whether the two mostly start alike, as forms and their lemmas do."""
    alike = [
        word[:2].lower() == other[:2].lower() for word, other in zip(words, others, strict=True) if other
    ]
    return sum(alike) * 2 > len(alike)
