"""Moved to ``fileio.output``."""

from weaktag_cli.fileio.output import *  # noqa: F403
