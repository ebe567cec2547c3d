"""Languages: one code for each, from its name or from any of its ISO 639 codes.

The code is the two-letter one if there is one, else the three-letter one, as in Wiktionary and BCP 47.
``languages.tsv`` has the names that Wiktionary uses. For all others the ISO 639 registry is loaded, which
takes a while, so a stage calls ``resolve_language`` once, on entry, and passes the code on. The language
stored in a model is never resolved again: the model's features depend on the casing that it was trained with.
"""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, overload

from weaktag_cli.errors import log

if TYPE_CHECKING:
    from iso639 import Lang

_DOTLESS_I = frozenset({"tr", "tur", "az", "aze", "crh", "gag"})  # stored models may have the longer codes
_WITH_SUBTAGS = r"([A-Za-z]{2,3})((?:[-_][A-Za-z0-9]{1,8})+)"
_MACROLANGUAGES = {
    "als": "sq", "arb": "ar", "azj": "az", "cmn": "zh", "ekk": "et", "fil": "tl", "gaz": "om", "khk": "mn",
    "lvs": "lv", "npi": "ne", "ory": "or", "pbu": "ps", "pes": "fa", "plt": "mg", "swh": "sw", "uzn": "uz",
    "ydd": "yi", "zsm": "ms", "zlm": "ms", "gug": "gn", "kmr": "ku", "nb": "no",
}  # fmt: skip
"""A standard variety -> the wider code that usually stands for it."""
_FILED_UNDER = {
    "hr": "sh",
    "sr": "sh",
    "bs": "sh",
    "cnr": "sh",
    "no": "nb",
    "nb": "nb",
    "ku": "kmr",
    "kmr": "kmr",
}
_SCRIPTS_OF_REGIONS = {"cn": "hans", "tw": "hant", "hk": "hant"}
_VARIETY_WORDS = {
    "hans": "simp",
    "hant": "trad",
    "latn": "latin",
    "cyrl": "cyril",
    "arab": "arabic",
    "br": "brasil",
}
_PRIVATE = r"(q[a-t][a-z]|xx|x(?=[-_]))([-_].+)?"


def base_language(lang: str | None) -> str | None:
    """``pt`` for ``pt-BR`` or ``PT_br``."""
    return lang.replace("_", "-").split("-")[0].lower() if lang else None


def has_dotless_i(lang: str | None) -> bool:
    """Whether capital I is the capital of ı, as in Turkish."""
    return base_language(lang) in _DOTLESS_I


@overload
def resolve_language(lang: str, option: str = ...) -> str: ...
@overload
def resolve_language(lang: str | None, option: str = ...) -> str | None: ...
def resolve_language(lang: str | None, option: str = "--lang") -> str | None:
    """The code of the language that a user names. A private code, or an unknown name, stays as it is."""
    if not lang or re.fullmatch(_PRIVATE, lang, re.IGNORECASE):
        return lang
    if code := language_code(lang):
        return code
    log.warning(
        f"{option} {lang!r:.40} is not a known language name or ISO 639 code, so no language's own rules "
        "apply; for a language that has no code, use a private one from qaa to qtz"
    )
    return lang


@lru_cache(maxsize=1 << 14)
def language_code(lang: str | None) -> str | None:
    """``pt`` for ``por`` or ``Portuguese``, and ``pt-BR`` for ``por_BR``; None for an unknown language."""
    lang = unicodedata.normalize("NFC", lang or "").strip()
    if not lang:
        return None
    if code := wiktionary_code(lang):
        return code
    parts = re.fullmatch(_WITH_SUBTAGS, lang)
    if parts and (code := wiktionary_code(parts[1])) and not parts[1].istitle():
        return code + parts[2].replace("_", "-")
    if code := _iso_code(lang) or _iso_code(lang.lower()) or _iso_names().get(lang.lower()):
        return code
    code = language_code(parts[1].lower()) if parts else None
    return code + parts[2].replace("_", "-") if code and parts else None


def wiktionary_code(name: str) -> str | None:
    """The code for a name or code that ``languages.tsv`` lists."""
    return _wiktionary_codes().get(unicodedata.normalize("NFC", name).lower())


@lru_cache(maxsize=1 << 14)
def language_key(lang: str) -> str:
    """What two mentions of one language share: its code without region or script, else its lower case."""
    key = (language_code(lang) or unicodedata.normalize("NFC", lang).strip()).lower().replace("_", "-")
    return re.sub(r"(?<=^[a-z]{2})(-([a-z]{2}|[a-z]{4}|\d{3}))+$", "", key)


def language_name(code: str) -> str:
    """In English, as Wiktionary or else the registry has it; the code itself if neither knows it."""
    base = base_language(code)
    names = (name for row in _wiktionary_rows() if row[0] == base for name in row[1:] if not name.islower())
    return next(names, None) or (entry.name if (entry := _iso_entry(code)) else code)


def wiktionary_language(code: str) -> str:
    """The code under which the English Wiktionary files the language's words."""
    base = base_language(code) or code
    return _FILED_UNDER.get(base) or _MACROLANGUAGES.get(base) or code


def codes_of(code: str) -> list[str]:
    """Every code by which a collection may know the language, without region or script; its own first."""
    base = base_language(code) or code
    others = [_MACROLANGUAGES.get(base), *(own for own, macro in _MACROLANGUAGES.items() if macro == base)]
    found = [base, *filter(None, others)]
    found += [entry.pt3 for entry in map(_iso_entry, found) if entry and entry.pt3]
    return list(dict.fromkeys(found))


def is_variety_of(named: str, code: str) -> bool:
    """Whether a collection's code, such as ``pt_br`` or ``srp-Latn``, is for this language."""
    return base_language(named) in codes_of(code) and (
        not (_subtags(named) and _subtags(code)) or not _subtags(named).isdisjoint(_subtags(code))
    )


def names_variety(title: str, code: str) -> bool:
    """Whether a title, such as ``Chinese-GSDSimp``, names the script or region that the code asks for."""
    subtags = _subtags(code) or ({"hans"} if base_language(code) in ("zh", "cmn") else set())
    return any(_VARIETY_WORDS[subtag] in title.lower() for subtag in subtags & _VARIETY_WORDS.keys())


def _subtags(code: str) -> set[str]:
    found = set(code.lower().replace("_", "-").split("-")[1:])
    return found | {_SCRIPTS_OF_REGIONS[subtag] for subtag in found & _SCRIPTS_OF_REGIONS.keys()}


def similar_names(name: str) -> list[str]:
    from difflib import get_close_matches

    return [found.title() for found in get_close_matches(name.lower(), _iso_names(), 3, 0.8)]


def _iso_entry(code: str) -> "Lang | None":
    from iso639 import Lang
    from iso639.exceptions import DeprecatedLanguageValue, InvalidLanguageValue

    try:
        return Lang(base_language(code))
    except (DeprecatedLanguageValue, InvalidLanguageValue):
        return None


@cache
def _wiktionary_rows() -> list[list[str]]:
    text = Path(__file__).with_name("languages.tsv").read_text(encoding="utf-8")
    return [line.split("\t") for line in text.splitlines() if not line.startswith("#")]


@cache
def _wiktionary_codes() -> dict[str, str]:
    return {name.lower(): row[0] for row in _wiktionary_rows() for name in row}


def _shortest_code(language: "Lang") -> str:
    return wiktionary_code(language.pt3) or language.pt1 or language.pt3 or language.pt5 or language.pt2t


def _iso_code(name_or_code: str) -> str | None:
    """By the registry's exact spelling. A withdrawn code gives its successor, or itself if it has none."""
    from iso639 import Lang
    from iso639.exceptions import DeprecatedLanguageValue, InvalidLanguageValue

    try:
        return _shortest_code(Lang(name_or_code))
    except DeprecatedLanguageValue as withdrawn:
        return _iso_code(withdrawn.change_to) if withdrawn.change_to else withdrawn.id
    except InvalidLanguageValue:
        return None


@cache
def _iso_names() -> dict[str, str]:
    """The registry's names in lower case, also without a note in brackets, where they mean one language."""
    from iso639 import iter_langs

    exact: dict[str, str] = {}
    others: dict[str, set[str]] = {}
    for language in iter_langs():
        code = exact[language.name.lower()] = _shortest_code(language)
        for name in (language.name, *language.other_names()):
            for spelling in (name, name.partition(" (")[0]):
                others.setdefault(spelling.lower(), set()).add(code)
    return {name: codes.pop() for name, codes in others.items() if len(codes) == 1} | exact
