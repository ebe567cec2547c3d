"""What a service has for a language, as known before anything is downloaded."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

from weaktag_cli.evaluation.terminal import harmless
from weaktag_cli.integrations.fetch.download import format_size
from weaktag_cli.integrations.fetch.settings import FetchSettings

DICTIONARY, BITEXT, TREEBANK, SOURCE_TREEBANK = "dictionary", "bitext", "treebank", "English treebank"


class Making(IntEnum):
    """How a bitext came to be, the most useful first."""

    GENERAL = 0  # people's translations of news, talks or everyday sentences
    BIBLE = 1
    SPECIAL = 2  # of laws, leaflets or films; or we do not know the corpus
    MINED = 3  # paired by a program, from the web
    FRAGMENTS = 4  # names, titles and the labels of software

    def __str__(self) -> str:
        return ("translated", "Bible", "translated", "mined", "fragments")[self]


@dataclass(frozen=True)
class Offer:
    title: str
    role: str
    url: str
    licence: str
    n_bytes: int | None  # to download: 0 if the cache has it, None if the service does not say
    fetch: Callable[[FetchSettings], Sequence[Path]]  # a bitext gives English first; a treebank, train first
    version: str = "latest"
    amount: int = 0  # pairs of a bitext, or words of a treebank
    making: Making = Making.GENERAL

    def download_size(self) -> str:
        return (
            "not given" if self.n_bytes is None else format_size(self.n_bytes) if self.n_bytes else "cached"
        )


def table(rows: Iterable[Sequence[str]]) -> str:
    """Columns lined up with spaces. The cells are a server's words."""
    cells = [list(map(harmless, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
