"""What a method provides, and what it is given.

A *method* is a module with a frozen dataclass ``Options`` and ``train(data, options) -> Model``.
An *engine* is a module with ``load(model) -> Engine``; it runs the models of one or more methods.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids, Offsets, TagSets
from weaktag_cli.formats.options import DETECT, ReadOptions
from weaktag_cli.tagset import Tagset

if TYPE_CHECKING:
    from weaktag_cli.lexicon.dictionary import Dictionary
    from weaktag_cli.methods.weak.clues import Clues
    from weaktag_cli.rawtext.vectors import Vectors


@dataclass(frozen=True)
class TrainingData:
    """Everything a method may learn from. Words are normalised, and ``corpus`` and ``raw`` use ``tags``."""

    tags: Tagset
    corpus: Corpus  # gold or ambiguous labels; it has no words if there is only raw text
    raw: Corpus | None = None
    clues: "Clues | None" = None  # from links, for as many leading tokens of `raw` as it covers
    dictionary: "Dictionary | None" = None
    override: "Dictionary | None" = None  # already applied to the dictionary and to ambiguous labels
    vectors: "Vectors | None" = None
    dev: Corpus | None = None  # to choose among passes, never to learn from; it keeps its own tagset
    auto: Sequence[str] = ()  # files of automatically tagged text, to be streamed
    column: str = "upos"
    lang: str | None = None
    reading: ReadOptions = DETECT  # for the files in `auto`
    seed: int = 0
    jobs: int = 1


@dataclass(frozen=True)
class Allowed:
    """Tags that the caller imposes on tokens, in place of the candidates the model would consider."""

    sets: TagSets  # in the model's tag ids
    candidates: Ids  # [token] id in `sets`; the empty set leaves the token to the model


class Decoder(Protocol):
    """One thread's view of a model. It keeps whatever it works out about each word type."""

    def add_words(self, words: list[str]) -> None:
        """Give the next word ids, counted from 0, to these normalised words."""

    def decode(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> Ids:
        """[token] the best tag. A sentence's tags depend on nothing but that sentence, which may be empty."""

    def posteriors(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> NDArray[np.float32]:
        """[token, tag] probabilities. Only for an engine with ``has_posteriors``."""


class Engine(Protocol):
    """A model whose arrays have all been checked. It never changes, so threads may share it."""

    has_posteriors: bool

    def decoder(self) -> Decoder: ...
