"""Download dictionaries, treebanks and bitexts into a cache."""

from weaktag_cli.integrations.fetch.ebible import fetch_bible
from weaktag_cli.integrations.fetch.ntrex import fetch_ntrex
from weaktag_cli.integrations.fetch.opus import fetch_bitext
from weaktag_cli.integrations.fetch.settings import FetchSettings
from weaktag_cli.integrations.fetch.treebanks import fetch_treebank
from weaktag_cli.integrations.fetch.unimorph import fetch_unimorph
from weaktag_cli.integrations.fetch.wiktionary import fetch_wiktionary

__all__ = [
    "FetchSettings",
    "fetch_bible",
    "fetch_bitext",
    "fetch_ntrex",
    "fetch_treebank",
    "fetch_unimorph",
    "fetch_wiktionary",
]
