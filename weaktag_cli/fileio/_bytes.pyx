"""Quick passes over raw bytes, which leave the other threads free to run."""

from libc.stdint cimport uint8_t


def count_lines(const uint8_t[::1] data not None):
    """The number of line feeds."""
    cdef Py_ssize_t k, n_lines = 0, n_left = data.shape[0]
    cdef const uint8_t* p = &data[0] if n_left else NULL
    cdef uint8_t n_found
    with nogil:
        while n_left >= 128:  # few enough to count in a byte, which the compiler does in vectors
            n_found = 0
            for k in range(128):
                n_found += p[k] == c"\n"
            n_lines, p, n_left = n_lines + n_found, p + 128, n_left - 128
        for k in range(n_left):
            n_lines += p[k] == c"\n"
    return n_lines


cdef inline int character_size(const uint8_t* p, Py_ssize_t n_left) noexcept nogil:
    """The bytes of the character past ASCII that starts here; 0 if it is not valid, or is a byte-order mark."""
    cdef int k, size = 2 if p[0] < 0xE0 else 3 if p[0] < 0xF0 else 4
    cdef uint32_t code = p[0] & (0x7F >> size)
    if not 0xC2 <= p[0] <= 0xF4 or size > n_left:
        return 0
    for k in range(1, size):
        if p[k] & 0xC0 != 0x80:
            return 0
        code = code << 6 | (p[k] & 0x3F)
    if size == 3 and (code < 0x800 or 0xD800 <= code <= 0xDFFF or code == 0xFEFF):
        return 0
    return 0 if size == 4 and not 0x10000 <= code <= 0x10FFFF else size


def is_plain_utf8(bytes data not None):
    """Whether the bytes are valid UTF-8 with no byte-order mark anywhere."""
    cdef const uint8_t* p = data
    cdef const uint8_t* end = p + len(data)
    cdef int size = 1
    with nogil:
        while p < end and size:
            if p[0] >= 0x80:
                size = character_size(p, end - p)
                p += size
            else:
                p += 1
                while end - p >= 16 and not bytes_past_ascii(p):
                    p += 16
    return size > 0
