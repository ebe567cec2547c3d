"""Inputs that a stage reads more than once, even if they come through a pipe."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from weaktag_cli.errors import InputError
from weaktag_cli.evaluation.document import Document
from weaktag_cli.fileio import container
from weaktag_cli.fileio.files import AnyPath, open_binary
from weaktag_cli.formats.options import DETECT, ReadOptions
from weaktag_cli.formats.reading import detect_format, read_corpus
from weaktag_cli.model import Model
from weaktag_cli.tokeniser.tokeniser import Tokeniser


class RereadableInputs(ExitStack):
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
        with self.rereadable(name) as path:
            model = Model.load(path)
        model.path = os.fspath(name)
        return model

    def tagged(
        self, name: AnyPath, column: str, input_format: str | None = None, columns: str | None = None
    ) -> Document:
        with self.rereadable(name) as path:
            reading = replace(self._options, input_format=input_format, columns=columns)
            input_format = detect_format(path, reading)
            reading = reading.with_format(input_format)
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
        with self.rereadable(name) as path:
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
    def rereadable(self, name: AnyPath) -> Iterator[str]:
        """The path to read, with faults in a copy reported under the name of its original."""
        path = self._local(name)
        try:
            yield path
        except InputError as error:
            raise InputError(name, error.line, error.cause) from None
