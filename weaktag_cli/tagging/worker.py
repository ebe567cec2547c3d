"""What tagging needs, shared by all threads, and one thread's state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets, TagSets
from weaktag_cli.formats._block import Block
from weaktag_cli.formats.escapes import unescaped_word
from weaktag_cli.formats.passages import Passage
from weaktag_cli.formats.scanning import Scanner, SegmentationCheck
from weaktag_cli.lexicon.orthography import Orthography
from weaktag_cli.lexicon.scripts import ScriptCheck
from weaktag_cli.methods.protocol import Allowed, Engine
from weaktag_cli.model import Model
from weaktag_cli.morphology import load_morphology
from weaktag_cli.spelling import Variants, normalise
from weaktag_cli.tokeniser.tokeniser import Tokeniser

if TYPE_CHECKING:
    from weaktag_cli.lexicon.dictionary import Dictionary
    from weaktag_cli.methods.unknown_words import ContextEngine
    from weaktag_cli.morphology.analyser import Column, Morphology
    from weaktag_cli.rawtext.contexts.settings import ContextSettings

# A decoder keeps a row for each word type. Past any of these limits, a worker forgets them all.
MAX_TYPES = 120_000  # with a passage's new words, still under the 2**17 at which the scanner's table doubles
MAX_TYPE_CELLS = 3_000_000  # types times tags
MAX_TYPE_BYTES = 1 << 23
_FEWEST_TYPES = 10_000
_LINEAR_CELLS = 50  # a linear model's row does not grow further with its tagset

_POSTERIOR_CELLS = 1 << 21  # words times tags, asked for at once


@dataclass(frozen=True)
class Pipeline:
    """A checked model with its tokeniser. It never changes, so threads may share it."""

    model: Model
    engine: Engine
    tokeniser: Tokeniser
    dictionary: "Dictionary | None" = None  # holds the words that it lists to their tags
    context_engine: "ContextEngine | None" = None  # `engine` again, if it looks up unknown words

    @cached_property
    def morphology(self) -> "Morphology | None":
        """What fills the model's further columns."""
        return load_morphology(self.model)

    @cached_property
    def script_check(self) -> ScriptCheck:
        return ScriptCheck(self.model)

    @cached_property
    def added_variants(self) -> Variants | None:
        """Equal spellings from a table that was given for tagging only."""
        return Orthography.of_model(self.model).lacking(self.tokeniser.rules.variants)

    @cached_property
    def lookup(self) -> Callable[[str], tuple[str, ...]] | None:
        """The dictionary's, falling back through the tokeniser's equal spellings."""
        variants = self.tokeniser.rules.variants
        return None if self.dictionary is None else replace(self.dictionary, variants=variants).lookup

    @property
    def further_columns(self) -> tuple[str, ...]:
        return self.morphology.columns if self.morphology else ()

    def with_contexts(self, source: str | None, settings: "ContextSettings | None" = None) -> "Pipeline":
        """The pipeline with unknown words looked up in an index or on a server; unchanged for None."""
        if source is None:
            return self
        from weaktag_cli.methods.unknown_words import with_contexts

        engine = with_contexts(self.model, self.engine, source, settings)
        return replace(self, engine=engine, context_engine=engine)

    def report(self) -> None:
        """Say for how many unknown words contexts were found, if any were sought."""
        if self.context_engine:
            self.context_engine.report()


class Worker:
    """One thread's scanner and decoder, which agree on word ids. Resetting them never changes a tag."""

    def __init__(self, pipeline: Pipeline, check: SegmentationCheck | None = None) -> None:
        self._pipeline = pipeline
        self._check = check or SegmentationCheck()
        cells = (
            min(len(pipeline.model.tags), _LINEAR_CELLS)
            if pipeline.model.engine == "linear"
            else len(pipeline.model.tags)
        )
        self._max_types = min(MAX_TYPES, max(_FEWEST_TYPES, MAX_TYPE_CELLS // cells))
        self._reset()

    def scan(self, passage: Passage) -> Block:
        """The passage's words, spans and sentences, which last until the next scan."""
        vocabulary = self.scanner.block.vocabulary
        if len(vocabulary) > self._max_types or vocabulary.n_bytes > MAX_TYPE_BYTES:
            del vocabulary
            self._reset()
        new_words = self.scanner.scan(passage.data, passage.input_format, passage.path, passage.line)
        if new_words:
            if self._pipeline.tokeniser.needs_spaces(passage.input_format):
                self._check(new_words, passage.input_format, passage.path)
            if passage.input_format == "tokens" and (b"&" in passage.data or b"@" in passage.data):
                new_words = list(map(unescaped_word, new_words))
            self._add_words([word if word.isascii() else normalise(word) for word in new_words], passage)
        return self.scanner.block

    def decode(self, confidence: bool = False) -> tuple[Ids, NDArray[np.float32] | None]:
        """[word] its tag in the passage last scanned and, if asked for, the posterior of that tag."""
        words, offsets = self.scanner.block.words(), self.scanner.block.offsets()
        if not len(words):
            return words, np.empty(0, np.float32) if confidence else None
        tags = np.ascontiguousarray(self._decoder.decode(words, offsets, self._allowed(words)), np.int32)
        return tags, self._posteriors(words, offsets, tags) if confidence else None

    def analyse(self, tags: Ids, wanted: Sequence[str]) -> "dict[str, Column]":
        """These further columns of the passage last scanned, given its tags."""
        if not (wanted and self.analyser):
            return {}
        return self.analyser.analyse(self.scanner.block.words(), self.scanner.block.offsets(), tags, wanted)

    def _reset(self) -> None:
        morphology = self._pipeline.morphology
        self.analyser = morphology.analyser() if morphology else None
        self.scanner = Scanner(self._pipeline.tokeniser, self._pipeline.model.column)
        self._decoder = self._pipeline.engine.decoder()
        self._sets = TagSets()
        self._listed = np.empty(0, np.int32)  # [word id] its tags in the dictionary, as an id in `_sets`

    def _add_words(self, words: list[str], passage: Passage) -> None:
        variants = self._pipeline.added_variants
        respelled = list(map(variants.fold, words)) if variants else words
        self._pipeline.script_check(respelled, passage.path)
        self._decoder.add_words(respelled)
        if self.analyser:
            self.analyser.add_words(words)
        if lookup := self._pipeline.lookup:
            ids = self._pipeline.model.tags.ids
            listed = ([ids[name] for name in lookup(word) if name in ids] for word in words)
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
