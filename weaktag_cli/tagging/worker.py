"""What tagging needs, shared by all threads, and one thread's state."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets, TagSets
from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats._block import Block
from weaktag_cli.formats.passages import Passage
from weaktag_cli.formats.scanning import Scanner, SegmentationCheck
from weaktag_cli.methods.protocol import Allowed, Engine
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.model import Model
from weaktag_cli.spelling import normalise
from weaktag_cli.tagset import standard
from weaktag_cli.tokeniser.splits import read_splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser

if TYPE_CHECKING:
    from weaktag_cli.lexicon.dictionary import Dictionary
    from weaktag_cli.rawtext.contexts.settings import ContextSettings

# A decoder keeps a row for each word type. Past any of these limits, a worker forgets them all.
MAX_TYPES = 120_000  # with a passage's new words, still under the 2**17 at which the scanner's table doubles
MAX_TYPE_CELLS = 3_000_000  # types times tags
MAX_TYPE_BYTES = 1 << 23
_FEWEST_TYPES = 10_000

_POSTERIOR_CELLS = 1 << 21  # words times tags, asked for at once


@dataclass(frozen=True)
class Pipeline:
    """A checked model with its tokeniser. It never changes, so threads may share it."""

    model: Model
    engine: Engine
    tokeniser: Tokeniser
    dictionary: "Dictionary | None" = None  # holds the words that it lists to their tags

    @classmethod
    def load(
        cls,
        model: Model | AnyPath,
        *,
        dictionary: Paths = (),
        splits: Iterable[AnyPath] = (),
        contexts: str | None = None,
        context_settings: "ContextSettings | None" = None,
        encoding: str | None = None,
    ) -> "Pipeline":
        model = model if isinstance(model, Model) else Model.load(model)
        engine = load_engine(model)
        tokeniser = Tokeniser.of_model(model).with_splits(read_splits(splits, encoding))
        if contexts is not None:
            from weaktag_cli.methods.unknown_words import with_contexts
            from weaktag_cli.rawtext.contexts.settings import ContextSettings

            engine = with_contexts(model, engine, contexts, context_settings or ContextSettings())
        return cls(model, engine, tokeniser, _read_for(model, each_path(dictionary), encoding))


def _read_for(model: Model, paths: list[AnyPath], encoding: str | None) -> "Dictionary | None":
    if not paths:
        return None
    from weaktag_cli.lexicon.storage import read_dictionaries

    def check(dictionary: "Dictionary", path: AnyPath) -> None:
        if not any(name in model.tags for name in dictionary.tag_names()):
            cause = "none of its tags is among the model's; do they use different tagsets?"
            raise InputError(path, None, cause)

    tags = standard(model.tags) or model.tags
    return read_dictionaries(paths, tags=tags, lang=model.lang, encoding=encoding, check=check)


class Worker:
    """One thread's scanner and decoder, which agree on word ids. What it forgets never changes a tag."""

    def __init__(self, pipeline: Pipeline, check: SegmentationCheck | None = None) -> None:
        self._pipeline = pipeline
        self._check = check or SegmentationCheck()
        self._max_types = min(MAX_TYPES, max(_FEWEST_TYPES, MAX_TYPE_CELLS // len(pipeline.model.tags)))
        self._forget()

    def scan(self, passage: Passage) -> Block:
        """The passage's words, spans and sentences, which last until the next scan."""
        vocabulary = self.scanner.block.vocabulary
        if len(vocabulary) > self._max_types or vocabulary.n_bytes > MAX_TYPE_BYTES:
            del vocabulary
            self._forget()
        new_words = self.scanner.scan(passage.data, passage.input_format, passage.path, passage.line)
        if new_words:
            self._check(new_words, passage.input_format, passage.path)
            self._learn([word if word.isascii() else normalise(word) for word in new_words])
        return self.scanner.block

    def decode(self, confidence: bool = False) -> tuple[Ids, NDArray[np.float32] | None]:
        """[word] its tag in the passage last scanned and, if asked for, the posterior of that tag."""
        words, offsets = self.scanner.block.words(), self.scanner.block.offsets()
        if not len(words):
            return words, np.empty(0, np.float32) if confidence else None
        tags = np.ascontiguousarray(self._decoder.decode(words, offsets, self._allowed(words)), np.int32)
        return tags, self._posteriors(words, offsets, tags) if confidence else None

    def _forget(self) -> None:
        self.scanner = Scanner(self._pipeline.tokeniser, self._pipeline.model.column)
        self._decoder = self._pipeline.engine.decoder()
        self._sets = TagSets()
        self._listed = np.empty(0, np.int32)  # [word id] its tags in the dictionary, as an id in `_sets`

    def _learn(self, words: list[str]) -> None:
        self._decoder.add_words(words)
        if (dictionary := self._pipeline.dictionary) is not None:
            ids = self._pipeline.model.tags.ids
            listed = ([ids[name] for name in dictionary.lookup(word) if name in ids] for word in words)
            self._listed = np.concatenate([self._listed, self._sets.intern_all(listed)])

    def _allowed(self, words: Ids) -> Allowed | None:
        return None if self._pipeline.dictionary is None else Allowed(self._sets, self._listed[words])

    def _posteriors(self, words: Ids, offsets: Offsets, tags: Ids) -> NDArray[np.float32]:
        chosen = np.empty(len(words), np.float32)
        step = max(1, _POSTERIOR_CELLS // len(self._pipeline.model.tags))
        cuts = np.searchsorted(offsets, np.arange(step, len(words), step)).tolist()
        for first, last in pairwise(sorted({0, *cuts, len(offsets) - 1})):
            part = slice(offsets[first], offsets[last])
            found = self._decoder.posteriors(
                words[part], offsets[first : last + 1] - offsets[first], self._allowed(words[part])
            )
            chosen[part] = found[np.arange(len(found)), tags[part]]
        return chosen


def report_contexts(pipeline: Pipeline) -> None:
    """Say how many unknown words were helped, if the pipeline looks for their contexts."""
    if report := getattr(pipeline.engine, "report", None):
        report()
