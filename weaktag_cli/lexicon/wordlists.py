"""Word lists, dictionaries, override files and speakers' sheets: any table of words and their tags."""

import re
from collections import Counter
from dataclasses import replace

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.formats.columns import ColumnLayout, guessed_layout, without_header, words_in_doubt
from weaktag_cli.formats.tables import Grid, needs_escape, parse_table, unescaped
from weaktag_cli.lexicon import analysers
from weaktag_cli.lexicon.categories import category_notation
from weaktag_cli.lexicon.listing import Listing, SourceReport, commonest
from weaktag_cli.lexicon.notation import (
    Notation,
    is_own_tagset,
    known_notation,
    known_tags_in,
    looks_like_tags,
    own_notation,
    split_known,
    split_own,
)
from weaktag_cli.lexicon.tagmaps import Headings
from weaktag_cli.spelling import normalise
from weaktag_cli.tagset import Tagset, standard

FORMAT_VERSION = 1
DECLARATION = f"# weaktag dictionary {FORMAT_VERSION}: rows are literal\n"
"""The first line of a dictionary whose rows would otherwise be taken for something else."""

_DECLARED = re.compile(rb'"?# weaktag dictionary (\d{1,9})\b.*\n')
_LINE_BREAK_OR_TAB = re.compile("[\t\n]")
_BATCH_WORDS = 1024
_ROWS_TO_JUDGE = 20
_LEAST_CATEGORY_SHARE = 0.9
_NO_TAG = ("", "_")
_TAG_AFTER_WORD = re.compile(r"\S[ ,;]+(?:[A-Z]{2,5}|noun|verb|adj|adv|name|pron|det|prep|conj|num)$")


def read_word_list(
    data: bytes,
    path: str,
    headings: Headings,
    *,
    tags: Tagset | None = None,
    layout: ColumnLayout | None = None,
    override: bool = False,
    lang: str | None = None,
) -> Listing:
    """The rows of a table. ``tags`` is the tagset that the reader expects, if it expects one.

    In an ``override`` file, ``verb`` is VERB alone, and a row without a tag is a question left open.
    """
    report = SourceReport(path, "word list")
    if layout and not layout.tags:
        raise UsageError("--columns: list word, tag and any other columns; a word list needs its tags")
    if declared := _DECLARED.match(data):
        return _literal_rows(data, declared, report, headings)

    def is_tag(cell: str) -> bool:
        return bool(known_tags_in(cell, headings))

    grid, header, named = without_header(_without_comments(parse_table(data, path), data), is_tag)
    if not len(grid):
        return Listing((), (), known_notation({}, headings, exact=True), report)
    is_named = bool(layout or named)
    if not (layout := layout.placed(grid, path) if layout else named):
        if header:
            raise words_in_doubt(path, None, f"of {', '.join(header):.80}")
        if analysers.is_unimorph(grid):
            return analysers.read_unimorph(grid, report, lang)
        if analysers.is_treetagger(grid, headings):
            grid, layout, report.kind = (
                analysers.treetagger_rows(grid),
                ColumnLayout(lemma=2),
                "TreeTagger lexicon",
            )
        elif grid.separator == " ":
            grid, layout = _split_before_tags(grid, headings, tags, path), ColumnLayout()
        else:
            layout = guessed_layout(grid, is_tag, path)
    rows = _data_rows(grid, layout, report, bool(header), override)
    if _is_escaped(header, rows):
        rows = replace(rows, columns=[list(map(unescaped, column)) for column in rows.columns])
    listing = _listing(rows, report, headings, tags, override)
    if not is_named and not listing.notation.family:
        _check_own_tags(rows, tags, path)
    if grid.n_gaps and len(set(zip(listing.words, listing.labels, strict=True))) < len(listing.words):
        listing.counts = [1] * len(listing.words)  # sentences, a word a line
    return listing


def _literal_rows(
    data: bytes, declared: re.Match[bytes], report: SourceReport, headings: Headings
) -> Listing:
    if int(declared[1]) > FORMAT_VERSION:
        cause = f"the dictionary has format {int(declared[1])}, but this weaktag reads {FORMAT_VERSION}"
        raise InputError(report.path, 1, f"{cause}; upgrade weaktag")
    rows = []
    for line, text in enumerate(data[declared.end() :].decode().split("\n"), 2):
        cells = text.split("\t")
        if text.strip("\t "):
            if not 2 <= len(cells) <= 4 or not all(cells[:2]):
                raise InputError(
                    report.path, line, "a row is a word, a tab and a tag, and perhaps a lemma and features"
                )
            rows.append((normalise(cells[0]), cells[1], "".join(cells[2:3]), "".join(cells[3:]), line))
    words, labels, lemmas, feats, lines = zip(*rows, strict=True) if rows else ((), (), (), (), ())
    counts = Counter(labels)
    notation = own_notation(counts)
    if family := standard(counts):
        notation = replace(notation, family=family)
    elif not is_own_tagset(counts, headings):
        notation = replace(known_notation(counts, headings), literal=True)
    return Listing(words, labels, notation, report, lemmas, lines=lines, feats=feats if any(feats) else None)


def _without_comments(grid: Grid, data: bytes) -> Grid:
    if not len(grid) or b"#" not in data:
        return grid
    if grid.separator == " ":  # "# PUNCT" is a row
        return grid.select([grid.row(n)[0] != "#" or not any(grid.row(n)[2:]) for n in range(len(grid))])
    comments = [cell.startswith("# ") for cell in grid.columns[0]]
    return grid.select([not comment for comment in comments]) if any(comments) else grid


def _split_before_tags(grid: Grid, headings: Headings, tags: Tagset | None, path: str) -> Grid:
    """Rows typed with spaces: the tags are the last cell and the known ones before it."""

    def is_tag(cell: str) -> bool:
        return bool(known_tags_in(cell, headings)) or (tags is not None and cell in tags)

    words, cells = [], []
    for index in range(len(grid)):
        row = " ".join(grid.row(index)).split()
        cut = max(1, len(row) - 1)
        while cut > 1 and is_tag(row[cut - 1]):
            cut -= 1
        words.append(" ".join(row[:cut]))
        cells.append(" ".join(row[cut:]))
    if sum(is_tag(cell.rpartition(" ")[2]) for cell in cells if cell and cell != ".") * 2 < len(cells):
        raise InputError(path, grid.lines[0], "this is not a word list: a row is a word, a tab and its tag")
    return replace(grid, columns=[words, cells])


def _data_rows(
    grid: Grid, layout: ColumnLayout, report: SourceReport, has_header: bool, override: bool
) -> Grid:
    """Columns of words, tag cells and perhaps lemmas and features, for the rows with a word and a tag."""
    words, cells = grid.columns[layout.word], grid.columns[layout.tags[0]]
    if len(layout.tags) > 1:
        rows = zip(*(grid.columns[index] for index in layout.tags), strict=True)
        cells = ["\t".join(filter(None, row)) for row in rows]
    lemmas = [] if layout.lemma is None else [grid.columns[layout.lemma]]
    if layout.feats is not None:
        lemmas = [lemmas[0] if lemmas else [""] * len(grid), grid.columns[layout.feats]]
    data = replace(grid, columns=[words, cells, *lemmas])
    if grid.separator != "\t" or len(grid) < grid.lines[-1]:  # only a quoted cell can hold one
        for line, word in zip(grid.lines, words, strict=True):
            if _LINE_BREAK_OR_TAB.search(word):
                raise InputError(
                    report.path, line, "the word holds a tab or a line break; is a quotation mark open?"
                )
    if all(words) and all(cells) and "_" not in cells:
        return data
    keep = [bool(word) and cell not in _NO_TAG for word, cell in zip(words, cells, strict=True)]
    first = keep.index(True) if any(keep) else 0
    for index, line in enumerate(grid.lines):
        if keep[index]:
            continue
        word, cell = words[index], cells[index]
        if not word and cell and override:
            raise InputError(report.path, line, f"the tag {cell!r:.40} has no word")
        if not cell and not has_header and _TAG_AFTER_WORD.search(word) and (override or index > first):
            raise InputError(report.path, line, f"{word!r:.60} is one cell; put a tab between word and tag")
        if has_header or index >= first:  # rows above the first entry are a title
            report.dropped["no tag" if word else "no word"] += 1
    return data.select(keep)


def _check_own_tags(rows: Grid, tags: Tagset | None, path: str) -> None:
    """Nothing is learned from weights or glosses that stand where the tags should. Clusters have numbers."""
    cells = Counter(rows.columns[1])
    are_weights = all(re.fullmatch(r"-?\d+[.,]\d+|inf", cell) for cell in cells)
    are_words = len(rows) >= _ROWS_TO_JUDGE and len(cells) * 2 > len(rows) and not looks_like_tags(cells)
    if (are_weights or are_words) and not (tags and any(cell in tags for cell in cells)):
        cause = f"its tags would be {commonest(cells, 3)}, which look like words or numbers"
        remedy = "name the columns in a header row or with build-dict --columns"
        raise InputError(path, rows.lines[0], f"{cause}; {remedy}")


def _is_escaped(header: list[str], rows: Grid) -> bool:
    """Whether this is a sheet of ``write_sheet``, perhaps with its further columns deleted."""
    if "tags" not in header:
        return False
    if "count" in header or any(name.startswith("example") for name in header):
        return True
    return all(unescaped(word) != word for word in rows.columns[0] if needs_escape(word))


def _listing(
    rows: Grid, report: SourceReport, headings: Headings, tags: Tagset | None, exact: bool
) -> Listing:
    cells = Counter(rows.columns[1])
    if tags and not standard(tags):
        names = {name for cell in cells for name in split_own(cell, tags, cells)}
        own = names <= tags.ids.keys() or is_own_tagset(cells, headings)
        own = own or any(name in tags and not known_tags_in(name, headings) for name in names)
    else:
        own = bool(cells) and not (exact and tags) and is_own_tagset(cells, headings)
    categories = _categories(cells, headings) if not exact and (not tags or standard(tags)) else None
    pieces = {
        cell: [cell] if categories else split_own(cell, tags, cells) if own else split_known(cell, headings)
        for cell in cells
    }
    if any(names != [cell] for cell, names in pieces.items()):
        places = [index for index, cell in enumerate(rows.columns[1]) for _ in pieces[cell]]
        columns = [[column[index] for index in places] for column in rows.columns]
        columns[1] = [name for cell in rows.columns[1] for name in pieces[cell]]
        rows = replace(rows, columns=columns, lines=[rows.lines[index] for index in places])
        cells = Counter(columns[1])
    notation: Notation = own_notation(cells) if own else known_notation(cells, headings, exact=exact)
    notation = replace(categories, literal=own) if categories else notation
    words, labels, *lemmas = rows.columns
    lemma_column = (
        [lemma if lemma != "_" or word == "_" else "" for word, lemma in zip(words, lemmas[0], strict=True)]
        if lemmas
        else None
    )
    feats = ["" if cell == "_" else cell for cell in lemmas[1]] if len(lemmas) > 1 else None
    return Listing(_normalised(words), labels, notation, report, lemma_column, lines=rows.lines, feats=feats)


def _categories(cells: Counter[str], headings: Headings) -> Notation | None:
    """The notation of a list whose tags are a field lexicon's, such as ``n`` or ``Transitive verb``.

    Tags in capitals are left alone: ``N`` and ``PRO`` belong to many tagsets.
    """
    strange = [cell for cell in cells if not known_tags_in(cell, headings)]
    if not strange or len(cells) > _BATCH_WORDS or any(map(str.isupper, cells)):
        return None
    notation = category_notation(cells, headings)
    n_mapped = sum(n for cell, n in cells.items() if cell in notation.meanings)
    n_new = sum(cell in notation.meanings for cell in strange)
    return notation if n_new > 1 and n_mapped >= _LEAST_CATEGORY_SHARE * cells.total() else None


def _normalised(words: list[str]) -> list[str]:
    """The words, normalised. They are checked in batches first, since most lists need no change."""
    result: list[str] = []
    for start in range(0, len(words), _BATCH_WORDS):
        batch = words[start : start + _BATCH_WORDS]
        text = "\n".join(batch)
        result += batch if normalise(text) == text else map(normalise, batch)
    return result
