"""From characters to word attributes, and from attributes to feature keys. 0 always means "absent"."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from weaktag_cli._kernels cimport check_ids, check_offsets
from weaktag_cli._keys cimport empty_key, finish, mix
from weaktag_cli._simd cimport prefetch


cdef extern from "Python.h" nogil:
    uint32_t to_lower "Py_UNICODE_TOLOWER"(uint32_t) noexcept
    bint is_letter "Py_UNICODE_ISALPHA"(uint32_t) noexcept
    bint is_digit "Py_UNICODE_ISDIGIT"(uint32_t) noexcept


cdef enum:
    BIAS, WORD, LOWER, NORM, SHAPE, CASING, LENGTH, HAS_DIGIT, HAS_DASH, HAS_UPPER, AFTER_DASH
    PREFIX, SUFFIX, START, END, STEM

PLAIN_KINDS = ("bias", "word", "lower", "norm", "shape", "casing", "length", "has_digit", "has_dash", "has_upper",
               "after_dash")
SIZED_KINDS = ("prefix", "suffix", "start", "end", "stem")
VERB_POSITION = NEXT_VERB
TERM_LIMIT = MAX_TERMS


cdef struct Word:
    const uint32_t* written
    uint32_t* lower
    uint32_t* norm  # lower-cased, with 0 for every digit
    int64_t* cuts  # [character + 1] its first code point; marks stay with their letters
    Py_ssize_t n_points, n_characters, n_letters, n_upper, n_digits, last_dash
    uint64_t shape


cdef inline uint64_t key_of_span(const uint32_t* points, Py_ssize_t first, Py_ssize_t end) noexcept nogil:
    cdef uint64_t state = empty_key()
    cdef Py_ssize_t k
    for k in range(first, end):
        state = mix(state, points[k])
    return finish(state)


cdef void analyse(Word* word, const uint8_t* attached, bint dotless_i) noexcept nogil:
    cdef Py_ssize_t k
    cdef uint32_t point, small, kind, last_kind = 0
    word.n_characters = word.n_letters = word.n_upper = word.n_digits = 0
    word.last_dash, word.shape = -1, empty_key()
    for k in range(word.n_points):
        small = kind = point = word.written[k]
        if 0x61 <= point <= 0x7A:
            kind = 0x61
        elif 0x41 <= point <= 0x5A:
            kind, small = 0x41, 0x131 if dotless_i and point == 0x49 else point + 32
        elif 0x30 <= point <= 0x39 or (point >= 0x80 and is_digit(point)):
            kind = 0x30
        elif point >= 0x80 and is_letter(point):
            small = to_lower(point)
            kind = 0x61 if small == point else 0x41
            if point == 0x3A3 and word.n_letters and (k + 1 == word.n_points or not is_letter(word.written[k + 1])):
                small = 0x3C2  # a final sigma
        elif point == 0x2D or 0x2010 <= point <= 0x2015:
            word.last_dash = k
        word.lower[k], word.norm[k] = small, 0x30 if kind == 0x30 else small
        if k and attached[k]:
            continue
        word.cuts[word.n_characters] = k
        word.n_characters += 1
        word.n_letters += kind == 0x41 or kind == 0x61
        word.n_upper += kind == 0x41
        word.n_digits += kind == 0x30
        if kind != last_kind:
            word.shape, last_kind = mix(word.shape, kind), kind
    word.cuts[word.n_characters] = word.n_points


cdef inline uint64_t attribute(const Word* word, int kind, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t n = word.n_characters
    if kind >= PREFIX:
        if size > n or (kind == STEM and size + 3 > n):
            return 0
        if kind == PREFIX or kind == START:
            return key_of_span(word.written if kind == PREFIX else word.norm, 0, word.cuts[size])
        if kind == STEM:
            return key_of_span(word.norm, 0, word.cuts[n - size])
        return key_of_span(word.written if kind == SUFFIX else word.norm, word.cuts[n - size], word.n_points)
    if kind == WORD or kind == LOWER or kind == NORM:
        return key_of_span(word.written if kind == WORD else word.lower if kind == LOWER else word.norm,
                           0, word.n_points)
    if kind == SHAPE:
        return finish(word.shape)
    if kind == CASING:
        if word.n_letters == 0:
            return 1 if word.n_digits else 2
        if word.n_upper == 0:
            return 3
        return 4 if word.n_upper == word.n_letters > 1 else 5 if word.written[0] != word.lower[0] else 6
    if kind == LENGTH:
        return 1 + min(n, 12)
    if kind == HAS_DIGIT:
        return word.n_digits > 0
    if kind == HAS_DASH:
        return word.last_dash >= 0
    if kind == HAS_UPPER:
        return word.n_upper > 0
    if kind == AFTER_DASH:
        return key_of_span(word.norm, word.last_dash + 1, word.n_points) if word.last_dash > 0 else 0
    return 1


def form_attributes(const uint32_t[::1] points not None, const uint8_t[::1] attached not None,
                    const int64_t[::1] starts not None, const int32_t[:, ::1] kinds not None, bint dotless_i,
                    uint64_t[:, ::1] out not None):
    """Fill the first columns of ``out[word]``. ``kinds`` has a (kind, size) row for each of them.

    ``points`` holds the words' code points, then one more; ``attached`` marks those that join the one before.
    """
    cdef Py_ssize_t w, k, n = starts.shape[0] - 1
    cdef Word word
    check_offsets(starts, points.shape[0] - 1, 0)
    check_ids(np.asarray(kinds).reshape(-1), 0, 1000)
    if attached.shape[0] != points.shape[0] or out.shape[0] != n or out.shape[1] < kinds.shape[0]:
        raise ValueError("the shapes of the attribute arrays disagree")
    longest = np.diff(starts).max(initial=0) + 1
    cdef uint32_t[:, ::1] folded = np.empty((2, longest), np.uint32)
    cdef int64_t[::1] cuts = np.empty(longest, np.int64)
    word.lower, word.norm, word.cuts = &folded[0, 0], &folded[1, 0], &cuts[0]
    with nogil:
        for w in range(n):
            word.written, word.n_points = &points[starts[w]], starts[w + 1] - starts[w]
            analyse(&word, &attached[starts[w]], dotless_i)
            for k in range(kinds.shape[0]):
                out[w, k] = attribute(&word, kinds[k, 0], kinds[k, 1])


cdef class Templates:
    """Compiled templates: each is a seed and up to four (column of attributes, position) terms."""

    def __cinit__(self, list templates not None, Py_ssize_t n_columns, int verb_column=-1):
        cdef Template* item
        self.n, self.n_columns = len(templates), n_columns
        self.items = <Template*>calloc(self.n + 1, sizeof(Template))
        if self.items == NULL:
            raise MemoryError
        for index, (seed, terms) in enumerate(templates):
            if not 0 < len(terms) <= MAX_TERMS:
                raise ValueError(f"a template has from 1 to {MAX_TERMS} terms")
            item = self.items + <Py_ssize_t>index
            item.seed, item.n_terms, item.verb_column = seed, len(terms), verb_column
            for k, (column, position) in enumerate(terms):
                if not 0 <= column < n_columns or (position == NEXT_VERB and not 0 <= verb_column < n_columns):
                    raise ValueError("a template names an attribute that is not there")
                item.columns[k], item.positions[k] = column, position

    def __dealloc__(self):
        free(self.items)

    def type_keys(self, const uint64_t[:, ::1] attributes not None):
        """[type, template] keys, taking every term from the type itself."""
        cdef Py_ssize_t w, t, k
        cdef uint64_t state, value
        cdef bint absent
        if attributes.shape[1] != self.n_columns:
            raise ValueError("the attributes are not those of the templates")
        keys = np.empty((attributes.shape[0], self.n), np.uint64)
        cdef uint64_t[:, ::1] out = keys
        with nogil:
            for w in range(attributes.shape[0]):
                for t in range(self.n):
                    state, absent = self.items[t].seed, False
                    for k in range(self.items[t].n_terms):
                        value = attributes[w, self.items[t].columns[k]]
                        state, absent = mix(state, value), absent | (value == 0)
                    out[w, t] = 0 if absent else finish(state)
        return keys

    def token_keys(self, const uint64_t[:, ::1] attributes not None, const int32_t[::1] words not None,
                   const int64_t[::1] offsets not None):
        """[token, template] keys. Types 0 and 1 lie before and after a sentence."""
        cdef Py_ssize_t s, t
        cdef int64_t token
        if attributes.shape[1] != self.n_columns or attributes.shape[0] < 2:
            raise ValueError("the attributes are not those of the templates")
        check_ids(words, 2, attributes.shape[0])
        check_offsets(offsets, words.shape[0], 0)
        keys = np.empty((words.shape[0], self.n), np.uint64)
        cdef uint64_t[:, ::1] out = keys
        with nogil:
            for s in range(offsets.shape[0] - 1):
                for token in range(offsets[s], offsets[s + 1]):
                    for t in range(self.n):
                        out[token, t] = token_key(self.items + t, &attributes[0, 0], self.n_columns, &words[0],
                                                  token, offsets[s], offsets[s + 1])
        return keys


def number_keys(const uint64_t[::1] keys not None):
    """Number the keys by first occurrence. Return each key's number (-1 for 0) and where each number first occurs."""
    cdef Py_ssize_t i, n = keys.shape[0], n_distinct = 0
    cdef uint64_t place, mask = (1 << int(n + n // 4).bit_length()) - 1
    if n >= 1 << 31:
        raise MemoryError
    cdef int32_t[::1] slots = np.zeros(mask + 1, np.int32)  # a key's first place, plus one
    cdef int32_t[::1] numbers = np.empty(n, np.int32), firsts = np.empty(n, np.int32)
    with nogil:
        for i in range(n):
            if i + 16 < n:
                prefetch(&slots[keys[i + 16] & mask])
            if keys[i] == 0:
                numbers[i] = -1
                continue
            place = keys[i] & mask
            while slots[place] and keys[slots[place] - 1] != keys[i]:
                place = (place + 1) & mask
            if slots[place]:
                numbers[i] = numbers[slots[place] - 1]
            else:
                slots[place], numbers[i], firsts[n_distinct] = i + 1, n_distinct, i
                n_distinct += 1
    return np.asarray(numbers), np.asarray(firsts)[:n_distinct].copy()
