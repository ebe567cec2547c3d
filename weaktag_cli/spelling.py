"""The spelling under which a word is learnt and looked up. Output keeps the user's own.

``normalise`` removes the differences that never tell words apart. ``Variants`` folds those that seldom do.
"""

import re
import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache, cached_property

from weaktag_cli.languages import has_dotless_i

MAX_TOKEN_CHARACTERS = 100  # a longer token is never split into words

# The soft hyphen, zero-width spaces and direction marks. tokeniser/_characters.pxd has the same list.
INVISIBLE = "\u00ad\u061c\u200b\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff"
_LIGATURES = "\u0132\u0133\ufb00-\ufdf9\ufe70-\ufefc"  # with the presentation forms of Hebrew and Arabic
_TYPOGRAPHY = re.compile(f"[\u2019\u2018\u02bc{INVISIBLE}{_LIGATURES}]")


@cache
def _plain(character: str) -> str:
    if character in INVISIBLE:
        return ""
    if character in "\u2019\u2018\u02bc":
        return "'"
    return unicodedata.normalize("NFKC", character).replace(" ", "")


def normalise(word: str) -> str:
    """Compose accents, straighten apostrophes, spell out ligatures and drop invisible characters."""
    if word.isascii():
        return word
    if _TYPOGRAPHY.search(word):
        word = _TYPOGRAPHY.sub(lambda match: _plain(match[0]), word) or word
    return unicodedata.normalize("NFC", word)


def lower(word: str, lang: str | None = None) -> str:
    """Lower-case a normalised word by the rules of its language."""
    if "I" in word and has_dotless_i(lang):
        word = word.replace("I", "ı")
    return word.replace("İ", "i").lower()


def is_small(word: str) -> bool:
    """Whether the word is in lower case and could have had a capital. Georgian words never have one."""
    return word.islower() and (word.isascii() or word.title() != word)


def _span(first: int, last: int) -> str:
    return "".join(map(chr, range(first, last + 1)))


_EQUAL = {
    "ș": "ş", "ț": "ţ",
    "\u06cc": "\u064a", "\u06a9": "\u0643", "\u06c0": "\u0647",  # Persian yeh, kaf, and heh with the ezafe
    "\u02bb": "'", "\u02b9": "'", "\ua78c": "'",  # okina, prime, saltillo
    "\u05f3": "'", "\u05f4": '"', "\u055a": "'",  # geresh, gershayim, the Armenian apostrophe
    "\u2010": "-", "\u2011": "-", "և": "եւ",
}  # fmt: skip
_OPTIONAL = (
    "\u200c\u200d\u0640"  # joiners and the tatweel
    + _span(0x64B, 0x658) + "\u0670" + _span(0x6D6, 0x6DC)  # Arabic vowel points
    + _span(0x591, 0x5BD) + "\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7"  # Hebrew points and cantillation
    + _span(0x730, 0x74A)  # Syriac points
    + "\u055b\u055c\u055e"  # Armenian marks of emphasis, exclamation and question
)  # fmt: skip
_OPTIONAL_AFTER = {
    "\u0400-\u04ff": "\u0300\u0301",  # stress marks on Cyrillic letters; on Latin ones they may be tones
    "\u03e2-\u03ef\u2c80-\u2cff": "\u0304\u0305\ufe24\ufe25\ufe26",  # Coptic strokes
}


@dataclass(frozen=True)
class Variants:
    """Ways to write one word: those of every language, and those that a spelling table adds."""

    equal: tuple[tuple[str, str], ...] = ()  # (variant, what it stands for), which may be nothing
    letters: str = ""  # characters that are letters of their own in this language, and never folded

    @cached_property
    def _replacements(self) -> Mapping[str, str]:
        common = {**_EQUAL, **dict.fromkeys(_OPTIONAL, "")}
        targets = {new for _, new in self.equal}
        pairs = {old: new for old, new in common.items() if old not in self.letters and old not in targets}
        pairs.update(self.equal)
        for old, new in pairs.items():  # a chain of two rules ends where the second does
            if old not in new:
                pairs[old] = "".join(pairs.get(character, character) for character in new)
        capitals = {case(old): case(new) for old, new in pairs.items() for case in (str.upper, str.title)}
        return capitals | pairs

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        longer = sorted((old for old in self._replacements if len(old) > 1), key=len, reverse=True)
        single = "".join(old for old in self._replacements if len(old) == 1)
        choices = [*map(re.escape, longer), f"[{re.escape(single)}]" if single else "(?!)"]
        for bases, marks in _OPTIONAL_AFTER.items():
            if optional := "".join(mark for mark in marks if mark not in self.letters):
                choices.append(f"[{optional}](?<=[{bases}].)")
        return re.compile("|".join(choices))

    @cached_property
    def _ignored_accents(self) -> dict[int, None]:
        """Combining marks that ``equal`` drops, which may be composed with their letters."""
        alone = [old for old, new in self.equal if not new and len(old) == 1]
        return {ord(mark): None for mark in alone if unicodedata.combining(mark)}

    @cached_property
    def folds_ascii(self) -> bool:
        return any(old.isascii() for old, _ in self.equal)

    @classmethod
    def only(cls, equal: tuple[tuple[str, str], ...]) -> "Variants":
        """These equal spellings, without those of every language."""
        return cls(equal, "".join([*_EQUAL, _OPTIONAL, *_OPTIONAL_AFTER.values()]))

    def fold(self, word: str) -> str:
        """The spelling that a normalised word shares with its variants. Its casing stays."""
        if word.isascii() and not self.folds_ascii:
            return word
        if self._ignored_accents:
            bare = unicodedata.normalize("NFD", word).translate(self._ignored_accents)
            word = unicodedata.normalize("NFC", bare) or word
        if not self._pattern.search(word):
            return word
        replacements = self._replacements
        folded = self._pattern.sub(lambda match: replacements.get(match[0], ""), word)
        return unicodedata.normalize("NFC", folded) or word

    def changes(self, words: Collection[str]) -> dict[str, str]:
        """Those of many words that ``fold`` changes, with what they become."""
        suspects = list(words) if self.folds_ascii else [word for word in words if not word.isascii()]
        folded = self.fold("\n".join(suspects)).split("\n")  # far quicker than one at a time
        if len(folded) != len(suspects):
            folded = list(map(self.fold, suspects))
        return {word: new for word, new in zip(suspects, folded, strict=True) if new and new != word}


COMMON_VARIANTS = Variants()

_GREEK_ACCENTS = dict.fromkeys([0x300, 0x301, 0x308, 0x313, 0x314, 0x342, 0x345])


def is_greek(word: str) -> bool:
    return "\u0386" <= word[:1] <= "\u03ce" or "\u1f00" <= word[:1] <= "\u1ffc"


def unaccented(word: str) -> str:
    """A Greek word without its accents, breathings and diaeresis."""
    return unicodedata.normalize("NFD", word).translate(_GREEK_ACCENTS)


def may_lack_accents(word: str) -> bool:
    """Whether this is a Greek word whose capitals could have cost it its accent, as in ΔΡΟΜΟΣ or Ομως."""
    return (
        is_greek(word) and word[0].isupper() and unaccented(word) == word.replace("Ϊ", "Ι").replace("Ϋ", "Υ")
    )
