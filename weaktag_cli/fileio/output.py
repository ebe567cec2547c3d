"""Write files atomically, so that they appear whole or not at all, compressed if their name says so."""

import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio import compression
from weaktag_cli.fileio.files import AnyPath

_STANDARD_STREAMS = {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}


def check_output(path: AnyPath, inputs: Iterable[AnyPath | None] = ()) -> None:
    """Refuse, before any work, an output that cannot be written or that is one of the inputs."""
    descriptor = _descriptor(path)
    existing = _status(path if descriptor is None else descriptor)
    if existing and stat.S_ISREG(existing.st_mode):
        for source in filter(None, inputs):
            read = _status(0 if os.fspath(source) == "-" else source)
            if read and os.path.samestat(existing, read):
                raise InputError(source, None, "this input is also the output; write to another file")
    if descriptor is not None:
        return
    if not os.path.basename(path) or (existing and stat.S_ISDIR(existing.st_mode)):
        raise InputError(path, None, "cannot write it: this names a folder, not a file")
    if existing and not os.access(path, os.W_OK):
        raise InputError(path, None, "cannot write it: Permission denied")
    if not existing or stat.S_ISREG(existing.st_mode):
        with writing(path):
            file, temporary = _create_beside(os.path.realpath(path))
            file.close()
            os.unlink(temporary)


def names_ordinary_file(path: AnyPath) -> bool:
    """Whether the path is, or once written will be, a file and not ``-``, a pipe, a device or a folder."""
    return _descriptor(path) is None and (os.path.isfile(path) or not os.path.exists(path))


@contextmanager
def open_output(path: AnyPath, compress: bool = True, durable: bool = False) -> Iterator[BinaryIO]:
    """A binary file that takes its name only if the block ends without an error.

    ``-``, devices and pipes are written directly. A symbolic link stays one, and its target is replaced.
    With ``compress``, tab-separated text under the name of a workbook becomes one.
    With ``durable``, the file is on the disk when the block ends, and survives a power cut.
    """
    if os.fspath(path) == "-":
        sys.stdout.flush()
        if not _is_unbuffered(sys.stdout.buffer):
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
            return
    check_output(path)
    with _destination(path, durable) as file:
        sink = _Sink(file, path, _packer(path) if compress else None)
        out = io.BufferedWriter(sink, 1 << 16)
        try:
            yield out
            if not out.closed:  # a text wrapper closes the file that it was given
                out.flush()
            sink.finish()
        finally:
            sink.close()  # after an error, what is still buffered is dropped


def names_workbook(path: AnyPath) -> bool:
    return os.fspath(path).lower().endswith((".xlsx", ".ods"))


def _packer(path: AnyPath) -> compression.Compressor | None:
    if names_workbook(path):
        from weaktag_cli.fileio.workbooks import WorkbookPacker

        return WorkbookPacker(path)
    codec = compression.SUFFIXES.get(os.path.splitext(path)[1].lower())
    return compression.compressor(codec) if codec else None


class _Sink(io.RawIOBase):
    """Compresses, and names the output in errors. Flushing leaves no mark in the compressed bytes."""

    def __init__(self, file: io.FileIO, path: AnyPath, compressor: compression.Compressor | None) -> None:
        self._file, self._path, self._compressor = file, path, compressor

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._store(self._compressor.compress(data) if self._compressor else data)
        return len(data)

    def finish(self) -> None:
        if self._compressor:
            self._store(self._compressor.flush())

    def _store(self, data: bytes) -> None:
        rest = memoryview(data)
        with writing(self._path):
            while rest:
                rest = rest[self._file.write(rest) or 0 :]


@contextmanager
def _destination(path: AnyPath, durable: bool) -> Iterator[io.FileIO]:
    descriptor, existing = _descriptor(path), _status(path)
    if descriptor is not None or (existing and not stat.S_ISREG(existing.st_mode)):
        with writing(path):
            file = io.FileIO(path if descriptor is None else os.dup(descriptor), "w")
        with file:
            yield file
        return
    target = os.path.realpath(path)
    with writing(path):
        file, temporary = _create_beside(target)
    try:
        yield file
        with writing(path):
            if durable:
                os.fsync(file.fileno())
            file.close()
            if existing:
                os.chmod(temporary, stat.S_IMODE(existing.st_mode))
            os.replace(temporary, target)
            if durable:
                sync_folder(os.path.dirname(target))
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        with suppress(OSError):
            file.close()
        raise


def sync_folder(path: AnyPath) -> None:
    """Put the folder's list of names on the disk. Some file systems cannot, and need not."""
    with suppress(OSError):
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _create_beside(target: str) -> tuple[io.FileIO, str]:
    folder, name = os.path.split(target)
    temporary = os.path.join(folder, f".{name[:40]}.{os.urandom(6).hex()}.part")
    return io.FileIO(temporary, "x"), temporary


def _is_unbuffered(stream: BinaryIO) -> bool:
    """Under ``python -u``, standard output may write only part of what it is given."""
    return isinstance(stream, io.FileIO) and stream.fileno() == 1


def _descriptor(path: AnyPath) -> int | None:
    """The open descriptor that the path stands for. Opening it anew would undo the shell's ``>>``."""
    folder, name = os.path.split(path)
    if folder in ("/dev/fd", "/proc/self/fd") and name.isdecimal() and len(name) < 9:
        return int(name)
    return _STANDARD_STREAMS.get(os.fspath(path))


def _status(path: AnyPath | int) -> os.stat_result | None:
    try:
        return os.stat(path)
    except OSError:
        return None


@contextmanager
def writing(path: AnyPath) -> Iterator[None]:
    """Name ``path`` in an error of the system's."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        name = "<stdout>" if os.fspath(path) == "-" else path
        raise InputError(name, None, f"cannot write it: {error.strerror or error}") from None


def check_paths(inputs: Sequence[AnyPath | None], outputs: Sequence[AnyPath | None]) -> None:
    """Refuse, before any work, files that cannot all be read or written."""
    if sum(os.fspath(path) == "-" for path in inputs if path) > 1:
        raise UsageError("only one input can be standard input")
    written = [path for path in outputs if path]
    if len(set(map(os.path.realpath, written))) < len(written):
        raise UsageError("each output needs a file of its own")
    for path in written:
        check_output(path, inputs)
