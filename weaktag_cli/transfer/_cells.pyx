"""What the aligner works out once for each cell.

A sentence pair of I source and J target words has I * J cells, stored by source word; the pairs'
cells lie one after another.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

import numpy as np

cdef enum:
    LETTERS = 24  # how much of a word's spelling is compared
    SHORTEST = 4  # shorter words are alike only when they are the same

MAX_CELLS = 2**31 - 2


def cell_offsets(source_offsets, target_offsets):
    """[pair + 1] each pair's first cell."""
    for offsets in (source_offsets, target_offsets):
        if not 0 < len(offsets) == len(source_offsets) or offsets[0] or (np.diff(offsets) < 0).any():
            raise ValueError("offsets must rise from 0, and be as many on both sides")
    sizes = np.diff(source_offsets).astype(np.float64) * np.diff(target_offsets)
    if sizes.sum() > MAX_CELLS:
        raise ValueError("too many cells")
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)


def count_types(words, offsets):
    """How many word ids a side uses, once they are known to fit its offsets."""
    if len(words) != offsets[len(offsets) - 1] or (len(words) and words.min() < 0):
        raise ValueError("the words do not fit their offsets")
    return int(words.max()) + 1 if len(words) else 0


def number_pairs(source_words, source_offsets, target_words, target_offsets, int32_t[::1] slots):
    """Give each cell the number of its pair of word types, and return how many numbers there are.

    Types that meet in one sentence pair only all get 0: no other sentence could use their count.
    """
    cdef const int64_t[::1] cell_at = cell_offsets(source_offsets, target_offsets)
    cdef Py_ssize_t n_source_types = count_types(source_words, source_offsets)
    cdef Py_ssize_t n_target_types = count_types(target_words, target_offsets)
    if slots.shape[0] != cell_at[cell_at.shape[0] - 1]:
        raise ValueError("there must be one slot for each cell")
    cdef const int32_t[::1] target = target_words
    cdef const int64_t[::1] source_at = source_offsets, target_at = target_offsets
    cdef const int64_t[::1] tokens = np.argsort(source_words, kind="stable")
    cdef const int64_t[::1] type_ends = np.cumsum(np.bincount(source_words, minlength=n_source_types))
    cdef const int64_t[::1] pair_of = np.repeat(np.arange(len(source_offsets) - 1), np.diff(source_offsets))
    # [target type] the source type it last met, the pair where they first met, and their number
    cdef int32_t[:, ::1] met = np.full((n_target_types, 3), -1, np.int32)
    cdef int32_t n_slots = 1, word, other
    cdef int64_t first = 0, k, pair, j, row
    with nogil:
        for word in range(n_source_types):
            for k in range(first, type_ends[word]):
                pair = pair_of[tokens[k]]
                for j in range(target_at[pair], target_at[pair + 1]):
                    other = target[j]
                    if met[other, 0] != word:
                        met[other, 0], met[other, 1], met[other, 2] = word, <int32_t>pair, 0
                    elif met[other, 2] == 0 and met[other, 1] != pair:
                        met[other, 2] = n_slots
                        n_slots += 1
            for k in range(first, type_ends[word]):
                pair = pair_of[tokens[k]]
                row = cell_at[pair] + (tokens[k] - source_at[pair]) * (target_at[pair + 1] - target_at[pair])
                for j in range(target_at[pair + 1] - target_at[pair]):
                    slots[row + j] = met[target[target_at[pair] + j], 2]
            first = type_ends[word]
    return n_slots


cdef struct Spelling:
    uint64_t bigrams  # a bit for each pair of neighbouring letters, hashed
    int32_t identity  # the same for the same spelling
    int32_t length  # 0 for a word that is only compared whole
    uint8_t letters[LETTERS]


cdef bytearray _spellings(list words, dict identities):
    """An array of Spelling."""
    cdef bytearray packed = bytearray(len(words) * sizeof(Spelling))
    cdef Spelling* spelling = <Spelling*><char*>packed
    cdef bytes word
    cdef int k
    for word in words:
        spelling.identity = identities.setdefault(word, len(identities))
        if len(word) >= SHORTEST:
            spelling.length = min(len(word), <Py_ssize_t>LETTERS)
        for k in range(spelling.length):
            spelling.letters[k] = word[k] & 127
            if k:
                spelling.bigrams |= 1ULL << ((spelling.letters[k - 1] * 11 + spelling.letters[k]) & 63)
        spelling += 1
    return packed


cdef inline uint8_t _likeness(const Spelling* a, const uint32_t* places, const Spelling* b) noexcept nogil:
    """255 for the same spelling, falling to 0 where the longest common subsequence is half the longer word.

    ``places[letter]`` has a bit for each place of the letter in ``a`` (Hyyro's bit-parallel algorithm).
    """
    cdef uint64_t shared = a.bigrams & b.bigrams
    cdef uint32_t row = 0xFFFFFFFFU, matches
    cdef int k, common = 0, longer = max(a.length, b.length)
    if a.identity == b.identity:
        return 255
    if shared & (shared - 1) == 0:  # under two bigrams in common
        return 0
    for k in range(b.length):
        matches = row & places[b.letters[k]]
        row = (row + matches) | (row - matches)
    for k in range(a.length):
        common += 1 - ((row >> k) & 1)
    return max(0, 255 * (2 * common - longer) // longer)


def compare_spellings(
    source_words, source_offsets, list source_spellings, target_words, target_offsets, list target_spellings
):
    """[cell] how alike its two words look, from 0 to 255. Spellings are ASCII bytes, by word id."""
    cdef const int64_t[::1] cell_at = cell_offsets(source_offsets, target_offsets)
    if (
        count_types(source_words, source_offsets) > len(source_spellings)
        or count_types(target_words, target_offsets) > len(target_spellings)
    ):
        raise ValueError("a word has no spelling")
    cdef dict identities = {}
    cdef bytearray source_packed = _spellings(source_spellings, identities)
    cdef bytearray target_packed = _spellings(target_spellings, identities)
    cdef const Spelling* source_types = <Spelling*><char*>source_packed
    cdef const Spelling* target_types = <Spelling*><char*>target_packed
    cdef const Spelling* word
    cdef const int32_t[::1] source = source_words, target = target_words
    cdef const int64_t[::1] source_at = source_offsets, target_at = target_offsets
    result = np.empty(cell_at[cell_at.shape[0] - 1], np.uint8)
    cdef uint8_t[::1] likeness = result
    cdef uint32_t[::1] places = np.zeros(128, np.uint32)
    cdef int64_t pair, i, j, cell = 0
    cdef int k
    with nogil:
        for pair in range(cell_at.shape[0] - 1):
            for i in range(source_at[pair], source_at[pair + 1]):
                word = source_types + source[i]
                for k in range(word.length):
                    places[word.letters[k]] |= 1U << k
                for j in range(target_at[pair], target_at[pair + 1]):
                    likeness[cell] = _likeness(word, &places[0], target_types + target[j])
                    cell += 1
                for k in range(word.length):
                    places[word.letters[k]] = 0
    return result
