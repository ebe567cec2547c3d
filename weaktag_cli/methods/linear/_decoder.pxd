cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t

from weaktag_cli._kernels cimport History, Lattice
from weaktag_cli.features._extract cimport Templates

cdef enum:
    MAX_TEMPLATES = 1024
    SLACK = 8  # a row is read in steps of 8 weights, so this many may be read past the last one


@cython.final
cdef class Weights:
    cdef readonly Py_ssize_t n_rows
    cdef readonly int n_tags, n_outputs
    cdef readonly bint is_dense
    cdef bint is_sorted  # each sparse row's columns rise
    cdef const int16_t[::1] values
    cdef const int64_t[::1] starts
    cdef const int32_t[::1] columns
    cdef const int32_t[:, ::1] outputs  # [tag, part]


cdef struct Pruning:  # margins are in the units of the weights
    int32_t first_margin  # on the one-word features alone
    int32_t margin
    Py_ssize_t beam


@cython.final
cdef class Search:
    cdef const float[:, ::1] transitions
    cdef History history
    cdef readonly int n_tags
    cdef bint greedy
    cdef Pruning pruning
    cdef float unit  # the score of a weight of 1

    cdef int find_path(self, Lattice lattice, int32_t* path) except -1 nogil


@cython.final
cdef class Sets:
    cdef const int64_t[::1] starts
    cdef const int32_t[::1] members
    cdef const uint64_t[::1] masks  # [set] a bit for each of its tags under 64
    cdef readonly int n_tags
    cdef bint any_empty


cdef class LatticeDecoder:
    cdef Weights weights
    cdef Search search
    cdef Sets sets
    cdef Templates templates  # those over several words
    cdef const uint64_t[::1] slots  # feature key -> row
    cdef const int32_t[::1] positions  # [one-word template]
    cdef Py_ssize_t n_types
    cdef Lattice lattice

    # The text in hand:
    cdef const int32_t* words  # ids that leave out the two boundaries
    cdef const int64_t* offsets
    cdef Py_ssize_t n_sentences
    cdef Sets imposed
    cdef const int32_t* imposed_ids  # or NULL
    cdef Pruning pruning

    cdef int store_types(self, const uint64_t[:, ::1] keys, const uint64_t[:, ::1] attributes,
                         const int32_t[::1] set_ids) except -1
    cdef int begin(self, const int32_t[::1] words, const int64_t[::1] offsets, Sets imposed,
                   const int32_t[::1] imposed_ids, Pruning pruning) except -1
    cdef int build_lattice(self, Py_ssize_t sentence) except -1 nogil
