"""What a method provides, and what it is given.

A *method* is a ``Method``, listed under its name in the ``METHODS`` of its module.
An *engine* is a module with ``load(model) -> Engine``; it runs the models of one or more methods.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids, Offsets, TagSets
from weaktag_cli.formats.options import DETECT, ReadOptions
from weaktag_cli.lexicon.orthography import Orthography
from weaktag_cli.model import Model
from weaktag_cli.tagset import Tagset

if TYPE_CHECKING:
    from weaktag_cli.lexicon.dictionary import Dictionary
    from weaktag_cli.methods.weak.opinions import Opinions
    from weaktag_cli.rawtext.vectors import Vectors


@dataclass(frozen=True)
class TrainingData:
    """Everything a method may learn from. Words are normalised, and ``corpus`` and ``raw`` use ``tags``."""

    tags: Tagset
    corpus: Corpus  # gold or ambiguous labels; it has no words if there is only raw text
    raw: Corpus | None = None
    opinions: "Opinions | None" = None  # of sources and teachers, about the tokens of `raw`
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
    orthography: Orthography = field(default_factory=Orthography)  # the spelling of all the words here
    plain_dictionary: "Dictionary | None" = None  # as it was before the override

    def optional_inputs(self) -> dict[str, object]:
        """By the names of their options."""
        return {"dict": self.dictionary, "raw": self.raw, "vectors": self.vectors, "dev": self.dev}


@dataclass(frozen=True)
class Method:
    options: type[Any]  # a frozen dataclass, with a field for each of the method's own options
    train: Callable[[TrainingData, Any], Model]  # takes an instance of `options`
    inputs: tuple[str, ...] = ()  # the optional inputs that it uses; any other is refused, not ignored
    unrecorded: tuple[str, ...] = ()  # options that do not shape the model, and stay out of its settings
    paper: Mapping[str, Any] = field(default_factory=dict)  # the defaults that the option `paper` changes

    def unused_input(self, given: Mapping[str, object]) -> str | None:
        """The first of these inputs that is present and that the method would ignore."""
        return next((name for name, value in given.items() if value and name not in self.inputs), None)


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


class ContextEvidence(NamedTuple):
    """What other contexts say about some tokens of a batch."""

    tokens: Offsets
    sums: NDArray[np.float64]  # [those tokens, tag] the sum of the contexts' probabilities
    n_contexts: NDArray[np.float64]  # [those tokens] how many were summed, or their total weight


class AveragingDecoder(Protocol):
    """A decoder that averages a token's tag probabilities with those of its other contexts."""

    def add_words(self, words: list[str]) -> None: ...

    def window_probabilities(self, words: list[str], windows: Ids) -> NDArray[np.float64]:
        """[window, tag] for the centre of five ``words``, given by their places."""

    def decode(
        self, words: Ids, offsets: Offsets, allowed: Allowed | None, evidence: ContextEvidence
    ) -> Ids: ...

    def posteriors(
        self, words: Ids, offsets: Offsets, allowed: Allowed | None, evidence: ContextEvidence
    ) -> NDArray[np.float32]: ...


class Engine(Protocol):
    """A model whose arrays have all been checked. It never changes, so threads may share it."""

    has_posteriors: bool

    def decoder(self) -> Decoder: ...

    def for_threads(self) -> "Engine":
        """One whose decoders pass on what they work out about word types, if the engine can do that."""
        return self

    def averaging_decoder(self) -> AveragingDecoder | None:
        """A decoder that takes other contexts into its own search, if the engine has one."""
        return None
