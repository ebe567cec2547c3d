"""Forward-backward and Viterbi for first- and second-order HMMs, over each token's candidates only.

A token points to a *row*: the cells ``starts[row]:starts[row + 1]`` of ``tags`` and ``emissions``.
``transitions[a, b, c]`` is the probability of c after a and b. The last index of an axis stands for
the edge of the sentence, and a first-order model has one value of a. Transitions and emissions must
be positive; each column is rescaled, so no sentence is too long.
"""

import numpy as np

from weaktag_cli.errors import WeaktagError

cimport cython
from libc.math cimport log
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free, malloc

MAX_STATES = 1 << 27  # in one sentence: a gigabyte

cdef enum:
    LEAD = 2  # columns for the edge before the first word

cdef double CERTAIN = 1.0
cdef int32_t NO_HISTORY = 0


cdef struct Column:
    const int32_t* tags  # [n] the candidates
    const double* emissions  # [n]
    Py_ssize_t n
    const int32_t* history  # [n_history] the previous column's candidates; first order: just 0
    Py_ssize_t n_history
    Py_ssize_t cell  # where the token's row starts
    double* alpha  # [n_history, n] forward probabilities, which sum to 1
    double scale  # what they were multiplied by to do so


@cython.final
cdef class Trellis:
    """A run of sentences under one model. It owns its scratch space, so it serves one thread."""

    cdef const double[:, :, ::1] transitions
    cdef const int64_t[::1] starts
    cdef const int32_t[::1] tags
    cdef const double[::1] emissions
    cdef const int32_t[::1] rows
    cdef const int64_t[::1] offsets
    cdef Py_ssize_t side  # the tags and the edge
    cdef int32_t edge
    cdef bint second_order
    cdef Py_ssize_t n_sentences, longest, widest, most_states
    cdef Column* columns
    cdef double* alphas
    cdef double* betas  # two columns' worth

    def __cinit__(
        self,
        const double[:, :, ::1] transitions not None,
        const int64_t[::1] starts not None,
        const int32_t[::1] tags not None,
        const double[::1] emissions not None,
        const int32_t[::1] rows not None,
        const int64_t[::1] offsets not None,
    ):
        """Take [token] ``rows`` and the sentences' ``offsets`` in them, and check all that they reach."""
        self.side = transitions.shape[2]
        if self.side < 2 or transitions.shape[1] != self.side or transitions.shape[0] not in (1, self.side):
            raise ValueError("transitions have the shape [1 or n + 1, n + 1, n + 1]")
        if tags.shape[0] != emissions.shape[0] or not starts.shape[0] or not offsets.shape[0]:
            raise ValueError("each cell needs a tag and an emission, and offsets cannot be empty")
        self.transitions, self.starts, self.tags, self.emissions = transitions, starts, tags, emissions
        self.rows, self.offsets = rows, offsets
        self.edge = self.side - 1
        self.second_order = transitions.shape[0] > 1
        self.n_sentences = offsets.shape[0] - 1
        cdef bint sound
        with nogil:
            sound = self.survey()
        if not sound:
            raise ValueError("an offset, row or tag is out of range, or a row is empty")
        if self.most_states > MAX_STATES:
            raise WeaktagError(
                f"a sentence's trellis has {self.most_states:,} states, over the limit of {MAX_STATES:,}; "
                "split the text into sentences, or allow its words fewer tags"
            )
        self.columns = <Column*>malloc((self.longest + LEAD + 1) * sizeof(Column))
        self.alphas = <double*>malloc((self.most_states + LEAD) * sizeof(double))
        self.betas = <double*>malloc(2 * self.widest * sizeof(double))
        if not (self.columns and self.alphas and self.betas):
            raise MemoryError

    def __dealloc__(self):
        free(self.columns)
        free(self.alphas)
        free(self.betas)

    cdef bint survey(self) noexcept nogil:
        """Check every index, and measure the scratch space."""
        cdef Py_ssize_t sentence, token, row, cell, first, end, n, n_history, n_states
        self.widest = self.side
        for sentence in range(self.n_sentences):
            first, end = self.offsets[sentence], self.offsets[sentence + 1]
            if not 0 <= first <= end <= self.rows.shape[0]:
                return False
            n_history, n_states = 1, 0
            for token in range(first, end):
                row = self.rows[token]
                if not 0 <= row < self.starts.shape[0] - 1:
                    return False
                if not 0 <= self.starts[row] < self.starts[row + 1] <= self.tags.shape[0]:
                    return False
                n = self.starts[row + 1] - self.starts[row]
                if n >= self.side:
                    return False
                for cell in range(self.starts[row], self.starts[row + 1]):
                    if not 0 <= self.tags[cell] < self.edge:
                        return False
                n_states += n_history * n
                self.widest = max(self.widest, n_history * n)
                n_history = n if self.second_order else 1
            self.longest = max(self.longest, end - first)
            self.most_states = max(self.most_states, n_states + n_history)
        return True

    cdef Py_ssize_t lay_out(self, Py_ssize_t sentence) noexcept nogil:
        """Set up the columns of the sentence and its edges. Returns the index of the last."""
        cdef Py_ssize_t i, row, first = self.offsets[sentence]
        cdef Py_ssize_t last = LEAD + self.offsets[sentence + 1] - first
        cdef double* alpha = self.alphas
        cdef Column* column
        for i in range(last + 1):
            column = self.columns + i
            if LEAD <= i < last:
                row = self.rows[first + i - LEAD]
                column.cell = self.starts[row]
                column.n = self.starts[row + 1] - column.cell
                column.tags, column.emissions = &self.tags[column.cell], &self.emissions[column.cell]
            else:
                column.tags, column.emissions, column.n = &self.edge, &CERTAIN, 1
            if self.second_order and i:
                column.history, column.n_history = self.columns[i - 1].tags, self.columns[i - 1].n
            else:
                column.history, column.n_history = &NO_HISTORY, 1
            column.alpha = alpha
            alpha += column.n_history * column.n
        self.columns[LEAD - 1].alpha[0] = 1
        return last

    cdef inline Py_ssize_t context(self, const Column* column, Py_ssize_t a, Py_ssize_t b) noexcept nogil:
        """Where the transitions out of the column's state (a, b) start."""
        return (column.history[a] * self.side + column.tags[b]) * self.side

    cdef inline double forward(self, Py_ssize_t last, bint best_only) noexcept nogil:
        """Fill the alphas with sums over paths, or with the best path's score. Returns the log total."""
        cdef const double* transitions = &self.transitions[0, 0, 0]
        cdef const double* onward
        cdef Column* before
        cdef Column* here
        cdef double* into
        cdef Py_ssize_t i, a, b, c
        cdef double mass, score, total, product = 1, log_total = 0
        for i in range(LEAD, last + 1):
            before, here = self.columns + i - 1, self.columns + i
            total = 0
            for b in range(before.n):
                into = here.alpha + (b * here.n if self.second_order else 0)
                for a in range(before.n_history):
                    mass = before.alpha[a * before.n + b]
                    onward = transitions + self.context(before, a, b)
                    for c in range(here.n):
                        score = mass * onward[here.tags[c]] * here.emissions[c]
                        total += score
                        if a == 0 and (b == 0 or self.second_order):
                            into[c] = score
                        elif best_only:
                            into[c] = max(into[c], score)
                        else:
                            into[c] += score
            here.scale = 1 / total
            for c in range(here.n_history * here.n):
                here.alpha[c] *= here.scale
            product *= total
            if not 1e-100 < product < 1e100:
                log_total += log(product)
                product = 1
        return log_total + log(product)

    cdef inline void backward(self, Py_ssize_t last, double* transition_counts) noexcept nogil:
        """Turn the alphas into the states' posteriors, and add to the counts unless they are NULL."""
        cdef const double* transitions = &self.transitions[0, 0, 0]
        cdef double* beta = self.betas  # each state's beta times its emission and its column's scale
        cdef double* earlier = self.betas + self.widest
        cdef const double* ahead
        cdef Column* before
        cdef Column* here
        cdef Py_ssize_t i, a, b, c, state, context
        cdef double flow, total, mass
        here = self.columns + last
        for b in range(here.n_history):
            beta[b] = here.scale
        for i in range(last, LEAD - 1, -1):
            before, here = self.columns + i - 1, self.columns + i
            for b in range(before.n):
                ahead = beta + (b * here.n if self.second_order else 0)
                for a in range(before.n_history):
                    state, context = a * before.n + b, self.context(before, a, b)
                    mass, total = before.alpha[state], 0
                    for c in range(here.n):
                        flow = transitions[context + here.tags[c]] * ahead[c]
                        total += flow
                        if transition_counts:
                            transition_counts[context + here.tags[c]] += mass * flow
                    before.alpha[state] = mass * total
                    if i > LEAD:
                        earlier[state] = total * before.emissions[b] * before.scale
            beta, earlier = earlier, beta

    cdef Py_ssize_t smooth(self, Py_ssize_t sentence) noexcept nogil:
        """Leave the posteriors of the sentence's states in its columns. Returns the index of the last."""
        cdef Py_ssize_t last = self.lay_out(sentence)
        self.forward(last, False)
        self.backward(last, NULL)
        return last

    def expect(self, double[:, :, ::1] transition_counts not None, double[::1] cell_counts not None):
        """Add the expected counts of transitions and cells. Returns the log likelihood."""
        if cell_counts.shape[0] != self.tags.shape[0] or any(
            [transition_counts.shape[axis] != self.transitions.shape[axis] for axis in range(3)]
        ):
            raise ValueError("counts have the shapes of the transitions and of the cells")
        cdef Py_ssize_t sentence, last, i, c
        cdef Column* column
        cdef double likelihood = 0
        with nogil:
            for sentence in range(self.n_sentences):
                last = self.lay_out(sentence)
                if last == LEAD:
                    continue
                likelihood += self.forward(last, False)
                self.backward(last, &transition_counts[0, 0, 0])
                for i in range(LEAD, last):
                    column = self.columns + i
                    for c in range(column.n):
                        cell_counts[column.cell + c] += marginal(column, c)
        return likelihood

    def posteriors(self):
        """[token, tag] probabilities."""
        found = np.zeros((self.rows.shape[0], self.edge), np.float32)
        cdef float[:, ::1] out = found
        cdef Py_ssize_t sentence, last, i, c
        cdef Column* column
        with nogil:
            for sentence in range(self.n_sentences):
                last = self.smooth(sentence)
                for i in range(LEAD, last):
                    column = self.columns + i
                    for c in range(column.n):
                        out[self.offsets[sentence] + i - LEAD, column.tags[c]] = <float>marginal(column, c)
        return found

    def likeliest_tags(self):
        """[token] the tag with the highest posterior."""
        found = np.zeros(self.rows.shape[0], np.int32)
        cdef int32_t[::1] out = found
        cdef Py_ssize_t sentence, last, i, c, best
        cdef Column* column
        cdef double score, top
        with nogil:
            for sentence in range(self.n_sentences):
                last = self.smooth(sentence)
                for i in range(LEAD, last):
                    column = self.columns + i
                    best, top = 0, 0
                    for c in range(column.n):
                        score = marginal(column, c)
                        if score > top:
                            best, top = c, score
                    out[self.offsets[sentence] + i - LEAD] = column.tags[best]
        return found

    def viterbi(self):
        """[token] the tag on the likeliest path."""
        found = np.zeros(self.rows.shape[0], np.int32)
        cdef int32_t[::1] out = found
        cdef Py_ssize_t sentence, last, i, state, b
        with nogil:
            for sentence in range(self.n_sentences):
                last = self.lay_out(sentence)
                self.forward(last, True)
                state = 0
                for b in range(self.columns[last].n_history):
                    if self.columns[last].alpha[b] > self.columns[last].alpha[state]:
                        state = b
                for i in range(last - 1, LEAD - 1, -1):
                    state = self.best_before(self.columns + i + 1, state)
                    out[self.offsets[sentence] + i - LEAD] = self.columns[i].tags[state % self.columns[i].n]
        return found

    cdef Py_ssize_t best_before(self, const Column* here, Py_ssize_t state) noexcept nogil:
        """The previous column's state on the best path to this one. It saves keeping back-pointers."""
        cdef const Column* before = here - 1
        cdef const double* into = &self.transitions[0, 0, 0] + here.tags[state % here.n]
        cdef Py_ssize_t first = state // here.n, end = first + 1 if self.second_order else before.n
        cdef Py_ssize_t a, b, best = first
        cdef double score, top = 0
        for b in range(first, end):
            for a in range(before.n_history):
                score = before.alpha[a * before.n + b] * into[self.context(before, a, b)]
                if score > top:
                    best, top = a * before.n + b, score
        return best


cdef inline double marginal(const Column* column, Py_ssize_t c) noexcept nogil:
    """A candidate's posterior, after the backward pass."""
    cdef Py_ssize_t b
    cdef double total = 0
    for b in range(column.n_history):
        total += column.alpha[b * column.n + c]
    return total
