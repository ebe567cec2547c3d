"""A lock on a folder, which ends with the process that holds it."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager

from weaktag_cli.errors import log
from weaktag_cli.fileio.files import AnyPath


@contextmanager
def folder_lock(folder: AnyPath, waiting: str | None = None) -> Iterator[None]:
    """If another process has it: say ``waiting`` and wait or, without that, raise BlockingIOError."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if not waiting:
                raise
            log.info("%s", waiting)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        except OSError:
            pass  # some network file systems have no locks
        yield
    finally:
        os.close(descriptor)
