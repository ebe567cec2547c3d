"""Where downloads and servers' answers are kept."""

import os
from pathlib import Path


def cache_folder(given: str | os.PathLike[str] | None = None) -> Path:
    """The folder given, else ``$WEAKTAG_CACHE``, else ``weaktag`` in ``$XDG_CACHE_HOME`` or ``~/.cache``."""
    usual = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache", "weaktag")
    return Path(os.path.expanduser(given or os.environ.get("WEAKTAG_CACHE") or usual)).absolute()
