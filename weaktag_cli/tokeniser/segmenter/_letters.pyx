"""Keys and classes of characters. Case, composition, vowel points and a digit's value make no difference."""

from unicodedata import category, name, normalize
from zlib import crc32

import numpy as np

from libc.stdint cimport int64_t

from weaktag_cli._keys cimport finish

CLASSES = N_CLASSES
FIRST_SCRIPT_CLASS = FIRST_SCRIPT
CAPITAL_SHAPE = CAPITAL

cdef list SCRIPTS = """
    LATIN GREEK CYRILLIC ARMENIAN HEBREW ARABIC SYRIAC DEVANAGARI BENGALI GURMUKHI GUJARATI ORIYA TAMIL TELUGU
    KANNADA MALAYALAM SINHALA GEORGIAN HANGUL ETHIOPIC COPTIC MODIFIER CJK HIRAGANA KATAKANA YI THAI LAO KHMER
    MYANMAR TIBETAN JAVANESE BALINESE TAI
""".split()
cdef dict LISTED = {".": PERIOD, ",": COMMA, "'": INVERTED_COMMA, "-": DASH}
cdef dict SAME = {
    **dict.fromkeys("’‘ʼʻ", "'"), **dict.fromkeys("‐‑", "-"),
    "ı": "i", "İ": "i", "ς": "σ", "ی": "ي", "ک": "ك", "\u0326": "\u0327",
}


cdef bint is_silent(str character):
    """Format characters, and the optional vowel points of Hebrew and Arabic."""
    kind = category(character)
    if kind == "Mn":
        return "\u0591" <= character <= "\u05c7" or "\u064b" <= character <= "\u0652"
    return kind == "Cf"


cdef int class_of(str character, str base):
    kind = category(character)
    if kind[0] == "M" or kind == "Cf" or "\u1160" <= character <= "\u11ff":  # the vowels and finals of Hangul
        return COMBINING
    if character.isspace():
        return WHITE
    if base in LISTED:
        return LISTED[base]
    if kind in ("Nd", "No"):
        return NUMERAL
    if kind[0] == "P":
        return PUNCTUATION
    if kind[0] != "L" and kind != "Nl":
        return SYMBOL
    script = name(base, "CJK").replace("-", " ").split()[0].replace("IDEOGRAPHIC", "CJK")
    return script_class(script)


def script_class(str script not None):
    """The class of the letters whose Unicode names start with this word. Rarer scripts share classes."""
    if script in SCRIPTS:
        return FIRST_SCRIPT + SCRIPTS.index(script)
    return N_CLASSES - 1 - crc32(script.encode()) % (N_CLASSES - FIRST_SCRIPT - len(SCRIPTS))


cdef Letter describe(uint32_t code) noexcept with gil:
    cdef Letter letter = Letter(0, 0)
    character = chr(code)
    parts = [SAME.get(part, part) for part in normalize("NFKD", SAME.get(character, character).lower())]
    cdef int kind = class_of(character, parts[0])
    for part in "0" if kind == NUMERAL else " " if kind == WHITE else parts:
        letter.key += 0 if is_silent(part) else <uint32_t>finish(finish(ord(part) + 1))
    letter.shape = kind + CAPITAL * (kind >= FIRST_SCRIPT and category(character) in ("Lu", "Lt"))
    LETTERS[code].key = letter.key
    LETTERS[code].shape = letter.shape  # last, as it tells other threads that the key is there
    return letter


def shape_of(Py_UCS4 character):
    return letter_of(character).shape


def word_keys(list words not None):
    """[word] its key in a lexicon."""
    keys = np.empty(len(words), np.uint64)
    cdef uint64_t[::1] out = keys
    cdef uint64_t key
    cdef Py_ssize_t i
    cdef Py_UCS4 character
    for i in range(len(words)):
        key = 0
        for character in <str?>words[i]:
            key = extended(key, letter_of(character))
        out[i] = finish(key)
    return keys


def prefix_keys(list words not None):
    """The keys of the words' proper prefixes, with repeats."""
    keys = np.empty(sum(map(len, words)), np.uint64)
    cdef uint64_t[::1] out = keys
    cdef uint64_t key
    cdef Py_ssize_t n_keys = 0
    cdef Py_UCS4 character
    cdef Letter letter
    for word in words:
        key = 0
        for character in <str?>word:
            letter = letter_of(character)
            if key and letter.shape != COMBINING:
                out[n_keys] = finish(key)
                n_keys += 1
            key = extended(key, letter)
    return keys[:n_keys]


def word_lengths(list words not None):
    """[word] the number of its letters; or of its parts, if it has spaces."""
    lengths = np.empty(len(words), np.int64)
    cdef int64_t[::1] out = lengths
    cdef Py_ssize_t i, n_letters, n_spaces
    cdef Py_UCS4 character
    for i in range(len(words)):
        n_letters = n_spaces = 0
        for character in <str?>words[i]:
            n_letters += letter_of(character).shape != COMBINING
            n_spaces += letter_of(character).shape == WHITE
        out[i] = n_spaces + 1 if n_spaces else max(n_letters, 1)
    return lengths


def letters_of(str word not None):
    """The word's characters, each with its marks."""
    cdef list letters = []
    cdef Py_UCS4 character
    for character in word:
        if letters and letter_of(character).shape == COMBINING:
            letters[len(letters) - 1] += character
        else:
            letters.append(character)
    return letters
