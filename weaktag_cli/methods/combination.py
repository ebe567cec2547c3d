"""Tagger combination, as in section 5.1 of Spoustová et al. (2009).

The members tag the text independently, their tags are united for each word, and a final tagger chooses
among those. The result is the text that a semi-supervised perceptron learns from.

Departure: a final tagger is optional. Without one the united tags are written as candidates, which every
learner here accepts as ambiguous labels.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from weaktag_cli.corpus import Corpus, TagSets
from weaktag_cli.errors import UsageError, log
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.model import Model
from weaktag_cli.tagset import UNIVERSAL, UPOS, Tagset, standard

_TAGS_NAMED = 5


class Member:
    """A model that votes, or that chooses among the votes."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._engine = load_engine(self.model)

    def tag(self, text: Corpus) -> Corpus:
        return text.labelled(self.model.tags, predict(self.model, text, engine=self._engine))

    def choose(self, united: Corpus) -> Corpus:
        """One of each word's tags, or any if it has none. It keeps them all if the model knows none."""
        tags = Tagset(sorted({*united.tags, *self.model.tags}))
        united = united.retagged(tags)
        known = united.retagged(self.model.tags)
        chosen = predict(self.model, known, constrain=True, engine=self._engine)
        singles = united.sets.intern_all([tags.ids[name]] for name in self.model.tags)
        foreign = (known.candidates == 0) & (united.candidates != 0)
        return replace(united, candidates=np.where(foreign, united.candidates, singles[chosen]))


def unite(text: Corpus, votes: Sequence[Corpus]) -> Corpus:
    """The text with, for each word, every tag that one of the votes gives it."""
    tags, sets = Tagset(sorted({name for vote in votes for name in vote.tags})), TagSets()
    united = np.zeros(text.n_words, np.int32)
    for vote in (vote.retagged(tags) for vote in votes):
        pairs, places = np.unique(united.astype(np.int64) << 32 | vote.candidates, return_inverse=True)
        merged = sets.intern_all(sets[pair >> 32] + vote.sets[pair & 0xFFFFFFFF] for pair in pairs.tolist())
        united = merged[places]
    return replace(text, tags=tags, sets=sets, candidates=united)


def n_ambiguous(corpus: Corpus) -> int:
    return int((corpus.sets.sizes()[corpus.candidates] > 1).sum())


def check_agreement(models: Sequence[Model]) -> None:
    for model in models[1:]:
        both = f"{models[0].path} and {model.path}"
        if model.column != models[0].column:
            raise UsageError(f"{both} tag different columns ({models[0].column} and {model.column})")
        if {standard(model.tags), standard(models[0].tags)} == {UPOS, UNIVERSAL} and not standard(
            [*model.tags, *models[0].tags]
        ):
            raise UsageError(f"{both} mix UPOS with the 12 universal tags; train them on one tagset")


def warn_of_foreign_tags(names: set[str], final: Model) -> None:
    if foreign := sorted(names - set(final.tags)):
        shown = ", ".join(f"{name:.30}" for name in foreign[:_TAGS_NAMED])
        log.warning(
            "%s lacks %d of the members' tags (%s); they stay only where it knows none of a word's tags",
            final.path,
            len(foreign),
            shown + ", ..." * (len(foreign) > _TAGS_NAMED),
        )
