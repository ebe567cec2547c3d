"""Write syllables as consonants and vowels, so that a clitic that starts with a vowel is a plain suffix.

Ethiopic ቁ is ቅ and the vowel u, and Tamil ளு is ள் and u. Both then look alike after any consonant.
"""

import re
import unicodedata
from functools import cache

_PRIVATE = 0xF0000  # Ethiopic has no vowel signs, so we use these code points for them
_BARE = 5  # the order of an Ethiopic consonant with no vowel
_CARRIERS = "ኧኡኢኣኤእኦ"  # the letter that carries each vowel at the start of a word
_SYLLABIC = re.compile("[\u0900-\u0d7f\u1200-\u1357\U000f0000-\U000f0006]")


@cache
def _ethiopic() -> dict[str, str]:
    rows = [row for row in range(0x1200, 0x1358, 8) if unicodedata.category(chr(row + 6)) == "Lo"]
    return {
        chr(row + order): chr(row + _BARE) + chr(_PRIVATE + order)
        for row in rows
        for order in range(7)
        if order != _BARE
    }


@cache
def _tables() -> tuple[dict[int, str], dict[str, str], re.Pattern[str]]:
    """Syllable or vowel sign -> its parts; the way back; and a pattern for the parts."""
    parts = dict(_ethiopic())
    starts = {chr(_PRIVATE + order): carrier for order, carrier in enumerate(_CARRIERS)}
    for block in range(0x900, 0xD80, 0x80):  # the scripts of India share one layout
        virama = chr(block + 0x4D)
        for sign in range(block + 0x3E, block + 0x4D):
            vowel = chr(sign - 0x38)
            if unicodedata.category(chr(sign))[0] == "M" and unicodedata.category(vowel) == "Lo":
                parts[chr(sign)] = virama + vowel
    joined = {new: old for old, new in parts.items()} | starts
    pattern = re.compile("|".join(sorted(joined, key=len, reverse=True)))
    return str.maketrans(parts), joined, pattern


def split_syllables(word: str) -> str:
    return word.translate(_tables()[0]) if _SYLLABIC.search(word) else word


def join_syllables(word: str) -> str:
    """Undo ``split_syllables``. A vowel with no consonant before it becomes a letter of its own."""
    if not _SYLLABIC.search(word):
        return word
    _, joined, pattern = _tables()
    return pattern.sub(lambda match: joined[match[0]], word)
