"""Arguments that name one file, several or none."""

import os
from collections.abc import Iterable
from pathlib import Path

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath

Paths = AnyPath | Iterable[AnyPath] | None


def each_path(paths: Paths) -> list[AnyPath]:
    return [] if paths is None else [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def require_existing(paths: Iterable[AnyPath]) -> None:
    """Refuse a missing input before the work starts, rather than when its turn comes."""
    for path in paths:
        if os.fspath(path) != "-" and not os.path.exists(path):
            raise InputError(path, None, "cannot read it: No such file or directory")


def files_in(folder: AnyPath) -> list[Path]:
    """In the order of their names, without hidden files and the copies that editors leave."""
    found = sorted(path for path in Path(folder).iterdir() if not path.is_dir())
    return [
        path for path in found if not path.name.startswith((".", "~$", "#")) and not path.name.endswith("~")
    ]
