"""Forward-backward over a text whose tokens each come with their own emission weights."""

import numpy as np

from libc.stdint cimport int64_t

from weaktag_cli._kernels cimport Chain, check_offsets

LEAST_WEIGHT = 1e-7


def marginals(emissions, const int64_t[::1] offsets not None, const float[:, ::1] transitions not None):
    """Return [token, tag] probabilities, and the expected counts of [previous tag or start, tag].

    ``emissions`` are [token, tag] weights, and ``transitions`` logarithms.
    """
    cdef Chain chain = Chain(transitions)
    cdef int k, n_tags = chain.n_tags, width = chain.width
    weights = np.asarray(emissions, np.float32)
    if weights.ndim != 2 or weights.shape[1] != n_tags or not (np.isfinite(weights) & (weights >= 0)).all():
        raise ValueError("emissions need a finite weight for each tag")
    check_offsets(offsets, len(weights), 0)
    padded = np.zeros((len(weights), width), np.float32)
    # Each row's largest weight is 1 and none is 0, so that every token has a tag to take.
    padded[:, :n_tags] = np.maximum(weights / np.maximum(weights.max(axis=1, keepdims=True), 1e-30), LEAST_WEIGHT)
    cdef float[:, ::1] potentials = padded, found = np.zeros_like(padded)
    cdef float[:, ::1] pairs = np.zeros((n_tags + 1, width), np.float32)
    cdef double[:, ::1] pair_counts = np.zeros((n_tags + 1, n_tags))
    cdef Py_ssize_t s, i, n_sentences = offsets.shape[0] - 1
    with nogil:
        for s in range(n_sentences):
            if offsets[s + 1] > offsets[s]:
                chain.marginals(offsets[s + 1] - offsets[s], &potentials[offsets[s], 0], &found[offsets[s], 0],
                                &pairs[0, 0], 1)
            if s % 256 == 255 or s == n_sentences - 1:  # single precision would lose a long sum's last terms
                for i in range(n_tags + 1):
                    for k in range(n_tags):
                        pair_counts[i, k] += pairs[i, k] * chain.forward[i, k]
                        pairs[i, k] = 0
    return np.minimum(np.asarray(found)[:, :n_tags], 1), np.asarray(pair_counts)
