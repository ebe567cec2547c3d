"""``weaktag fetch``"""

from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from weaktag_cli.commands.options import value_of
from weaktag_cli.errors import UsageError

EXAMPLE = """\
weaktag build-dict "$(weaktag fetch wiktionary en)" --lang wo -o wo.dict
weaktag train $(weaktag fetch treebank English-EWT --split train) -o en.wtag
weaktag fetch bitext Tatoeba/en-es"""


class ResourceKind(StrEnum):
    wiktionary = "wiktionary"
    treebank = "treebank"
    bitext = "bitext"
    bible = "bible"
    ntrex = "ntrex"
    unimorph = "unimorph"


class Split(StrEnum):
    train = "train"
    dev = "dev"
    test = "test"


def run(
    kind: Annotated[
        ResourceKind,
        typer.Argument(metavar="KIND", help="wiktionary, unimorph, treebank, bitext, bible or ntrex."),
    ],
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME",
            help="A Wiktionary edition (en) or a language in the English one (Wolof); a Universal "
            "Dependencies treebank (Spanish-GSD); an OPUS corpus and language pair (Tatoeba/en-es), "
            "or the pair alone for a list; else a language.",
        ),
    ],
    release: Annotated[
        str | None,
        typer.Option(metavar="VERSION", help="Of a treebank (2.15) or a bitext (v8). [default: the latest]"),
    ] = None,
    split: Annotated[Split | None, typer.Option(help="Print only this part of a treebank.")] = None,
    cache: Annotated[
        str | None,
        typer.Option(metavar="DIR", help="Where files are kept; else $WEAKTAG_CACHE, else ~/.cache/weaktag."),
    ] = None,
    base_url: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help="A mirror; else the variable for that service, such as $WEAKTAG_WIKTIONARY_URL.",
        ),
    ] = None,
    refresh: Annotated[bool, typer.Option("--refresh", help="Download again what the cache has.")] = False,
    retries: Annotated[int, typer.Option(metavar="N", help="Further tries after a failure.")] = 5,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="How long a server may be silent.")] = 60,
) -> None:
    """Download a dictionary, a treebank or a bitext into a cache, and print its paths."""
    from weaktag_cli.integrations import fetch

    if split and kind is not ResourceKind.treebank:
        raise UsageError("--split applies only to a treebank")
    if release and kind not in (ResourceKind.treebank, ResourceKind.bitext):
        raise UsageError("--release applies only to a treebank or a bitext")
    settings = fetch.FetchSettings(
        cache=cache, base_url=base_url, refresh=refresh, retries=retries, timeout=timeout
    )
    paths: Sequence[Path]
    match kind:
        case ResourceKind.wiktionary:
            paths = [fetch.fetch_wiktionary(name, settings)]
        case ResourceKind.unimorph:
            paths = fetch.fetch_unimorph(name, settings)
        case ResourceKind.treebank:
            paths = fetch.fetch_treebank(
                name, settings, release=release, split=value_of(split), joined=bool(split)
            )
        case ResourceKind.bitext:
            paths = fetch.fetch_bitext(name, settings, release=release)
        case ResourceKind.bible:
            paths = fetch.fetch_bible(name, settings)
        case ResourceKind.ntrex:
            paths = fetch.fetch_ntrex(name, settings)
    print(*paths, sep="\n")
