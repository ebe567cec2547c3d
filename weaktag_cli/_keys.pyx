"""Keys of strings, and open-addressing tables of keys that can be mapped from a file."""

import numpy as np

from libc.stdint cimport int32_t, uint64_t


cdef uint64_t key_of(str text) except? 0:
    cdef uint64_t state = empty_key()
    cdef Py_UCS4 character
    if text is None:
        raise TypeError("a word must be a string")
    for character in text:
        state = mix(state, <uint64_t>character)
    return finish(state)


def keys_of(list words not None):
    keys = np.empty(len(words), np.uint64)
    cdef uint64_t[::1] out = keys
    cdef Py_ssize_t i
    for i in range(out.shape[0]):
        out[i] = key_of(words[i])
    return keys


cdef uint64_t mask_of(const uint64_t[::1] slots) except? 0:
    cdef Py_ssize_t n_slots = slots.shape[0]
    if n_slots < 2 or n_slots & (n_slots - 1):
        raise ValueError("a key table's size is a power of two")
    return n_slots - 1


def fill(uint64_t[::1] slots, const uint64_t[::1] keys, const int32_t[::1] values):
    """Store the keys in an empty table. Of equal keys, the first wins."""
    cdef uint64_t mask = mask_of(slots)
    cdef Py_ssize_t i
    if keys.shape[0] != values.shape[0] or keys.shape[0] >= slots.shape[0]:
        raise ValueError("a key table needs a value for each key, and a free slot")
    with nogil:
        for i in range(keys.shape[0]):
            if find_key(&slots[0], mask, keys[i]) < 0:
                put_key(&slots[0], mask, keys[i], values[i])


def find(const uint64_t[::1] slots, const uint64_t[::1] keys):
    cdef uint64_t mask = mask_of(slots)
    values = np.empty(keys.shape[0], np.int32)
    cdef int32_t[::1] out = values
    cdef Py_ssize_t i
    with nogil:
        for i in range(keys.shape[0]):
            out[i] = find_key(&slots[0], mask, keys[i])
    return values


def survey(const uint64_t[::1] slots):
    """Return the number of free slots and the largest value."""
    cdef Py_ssize_t i, n_free = 0
    cdef int32_t value, largest = 0
    with nogil:
        for i in range(slots.shape[0]):
            n_free += slots[i] == 0
            value = <int32_t>(slots[i] & 0xFFFFFF)
            largest = value if value > largest else largest
    return n_free, largest
