from libc.stdint cimport int32_t, int64_t, uint64_t

from weaktag_cli._kernels cimport word_at
from weaktag_cli._keys cimport finish, mix

cdef enum:
    MAX_TERMS = 4
    NEXT_VERB = 127  # as a position: the next word that may be a verb
    VERB_REACH = 30


cdef struct Template:
    uint64_t seed
    int32_t n_terms
    int32_t columns[MAX_TERMS]
    int32_t positions[MAX_TERMS]
    int32_t verb_column


cdef class Templates:
    cdef Template* items
    cdef readonly Py_ssize_t n, n_columns


cdef inline uint64_t token_key(const Template* template, const uint64_t* attributes, Py_ssize_t n_columns,
                               const int32_t* words, int64_t token, int64_t first, int64_t end) noexcept nogil:
    """The key of a template at a token, or 0 if one of its attributes is absent."""
    cdef uint64_t value, state = template.seed
    cdef int64_t place
    cdef int k
    for k in range(template.n_terms):
        place = token + template.positions[k]
        if template.positions[k] == NEXT_VERB:
            place = token + 1
            while place < end and not attributes[words[place] * n_columns + template.verb_column]:
                place = place + 1 if place - token < VERB_REACH else end
        value = attributes[word_at(words, place, first, end) * n_columns + template.columns[k]]
        if value == 0:
            return 0
        state = mix(state, value)
    return finish(state)
