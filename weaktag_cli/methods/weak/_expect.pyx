"""The E-step of a first-order HMM in which a token emits two things: its word, and a clue to its tag."""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from weaktag_cli._kernels cimport Chain, check_ids, check_offsets

LEAST_WEIGHT = 1e-7


cdef float[:, ::1] scaled(weights, int n_tags, int width):
    """Each row with its largest weight at 1 and none at 0, so that every token has a tag to take."""
    weights = np.asarray(weights, np.float32)
    if weights.ndim != 2 or weights.shape[1] != n_tags or not (np.isfinite(weights) & (weights >= 0)).all():
        raise ValueError("emissions need a finite weight for each tag")
    rows = np.zeros((len(weights), width), np.float32)
    rows[:, :n_tags] = np.maximum(weights / np.maximum(weights.max(axis=1, keepdims=True), 1e-30), LEAST_WEIGHT)
    return rows


def expect(const int32_t[::1] words not None, word_weights, const int32_t[::1] clues not None, clue_weights,
           const int64_t[::1] offsets not None, const float[:, ::1] transitions not None, float[:, ::1] out=None):
    """Return expected counts: [word, tag], [clue, tag] and [previous tag or start, tag].

    ``transitions`` are logarithms. Each token's marginals are written to ``out``, if it is given.
    """
    cdef Chain chain = Chain(transitions)
    cdef int k, n_tags = chain.n_tags, width = chain.width
    cdef float[:, ::1] by_word = scaled(word_weights, n_tags, width), by_clue = scaled(clue_weights, n_tags, width)
    check_ids(words, 0, by_word.shape[0])
    check_ids(clues, 0, by_clue.shape[0])
    check_offsets(offsets, words.shape[0], 0)
    cdef bint keep = out is not None
    if clues.shape[0] != words.shape[0] or (keep and (out.shape[0] != words.shape[0] or out.shape[1] != n_tags)):
        raise ValueError("every token needs a clue, and a row for its marginals")
    cdef double[:, ::1] word_counts = np.zeros((by_word.shape[0], n_tags))
    cdef double[:, ::1] clue_counts = np.zeros((by_clue.shape[0], n_tags))
    cdef double[:, ::1] pair_counts = np.zeros((n_tags + 1, n_tags))
    cdef float[:, ::1] pairs = np.zeros((n_tags + 1, width), np.float32)
    cdef float[:, :, ::1] work = np.zeros((2, np.diff(offsets).max(initial=0) + 1, width), np.float32)
    cdef Py_ssize_t s, i, n, n_sentences = offsets.shape[0] - 1
    cdef int64_t first
    cdef int32_t word, clue
    with nogil:
        for s in range(n_sentences):
            first, n = offsets[s], offsets[s + 1] - offsets[s]
            for i in range(n):
                word, clue = words[first + i], clues[first + i]
                for k in range(width):
                    work[0, i, k] = by_word[word, k] * by_clue[clue, k]
            chain.marginals(n, &work[0, 0, 0], &work[1, 0, 0], &pairs[0, 0], 1)
            for i in range(n):
                word, clue = words[first + i], clues[first + i]
                for k in range(n_tags):
                    word_counts[word, k] += work[1, i, k]
                    clue_counts[clue, k] += work[1, i, k]
                for k in range(n_tags if keep else 0):
                    out[first + i, k] = min(work[1, i, k], 1)
            if s % 256 == 255 or s == n_sentences - 1:  # single precision would lose a long sum's last terms
                for i in range(n_tags + 1):
                    for k in range(n_tags):
                        pair_counts[i, k] += pairs[i, k] * chain.forward[i, k]
                        pairs[i, k] = 0
    return np.asarray(word_counts), np.asarray(clue_counts), np.asarray(pair_counts)
