"""Tagsets, and the relation between UPOS and the 12 universal tags of Petrov, Das and McDonald."""

from collections.abc import Iterable, Iterator

from weaktag_cli.errors import WeaktagError

MAX_TAGS = 16_384


class Tagset:
    """An ordered list of tag names; a tag's id is its place in the list."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names)
        self.ids = {name: tag for tag, name in enumerate(self.names)}
        if len(self.ids) != len(self.names):
            raise ValueError("a tagset lists each tag once")
        if len(self.names) > MAX_TAGS:
            raise WeaktagError(
                f"{len(self.names):,} different tags are over the limit of {MAX_TAGS:,}; "
                "are the word and tag columns the right way round?"
            )

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __contains__(self, name: object) -> bool:
        return name in self.ids

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tagset) and self.names == other.names

    def __hash__(self) -> int:
        return hash(self.names)

    def __repr__(self) -> str:
        return f"Tagset({list(self.names)!r})"


UPOS = Tagset(
    ["ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM", "PART", "PRON", "PROPN", "PUNCT",
     "SCONJ", "SYM", "VERB", "X"]
)  # fmt: skip
UNIVERSAL = Tagset([".", "ADJ", "ADP", "ADV", "CONJ", "DET", "NOUN", "NUM", "PRON", "PRT", "VERB", "X"])
NAMED = {"upos": UPOS, "universal": UNIVERSAL}

TO_UNIVERSAL = {
    "PROPN": "NOUN", "AUX": "VERB", "CCONJ": "CONJ", "SCONJ": "CONJ",
    "PART": "PRT", "PUNCT": ".", "INTJ": "X", "SYM": "X",
}  # fmt: skip
"""The UPOS tags that have another name among the 12; the others keep theirs."""


def to_universal(name: str) -> str:
    """The universal tag of a UPOS tag. Any other name is returned as it is."""
    return TO_UNIVERSAL.get(name, name)


def standard(names: Iterable[str]) -> Tagset | None:
    """UPOS or UNIVERSAL if all the names belong to it (UPOS where both fit), else None."""
    used = set(names)
    return next((tags for tags in (UPOS, UNIVERSAL) if used <= tags.ids.keys()), None)
