"""Gather all that is known about the word types of a text, in the form that the evidence model reads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus
from weaktag_cli.features.usage import capitals_of
from weaktag_cli.lexicon.constraints import listed_tags, open_classes, tags_by_form
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.weak.answers import Answers
from weaktag_cli.methods.weak.features.block import Block
from weaktag_cli.methods.weak.features.entries import entry_features
from weaktag_cli.methods.weak.features.links import LinkCounts, link_features
from weaktag_cli.methods.weak.features.neighbours import neighbour_features, similar_word_features
from weaktag_cli.methods.weak.features.spelling import affix_features, casing, form_features, peer_features
from weaktag_cli.methods.weak.link_classes import UNLINKED
from weaktag_cli.methods.weak.network import Inputs
from weaktag_cli.methods.weak.opinions import ProjectedTags
from weaktag_cli.methods.weak.tables import Table, shares, tag_masks
from weaktag_cli.methods.weak.votes import Votes
from weaktag_cli.methods.weak.word_types import WordTypes
from weaktag_cli.rawtext.vectors import Vectors
from weaktag_cli.tagset import UPOS


@dataclass(frozen=True)
class Evidence:
    types: WordTypes
    dictionary: Dictionary | None
    vectors: Vectors
    listed: Table  # [type, tag] 1 for the tags of its entry
    case: Table
    votes: Votes
    answers: Answers

    @classmethod
    def of(
        cls,
        text: Corpus,
        sources: Sequence[ProjectedTags],
        dictionary: Dictionary | None,
        override: Dictionary | None,
        vectors: Vectors,
        lang: str | None,
    ) -> "Evidence":
        """The text's labels, in UPOS, are its gold. The sources' arrays cover the whole text."""
        types = WordTypes.of(text, lang)
        listed = tag_masks([listed_tags(word, dictionary, UPOS) for word in types.spellings])
        case = casing(types, capitals_of(text, dictionary))
        answers = Answers.of(types, text.gold(), override, case[:, 0])
        return cls(types, dictionary, vectors, listed, case, Votes.of(types, sources, listed), answers)

    def with_sources(self, sources: Sequence[ProjectedTags]) -> "Evidence":
        return replace(self, votes=Votes.of(self.types, sources, self.listed))

    def inputs(self, rows: NDArray[np.integer]) -> Inputs:
        """The features of these types."""
        links = LinkCounts.of(self.types, self.votes)
        classes = links.classes[rows]
        classes[:, UNLINKED] += 1e-3  # for the words that no source translates
        blocks = (
            Block(name, *(None if table is None else table[rows] for table in tables))
            for name, *tables in self._blocks(links)
        )
        return Inputs.of(list(blocks), shares(classes))

    def _blocks(self, links: LinkCounts) -> Iterator[Block]:
        types, listed = self.types, self.listed
        by_form = tag_masks([tags_by_form(word, UPOS) for word in types.spellings])
        guesses = self.answers.applied(_first_guesses(links.tags, listed, by_form))
        form_guesses = types.form_means(guesses)
        yield form_features(types, by_form, self.case)
        yield from link_features(types, self.votes, links)
        yield from entry_features(types, self.dictionary, listed)
        yield from affix_features(types, links, listed, form_guesses)
        yield peer_features(types, links, listed, self.case)
        yield from neighbour_features(types, form_guesses)
        yield similar_word_features(types, self.vectors, guesses)


def _first_guesses(projected: Table, listed: Table, by_form: Table) -> Table:
    """[type, tag] links times entry. These only serve to describe a word's neighbours and relatives."""
    unknown = (listed + projected).sum(axis=1, keepdims=True) == 0
    allowed = np.where(unknown, tag_masks([open_classes(UPOS)]), listed)
    return shares(np.where(by_form.any(axis=1, keepdims=True), by_form, (projected + 0.05) * (allowed + 0.1)))
