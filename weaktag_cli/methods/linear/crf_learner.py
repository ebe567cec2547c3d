"""A first-order CRF under training."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from weaktag_cli._kernels import Examples
from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.errors import WeaktagError
from weaktag_cli.features.feature_map import FeatureIndex
from weaktag_cli.formats.model import Model
from weaktag_cli.methods.linear._crf import Trainer
from weaktag_cli.methods.linear.candidates import Candidates
from weaktag_cli.methods.linear.export import Export
from weaktag_cli.methods.linear.perceptron_learner import SENTENCES_AT_ONCE
from weaktag_cli.tagset import Tagset

MAX_CRF_TAGS = 256
"""A CRF keeps a weight for every feature and tag, and sums over every pair of tags."""

_LEAST_WEIGHT = 0.03


@dataclass(frozen=True)
class Supervision:
    """What a corpus teaches: token i's tags are weighted by ``evidence[labels[i]]``."""

    labels: Ids
    evidence: NDArray[np.floating] | NDArray[np.bool_]
    sentence_weights: NDArray[np.float32]
    targets: bool = False  # the rows are distributions to imitate, rather than weights on the paths

    @classmethod
    def of(cls, corpus: Corpus, weight: float = 1) -> "Supervision":
        weights = np.full(corpus.n_sentences, weight, np.float32)
        return cls(corpus.candidates, corpus.sets.mask(len(corpus.tags)), weights)


class CrfLearner:
    """The index must already hold every feature."""

    def __init__(self, tags: Tagset, index: FeatureIndex, seed: int) -> None:
        check_tagset(tags)
        self._tags, self._index = tags, index
        self._trainer = Trainer(len(index), len(tags), seed)

    def learn(self, examples: Examples, taught: Supervision, order: Ids, rate: float, dropout: float) -> None:
        step = SENTENCES_AT_ONCE * 10
        for first in range(0, len(order), step):
            sentences = order[first : first + step]
            self._trainer.train(
                examples,
                taught.labels,
                taught.evidence,
                sentences,
                taught.sentence_weights,
                rate,
                dropout,
                taught.targets,
            )

    def model(self, candidates: Candidates, margin: float | None = None) -> Model:
        n_tags = len(self._tags)
        export = Export(self._tags, self._index, candidates)
        export.dense(self._trainer.weights[:-1, :n_tags], least=_LEAST_WEIGHT)
        export.transitions(self._trainer.transitions[:, :n_tags])
        return export.model("bigram", margin=margin)


def check_tagset(tags: Tagset) -> None:
    if len(tags) > MAX_CRF_TAGS:
        raise WeaktagError(
            f"a CRF takes up to {MAX_CRF_TAGS} tags, not {len(tags):,}; use --method perceptron"
        )
