"""NTREX-128: the same 1,997 sentences of English news in 128 languages."""

from functools import partial
from pathlib import Path

from weaktag_cli.errors import UsageError
from weaktag_cli.integrations.fetch.cache import SAFE_NAME, cached_file, licence_in
from weaktag_cli.integrations.fetch.download import find_file
from weaktag_cli.integrations.fetch.offers import BITEXT, Offer
from weaktag_cli.integrations.fetch.settings import FetchSettings
from weaktag_cli.languages import is_variety_of, language_code

LICENCE, N_PAIRS = "CC BY-SA 4.0", 1997


def fetch_ntrex(name: str, settings: FetchSettings | None = None) -> tuple[Path, Path]:
    """The English side and that of a language, such as ``Wolof`` or ``sr-Latn``."""
    settings = settings or FetchSettings()
    codes = _codes(language_code(name) or name, settings)
    if len(codes) != 1:
        raise UsageError(
            f"NTREX has {' and '.join(codes)}; name one" if codes else f"NTREX lacks {name!r:.40}"
        )
    return _sides(codes[0], settings)


def offers(lang: str, settings: FetchSettings) -> list[Offer]:
    found = []
    for code in _codes(lang, settings):
        if place := find_file([_url(f"ref.{code}", settings)], settings):
            size = 0 if licence_in(settings.folder("ntrex", f"ref.{code}")) else place[1]
            found.append(
                Offer(f"NTREX {code}", BITEXT, place[0], LICENCE, size, partial(_sides, code), amount=N_PAIRS)
            )
    return found


def _codes(lang: str, settings: FetchSettings) -> list[str]:
    """A region's own file if it is asked for, else the plain one, else one for each script or region."""
    url, folder = f"{settings.base('ntrex')}/LANGUAGES.tsv", settings.folder("ntrex", "languages")
    rows = cached_file(url, folder, settings, "a catalogue").read_text("utf-8-sig", "replace").splitlines()
    listed = [cells[0] for cells in map(str.split, rows) if cells and SAFE_NAME.fullmatch(cells[0])]
    codes = [code for code in listed if is_variety_of(code, lang)]
    return [code for code in codes if ("-" in code) == ("-" in lang)] or codes


def _url(name: str, settings: FetchSettings) -> str:
    return f"{settings.base('ntrex')}/NTREX-128/newstest2019-{name}.txt"


def _sides(code: str, settings: FetchSettings) -> tuple[Path, Path]:
    own, english = (
        cached_file(_url(name, settings), settings.folder("ntrex", name), settings, LICENCE)
        for name in (f"ref.{code}", "src.eng")
    )
    return english, own
