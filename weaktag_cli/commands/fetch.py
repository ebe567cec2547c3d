"""``weaktag fetch``"""

from enum import StrEnum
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


class Split(StrEnum):
    train = "train"
    dev = "dev"
    test = "test"


def run(
    kind: Annotated[ResourceKind, typer.Argument(metavar="KIND", help="wiktionary, treebank or bitext.")],
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME",
            help="A Wiktionary edition (en) or a language in the English one (Wolof); a Universal "
            "Dependencies treebank (Spanish-GSD); an OPUS corpus and language pair (Tatoeba/en-es).",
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
            help="A mirror; else $WEAKTAG_WIKTIONARY_URL, $WEAKTAG_TREEBANK_URL or $WEAKTAG_BITEXT_URL.",
        ),
    ] = None,
    refresh: Annotated[bool, typer.Option("--refresh", help="Download again what the cache has.")] = False,
    retries: Annotated[int, typer.Option(metavar="N", help="Further tries after a failure.")] = 5,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="How long a server may be silent.")] = 60,
) -> None:
    """Download a dictionary, a treebank or a bitext into a cache, and print its paths."""
    from weaktag_cli.integrations.fetch import FetchSettings, fetch_bitext, fetch_treebank, fetch_wiktionary

    if split and kind is not ResourceKind.treebank:
        raise UsageError("--split applies only to a treebank")
    if release and kind is ResourceKind.wiktionary:
        raise UsageError("--release applies only to a treebank or a bitext")
    settings = FetchSettings(
        cache=cache, base_url=base_url, refresh=refresh, retries=retries, timeout=timeout
    )
    if kind is ResourceKind.wiktionary:
        paths = [fetch_wiktionary(name, settings)]
    elif kind is ResourceKind.treebank:
        paths = fetch_treebank(name, settings, release=release, split=value_of(split))
    else:
        paths = list(fetch_bitext(name, settings, release=release))
    print(*paths, sep="\n")
