"""Which rows of a table are data, and which columns hold its words, tags, lemmas and features."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from weaktag_cli.errors import InputError, UsageError, file_name, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.tables import Grid
from weaktag_cli.spelling import normalise
from weaktag_cli.tagset import UNIVERSAL, UPOS

IsTag = Callable[[str], bool]

_NAMES = {
    "word": r"(word ?)?forms?|words?|tokens?|headword|term|entry|palabra|palavra|parola|wort|mot|ord|woord"
    r"|vernacular",
    "tag": r"([ux]?pos ?)?tags?( ?\d+)?|[ux]?pos( ?\d+)?|parts? of speech|(word )?class|category|label"
    r"|etiquetas?|categor[ií]a|wortart|catégorie|étiquette|ordklasse?|woordsoort|ps"
    r"|(gram\.?|grammatical|lexical) (info\.?|category|class)",
    "lemma": r"lemmas?|lema|lemme|(base|citation|lexeme) form|lexemes?|lexema|lexème|lexical unit|lx",
    "feats": r"feats|features|morph",
    "gloss": r"(\w+ )?(gloss(es)?|meanings?|definitions?|translations?)( \S+)?|glosa|glose|significado|ge",
    "id": r"id|no\.?|nr\.?|number|index|",
}
_OPTION_NAMES = {
    **{name: name for name in ("word", "tag", "xpos", "lemma", "feats", "_")},
    **{"form": "word", "upos": "tag", "pos": "tag", "tags": "tag", "id": "_", "gloss": "_"},
}
_GLOSSING_LANGUAGES = (
    "english|spanish|french|portuguese|russian|german|indonesian|inglés|español|anglais|français|português"
)
_COMMON_GLOSSES = """
    all animal arm ask bad big bird black blood boat bone bring brother child cloud cold come cook cut day
    die dog drink dry ear earth eat egg eye fall father fire fish fly food foot friend give go good green
    hair hand head hear heart horse hot house husband kill know leaf leg little long make many meat moon
    mother mountain mouth name new night nose old path person rain red river road run say see sing sister
    sit skin sky sleep small smoke speak stand star stone sun swim take they tongue tooth tree two village
    walk water we what white who wife wind woman work yellow you
"""
_MOST_TITLE_ROWS = 10
_SAMPLE_ROWS = 2000
_NUMBER = r"[-+\d.,% ]*"
_ID = r"\d+([-.]\d+)?"
_FEATURES = r"_|\w+(\[\w+\])?=[\w,]+(\|\w+(\[\w+\])?=[\w,]+)*"


@dataclass(frozen=True)
class ColumnLayout:
    """Places among a grid's columns."""

    word: int = 0
    tags: tuple[int, ...] = (1,)
    lemma: int | None = None
    feats: int | None = None
    xpos: int | None = None

    def moved(self, place: Callable[[int], int]) -> "ColumnLayout":
        lemma, feats, xpos = (None if n is None else place(n) for n in (self.lemma, self.feats, self.xpos))
        return ColumnLayout(place(self.word), tuple(map(place, self.tags)), lemma, feats, xpos)

    def placed(self, grid: Grid, path: AnyPath) -> "ColumnLayout":
        """This layout of a file's columns among the grid's, which lacks the empty ones."""
        places = list(grid.places or range(len(grid.columns)))
        if {self.word, *self.tags} <= set(places):
            optional = {name: getattr(self, name) for name in ("lemma", "feats", "xpos")}
            empty = {name: None for name, place in optional.items() if place not in places}
            return replace(self, **empty).moved(places.index)  # type: ignore[arg-type]
        if max(self.word, *self.tags, self.lemma or 0, self.feats or 0, self.xpos or 0) >= len(places):
            raise InputError(path, None, f"--columns names more than its {len(places)} columns")
        return self  # the user has not counted the empty columns


def is_standard_tag(cell: str) -> bool:
    return cell.upper() in UPOS or cell.upper() in UNIVERSAL


def named_layout(columns: str) -> ColumnLayout:
    """The layout of ``--columns``, such as ``lemma,tag,word``. Text to be tagged needs no tags."""
    roles = [_OPTION_NAMES.get(name.strip().lower()) for name in columns.split(",")]
    if roles.count("word") != 1 or None in roles:
        raise UsageError(
            f"--columns {columns}: list word, tag, xpos, lemma, feats and _ (ignored) in the file's order"
        )
    return _layout(roles)


def _layout(roles: Sequence[str | None]) -> ColumnLayout:
    lemma, feats, xpos = (roles.index(role) if role in roles else None for role in ("lemma", "feats", "xpos"))
    tags = tuple(index for index, role in enumerate(roles) if role == "tag")
    return ColumnLayout(roles.index("word"), tags if tags or xpos is None else (xpos,), lemma, feats, xpos)


def _folded(cell: str) -> str:
    return " ".join(normalise(cell).lower().split())


def _role(cell: str) -> str | None:
    name = _folded(re.sub(r"[_#\\-]|\(s\)", " ", cell))
    return next((role for role, names in _NAMES.items() if re.fullmatch(names, name)), None)


def header_layout(cells: Sequence[str]) -> ColumnLayout | None:
    """The layout that a row names, if it names a column of words and one of tags."""
    roles, names = list(map(_role, cells)), list(map(_folded, cells))
    if "word" not in roles and "lemma" in roles:
        roles[roles.index("lemma")] = "word"
    if "word" not in roles or "tag" not in roles:
        return None
    layout = replace(_layout(roles), xpos=names.index("xpos") if "xpos" in names else None)
    return replace(layout, tags=(names.index("upos"),)) if {"upos", "xpos"} <= set(names) else layout


def without_header(
    grid: Grid, is_tag: IsTag = is_standard_tag
) -> tuple[Grid, list[str], ColumnLayout | None]:
    """The rows under the header, the header's cells in lower case, and its layout; or all rows, [] and None.

    A header may leave in doubt which column has the words. Then it has no layout.
    """
    for index in range(min(len(grid), _MOST_TITLE_ROWS)):
        row = grid.row(index)
        has_tags = any(is_tag(cell) for cell in row[1:] if cell)
        layout = header_layout(row)
        if layout or (not has_tags and _heads_tags(grid, index, is_tag)):
            word, tag = (layout.word, layout.tags[0]) if layout else (0, 1)
            pairs = zip(grid.columns[word], grid.columns[tag], strict=True)
            again = row[word], row[tag]  # files joined by cat repeat their header
            keep = [n > index and pair != again for n, pair in enumerate(pairs)]
            return grid.select(keep), list(map(_folded, row)), layout or _unnamed_words(row)
        if grid.separator != " " and has_tags:
            break
    return grid, [], None


def _heads_tags(grid: Grid, index: int, is_tag: IsTag) -> bool:
    """Whether the row names a column of tags, and tags do stand under that name."""
    return len(grid.columns) > 1 and any(
        _role(column[index]) == "tag" and _mostly_tags(sample(column[index + 1 :]), is_tag)
        for column in grid.columns
    )


def _unnamed_words(header: Sequence[str]) -> ColumnLayout | None:
    """The words are in the first column that has no other role, as in ``Gloss, Wolof, POS``."""
    roles = list(map(_role, header))
    free = [index for index, role in enumerate(roles) if role is None]
    names = [_folded(header[index]) for index in free]
    if not free or (re.fullmatch(_GLOSSING_LANGUAGES, names[0]) and set(names[1:]) - {"english"}):
        return None
    roles[free[0]] = "word"
    return _layout(roles)


def sample(column: Sequence[str]) -> Sequence[str]:
    return column[:: len(column) // _SAMPLE_ROWS + 1]


def _mostly_tags(column: Sequence[str], is_tag: IsTag) -> bool:
    cells = Counter(filter(None, column))
    return sum(n for cell, n in cells.items() if is_tag(cell)) * 2 > cells.total()


def _all_match(pattern: str, column: Sequence[str]) -> bool:
    return all(map(re.compile(pattern).fullmatch, filter(None, column)))


def guessed_layout(grid: Grid, is_tag: IsTag, path: AnyPath) -> ColumnLayout:
    """Word, tag, lemma and features, in that order unless the cells show another."""
    columns = [sample(column) for column in grid.columns]
    if len(columns) < 2:
        raise InputError(path, grid.lines[0], "no row has a tag; a row is a word, a tab and its tag")
    known = [_mostly_tags(column, is_tag) for column in columns]
    numbered = len(columns) > 2 and not known[1] and _all_match(_ID, columns[0])
    if numbered and not any(_resemble(columns[0], column) for column in columns[1:3]):
        rest = replace(grid, columns=grid.columns[1:], places=grid.places[1:])
        return guessed_layout(rest, is_tag, path).moved(lambda index: index + 1)
    layout = _order(grid, columns, known)
    if len(columns) > 3 and 3 not in layout.tags and _all_match(_FEATURES, columns[3]):
        layout = replace(layout, feats=3)
    if layout.word == 0 and layout.lemma is not None and _are_other_words(columns[0], columns[layout.lemma]):
        return _beside_glosses(grid, layout, layout.lemma, path)
    return layout


def _order(grid: Grid, columns: list[Sequence[str]], known: list[bool]) -> ColumnLayout:
    if known[0] and not any(known[1:]) and len(set(columns[0])) < len(set(columns[1])):
        return ColumnLayout(1, (0,))
    if len(columns) == 2:
        return ColumnLayout()
    if known[1] and known[2] and not _resemble(columns[0], columns[2]):
        return ColumnLayout(tags=tuple(index for index in range(1, len(columns)) if known[index]))
    if any(known[3:]) and not any(known[1:3]) and not any(map(_are_labels, columns[1:3])):
        return ColumnLayout(0, (known.index(True, 3),), 1 if _resemble(*columns[:2]) else None)
    if _all_match(_NUMBER, columns[2]) and not _resemble(columns[0], columns[2]):
        return ColumnLayout()
    if not known[1] and (known[2] or _resemble(columns[0], columns[1]) > _resemble(columns[0], columns[2])):
        return ColumnLayout(0, (2,), None if _all_match(_NUMBER, columns[1]) else 1)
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


def _are_labels(column: Sequence[str]) -> bool:
    """Whether the cells are in capitals or repeat much, as those of an unknown tagset do."""
    cells = set(column)
    return len(cells) * 4 <= len(column) or sum(map(str.isupper, cells)) * 2 > len(cells)


def _are_other_words(words: Sequence[str], others: Sequence[str]) -> bool:
    """Whether ``others`` are words, but not these words' lemmas even in a language that inflects in front."""
    pairs = [(word.lower(), other.lower()) for word, other in zip(words, others, strict=True) if other]
    n_related = sum(word[:2] == other[:2] or other[-3:] in word for word, other in pairs)
    return n_related * 4 < len(pairs) and not _are_labels(others) and not _all_match(r"[\W\d_]*", others)


def _n_glosses(column: Sequence[str]) -> int:
    glosses = set(_COMMON_GLOSSES.split())
    return sum(re.sub("^(to|an?|the) ", "", cell.lower()) in glosses for cell in set(column))


def _beside_glosses(grid: Grid, layout: ColumnLayout, other: int, path: AnyPath) -> ColumnLayout:
    """One of two columns translates the other. The first has the words, unless it looks like English."""
    n_first, n_other = _n_glosses(sample(grid.columns[0])), _n_glosses(sample(grid.columns[other]))
    word, gloss = grid.columns[0][0], grid.columns[other][0]
    if n_first > 2 * n_other and n_first * 100 >= min(len(grid), _SAMPLE_ROWS):
        raise words_in_doubt(path, grid.lines[0], f"{word!r:.40} or {gloss!r:.40}")
    if other > layout.tags[0]:  # where a dictionary has its lemmas, which may be suppletive
        return layout
    if n_other <= n_first:
        message = "%s: taking %.40r for a word and %.40r for its gloss; if not, name the columns in a header"
        log.warning(message, file_name(path), word, gloss)
    return replace(layout, lemma=None)


def words_in_doubt(path: AnyPath, line: int | None, choices: str) -> InputError:
    remedy = "name the columns in a header row or with --columns, such as gloss,word,tag"
    return InputError(path, line, f"which column has the words, {choices}? Please {remedy}")
