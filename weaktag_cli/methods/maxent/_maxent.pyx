"""AdaGrad for the conditional model, and beam search with it.

Weights are sparse rows, one for each feature: row r adds weights[k] to the score of tags[k] for
starts[r] <= k < starts[r + 1].
"""

import numpy as np

from libc.math cimport exp, sqrtf
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memset

cdef enum:
    WIDTH = 5  # of the window; a word's first rows are those of its five places, the rest its spelling
    CENTRE = 2
    EDGE = 0  # the word type beyond either end of a sentence
    WIDEST_BEAM = 256

MAX_BEAM = WIDEST_BEAM
MAX_WEIGHT = 100.0  # two such factors stay far inside a double

cdef double LEAST = 1e-30  # a tag that the caller imposes is never impossible, nor a path forgotten


cdef check_range(values, low, end, what):
    array = np.asarray(values)
    if array.size and not low <= array.min() <= array.max() < end:
        raise ValueError(f"{what} must be from {low} to {end - 1}")


cdef check_offsets(offsets, end, what):
    array = np.asarray(offsets)
    check_range(array, 0, end + 1, what)
    if not len(array) or array[0] or array[len(array) - 1] != end or (np.diff(array) < 0).any():
        raise ValueError(f"{what} must run from 0 to {end} in order")


cdef inline void softmax(double* scores, Py_ssize_t n) noexcept nogil:
    cdef double largest = scores[0]
    cdef Py_ssize_t t
    for t in range(n):
        largest = max(largest, scores[t])
    for t in range(n):
        scores[t] = exp(scores[t] - largest)
    normalise(scores, n)


cdef inline void normalise(double* values, Py_ssize_t n) noexcept nogil:
    cdef double total = 0
    cdef Py_ssize_t t
    for t in range(n):
        total += values[t]
    total = 1 / total
    for t in range(n):
        values[t] *= total


cdef class Learner:
    """Minimises the answers' negative log-likelihood plus weight² / (2 variance) for each weight."""

    cdef const int32_t[:, ::1] histories  # [example, template] a row, or -1
    cdef const int32_t[::1] answers, tags
    cdef const int64_t[::1] starts
    cdef float[::1] values, squares  # the weights, and the sums of their squared gradients
    cdef float[::1] pull  # [row] the share of the prior that falls to each of its examples
    cdef double[::1] errors

    def __cinit__(self, const int32_t[:, ::1] histories not None, const int32_t[::1] answers not None,
                  const int64_t[::1] starts not None, const int32_t[::1] tags not None,
                  int n_tags, double variance):
        if n_tags < 1 or not variance > 0 or histories.shape[0] != answers.shape[0]:
            raise ValueError("training needs tags, a positive variance and an answer for each history")
        check_offsets(starts, tags.shape[0], "row starts")
        check_range(histories, -1, starts.shape[0] - 1, "rows")
        check_range(answers, 0, n_tags, "answers")
        check_range(tags, 0, n_tags, "tags")
        self.histories, self.answers, self.starts, self.tags = histories, answers, starts, tags
        self.values = np.zeros(tags.shape[0], np.float32)
        self.squares = np.full(tags.shape[0], 0.1, np.float32)
        uses = np.bincount(np.asarray(histories).ravel() + 1, minlength=starts.shape[0])[1:]
        self.pull = (1 / variance / np.maximum(uses, 1)).astype(np.float32)
        self.errors = np.empty(n_tags)

    def weights(self):
        return np.clip(self.values, -MAX_WEIGHT, MAX_WEIGHT)

    def run_pass(self, const int64_t[::1] order not None, float step):
        check_range(order, 0, self.answers.shape[0], "examples")
        cdef Py_ssize_t i
        with nogil:
            for i in range(order.shape[0]):
                self.learn(order[i], step)

    cdef void learn(self, Py_ssize_t example, float step) noexcept nogil:
        cdef double* errors = &self.errors[0]
        cdef Py_ssize_t slot, row, k
        cdef float gradient
        memset(errors, 0, self.errors.shape[0] * sizeof(double))
        for slot in range(self.histories.shape[1]):
            row = self.histories[example, slot]
            if row >= 0:
                for k in range(self.starts[row], self.starts[row + 1]):
                    errors[self.tags[k]] += self.values[k]
        softmax(errors, self.errors.shape[0])
        errors[self.answers[example]] -= 1
        for slot in range(self.histories.shape[1]):
            row = self.histories[example, slot]
            if row >= 0:
                for k in range(self.starts[row], self.starts[row + 1]):
                    gradient = <float>errors[self.tags[k]] + self.pull[row] * self.values[k]
                    self.squares[k] += gradient * gradient
                    self.values[k] -= step * gradient / sqrtf(self.squares[k])


cdef class Scorer:
    """p(tag | history). Row 0 is the bias and row 1 + t "the previous tag is t"; tag n_tags is the start."""

    cdef const int64_t[::1] starts
    cdef const int32_t[::1] tags
    cdef const float[::1] weights
    cdef const double[::1] factors  # exp(weights), as far as the rows of previous tags reach
    cdef const int32_t[:, ::1] pair_rows  # [tag two back, tag one back]
    cdef Py_ssize_t n_tags

    def __cinit__(self, const int64_t[::1] starts not None, const int32_t[::1] tags not None,
                  const float[::1] weights not None, const int32_t[:, ::1] pair_rows not None):
        self.n_tags = pair_rows.shape[0] - 1
        if (self.n_tags < 1 or pair_rows.shape[1] != pair_rows.shape[0]
                or weights.shape[0] != tags.shape[0] or starts.shape[0] < self.n_tags + 3):
            raise ValueError("the arrays of weights do not fit each other")
        check_offsets(starts, tags.shape[0], "row starts")
        check_range(tags, 0, self.n_tags, "tags")
        check_range(pair_rows, -1, starts.shape[0] - 1, "rows")
        if not (np.abs(weights) <= MAX_WEIGHT).all():
            raise ValueError("a weight is too large")
        self.starts, self.tags, self.weights, self.pair_rows = starts, tags, weights, pair_rows
        cdef Py_ssize_t k, last = max(int(np.max(pair_rows)), self.n_tags + 1)
        cdef double[::1] factors = np.empty(starts[last + 1])
        for k in range(factors.shape[0]):
            factors[k] = exp(weights[k])
        self.factors = factors

    cdef check_types(self, const int32_t[:, ::1] rows):
        if rows.shape[0] < 1 or rows.shape[1] < WIDTH:
            raise ValueError("each word type, and the edge before them, needs a row for each place")
        check_range(rows, -1, self.starts.shape[0] - 1, "rows")

    cdef inline void add(self, Py_ssize_t row, double* scores) noexcept nogil:
        cdef Py_ssize_t k
        if row >= 0:
            for k in range(self.starts[row], self.starts[row + 1]):
                scores[self.tags[k]] += self.weights[k]

    cdef inline void scale(self, Py_ssize_t row, double* odds) noexcept nogil:
        cdef Py_ssize_t k
        if row >= 0:
            for k in range(self.starts[row], self.starts[row + 1]):
                odds[self.tags[k]] *= self.factors[k]

    cdef void given_words(self, const int32_t[:, ::1] rows, const int32_t* window, double* out) noexcept nogil:
        cdef Py_ssize_t slot
        memset(out, 0, self.n_tags * sizeof(double))
        self.add(0, out)
        for slot in range(rows.shape[1]):
            self.add(rows[window[slot if slot < WIDTH else CENTRE], slot], out)
        softmax(out, self.n_tags)

    cdef void given_tags(self, Py_ssize_t two_back, Py_ssize_t one_back, double* odds) noexcept nogil:
        """Complete the result of given_words. A tag of -1 is not known, and its features are left out."""
        if one_back >= 0:
            self.scale(1 + one_back, odds)
            if two_back >= 0:
                self.scale(self.pair_rows[two_back, one_back], odds)
            normalise(odds, self.n_tags)

    def window_probabilities(self, const int32_t[:, ::1] rows not None, const int32_t[:, ::1] windows not None,
                             const int32_t[:, ::1] before not None):
        """[window, tag] given five word types and the two tags before the centre."""
        self.check_types(rows)
        if windows.shape[1] != WIDTH or before.shape[1] != 2 or before.shape[0] != windows.shape[0]:
            raise ValueError("a history is five words and two tags")
        check_range(windows, 0, rows.shape[0], "words")
        check_range(before, -1, self.n_tags + 1, "tags")
        found = np.empty((windows.shape[0], self.n_tags))
        cdef double[:, ::1] out = found
        cdef Py_ssize_t i
        with nogil:
            for i in range(windows.shape[0]):
                self.given_words(rows, &windows[i, 0], &out[i, 0])
                self.given_tags(before[i, 0], before[i, 1], &out[i, 0])
        return found


cdef struct State:
    int32_t before, tag  # the last two tags
    int32_t back  # its best predecessor's place in the beam
    double best, total  # the probability of its best path and of all its paths, scaled at each word


cdef class BeamSearch:
    """One batch of sentences, and the lattice of the sentence at hand."""

    cdef Scorer scorer
    cdef const int32_t[:, ::1] rows  # [word type, template]
    cdef const int32_t[::1] words, candidates, members, evidence
    cdef const int64_t[::1] offsets, set_starts
    cdef const double[:, ::1] others  # [evidence, tag] summed probabilities in other contexts
    cdef const double[::1] n_others
    cdef Py_ssize_t beam
    cdef object memory
    cdef State* states  # [1 + word, place]
    cdef int32_t[::1] n_states
    cdef double[:, ::1] chances  # [place, tag] given each state of the word before; the last row is scratch

    def __cinit__(self, Scorer scorer not None, int beam, const int32_t[:, ::1] rows not None, text, sets, evidence):
        """text: (words, offsets). sets: (each token's set, starts, members).

        evidence: (each token's row or -1, [row, tag] summed probabilities, [row] how many were summed).
        """
        self.scorer, self.beam, self.rows = scorer, beam, rows
        self.words, self.offsets = map(np.asarray, text)
        self.candidates, self.set_starts, self.members = map(np.asarray, sets)
        self.evidence, self.others, self.n_others = map(np.asarray, evidence)
        n_words = self.words.shape[0]
        check_range(beam, 1, MAX_BEAM + 1, "the beam")
        scorer.check_types(rows)
        check_range(self.words, 0, rows.shape[0], "words")
        check_offsets(self.offsets, n_words, "offsets")
        check_offsets(self.set_starts, self.members.shape[0], "set starts")
        check_range(self.members, 0, scorer.n_tags, "tags")
        check_range(self.candidates, 0, self.set_starts.shape[0] - 1, "sets")
        check_range(self.evidence, -1, self.others.shape[0], "rows of evidence")
        check_range(self.others, 0, 1e9, "sums")
        check_range(self.n_others, 0, 1e9, "counts")
        if (self.candidates.shape[0] != n_words or self.evidence.shape[0] != n_words
                or self.others.shape[1] != scorer.n_tags or self.others.shape[0] != self.n_others.shape[0]):
            raise ValueError("the arrays of a batch do not fit each other")
        longest = int(np.diff(self.offsets).max(initial=0))
        cdef unsigned char[::1] memory = np.empty((longest + 1) * beam * sizeof(State), np.uint8)
        self.memory, self.states = memory, <State*>&memory[0]
        self.n_states = np.empty(longest + 1, np.int32)
        self.chances = np.empty((beam + 1, scorer.n_tags))

    cdef void score(self, Py_ssize_t first, Py_ssize_t n, Py_ssize_t i) noexcept nogil:
        """Fill `chances` for word i of the sentence of n words that starts at token `first`."""
        cdef int32_t window[WIDTH]
        cdef Py_ssize_t slot, s, t, n_tags = self.scorer.n_tags, row = self.evidence[first + i]
        cdef State* states = self.states + i * self.beam
        cdef double* chances
        for slot in range(WIDTH):
            t = i + slot - CENTRE
            window[slot] = self.words[first + t] if 0 <= t < n else EDGE
        self.scorer.given_words(self.rows, window, &self.chances[self.beam, 0])
        for s in range(self.n_states[i]):
            chances = &self.chances[s, 0]
            memcpy(chances, &self.chances[self.beam, 0], n_tags * sizeof(double))
            self.scorer.given_tags(states[s].before, states[s].tag, chances)
            if row >= 0:  # equation 3 of Umansky-Pesin et al.
                for t in range(n_tags):
                    chances[t] = (chances[t] + self.others[row, t]) / (self.n_others[row] + 1)

    cdef void advance(self, Py_ssize_t token, Py_ssize_t i) noexcept nogil:
        """Keep the best pairs of tags that end at word i, best first. The empty set allows every tag."""
        cdef State* old = self.states + i * self.beam
        cdef State* new = old + self.beam
        cdef State state
        cdef Py_ssize_t start = self.set_starts[self.candidates[token]]
        cdef Py_ssize_t size = self.set_starts[self.candidates[token] + 1] - start
        cdef Py_ssize_t s, other, k, place, n_alike, n_new = 0
        cdef int32_t alike[WIDEST_BEAM]
        cdef double chance, best, total = 0
        for s in range(self.n_states[i]):
            n_alike = 0
            for other in range(self.n_states[i]):
                if old[other].tag == old[s].tag:
                    alike[n_alike] = other
                    n_alike += 1
            if alike[0] != s:
                continue
            state.before = old[s].tag
            for k in range(size if size else self.scorer.n_tags):
                state.tag = self.members[start + k] if size else k
                state.best, state.total, state.back = 0, 0, s
                for other in range(n_alike):
                    place = alike[other]
                    chance = max(self.chances[place, state.tag], LEAST)
                    state.total += old[place].total * chance
                    if old[place].best * chance > state.best:
                        state.best, state.back = old[place].best * chance, place
                if n_new == self.beam and state.best <= new[n_new - 1].best:
                    continue
                n_new = min(n_new + 1, self.beam)
                place = n_new - 1
                while place and new[place - 1].best < state.best:
                    new[place] = new[place - 1]
                    place -= 1
                new[place] = state
        best = new[0].best
        for s in range(n_new):
            total += new[s].total
        for s in range(n_new):
            new[s].best = max(new[s].best / best, LEAST)
            new[s].total = max(new[s].total / total, LEAST)
        self.n_states[i + 1] = n_new

    cdef void forward(self, Py_ssize_t first, Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t i
        self.states[0] = State(self.scorer.n_tags, self.scorer.n_tags, 0, 1, 1)
        self.n_states[0] = 1
        for i in range(n):
            self.score(first, n, i)
            self.advance(first + i, i)

    def best_tags(self):
        tags = np.empty(self.words.shape[0], np.int32)
        cdef int32_t[::1] out = tags
        cdef Py_ssize_t sentence, first, n, i, place
        with nogil:
            for sentence in range(self.offsets.shape[0] - 1):
                first = self.offsets[sentence]
                n = self.offsets[sentence + 1] - first
                self.forward(first, n)
                place = 0
                for i in range(n, 0, -1):
                    out[first + i - 1] = self.states[i * self.beam + place].tag
                    place = self.states[i * self.beam + place].back
        return tags

    def posteriors(self):
        """[token, tag] by forward-backward over the states that the beam kept."""
        found = np.zeros((self.words.shape[0], self.scorer.n_tags), np.float32)
        cdef float[:, ::1] out = found
        cdef double[::1] ahead = np.empty(self.beam), scratch = np.empty(self.beam)
        cdef Py_ssize_t sentence, first, n, i, s, k
        cdef State* old
        cdef State* new
        with nogil:
            for sentence in range(self.offsets.shape[0] - 1):
                first = self.offsets[sentence]
                n = self.offsets[sentence + 1] - first
                self.forward(first, n)
                ahead[:] = 1
                for i in range(n - 1, -1, -1):
                    old = self.states + i * self.beam
                    new = old + self.beam
                    for k in range(self.n_states[i + 1]):
                        scratch[k] = new[k].total * ahead[k]
                    normalise(&scratch[0], self.n_states[i + 1])
                    for k in range(self.n_states[i + 1]):
                        out[first + i, new[k].tag] += scratch[k]
                    self.score(first, n, i)
                    for s in range(self.n_states[i]):
                        scratch[s] = 0
                        for k in range(self.n_states[i + 1]):
                            if new[k].before == old[s].tag:
                                scratch[s] += max(self.chances[s, new[k].tag], LEAST) * ahead[k]
                    normalise(&scratch[0], self.n_states[i])
                    memcpy(&ahead[0], &scratch[0], self.n_states[i] * sizeof(double))
        return found
