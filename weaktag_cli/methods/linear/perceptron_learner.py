"""An averaged perceptron under training, with Viterbi or greedy search."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weaktag_cli._kernels import Examples, History, Labels, Perceptron
from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.errors import DamagedModel
from weaktag_cli.features.feature_map import FeatureIndex
from weaktag_cli.features.tag_parts import history_layout, outputs
from weaktag_cli.features.templates import FeatureSet
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.methods.linear.candidates import Candidates
from weaktag_cli.methods.linear.export import DENSE_TAGS, Export
from weaktag_cli.model import Model
from weaktag_cli.tagset import Tagset

_LARGEST_STATE = 1e20
_SENTENCES_AT_ONCE = 2000  # per call to a kernel; Ctrl-C is noticed between calls
_LEAST_PRUNING_MARGIN = 40


@dataclass(frozen=True)
class PreparedCorpus:
    examples: Examples
    labels: Labels
    n_sentences: int


class PerceptronLearner:
    def __init__(
        self,
        tags: Tagset,
        features: FeatureSet,
        index: FeatureIndex,
        candidates: Candidates,
        *,
        greedy: bool,
        beam: int,
        margin: float = 0,
        in_training: Candidates | None = None,
    ) -> None:
        """``in_training`` replaces ``candidates`` in training, but not in the model."""
        self._tags, self._index, self._greedy = tags, index, greedy
        self._candidates, self._in_training = candidates, in_training or candidates
        self._beam, self._margin = beam, margin
        parts = features.parts()
        self._outputs = outputs(tags, parts)
        masks = [sum(1 << parts.index(part) for part in t.predicts) for t in index.features.sources]
        self._part_masks = np.array(masks, np.uint32)
        self._layout = history_layout(tags, features.history)
        self._history_weights = np.zeros(self._layout[1][-1], np.float32)
        self._history_totals = np.zeros(len(self._history_weights))
        history = History(*self._layout, self._history_weights)
        self._weights = Perceptron(self._outputs, history, self._history_totals, beam, margin)

    def prepare(self, corpus: Corpus, new_features: bool) -> PreparedCorpus:
        """The corpus must use the learner's tagset."""
        examples = self._index.examples(corpus, grow=new_features)
        self._weights.extend(self._part_masks[self._index.sources])
        candidates = self._in_training
        offered = candidates.of(corpus.vocab, self._index.features.attributes.lang)[corpus.words]
        label_starts, label_members = corpus.sets.arrays()
        starts = np.concatenate([candidates.starts, label_starts[1:] + len(candidates.members)])
        right = corpus.candidates + np.int32(len(candidates.starts) - 1)
        labels = Labels(starts, np.concatenate([candidates.members, label_members]), offered, right)
        return PreparedCorpus(examples, labels, corpus.n_sentences)

    def learn(self, batch: PreparedCorpus, order: Ids) -> int:
        """Learn from these sentences, and return how many tokens were tagged wrongly."""
        return sum(
            self._weights.train(
                batch.examples, batch.labels, order[first : first + _SENTENCES_AT_ONCE], self._greedy
            )
            for first in range(0, len(order), _SENTENCES_AT_ONCE)
        )

    def model(self) -> Model:
        """The average of the weights after each sentence so far."""
        clock = max(self._weights.clock, 1)
        starts, columns, weights, totals = self._weights.state()
        export = Export(self._tags, self._index, self._candidates)
        export.sparse(starts, columns, (weights - totals / clock).astype(np.float32), self._outputs)
        export.history(
            *self._layout, (self._history_weights - self._history_totals / clock).astype(np.float32)
        )
        # A candidate that is twice the training margin behind almost never wins.
        reach = (
            2 * self._margin
            if self._margin >= _LEAST_PRUNING_MARGIN and len(self._tags) > DENSE_TAGS
            else None
        )
        return export.model("greedy" if self._greedy else "trigram", self._beam, reach)

    def state(self) -> Mapping[str, NDArray[Any]]:
        return {
            **dict(zip(("starts", "outputs", "weights", "totals"), self._weights.state(), strict=True)),
            "history.weights": self._history_weights,
            "history.totals": self._history_totals,
            "keys": self._index.keys,
            "sources": self._index.sources,
            "clock": np.array([self._weights.clock]),
        }

    def restore(self, state: Arrays) -> None:
        for name, array in state.items():
            if array.dtype.kind == "f" and float(np.abs(array).max(initial=0)) > _LARGEST_STATE:
                raise DamagedModel(f"the array {name} holds a value that no training gives")
        self._index.keys = state.checked("keys", np.uint64).copy()
        shape = self._index.keys.shape
        self._index.sources = state.indices("sources", np.int32, len(self._part_masks), shape).copy()
        self._weights.extend(self._part_masks[self._index.sources])
        self._weights.restore(
            state.checked("starts", np.int64),
            state.checked("outputs", np.int32),
            state.checked("weights", np.float32),
            state.checked("totals", np.float64),
        )
        self._history_weights[:] = state.checked("history.weights", np.float32, self._history_weights.shape)
        self._history_totals[:] = state.checked("history.totals", np.float64, self._history_totals.shape)
        self._weights.clock = float(state.checked("clock", np.float64, (1,))[0])
