"""A project's folder. It remembers what ``new`` wrote there, and replaces only what is still as it was."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from weaktag_cli.errors import InputError, log
from weaktag_cli.fileio.digests import file_digest
from weaktag_cli.fileio.output import open_output
from weaktag_cli.integrations.new.plan import Held

_RECORD = ".new.json"


@dataclass(frozen=True)
class Source(Held):
    version: str
    date: str  # when it was fetched
    url: str
    licence: str
    files: list[str]


@dataclass
class _Record:
    lang: str
    skip: list[str] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    digests: dict[str, str] = field(default_factory=dict)


class Folder:
    def __init__(self, path: Path, lang: str) -> None:
        self.path, self.record = path, _Record(lang)
        if path.exists() and not path.is_dir():
            raise InputError(path, None, "this is a file; name a folder for the project")
        if (path / _RECORD).exists():
            try:
                self.record = msgspec.convert(json.loads((path / _RECORD).read_bytes()), _Record)
            except (ValueError, RecursionError):
                raise InputError(
                    path / _RECORD, None, "this record is damaged; run make, or start a new folder"
                ) from None
            if self.record.lang != lang:
                raise InputError(path, None, f"this is the project of another language, {self.record.lang}")
        elif any((path / name).exists() for name in ("Makefile", "makefile", "GNUmakefile", "model.wtag")):
            raise InputError(path, None, "it has a Makefile or a model of its own; name another folder")

    def write(self, name: str, blocks: Iterable[bytes]) -> None:
        """A file with the same content keeps its time."""
        path, draft = self.path / name, self.path / f".draft-{Path(name).name}"
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with open_output(draft, compress=False) as out:
                out.writelines(blocks)
            new, old = file_digest(draft), file_digest(path) if path.exists() else None
            if old not in (None, new, self.record.digests.get(name)):
                if new != self.record.digests.get(name):
                    log.warning("%s has your changes, and is left as it is; delete it to get a new one", path)
                return
            if old != new:
                draft.replace(path)
            self.record.digests[name] = new
            self.save()
        finally:
            draft.unlink(missing_ok=True)

    def save(self) -> None:
        with open_output(self.path / _RECORD) as out:
            out.write(json.dumps(msgspec.to_builtins(self.record), indent=1).encode())

    def present(self) -> list[Source]:
        """The sources that the user has not deleted."""
        return [s for s in self.record.sources if any((self.path / name).exists() for name in s.files)]
