"""A folder of stages' files, and the record by which a stage is skipped if its inputs are unchanged."""

import json
import os
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xxhash

from weaktag_cli import __version__
from weaktag_cli.errors import InputError, log
from weaktag_cli.fileio.digests import file_digest
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.locks import folder_lock
from weaktag_cli.fileio.output import check_output, open_output

_RECORD = "stages.json"


class WorkDir:
    """Stages depend on files' content, so a file that a user edits is kept, and later stages run again."""

    def __init__(self, path: AnyPath) -> None:
        self.path = Path(path)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(path, None, f"cannot make the work folder: {error.strerror}") from None
        check_output(self.path / _RECORD)
        self._stages: dict[str, str | None] = {}
        self._digests: dict[str, list[Any]] = {}
        self._inputs: list[Path] = []
        self._n_copies = 0
        self._load()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """One run at a time: ``make`` and ``annotate`` may both want the folder."""
        with folder_lock(self.path, waiting=f"waiting for another run in {self.path}"):
            self._load()
            yield

    def _load(self) -> None:
        try:
            record = json.loads((self.path / _RECORD).read_bytes())
            self._stages, self._digests = dict(record["stages"]), dict(record["digests"])
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            self._stages, self._digests = {}, {}

    def __truediv__(self, name: str) -> Path:
        return self.path / name

    def adopt(self, path: AnyPath) -> Path:
        """An input as a file that can be read twice: a pipe is copied into the folder."""
        stdin = os.fspath(path) == "-"
        found = Path(path)
        if stdin or not (found.is_file() or found.is_dir()):
            self._n_copies += 1
            found = self / f"piped-{self._n_copies}"
            try:
                with (
                    open(sys.stdin.fileno() if stdin else path, "rb", closefd=not stdin) as source,
                    open_output(found, compress=False) as copy,
                ):
                    shutil.copyfileobj(source, copy)
            except PermissionError as error:
                raise InputError(path, None, f"cannot read it: {error.strerror}") from None
        self._inputs.append(found)
        return found

    def digest(self, path: Path) -> str:
        """Of the content. A file is read again only if its size or its times have changed."""
        if path.is_dir():
            members = [(member.name, self.digest(member)) for member in sorted(path.iterdir())]
            return xxhash.xxh3_128_hexdigest(repr(members).encode())
        status = path.stat()
        stamp = [status.st_size, status.st_mtime_ns, status.st_ctime_ns]
        known = self._digests.get(name := str(path.resolve()))
        if not isinstance(known, list) or known[:-1] != stamp:
            known = self._digests[name] = [*stamp, file_digest(path)]
        return str(known[-1])

    def stage(
        self, name: str, outputs: Sequence[Path], dependencies: Sequence[Any], make: Callable[[], object]
    ) -> None:
        """Run ``make`` unless the outputs exist and the dependencies, files and settings, are unchanged."""

        def described(item: Any) -> Any:
            if isinstance(item, list | tuple):
                return [described(member) for member in item]
            return self.digest(item) if isinstance(item, Path) else item

        key = xxhash.xxh3_128_hexdigest(json.dumps([__version__, described(dependencies)]).encode())
        if self._stages.get(name) == key and all(path.exists() for path in outputs):
            log.info("%s: unchanged, skipped", name)
            return
        for path in outputs:
            check_output(path, self._inputs)
        log.info("%s: running", name)
        self._record(name, None)  # a stage that is cut short must not pass for its last whole run
        make()
        self._record(name, key)

    def _record(self, name: str, key: str | None) -> None:
        self._stages[name] = key
        with open_output(self / _RECORD) as out:
            out.write(json.dumps({"stages": self._stages, "digests": self._digests}, indent=1).encode())
