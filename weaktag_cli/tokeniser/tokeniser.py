"""The tokeniser as one value. A model stores it, so that text is cut alike for training and for tagging."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, replace

from weaktag_cli.errors import DamagedModel
from weaktag_cli.formats._block import Block
from weaktag_cli.formats.scanning import Scanner, TextScanner
from weaktag_cli.model import Model
from weaktag_cli.tokeniser import _sentences
from weaktag_cli.tokeniser.contractions import Pieces
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.splits import with_splits


@dataclass(frozen=True)
class Tokeniser:
    """``build_tokeniser`` makes one. It never changes, so threads may share it, and it can be pickled."""

    rules: TokenRules

    @classmethod
    def of_model(cls, model: Model) -> "Tokeniser":
        """The tokeniser that the model stores or, if it has none, that of its language."""
        with model.checking():
            stored = model.tokeniser
            return cls(TokenRules.from_json(stored) if stored else TokenRules.for_language(model.lang))

    def store_in(self, model: Model) -> None:
        model.tokeniser = self.rules.to_json()

    def to_bytes(self) -> bytes:
        """All of it, as JSON that a user can edit. Equal tokenisers give equal bytes."""
        return json.dumps(self.rules.to_json(), ensure_ascii=False, indent=1, sort_keys=True).encode()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Tokeniser":
        try:
            return cls(TokenRules.from_json(dict(json.loads(data))))
        except (ValueError, TypeError) as error:
            raise DamagedModel(str(error)) from None

    def with_splits(self, splits: Mapping[str, Pieces]) -> "Tokeniser":
        """With the user's splits in place of whatever they contradict."""
        return replace(self, rules=with_splits(self.rules, splits))

    def text_scanner(self, block: Block) -> TextScanner:
        return _RuleScanner(self.rules, block)

    def tokenise(self, text: str) -> list[list[str]]:
        """The sentences of a text, as lists of words. A line feed always ends a sentence."""
        scanner = Scanner(self)
        scanner.scan((text + "\n").encode("utf-8", "surrogatepass"), "text")
        return [words for words in scanner.corpus().sentences() if words]


class _RuleScanner:
    """Cuts tokens, then replaces contractions by their words. Each word type is examined once."""

    def __init__(self, rules: TokenRules, block: Block) -> None:
        self._rules, self._block = rules, block
        self._expander = _sentences.Expander(block)
        self._n_examined = 0

    def scan(self, data: bytes, sentences: bool) -> None:
        _sentences.scan_text(self._block, data, self._rules.cutter, sentences)
        splits_any = self._rules.contractions.forms or self._rules.contractions.endings
        new_words = self._block.vocabulary.since(self._n_examined) if splits_any else []
        self._n_examined += len(new_words)
        for token, words in self._rules.contractions.find(new_words):
            self._expander.add(token, words)
        self._expander.expand()
