"""AdaGrad for a ranker. `ranker.py` states the model and builds these arrays."""

import numpy as np

from libc.math cimport expf, fabsf, sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memset

from weaktag_cli._keys cimport next_random
from weaktag_cli.methods.stacked._ranker cimport CONTEXTUAL, MAX_FEATURES, Lists

cdef float DAMPING = 0.1
cdef float NEGLIGIBLE = 0.002  # a smaller gradient is not worth its step


cdef inline bint happens(uint64_t* state, float probability) noexcept nogil:
    return next_random(state) >> 40 < probability * (1 << 24)


cdef class Trainer:
    """``features``: example -> rows. ``rows``: row -> outputs, with a weight for each. ``sets``: set ->
    candidates. ``outputs`` and ``own``: candidate -> its outputs, and its own features."""

    cdef Lists features, rows, sets, outputs, own
    cdef const uint8_t[::1] reach
    cdef readonly object weights, own_weights
    cdef float[::1] values, squares, own_values, own_squares, scores, gradient, shares, right_shares
    cdef uint64_t random

    def __cinit__(
        self, Lists features not None, const uint8_t[::1] reach not None, Lists rows not None,
        Lists sets not None, Lists outputs not None, Lists own not None, uint64_t seed,
    ):
        if (
            features.end > rows.n_lists or reach.shape[0] != features.starts[features.n_lists]
            or sets.end > min(outputs.n_lists, own.n_lists) or rows.end != outputs.end
            or features.sizes().max(initial=0) > MAX_FEATURES
        ):
            raise ValueError("the ranker's lists do not fit one another")
        self.features, self.reach, self.rows, self.sets = features, reach, rows, sets
        self.outputs, self.own, self.random = outputs, own, seed
        self.values = self.weights = np.zeros(rows.starts[rows.n_lists], np.float32)
        self.own_values = self.own_weights = np.zeros(own.end, np.float32)
        self.squares, self.own_squares = np.zeros_like(self.weights), np.zeros_like(self.own_weights)
        self.scores, self.gradient = np.zeros((2, rows.end + 1), np.float32)
        self.shares, self.right_shares = np.zeros((2, sets.sizes().max(initial=0) + 1), np.float32)

    def train(
        self, const int64_t[::1] order not None, const int32_t[::1] allowed not None,
        const int32_t[::1] right not None, float rate, float dropout, float context_dropout,
    ):
        """A step for each example of ``order``, towards its ``right`` set and away from its ``allowed``."""
        cdef Py_ssize_t i, n = self.features.n_lists
        if allowed.shape[0] != n or right.shape[0] != n:
            raise ValueError("each example needs two sets")
        for i in range(order.shape[0]):
            if not (0 <= order[i] < n and 0 <= allowed[order[i]] < self.sets.n_lists):
                raise ValueError("an example or its set does not exist")
            if not 0 <= right[order[i]] < self.sets.n_lists:
                raise ValueError("an example's set does not exist")
        with nogil:
            for i in range(order.shape[0]):
                self.step(order[i], allowed[order[i]], right[order[i]], rate, dropout, context_dropout)

    cdef void step(
        self, int64_t example, int32_t allowed, int32_t right, float rate, float dropout,
        float context_dropout,
    ) noexcept nogil:
        cdef int32_t kept[MAX_FEATURES]
        cdef int k, n_kept = 0
        cdef int64_t place
        cdef float g, scale = 1 / (1 - dropout)
        cdef float* scores = &self.scores[0]
        cdef float* gradient = &self.gradient[0]
        cdef const int32_t* columns = self.rows.members
        cdef int hidden = CONTEXTUAL if happens(&self.random, context_dropout) else 0
        for place in range(self.features.starts[example], self.features.starts[example + 1]):
            kept[n_kept] = self.features.members[place]
            n_kept += not (self.reach[place] & hidden or happens(&self.random, dropout))
        memset(scores, 0, self.rows.end * sizeof(float))
        for k in range(n_kept):
            for place in range(self.rows.starts[kept[k]], self.rows.starts[kept[k] + 1]):
                scores[columns[place]] += self.values[place]
        self.softmax(allowed, &self.shares[0], scale)
        self.softmax(right, &self.right_shares[0], scale)
        memset(gradient, 0, self.rows.end * sizeof(float))
        if not self.differentiate(allowed, right, rate):
            return
        for k in range(n_kept):
            for place in range(self.rows.starts[kept[k]], self.rows.starts[kept[k] + 1]):
                g = gradient[columns[place]]
                if fabsf(g) > NEGLIGIBLE:
                    self.squares[place] += g * g
                    self.values[place] -= rate * g / sqrtf(self.squares[place] + DAMPING)

    cdef void softmax(self, int32_t set_id, float* shares, float scale) noexcept nogil:
        cdef const int32_t* members = self.sets.members + self.sets.starts[set_id]
        cdef int64_t k, place, n = self.sets.starts[set_id + 1] - self.sets.starts[set_id]
        cdef float score, peak = -1e30, total = 0
        for k in range(n):
            score = 0
            for place in range(self.outputs.starts[members[k]], self.outputs.starts[members[k] + 1]):
                score += self.scores[self.outputs.members[place]]
            score *= scale
            for place in range(self.own.starts[members[k]], self.own.starts[members[k] + 1]):
                score += self.own_values[self.own.members[place]]
            shares[k], peak = score, max(peak, score)
        for k in range(n):
            shares[k] = expf(shares[k] - peak) if shares[k] > peak - 12 else 0
            total += shares[k]
        for k in range(n):
            shares[k] /= total

    cdef bint differentiate(self, int32_t allowed, int32_t right, float rate) noexcept nogil:
        """Fill ``gradient`` and move the candidates' own weights. Return whether there is anything to learn.

        Both sets are in ascending order, and the right one is part of the other.
        """
        cdef int64_t k, place, first = self.sets.starts[allowed], r = self.sets.starts[right]
        cdef int32_t candidate, own
        cdef float g
        cdef bint moved = False
        for k in range(self.sets.starts[allowed + 1] - first):
            candidate, g = self.sets.members[first + k], self.shares[k]
            if r < self.sets.starts[right + 1] and self.sets.members[r] == candidate:
                g -= self.right_shares[r - self.sets.starts[right]]
                r += 1
            if fabsf(g) < NEGLIGIBLE / 10:
                continue
            moved |= fabsf(g) > NEGLIGIBLE
            for place in range(self.outputs.starts[candidate], self.outputs.starts[candidate + 1]):
                self.gradient[self.outputs.members[place]] += g
            for place in range(self.own.starts[candidate], self.own.starts[candidate + 1]):
                own = self.own.members[place]
                self.own_squares[own] += g * g
                self.own_values[own] -= 2 * rate * g / sqrtf(self.own_squares[own] + DAMPING)
        return moved
