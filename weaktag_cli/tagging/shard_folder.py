"""The folder that shards are tagged into: what each output is named, and which are finished.

Its subfolder ``.weaktag`` has a record of how each output was made, and the outputs that are being written.
Nothing there is shared between shards, so several runs may fill one folder with different shards.
"""

import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, BinaryIO, NoReturn

import xxhash

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output, open_output
from weaktag_cli.tagging.portable import version_of

STATE = ".weaktag"


@dataclass(frozen=True)
class Shard:
    source: str
    folder: str  # of outputs
    name: str  # its output's path in that folder

    @property
    def output(self) -> str:
        return os.path.join(self.folder, self.name)

    def absolute(self) -> "Shard":
        return Shard(os.path.abspath(self.source), os.path.abspath(self.folder), self.name)

    def record(self, fingerprint: str) -> dict[str, Any]:
        """What is to be recorded when the shard, as it is now, has been tagged in the way fingerprinted."""
        try:
            version = version_of(self.source)
        except OSError as error:
            raise InputError(self.source, None, f"cannot read it: {error.strerror}") from None
        if not os.path.isfile(self.source):
            raise InputError(self.source, None, "a shard may be read twice, so it must be an ordinary file")
        source = os.path.realpath(self.source)
        owner = self._recorded().get("shard")
        if owner != source and isinstance(owner, str) and all(map(os.path.exists, (owner, self.output))):
            cause = f"{self.output} is the output of another shard, {owner}; remove it or use another folder"
            raise InputError(self.source, None, cause)
        return {"shard": source, "version": version, "tagger": fingerprint}

    def is_finished(self, record: dict[str, Any]) -> bool:
        return os.path.isfile(self.output) and self._recorded() == record

    @contextmanager
    def writing(self, record: dict[str, Any]) -> Iterator[BinaryIO]:
        """Write the output, then its record, so that a killed run never marks an unfinished shard as done."""
        attempt = os.path.join(self._state("work"), os.urandom(6).hex())
        draft, note = os.path.join(attempt, "output", os.path.basename(self.name)), f"{attempt}/record"
        try:
            for path in (draft, self.output):
                os.makedirs(os.path.dirname(path), exist_ok=True)
            check_output(self.output)
            with open_output(draft) as out:
                yield out
            with open_output(note) as out:
                out.write(json.dumps(record).encode())
            with suppress(FileNotFoundError):
                os.remove(self._state("json"))
            os.replace(draft, self.output)
            os.replace(note, self._state("json"))
        except OSError as error:
            raise InputError(self.output, None, f"cannot write it: {error.strerror}") from None
        except InputError as error:
            if error.path.startswith(attempt):
                raise InputError(self.output, None, error.cause) from None
            raise
        finally:
            shutil.rmtree(attempt, ignore_errors=True)

    def sweep(self) -> None:
        """Remove the temporary files of killed runs."""
        shutil.rmtree(self._state("work"), ignore_errors=True)

    def _state(self, kind: str) -> str:
        return os.path.join(self.folder, STATE, f"{xxhash.xxh3_128_hexdigest(os.fsencode(self.name))}.{kind}")

    def _recorded(self) -> dict[str, Any]:
        try:
            with open(self._state("json"), "rb") as file:
                found = json.load(file)
        except (OSError, ValueError, RecursionError):
            return {}
        return found if isinstance(found, dict) else {}


def plan_shards(paths: Iterable[AnyPath], folder: AnyPath, inputs: Iterable[AnyPath] = ()) -> list[Shard]:
    """Name each shard's output and make the folder. No output may be a shard, or one of the other inputs.

    An output has its shard's name, or its path below the folder that was given. If two would then be the
    same, all keep their paths below the deepest folder that they share.
    """
    folder = os.fspath(folder)
    if folder in ("", "-"):
        raise UsageError("--output-dir takes the name of a folder")
    found = {os.path.abspath(source): (source, name) for path in paths for source, name in _in(path, folder)}
    if not found:
        raise UsageError("--output-dir needs the shards to tag: files, or folders of them")
    shards = [Shard(source, folder, name) for source, name in found.values()]
    if len({shard.name for shard in shards}) < len(shards):
        root = os.path.commonpath([os.path.dirname(path) for path in found])
        shards = [Shard(shard.source, folder, os.path.relpath(shard.source, root)) for shard in shards]
    read = {_identity(path): path for path in (*inputs, *(shard.source for shard in shards))}
    for shard in shards:
        if (output := _identity(shard.output)) and output in read:
            raise InputError(read[output], None, "this input is also an output; write to another folder")
    try:
        os.makedirs(os.path.join(folder, STATE), exist_ok=True)
    except OSError as error:
        raise InputError(folder, None, f"cannot write in it: {error.strerror}") from None
    if not os.access(folder, os.W_OK):
        raise InputError(folder, None, "cannot write in it: Permission denied")
    return shards


def _in(path: AnyPath, outputs: str) -> Iterator[tuple[str, str]]:
    """The shards that a path stands for, with their names. In a folder, hidden files and outputs are not."""
    path = os.fspath(path)
    if path == "-":
        raise UsageError("--output-dir takes files as shards, not standard input")
    if not os.path.isdir(path):
        yield path, os.path.basename(os.path.abspath(path))
        return
    seen = {_identity(outputs)} - {_identity(path)}
    for parent, folders, names in os.walk(path, onerror=_unreadable, followlinks=True):
        if _identity(parent) in seen:
            folders.clear()
            continue
        seen.add(_identity(parent))
        folders[:] = _visible(folders)
        for name in _visible(names):
            source = os.path.join(parent, name)
            yield source, os.path.relpath(source, path)


def _visible(names: list[str]) -> list[str]:
    return sorted(name for name in names if not name.startswith("."))


def _unreadable(error: OSError) -> NoReturn:
    raise InputError(error.filename, None, f"cannot read it: {error.strerror}") from None


def _identity(path: AnyPath) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_dev, status.st_ino
