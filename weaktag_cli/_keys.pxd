# 64-bit keys for strings and features, and look-up in a key table. Models store these keys,
# so the arithmetic here is part of the model format and must never change.

from libc.stdint cimport int32_t, uint8_t, uint64_t


cdef inline uint64_t mix(uint64_t state, uint64_t value) noexcept nogil:
    """Fold one more value into a key."""
    state = (state ^ value) * 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 32)


cdef inline uint64_t finish(uint64_t state) noexcept nogil:
    """Spread a key's bits. The result is never 0, which means "absent"."""
    state *= 0xD6E8FEB86659FD93ULL
    return (state ^ (state >> 29)) | 0x8000000000000000ULL


cdef inline uint64_t empty_key() noexcept nogil:
    """The state from which a string's code points are folded in, first to last."""
    return 0x243F6A8885A308D3ULL


cdef inline uint64_t next_random(uint64_t* state) noexcept nogil:
    """The next 64 bits of a seeded stream (SplitMix64)."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t bits = state[0]
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline int32_t find_key(const uint64_t* slots, uint64_t mask, uint64_t key) noexcept nogil:
    """The key's value, or -1. A slot is the key's top 40 bits over a 24-bit value; 0 is free."""
    cdef uint64_t place = key & mask
    cdef uint64_t slot = slots[place]
    while slot:
        if (slot ^ key) >> 24 == 0:
            return <int32_t>(slot & 0xFFFFFF)
        place = (place + 1) & mask
        slot = slots[place]
    return -1


cdef inline void put_key(uint64_t* slots, uint64_t mask, uint64_t key, int32_t value) noexcept nogil:
    """Store a key that the table does not hold yet."""
    cdef uint64_t place = key & mask
    while slots[place]:
        place = (place + 1) & mask
    slots[place] = ((key >> 24) << 24) | <uint64_t>value


cdef uint64_t key_of(str text) except? 0
