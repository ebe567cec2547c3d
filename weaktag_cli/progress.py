"""Progress bars, on standard error and only when that is a terminal."""

import logging
import sys
from collections.abc import Iterable
from typing import TypeVar

from weaktag_cli.errors import log

T = TypeVar("T")


def wanted() -> bool:
    """Whether bars are shown: on a terminal, unless reports are switched off."""
    return sys.stderr is not None and sys.stderr.isatty() and log.isEnabledFor(logging.INFO)


def track(items: Iterable[T], label: str, unit: str = "it", total: int | None = None) -> Iterable[T]:
    """Yield ``items`` under a bar that disappears when they end."""
    if not wanted():
        return items
    from tqdm import tqdm

    return tqdm(items, desc=label, unit=unit, total=total, leave=False)
