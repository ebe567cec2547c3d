"""``Tagger``: a model for words and text that are in memory."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.passages import Passage
from weaktag_cli.formats.scanning import SegmentationCheck
from weaktag_cli.model import Model, find_model
from weaktag_cli.rawtext.contexts.settings import ContextSettings
from weaktag_cli.stages.tag import load_pipeline
from weaktag_cli.tagging.portable import PortablePipeline
from weaktag_cli.tagging.worker import Pipeline, Worker

# How much a worker is given at once, unless a single sentence or line is longer.
_BATCH_WORDS = 20_000
_BATCH_CHARACTERS = 100_000

_SEPARATORS = str.maketrans("\t\n\r", "   ")


class Token(NamedTuple):
    """A word of running text. The words of a contraction share its ``text[start:end]``."""

    word: str
    tag: str
    start: int
    end: int


class Tagger:
    """Threads may share one, and it pickles with its model. Its memory does not grow with what it tags."""

    def __init__(
        self,
        model: Model,
        *,
        dictionary: Paths = (),
        splits: Paths = (),
        contexts: AnyPath | None = None,
        context_settings: ContextSettings | None = None,
        encoding: str | None = None,
    ) -> None:
        """A tagger for a model such as ``train_model`` returns. The options are those of ``weaktag tag``."""
        contexts = None if contexts is None else os.fspath(contexts)
        pipeline = load_pipeline(
            model,
            dictionary=dictionary,
            splits=each_path(splits),
            contexts=contexts,
            context_settings=context_settings,
            encoding=encoding,
        )
        self._start(PortablePipeline.of(pipeline, contexts, context_settings), pipeline)

    @classmethod
    def load(
        cls,
        path: AnyPath | None = None,
        *,
        dictionary: Paths = (),
        splits: Paths = (),
        contexts: AnyPath | None = None,
        context_settings: ContextSettings | None = None,
        encoding: str | None = None,
    ) -> "Tagger":
        """A tagger for the model at ``path``, else at ``$WEAKTAG_MODEL``, else at ``./model.wtag``."""
        return cls(
            Model.load(find_model(path)),
            dictionary=dictionary,
            splits=splits,
            contexts=contexts,
            context_settings=context_settings,
            encoding=encoding,
        )

    @property
    def model(self) -> Model:
        return self._pipeline.model

    @property
    def tags(self) -> tuple[str, ...]:
        """Every tag of the model."""
        return self.model.tags.names

    def tag(self, words: Iterable[str]) -> list[tuple[str, str]]:
        """The words of one sentence, each with its tag."""
        return self.tag_sents([words])[0]

    def tag_sents(self, sentences: Iterable[Iterable[str]]) -> list[list[tuple[str, str]]]:
        """``tag`` for each sentence, and quicker than calling it for each."""
        tagged = []
        for batch in _batches(sentences):
            with self._worker() as worker:
                worker.scan(_passage("".join(map(_vertical, batch)), "vertical"))
                tags = iter(self._decode(worker))
            tagged += [list(zip(words, islice(tags, len(words)), strict=True)) for words in batch]
        return tagged

    def tag_text(self, text: str) -> list[list[Token]]:
        """Cut running text into sentences and words, and tag them. A line feed always ends a sentence."""
        if not isinstance(text, str):
            raise TypeError(f"tag_text takes a string, not {type(text).__name__}")
        sentences, start = [], int(text.startswith("\ufeff"))
        while start < len(text):
            end = text.find("\n", start + _BATCH_CHARACTERS) + 1 or len(text)
            sentences += self._tag_lines(text[start:end], start)
            start = end
        return sentences

    def __repr__(self) -> str:
        return f"<Tagger {self.model.path}: {self.model.method}, {len(self.tags)} tags>"

    def __getstate__(self) -> PortablePipeline:
        return self._portable

    def __setstate__(self, portable: PortablePipeline) -> None:
        self._start(portable, portable.load())

    def _start(self, portable: PortablePipeline, pipeline: Pipeline) -> None:
        self._portable, self._pipeline = portable, pipeline
        self._check = SegmentationCheck()
        self._idle: deque[Worker] = deque()  # its pop and append need no lock, which a fork could leave held

    @contextmanager
    def _worker(self) -> Iterator[Worker]:
        """A worker that no other thread has. One that is interrupted is not used again."""
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = Worker(self._pipeline, self._check)
        yield worker
        self._idle.append(worker)

    def _decode(self, worker: Worker) -> list[str]:
        names = self.tags
        return [names[tag] for tag in worker.decode()[0].tolist()]

    def _tag_lines(self, lines: str, start: int) -> list[list[Token]]:
        passage = _passage(lines + "\n", "text")
        with self._worker() as worker:
            block = worker.scan(passage)
            vocab = worker.scanner.vocab
            words = [vocab[word] for word in block.words().tolist()]
            tags, spans, offsets = self._decode(worker), block.spans().astype(np.int64), block.offsets()
        if not lines.isascii():
            continuations = np.flatnonzero(np.frombuffer(passage.data, np.uint8) >> 6 == 0b10)
            spans -= np.searchsorted(continuations, spans)
        tokens = list(map(Token, words, tags, *(spans + start).T.tolist()))
        return [tokens[first:last] for first, last in pairwise(offsets.tolist()) if first < last]


def _passage(text: str, input_format: str) -> Passage:
    return Passage(text.encode("utf-8", "surrogatepass"), input_format, "<text>", 1)


def _batches(sentences: Iterable[Iterable[str]]) -> Iterator[list[list[str]]]:
    batch, n_words = [], 0
    for sentence in sentences:
        if isinstance(sentence, str):
            raise TypeError("a sentence is a list of words, not a string; tag_text takes a string")
        batch.append(list(sentence))
        n_words += len(batch[-1])
        if n_words >= _BATCH_WORDS:
            yield batch
            batch, n_words = [], 0
    if batch:
        yield batch


def _vertical(words: list[str]) -> str:
    """The sentence with exactly one line for each word, whatever the word holds."""
    if "".join(words).isprintable() and all(map(str.strip, words)):
        return "\n".join(words) + "\n\n"
    return "".join([(word.translate(_SEPARATORS).strip(" ") or "_") + "\n" for word in words]) + "\n"
