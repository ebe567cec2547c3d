"""Run the tasks of ``tagging.shards`` on a Dask cluster whose machines share the files.

The model travels as a worker plugin. The scheduler keeps that and hands it once to each worker, also to one
that joins later or replaces a dead one; scattered data would be lost with the workers that held it.
"""

import logging
import os
import threading
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from distributed import Client, KilledWorker, WorkerPlugin, as_completed, get_worker

from weaktag_cli import __version__
from weaktag_cli.errors import InputError, UsageError, WeaktagError, log
from weaktag_cli.tagging.portable import PortablePipeline
from weaktag_cli.tagging.shards import Outcomes, Task
from weaktag_cli.tagging.worker import Pipeline


class PipelinePlugin(WorkerPlugin):
    """Holds the pipeline on a worker. The first task loads it, which keeps the worker's event loop free."""

    def __init__(self, portable: PortablePipeline) -> None:
        self.name = f"weaktag-{os.urandom(8).hex()}"
        self.version = __version__
        self._portable = portable
        self._pipeline: Pipeline | None = None

    def setup(self, worker: object) -> None:
        self._loading = threading.Lock()

    def pipeline(self) -> Pipeline:
        if self.version != __version__:
            raise WeaktagError(f"a worker has weaktag {__version__}; install {self.version} on all of them")
        with self._loading:
            self._pipeline = self._pipeline or self._portable.load()
            return self._pipeline


def tag_shard(plugin_name: str, task: Task) -> InputError | None:
    """Tag one shard, on a worker."""
    plugin: Any = get_worker().plugins[plugin_name]
    if not os.path.isdir(task.shard.folder):
        raise InputError(task.shard.folder, None, "a worker has no such folder; all must share the files")
    if task.shard.is_finished(task.record):  # Dask repeats a task if its result is lost with a worker
        return None
    return task.run(plugin.pipeline())


def run_on_cluster(address: str, portable: PortablePipeline, tasks: list[Task]) -> Outcomes:
    """A ``Runner``, once it is given the scheduler's address and the pipeline."""
    plugin = PipelinePlugin(portable)
    with _translate_errors(address), _connect(address) as client:
        try:
            client.register_plugin(plugin)
            if not client.nthreads():
                log.warning("%s has no workers yet; waiting for them", address)
            yield from _run_tasks(client, plugin.name, tasks)
        finally:
            if client.status == "running":
                with suppress(Exception):  # the error that brought us here is the one to report
                    client.unregister_worker_plugin(plugin.name)


def _run_tasks(client: Client, plugin_name: str, tasks: list[Task]) -> Outcomes:
    """Run the tasks together, and then one by one those that Dask gave up because their workers died.

    Dask counts a worker's death against every task that the worker held, even one that was only queued. So
    a shard is reported only if workers also die while it runs alone.
    """
    suspects = []
    for task, result in _results(client, plugin_name, tasks):
        if isinstance(result, KilledWorker):
            suspects.append(task)
        else:
            yield task, result
    for task in suspects:
        [(_, result)] = _results(client, plugin_name, [task])
        if isinstance(result, KilledWorker):
            cause = (
                "every worker that tried this shard died; give the workers more memory, and see their logs"
            )
            result = InputError(task.shard.source, None, cause)
        yield task, result


def _results(
    client: Client, plugin_name: str, tasks: list[Task]
) -> Iterator[tuple[Task, InputError | KilledWorker | None]]:
    """Submit the tasks, and yield each with its result as it ends."""
    sent = [replace(task, shard=task.shard.absolute()) for task in tasks]
    futures = client.map(tag_shard, [plugin_name] * len(sent), sent, pure=False)
    task_of = dict(zip(futures, tasks, strict=True))
    for future in as_completed(futures, loop=client.loop):
        try:
            result = future.result()
        except KilledWorker as error:
            result = error
        future.release()  # or Dask would compute it again if its worker died
        yield task_of[future], result


def _connect(address: str) -> Client:
    try:
        return Client(address, set_as_default=False)
    except ValueError:
        raise UsageError(f"--cluster takes an address such as tcp://HOST:8786, not {address!r}") from None
    except OSError:
        raise WeaktagError(f"{address}: no Dask scheduler answers there") from None


@contextmanager
def _translate_errors(address: str) -> Iterator[None]:
    """Report an error of the whole cluster in one line, without the traceback that Dask would log."""

    def has_no_traceback(record: logging.LogRecord) -> bool:
        return not record.exc_info

    dask_log = logging.getLogger("distributed.client")
    dask_log.addFilter(has_no_traceback)
    try:
        yield
    except (CancelledError, OSError):
        raise WeaktagError(f"{address}: the scheduler was lost; run again to tag the rest") from None
    except WeaktagError:
        raise
    except Exception as error:  # raised on another machine, whose log has the traceback
        cause = f"{type(error).__name__}: {error}".partition("\n")[0]
        remedy = f"do the scheduler and all workers have weaktag {__version__}?"
        raise WeaktagError(f"{address}: {cause}; {remedy}") from None
    finally:
        dask_log.removeFilter(has_no_traceback)
