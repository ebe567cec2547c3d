"""Decide where sentences end: a linear classifier on each gap between words, from left to right.

The features of the two words beside a gap are summed once for each word type. Only where that sum passes a
gate, or the rules saw an end, are the others computed.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.stdlib cimport free

from weaktag_cli.formats._block cimport Block, Buffer, Sentence, Word, count_words, push, room
from weaktag_cli.tokeniser.segmenter._context cimport BOUND_TO_PREVIOUS, Type, Types, pair, row_of
from weaktag_cli.tokeniser.segmenter._letters cimport CAPITAL, FIRST_SCRIPT, PERIOD

cdef extern from *:
    int leading_zeros "__builtin_clzll"(uint64_t bits) noexcept nogil

cdef enum:
    N_SIDE = 5  # features of the word on one side
    N_JOINT = 22

N_GATE_FEATURES = 2 * N_SIDE

cdef struct Gap:  # before a word
    Py_ssize_t word
    Py_ssize_t line_start
    Py_ssize_t line_end
    Py_ssize_t sentence_start
    bint by_rules


cdef inline void side_rows(Type word, int side, Py_ssize_t n_rows, int32_t* rows) noexcept nogil:
    """``side`` is 0 for the word before a gap and 1 for that after it, plus 2 if no space parts them."""
    cdef uint64_t[N_SIDE] keys = [
        pair(word.key, word.shape), word.shape, word.prefix if side & 1 else word.last, word.ending, word.suffix
    ]
    cdef int k
    for k in range(N_SIDE):
        rows[k] = row_of(keys[k], N_JOINT + N_SIDE * side + k, n_rows)


cdef class EndFinder:
    """One thread's classifier, for one block."""

    cdef Block block
    cdef Types types
    cdef const float[::1] weights
    cdef float gate
    cdef bint anywhere  # or only after punctuation
    cdef Buffer sums  # float [word id, side]
    cdef Buffer spare  # Sentence

    def __cinit__(self, Block block not None, const float[::1] weights not None, float gate, bint anywhere):
        if not len(weights) or len(weights) & (len(weights) - 1):
            raise ValueError("the number of weights is a power of two")
        self.block, self.types, self.weights, self.gate = block, Types(block), weights, gate
        self.anywhere = anywhere

    def __dealloc__(self):
        free(self.sums.data)
        free(self.spare.data)

    cdef void joint_rows(self, Gap gap, int32_t* rows) noexcept nogil:
        cdef Py_ssize_t i = gap.word, first = gap.line_start, end = gap.line_end
        cdef const Word* word = <Word*>self.block.word_list.data + i
        cdef Type a = self.types.at(i - 3, first, end), b = self.types.at(i - 2, first, end)
        cdef Type c = self.types.at(i - 1, first, end), d = self.types.at(i, first, end)
        cdef Type e = self.types.at(i + 1, first, end), opener = self.types.at(gap.sentence_start, first, end)
        cdef uint64_t touching = (word - 1).end == word.start
        cdef uint64_t spaces = touching << 2 | (i - 2 >= first and (word - 2).end == (word - 1).start) << 1
        spaces |= i + 1 < end and word.end == word[1].start
        cdef uint64_t length = 64 - leading_zeros((i - gap.sentence_start) * (i - gap.sentence_start))
        cdef uint64_t rules = 2 * touching + gap.by_rules, near = pair(c.key, d.shape)
        cdef uint64_t[N_JOINT] keys = [
            rules, pair(rules, c.key), pair(rules, d.key), pair(rules, length), pair(c.key, length),
            pair(near, spaces), pair(pair(c.shape, d.shape), spaces), pair(c.key, d.key),
            pair(b.key, c.key), pair(b.suffix, c.key), pair(b.last, c.key), pair(b.shape, near),
            pair(pair(a.shape, b.shape), c.key), pair(pair(a.suffix, b.key), c.key), pair(b.ending, c.key),
            pair(e.key, touching), pair(d.key, e.key), pair(near, e.shape), pair(pair(c.key, d.key), e.shape),
            pair(pair(opener.shape, c.key), d.shape), pair(c.ending, length), pair(b.last, c.ending),
        ]
        cdef int k
        for k in range(N_JOINT):
            rows[k] = row_of(keys[k], k, self.weights.shape[0])

    cdef float total(self, const int32_t* rows, int n_rows) noexcept nogil:
        cdef float score = 0
        cdef int k
        for k in range(n_rows):
            score += self.weights[rows[k]]
        return score

    cdef const float* type_sums(self) except NULL nogil:
        cdef const Type* types = self.types.update()
        cdef int32_t rows[N_SIDE]
        cdef Py_ssize_t k
        cdef int last
        cdef bint possible
        room(&self.sums, 0)
        for k in range(self.sums.size // <Py_ssize_t>sizeof(float), 4 * self.block.vocabulary.table.n_words):
            side_rows(types[k // 4], k % 4, self.weights.shape[0], rows)
            last = types[k // 4].shape >> 2 & (CAPITAL - 1)
            possible = self.anywhere or k % 2 or PERIOD <= last < FIRST_SCRIPT
            (<float*>push(&self.sums, sizeof(float)))[0] = self.total(rows, N_SIDE) if possible else -INFINITY
        return <float*>self.sums.data

    cdef int walk(self, const uint8_t* roles, const uint8_t* gold, int32_t* features) except -1 nogil:
        """Put the sentences in ``spare``. With ``gold``, they are its own, and each gap's rows are written."""
        cdef const Word* words = <Word*>self.block.word_list.data
        cdef const Sentence* sentence = <Sentence*>self.block.sentence_list.data
        cdef const Sentence* last = <Sentence*>(self.block.sentence_list.data + self.block.sentence_list.size)
        cdef const Sentence* line
        cdef const float* sums = self.type_sums()
        cdef int32_t rows[N_JOINT]
        cdef int32_t* out
        cdef Gap gap = Gap(0, 0, 0, 0, False)
        cdef Py_ssize_t i, by_rules, side
        cdef float score, gate = self.gate
        self.spare.size = 0
        while sentence < last:
            line = sentence
            while not line.ends_line:
                line += 1
            gap.line_start = gap.sentence_start = gap.line_end
            gap.line_end, by_rules = line.end, sentence.end
            for i in range(gap.line_start + 1, gap.line_end):
                if sums[4 * <Py_ssize_t>words[i - 1].id] == -INFINITY and i != by_rules:
                    continue
                side = 2 * (words[i - 1].end == words[i].start)
                score = sums[4 * <Py_ssize_t>words[i - 1].id + side]
                score += sums[4 * <Py_ssize_t>words[i].id + side + 1]
                if score < gate and i != by_rules:
                    continue
                gap.word, gap.by_rules = i, i == by_rules
                sentence += gap.by_rules
                by_rules = sentence.end
                if score == -INFINITY or (roles and roles[i] & BOUND_TO_PREVIOUS):
                    continue
                if gold:
                    out, score = features + i * (2 * N_SIDE + N_JOINT), gold[words[i].start]
                    side_rows(self.types.at(i - 1, 0, i), side, self.weights.shape[0], out)
                    side_rows(self.types.at(i, 0, i + 1), side + 1, self.weights.shape[0], out + N_SIDE)
                    self.joint_rows(gap, out + 2 * N_SIDE)
                else:
                    self.joint_rows(gap, rows)
                    score += self.total(rows, N_JOINT)
                if score > 0:
                    (<Sentence*>push(&self.spare, sizeof(Sentence)))[0] = Sentence(i, False)
                    gap.sentence_start = i
            (<Sentence*>push(&self.spare, sizeof(Sentence)))[0] = line[0]
            sentence = line + 1
        return 0

    cdef const uint8_t* checked(self, const uint8_t[::1] roles) except? NULL:
        if not self.block.running or self.block.range_list.size:
            raise ValueError("sentences are found in running text, before it is expanded")
        if roles is not None and roles.shape[0] != count_words(self.block):
            raise ValueError("each word needs a role")
        return &roles[0] if roles is not None and len(roles) else NULL

    def find(self, const uint8_t[::1] roles):
        """Replace the rules' sentences. ``roles`` are a WordCutter's, or None."""
        cdef const uint8_t* bound = self.checked(roles)
        with nogil:
            self.walk(bound, NULL, NULL)
        self.block.sentence_list, self.spare = self.spare, self.block.sentence_list

    def features(self, const uint8_t[::1] roles, const uint8_t[::1] gold not None):
        """[word, feature] the rows of the gap before it, or -1. ``gold`` marks sentences' first bytes."""
        if gold.shape[0] != self.block.text.size:
            raise ValueError("the gold sentences are not those of this block")
        rows = np.full((count_words(self.block), 2 * N_SIDE + N_JOINT), -1, np.int32)
        cdef int32_t[:, ::1] out = rows
        if len(rows):
            self.walk(self.checked(roles), &gold[0], &out[0, 0])
        return rows
