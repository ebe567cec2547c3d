"""The one spelling under which a word is learnt and looked up. Output keeps the user's own."""

import unicodedata

_APOSTROPHES = str.maketrans("\u2019\u2018\u02bc", "'''")
_DOTTED_I_LANGUAGES = frozenset({"tr", "tur", "az", "aze", "crh", "gag"})


def base_language(lang: str | None) -> str | None:
    """``pt`` for ``pt-BR`` or ``PT_br``."""
    return lang.replace("_", "-").split("-")[0].lower() if lang else None


def has_dotless_i(lang: str | None) -> bool:
    """Whether capital I is the capital of ı, as in Turkish."""
    return base_language(lang) in _DOTTED_I_LANGUAGES


def normalise(word: str) -> str:
    """Compose accents and straighten apostrophes."""
    if word.isascii():
        return word
    if "\u2019" in word or "\u2018" in word or "\u02bc" in word:
        word = word.translate(_APOSTROPHES)
    return unicodedata.normalize("NFC", word)


def lower(word: str, lang: str | None = None) -> str:
    """Lower-case a normalised word by the rules of its language."""
    if "I" in word and has_dotless_i(lang):
        word = word.replace("I", "ı")
    return word.replace("İ", "i").lower()
