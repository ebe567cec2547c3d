"""A block of text as spans and word ids, and the table that gives words their ids by their bytes.

Neither class may be used by two threads at once.
"""

import numpy as np

from cpython.bytearray cimport PyByteArray_FromStringAndSize
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy, memset

MAX_BLOCK_BYTES = 1 << 28  # spans and word counts are 32-bit numbers

cdef enum:
    BATCH = 64


cdef int grow(Buffer* buffer, Py_ssize_t n_more) except -1 nogil:
    cdef Py_ssize_t capacity = max(buffer.size + n_more + 1, buffer.capacity * 2, 256)
    cdef uint8_t* data = <uint8_t*>realloc(buffer.data, capacity + PADDING)
    if data == NULL:
        with gil:
            raise MemoryError
    buffer.data, buffer.capacity = data, capacity
    return 0


cdef inline void fill(Slot* slot, const uint8_t* text, Py_ssize_t length, int32_t word) noexcept nogil:
    slot[0] = key_for(text, length)
    slot.id = word


cdef int rehash(Table* table, int bits) except -1 nogil:
    cdef Slot* slots = <Slot*>calloc(<size_t>1 << bits, sizeof(Slot)) if bits < 32 else NULL
    cdef int32_t word
    cdef const uint8_t* text
    cdef Py_ssize_t length
    if slots == NULL:
        with gil:
            raise MemoryError
    free(table.slots)
    table.slots, table.bits = slots, bits
    for word in range(table.n_words):  # the earliest words, which are the commonest, get the best places
        text, length = spelling_of(table, word), length_of(table, word)
        fill(slot_of(table, text, length), text, length, word)
    return 0


cdef int32_t insert(Table* table, Slot* slot, const uint8_t* text, Py_ssize_t length) except -1 nogil:
    room(&table.starts, sizeof(int64_t))
    memcpy(push(&table.spellings, length), text, length)
    (<int64_t*>push(&table.starts, sizeof(int64_t)))[0] = table.spellings.size
    fill(slot, text, length, table.n_words)
    table.n_words += 1
    if table.n_words >> (table.bits - 1):
        rehash(table, table.bits + 1)
    return table.n_words - 1


cdef str text_of(const uint8_t* start, Py_ssize_t length):
    return PyUnicode_DecodeUTF8(<const char*>start, length, "surrogatepass")


cdef rows_of(const Buffer* buffer, int n_columns):
    """A copy of a buffer of records of 32-bit numbers."""
    copy = PyByteArray_FromStringAndSize(<const char*>buffer.data, buffer.size)
    return np.frombuffer(copy, np.int32).reshape(-1, n_columns)


cdef class Vocabulary:
    """Words with ids counted from 0 in order of first appearance."""

    def __cinit__(self):
        (<int64_t*>push(&self.table.starts, sizeof(int64_t)))[0] = 0
        rehash(&self.table, 10)

    def __dealloc__(self):
        free(self.table.slots)
        free(self.table.spellings.data)
        free(self.table.starts.data)
        free(self.scratch.data)

    def __len__(self):
        return self.table.n_words

    @property
    def n_bytes(self):
        return self.table.spellings.size

    cpdef int32_t add(self, str word) except -1:
        cdef bytes encoded = word.encode("utf-8", "surrogatepass")
        if not 0 < len(encoded) <= MAX_BLOCK_BYTES:
            raise ValueError("a word is empty, or longer than a block")
        memcpy(room(&self.scratch, len(encoded)), <const char*>encoded, len(encoded))
        return intern_word(&self.table, self.scratch.data, len(encoded))

    def since(self, int32_t first):
        """The words from this id on."""
        cdef int32_t word
        return [
            text_of(spelling_of(&self.table, word), length_of(&self.table, word))
            for word in range(max(first, 0), self.table.n_words)
        ]


cdef class Block:
    """The text last scanned. Its vocabulary and labels carry over from one text to the next."""

    def __cinit__(self):
        self.vocabulary, self.labels = Vocabulary(), Vocabulary()

    def __dealloc__(self):
        free(self.text.data)
        free(self.word_list.data)
        free(self.label_list.data)
        free(self.cell_list.data)
        free(self.sentence_list.data)
        free(self.range_list.data)

    cdef int load(self, bytes data) except -1:
        cdef Py_ssize_t n_bytes = len(data)
        if n_bytes > MAX_BLOCK_BYTES or (n_bytes and not data.endswith(b"\n")):
            raise ValueError(f"a block is whole lines, of at most {MAX_BLOCK_BYTES:,} bytes in all")
        self.discard()
        memcpy(push(&self.text, n_bytes), <const char*>data, n_bytes)
        memset(self.text.data + n_bytes, LINE_FEED, PADDING)
        return 0

    cdef void discard(self) noexcept:
        self.text.size = self.word_list.size = self.label_list.size = self.cell_list.size = 0
        self.sentence_list.size = self.range_list.size = 0
        self.spaced = self.running = self.spliceable = False

    cdef int identify(self) except -1 nogil:
        """Give the words their ids, a batch at a time, so that their slots are fetched side by side."""
        cdef Table* table = &self.vocabulary.table
        cdef Word* words = <Word*>self.word_list.data
        cdef const uint8_t* text = self.text.data
        cdef Py_ssize_t i, n_batch, n_left = count_words(self)
        cdef Slot keys[BATCH]
        cdef uint64_t hashes[BATCH]
        cdef const uint8_t* form
        cdef Slot* slot
        while n_left:
            n_batch = min(n_left, BATCH)
            for i in range(n_batch):
                keys[i] = key_for(text + words[i].start, words[i].end - words[i].start)
                hashes[i] = hash_of(keys + i, text + words[i].start)
                prefetch(table.slots + (hashes[i] >> (64 - table.bits)))
            for i in range(n_batch):
                form = text + words[i].start
                slot = probe(table, keys + i, hashes[i], form)
                words[i].id = slot.id if slot.length else insert(table, slot, form, keys[i].length)
            words += n_batch
            n_left -= n_batch
        return 0

    def words(self):
        """[word] its id."""
        cdef Py_ssize_t i, n_words = count_words(self)
        cdef const Word* words = <Word*>self.word_list.data
        cdef bytearray copy = PyByteArray_FromStringAndSize(NULL, n_words * sizeof(int32_t))
        cdef int32_t* ids = <int32_t*><char*>copy
        with nogil:
            for i in range(n_words):
                ids[i] = words[i].id
        return np.frombuffer(copy, np.int32)

    def spans(self):
        """[word, 2] the bytes where its token starts and ends. The words of a contraction share theirs."""
        return rows_of(&self.word_list, 3)[:, 1:]

    def label_ids(self):
        """[word] its id in ``labels``, or -1."""
        return rows_of(&self.label_list, 1)[:, 0]

    def offsets(self):
        """[sentence + 1] its first word. An empty line is an empty sentence."""
        ends = rows_of(&self.sentence_list, 2)[:, 0]
        offsets = np.zeros(len(ends) + 1, np.int64)
        offsets[1:] = ends
        return offsets

    def multiwords(self):
        """First word of a contraction -> (how many words it covers, how it is written)."""
        cdef const Range* ranges = <Range*>self.range_list.data
        cdef Py_ssize_t i
        return {
            ranges[i].first: (
                ranges[i].n_words, text_of(self.text.data + ranges[i].start, ranges[i].end - ranges[i].start)
            )
            for i in range(self.range_list.size // <Py_ssize_t>sizeof(Range))
        }
