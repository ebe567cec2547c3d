"""Arguments that name one file, several or none."""

import os
from collections.abc import Iterable

from weaktag_cli.formats.files import AnyPath

Paths = AnyPath | Iterable[AnyPath] | None


def each_path(paths: Paths) -> list[AnyPath]:
    return [] if paths is None else [paths] if isinstance(paths, str | os.PathLike) else list(paths)
