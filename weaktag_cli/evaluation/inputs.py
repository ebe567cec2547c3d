"""The files of an evaluation. Each can be read again, to find a word's line or the text behind its words."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.evaluation.spans import characters
from weaktag_cli.fileio import container
from weaktag_cli.fileio.files import AnyPath, open_binary, read_lines
from weaktag_cli.formats.options import DETECT, ReadOptions
from weaktag_cli.formats.reading import detect_format, line_of_word, read_corpus
from weaktag_cli.model import Model
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_TEXT_COMMENT = re.compile(r"#\s*text\s*=(.*)")
_PARAGRAPH_COMMENT = re.compile(r"#\s*new(par|doc)\b")


@dataclass(frozen=True)
class Document:
    """A corpus and the file that it came from."""

    corpus: Corpus
    name: str  # as the user gave it
    path: str  # where it can be read again
    reading: ReadOptions  # with the format that it was found to have
    tokeniser: Tokeniser | None = None

    def line_of(self, word: int) -> int | None:
        """The line of the word with this index; for the end of the corpus, that of its last word."""
        word = min(word, self.corpus.n_words - 1)
        return line_of_word(self.path, word, self.reading, self.tokeniser)

    def raw_text(self) -> str:
        """The text before it was tokenised, a paragraph a line."""
        if self.reading.input_format != "conllu":
            return " ".join(" ".join(words) for words in self.corpus.sentences()) + "\n"
        pieces: list[str] = []
        block: list[str] = []
        for _, line in [*read_lines(self.path, self.reading.encoding), (0, "")]:
            if line.strip():
                block.append(line)
            elif block:
                if pieces and any(map(_PARAGRAPH_COMMENT.match, block)):
                    pieces.append("\n\n")
                pieces.append(_sentence_text(block))
                block = []
        return "".join(pieces) + "\n"


def _sentence_text(lines: list[str]) -> str:
    """A sentence's ``# text`` if that has the characters of its tokens, else the tokens, spaced by MISC."""
    joined, covered = "", 0
    for row in (line.rstrip().split("\t") for line in lines if not line.startswith("#")):
        first, _, last = row[0].strip().partition("-")
        if first.isdecimal() and int(first) > covered:
            covered = int(last or first)
            joined += row[1] + ("" if "SpaceAfter=No" in row[-1].split("|") else " ")
    for comment in filter(None, map(_TEXT_COMMENT.match, lines)):
        if characters(comment[1]) == characters(joined):
            return comment[1].strip() + " " * joined.endswith(" ")
    return joined


class Inputs(ExitStack):
    """Reads files. Pipes are copied aside first, and the copies last until the ``with`` block ends."""

    def __init__(self, reading: ReadOptions = DETECT) -> None:
        super().__init__()
        self._options = reading
        self._copies: dict[str, str] = {}

    def is_model(self, name: AnyPath | Model) -> bool:
        if isinstance(name, Model):
            return True
        with open_binary(self._local(name)) as file:
            return file.read(len(container.MODEL.magic)) == container.MODEL.magic

    def model(self, name: AnyPath | Model) -> Model:
        if isinstance(name, Model):
            return name
        with self._reading(name) as path:
            model = Model.load(path)
        model.path = os.fspath(name)
        return model

    def tagged(self, name: AnyPath, column: str, input_format: str | None = None) -> Document:
        with self._reading(name) as path:
            input_format = input_format or detect_format(path, self._options)
            reading = self._options.with_format(input_format)
            corpus = read_corpus(path, reading, column=column)
        if not corpus.n_words:
            raise InputError(name, None, "there are no words to score")
        if not (corpus.gold() >= 0).any():
            where = f"in the {column.upper()} column; is --column right?"
            cause = where if input_format == "conllu" else f"when it is read in the {input_format} format"
            raise InputError(name, None, f"no word has a tag {cause}")
        return Document(corpus, os.fspath(name), path, reading)

    def tokenised(self, text: AnyPath | Document, model: Model) -> Document:
        """A text file, or the text behind a document, as the model's tokeniser splits it."""
        tokeniser = Tokeniser.of_model(model)
        if isinstance(text, Document):
            name, reading = f"the text of {text.name}", ReadOptions("text")
            self._copies[name] = self._scratch()
            Path(self._copies[name]).write_text(text.raw_text(), encoding="utf-8")
        else:
            name, reading = os.fspath(text), self._options.with_format("text")
        with self._reading(name) as path:
            corpus = read_corpus(path, reading, tokeniser=tokeniser)
        return Document(corpus, name, path, reading, tokeniser)

    def _scratch(self) -> str:
        return os.path.join(self.enter_context(tempfile.TemporaryDirectory(prefix="weaktag-")), "copy")

    def _local(self, name: AnyPath) -> str:
        name = os.fspath(name)
        if name not in self._copies and (name in ("-", "/dev/stdin") or not os.path.isfile(name)):
            self._copies[name] = self._scratch()
            with open_binary(name) as source, open(self._copies[name], "wb") as copy:
                shutil.copyfileobj(source, copy)
        return self._copies.get(name, name)

    @contextmanager
    def _reading(self, name: AnyPath) -> Iterator[str]:
        """The path to read, with faults in a copy reported under the name of its original."""
        path = self._local(name)
        try:
            yield path
        except InputError as error:
            raise InputError(name, error.line, error.cause) from None
