"""Tag many files into a folder, each on its own: a rerun skips the finished, and a bad one stops no other."""

import io
import json
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from weaktag_cli import __version__
from weaktag_cli.errors import InputError, WeaktagError, log
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.progress import track
from weaktag_cli.tagging.shard_folder import Shard
from weaktag_cli.tagging.stream import tag_stream
from weaktag_cli.tagging.worker import Pipeline


@dataclass(frozen=True)
class ShardOptions:
    """The arguments of ``tag_stream``."""

    reading: ReadOptions
    output_format: str | None = None
    confidence: bool = False
    jobs: int = 1
    fields: tuple[str, ...] | None = None
    offsets: bool = False

    def tag(self, pipeline: Pipeline, paths: list[str], out: Any) -> None:
        tag_stream(pipeline, paths, out, **vars(self))


@dataclass(frozen=True)
class Task:
    shard: Shard
    record: dict[str, Any]
    options: ShardOptions

    def run(self, pipeline: Pipeline) -> InputError | None:
        """Tag the shard. The result is what was wrong with it, if anything."""
        try:
            with self.shard.writing(self.record) as out:
                self.options.tag(pipeline, [self.shard.source], out)
        except InputError as error:
            return error
        return None


Outcomes = Generator[tuple[Task, InputError | None], None, None]
Runner = Callable[[list[Task]], Outcomes]
"""Runs tasks somewhere, and yields each with its result as it ends."""


@dataclass(frozen=True)
class ShardReport:
    """Each mapping is from a shard's path."""

    tagged: dict[str, str] = field(default_factory=dict)  # to its output
    skipped: dict[str, str] = field(default_factory=dict)  # to its output, which was finished already
    failed: dict[str, InputError] = field(default_factory=dict)

    def __str__(self) -> str:
        return (
            f"shards: {len(self.tagged):,} tagged, {len(self.skipped):,} finished already, "
            f"{len(self.failed):,} failed"
        )


class ShardsFailed(WeaktagError):
    """Some shards could not be tagged. The others are finished."""

    def __init__(self, report: ShardReport) -> None:
        super().__init__(report)
        self.report = report


def run_shards(
    shards: list[Shard],
    pipeline: Pipeline,
    fingerprint: str,
    options: ShardOptions,
    runner: Runner | None = None,
) -> ShardReport:
    """Tag the shards that need it, here or by ``runner``. ``fingerprint`` is the pipeline's."""
    options.tag(pipeline, [], io.BytesIO())  # refuses wrong options once, and not for each shard
    settings = [
        __version__,
        options.reading.input_format,
        options.output_format,
        options.reading.encoding,
        options.reading.columns,
        options.confidence,
        *([options.fields, options.offsets] if options.fields is not None or options.offsets else []),
    ]
    fingerprint = f"{fingerprint} {json.dumps(settings)}"
    report, tasks = ShardReport(), []

    def fail(shard: Shard, error: InputError) -> None:
        report.failed[shard.source] = error
        log.warning("%s", error)

    for shard in shards:
        try:
            record = shard.record(fingerprint)
        except InputError as error:
            fail(shard, error)
            continue
        shard.sweep()
        if shard.is_finished(record):
            report.skipped[shard.source] = shard.output
        else:
            tasks.append(Task(shard, record, options))
    if tasks:
        with closing((runner or partial(_here, pipeline))(tasks)) as outcomes:
            for task, fault in track(outcomes, "tagging", "shard", len(tasks)):
                task.shard.sweep()
                if fault:
                    fail(task.shard, fault)
                else:
                    report.tagged[task.shard.source] = task.shard.output
    if report.failed:
        raise ShardsFailed(report)
    log.info("%s", report)
    return report


def _here(pipeline: Pipeline, tasks: list[Task]) -> Outcomes:
    for task in tasks:
        yield task, task.run(pipeline)
    pipeline.report()
