"""The one spelling under which a word is learnt and looked up. Output keeps the user's own."""

import unicodedata

from weaktag_cli.languages import has_dotless_i

MAX_TOKEN_CHARACTERS = 100  # a longer token is never split into words

_APOSTROPHES = str.maketrans("\u2019\u2018\u02bc", "'''")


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
