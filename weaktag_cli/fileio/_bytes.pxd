# Questions about sixteen bytes at once. Each answer has a bit for each byte, the first byte's lowest.

from libc.stdint cimport uint8_t, uint32_t

cdef extern from * nogil:
    """
    #include <stdint.h>
    #ifdef __SSE2__
    #include <emmintrin.h>
    static inline uint32_t bytes_past_ascii(const uint8_t* p) {
        return _mm_movemask_epi8(_mm_loadu_si128((const __m128i*)p));
    }
    static inline uint32_t bytes_equal(const uint8_t* p, uint8_t byte) {
        return _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_loadu_si128((const __m128i*)p), _mm_set1_epi8(byte)));
    }
    #else
    static inline uint32_t bytes_past_ascii(const uint8_t* p) {
        uint32_t bits = 0;
        for (int k = 0; k < 16; k++) bits |= (p[k] >> 7) << k;
        return bits;
    }
    static inline uint32_t bytes_equal(const uint8_t* p, uint8_t byte) {
        uint32_t bits = 0;
        for (int k = 0; k < 16; k++) bits |= (p[k] == byte) << k;
        return bits;
    }
    #endif
    """
    uint32_t bytes_past_ascii(const uint8_t* p) noexcept
    uint32_t bytes_equal(const uint8_t* p, uint8_t byte) noexcept
