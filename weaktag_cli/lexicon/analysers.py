"""Morphological resources whose rows are not one word with one tag: UniMorph, and TreeTagger's lexicons."""

import re
from collections.abc import Sequence

from weaktag_cli.errors import InputError, log
from weaktag_cli.formats.columns import sample
from weaktag_cli.formats.tables import Grid
from weaktag_cli.languages import language_key, wiktionary_language
from weaktag_cli.lexicon.listing import Listing, SourceReport
from weaktag_cli.lexicon.notation import Notation, is_known
from weaktag_cli.lexicon.tagmaps import Headings
from weaktag_cli.lexicon.wiktionary.forms import ordinary_spelling
from weaktag_cli.tagset import UPOS

_VERB = ("AUX", "VERB")
_UNIMORPH_CLASSES = {
    "N": ("NOUN",), "PROPN": ("PROPN",), "ADJ": ("ADJ",), "PRO": ("PRON",), "CLF": ("NOUN",), "ART": ("DET",),
    "DET": ("DET",), "V": _VERB, "V.PTCP": _VERB, "V.MSDR": _VERB, "V.CVB": _VERB, "ADV": ("ADV",),
    "AUX": ("AUX",), "ADP": ("ADP",), "COMP": ("SCONJ",), "CONJ": ("CCONJ", "SCONJ"), "NUM": ("NUM",),
    "PART": ("PART",), "INTJ": ("INTJ",),
}  # fmt: skip
_MOST_BROKEN = 0.05  # of the rows
_BETWEEN_FEATURES = re.compile("[;|]")


def _unimorph_class(features: str) -> str | None:
    """``V.PTCP.PST`` is a ``V.PTCP``."""
    names = (".".join(name.split(".")[:2]) for name in _BETWEEN_FEATURES.split(features))
    return next((name for name in names if name in _UNIMORPH_CLASSES), None)


def is_unimorph(grid: Grid) -> bool:
    """Whether the rows are ``lemma TAB form TAB features``."""
    if len(grid.columns) < 3:
        return False
    cells = sample(grid.columns[2])
    bundles = [cell for cell in cells if _BETWEEN_FEATURES.search(cell) and _unimorph_class(cell)]
    has_features = any(not set(_BETWEEN_FEATURES.split(cell)) <= UPOS.ids.keys() for cell in bundles)
    return has_features and len(bundles) * 3 > len(cells)


def read_unimorph(grid: Grid, report: SourceReport, lang: str | None) -> Listing:
    """The forms and their lemmas. A form of several words is dropped: it holds articles or auxiliaries."""
    report.kind = "UniMorph table"
    classes = {features: _unimorph_class(features) for features in set(grid.columns[2])}
    rows = []
    listed = set()
    _check_rows(grid, report)
    marks_of = wiktionary_language(language_key(lang)) if lang else ""  # most tables come from Wiktionary
    spelled = {word: ordinary_spelling(word, marks_of) for word in {*grid.columns[0], *grid.columns[1]}}
    for lemma, form, features in zip(*grid.columns[:3], strict=True):
        if not features:
            report.dropped["broken rows"] += 1
        elif " " in form:
            report.dropped["several words"] += 1
        elif form.strip("-–—"):
            rows.append((spelled[form], features, spelled[lemma], features))
            listed.add((form, classes[features]))
        else:
            report.dropped["no form"] += 1
    for lemma, features in zip(grid.columns[0], grid.columns[2], strict=True):
        name = classes[features]  # participles in an adjective's table say nothing about its lemma
        if name and "." not in name and lemma and " " not in lemma and (lemma, name) not in listed:
            listed.add((lemma, name))
            rows.append((spelled[lemma], name, spelled[lemma], ""))
    meanings = {features: _UNIMORPH_CLASSES[name] for features, name in classes.items() if name}
    words, labels, lemmas, feats = zip(*rows, strict=True) if rows else ((), (), (), ())
    notation = Notation("UniMorph's features", UPOS, meanings | _UNIMORPH_CLASSES)
    return Listing(words, labels, notation, report, lemmas, feats=feats)


def _check_rows(grid: Grid, report: SourceReport) -> None:
    """Some published tables have a broken row. A broken last one, or many, mean a damaged file."""
    if broken := [line for line, features in zip(grid.lines, grid.columns[2], strict=True) if not features]:
        cause = "a row needs a lemma, a form and features"
        if broken[-1] == grid.lines[-1] or len(broken) > max(1, _MOST_BROKEN * len(grid.lines)):
            raise InputError(report.path, broken[-1], f"{cause}; is the file truncated?")
        log.warning(
            "%s", InputError(report.path, broken[0], f"{cause}; rows left out for that: {len(broken)}")
        )


def is_treetagger(grid: Grid, headings: Headings) -> bool:
    """Whether the rows are ``word TAB tag lemma TAB tag lemma ...``."""
    if grid.separator != "\t" or len(grid.columns) < 2:
        return False
    rows = zip(sample(grid.columns[0]), sample(grid.columns[1]), strict=True)
    pairs = [(word, cell.split(" ")) for word, cell in rows]
    lemmas = [(word, pieces[1]) for word, pieces in pairs if len(pieces) == 2]
    like_lemmas = [
        lemma == "-" or (lemma[:1].lower() == word[:1].lower() and not is_known(lemma, headings))
        for word, lemma in lemmas
    ]
    return len(lemmas) >= 0.9 * len(pairs) and sum(like_lemmas) * 2 > len(pairs)


def treetagger_rows(grid: Grid) -> Grid:
    """The same lexicon with a row for each word, tag and lemma."""
    rows: list[Sequence[str]] = []
    lines = []
    for index, line in enumerate(grid.lines):
        word, *cells = grid.row(index)
        for cell in "\t".join(filter(None, cells)).split("\t"):
            tag, _, lemma = cell.partition(" ")
            rows.append((word, tag, "" if lemma == "-" and word != "-" else lemma))
            lines.append(line)
    return Grid([list(column) for column in zip(*rows, strict=True)], lines, "\t")
