"""The aligner's counts, and the link posteriors that follow from them. ``aligner.py`` has the model."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t
from libc.string cimport memset

from weaktag_cli.transfer._trellis cimport (
    CENTRE, MAX_WORDS, ONE, ROW, Trellis, hmm_posteriors, model1_posteriors
)

import numpy as np

from weaktag_cli.transfer import _cells

LONGEST_SENTENCE = MAX_WORDS
JUMP_COLUMNS = ROW
COUNT_OF_ONE = ONE

cdef int NEGLIGIBLE = ONE // 256  # a link's count must move by more than this to be brought up to date
cdef float NULL_WEIGHT = 0.2  # NULL's score for a word that is never linked
cdef float PRIOR_USES = 10, PRIOR_UNLINKED = 3  # imagined uses of each word, and how many had no link


@cython.final
cdef class Side:
    """One side of a bitext, with a row of word ids for each level of detail, coarsest first."""

    cdef const int32_t[:, ::1] words  # [level, token]
    cdef const int64_t[::1] offsets  # [pair + 1]
    cdef const int32_t[::1] kinds  # [token] which jump distribution leads to it
    cdef const int64_t[:, ::1] seen  # [level, word] occurrences
    cdef int64_t[:, ::1] linked  # [level, word] expected links, in fixed point
    cdef const float[:, :, ::1] jumps  # as in Trellis
    cdef int32_t[::1] best  # [token] the token of the other side that it is likeliest linked to
    cdef float[::1] confidence  # [token] that link's posterior, averaged over the two directions
    cdef readonly int n_kinds
    cdef int longest

    def __cinit__(self, words, offsets, kinds):
        words, offsets, kinds = np.array(words), np.array(offsets), np.array(kinds)  # our own copies
        self.words, self.offsets, self.kinds = words, offsets, kinds
        lengths = np.diff(offsets)
        if not len(words) or not len(lengths) or offsets[0] or lengths.min() < 1 or lengths.max() > MAX_WORDS:
            raise ValueError(f"there must be sentences, each of 1 to {MAX_WORDS} words")
        n_types = max([_cells.count_types(row, offsets) for row in words])
        self.n_kinds = _cells.count_types(kinds, offsets)
        self.longest = lengths.max()
        self.seen = np.array([np.bincount(row, minlength=n_types) for row in words])
        self.linked = np.zeros((len(words), n_types), np.int64)
        self.best = np.zeros(len(kinds), np.int32)
        self.confidence = np.zeros(len(kinds), np.float32)
        self.set_jumps(np.ones((self.n_kinds, ROW)))

    def set_jumps(self, weights):
        """Take [kind, jump] weights; the middle column is a jump of 0."""
        if weights.shape != (self.n_kinds, ROW) or not (np.isfinite(weights) & (weights > 0)).all():
            raise ValueError("each kind of word needs a positive weight for each jump")
        weights = weights / weights.sum(axis=1, keepdims=True)
        sums = np.cumsum(weights, axis=1)
        rows = [weights, weights[:, ::-1], sums - sums[:, CENTRE, None]]
        self.jumps = np.ascontiguousarray(np.stack(rows, axis=1), np.float32)

    def choices(self):
        """[token] its likeliest partner at the last visit, and [token] the confidence in that link."""
        return np.array(self.best), np.array(self.confidence)


cdef struct Sentence:  # one side of the pair at hand
    int n
    int64_t start
    int32_t first[MAX_WORDS]  # [word] the first word of the sentence that has the same id
    int64_t own[MAX_WORDS]  # [first word] the links that this pair itself has added to `linked`
    float rarity[MAX_WORDS]  # [word] 1 / its relative frequency
    float share[MAX_WORDS]  # [word] 1 / (its links elsewhere + the weight of the level below)
    float nulls[MAX_WORDS]


cdef struct Work:  # one thread's room; the arrays have an item for each cell of the pair
    Sentence source
    Sentence target
    float* forward  # [source word, target word] the score of the target word given the source word
    float* backward  # the same cells, for the source word given the target word
    float* turned  # `forward`, transposed
    int32_t* own  # the counts that this pair itself has added, at the first cell of each pair of ids
    int32_t* live  # the cells that have a count
    int n_live


@cython.final
cdef class Aligner:
    """Expected link counts. ``infer`` reads them, so threads may run it at once on different pairs."""

    cdef Side source, target
    cdef const int64_t[::1] cell_at  # [pair + 1] its first cell
    cdef const int32_t[:, ::1] slots  # [level, cell] where in `counts` its pair of ids is
    cdef int64_t[:, ::1] counts  # [level, slot], in fixed point; slot 0 stays 0
    cdef const uint8_t[::1] likeness  # [cell]
    cdef uint16_t[::1] links  # [cell] what it has added to the counts
    cdef const float[::1] backoff  # [level] how many links the estimate of the level below is worth
    cdef float spelling_weight
    cdef bint started  # whether there are any counts yet

    def __cinit__(self, Side source not None, Side target not None, likeness, backoff, spelling_weight):
        self.source, self.target = source, target
        self.likeness, self.spelling_weight = likeness, spelling_weight
        self.backoff = np.array(backoff, np.float32)
        source_at, target_at = np.asarray(source.offsets), np.asarray(target.offsets)
        self.cell_at = _cells.cell_offsets(source_at, target_at)
        n_cells, n_levels = self.cell_at[self.cell_at.shape[0] - 1], len(backoff)
        if len(likeness) != n_cells or not source.words.shape[0] == target.words.shape[0] == n_levels:
            raise ValueError("the sides, their likeness and the back-off weights do not fit together")
        if not all([0 < weight < 1e6 for weight in backoff]) or not 0 <= spelling_weight < 1e6:
            raise ValueError("a weight is out of range")
        slots = np.empty((n_levels, n_cells), np.int32)
        n_slots = max([
            _cells.number_pairs(source_ids, source_at, target_ids, target_at, row)
            for source_ids, target_ids, row in zip(np.asarray(source.words), np.asarray(target.words), slots)
        ])
        self.slots = slots
        self.counts = np.zeros((n_levels, n_slots), np.int64)
        self.links = np.zeros(n_cells, np.uint16)

    cdef Py_ssize_t _count_cells(self, const int64_t[::1] pairs) except -1:
        cdef Py_ssize_t k, n_cells = 0
        for k in range(pairs.shape[0]):
            if not 0 <= pairs[k] < self.cell_at.shape[0] - 1:
                raise ValueError("there is no such sentence pair")
            n_cells += self.cell_at[pairs[k] + 1] - self.cell_at[pairs[k]]
        return n_cells

    def infer(self, const int64_t[::1] pairs not None, bint hmm):
        """The pairs' new links, for ``commit``, and the jumps that led to source and to target words."""
        links = np.empty(self._count_cells(pairs), np.uint16)
        source_jumps = np.zeros((self.source.n_kinds, ROW), np.int64)
        target_jumps = np.zeros((self.target.n_kinds, ROW), np.int64)
        cdef uint16_t[::1] out = links
        cdef int64_t[:, ::1] source_counts = source_jumps, target_counts = target_jumps
        cdef Py_ssize_t room = (self.source.longest + 2) * (self.target.longest + 2), k, done = 0
        cdef float[:, ::1] floats = np.empty((6, room), np.float32)
        cdef int32_t[:, ::1] integers = np.empty((2, room), np.int32)
        cdef Work work
        cdef Trellis trellis
        work.forward, work.backward, work.turned = &floats[0, 0], &floats[1, 0], &floats[2, 0]
        work.own, work.live, trellis.work = &integers[0, 0], &integers[1, 0], &floats[3, 0]
        with nogil:
            for k in range(pairs.shape[0]):
                self._score(pairs[k], &work)
                _transpose(work.forward, work.turned, work.source.n, work.target.n)
                trellis.scores, trellis.jump_counts = work.turned, &target_counts[0, 0]
                _posteriors(&trellis, self.target, &work.target, work.source.n, hmm)
                trellis.scores, trellis.jump_counts = work.backward, &source_counts[0, 0]
                _posteriors(&trellis, self.source, &work.source, work.target.n, hmm)
                _transpose(work.turned, work.forward, work.target.n, work.source.n)
                _agree(&work, &out[done])
                if hmm:
                    self._choose(&work)
                done += work.source.n * work.target.n
        return links, source_jumps, target_jumps

    def commit(self, const int64_t[::1] pairs not None, const uint16_t[::1] links not None):
        """Put these links in the place of those that the pairs had."""
        if links.shape[0] != self._count_cells(pairs):
            raise ValueError("the links are not those of these pairs")
        cdef Py_ssize_t k, level, done = 0
        cdef int64_t pair, cell, i, j, change
        cdef Side source = self.source, target = self.target
        self.started = True
        with nogil:
            for k in range(pairs.shape[0]):
                pair = pairs[k]
                cell = self.cell_at[pair]
                for i in range(source.offsets[pair], source.offsets[pair + 1]):
                    for j in range(target.offsets[pair], target.offsets[pair + 1]):
                        change = <int64_t>links[done] - self.links[cell]
                        if change > NEGLIGIBLE or change < -NEGLIGIBLE:
                            self.links[cell] = links[done]
                            for level in range(self.slots.shape[0]):
                                self.counts[level, self.slots[level, cell]] += change
                                source.linked[level, source.words[level, i]] += change
                                target.linked[level, target.words[level, j]] += change
                        cell += 1
                        done += 1
            for level in range(self.slots.shape[0]):
                self.counts[level, 0] = 0

    cdef void _score(self, int64_t pair, Work* w) noexcept nogil:
        """Lexical scores in both directions, as ratios to the emitted word's relative frequency."""
        cdef Sentence* source = &w.source
        cdef Sentence* target = &w.target
        cdef int level, i, j, cell, last = self.slots.shape[0] - 1
        cdef float alike
        cdef const uint16_t* links = &self.links[self.cell_at[pair]]
        cdef const uint8_t* likeness = &self.likeness[self.cell_at[pair]]
        _locate(source, self.source, pair)
        _locate(target, self.target, pair)
        w.n_live = 0
        for cell in range(source.n * target.n):
            w.forward[cell] = w.backward[cell] = 1
        for i in range(source.n):
            for j in range(target.n):
                cell = i * target.n + j
                w.live[w.n_live] = i << 16 | j
                w.n_live += links[cell] != 0
                if likeness[cell]:
                    alike = self.spelling_weight * likeness[cell] * likeness[cell] / (255 * 255)
                    w.forward[cell] += alike * _rarity(self.target, last, target.start + j)
                    w.backward[cell] += alike * _rarity(self.source, last, source.start + i)
        if self.started:
            for level in range(last + 1):
                self._refine(level, pair, w)
        self._score_nulls(source, self.source)
        self._score_nulls(target, self.target)

    cdef void _refine(self, int level, int64_t pair, Work* w) noexcept nogil:
        """Mix the scores so far with this level's counts from all the other pairs."""
        cdef Sentence* source = &w.source
        cdef Sentence* target = &w.target
        cdef const uint16_t* links = &self.links[self.cell_at[pair]]
        cdef const int32_t* slots = &self.slots[level, self.cell_at[pair]]
        cdef const int64_t* counts = &self.counts[level, 0]
        cdef const int32_t* own
        cdef float* elsewhere = w.turned
        cdef float* forward
        cdef float* backward
        cdef float backoff = self.backoff[level], unit = 1.0 / ONE, share, rarity
        cdef int i, j, k, link, n = target.n
        _find_repeats(source, self.source, level)
        _find_repeats(target, self.target, level)
        memset(w.own, 0, source.n * n * sizeof(int32_t))
        for k in range(w.n_live):
            i, j = w.live[k] >> 16, w.live[k] & 0xFFFF
            link = links[i * n + j]
            w.own[source.first[i] * n + target.first[j]] += link
            source.own[source.first[i]] += link
            target.own[target.first[j]] += link
        _weigh(source, self.source, level, backoff)
        _weigh(target, self.target, level, backoff)
        for i in range(source.n):
            own = w.own + source.first[i] * n
            for j in range(n):
                elsewhere[i * n + j] = <float>max(counts[slots[i * n + j]] - own[target.first[j]], 0)
        for i in range(source.n):
            forward, backward = w.forward + i * n, w.backward + i * n
            share, rarity = source.share[i], source.rarity[i] * unit
            for j in range(n):
                forward[j] = (elsewhere[j] * unit * target.rarity[j] + backoff * forward[j]) * share
            for j in range(n):
                backward[j] = (elsewhere[j] * rarity + backoff * backward[j]) * target.share[j]
            elsewhere += n

    cdef void _score_nulls(self, Sentence* sentence, Side side) noexcept nogil:
        """NULL is as likely for a word as the word has gone unlinked."""
        cdef int k, word, last = side.words.shape[0] - 1
        cdef double unlinked, uses
        for k in range(sentence.n):
            word = side.words[last, sentence.start + k]
            unlinked = max(side.seen[last, word] - <double>side.linked[last, word] / ONE, 0)
            uses = side.seen[last, word] + PRIOR_USES
            sentence.nulls[k] = NULL_WEIGHT * (unlinked + PRIOR_UNLINKED) / uses

    cdef void _choose(self, Work* w) noexcept nogil:
        cdef int32_t* source_best = &self.source.best[w.source.start]
        cdef int32_t* target_best = &self.target.best[w.target.start]
        cdef float* source_confidence = &self.source.confidence[w.source.start]
        cdef float* target_confidence = &self.target.confidence[w.target.start]
        cdef float confidence, half = 0.5
        cdef int i, j
        memset(source_confidence, 0, w.source.n * sizeof(float))
        memset(target_confidence, 0, w.target.n * sizeof(float))
        for i in range(w.source.n):
            for j in range(w.target.n):
                confidence = half * (w.forward[i * w.target.n + j] + w.backward[i * w.target.n + j])
                if confidence > source_confidence[i]:
                    source_confidence[i], source_best[i] = confidence, w.target.start + j
                if confidence > target_confidence[j]:
                    target_confidence[j], target_best[j] = confidence, w.source.start + i


cdef inline void _agree(Work* w, uint16_t* links) noexcept nogil:
    """A link counts for as much as both directions believe in it."""
    cdef int cell
    cdef float one = ONE
    for cell in range(w.source.n * w.target.n):
        links[cell] = <int>(w.forward[cell] * w.backward[cell] * one)


cdef inline void _locate(Sentence* sentence, Side side, int64_t pair) noexcept nogil:
    sentence.start = side.offsets[pair]
    sentence.n = side.offsets[pair + 1] - sentence.start


cdef inline float _rarity(Side side, int level, int64_t token) noexcept nogil:
    return <float>side.words.shape[1] / side.seen[level, side.words[level, token]]


cdef inline void _find_repeats(Sentence* sentence, Side side, int level) noexcept nogil:
    cdef const int32_t* words = &side.words[level, sentence.start]
    cdef int k, first
    for k in range(sentence.n):
        first = 0
        while words[first] != words[k]:
            first += 1
        sentence.first[k], sentence.own[k] = first, 0


cdef inline void _weigh(Sentence* sentence, Side side, int level, float backoff) noexcept nogil:
    cdef int k
    cdef int64_t linked
    for k in range(sentence.n):
        linked = side.linked[level, side.words[level, sentence.start + k]] - sentence.own[sentence.first[k]]
        sentence.share[k] = 1 / (<float>linked / ONE + backoff)
        sentence.rarity[k] = _rarity(side, level, sentence.start + k)


cdef inline void _transpose(const float* cells, float* turned, int n_rows, int n_columns) noexcept nogil:
    cdef int row, column
    for row in range(n_rows):
        for column in range(n_columns):
            turned[column * n_rows + row] = cells[row * n_columns + column]


def trellis_posteriors(scores, nulls, Side side not None, bint hmm):
    """[word, place] link posteriors of a side's first sentence from given scores, and the jumps counted."""
    posteriors, jumps = np.array(scores, np.float32, order="C"), np.zeros((side.n_kinds, ROW), np.int64)
    cdef float[:, ::1] cells = posteriors
    cdef int64_t[:, ::1] counts = jumps
    cdef Sentence sentence
    _locate(&sentence, side, 0)
    if not cells.shape[0] == len(nulls) == sentence.n or not 0 < cells.shape[1] <= MAX_WORDS:
        raise ValueError("the scores do not fit the sentence")
    for word in range(sentence.n):
        sentence.nulls[word] = nulls[word]
    cdef float[::1] work = np.empty(3 * (sentence.n + 2) * (cells.shape[1] + 2), np.float32)
    cdef Trellis trellis
    trellis.scores, trellis.jump_counts, trellis.work = &cells[0, 0], &counts[0, 0], &work[0]
    _posteriors(&trellis, side, &sentence, cells.shape[1], hmm)
    return posteriors, jumps


cdef inline void _posteriors(
    Trellis* t, Side side, Sentence* sentence, int n_places, bint hmm
) noexcept nogil:
    t.n_words, t.n_places, t.nulls = sentence.n, n_places, sentence.nulls
    t.kinds, t.jumps = &side.kinds[sentence.start], &side.jumps[0, 0, 0]
    if hmm:
        hmm_posteriors(t)
    else:
        model1_posteriors(t)
