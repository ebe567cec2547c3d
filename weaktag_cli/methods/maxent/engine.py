"""Run a maxent model."""

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets, offsets_of, spans
from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import setting
from weaktag_cli.keytable import KeyTable
from weaktag_cli.methods.maxent import _maxent, features
from weaktag_cli.methods.maxent.learning import MAX_TAGS
from weaktag_cli.methods.protocol import Allowed, ContextEvidence, Engine
from weaktag_cli.model import Model

_ENTRY = len(features.TEMPLATES)  # the column of a word type's entry in the tag dictionary


class MaxentEngine(Engine):
    has_posteriors = True

    def __init__(self, model: Model) -> None:
        arrays = model.arrays
        self.n_tags = len(model.tags)
        self.beam = setting(model.params, "beam", int)
        if not 1 <= self.beam <= _maxent.MAX_BEAM or self.n_tags > MAX_TAGS:
            raise DamagedModel(f"its beam is not from 1 to {_maxent.MAX_BEAM}, or it has too many tags")
        tags = arrays.indices("tags", np.int32, self.n_tags)
        starts = arrays.offsets("starts", len(tags))
        weights = arrays.checked("weights", np.float32, tags.shape)
        pairs = arrays.indices("pairs", np.int32, self.n_tags + 1, (None, 2))
        try:
            self.scorer = _maxent.Scorer(starts, tags, weights, features.tag_rows(self.n_tags, pairs))
        except ValueError as error:
            raise DamagedModel(str(error)) from None
        self.features = KeyTable(arrays.checked("features", np.uint64), len(starts) - 1)
        word_tags = arrays.indices("word_tags", np.int32, self.n_tags)
        word_starts = arrays.offsets("word_starts", len(word_tags))
        self.words = KeyTable(arrays.checked("words", np.uint64), len(word_starts) - 1)
        # Entry -1, that of a word not seen in training, comes last and is empty.
        self.entry_starts = word_starts
        self.entry_sizes = np.append(np.diff(word_starts), 0)
        self.entry_tags = np.append(word_tags, np.int32(-1))
        self.edge = self.describe([features.EDGE])

    def describe(self, words: list[str]) -> Ids:
        """[word] its row of weights for each template, or -1; and last its entry in the tag dictionary."""
        keys = features.word_keys(words)
        rows = np.where(keys != 0, self.features.find_keys(keys.ravel()).reshape(keys.shape), -1)
        rows[rows[:, features.CENTRE] >= 0, features.SPELLING] = -1
        return np.column_stack([rows, self.words.find(words)])

    def decoder(self) -> "MaxentDecoder":
        return MaxentDecoder(self)

    def averaging_decoder(self) -> "MaxentDecoder":
        return MaxentDecoder(self)


class MaxentDecoder:
    def __init__(self, engine: MaxentEngine) -> None:
        self._engine = engine
        self._types = np.empty((0, _ENTRY + 1), np.int32)  # with room to grow
        self._n_types = 0

    def add_words(self, words: list[str]) -> None:
        end = self._n_types + len(words)
        if end > len(self._types):
            self._types = np.resize(self._types, (max(end, 2 * len(self._types)), _ENTRY + 1))
        self._types[self._n_types : end] = self._engine.describe(words)
        self._n_types = end

    def decode(
        self,
        words: Ids,
        offsets: Offsets,
        allowed: Allowed | None = None,
        evidence: ContextEvidence | None = None,
    ) -> Ids:
        return self._search(words, offsets, allowed, evidence).best_tags()

    def posteriors(
        self,
        words: Ids,
        offsets: Offsets,
        allowed: Allowed | None = None,
        evidence: ContextEvidence | None = None,
    ) -> NDArray[np.float32]:
        return self._search(words, offsets, allowed, evidence).posteriors()

    def window_probabilities(self, words: list[str], windows: Ids) -> NDArray[np.float64]:
        """[window, tag] p(tag | history) for the centre of five ``words``, given by their places.

        The two words on its left have their most frequent tags, or none if they were not seen in training.
        """
        engine = self._engine
        types = engine.describe(words)
        entries = types[:, _ENTRY]
        usual = np.where(engine.entry_sizes[entries] > 0, engine.entry_tags[engine.entry_starts[entries]], -1)
        usual[[word == features.EDGE for word in words]] = engine.n_tags
        rows = np.ascontiguousarray(types[:, :_ENTRY])
        return engine.scorer.window_probabilities(rows, windows, usual[windows[:, : features.CENTRE]])

    def _search(
        self, words: Ids, offsets: Offsets, allowed: Allowed | None, evidence: ContextEvidence | None
    ) -> _maxent.BeamSearch:
        """The batch in the kernel's terms, over just the word types that it uses."""
        engine = self._engine
        used, places = np.unique(words, return_inverse=True)
        if len(used) and not 0 <= used[0] <= used[-1] < self._n_types:
            raise ValueError("a word id was not given out by add_words")
        types = np.concatenate([engine.edge, self._types[used]])
        text = candidates = (places + 1).astype(np.int32)
        sizes = engine.entry_sizes[types[:, _ENTRY]]
        members = engine.entry_tags[spans(engine.entry_starts[types[:, _ENTRY]], sizes)]
        if allowed is not None:
            candidates = np.where(allowed.candidates, allowed.candidates + len(types), text).astype(np.int32)
            sizes = np.concatenate([sizes, allowed.sets.sizes()])
            members = np.concatenate([members, allowed.sets.arrays()[1]])
        tokens, sums, n_contexts = evidence or (
            np.empty(0, np.int64),
            np.empty((0, engine.n_tags)),
            np.empty(0),
        )
        rows = np.full(len(words), -1, np.int32)
        rows[tokens] = np.arange(len(tokens))
        return _maxent.BeamSearch(
            engine.scorer,
            engine.beam,
            np.ascontiguousarray(types[:, :_ENTRY]),
            (text, offsets),
            (candidates, offsets_of(sizes), members),
            (rows, sums, n_contexts),
        )


def load(model: Model) -> MaxentEngine:
    return MaxentEngine(model)
