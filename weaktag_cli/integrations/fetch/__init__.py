"""Download dictionaries, treebanks and bitexts into a cache."""

from weaktag_cli.integrations.fetch.opus import fetch_bitext
from weaktag_cli.integrations.fetch.settings import FetchSettings
from weaktag_cli.integrations.fetch.treebanks import fetch_treebank
from weaktag_cli.integrations.fetch.wiktionary import fetch_wiktionary

__all__ = ["FetchSettings", "fetch_bitext", "fetch_treebank", "fetch_wiktionary"]
