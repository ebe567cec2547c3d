"""Where downloads come from and go to, and their retries and time-out."""

import os
from dataclasses import dataclass
from pathlib import Path

from weaktag_cli.errors import UsageError
from weaktag_cli.formats.user_cache import cache_folder

BASE_URLS = {
    "wiktionary": "https://kaikki.org/dictionary",
    "treebank": "https://github.com/UniversalDependencies",
    "bitext": "https://opus.nlpl.eu/opusapi",
    "treebank_list": "https://raw.githubusercontent.com/UniversalDependencies/docs-automation/master",
    # The files' names change between commits.
    "ebible": "https://raw.githubusercontent.com/BibleNLP/ebible/6a11a685741b340573b181d67b1bc7cf3788e023",
    "ntrex": "https://raw.githubusercontent.com/MicrosoftTranslator/NTREX/main",
    "unimorph": "https://github.com/unimorph",
}
MAX_TIMEOUT = 3600


@dataclass(frozen=True)
class FetchSettings:
    cache: str | os.PathLike[str] | None = None  # else $WEAKTAG_CACHE, else the user's cache folder
    base_url: str | None = None  # else $WEAKTAG_KIND_URL, else the service's own
    refresh: bool = False  # download again what the cache has
    retries: int = 5  # how often in a row a request may fail without getting any further
    timeout: float = 60.0  # seconds of silence that count as a failure

    def __post_init__(self) -> None:
        if self.retries < 0:
            raise UsageError("--retries must be 0 or more")
        if not 0 < self.timeout <= MAX_TIMEOUT:
            raise UsageError(f"--timeout must be over 0 and at most {MAX_TIMEOUT}")

    def base(self, kind: str) -> str:
        return (self.base_url or os.environ.get(f"WEAKTAG_{kind.upper()}_URL") or BASE_URLS[kind]).rstrip("/")

    def folder(self, *names: str) -> Path:
        return cache_folder(self.cache).joinpath(*names)
