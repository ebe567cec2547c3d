# What the labeller and the lemmatiser share. Models store keys made here, so that arithmetic must not change.

from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t

from weaktag_cli._keys cimport find_key, finish, mix
from weaktag_cli.formats._block cimport Buffer, prefetch

cdef enum:
    MAX_CHARACTERS = 100  # a longer word is known by its end alone
    MAX_FEATURES = 256
    AHEAD = 6  # tokens, for prefetching
    UNIT = 512  # stored weights to a nat
    CONTEXTUAL = 128  # a bit of a feature's reach; the others are the kinds of output that it has weights for

cdef enum:  # the bits of a word's shape
    INITIAL_CAPITAL = 1
    LATER_CAPITAL = 2
    SMALL_LETTER = 4
    DIGIT = 8
    HYPHEN = 16
    OTHER_MARK = 32
    LETTER = 64

cdef struct Spelling:
    uint64_t key  # of the lower-cased word
    uint64_t cased_key
    uint64_t ends[3]  # of its last one, two and three characters
    int64_t start  # in `characters`: the lower-cased word, then the word
    int32_t length
    int32_t hints  # its list of a dictionary's facts, or -1
    uint8_t shape
    uint8_t whole  # it was not cut short

cdef struct Features:
    int n
    uint64_t keys[MAX_FEATURES]
    uint8_t reach[MAX_FEATURES]

cdef struct Remembered:
    uint64_t key  # 0 in a free slot
    int32_t first
    int32_t second


cdef inline uint64_t pair(uint64_t key, uint64_t value) noexcept nogil:
    return finish(mix(key, value))


cdef inline uint64_t feature(uint64_t template, uint64_t a, uint64_t b) noexcept nogil:
    return finish(mix(mix(mix(0x13198A2E03707344ULL, template), a), b))


cdef inline void add(Features* out, int reach, uint64_t template, uint64_t a, uint64_t b) noexcept nogil:
    if out.n < MAX_FEATURES:
        out.keys[out.n], out.reach[out.n] = feature(template, a, b), reach
        out.n += 1


cdef class Lists:
    cdef readonly Py_ssize_t n_lists, end
    cdef object arrays
    cdef const int64_t* starts
    cdef const int32_t* members


cdef class Index:
    cdef readonly Py_ssize_t n_values
    cdef object array
    cdef const uint64_t* slots
    cdef uint64_t mask


cdef inline int32_t look_up(Index index, uint64_t key) noexcept nogil:
    return find_key(index.slots, index.mask, key)


cdef class Weights:
    cdef readonly Py_ssize_t n_outputs
    cdef Index rows
    cdef Index own
    cdef object array
    cdef const uint32_t* entries  # an output in the high half, its weight in the low
    cdef void accumulate(self, const Features* features, int32_t* scores) noexcept nogil


cdef inline int32_t own_weight(Weights weights, uint64_t key) noexcept nogil:
    cdef int32_t stored = look_up(weights.own, key)
    return 0 if stored < 0 else <int16_t>stored


cdef class Spellings:
    cdef readonly Py_ssize_t n_words
    cdef Buffer words  # Spelling
    cdef Buffer characters  # uint32
    cdef Index hint_index
    cdef Lists hint_lists


cdef inline const Spelling* spelling(Spellings spellings, int32_t word) noexcept nogil:
    return <Spelling*>spellings.words.data + word


cdef inline const uint32_t* letters_of(Spellings spellings, const Spelling* word) noexcept nogil:
    return <uint32_t*>spellings.characters.data + word.start


cdef class Text:
    cdef readonly Py_ssize_t n_tokens, n_sentences, n_tags
    cdef Spellings spellings
    cdef object arrays
    cdef const int32_t* words
    cdef const int64_t* offsets
    cdef const int32_t* tags
    cdef const int32_t* evidence[2]  # [token] the label of an earlier layer, or -1; NULL without the layer
    cdef const int64_t* part_starts[2]
    cdef const int32_t* parts[2]


cdef inline int32_t evidence_at(Text text, int layer, Py_ssize_t token) noexcept nogil:
    return text.evidence[layer][token] if text.evidence[layer] else -1


cdef inline uint64_t evidence_key(Text text, Py_ssize_t token) noexcept nogil:
    """The token's tag and earlier labels, as one number."""
    cdef uint64_t first = evidence_at(text, 0, token) + 1, second = evidence_at(text, 1, token) + 1
    return <uint64_t>text.tags[token] << 40 | first << 20 | second


cdef class Memo:
    cdef Remembered* slots
    cdef Py_ssize_t n_slots, n_taken
    cdef Remembered* slot(self, uint64_t key) except NULL nogil
    cdef bint clear_if_large(self) noexcept nogil


cdef inline void expect(Memo memo, uint64_t key) noexcept nogil:
    """Start to fetch the key's slot."""
    if memo.n_slots:
        prefetch(memo.slots + (key & (memo.n_slots - 1)))


cdef class Recorder:
    cdef Buffer keys, reach, ends
    cdef int record(self, const Features* features) except -1 nogil


cdef copy_of(const Buffer* buffer, dtype)
