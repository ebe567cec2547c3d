"""A first-order CRF under training."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from weaktag_cli._kernels import Examples
from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.errors import WeaktagError
from weaktag_cli.features.feature_map import FeatureIndex
from weaktag_cli.features.templates import Template
from weaktag_cli.methods.linear._crf import Trainer
from weaktag_cli.methods.linear.candidates import Candidates
from weaktag_cli.methods.linear.export import Export
from weaktag_cli.methods.linear.setup import BestPass, shuffled
from weaktag_cli.model import Model
from weaktag_cli.progress import track
from weaktag_cli.tagset import Tagset

MAX_CRF_TAGS = 256
"""A CRF keeps a weight for every feature and tag, and sums over every pair of tags."""

LEAST_WEIGHT = 0.03
"""A feature with no larger weight is left out of the model."""

_MIN_PASSES, _MAX_PASSES = 3, 15
_SENTENCES_AT_ONCE = 50_000  # per call to the kernel; Ctrl-C is noticed between calls

_Parameters = tuple[NDArray[np.float32], NDArray[np.float32]]  # weights and transitions


@dataclass(frozen=True)
class Supervision:
    """Soft labels: token i's tags are weighted by ``evidence[labels[i]]``."""

    labels: Ids
    evidence: NDArray[np.floating] | NDArray[np.bool_]
    sentence_weights: NDArray[np.float32]

    @classmethod
    def of(cls, corpus: Corpus, weight: float = 1) -> "Supervision":
        weights = np.full(corpus.n_sentences, weight, np.float32)
        return cls(corpus.candidates, corpus.sets.mask(len(corpus.tags)), weights)


@dataclass(frozen=True)
class Schedule:
    passes: int
    rate: float
    dropout: float
    averaged: bool = False  # the model is the mean of the weights after each pass but the first

    def with_passes(self, passes: int | None) -> "Schedule":
        return replace(self, passes=passes or self.passes)


def passes_for(n_words: int, budget: int) -> int:
    """About as many passes as see ``budget`` tokens: small corpora need more, and can afford them."""
    return min(_MAX_PASSES, max(_MIN_PASSES, round(budget / n_words)))


def check_tagset(tags: Tagset) -> None:
    if len(tags) > MAX_CRF_TAGS:
        raise WeaktagError(
            f"a CRF takes up to {MAX_CRF_TAGS} tags, not {len(tags):,}; use --method perceptron"
        )


def _with_member(mean: _Parameters, member: _Parameters, n_members: int) -> _Parameters:
    """A running mean, changed in place from its second member on."""
    if n_members == 1:
        return member[0].copy(), member[1].copy()
    for total, new in zip(mean, member, strict=True):
        total *= n_members - 1
        total += new
        total /= n_members
    return mean


class CrfLearner:
    """The index must already hold every feature. ``margin`` prunes the search of the models it makes."""

    def __init__(
        self,
        tags: Tagset,
        index: FeatureIndex,
        candidates: Candidates,
        seed: int,
        margin: float | None = None,
        least_weight: float = LEAST_WEIGHT,
    ) -> None:
        check_tagset(tags)
        self._tags, self._index, self._candidates, self._seed, self._margin = (
            tags,
            index,
            candidates,
            seed,
            margin,
        )
        self._trainer = Trainer(len(index), len(tags), seed)
        self._n_passes, self._least_weight = 0, least_weight

    def learn(self, examples: Examples, supervision: Supervision, rate: float, dropout: float) -> None:
        """Make one pass, in a new random order, over the sentences that have weight."""
        self._n_passes += 1
        order = shuffled(len(supervision.sentence_weights), self._seed, self._n_passes)
        order = order[supervision.sentence_weights[order] > 0]
        for first in range(0, len(order), _SENTENCES_AT_ONCE):
            self._trainer.train(
                examples,
                supervision.labels,
                supervision.evidence,
                order[first : first + _SENTENCES_AT_ONCE],
                supervision.sentence_weights,
                rate,
                dropout,
            )

    def forget_gradients(self) -> None:
        """Reset AdaGrad's accumulators, which have made the steps of frequent features small."""
        self._trainer.squares.fill(0)
        self._trainer.transition_squares.fill(0)

    def _passes(
        self, examples: Examples, supervision: Supervision, schedule: Schedule
    ) -> Iterator[_Parameters]:
        """The parameters after each pass. They may change in place once the next is asked for."""
        latest = mean = self._trainer.weights, self._trainer.transitions
        for number in track(range(1, schedule.passes + 1), "training", "pass"):
            self.learn(examples, supervision, schedule.rate, schedule.dropout)
            if schedule.averaged and number > 1:
                mean = _with_member(mean, latest, number - 1)
            yield mean

    def fit(
        self, examples: Examples, supervision: Supervision, schedule: Schedule, best: BestPass | None = None
    ) -> Model:
        for number, parameters in enumerate(self._passes(examples, supervision, schedule), 1):
            if best:
                best.consider(self._model(*parameters), number)
        return best.model if best and best.model else self._model(*parameters)

    def fit_views(
        self,
        examples: Examples,
        supervision: Supervision,
        schedule: Schedule,
        views: Sequence[Callable[[Template], bool]],
        best: BestPass | None = None,
    ) -> Model:
        """The mean of several CRFs, each trained afresh with only the templates that its view accepts.

        This is feature bagging: weak features get trained too, and decide where strong ones are missing.
        """
        mean = self._trainer.weights, self._trainer.transitions
        for number, sees in enumerate(views, 1):
            self._trainer = Trainer(len(self._index), len(self._tags), self._seed + number)
            hidden = np.array([not sees(template) for template in self._index.features.sources])
            self._trainer.squares[:-1][hidden[self._index.sources]] = np.inf  # AdaGrad's step is then 0
            *_, member = self._passes(examples, supervision, schedule)
            mean = _with_member(mean, member, number)
            if best:
                best.consider(self._model(*mean), number * schedule.passes)
        return best.model if best and best.model else self._model(*mean)

    def _model(self, weights: NDArray[np.float32], transitions: NDArray[np.float32]) -> Model:
        n_tags = len(self._tags)
        export = Export(self._tags, self._index, self._candidates)
        export.dense(weights[:-1, :n_tags], least=self._least_weight)
        export.transitions(transitions[:, :n_tags])
        return export.model("bigram", margin=self._margin)
