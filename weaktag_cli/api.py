"""``Tagger``: a model for words and text that are in memory."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice, pairwise, repeat
from typing import NamedTuple, TypeVar

import numpy as np

from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.passages import Passage
from weaktag_cli.formats.scanning import SegmentationCheck
from weaktag_cli.model import Model, find_model
from weaktag_cli.morphology import COLUMNS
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


class Analysis(NamedTuple):
    """A word with the columns of CoNLL-U. Those that the model does not fill are None.

    ``feats`` is as in CoNLL-U: ``Case=Gen|Number=Sing``, or ``_``. Only running text gives offsets.
    """

    word: str
    lemma: str | None
    upos: str | None
    xpos: str | None
    feats: str | None
    start: int | None = None
    end: int | None = None

    @property
    def features(self) -> dict[str, str]:
        """``feats`` by name."""
        pairs = (feature.partition("=") for feature in (self.feats or "").split("|"))
        return {name: value for name, _, value in pairs if value}


_Word = TypeVar("_Word", Token, Analysis)
_Columns = Callable[[Worker, list[str]], list[Iterable[str | None]]]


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

    @property
    def columns(self) -> tuple[str, ...]:
        """Which of ``lemma``, ``upos``, ``xpos`` and ``feats`` the model fills."""
        return tuple(name for name in COLUMNS if name in (self.model.column, *self._pipeline.further_columns))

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
        return self._read(text, Token, lambda worker, _: [self._decode(worker)])

    def analyse(self, words: Iterable[str]) -> list[Analysis]:
        """The words of one sentence, each with every column that the model fills."""
        return self.analyse_sents([words])[0]

    def analyse_sents(self, sentences: Iterable[Iterable[str]]) -> list[list[Analysis]]:
        """``analyse`` for each sentence, and quicker than calling it for each."""
        analysed = []
        for batch in _batches(sentences):
            words = [word for sentence in batch for word in sentence]
            with self._worker() as worker:
                worker.scan(_passage("".join(map(_vertical, batch)), "vertical"))
                found = map(Analysis, words, *self._columns(worker, words))
            analysed += [list(islice(found, len(sentence))) for sentence in batch]
        return analysed

    def analyse_text(self, text: str) -> list[list[Analysis]]:
        """As ``tag_text``, with every column that the model fills."""
        return self._read(text, Analysis, self._columns)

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

    def _columns(self, worker: Worker, words: list[str]) -> list[Iterable[str | None]]:
        tags, names = worker.decode()[0], self.tags
        further = worker.analyse(tags, self._pipeline.further_columns)
        columns = worker.analyser.spelled(further, words) if worker.analyser else {}
        columns[self.model.column] = [names[tag] for tag in tags.tolist()]
        return [columns.get(name) or repeat(None) for name in COLUMNS]

    def _read(self, text: str, kind: Callable[..., _Word], columns: _Columns) -> list[list[_Word]]:
        if not isinstance(text, str):
            raise TypeError(f"running text is a string, not {type(text).__name__}")
        sentences, start = [], int(text.startswith("\ufeff"))
        while start < len(text):
            end = text.find("\n", start + _BATCH_CHARACTERS) + 1 or len(text)
            sentences += self._read_lines(text[start:end], start, kind, columns)
            start = end
        return sentences

    def _read_lines(
        self, lines: str, start: int, kind: Callable[..., _Word], columns: _Columns
    ) -> list[list[_Word]]:
        passage = _passage(lines + "\n", "text")
        with self._worker() as worker:
            block = worker.scan(passage)
            vocab = worker.scanner.vocab
            words = [vocab[word] for word in block.words().tolist()]
            values, spans, offsets = columns(worker, words), block.spans().astype(np.int64), block.offsets()
        if not lines.isascii():
            continuations = np.flatnonzero(np.frombuffer(passage.data, np.uint8) >> 6 == 0b10)
            spans -= np.searchsorted(continuations, spans)
        tokens = list(map(kind, words, *values, *(spans + start).T.tolist()))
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
