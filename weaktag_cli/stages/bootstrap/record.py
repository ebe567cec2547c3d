"""The arguments of the last ``bootstrap`` in a work folder, with which ``annotate`` runs it again."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import msgspec

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.output import open_output

RECORD_FILE = "arguments.json"


@dataclass(frozen=True)
class Settings:
    lang: str
    source_lang: tuple[str, ...] = ()
    segmenter: str = "auto"
    clitics: str | None = None
    lemmas: bool = False
    feats: bool = False
    column: str = "upos"
    input_format: str | None = None
    encoding: str | None = None
    columns: str | None = None
    seed: int = 0
    budget: int = 0


@dataclass(frozen=True)
class Arguments:
    """Files go by the names of their options. They are stored from the work folder, so a project can move."""

    files: dict[str, list[str]]
    settings: Settings

    def paths(self, option: str) -> list[Path]:
        return list(map(Path, self.files.get(option, ())))

    def with_paths(self, option: str, paths: list[Path]) -> "Arguments":
        return replace(self, files={**self.files, option: list(map(str, paths))})

    def save(self, work: Path) -> None:
        stored = msgspec.to_builtins(self._mapped(lambda path: _from_folder(path, work.resolve())))
        with open_output(work / RECORD_FILE) as out:
            out.write(json.dumps(stored, indent=1).encode())

    @classmethod
    def load(cls, work: Path) -> "Arguments":
        path = work / RECORD_FILE
        try:
            stored = msgspec.convert(json.loads(path.read_bytes()), cls)
        except (OSError, ValueError, RecursionError):
            raise InputError(path, None, "this record is missing or damaged; run bootstrap again") from None
        return stored._mapped(lambda name: str(absolute(work.resolve() / name)))

    def _mapped(self, change: Callable[[str], str]) -> "Arguments":
        return replace(
            self, files={name: list(map(change, given)) for name, given in self.files.items() if given}
        )


def absolute(path: str | Path) -> Path:
    """With the links among its folders followed, so that ``..`` means the same to everyone."""
    folder, name = os.path.split(path)
    return Path(os.path.normpath(os.path.join(os.path.realpath(folder), name)))


def _from_folder(name: str, folder: Path) -> str:
    """Files outside the folder's parent, which would not move with it, stay absolute."""
    path = absolute(name)
    return os.path.relpath(path, folder) if path.is_relative_to(folder.parent) else str(path)
