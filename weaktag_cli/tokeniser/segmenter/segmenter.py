"""The learned segmenter as a value, and the scanner that runs it after the rules."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio import container
from weaktag_cli.fileio.container import Arrays, setting
from weaktag_cli.formats._block import Block
from weaktag_cli.keytable import Keys
from weaktag_cli.tokeniser import _sentences
from weaktag_cli.tokeniser._expander import Expander
from weaktag_cli.tokeniser.contractions import Pieces
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.segmenter.classifiers import SentenceModel, SpellingModel
from weaktag_cli.tokeniser.segmenter.word_model import WordModel, lexicon_of

_KEEP_WHOLE, _KEEP_APART = 1, 2  # as in _lattice.pyx


@dataclass(frozen=True, eq=False)
class Segmenter:
    """Each part is there only if it did better than the rules."""

    words: WordModel | None = None
    spellings: SpellingModel | None = None
    sentences: SentenceModel | None = None
    findings: tuple[str, ...] = ()  # what it learnt, for the user to read
    fixed: Mapping[str, int] = field(default_factory=dict)  # the tokens of the user's splits

    def with_splits(self, splits: Mapping[str, Pieces]) -> "Segmenter":
        """Leaving these tokens to the rules, which have the user's rows."""
        rows = {
            token: _KEEP_APART if " " in token and pieces else _KEEP_WHOLE for token, pieces in splits.items()
        }
        words = self.words or (WordModel.idle() if any(" " in token for token in rows) else None)
        return replace(self, words=words, fixed={**self.fixed, **rows})

    @classmethod
    def from_parts(cls, meta: Mapping[str, Any], arrays: Arrays) -> "Segmenter":
        """Check and load the result of ``to_parts``."""
        kinds = {"words": WordModel, "spellings": SpellingModel, "sentences": SentenceModel}
        if unknown := meta.keys() - kinds.keys():
            raise DamagedModel(f"its segmenter has a part named {min(unknown)!r:.40}; upgrade weaktag")
        parts: dict[str, Any] = {
            name: kinds[name].from_parts(setting(meta, name, dict), arrays)  # type: ignore[attr-defined]
            for name in meta
        }
        fixed = dict.fromkeys(arrays.strings("segmenter.whole"), _KEEP_WHOLE)
        fixed |= dict.fromkeys(arrays.strings("segmenter.apart"), _KEEP_APART)
        return cls(**parts, findings=tuple(arrays.strings("segmenter.findings")), fixed=fixed)

    def to_parts(self, arrays: Arrays) -> dict[str, Any]:
        """Put the arrays in ``arrays``, under names that start with ``segmenter.``, and return the rest."""
        for name, kind in ("segmenter.whole", _KEEP_WHOLE), ("segmenter.apart", _KEEP_APART):
            arrays.put_strings(name, sorted(token for token in self.fixed if self.fixed[token] == kind))
        arrays.put_strings("segmenter.findings", list(self.findings))
        parts = {"words": self.words, "spellings": self.spellings, "sentences": self.sentences}
        return {name: part.to_parts(arrays) for name, part in parts.items() if part}

    def to_bytes(self) -> bytes:
        arrays = Arrays()
        return b"".join(container.pack(container.SEGMENTER, self.to_parts(arrays), arrays))

    @classmethod
    def from_bytes(cls, data: bytes, path: str = "<segmenter>") -> "Segmenter":
        return cls.from_parts(*container.unpack(data, container.SEGMENTER, path))

    def __reduce__(self) -> tuple[Any, ...]:
        return Segmenter.from_bytes, (self.to_bytes(),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Segmenter) and self.to_bytes() == other.to_bytes()

    def __hash__(self) -> int:
        return hash(self.findings)

    @cached_property
    def fixed_lexicon(self) -> Keys | None:
        tokens = sorted(self.fixed)
        return lexicon_of(tokens, np.array([self.fixed[token] for token in tokens])) if tokens else None


class LearnedScanner:
    """The rules' tokens, then the lattice's words, then the sentences, and last the contractions."""

    def __init__(self, rules: TokenRules, segmenter: Segmenter, block: Block) -> None:
        self._rules, self._segmenter, self._block = rules, segmenter, block
        words, spellings, sentences = segmenter.words, segmenter.spellings, segmenter.sentences
        self._cutter = words.cutter(segmenter.fixed_lexicon) if words else None
        self._ends = sentences.finder(block) if sentences else None
        self._expander = Expander(block, spellings.weights if spellings else None)
        self._fixed = frozenset(map(rules.contractions.fold, segmenter.fixed))
        self._n_examined = 0

    def scan(self, data: bytes, sentences: bool) -> None:
        roles = self.scan_pieces(data, sentences)
        if self._ends and sentences:
            self._ends.find(roles)
        self._examine()
        self._expander.expand(roles, bool(self._segmenter.words and self._segmenter.words.ranges))

    def scan_pieces(self, data: bytes, sentences: bool) -> np.ndarray | None:
        """Cut the text into pieces, each with its own span, and return their roles if there is a lattice."""
        _sentences.scan_text(self._block, data, self._rules.cutter, sentences, not self._cutter)
        if not self._cutter:
            return None
        self._cutter.cut(self._block)
        return self._cutter.roles()

    def _examine(self) -> None:
        """Tell the expander what each new word type may stand for."""
        rules, spellings, vocabulary = (
            self._rules.contractions,
            self._segmenter.spellings,
            self._block.vocabulary,
        )
        new_words = vocabulary.since(self._n_examined) if spellings or rules.forms or rules.endings else []
        self._n_examined += len(new_words)
        if spellings:
            for word in new_words:
                if not self._fixed or rules.fold(word) not in self._fixed:
                    for choice in spellings.scored(word, rules):
                        self._expander.add(word, *choice)
            new_words = [word for word in new_words if rules.fold(word) in self._fixed] if self._fixed else []
        for token, words in rules.find(new_words):
            self._expander.add(token, words)
