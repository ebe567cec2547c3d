import sys
from functools import partial
from typing import Annotated

import typer

from weaktag_cli.errors import UsageError

EXAMPLE = """weaktag new Wolof
weaktag new zh-TW taggers/chinese --dry-run"""


def run(
    language: Annotated[
        str, typer.Argument(metavar="LANGUAGE", help="Its English name, or its ISO 639 code.")
    ],
    folder: Annotated[
        str | None, typer.Argument(metavar="[FOLDER]", help="Where the project goes.  [default: the name]")
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask before large downloads.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only show the plan.")] = False,
    skip: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SOURCE", help="Leave out a source of the plan, such as eBible. May be repeated."
        ),
    ] = None,
    cache: Annotated[
        str | None,
        typer.Option(
            metavar="DIR", help="Where downloads are kept; else $WEAKTAG_CACHE, else ~/.cache/weaktag."
        ),
    ] = None,
    refresh: Annotated[bool, typer.Option("--refresh", help="Plan and download everything again.")] = False,
    retries: Annotated[int, typer.Option(metavar="N", help="Further tries after a download fails.")] = 3,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="How long a server may be silent.")] = 60,
) -> None:
    """Find the data for a language, and build its tagger. Start here."""
    from weaktag_cli.integrations.fetch import FetchSettings
    from weaktag_cli.integrations.new.run import new_project

    settings = FetchSettings(cache=cache, refresh=refresh, retries=retries, timeout=timeout)
    agree = (lambda question: True) if yes else _ask
    new_project(
        language,
        folder,
        settings,
        skip=skip or [],
        dry_run=dry_run,
        agree=agree,
        show=partial(print, flush=True),
    )


def _ask(question: str) -> bool:
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    if not (answer := sys.stdin.readline() if sys.stdin else ""):
        print(file=sys.stderr)
        raise UsageError("there is nobody to ask; give --yes, or --skip the large sources")
    return answer.strip().lower() in ("y", "yes")
