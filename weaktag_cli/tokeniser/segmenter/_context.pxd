# A word's neighbours, as the classifiers for sentence ends and for contractions see them.

from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from weaktag_cli._keys cimport mix
from weaktag_cli.formats._block cimport Block, Buffer

cdef enum:
    BOUND_TO_PREVIOUS = 4  # in the roles that a WordCutter gives
    N_CHOICE_FEATURES = 12

cdef struct Type:
    uint32_t key
    uint32_t prefix  # of two letters
    uint32_t last  # letter
    uint32_t ending  # of two
    uint32_t suffix  # of three
    uint32_t shape  # of the first letter and the last, and roughly the length


cdef class Types:
    cdef Block block
    cdef Buffer type_list  # Type [word id]
    cdef const Type* update(self) except NULL nogil
    cdef Type at(self, Py_ssize_t i, Py_ssize_t first, Py_ssize_t end) noexcept nogil
    cdef void choice_keys(
        self, Py_ssize_t i, Py_ssize_t first, Py_ssize_t end, const uint8_t* roles, uint64_t* keys
    ) noexcept nogil


cdef inline uint64_t pair(uint64_t one, uint64_t other) noexcept nogil:
    return mix(mix(one, 1), other)


cdef inline int32_t row_of(uint64_t key, uint64_t template, Py_ssize_t n_rows) noexcept nogil:
    return (pair(key, template) >> 33) & (n_rows - 1)
