"""The options of ``--contexts``, which ``tag`` and ``eval`` share. Each defaults to None.

Pass them all to ``context_settings``, and its result to ``methods.unknown_words.with_contexts``.
"""

from enum import StrEnum
from typing import Annotated, Any

import typer

from weaktag_cli.errors import UsageError
from weaktag_cli.rawtext.contexts.settings import ContextSettings

_DEFAULT = ContextSettings()


class QuerySet(StrEnum):
    sides = "sides"
    all = "all"


Contexts = Annotated[
    str | None,
    typer.Option(
        "--contexts",
        metavar="INDEX|URL",
        help="Tag unknown words by their other contexts, found in an index (see `weaktag index`) or through "
        "a SearXNG server. A server is sent each unknown word with up to two words on either side.",
    ),
]
ContextMatches = Annotated[
    int | None,
    typer.Option(
        "--context-matches",
        metavar="N",
        help=f"Matches used of each query; 0 for all. [default: {_DEFAULT.matches}]",
    ),
]
ContextThreshold = Annotated[
    int | None,
    typer.Option(
        "--context-threshold",
        metavar="T",
        help=f"A word seen at most T times in training is unknown. [default: {_DEFAULT.threshold}]",
    ),
]
ContextQueries = Annotated[
    QuerySet | None,
    typer.Option(
        "--context-queries",
        help=f"Left and right queries, or the replacement query too. [default: {_DEFAULT.queries}]",
    ),
]
ContextBackoff = Annotated[
    bool | None,
    typer.Option(
        "--context-backoff/--no-context-backoff",
        help="Ask shorter queries when there are too few matches. [default: on]",
    ),
]
ContextCache = Annotated[
    str | None,
    typer.Option(
        "--context-cache",
        metavar="DIR",
        help="Where a server's answers are kept. [default: contexts in $WEAKTAG_CACHE or ~/.cache/weaktag]",
    ),
]
ContextRate = Annotated[
    float | None,
    typer.Option(
        "--context-rate", metavar="N", help=f"Requests a second to a server. [default: {_DEFAULT.rate:g}]"
    ),
]
ContextTimeout = Annotated[
    float | None,
    typer.Option(
        "--context-timeout",
        metavar="SECONDS",
        help=f"How long to wait for one answer. [default: {_DEFAULT.timeout:g}]",
    ),
]


def context_settings(contexts: str | None, **options: Any) -> ContextSettings:
    """The settings for options named as its fields (``matches=...``); None stands for "not given"."""
    given = {name: value for name, value in options.items() if value is not None}
    if given and contexts is None:
        raise UsageError(f"--context-{next(iter(given))} needs --contexts")
    if "queries" in given:
        given["queries"] = str(given["queries"])
    return ContextSettings(**given)
