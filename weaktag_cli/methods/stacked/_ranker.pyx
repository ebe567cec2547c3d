"""Checked arrays, spellings and sparse weights, for models that rank a word's candidates."""

import numpy as np

from cpython.bytearray cimport PyByteArray_FromStringAndSize
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from weaktag_cli._keys cimport empty_key
from weaktag_cli.formats._block cimport push

from weaktag_cli.keytable import KeyTable

WEIGHT_UNIT = UNIT
LONGEST_WORD = MAX_CHARACTERS
cdef enum:
    MAX_REMEMBERED = 1 << 18


cdef const void* address_of(array, dtype) except? NULL:
    if not isinstance(array, np.ndarray) or array.dtype != dtype or array.ndim != 1:
        raise ValueError("an array has the wrong type or shape")
    cdef const uint8_t[::1] data = array.view(np.uint8)
    return &data[0] if data.shape[0] else <const uint8_t*>b""


def _check_range(values, least, end):
    if len(values) and not least <= values.min() <= values.max() < end:
        raise ValueError(f"an array holds a value outside {least} to {end - 1}")


def _check_offsets(offsets, end):
    if not len(offsets) or offsets[0] != 0 or offsets[len(offsets) - 1] != end:
        raise ValueError(f"offsets do not run from 0 to {end}")
    _check_range(offsets, 0, end + 1)
    _check_range(np.diff(offsets), 0, end + 1)


cdef copy_of(const Buffer* buffer, dtype):
    return np.frombuffer(PyByteArray_FromStringAndSize(<const char*>buffer.data, buffer.size), dtype)


def pair_keys(const uint64_t[::1] keys not None, const int64_t[::1] values not None):
    """Each key with a number folded in."""
    if keys.shape[0] != values.shape[0]:
        raise ValueError("each key needs one number")
    paired = np.empty(keys.shape[0], np.uint64)
    cdef uint64_t[::1] out = paired
    cdef Py_ssize_t i
    for i in range(keys.shape[0]):
        out[i] = pair(keys[i], values[i])
    return paired


cdef class Lists:
    """List ``k`` is ``members[starts[k]:starts[k + 1]]``, and every member is under ``end``."""

    def __cinit__(self, starts, members, Py_ssize_t end):
        self.starts = <const int64_t*>address_of(starts, np.int64)
        self.members = <const int32_t*>address_of(members, np.int32)
        _check_offsets(starts, len(members))
        _check_range(members, 0, end)
        self.arrays, self.n_lists, self.end = (starts, members), len(starts) - 1, end

    def sizes(self):
        return np.diff(self.arrays[0])


cdef class Index:
    """The slots of a ``KeyTable`` whose values are under ``n_values``."""

    def __cinit__(self, slots, Py_ssize_t n_values):
        self.slots = <const uint64_t*>address_of(slots, np.uint64)
        KeyTable(slots, n_values)
        self.array, self.mask, self.n_values = slots, len(slots) - 1, n_values


cdef class Weights:
    """A sparse row of weights for each feature of a word, and one weight for each feature of a candidate.

    ``rows`` leads to a row's first entry, and the row's last weight is its only odd one.
    """

    def __cinit__(self, rows, entries, own, Py_ssize_t n_outputs):
        cdef Py_ssize_t place
        cdef int32_t last = -1
        cdef bint wrong = not 0 <= n_outputs <= 1 << 16
        self.entries = <const uint32_t*>address_of(entries, np.uint32)
        for place in range(len(entries)):  # a row names an output once, so no sum can overflow
            wrong |= (<int32_t>(self.entries[place] >> 16) <= last) | (self.entries[place] >> 16 >= n_outputs)
            last = -1 if self.entries[place] & 1 else <int32_t>(self.entries[place] >> 16)
        if wrong or last >= 0:
            raise ValueError("a row of weights is unfinished or out of order, or names an unknown output")
        self.rows, self.own = Index(rows, len(entries)), Index(own, 1 << 16)
        self.array, self.n_outputs = entries, n_outputs

    cdef void accumulate(self, const Features* features, int32_t* scores) noexcept nogil:
        """Add the features' rows to the outputs' scores. Each step's loads are started side by side."""
        cdef int32_t starts[MAX_FEATURES]
        cdef const uint32_t* entry
        cdef int k, n_rows = 0
        for k in range(features.n):
            prefetch(self.rows.slots + (features.keys[k] & self.rows.mask))
        for k in range(features.n):
            starts[n_rows] = look_up(self.rows, features.keys[k])
            prefetch(self.entries + max(starts[n_rows], 0))
            n_rows += starts[n_rows] >= 0
        for k in range(n_rows):
            entry = self.entries + starts[k]
            while True:
                scores[entry[0] >> 16] += <int16_t>entry[0]
                if entry[0] & 1:
                    break
                entry += 1


cdef class Spellings:
    """One thread's word types. ``hint_index`` leads from a lower-cased word to one of ``hint_lists``."""

    def __cinit__(self, Index hint_index not None, Lists hint_lists not None):
        if hint_index.n_values > hint_lists.n_lists:
            raise ValueError("a word's hints are missing")
        self.hint_index, self.hint_lists = hint_index, hint_lists

    def __dealloc__(self):
        free(self.words.data)
        free(self.characters.data)

    def add(self, list words not None, list lowered not None):
        """Give the next ids to these normalised words."""
        cdef str word, small
        cdef Spelling new
        cdef Py_ssize_t i, first
        cdef uint32_t* letters
        cdef Py_UCS4 character
        cdef uint64_t state
        for word, small in zip(words, lowered, strict=True):
            if word is None or small is None:
                raise TypeError("a word must be a string")
            small = small if len(small) == len(word) else word
            first = max(0, len(word) - MAX_CHARACTERS)
            new.start, new.length, new.whole = self.characters.size // 4, len(word) - first, first == 0
            letters = <uint32_t*>push(&self.characters, 8 * new.length)
            new.key, new.cased_key, new.shape = empty_key(), empty_key(), 0
            for i in range(new.length):
                character = word[first + i]
                letters[i], letters[new.length + i] = ord(small[first + i]), character
                new.key, new.cased_key = mix(new.key, letters[i]), mix(new.cased_key, character)
                if letters[i] != <uint32_t>character:
                    new.shape |= LETTER | (LATER_CAPITAL if i else INITIAL_CAPITAL)
                elif character.isalpha():
                    new.shape |= LETTER | SMALL_LETTER
                else:
                    new.shape |= DIGIT if character.isdigit() else HYPHEN if character == "-" else OTHER_MARK
            new.key, new.cased_key, state = finish(new.key), finish(new.cased_key), empty_key()
            for i in range(3):
                state = new.ends[i] = mix(state, letters[new.length - 1 - i] if i < new.length else 0)
            new.hints = look_up(self.hint_index, new.key)
            (<Spelling*>push(&self.words, sizeof(Spelling)))[0] = new
            self.n_words += 1


cdef class Text:
    """Tagged sentences, with up to two earlier layers: for each, [token] its label, and the labels' parts."""

    def __cinit__(self, Spellings spellings not None, words, offsets, tags, Py_ssize_t n_tags, layers=()):
        cdef Lists parts
        cdef int k
        layers = tuple(layers)
        self.words = <const int32_t*>address_of(words, np.int32)
        self.offsets = <const int64_t*>address_of(offsets, np.int64)
        self.tags = <const int32_t*>address_of(tags, np.int32)
        _check_range(words, 0, spellings.n_words)
        _check_offsets(offsets, len(words))
        _check_range(tags, 0, n_tags)
        if len(layers) > 2 or any([len(tags) != len(words)] + [len(ids) != len(words) for ids, _ in layers]):
            raise ValueError("each word needs one tag, and one label in each of at most two layers")
        for k, (labels, parts) in enumerate(layers):
            if parts is None:
                raise TypeError("a layer needs the parts of its labels")
            self.evidence[k] = <const int32_t*>address_of(labels, np.int32)
            _check_range(labels, -1, parts.n_lists)
            self.part_starts[k], self.parts[k] = parts.starts, parts.members
        self.spellings, self.arrays = spellings, (words, offsets, tags, layers)
        self.n_tokens, self.n_sentences, self.n_tags = len(words), len(offsets) - 1, n_tags


cdef class Memo:
    """Two numbers for each key."""

    def __dealloc__(self):
        free(self.slots)

    cdef Remembered* slot(self, uint64_t key) except NULL nogil:
        """The key's slot, which lasts until the next call. In a new one, ``second`` is -1."""
        cdef Remembered* old = self.slots
        cdef Py_ssize_t i, n_old = self.n_slots
        if 2 * self.n_taken >= self.n_slots:
            self.slots = <Remembered*>calloc(max(1024, 2 * n_old), sizeof(Remembered))
            if self.slots == NULL:
                self.slots = old
                with gil:
                    raise MemoryError
            self.n_slots, self.n_taken = max(1024, 2 * n_old), 0
            for i in range(n_old):
                if old[i].key:
                    self.slot(old[i].key)[0] = old[i]
            free(old)
        i = key & (self.n_slots - 1)
        while self.slots[i].key and self.slots[i].key != key:
            i = (i + 1) & (self.n_slots - 1)
        if not self.slots[i].key:
            self.slots[i] = Remembered(key, 0, -1)
            self.n_taken += 1
        return self.slots + i

    cdef bint clear_if_large(self) noexcept nogil:
        if self.n_taken < MAX_REMEMBERED:
            return False
        memset(self.slots, 0, self.n_slots * sizeof(Remembered))
        self.n_taken = 0
        return True


cdef class Recorder:
    """Gathers the features of training examples."""

    def __cinit__(self):
        (<int64_t*>push(&self.ends, 8))[0] = 0

    def __dealloc__(self):
        free(self.keys.data)
        free(self.reach.data)
        free(self.ends.data)

    cdef int record(self, const Features* features) except -1 nogil:
        memcpy(push(&self.keys, 8 * features.n), features.keys, 8 * features.n)
        memcpy(push(&self.reach, features.n), features.reach, features.n)
        (<int64_t*>push(&self.ends, 8))[0] = self.reach.size
        return 0

    def arrays(self):
        """[example + 1] its first feature; [feature] its key; [feature] its reach."""
        return copy_of(&self.ends, np.int64), copy_of(&self.keys, np.uint64), copy_of(&self.reach, np.uint8)
