"""Turn blocks of any input format into word ids. Only a word that is new becomes a Python string."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Protocol

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats import _scanner
from weaktag_cli.formats._block import Block
from weaktag_cli.formats.detection import UNLABELLED_FORMATS, UNSPACED_ALPHABETS, UNSPACED_LETTERS
from weaktag_cli.formats.labels import column_layout
from weaktag_cli.formats.paragraphs import unwrapped

_TIBETAN = "\u0f0b\u0f40-\u0fbc"


_MUTED = ContextVar("muted", default=False)


class TextScanner(Protocol):
    """Cuts running text into one block, and may remember what it has worked out about that block's words."""

    def scan(self, data: bytes, sentences: bool) -> None:
        """Replace the block's text by these lines. With ``sentences``, punctuation ends a sentence too."""


class Tokenising(Protocol):
    """What a reader needs of a tokeniser."""

    def text_scanner(self, block: Block) -> TextScanner: ...


class Scanner:
    """One thread's scanner. ``block`` holds the text last scanned; word ids last as long as the scanner.

    Without a tokeniser, running text is only split at spaces and line ends.
    """

    def __init__(
        self, tokeniser: Tokenising | None = None, column: str = "upos", labelled: bool = False
    ) -> None:
        self.block = Block()
        self.vocab: list[str] = []  # word id -> word, as it is written; contractions have ids too
        self._text_scanner = tokeniser.text_scanner(self.block) if tokeniser else None
        self._column, key = column_layout(column)
        self._candidates_key = key.encode() if labelled else None

    def scan(
        self, data: bytes, input_format: str, path: AnyPath = "<text>", line: int = 1, sentences: bool = True
    ) -> list[str]:
        """Scan whole sentences, and return the words not met before, in the order of their ids.

        ``path`` and ``line`` are for messages. Without ``sentences``, a line of text is one sentence.
        """
        n_known = len(self.vocab)
        try:
            if input_format == "text":
                self._scan_text(data, sentences)
            elif input_format == "paragraphs":
                self._scan_text(unwrapped(data), sentences)
            elif input_format == "conllu":
                _scanner.scan_conllu(self.block, data, self._column, self._candidates_key)
            elif input_format == "vertical":
                _scanner.scan_vertical(self.block, data)
            else:
                _scanner.scan_lines(self.block, data, input_format == "inline")
        except _scanner.ScanError as error:
            offset, cause = error.args
            raise InputError(path, line + data.count(b"\n", 0, offset), cause) from None
        self.vocab += self.block.vocabulary.since(len(self.vocab))
        return self.vocab[n_known:]

    def corpus(self) -> Corpus:
        """The text last scanned, without labels, over every word met so far."""
        text = Corpus.unlabelled(self.vocab, self.block.words(), self.block.offsets())
        text.multiwords.update(self.block.multiwords())
        return text

    def _scan_text(self, data: bytes, sentences: bool) -> None:
        if self._text_scanner:
            self._text_scanner.scan(data, sentences)
        else:
            _scanner.scan_lines(self.block, data, False)


class SegmentationCheck:
    """Warns, once for each file, of a script that is written without spaces and has not been given any."""

    def __init__(self) -> None:
        self._warned: set[AnyPath] = set()
        self._excess: Counter[tuple[AnyPath, str]] = (
            Counter()
        )  # letters in long runs, less those in short ones

    @staticmethod
    @contextmanager
    def muted() -> Iterator[None]:
        """For the first reading of a text, from which its segmenter is yet to be learnt."""
        before = _MUTED.set(True)
        try:
            yield
        finally:
            _MUTED.reset(before)

    def __call__(self, new_words: list[str], input_format: str, path: AnyPath) -> None:
        if input_format not in UNLABELLED_FORMATS or path in self._warned or _MUTED.get():
            return
        text = " ".join([word for word in new_words if not word.isascii()])
        if not text or not any(
            map(text.encode("utf-8", "replace").__contains__, b"\xe0\xe1\xe3\xe4\xe5\xe6\xe7\xe8\xe9")
        ):
            return
        for letters, longest_word in (UNSPACED_LETTERS, 5), (UNSPACED_ALPHABETS, 14), (_TIBETAN, 24):
            lengths = [len(run) for run in re.findall(f"[{letters}]+", text)]
            self._excess[path, letters] += sum(n if n > longest_word else -n for n in lengths)
            if self._excess[path, letters] > 0:
                self._warned.add(path)
                cause = (
                    "this looks like Chinese, Japanese, Thai or another script without spaces between words, "
                    "and there is no segmenter for it here; use a model trained on this script, "
                    "or pass segmented text with --input-format tokens"
                )
                log.warning("%s", InputError(path, None, cause))
                return
