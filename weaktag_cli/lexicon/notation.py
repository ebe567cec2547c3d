"""How a file spells its tags. That is decided once for the file, from all its rows."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from weaktag_cli.lexicon.tagmaps import Headings, folded
from weaktag_cli.lexicon.widening import FINER
from weaktag_cli.tagset import UNIVERSAL, UPOS, Tagset, to_universal

_MARKS_BETWEEN_TAGS = re.compile(r"\s*[,;/|+\n\t]\s*")
_SPACE_BETWEEN_TAGS = re.compile(r"(?:(?<=\w)[,;])?\s+")
_ONLY_UPOS = frozenset({"AUX", "CCONJ", "SCONJ", "PART", "PROPN", "SYM"})
_ONLY_UNIVERSAL = frozenset({".", "PRT"})
_LEAST_KNOWN_SHARE = 0.5
_SHORT_TAG = re.compile(r"[A-Z][A-Z0-9$]{0,3}")
_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?([eE][-+]?\d+)?%?|inf")
_WORDS = re.compile(r"[^\W\d_]{3}[^\d_+=<|:]*")


@dataclass(frozen=True)
class Notation:
    """A way to spell tags, and what each spelling in a file stands for."""

    name: str  # for reports
    family: Tagset | None  # UPOS or UNIVERSAL; None for a tagset of the user's own
    meanings: dict[str, tuple[str, ...]]  # () for a spelling that is discarded; unknown ones are absent
    literal: bool = False  # the spellings stay as they are unless a tagset is asked for


def is_known(name: str, headings: Headings) -> bool:
    return name.upper() in UPOS or name.upper() in UNIVERSAL or folded(name) in headings


def known_tags_in(cell: str, headings: Headings) -> list[str]:
    """The cell split at commas, slashes or spaces, if each piece is a tag that we know; else []."""
    if is_known(cell, headings):
        return [cell]
    names: list[str] = []
    for piece in _MARKS_BETWEEN_TAGS.split(cell):
        names += [piece] if is_known(piece, headings) else piece.split()
    return names if all(is_known(name, headings) for name in names) else []


def known_share(cells: Mapping[str, int], headings: Headings) -> float:
    """The share of rows whose cell holds only tags that we know."""
    return sum(n for cell, n in cells.items() if known_tags_in(cell, headings)) / max(1, sum(cells.values()))


def is_own_tagset(cells: Mapping[str, int], headings: Headings) -> bool:
    """Whether the tags are the user's own, and not known ones with a few slips among them."""
    if known_share(cells, headings) < _LEAST_KNOWN_SHARE:
        return True
    # Many tagsets share ADJ, ADV or NUM with UPOS, but have their own short names for the rest.
    strange = [cell for cell in cells if not known_tags_in(cell, headings)]
    has_nouns_or_verbs = any(cell.upper() in ("NOUN", "VERB") for cell in cells)
    return not has_nouns_or_verbs and sum(map(bool, map(_SHORT_TAG.fullmatch, strange))) > 1


def looks_like_tags(cells: Mapping[str, int]) -> bool:
    """False for a column of counts or weights, and for one of glosses or lemmas, which seldom repeat."""
    n_rows = sum(cells.values())
    n_numbers = sum(n for cell, n in cells.items() if _NUMBER.fullmatch(cell))
    n_words = sum(
        bool(_WORDS.fullmatch(cell)) and not cell.isupper() and cell[1:] == cell[1:].lower() for cell in cells
    )
    return n_numbers * 2 <= n_rows and n_words * 2 <= n_rows


def split_known(cell: str, headings: Headings) -> list[str]:
    """The tags of a cell in a file of known tags. An unknown one stays whole, to be reported."""
    if names := known_tags_in(cell, headings):
        return names
    pieces = [piece for piece in _MARKS_BETWEEN_TAGS.split(cell) if piece]
    words = [word for piece in pieces for word in (piece.split() if piece.isupper() else [piece])]
    return words if any(is_known(word, headings) for word in words) else [cell]


def split_own(cell: str, tags: Tagset | None, cells: Mapping[str, int]) -> list[str]:
    """The tags of a cell in the user's own tagset, where a comma or a bar may be part of a tag."""
    if tags and cell in tags:
        return [cell]
    names = []
    for name in _SPACE_BETWEEN_TAGS.split(cell):
        pieces = re.split("[,;]", name)
        stand_alone = all(piece in cells or (tags and piece in tags) for piece in pieces)
        names += pieces if stand_alone else [name]
    return [name for name in names if name]


def own_notation(labels: Mapping[str, int]) -> Notation:
    return Notation("its own tags", None, {label: (label,) for label in labels})


def wiktionary_notation(labels: Mapping[str, int], headings: Headings) -> Notation:
    return _notation("Wiktionary's tags", UPOS, labels, headings, headings_first=True)


def known_notation(labels: Mapping[str, int], headings: Headings, *, exact: bool = False) -> Notation:
    """UPOS, the 12 universal tags or Wiktionary's names, whichever fits the most rows.

    ``noun`` and ``verb`` alone could be any of them: in capitals they count as UPOS, else as Wiktionary's.
    With ``exact`` they always count as UPOS.
    """
    votes: Counter[str] = Counter()
    for label, n in labels.items():
        name = label.upper()
        if name in _ONLY_UPOS:
            votes["upos"] += n
        elif name in _ONLY_UNIVERSAL:
            votes["universal"] += n
        elif name not in UPOS and name not in UNIVERSAL and folded(label) in headings:
            votes["wiktionary"] += n
    names = {label.upper() for label in labels}
    in_capitals = any(label in UPOS or label in UNIVERSAL for label in labels if label != ".")
    # Wiktionary has neither ADP nor X, and the 12 have neither INTJ nor PUNCT.
    like_a_tagset = in_capitals or exact or bool(names & {"ADP", "X"})
    coarse = ("CONJ" in labels or ("CONJ" in names and "ADP" in names)) and not names & {"INTJ", "PUNCT"}
    if votes["wiktionary"] > votes["upos"] + votes["universal"] + labels.get("ADP", 0) and not exact:
        return wiktionary_notation(labels, headings)
    if votes["universal"] > votes["upos"] or (coarse and not votes["upos"]):
        return _notation("the 12 universal tags", UNIVERSAL, labels, headings)
    if votes["upos"] or like_a_tagset:
        return _notation("UPOS", UPOS, labels, headings)
    return wiktionary_notation(labels, headings)


def _notation(
    name: str, family: Tagset, labels: Mapping[str, int], headings: Headings, headings_first: bool = False
) -> Notation:
    meanings = {}
    for label in labels:
        tag, heading = label.upper(), headings.get(folded(label))
        if heading is not None and headings_first:
            meanings[label] = heading
        elif tag in family:
            meanings[label] = (tag,)
        elif (upos := (tag,) if tag in UPOS else FINER.get(tag, heading)) is not None:
            meanings[label] = upos if family is UPOS else tuple(sorted(set(map(to_universal, upos))))
    return Notation(name, family, meanings)
