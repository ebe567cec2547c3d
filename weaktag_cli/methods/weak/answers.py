"""What a speaker has said about word types, in an override file or in gold sentences."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.weak.tables import N_TAGS, Table, grouping, shares, tag_masks
from weaktag_cli.methods.weak.word_types import WordTypes

_PRIOR_TOKENS = 0.5  # all the other evidence about a word counts as this many gold tokens
_OVERRIDE_TOKENS = 2
_EVEN_SHARE = 0.5  # of an override's word, the share that is spread evenly over its tags


@dataclass(frozen=True)
class Answers:
    imposed: Table  # [type, tag] 1 for the tags of an override's word
    own_counts: Table  # [type, tag] gold tokens
    counts: Table  # [type, tag] gold tokens of the same form, with names kept apart

    @classmethod
    def of(cls, types: WordTypes, gold: Ids, override: Dictionary | None, named: Table) -> "Answers":
        """``gold`` has a tag, or -1, for each token, and ``named`` says how like a name each type looks."""
        imposed = tag_masks([override.lookup(word) if override else () for word in types.spellings])
        own = np.zeros((len(types), N_TAGS), np.float32)
        np.add.at(own, (types.of_token[gold >= 0], gold[gold >= 0]), 1)
        pools = 2 * types.form_ids + (named > 0.5)
        return cls(imposed, own, (grouping(pools, 2 * len(types.forms)) @ own)[pools])

    def select(self, rows: NDArray[np.integer]) -> "Answers":
        return Answers(self.imposed[rows], self.own_counts[rows], self.counts[rows])

    def examples(self, types: WordTypes) -> Table:
        """[type, tag] counts to learn from. An override's word counts once, shared among its spellings."""
        share = types.counts / types.form_counts[types.form_ids]
        return self.own_counts + _OVERRIDE_TOKENS * shares(self.imposed) * share[:, None]

    def applied(self, probabilities: Table) -> Table:
        """[type, tag] the probabilities, once the answers are known."""
        found = shares(self.counts + _PRIOR_TOKENS * probabilities)
        within = (1 - _EVEN_SHARE) * shares((found + 1e-6) * self.imposed) + _EVEN_SHARE * shares(
            self.imposed
        )
        return np.where(self.imposed.any(axis=1, keepdims=True), within, found)
