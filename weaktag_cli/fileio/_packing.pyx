"""The loop that unpacks an array; `packing.py` has the layout."""

from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint64_t

cdef extern from *:
    int lowest_bit "__builtin_ctzll"(uint64_t bits) noexcept nogil

ctypedef fused Item:
    int16_t
    int32_t
    int64_t


cdef inline Item half_at(const void* halves, Py_ssize_t k, Item kind) noexcept nogil:
    if Item is int16_t:
        return (<const int8_t*>halves)[k]
    elif Item is int32_t:
        return (<const int16_t*>halves)[k]
    else:
        return (<const int32_t*>halves)[k]


cdef bint fill(Item* out, const uint64_t* present, Py_ssize_t n_words, const void* halves, Py_ssize_t n_halves,
               const Item* wholes, Py_ssize_t n_wholes) noexcept nogil:
    cdef Item value, whole, escape = -(<Item>1 << (4 * sizeof(Item) - 1))
    cdef Py_ssize_t word, k = 0, j = 0
    cdef uint64_t bits
    for word in range(n_words):
        bits = present[word]
        while bits:
            value, whole = half_at(halves, k, escape) if k < n_halves else escape, wholes[min(j, n_wholes)]
            j, k = j + (value == escape), k + 1
            out[64 * word + lowest_bit(bits)] = value ^ ((value ^ whole) & -<Item>(value == escape))
            bits &= bits - 1
    return j == n_wholes and k >= n_halves


def expand(unsigned char[::1] out not None, int item_size, const uint64_t[::1] present not None,
           const unsigned char[::1] halves not None, const unsigned char[::1] wholes not None):
    """Fill the zeroed ``out``, and say whether the counts agree. ``wholes`` ends with one spare item."""
    if item_size not in (2, 4, 8) or out.shape[0] < 64 * item_size * present.shape[0] or wholes.shape[0] < item_size:
        raise ValueError("the parts of a packed array do not fit")
    if not present.shape[0]:
        return not halves.shape[0] and wholes.shape[0] == item_size
    cdef const void* first = &halves[0] if halves.shape[0] else NULL
    cdef Py_ssize_t n = present.shape[0], n_halves = 2 * halves.shape[0] // item_size
    cdef Py_ssize_t n_wholes = wholes.shape[0] // item_size - 1
    if item_size == 2:
        return fill(<int16_t*>&out[0], &present[0], n, first, n_halves, <const int16_t*>&wholes[0], n_wholes)
    if item_size == 4:
        return fill(<int32_t*>&out[0], &present[0], n, first, n_halves, <const int32_t*>&wholes[0], n_wholes)
    return fill(<int64_t*>&out[0], &present[0], n, first, n_halves, <const int64_t*>&wholes[0], n_wholes)
