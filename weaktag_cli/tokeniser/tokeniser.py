"""The tokeniser as one value. A model stores it, so that text is cut alike for training and for tagging."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import Arrays, setting
from weaktag_cli.formats._block import Block
from weaktag_cli.formats.scanning import Scanner, TextScanner
from weaktag_cli.model import Model
from weaktag_cli.tokeniser import _sentences
from weaktag_cli.tokeniser._expander import Expander
from weaktag_cli.tokeniser.contractions import Pieces
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.splits import with_splits

if TYPE_CHECKING:
    from weaktag_cli.tokeniser.segmenter.segmenter import Segmenter


@dataclass(frozen=True)
class Tokeniser:
    """``build_tokeniser`` makes one. It never changes, so threads may share it, and it can be pickled."""

    rules: TokenRules
    segmenter: "Segmenter | None" = None

    @classmethod
    def of_model(cls, model: Model) -> "Tokeniser":
        """The tokeniser that the model stores or, if it has none, that of its language."""
        with model.checking():
            stored = model.tokeniser
            rules = TokenRules.from_json(stored) if stored else TokenRules.for_language(model.lang)
            if "segmenter" not in stored:
                return cls(rules)
            from weaktag_cli.tokeniser.segmenter.segmenter import Segmenter

            return cls(rules, Segmenter.from_parts(setting(stored, "segmenter", dict), model.arrays))

    def store_in(self, model: Model) -> None:
        model.tokeniser = self.rules.to_json()
        model.arrays = Arrays(
            {name: array for name, array in model.arrays.items() if not name.startswith("segmenter.")}
        )
        if self.segmenter:
            model.tokeniser["segmenter"] = self.segmenter.to_parts(model.arrays)
        if self.segmenter and self.segmenter.findings:
            model.settings["segmenter"] = "; ".join(self.segmenter.findings)

    def to_bytes(self) -> bytes:
        """The rules as JSON, then a NUL and the segmenter if any. Equal tokenisers give equal bytes."""
        rules = json.dumps(self.rules.to_json(), ensure_ascii=False, indent=1, sort_keys=True).encode()
        return rules + b"\0" + self.segmenter.to_bytes() if self.segmenter else rules

    @classmethod
    def from_bytes(cls, data: bytes) -> "Tokeniser":
        from weaktag_cli.tokeniser.segmenter.segmenter import Segmenter

        text, _, learned = data.partition(b"\0")
        try:
            rules = TokenRules.from_json(dict(json.loads(text)))
        except (ValueError, TypeError) as error:
            raise DamagedModel(str(error)) from None
        return cls(rules, Segmenter.from_bytes(learned) if learned else None)

    def with_splits(self, splits: Mapping[str, Pieces]) -> "Tokeniser":
        """With the user's splits in place of whatever they contradict."""
        segmenter = self.segmenter
        if len(splits) and (segmenter or any(" " in token for token in splits)):
            from weaktag_cli.tokeniser.segmenter.segmenter import Segmenter

            segmenter = (segmenter or Segmenter()).with_splits(splits)
        return replace(self, rules=with_splits(self.rules, splits), segmenter=segmenter)

    def needs_spaces(self, input_format: str) -> bool:
        """Whether input in this format must have spaces between its words."""
        words = self.segmenter and self.segmenter.words
        return not (words and words.cuts_freely and input_format in ("text", "paragraphs"))

    def text_scanner(self, block: Block) -> TextScanner:
        if not self.segmenter:
            return _RuleScanner(self.rules, block)
        from weaktag_cli.tokeniser.segmenter.segmenter import LearnedScanner

        return LearnedScanner(self.rules, self.segmenter, block)

    def tokenise(self, text: str) -> list[list[str]]:
        """The sentences of a text, as lists of words. A line feed always ends a sentence."""
        scanner = Scanner(self)
        scanner.scan((text + "\n").encode("utf-8", "surrogatepass"), "text")
        return [words for words in scanner.corpus().sentences() if words]


class _RuleScanner:
    """Cuts tokens, then replaces contractions by their words. Each word type is examined once."""

    def __init__(self, rules: TokenRules, block: Block) -> None:
        self._rules, self._block = rules, block
        self._expander = Expander(block)
        self._n_examined = 0

    def scan(self, data: bytes, sentences: bool) -> None:
        _sentences.scan_text(self._block, data, self._rules.cutter, sentences)
        splits_any = self._rules.contractions.forms or self._rules.contractions.endings
        new_words = self._block.vocabulary.since(self._n_examined) if splits_any else []
        self._n_examined += len(new_words)
        for token, words in self._rules.contractions.find(new_words):
            self._expander.add(token, words)
        self._expander.expand()
