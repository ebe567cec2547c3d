"""How many threads to start when ``--jobs`` is not given, and work that runs beside other work."""

import os
import threading
from collections.abc import Callable
from typing import Any, TypeVar

_T = TypeVar("_T")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def meanwhile(jobs: int, work: Callable[..., _T], *args: Any) -> Callable[[], _T]:
    """Start the work on a thread if there is a job to spare. What is returned waits for it, or does it."""
    if jobs < 2:
        return lambda: work(*args)
    results: list[_T] = []
    errors: list[BaseException] = []

    def run() -> None:
        try:
            results.append(work(*args))
        except BaseException as error:
            errors.append(error)

    def result() -> _T:
        thread.join()
        if errors:
            raise errors[0]
        return results[0]

    thread = threading.Thread(target=run, daemon=True)  # so that Ctrl-C does not wait for it
    thread.start()
    return result
