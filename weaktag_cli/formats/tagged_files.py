"""Read other taggers' files in step with a text. Each word keeps its line, since a pipe is read once."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from weaktag_cli.corpus import Corpus, Offsets, offsets_of
from weaktag_cli.errors import InputError, file_name
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.detection import UNLABELLED_FORMATS
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.passages import Passage, read_passages
from weaktag_cli.formats.reading import with_labels
from weaktag_cli.formats.scanning import Scanner, SegmentationCheck, Tokenising
from weaktag_cli.keytable import Keys, keys_of
from weaktag_cli.spelling import normalise

BATCH_BYTES = 1 << 21


@dataclass(frozen=True)
class Batch:
    """Whole sentences of a file."""

    path: AnyPath
    corpus: Corpus
    lines: Offsets  # [token]

    def word(self, token: int) -> str:
        return f"{self.corpus.vocab[self.corpus.words[token]]!r:.40}"

    def place(self, token: int) -> str:
        return f"{file_name(self.path)}:{self.lines[token]}"


def _joined(passages: Iterable[Passage]) -> Iterator[Passage]:
    pending: list[Passage] = []
    n_bytes = 0
    for passage in passages:
        pending.append(passage)
        n_bytes += len(passage.data)
        if n_bytes >= BATCH_BYTES:
            yield _as_one(pending)
            pending, n_bytes = [], 0
    if pending:
        yield _as_one(pending)


def _as_one(parts: list[Passage]) -> Passage:
    lines = None if parts[0].lines is None else [line for part in parts for line in part.lines or ()]
    return replace(parts[0], data=b"".join(part.data for part in parts), lines=lines, frame=None)


def read_batches(
    path: AnyPath, reading: ReadOptions, column: str, tokeniser: Tokenising | None = None
) -> Iterator[Batch]:
    check = SegmentationCheck()
    for passage in _joined(read_passages(path, reading, column)):
        scanner = Scanner(tokeniser, column, labelled=True)
        check(
            scanner.scan(passage.data, passage.input_format, path, passage.line), passage.input_format, path
        )
        corpus = scanner.corpus()
        if not corpus.n_words:
            continue
        if passage.input_format not in UNLABELLED_FORMATS:
            labels, label_ids = scanner.block.labels.since(0), scanner.block.label_ids()
            corpus = with_labels(corpus, labels, label_ids, passage.input_format, column, path)
        yield Batch(path, corpus, passage.lines_at(scanner.block.spans()[:, 0]))


def tagged_batches(path: AnyPath, reading: ReadOptions, column: str) -> Iterator[Batch]:
    """As ``read_batches``, for a file that must have tags."""
    for number, batch in enumerate(read_batches(path, reading, column)):
        if number == 0 and not batch.corpus.candidates.any():
            raise InputError(path, None, f"no word has a {column} tag; check --column and --tagged-format")
        yield batch


def _spellings(corpus: Corpus) -> Keys:
    return keys_of([normalise(word) for word in corpus.vocab])[corpus.words]


class TaggedFile:
    """Supplies its tags in step with the text. Its sentences need not end where those of the text do."""

    def __init__(self, path: AnyPath, batches: Iterator[Batch]) -> None:
        self._path, self._batches = path, batches
        self._batch: Batch | None = None
        self._spellings: Keys = np.empty(0, np.uint64)
        self._next = 0  # the first word of the batch that has not been given out

    def _unfinished(self) -> Batch | None:
        if self._next < len(self._spellings):
            return self._batch
        if (batch := next(self._batches, None)) is not None:
            self._batch, self._spellings, self._next = batch, _spellings(batch.corpus), 0
        return batch

    def tags_of(self, text: Batch) -> Corpus:
        """The file's next words, which must be those of ``text``, with their tags."""
        wanted, n_done, parts = _spellings(text.corpus), 0, []
        while n_done < len(wanted):
            if (own := self._unfinished()) is None:
                line = int(self._batch.lines[-1]) if self._batch else None
                cause = f"the file ends where {text.place(n_done)} goes on with {text.word(n_done)}"
                raise InputError(self._path, line, cause)
            n = min(len(wanted) - n_done, own.corpus.n_words - self._next)
            part = slice(self._next, self._next + n)
            if len(wrong := np.flatnonzero(self._spellings[part] != wanted[n_done : n_done + n])):
                here, there = self._next + int(wrong[0]), n_done + int(wrong[0])
                cause = (
                    f"this file has {own.word(here)} where {text.place(there)} has {text.word(there)}; "
                    "every tagger needs the same words, so give them all one tokenised text"
                )
                raise InputError(self._path, int(own.lines[here]), cause)
            words, labels = own.corpus.words[part], own.corpus.candidates[part]
            parts.append(
                replace(own.corpus, words=words, offsets=offsets_of([n]), candidates=labels, multiwords={})
            )
            self._next, n_done = self._next + n, n_done + n
        return Corpus.concatenate(parts)

    def check_end(self, text_path: AnyPath) -> None:
        if (own := self._unfinished()) is not None:
            text = file_name(text_path)
            cause = f"this file goes on with {own.word(self._next)} after the last word of {text}"
            raise InputError(self._path, int(own.lines[self._next]), cause)
