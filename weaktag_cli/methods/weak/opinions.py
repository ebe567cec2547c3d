"""What translations and teachers say about each token of one target text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids, Offsets
from weaktag_cli.formats.links import Links
from weaktag_cli.methods.weak.link_classes import FIRST_TAG, UNLINKED, UNTRANSLATED, link_classes
from weaktag_cli.spelling import lower

if TYPE_CHECKING:
    from weaktag_cli.methods.weak.weights import Weights


def _taken(values: NDArray[np.integer], tokens: Offsets) -> np.ndarray:
    """The values at these tokens, and -1 for tokens past their end."""
    return np.append(values, values.dtype.type(-1))[np.minimum(tokens, len(values))]


@dataclass(frozen=True)
class ProjectedTags:
    """One source's links. The arrays may end before the text does."""

    name: str
    classes: NDArray[np.int8]  # [token] its link's class, UNLINKED or UNTRANSLATED
    partners: Ids  # [token] the linked word's id in `source_words`, or -1
    source_words: list[str]  # in small letters
    source_counts: NDArray[np.int64]

    @classmethod
    def of_links(
        cls, name: str, source: Corpus, links: Links, places: Offsets, english: bool
    ) -> "ProjectedTags":
        """``source`` is tagged with UPOS. ``places`` says where the target side's tokens are in the text."""
        small = source.respelled(lower)
        classes = np.full(places.max(initial=-1) + 1, UNTRANSLATED, np.int8)
        partners = np.full(len(classes), -1, np.int32)
        classes[places] = UNLINKED
        by_source = link_classes(source, english)
        links = links.select(by_source[links.source] != UNLINKED)
        links = links.select(np.unique(links.target, return_index=True)[1])
        classes[places[links.target]] = by_source[links.source]
        partners[places[links.target]] = small.words[links.source]
        return cls(name, classes, partners, small.vocab, small.counts())

    @classmethod
    def of_labels(cls, name: str, corpus: Corpus) -> "ProjectedTags":
        """A corpus in UPOS, where a token with a single tag counts as linked to a word with that tag."""
        classes = (corpus.gold() + FIRST_TAG).astype(np.int8)
        return cls(name, classes, np.full(len(classes), -1, np.int32), [], np.zeros(0, np.int64))

    def at(self, tokens: Offsets) -> "ProjectedTags":
        return replace(self, classes=_taken(self.classes, tokens), partners=_taken(self.partners, tokens))


@dataclass(frozen=True)
class TeacherTags:
    """Another tagger's opinion. The arrays may end before the text does."""

    name: str
    tags: NDArray[np.int8]  # [token] its UPOS tag, or -1
    known: NDArray[np.int8]  # [token] 1 if the teacher was trained on the word

    def at(self, tokens: Offsets) -> "TeacherTags":
        return replace(self, tags=_taken(self.tags, tokens), known=_taken(self.known, tokens))


@dataclass(frozen=True)
class Opinions:
    sources: Sequence[ProjectedTags] = ()
    teachers: Sequence[TeacherTags] = ()
    weights: "Weights | None" = None  # of the evidence model, if not the package's own

    def at(self, tokens: Offsets) -> "Opinions":
        """About these tokens of the text."""
        sources, teachers = [s.at(tokens) for s in self.sources], [t.at(tokens) for t in self.teachers]
        return replace(self, sources=sources, teachers=teachers)

    def translated(self, n_tokens: int) -> NDArray[np.bool_]:
        """[token] whether any source translates it."""
        return self._highest_classes(n_tokens) > UNTRANSLATED

    def linked(self, n_tokens: int) -> NDArray[np.bool_]:
        return self._highest_classes(n_tokens) > UNLINKED

    def _highest_classes(self, n_tokens: int) -> NDArray[np.int8]:
        found = np.full(n_tokens, UNTRANSLATED, np.int8)
        for source in self.sources:
            found[: len(source.classes)] = np.maximum(found[: len(source.classes)], source.classes)
        return found
