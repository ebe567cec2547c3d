"""Features of a word's neighbours, and the learner for the classifiers that use them."""

import numpy as np

from libc.math cimport exp, sqrt
from libc.stdint cimport int64_t
from libc.stdlib cimport free

from weaktag_cli._keys cimport next_random
from weaktag_cli.formats._block cimport Sentence, Table, Word, count_words, length_of, push, room, spelling_of
from weaktag_cli.tokeniser._characters cimport Char, char_at
from weaktag_cli.tokeniser.segmenter._letters cimport COMBINING, Letter, extended, letter_of


cdef Type type_of(const uint8_t* p, Py_ssize_t n_bytes) noexcept nogil:
    cdef const uint8_t* end = p + n_bytes
    cdef uint64_t key = 0, prefix = 0
    cdef uint32_t last = 0, second = 0, third = 0, n_letters = 0, first_shape = 0, last_shape = 0
    cdef Letter letter
    cdef Char c
    while p < end:
        c = char_at(p)
        p, letter = p + c.size, letter_of(c.code)
        key = extended(key, letter)
        if letter.shape != COMBINING:
            third, second, last, n_letters, last_shape = second, last, 0, n_letters + 1, letter.shape
        last += letter.key
        prefix = key if n_letters <= 2 else prefix
        first_shape = first_shape or last_shape
    return Type(
        mix(key, 1) >> 32,
        mix(prefix, 1) >> 32,
        last,
        pair(second, last) >> 32,
        pair(pair(third, second), last) >> 32,
        (first_shape << 8 | last_shape) << 2 | (n_letters > 1) + (n_letters > 3),
    )


cdef class Types:
    """What is known of each word type in one block's vocabulary."""

    def __cinit__(self, Block block not None):
        self.block = block

    def __dealloc__(self):
        free(self.type_list.data)

    cdef const Type* update(self) except NULL nogil:
        cdef const Table* table = &self.block.vocabulary.table
        cdef int32_t word
        room(&self.type_list, 0)
        for word in range(self.type_list.size // <Py_ssize_t>sizeof(Type), table.n_words):
            (<Type*>push(&self.type_list, sizeof(Type)))[0] = type_of(
                spelling_of(table, word), length_of(table, word)
            )
        return <Type*>self.type_list.data

    cdef Type at(self, Py_ssize_t i, Py_ssize_t first, Py_ssize_t end) noexcept nogil:
        """Word ``i`` of the block, or blanks if it is not between ``first`` and ``end``."""
        if not first <= i < end:
            return Type(0, 0, 0, 0, 0, 0)
        return (<Type*>self.type_list.data)[(<Word*>self.block.word_list.data)[i].id]

    cdef void choice_keys(
        self, Py_ssize_t i, Py_ssize_t first, Py_ssize_t end, const uint8_t* roles, uint64_t* keys
    ) noexcept nogil:
        """The context in which a word of a sentence is respelled."""
        cdef Type before = self.at(i - 1, first, end), after = self.at(i + 1, first, end)
        cdef uint64_t place = 0, own = self.at(i, first, end).key
        if roles:
            place = roles[i] & BOUND_TO_PREVIOUS | (i + 1 < end and roles[i + 1] >= BOUND_TO_PREVIOUS)
        keys[0], keys[1] = place, pair(place, own)
        keys[2], keys[3] = pair(place, before.key), pair(place, after.key)
        keys[4], keys[5] = pair(place, before.suffix), pair(place, after.suffix)
        keys[6], keys[7] = pair(place, before.last), pair(place, after.prefix)
        keys[8], keys[9] = pair(before.shape, after.shape), pair(place, after.last)
        keys[10], keys[11] = self.at(i - 2, first, end).key, self.at(i + 2, first, end).key

    def contexts(self, const uint8_t[::1] roles):
        """[word, feature] the keys of each word's context. ``roles`` are a WordCutter's, or None."""
        cdef const Sentence* sentences = <Sentence*>self.block.sentence_list.data
        cdef Py_ssize_t i, s, first = 0
        if roles is not None and roles.shape[0] != count_words(self.block):
            raise ValueError("each word needs a role")
        keys = np.zeros((count_words(self.block), N_CHOICE_FEATURES), np.uint64)
        cdef uint64_t[:, ::1] out = keys
        cdef const uint8_t* bound = &roles[0] if roles is not None and len(roles) else NULL
        self.update()
        for s in range(self.block.sentence_list.size // <Py_ssize_t>sizeof(Sentence)):
            for i in range(first, sentences[s].end):
                self.choice_keys(i, first, sentences[s].end, bound, &out[i, 0])
            first = sentences[s].end
        return keys


def choice_rows(
    const uint64_t[:, ::1] contexts not None, const uint32_t[::1] labels not None, Py_ssize_t n_rows
):
    """[choice, feature] the rows that an Expander adds up for choices with these labels in these contexts."""
    if contexts.shape[0] != labels.shape[0] or n_rows < 1:
        raise ValueError("each choice needs a context")
    rows = np.empty((contexts.shape[0], contexts.shape[1]), np.int32)
    cdef int32_t[:, ::1] out = rows
    cdef Py_ssize_t i, k
    for i in range(out.shape[0]):
        for k in range(out.shape[1]):
            out[i, k] = row_of(contexts[i, k], <uint64_t>labels[i] << 8 | k, n_rows)
    return rows


def fit_choices(
    const int32_t[:, ::1] rows not None,
    const int64_t[::1] offsets not None,
    const int64_t[::1] right not None,
    const int64_t[::1] order not None,
    const float[::1] start not None,
    double step,
    double damping,
    double dropout,
):
    """The weights of a log-linear classifier, by AdaGrad from ``start`` on the cases in this order.

    Case ``n`` has the choices ``rows[offsets[n]:offsets[n + 1]]``, and one more whose score is 0.
    ``right`` is the index in ``rows`` of each case's answer, or -1 for that last one. ``damping`` slows the
    first steps of each weight, and ``dropout`` is the share of the features that each case goes without.
    """
    if offsets.shape[0] != right.shape[0] + 1 or np.min(offsets) < 0 or np.max(offsets) > rows.shape[0]:
        raise ValueError("the offsets are not those of these cases")
    if len(order) and not 0 <= np.min(order) <= np.max(order) < right.shape[0]:
        raise ValueError("there is no such case")
    if rows.size and not 0 <= np.min(rows) <= np.max(rows) < len(start):
        raise ValueError("a feature has no row")
    found = np.array(start, float)
    cdef double[::1] weights = found, squares = np.full(len(start), damping), odds = np.empty(rows.shape[0])
    cdef Py_ssize_t n, k, case, choice, row
    cdef double[::1] kept = np.empty(rows.shape[1])
    cdef uint64_t state = 0
    cdef double total, gradient, error
    with nogil:
        for n in range(order.shape[0]):
            case, total = order[n], 1
            for k in range(rows.shape[1]):
                kept[k] = (next_random(&state) >> 11) * 2.0**-53 >= dropout
            for choice in range(offsets[case], offsets[case + 1]):
                odds[choice] = 0
                for k in range(rows.shape[1]):
                    odds[choice] += kept[k] * weights[rows[choice, k]]
                odds[choice] = exp(min(odds[choice] / (1 - dropout), 50))
                total += odds[choice]
            for choice in range(offsets[case], offsets[case + 1]):
                error = odds[choice] / total - (choice == right[case])
                for k in range(rows.shape[1] if abs(error) > 1e-3 else 0):
                    row = rows[choice, k]
                    gradient = error * kept[k]
                    squares[row] += gradient * gradient
                    weights[row] -= step * gradient / sqrt(squares[row])
    return found.astype(np.float32)
