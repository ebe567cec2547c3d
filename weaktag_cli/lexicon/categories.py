"""The names that field linguists give to word classes: ``Transitive verb``, ``n.prop``, ``vt/vi``."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from weaktag_cli.lexicon.notation import Notation
from weaktag_cli.lexicon.tagmaps import Headings, default_headings, folded, read_headings
from weaktag_cli.tagset import UPOS

_LONGEST_ABBREVIATION = 3
_MOST_WORDS = 8


@cache
def _built_in() -> Headings:
    tags = {tag.lower(): (tag,) for tag in UPOS}
    return tags | default_headings() | read_headings(Path(__file__).with_name("categories.tsv"))


def own_headings(headings: Headings) -> Headings:
    """The rows of ``--headings`` that are not in the built-in map."""
    return {name: tags for name, tags in headings.items() if default_headings().get(name) != tags}


def category_notation(labels: Iterable[str], headings: Headings) -> Notation:
    """What each name stands for. The user's own ``headings`` come before the built-in names."""
    names = _built_in() | own_headings(headings)
    meanings = {label: tags for label in labels if (tags := _tags_of(label, names)) is not None}
    return Notation("category names", UPOS, meanings)


def _tags_of(label: str, names: Headings) -> tuple[str, ...] | None:
    if (name := folded(label)) in names:
        return names[name]
    pieces = re.split(r"[,;/]| or | & ", re.sub(r"\([^()]*\)", " ", name))
    found = [_tags_of_one(piece, names) for piece in pieces if any(map(str.isalpha, piece))]
    if found and found[0] is None and len((found[-1] is not None and pieces[-1].split()) or ()) > 1:
        return found[-1]  # Transitive/Intransitive verb
    if not found or found[0] is None:
        return None
    return tuple(sorted({tag for tags in found for tag in tags or ()}))


def _tags_of_one(name: str, names: Headings) -> tuple[str, ...] | None:
    """A name in words has its head last (``noun classifier``), and an abbreviation first (``v.intr``)."""
    words = re.sub(r"[\d.:_-]", " ", name).split()[:_MOST_WORDS]
    for start in range(len(words)):
        end = " ".join(words[start:])
        if end in names and (not start or len(end) > _LONGEST_ABBREVIATION or not names[end]):
            return names[end]
    return next((names[word] for word in words if word in names), None)
