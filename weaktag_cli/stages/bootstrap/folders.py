"""Folders given to ``bootstrap`` in place of files. An empty one is no input."""

import os
from pathlib import Path

from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.paths import files_in
from weaktag_cli.lexicon.sources import page_title

_OF_SEVERAL_FILES = ("dict", "raw", "gold", "override", "splits", "teacher")


def without_folders(files: dict[str, list[AnyPath]]) -> dict[str, list[AnyPath]]:
    """A folder stands for its files. One of bitexts stays, as does one of saved Wiktionary pages."""
    found = dict(files)
    for option in _OF_SEVERAL_FILES:
        found[option] = [member for path in files[option] for member in _members(path)]
    if (
        files["bitext"]
        and not files["source"]
        and all(os.path.isdir(p) and not files_in(p) for p in files["bitext"])
    ):
        found |= {"bitext": [], "source-model": []}
    return found


def _members(path: AnyPath) -> list[AnyPath]:
    members: list[AnyPath] = [*files_in(path)] if os.path.isdir(path) else [path]
    return [path] if any(page_title(str(member)) for member in members) else members


def bitexts_in(folder: Path, source_codes: list[str]) -> list[tuple[Path, Path | None]]:
    """``a.en`` goes with the file whose name differs only in that part. Any other holds both sides."""
    files = files_in(folder)
    targets: dict[Path, Path] = {}
    for path in files:
        parts = path.name.split(".")
        place = max((k for k, part in enumerate(parts) if part.lower() in source_codes), default=None)
        for other in files if place is not None else ():
            own = other.name.split(".")
            differing = [k for k, (a, b) in enumerate(zip(parts, own, strict=False)) if a != b]
            if len(own) == len(parts) and differing == [place] and own[place or 0] != "ids":
                targets[path] = other
    return [(path, targets.get(path)) for path in files if path not in targets.values()]
