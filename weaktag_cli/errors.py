"""The errors that users see, and the channel for messages that are not errors."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

log = logging.getLogger("weaktag")
"""Reports (``info``) and warnings. The command line prints both to standard error."""


@contextmanager
def quietly() -> Iterator[None]:
    """Without reports or warnings."""
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        yield
    finally:
        log.setLevel(level)


def file_name(path: str | PathLike[str]) -> str:
    """The path as messages show it."""
    return "<stdin>" if str(path) == "-" else str(path)


class WeaktagError(Exception):
    """Work that cannot be done with the data given. The command line exits with 1."""


class UsageError(WeaktagError):
    """Options that are wrong or do not go together. The command line exits with 2."""


class InputError(WeaktagError):
    """A fault in a file, printed as ``file:line: cause``."""

    def __init__(self, path: str | PathLike[str], line: int | None, cause: str) -> None:
        super().__init__(path, line, cause)
        self.path = file_name(path)
        self.line = line
        self.cause = cause

    def __str__(self) -> str:
        place = self.path if self.line is None else f"{self.path}:{self.line}"
        return f"{place}: {self.cause}"


class DamagedModel(WeaktagError):
    """Stored arrays or settings that contradict each other. The loader adds the file's name."""
