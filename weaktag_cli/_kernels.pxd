cimport cython
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t


cdef struct Node:
    int32_t tag
    float score


cdef struct Entry:
    int32_t output
    float weight
    double total  # the sum of every change times the clock at that change


cdef struct Row:
    Entry* entries
    int32_t size
    int32_t capacity


@cython.final
cdef class Lattice:
    # One sentence's candidates: token i has nodes[starts[i]:starts[i + 1]], and never none.
    cdef Py_ssize_t n_tokens
    cdef Node* nodes
    cdef int64_t* starts
    cdef double* scores  # scratch for the searches
    cdef uint16_t* back
    cdef size_t nodes_size, starts_size, scores_size, back_size

    cdef int begin(self, Py_ssize_t n_tokens) except -1 nogil
    cdef Node* room(self, Py_ssize_t token, Py_ssize_t n_nodes) except NULL nogil


@cython.final
cdef class History:
    cdef readonly int n_tags
    cdef int n_tables, n_pair_tables
    cdef const uint32_t[:, :, ::1] codes  # [table, tag-2 / tag-1 / tag, tag id]; id n_tags starts a sentence
    cdef const int64_t[::1] starts  # [table + 1] into weights; each size is a power of two
    cdef float[::1] weights


@cython.final
cdef class Chain:
    cdef readonly int n_tags, width
    cdef float[:, ::1] forward  # [previous tag or start, tag] exp(transition)
    cdef float[:, ::1] backward  # its transpose, without the start
    cdef float[:, ::1] scratch

    cdef void set_transitions(self, const float* transitions, Py_ssize_t stride) noexcept nogil
    cdef double marginals(self, Py_ssize_t n, const float* potentials, float* out, float* pairs,
                          float scale) noexcept nogil


cdef int grow(void** block, size_t* size, size_t needed) except -1 nogil
cdef int check_ids(const int32_t[::1] ids, Py_ssize_t start, Py_ssize_t end) except -1
cdef int check_offsets(const int64_t[::1] offsets, Py_ssize_t end, Py_ssize_t least) except -1
cdef Py_ssize_t keep_best(Node* nodes, Py_ssize_t n, Py_ssize_t beam) noexcept nogil
cdef int bigram_viterbi(Lattice lattice, const float* transitions, int n_tags, int32_t* path) except -1 nogil
cdef int trigram_viterbi(Lattice lattice, History history, int32_t* path) except -1 nogil
cdef int32_t best_next(const Node* nodes, Py_ssize_t n, History history, int32_t before,
                       int32_t previous) noexcept nogil


cdef inline int64_t history_place(History history, int table, int32_t before, int32_t previous,
                                  int32_t tag) noexcept nogil:
    cdef uint32_t code = (history.codes[table, 0, before] + history.codes[table, 1, previous]
                          + history.codes[table, 2, tag])
    return history.starts[table] + (code & (history.starts[table + 1] - history.starts[table] - 1))


@cython.final
cdef class Examples:
    cdef readonly Py_ssize_t n_rows, n_templates
    cdef const int32_t[::1] words  # [token] type id; types 0 and 1 lie before and after the sentence
    cdef const int64_t[::1] offsets  # [sentence + 1]
    cdef const int32_t[:, ::1] type_rows  # [type, one-word template] feature row, or -1
    cdef const int32_t[::1] positions  # [one-word template] where its word is, from the current one
    cdef const int32_t[:, ::1] token_rows  # [token, other template] feature row, or -1


cdef inline int32_t word_at(const int32_t* words, int64_t place, int64_t first, int64_t end) noexcept nogil:
    return 0 if place < first else 1 if place >= end else words[place]


cdef inline int gather(Examples examples, int64_t token, int64_t first, int64_t end, int32_t* rows) noexcept nogil:
    """Write the rows of the features that fire at a token, and return how many they are."""
    cdef int k, n = 0
    cdef int32_t position = 1 << 30
    cdef const int32_t* of_type = NULL
    for k in range(examples.positions.shape[0]):
        if examples.positions[k] != position:
            position = examples.positions[k]
            of_type = &examples.type_rows[word_at(&examples.words[0], token + position, first, end), 0]
        rows[n] = of_type[k]
        n += of_type[k] >= 0
    for k in range(examples.token_rows.shape[1]):
        rows[n] = examples.token_rows[token, k]
        n += rows[n] >= 0
    return n
