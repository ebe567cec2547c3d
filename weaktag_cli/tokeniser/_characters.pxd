# UTF-8 decoding and the classes of character that the tokeniser tells apart.

from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport strchr

cdef extern from "Python.h":
    uint32_t to_lower "Py_UNICODE_TOLOWER"(uint32_t code) noexcept nogil

cdef enum:  # the order matters: words are made of the classes up to MARK
    UNKNOWN
    LOWER
    UPPER
    CASELESS
    DIGIT
    MARK  # belongs to the character before it: accents, vowel signs, joiners, skin tones
    BLANK
    NEWLINE
    APOSTROPHE
    HYPHEN
    STOP  # may end a sentence
    WIDE_STOP  # ends one even with no space after it
    CLOSER
    QUOTE
    OPENER
    PAUSE  # cannot start a sentence: commas and colons
    FLAG_HALF
    OTHER

cdef struct Char:
    uint32_t code
    uint8_t kind
    uint8_t size  # in bytes

cdef uint8_t KINDS[0x110000]  # by code point, filled in as characters are met

cdef uint8_t classify(uint32_t code) noexcept nogil


cdef inline Char char_at(const uint8_t* p) noexcept nogil:
    """The character that starts here. A byte that is not UTF-8 counts as one replacement character."""
    cdef uint32_t code = p[0]
    cdef int i, size = 1
    if code < 0x80:
        return Char(code, KINDS[code], 1)
    if code >= 0xC2:
        size = 2 if code < 0xE0 else 3 if code < 0xF0 else 4
        code &= 0xFF >> (size + 1)
        for i in range(1, size):
            code = (code << 6) | (p[i] & 0x3F) if p[i] & 0xC0 == 0x80 else 0x110000
            if code >= 0x110000:
                break
    if size == 1 or not 0x80 <= code < 0x110000:
        code, size = 0xFFFD, 1
    elif code == 0x1361 and p[3] == 0xE1 and p[4] == 0x8D and p[5] == 0xA1:
        return Char(0x1362, WIDE_STOP, 6)  # two Ethiopic wordspaces are typed for a full stop
    return Char(code, KINDS[code] or classify(code), size)


cdef inline bint is_letter(Char c) noexcept nogil:
    return c.kind <= CASELESS


cdef inline bint is_alnum(Char c) noexcept nogil:
    return c.kind <= DIGIT


cdef inline bint is_gap(Char c) noexcept nogil:
    return c.kind == BLANK or c.kind == NEWLINE


cdef inline bint is_invisible(Char c) noexcept nogil:
    """Soft hyphens, word joiners and direction marks, as in ``spelling.INVISIBLE``."""
    return c.kind == MARK and (
        c.code in (0xAD, 0x61C, 0x200E, 0x200F, 0x2060, 0xFEFF)
        or 0x202A <= c.code <= 0x202E
        or 0x2066 <= c.code <= 0x2069
    )


cdef inline bint is_armenian(uint32_t code) noexcept nogil:
    return 0x531 <= code <= 0x587


cdef inline bint is_ethiopic(uint32_t code) noexcept nogil:
    return 0x1200 <= code <= 0x135A


cdef inline bint is_hebrew(uint32_t code) noexcept nogil:
    return 0x5D0 <= code <= 0x5EA


cdef inline bint is_ascii_letter(uint8_t byte) noexcept nogil:
    return <uint8_t>((byte | 32) - c"a") < 26


cdef inline bint is_ascii_digit(uint8_t byte) noexcept nogil:
    return c"0" <= byte <= c"9"


cdef inline const uint8_t* skip_blanks(const uint8_t* p) noexcept nogil:
    cdef Char c = char_at(p)
    while c.kind == BLANK:
        p += c.size
        c = char_at(p)
    return p


cdef inline bint among(uint32_t code, const char* characters) noexcept nogil:
    return 0 < code < 128 and strchr(characters, code) != NULL


cdef inline int fold(const uint8_t* start, const uint8_t* end, uint8_t* out) noexcept nogil:
    """Write a span in small letters, with straight apostrophes and nothing invisible, in at most twice its bytes."""
    cdef int i, size, n_bytes = 0
    cdef Char c
    cdef uint32_t code
    while start < end:
        if start[0] < 0x80:
            out[n_bytes] = start[0] | (KINDS[start[0]] == UPPER) << 5
            start, n_bytes = start + 1, n_bytes + 1
            continue
        c = char_at(start)
        start += c.size
        if is_invisible(c):
            continue
        code = c"'" if c.kind == APOSTROPHE else c"-" if c.kind == HYPHEN else c.code
        code = to_lower(code) if c.kind == UPPER else code
        size = 1 if code < 0x80 or c.size == 1 else 2 if code < 0x800 else 3 if code < 0x10000 else 4
        for i in range(size - 1, 0, -1):
            out[n_bytes + i] = 0x80 | (code & 0x3F)
            code >>= 6
        out[n_bytes] = <uint8_t>(code if size == 1 else (0xFF00 >> size) | code)
        n_bytes += size
    return n_bytes


cdef inline const uint8_t* run_end(const uint8_t* p) noexcept nogil:
    """The end of the letters, digits and marks that start here."""
    cdef Char c = char_at(p)
    while c.kind <= MARK:
        p += c.size
        c = char_at(p)
    return p
