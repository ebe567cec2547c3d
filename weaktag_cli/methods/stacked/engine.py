"""A model that is a labeller on top of a whole tagger, which it carries as the array ``tagger``."""

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets
from weaktag_cli.errors import DamagedModel
from weaktag_cli.methods.protocol import Allowed, Engine
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.methods.stacked._ranker import Lists, Text
from weaktag_cli.methods.stacked.stored import Labeller, Speller, section
from weaktag_cli.model import Model


def inner_tagger(model: Model) -> Model:
    inner = Model.from_bytes(model.arrays.checked("tagger", np.uint8).tobytes(), model.path)
    if inner.engine == "stacked":
        raise DamagedModel("its tagger carries yet another")
    return inner


class StackedEngine(Engine):
    has_posteriors = True  # of each label, given the labels before it

    def __init__(self, model: Model) -> None:
        inner = inner_tagger(model)
        self.inner, self.n_inner_tags = load_engine(inner), len(inner.tags)
        self.speller = Speller(model.arrays, model.lang)
        self.labeller = Labeller(section(model.arrays, "labeller"), len(inner.tags), model.column)
        if tuple(self.labeller.labels) != model.tags.names:
            raise DamagedModel("its labels are not its tags")

    def decoder(self) -> "StackedDecoder":
        return StackedDecoder(self)


class StackedDecoder:
    def __init__(self, engine: StackedEngine) -> None:
        self._engine, self._inner = engine, engine.inner.decoder()
        self._spellings, self._labeller = engine.speller.spellings(), engine.labeller.decoder()

    def add_words(self, words: list[str]) -> None:
        self._inner.add_words(words)
        self._engine.speller.add(self._spellings, words)

    def _run(
        self, words: Ids, offsets: Offsets, allowed: Allowed | None, shares: NDArray[np.float32] | None
    ) -> Ids:
        tags = np.ascontiguousarray(self._inner.decode(words, offsets), np.int32)
        words, offsets = np.ascontiguousarray(words), np.ascontiguousarray(offsets)
        text = Text(self._spellings, words, offsets, tags, self._engine.n_inner_tags)
        if allowed is None:
            return self._labeller.decode(text, None, None, shares)[0]
        sets = Lists(*allowed.sets.arrays(), len(self._engine.labeller.labels))
        return self._labeller.decode(text, sets, np.ascontiguousarray(allowed.candidates), shares)[0]

    def decode(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> Ids:
        return self._run(words, offsets, allowed, None)

    def posteriors(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> NDArray[np.float32]:
        shares = np.zeros((len(words), len(self._engine.labeller.labels)), np.float32)
        self._run(words, offsets, allowed, shares)
        return shares


def load(model: Model) -> StackedEngine:
    return StackedEngine(model)
