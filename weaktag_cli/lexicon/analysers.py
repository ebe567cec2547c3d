"""Morphological resources whose rows are not one word with one tag: UniMorph, and TreeTagger's lexicons."""

import re
from collections.abc import Sequence

from weaktag_cli.errors import InputError
from weaktag_cli.formats.columns import sample
from weaktag_cli.formats.tables import Grid
from weaktag_cli.lexicon.listing import Listing, SourceReport
from weaktag_cli.lexicon.notation import Notation, is_known
from weaktag_cli.lexicon.tagmaps import Headings
from weaktag_cli.spelling import normalise
from weaktag_cli.tagset import UPOS

_VERB = ("AUX", "VERB")
_UNIMORPH_CLASSES = {
    "N": ("NOUN",), "PROPN": ("PROPN",), "ADJ": ("ADJ",), "PRO": ("PRON",), "CLF": ("NOUN",), "ART": ("DET",),
    "DET": ("DET",), "V": _VERB, "V.PTCP": _VERB, "V.MSDR": _VERB, "V.CVB": _VERB, "ADV": ("ADV",),
    "AUX": ("AUX",), "ADP": ("ADP",), "COMP": ("SCONJ",), "CONJ": ("CCONJ", "SCONJ"), "NUM": ("NUM",),
    "PART": ("PART",), "INTJ": ("INTJ",),
}  # fmt: skip
_BETWEEN_FEATURES = re.compile("[;|]")


def _unimorph_class(features: str) -> str | None:
    return next((name for name in _BETWEEN_FEATURES.split(features) if name in _UNIMORPH_CLASSES), None)


def is_unimorph(grid: Grid) -> bool:
    """Whether the rows are ``lemma TAB form TAB features``."""
    if len(grid.columns) < 3:
        return False
    cells = sample(grid.columns[2])
    bundles = [cell for cell in cells if ";" in cell and _unimorph_class(cell)]
    has_features = any(not set(cell.split(";")) <= UPOS.ids.keys() for cell in bundles)
    return has_features and len(bundles) * 3 > len(cells)


def read_unimorph(grid: Grid, report: SourceReport) -> Listing:
    """The forms and their lemmas. A form of several words is dropped: it holds articles or auxiliaries."""
    report.kind = "UniMorph table"
    classes = {features: _unimorph_class(features) for features in set(grid.columns[2])}
    rows = []
    listed = set()
    for line, lemma, form, features in zip(grid.lines, *grid.columns[:3], strict=True):
        if not features:
            raise InputError(
                report.path, line, "a row needs a lemma, a form and features; is the file truncated?"
            )
        if " " in form:
            report.dropped["several words"] += 1
        elif form.strip("-–—"):
            rows.append((normalise(form), features, normalise(lemma), features))
            listed.add((form, classes[features]))
        else:
            report.dropped["no form"] += 1
    for lemma, features in zip(grid.columns[0], grid.columns[2], strict=True):
        name = classes[features]  # participles in an adjective's table say nothing about its lemma
        if name and "." not in name and lemma and " " not in lemma and (lemma, name) not in listed:
            listed.add((lemma, name))
            rows.append((normalise(lemma), name, normalise(lemma), ""))
    meanings = {features: _UNIMORPH_CLASSES[name] for features, name in classes.items() if name}
    words, labels, lemmas, feats = zip(*rows, strict=True) if rows else ((), (), (), ())
    notation = Notation("UniMorph's features", UPOS, meanings | _UNIMORPH_CLASSES)
    return Listing(words, labels, notation, report, lemmas, feats=feats)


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
