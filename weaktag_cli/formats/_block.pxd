# What the scanners fill and the writer reads: a block of text as spans and word ids.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp

cdef extern from *:
    """
    #include <stdint.h>
    #include <string.h>
    static inline uint64_t load_eight(const uint8_t* bytes) {
        uint64_t eight;
        memcpy(&eight, bytes, 8);
    #if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
        eight = __builtin_bswap64(eight);
    #endif
        return eight;
    }
    static const uint64_t LOW_BYTES[9] = {
        0, 0xFF, 0xFFFF, 0xFFFFFF, 0xFFFFFFFF, 0xFFFFFFFFFF, 0xFFFFFFFFFFFF, 0xFFFFFFFFFFFFFF, UINT64_MAX
    };
    """
    uint64_t load_eight(const uint8_t* bytes) noexcept nogil  # the first byte is the lowest
    const uint64_t* LOW_BYTES
    void prefetch "__builtin_prefetch"(const void* address) noexcept nogil
    int trailing_zeros "__builtin_ctzll"(uint64_t bits) noexcept nogil

cdef enum:
    PADDING = 64  # bytes that may be read or written past the end of any Buffer
    TAB = 9
    LINE_FEED = 10
    SPACE = 32

cdef struct Buffer:
    uint8_t* data
    Py_ssize_t size  # in bytes, like the capacity
    Py_ssize_t capacity

cdef struct Slot:
    uint64_t head  # the word's first eight bytes
    uint64_t neck  # and the next eight
    int32_t length  # 0 in a free slot
    int32_t id

cdef struct Table:
    Slot* slots
    int bits  # there are 2 ** bits slots, at most half of them taken
    int32_t n_words
    Buffer spellings
    Buffer starts  # int64 [word + 1] into spellings

cdef struct Word:
    int32_t id
    int32_t start  # the bytes of its token in the text
    int32_t end

cdef struct Cell:  # the bytes of a word's tag in CoNLL-U
    int32_t start
    int32_t end

cdef struct Sentence:
    int32_t end  # the word after its last
    int32_t ends_line

cdef struct Range:  # a multiword token
    int32_t first
    int32_t n_words
    int32_t start  # its bytes in the text
    int32_t end


cdef int grow(Buffer* buffer, Py_ssize_t n_more) except -1 nogil
cdef int32_t insert(Table* table, Slot* slot, const uint8_t* text, Py_ssize_t length) except -1 nogil


cdef inline uint8_t* room(Buffer* buffer, Py_ssize_t n_bytes) except NULL nogil:
    """The buffer's end, with space for this many more bytes."""
    if buffer.size + n_bytes >= buffer.capacity:
        grow(buffer, n_bytes)
    return buffer.data + buffer.size


cdef inline uint8_t* push(Buffer* buffer, Py_ssize_t n_bytes) except NULL nogil:
    """Lengthen the buffer, and return the new part."""
    cdef uint8_t* end = room(buffer, n_bytes)
    buffer.size += n_bytes
    return end


cdef inline uint64_t head_of(const uint8_t* text, Py_ssize_t length) noexcept nogil:
    """Up to eight bytes of a padded text; none if the length is not positive."""
    return load_eight(text) & LOW_BYTES[min(max(length, 0), 8)]


cdef inline Slot key_for(const uint8_t* text, Py_ssize_t length) noexcept nogil:
    return Slot(head_of(text, length), head_of(text + 8, length - 8), <int32_t>length, -1)


cdef inline const uint8_t* spelling_of(const Table* table, int32_t word) noexcept nogil:
    return table.spellings.data + (<int64_t*>table.starts.data)[word]


cdef inline Py_ssize_t length_of(const Table* table, int32_t word) noexcept nogil:
    return (<int64_t*>table.starts.data)[word + 1] - (<int64_t*>table.starts.data)[word]


cdef inline uint64_t hash_of(const Slot* key, const uint8_t* text) noexcept nogil:
    cdef uint64_t state = (key.head + <uint64_t>key.length) * 0x9E3779B97F4A7C15ULL
    cdef Py_ssize_t done = 16
    state = (state ^ (state >> 32) ^ key.neck) * 0xD6E8FEB86659FD93ULL
    while done < key.length:
        state = (state ^ (state >> 32) ^ head_of(text + done, key.length - done)) * 0x9E3779B97F4A7C15ULL
        done += 8
    return state


cdef inline Slot* probe(
    const Table* table, const Slot* key, uint64_t hashed, const uint8_t* text
) noexcept nogil:
    cdef uint64_t place = hashed >> (64 - table.bits)
    cdef Slot* slot = table.slots + place
    while slot.length:
        if (slot.head ^ key.head) | (slot.neck ^ key.neck) | <uint32_t>(slot.length ^ key.length) == 0:
            if key.length <= 16 or memcmp(spelling_of(table, slot.id), text, key.length) == 0:
                break
        place = (place + 1) & ((1ULL << table.bits) - 1)
        slot = table.slots + place
    return slot


cdef inline Slot* slot_of(const Table* table, const uint8_t* text, Py_ssize_t length) noexcept nogil:
    """The slot that holds the word, or the free one where it belongs. The text is padded and not empty."""
    cdef Slot key = key_for(text, length)
    return probe(table, &key, hash_of(&key, text), text)


cdef inline int32_t intern_word(Table* table, const uint8_t* text, Py_ssize_t length) except -1 nogil:
    cdef Slot* slot = slot_of(table, text, length)
    return slot.id if slot.length else insert(table, slot, text, length)


cdef class Vocabulary:
    cdef Table table
    cdef Buffer scratch
    cpdef int32_t add(self, str word) except -1


cdef class Block:
    cdef readonly Vocabulary vocabulary
    cdef readonly Vocabulary labels
    cdef Buffer text  # ends in a line feed, and the padding is line feeds too
    cdef Buffer word_list  # Word
    cdef Buffer label_list  # int32 [word] id in `labels` or -1, if labels were asked for
    cdef Buffer cell_list  # Cell [word], in CoNLL-U
    cdef Buffer sentence_list  # Sentence
    cdef Buffer range_list  # Range, in order
    cdef bint spaced  # a word may hold a space
    cdef bint running  # the spans show which tokens had no space between them
    cdef bint spliceable  # the text is CoNLL-U
    cdef int load(self, bytes data) except -1
    cdef int identify(self) except -1 nogil
    cdef void discard(self) noexcept


cdef inline Py_ssize_t count_words(Block block) noexcept nogil:
    return block.word_list.size // <Py_ssize_t>sizeof(Word)


cdef inline int add_word(Block block, const uint8_t* start, const uint8_t* end) except -1 nogil:
    """Note a word. It gets its id from `identify`, which every scan ends with."""
    cdef const uint8_t* text = block.text.data
    (<Word*>push(&block.word_list, sizeof(Word)))[0] = Word(0, <int32_t>(start - text), <int32_t>(end - text))
    return 0


cdef inline int end_sentence(Block block, bint ends_line) except -1 nogil:
    (<Sentence*>push(&block.sentence_list, sizeof(Sentence)))[0] = Sentence(
        <int32_t>count_words(block), ends_line
    )
    return 0
