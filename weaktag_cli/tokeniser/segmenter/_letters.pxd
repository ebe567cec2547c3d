# What the segmenter sees of a character. Models store keys and classes, so neither may ever change.

from libc.stdint cimport uint8_t, uint32_t, uint64_t

cdef enum:  # classes; each script's letters have one of their own, from FIRST_SCRIPT on
    UNSEEN
    COMBINING
    WHITE
    NUMERAL
    PERIOD
    COMMA
    DASH
    INVERTED_COMMA
    PUNCTUATION
    SYMBOL
    FIRST_SCRIPT
    N_CLASSES = 128
    CAPITAL = 128  # added to a class, it gives a shape

cdef struct Letter:
    uint32_t key
    uint8_t shape

cdef Letter LETTERS[0x110000]  # by code point, filled in as characters are met

cdef Letter describe(uint32_t code) noexcept with gil


cdef inline Letter letter_of(uint32_t code) noexcept nogil:
    return LETTERS[code] if LETTERS[code].shape else describe(code)


cdef inline uint64_t radix() noexcept nogil:
    return 0x9E3779B97F4A7C15ULL


cdef inline uint64_t extended(uint64_t key, Letter letter) noexcept nogil:
    """A string's key is a polynomial in its letters. Marks are added to their letter, in any order."""
    return (key if letter.shape == COMBINING else key * radix()) + letter.key
