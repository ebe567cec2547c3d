"""Moved to ``fileio.files``."""

from weaktag_cli.fileio.files import *  # noqa: F403
