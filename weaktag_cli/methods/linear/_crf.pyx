"""Stochastic gradient steps for a first-order CRF whose labels may be sets or weighted sets."""

import numpy as np

cimport cython
from libc.math cimport fabsf
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

from weaktag_cli._kernels cimport Chain, Examples, check_ids, gather
from weaktag_cli._keys cimport next_random
from weaktag_cli._simd cimport adagrad_rows, prefetch, sum_rows, weighted_exp

cdef float NEGLIGIBLE = 0.01  # a token whose gradient is smaller is not worth an update
cdef float DAMPING = 0.1  # added to AdaGrad's sum of squares, so that a first small gradient takes a small step


@cython.final
cdef class Gradient:
    """The gradient of one sentence's loss: minus the log of the weight of the paths that its labels allow.

    ``evidence[label, tag]`` is a tag's weight under a label: 1 or 0 for a plain set.
    """

    cdef Chain chain
    cdef const float[:, ::1] evidence
    cdef const int32_t[::1] only  # [label] its tag if it has just one, else -1
    cdef float[::1] every_tag
    cdef float[:, ::1] scores, potentials, slopes, expected  # [token, tag]
    cdef float[:, ::1] pairs, counts  # the transitions' gradient is pairs * chain.forward + counts

    def __init__(self, const float[:, ::1] transitions not None, evidence, Py_ssize_t longest):
        self.chain = Chain(transitions)
        cdef int n_tags = self.chain.n_tags, width = self.chain.width
        weights = np.asarray(evidence, np.float32)
        if weights.ndim != 2 or weights.shape[1] != n_tags or not ((weights >= 0) & (weights <= 1)).all():
            raise ValueError("evidence needs a weight from 0 to 1 for each tag")
        padded = np.zeros((len(weights), width), np.float32)
        np.copyto(padded[:, :n_tags], weights, where=weights >= 1e-6)
        sizes = np.count_nonzero(padded, axis=1)
        if not sizes.all():
            raise ValueError("every label must allow a tag")
        self.evidence = padded
        self.only = np.where(sizes == 1, padded.argmax(axis=1), -1).astype(np.int32)
        self.every_tag = (np.arange(width) < n_tags).astype(np.float32)
        self.scores, self.potentials, self.slopes, self.expected = np.zeros((4, longest + 1, width), np.float32)
        self.pairs, self.counts = np.zeros((2, n_tags + 1, width), np.float32)

    cdef double compute(self, Py_ssize_t n, const int32_t* labels, float weight) noexcept nogil:
        """From ``scores``, fill ``slopes`` and add to the transitions' gradient.

        Return the loss where the labels are ambiguous; plain gold takes a short cut, and gives 0.
        """
        cdef int k, width = self.chain.width, n_tags = self.chain.n_tags, previous = n_tags
        cdef Py_ssize_t i
        cdef double loss = 0
        cdef bint gold = True
        cdef const float* wanted
        cdef float* slope
        for i in range(n):
            loss += weighted_exp(&self.potentials[i, 0], &self.scores[i, 0], &self.every_tag[0], width)
            gold &= self.only[labels[i]] >= 0
        loss += self.chain.marginals(n, &self.potentials[0, 0], &self.slopes[0, 0], &self.pairs[0, 0], weight)
        if gold:
            for i in range(n):
                self.counts[previous, self.only[labels[i]]] -= weight
                previous = self.only[labels[i]]
        else:
            for i in range(n):
                loss -= weighted_exp(&self.potentials[i, 0], &self.scores[i, 0], &self.evidence[labels[i], 0], width)
            loss -= self.chain.marginals(n, &self.potentials[0, 0], &self.expected[0, 0], &self.pairs[0, 0], -weight)
        for i in range(n):
            slope = &self.slopes[i, 0]
            if gold:
                slope[self.only[labels[i]]] -= 1
                for k in range(width):
                    slope[k] *= weight
            else:
                wanted = &self.expected[i, 0]
                for k in range(width):
                    slope[k] = weight * (slope[k] - wanted[k])
        return 0 if gold else loss

    cdef float* transition_slopes(self) noexcept nogil:
        """Fold ``pairs`` into ``counts`` and return it. The caller clears it after use."""
        cdef int a, b
        for a in range(self.pairs.shape[0]):
            for b in range(self.pairs.shape[1]):
                self.counts[a, b] += self.pairs[a, b] * self.chain.forward[a, b]
                self.pairs[a, b] = 0
        return &self.counts[0, 0]


def gradient(const float[:, ::1] scores not None, const float[:, ::1] transitions not None, evidence):
    """One sentence's loss (as ``Gradient.compute`` gives it) and its gradients by scores and by transitions."""
    cdef Py_ssize_t n = scores.shape[0], n_tags = scores.shape[1]
    cdef Gradient work = Gradient(transitions, evidence, n)
    cdef int32_t[::1] labels = np.arange(n, dtype=np.int32)
    if n == 0 or n != work.evidence.shape[0] or n_tags != work.chain.n_tags:
        raise ValueError("scores and evidence need a row for each token and a column for each tag")
    np.asarray(work.scores)[:n, :n_tags] = scores
    loss = work.compute(n, &labels[0], 1)
    work.transition_slopes()
    return loss, np.asarray(work.slopes)[:n, :n_tags], np.asarray(work.counts)[:, :n_tags]


@cython.final
cdef class Trainer:
    """AdaGrad with feature dropout. Rows of ``weights`` and ``transitions`` are padded with zeros."""

    cdef readonly object weights, transitions, squares, transition_squares
    cdef int n_tags
    cdef uint64_t random

    def __init__(self, Py_ssize_t n_rows, int n_tags, uint64_t seed):
        if n_tags < 1:
            raise ValueError("a CRF needs a tag")
        width = (n_tags + 7) // 8 * 8
        self.weights, self.squares = np.zeros((2, n_rows + 1, width), np.float32)
        self.transitions, self.transition_squares = np.zeros((2, n_tags + 1, width), np.float32)
        self.n_tags, self.random = n_tags, seed

    def train(self, Examples examples not None, const int32_t[::1] labels not None, evidence,
              const int32_t[::1] order not None, const float[::1] sentence_weights not None,
              float rate, float dropout):
        """Take a step for each sentence, in this order. ``labels`` are rows of ``evidence``."""
        cdef float[:, ::1] weights = self.weights, squares = self.squares
        cdef float[:, ::1] transitions = self.transitions, transition_squares = self.transition_squares
        cdef Py_ssize_t longest = np.diff(examples.offsets).max(initial=0)
        cdef Gradient work = Gradient(transitions, evidence, longest)
        check_ids(order, 0, examples.offsets.shape[0] - 1)
        check_ids(labels, 0, work.evidence.shape[0])
        if (examples.n_rows > weights.shape[0] or labels.shape[0] != examples.words.shape[0]
                or sentence_weights.shape[0] != examples.offsets.shape[0] - 1 or not 0 <= dropout < 1):
            raise ValueError("the examples do not fit the weights or the labels")
        cdef int32_t[:, ::1] rows = np.empty((longest + 1, examples.n_templates + 1), np.int32)
        cdef int32_t[::1] n_rows = np.empty(longest + 1, np.int32)
        cdef int width = weights.shape[1], k, threshold = <int>(dropout * 256)
        cdef int32_t whole = 0
        cdef float size, scale = 256.0 / (256 - threshold)
        cdef Py_ssize_t s, i, n, pending = 0, batch = max(64, self.n_tags * self.n_tags // 2)
        cdef int64_t first
        with nogil:
            for s in range(order.shape[0]):
                first = examples.offsets[order[s]]
                n = examples.offsets[order[s] + 1] - first
                for i in range(n):
                    n_rows[i] = self.thin(&rows[i, 0], gather(examples, first + i, first, first + n, &rows[i, 0]),
                                          threshold, &weights[0, 0], width)
                for i in range(n):
                    sum_rows(&work.scores[i, 0], &weights[0, 0], &rows[i, 0], n_rows[i], width, scale)
                if n:
                    work.compute(n, &labels[first], sentence_weights[order[s]])
                for i in range(n):
                    size = 0
                    for k in range(self.n_tags):
                        size += fabsf(work.slopes[i, k])
                    if size > 2 * NEGLIGIBLE:
                        adagrad_rows(&weights[0, 0], &squares[0, 0], &rows[i, 0], n_rows[i], &work.slopes[i, 0],
                                     width, rate, DAMPING)
                pending += n
                if pending >= batch or s == order.shape[0] - 1:
                    k = (self.n_tags + 1) * width
                    adagrad_rows(&transitions[0, 0], &transition_squares[0, 0], &whole, 1, work.transition_slopes(),
                                 k, rate, DAMPING)
                    memset(&work.counts[0, 0], 0, k * sizeof(float))
                    work.chain.set_transitions(&transitions[0, 0], width)
                    pending = 0

    cdef inline int thin(self, int32_t* rows, int n, int threshold, const float* weights, int width) noexcept nogil:
        """Drop each row with probability ``threshold / 256``, and start loading the weights."""
        cdef int k, kept = 0
        cdef uint64_t bits = 0
        for k in range(n):
            bits = bits >> 8 if k & 7 else next_random(&self.random)
            prefetch(weights + <int64_t>rows[k] * width)
            rows[kept] = rows[k]
            kept += <int>(bits & 255) >= threshold
        return kept
