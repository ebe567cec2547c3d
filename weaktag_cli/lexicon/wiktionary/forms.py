"""Inflected forms: which cells of a table are words, and how they are spelled in ordinary text."""

import re
import unicodedata
from functools import lru_cache

import regex

from weaktag_cli.spelling import normalise

_STRESS = "[\u0300\u0301]"
_ARABIC_VOWELS = "[\u064b-\u0652\u0670\u0640]"
_TEACHING_MARKS = {
    language: re.compile(marks)
    for languages, marks in (
        ("ru uk be bg rue", _STRESS),
        ("mk", "(?<![гкГК])\u0301"),  # ѓ and ќ are letters
        ("sh hr sr bs sl", "(?<![cCsSzZсСзЗ])\u0301|[\u0300\u0302\u0304\u030f\u0311\u0323]"),  # as is ć
        ("lt", "[\u0300\u0301\u0303]|(?<=[ij])\u0307"),
        ("la", "[\u0304\u0306\u0361]"),
        ("grc", "[\u0304\u0306]"),
        ("ang goh gmh osx", "[\u0304\u0307]"),
        ("it", _STRESS + r"(?=\w)"),  # a final accent is ordinary spelling
        ("tl ceb", "[\u0300\u0301\u0302]"),
        ("ar arz ary ajp apc", _ARABIC_VOWELS),
        ("fa ur", "[\u064c-\u0652\u0640]"),  # the ending -an keeps its mark
        ("he", "[\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7]"),
    )
    for language in languages.split()
}
"""Marks that tables add for learners, matched in decomposed text. Elsewhere the same marks are spelling."""

_ELIDING_LANGUAGES = frozenset({"fr", "it", "ca", "oc", "ga", "gd"})
_ELIDED_WORD = re.compile(r"\w{1,2}'(?=\w)")
_WORD = regex.compile(r"'?[\p{L}\p{M}\p{N}]+(?:[-'·:\u200c\u200d\u05be\u05f3\u05f4]+[\p{L}\p{M}\p{N}]+)*'?")
_PART_OF_PAGE = re.compile(r"/languages[ _][A-Z][ _]to[ _][A-Z]$")
_MIXED_SCRIPTS = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "IDEOGRAPHIC")
_TWO_SCRIPT_LANGUAGES = frozenset({"sh", "sr"})

SEVERAL_WORDS = "several words"


def headword(title: str) -> str:
    """The English edition's largest pages are in parts, such as ``i/languages A to L``."""
    return _PART_OF_PAGE.sub("", title) if "/" in title else title


def ordinary_spelling(form: str, lang: str) -> str:
    if form.isascii():
        return form
    if marks := _TEACHING_MARKS.get(lang):
        form = unicodedata.normalize("NFC", marks.sub("", unicodedata.normalize("NFD", form)))
    return normalise(form)


def is_several_words(text: str, lang: str) -> bool:
    """Vietnamese has spaces inside its words, and any language inside its numbers."""
    return (" " in text or "\xa0" in text) and lang != "vi" and any(map(str.isalpha, text))


@lru_cache(maxsize=1 << 12)
def _script(character: str) -> str | None:
    if not character.isalpha() or unicodedata.category(character) == "Lm":
        return None
    name = unicodedata.name(character, "")
    return "CJK" if name.startswith(_MIXED_SCRIPTS) else name.partition(" ")[0]


def rejection_reason(form: str, headword: str, lang: str) -> str | None:
    """Why a cell of the headword's table, in ordinary spelling, is not one of its forms; None if it is."""
    if not form.isalpha():
        if is_several_words(form, lang):
            return SEVERAL_WORDS
        if not _WORD.fullmatch(form.replace(" ", "")):
            return "table debris"
        if lang in _ELIDING_LANGUAGES and (elided := _ELIDED_WORD.match(form)) and elided[0] not in headword:
            return SEVERAL_WORDS
    if form[0] != headword[0] and lang not in _TWO_SCRIPT_LANGUAGES:
        scripts = {_script(form[0]), _script(headword[0])}
        if len(scripts) > 1 and None not in scripts:
            return "another script"
    return None
