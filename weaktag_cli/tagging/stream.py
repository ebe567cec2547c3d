"""Tag files passage by passage, on one thread or several, keeping their order."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain
from typing import BinaryIO

import numpy as np

from weaktag_cli.errors import UsageError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.paths import require_existing
from weaktag_cli.formats._writer import Writer
from weaktag_cli.formats.labels import inline_tag
from weaktag_cli.formats.options import DETECT, ReadOptions
from weaktag_cli.formats.passages import Passage, TextFile, open_text
from weaktag_cli.formats.scanning import SegmentationCheck
from weaktag_cli.methods.predict import require_posteriors
from weaktag_cli.tagging.worker import Pipeline, Worker

OUTPUT_FORMATS = ("conllu", "vertical", "inline", "jsonl")
_FIELDS = {"vertical": ("lemma",), "inline": ()}  # by default; the other formats have every column

Numbering = Callable[[int], int]
"""Takes a passage's number of sentences, and returns how many came before it."""

Placed = tuple[Passage, int]
"""A passage, and how many characters of its file came before it; -1 if nobody needs to know."""

TagPassage = Callable[[Placed, Numbering], bytes]


def tag_stream(
    pipeline: Pipeline,
    paths: Iterable[AnyPath],
    out: BinaryIO,
    reading: ReadOptions = DETECT,
    *,
    output_format: str | None = None,
    confidence: bool = False,
    jobs: int = 1,
    fields: Sequence[str] | None = None,
    offsets: bool = False,
) -> None:
    """Write the files' text with its tags. Whatever has arrived is answered and flushed at once.

    The output's format is by default that of the first file with any text, or ``inline`` for text and tokens.
    ``fields`` are the model's columns to write after the tag, and by default those that suit the format.
    """
    if output_format not in (None, *OUTPUT_FORMATS):
        raise UsageError(
            f"there is no output format {output_format!r}; choose from {', '.join(OUTPUT_FORMATS)}"
        )
    if jobs > 1:
        pipeline = replace(pipeline, engine=pipeline.engine.for_threads())
    if confidence:
        require_posteriors(pipeline.model, pipeline.engine)
    if offsets and output_format not in (None, "jsonl"):
        raise UsageError(f"--offsets are written in jsonl, not in {output_format}")
    _check_fields(pipeline, fields or ())
    paths = list(paths)
    require_existing(paths)
    passages: Iterator[Placed] = (
        one for path in paths for one in _placed(open_text(path, reading, pipeline.model.column), offsets)
    )
    if (first := next(passages, None)) is None:
        return
    own_format = first[0].input_format if first[0].input_format in OUTPUT_FORMATS else "inline"
    style = "jsonl" if offsets else output_format or own_format
    wanted = _FIELDS.get(style, pipeline.further_columns) if fields is None else dict.fromkeys(fields)
    further = [name for name in wanted if name in pipeline.further_columns]
    check = SegmentationCheck()
    taggers = [_passage_tagger(pipeline, check, style, confidence, further) for _ in range(max(jobs, 1))]
    passages = chain([first], passages)
    with closing(_on_threads(taggers, passages) if jobs > 1 else _in_turn(taggers[0], passages)) as outputs:
        for output in outputs:
            out.write(output)
            out.flush()


def _check_fields(pipeline: Pipeline, fields: Sequence[str]) -> None:
    filled = (pipeline.model.column, *pipeline.further_columns)
    for name in fields:
        if name not in filled:
            raise UsageError(f"--fields: {pipeline.model.path} has no {name!r}; it fills {', '.join(filled)}")


def _placed(file: TextFile, counting: bool) -> Iterator[Placed]:
    if counting and file.is_rewritten():
        raise UsageError(f"--offsets cannot be counted in {file.path}, which is read as {file.input_format}")
    n_characters = 0 if counting else -1
    for passage in file.passages():
        yield passage, n_characters
        if counting:
            n_characters += int(np.count_nonzero(np.frombuffer(passage.data, np.uint8) >> 6 != 0b10))


def _passage_tagger(
    pipeline: Pipeline, check: SegmentationCheck, output_format: str, confidence: bool, further: list[str]
) -> TagPassage:
    model, worker = pipeline.model, Worker(pipeline, check)
    names = map(inline_tag, model.tags) if output_format == "inline" else model.tags
    writer = Writer(names, output_format, model.column == "xpos")
    filled = [name.upper() for name in (model.column, *further, *["misc"] * confidence)]

    def tag(placed: Placed, numbering: Numbering) -> bytes:
        passage, first_character = placed
        block = worker.scan(passage)
        n_before = (
            numbering(int(np.count_nonzero(np.diff(block.offsets())))) if output_format == "conllu" else 0
        )
        tags, posteriors = worker.decode(confidence)
        columns, keep_empty = worker.analyse(tags, further), passage.input_format in ("tokens", "inline")
        output = writer.write(block, tags, posteriors, n_before, keep_empty, columns, first_character)
        if passage.frame and passage.frame.output_format == output_format:
            return passage.frame.fill(output, block, model.tags, filled)
        return output

    return tag


def _in_turn(tag: TagPassage, passages: Iterator[Placed]) -> Generator[bytes, None, None]:
    total = 0

    def numbering(n_sentences: int) -> int:
        nonlocal total
        total += n_sentences
        return total - n_sentences

    for passage in passages:
        yield tag(passage, numbering)


class _Job:
    """A passage's place in the order. Each job leads to the next, and hands it the count of sentences."""

    def __init__(self) -> None:
        self.n_before = 0
        self.numbered, self.done = threading.Event(), threading.Event()
        self.output: bytes | BaseException | None = None  # None: the input has ended
        self.next: _Job

    def numbering(self, n_sentences: int) -> int:
        self.numbered.wait()
        self.next.n_before = self.n_before + n_sentences
        self.next.numbered.set()
        return self.n_before


def _on_threads(taggers: list[TagPassage], passages: Iterator[Placed]) -> Generator[bytes, None, None]:
    """The threads take turns to read. The caller only waits and writes, so a signal always reaches it."""
    oldest = newest = _Job()
    oldest.numbered.set()
    reading, stopped = threading.Lock(), threading.Event()
    room = threading.Semaphore(2 * len(taggers))  # passages that are read but not yet written

    def work(tag: TagPassage) -> None:
        nonlocal newest
        while room.acquire() and not stopped.is_set():
            output: bytes | BaseException | None
            try:
                with reading:
                    job = newest
                    job.next = newest = _Job()
                    passage = next(passages, None)
                output = tag(passage, job.numbering) if passage else None
            except BaseException as error:
                output = error
            job.output = output
            job.done.set()
            if not isinstance(output, bytes):
                job.next.numbered.set()
                return

    for tag in taggers:  # daemons, since one may be waiting on a pipe when the work ends
        threading.Thread(target=work, args=[tag], daemon=True).start()
    try:
        while oldest.done.wait() and oldest.output is not None:
            if isinstance(oldest.output, BaseException):
                raise oldest.output
            yield oldest.output
            oldest.output = b""  # an idle thread may still hold its last job, and so all that follow
            oldest = oldest.next
            room.release()
    finally:
        stopped.set()
        room.release(len(taggers))
