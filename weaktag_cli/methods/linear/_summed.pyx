"""The fast way to tag with a linear model of up to 64 tags.

Weights are 16-bit integers, so their sums are exact in any order. The features of a single word are
therefore summed once for each word type and position, and a token costs a few row additions.

Tokens go through each step a batch at a time, whatever their sentences. The steps are loops without
branches over lists of the tokens still in doubt, so that cache misses overlap and few jumps are mispredicted.
"""

import numpy as np

cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from weaktag_cli._kernels cimport Node, check_ids, grow, keep_best
from weaktag_cli._keys cimport find_key, finish, mix
from weaktag_cli._simd cimport prefetch
from weaktag_cli.features._extract cimport NEXT_VERB, Template, Templates
from weaktag_cli.methods.linear._decoder cimport SLACK, Pruning, Sets, LatticeDecoder, Weights


cdef extern from "short_rows.h" nogil:
    int lowest_bit "__builtin_ctzll"(uint64_t bits) noexcept
    int likely_slot(const uint64_t* slots, uint64_t key) noexcept
    void sum_short_rows(int16_t* out, const int16_t** rows, int n, int width) noexcept
    void sum_and_sift(int16_t* sums, uint64_t* kept, const uint64_t* allowed, const int32_t* tokens, int n_tokens,
                      const int16_t** rows, int n_rows, int32_t margin, int width) noexcept

cdef enum:
    MAX_TAGS = 64  # a set of tags is a 64-bit mask
    MAX_REACH = 16
    BATCH = 256  # tokens
    TYPES_AT_ONCE = 16
    PAGE_TYPES = 4096  # records are kept in pages, which never have to be moved
    CACHE_LINE = 64
    SLOTS_AT_ONCE = 8  # compared by `likely_slot`
    AHEAD = 16  # keys whose slots are being fetched

cdef int16_t NO_WEIGHTS[MAX_TAGS]


cdef int reach_of(Templates templates) noexcept:
    """How far from a token the templates look."""
    cdef int t, k, reach = 0
    for t in range(templates.n):
        for k in range(templates.items[t].n_terms):
            reach = max(reach, <int>min(abs(<int64_t>templates.items[t].positions[k]), NEXT_VERB))
    return reach


def can_sum(Weights weights not None, Templates templates not None):
    """Whether the weights are short, dense rows, and every template looks at fixed places nearby."""
    return weights.is_dense and weights.n_tags <= MAX_TAGS and reach_of(templates) <= MAX_REACH


cdef inline bint several(uint64_t tags) noexcept nogil:
    return tags & (tags - 1) != 0


@cython.final
cdef class SummedDecoder(LatticeDecoder):
    """A type's record holds its attributes, its set of candidates and, for each position, a row of sums."""

    cdef list blocks  # the arrays behind the pointers
    cdef uint8_t** pages
    cdef size_t pages_size
    cdef Py_ssize_t n_pages
    cdef Py_ssize_t record_size, set_place, sums_place  # in bytes
    cdef int32_t[::1] group_starts, group_positions  # runs of one-word templates with the same position
    cdef int n_groups, reach, width

    # The current batch:
    cdef int64_t first, end
    cdef const uint8_t** window  # records: each piece of a sentence, with `reach` neighbours on either side
    cdef const uint8_t** places[BATCH]  # [token] where it is in `window`
    cdef uint64_t allowed[BATCH]
    cdef uint64_t kept[BATCH]
    cdef int32_t ambiguous[BATCH + 1]  # tokens
    cdef int16_t sums[BATCH * MAX_TAGS]  # [token, width]
    cdef const int16_t** rows  # [row to add, ambiguous token]
    cdef uint64_t* keys  # [template, ambiguous token]

    def __cinit__(self, *parts):
        positions = np.asarray(self.positions, np.int64)
        if not can_sum(self.weights, self.templates) or np.abs(positions).max(initial=0) > MAX_REACH:
            raise ValueError("this model's weights cannot be summed by type")
        firsts = np.flatnonzero(np.diff(positions, prepend=MAX_REACH + 1))
        self.group_starts = np.append(firsts, len(positions)).astype(np.int32)
        self.group_positions, self.n_groups = positions[firsts].astype(np.int32), len(firsts)
        self.reach = max(reach_of(self.templates), np.abs(positions).max(initial=0))
        self.width = (self.weights.n_tags + 7) // 8 * 8
        self.set_place = self.templates.n_columns * sizeof(uint64_t)
        self.sums_place = self.set_place + sizeof(int32_t)
        self.record_size = (self.sums_place + self.n_groups * self.weights.n_tags * sizeof(int16_t) + 7) // 8 * 8
        self.blocks = []
        n_rows = max(BATCH * max(self.n_groups, self.templates.n + 1), TYPES_AT_ONCE * len(positions))
        self.window = <const uint8_t**>self.allocate(BATCH * (2 * self.reach + 1) * sizeof(void*))
        self.rows = <const int16_t**>self.allocate(n_rows * sizeof(void*))
        self.keys = <uint64_t*>self.allocate(n_rows * sizeof(uint64_t))

    def __dealloc__(self):
        free(self.pages)

    cdef void* allocate(self, Py_ssize_t n_bytes) except NULL:
        """Memory that starts a cache line, and lasts as long as the decoder."""
        cdef uint8_t[::1] block = np.empty(n_bytes + CACHE_LINE, np.uint8)
        self.blocks.append(block)
        return &block[0] + (CACHE_LINE - <size_t>&block[0] % CACHE_LINE)

    cdef int reserve(self, Py_ssize_t n_types) except -1:
        while self.n_pages * PAGE_TYPES < n_types:
            grow(<void**>&self.pages, &self.pages_size, (self.n_pages + 1) * sizeof(void*))
            self.pages[self.n_pages] = <uint8_t*>self.allocate(PAGE_TYPES * self.record_size + SLACK * sizeof(int16_t))
            self.n_pages += 1
        return 0

    cdef inline uint8_t* record(self, size_t word_type) noexcept nogil:
        return self.pages[word_type // PAGE_TYPES] + word_type % PAGE_TYPES * self.record_size

    cdef void look_up(self, const uint64_t* keys, Py_ssize_t n_keys, const int16_t** rows) noexcept nogil:
        """Point each row at its key's weights. Most searches end within a few slots, and take no branch."""
        cdef const uint64_t* slots = &self.slots[0]
        cdef const int16_t* values = &self.weights.values[0]
        cdef const int16_t* choices[2]
        cdef uint64_t key, place, slot, row, mask = self.slots.shape[0] - 1
        cdef uint64_t n_rows = self.weights.n_rows, n_tags = self.weights.n_tags
        cdef Py_ssize_t k
        cdef bint found
        choices[0] = NO_WEIGHTS
        for k in range(-AHEAD, n_keys):
            if k + AHEAD < n_keys:
                prefetch(slots + (keys[k + AHEAD] & mask))
                prefetch(slots + (keys[k + AHEAD] & mask) + SLOTS_AT_ONCE - 1)
            if k < 0:
                continue
            key, place = keys[k], keys[k] & mask
            if place + SLOTS_AT_ONCE <= mask:
                place += likely_slot(slots + place, key)
            slot = slots[place]
            row, found = slot & 0xFFFFFF, (slot ^ key) >> 24 == 0
            if (slot != 0) & (not found):
                row, found = find_key(slots, mask, key), True
            choices[1] = values + row * n_tags
            rows[k] = choices[found & (key != 0) & (row < n_rows)]
            prefetch(rows[k])
            prefetch(rows[k] + n_tags - 1)

    cdef int store_types(self, const uint64_t[:, ::1] keys, const uint64_t[:, ::1] attributes,
                         const int32_t[::1] set_ids) except -1:
        cdef Py_ssize_t n = keys.shape[0], n_single = keys.shape[1], first = 0, end, w, k
        cdef uint8_t* record
        self.reserve(self.n_types + n)
        with nogil:
            while first < n:
                end = min(first + TYPES_AT_ONCE, n)
                if n_single:
                    self.look_up(&keys[first, 0], (end - first) * n_single, self.rows)
                for w in range(first, end):  # a row spills over into the next, so they are written in order
                    record = self.record(self.n_types + w)
                    for k in range(attributes.shape[1]):
                        (<uint64_t*>record)[k] = attributes[w, k]
                    (<int32_t*>(record + self.set_place))[0] = set_ids[w]
                    for k in range(self.n_groups):
                        sum_short_rows(<int16_t*>(record + self.sums_place) + k * self.weights.n_tags,
                                       self.rows + (w - first) * n_single + self.group_starts[k],
                                       self.group_starts[k + 1] - self.group_starts[k], self.width)
                first = end
        return 0

    def last_records(self, Py_ssize_t n):
        """[type, byte] a copy of the last n types' records, for another decoder of the same model."""
        cdef Py_ssize_t w
        if not 0 <= n <= self.n_types:
            raise ValueError("there are not so many types")
        records = np.empty((n, self.record_size), np.uint8)
        cdef uint8_t[:, ::1] out = records
        with nogil:
            for w in range(n):
                memcpy(&out[w, 0], self.record(self.n_types - n + w), self.record_size)
        return records

    def forget_last(self, Py_ssize_t n):
        if not 0 <= n <= self.n_types:
            raise ValueError("there are not so many types")
        self.n_types -= n

    def add_records(self, const uint8_t[:, ::1] records not None, const int32_t[::1] chosen not None):
        """Add a type for each of the chosen rows of ``last_records``."""
        cdef Py_ssize_t w, n = chosen.shape[0]
        if records.shape[1] != self.record_size or self.n_types + n >= 1 << 31:
            raise ValueError("the records do not fit the model")
        check_ids(chosen, 0, records.shape[0])
        self.reserve(self.n_types + n)
        with nogil:
            for w in range(n):
                memcpy(self.record(self.n_types + w), &records[chosen[w], 0], self.record_size)
                if (<uint32_t*>(self.record(self.n_types + w) + self.set_place))[0] >= self.sets.masks.shape[0]:
                    with gil:
                        raise ValueError("a record's set of candidates is not the model's")
        self.n_types += n

    cdef int begin(self, const int32_t[::1] words, const int64_t[::1] offsets, Sets imposed,
                   const int32_t[::1] imposed_ids, Pruning pruning) except -1:
        self.first = self.end = 0
        return LatticeDecoder.begin(self, words, offsets, imposed, imposed_ids, pruning)

    cdef void lay_out(self, Py_ssize_t sentence) noexcept nogil:
        """Fill the window for the batch, which starts in this sentence."""
        cdef const uint8_t** place = self.window
        cdef const int32_t* words = self.words
        cdef Py_ssize_t line, n_lines = (self.record_size + CACHE_LINE - 1) // CACHE_LINE
        cdef int64_t token, start, stop, first = self.first, end
        while first < self.end:
            start, stop = self.offsets[sentence], self.offsets[sentence + 1]
            sentence, end = sentence + 1, min(stop, self.end)
            if start == stop:
                continue
            for token in range(first - self.reach, first):
                place[0] = self.record(words[token] + 2 if token >= start else 0)
                place += 1
            for token in range(first, end):
                place[0], self.places[token - self.first] = self.record(words[token] + 2), place
                for line in range(n_lines):
                    prefetch(place[0] + line * CACHE_LINE)
                place += 1
            for token in range(end, end + self.reach):
                place[0] = self.record(words[token] + 2 if token < stop else 1)
                place += 1
            first = end

    cdef int find_candidates(self) noexcept nogil:
        """Fill ``allowed``, and list as ambiguous the tokens that have a choice. Return how many they are."""
        cdef const uint64_t* masks = &self.sets.masks[0]
        cdef int i, n_ambiguous = 0
        cdef uint64_t tags
        for i in range(self.end - self.first):
            tags = masks[(<const int32_t*>(self.places[i][0] + self.set_place))[0]]
            if self.imposed_ids != NULL:
                tags = self.imposed.masks[self.imposed_ids[self.first + i]] or tags
            self.allowed[i] = self.kept[i] = tags
            self.ambiguous[n_ambiguous] = i
            n_ambiguous += several(tags)
        return n_ambiguous

    cdef int add_one_word_features(self, int n_ambiguous, int32_t margin) noexcept nogil:
        """Score and prune the ambiguous tokens. Return how many are still ambiguous."""
        cdef Py_ssize_t k, group, position, place, n_groups = self.n_groups
        cdef const int16_t** rows = self.rows
        cdef int n_left = 0
        for group in range(n_groups):
            position = self.group_positions[group]
            place = self.sums_place + group * self.weights.n_tags * sizeof(int16_t)
            for k in range(n_ambiguous):
                rows[group * n_ambiguous + k] = <const int16_t*>(self.places[self.ambiguous[k]][position] + place)
        sum_and_sift(self.sums, self.kept, self.allowed, self.ambiguous, n_ambiguous, rows, n_groups, margin, self.width)
        for k in range(n_ambiguous):
            self.ambiguous[n_left] = self.ambiguous[k]
            n_left += several(self.kept[self.ambiguous[k]])
        return n_left

    cdef void add_other_features(self, int n_ambiguous, int32_t margin) noexcept nogil:
        cdef Py_ssize_t k, t, term, position, column, n_rows = self.templates.n + 1
        cdef const Template* template
        cdef uint64_t states[BATCH]
        cdef uint64_t present[BATCH]  # all ones, or 0 once an attribute is absent
        cdef uint64_t value
        for t in range(self.templates.n):
            template = self.templates.items + t
            for k in range(n_ambiguous):
                states[k], present[k] = template.seed, ~0ULL
            for term in range(template.n_terms):
                position, column = template.positions[term], template.columns[term]
                for k in range(n_ambiguous):
                    value = (<const uint64_t*>self.places[self.ambiguous[k]][position])[column]
                    states[k] = mix(states[k], value)
                    present[k] &= -<uint64_t>(value != 0)
            for k in range(n_ambiguous):
                self.keys[t * n_ambiguous + k] = finish(states[k]) & present[k]
        self.look_up(self.keys, self.templates.n * n_ambiguous, self.rows + n_ambiguous)
        for k in range(n_ambiguous):
            self.rows[k] = self.sums + self.ambiguous[k] * self.width
        sum_and_sift(self.sums, self.kept, self.allowed, self.ambiguous, n_ambiguous, self.rows, n_rows, margin,
                     self.width)

    cdef void next_batch(self, Py_ssize_t sentence) noexcept nogil:
        self.first, self.end = self.end, min(self.end + BATCH, self.offsets[self.n_sentences])
        self.lay_out(sentence)
        self.add_other_features(self.add_one_word_features(self.find_candidates(), self.pruning.first_margin),
                                self.pruning.margin)

    cdef int build_lattice(self, Py_ssize_t sentence) except -1 nogil:
        cdef int64_t start = self.offsets[sentence], stop = self.offsets[sentence + 1], token = start, end
        cdef Py_ssize_t i, n_kept, n_nodes = 0
        cdef float unit = self.search.unit
        cdef uint64_t tags
        cdef Node* nodes
        self.lattice.begin(stop - start)
        cdef int64_t* starts = self.lattice.starts
        while token < stop:
            if token == self.end:
                self.next_batch(sentence)
            end = min(stop, self.end)
            self.lattice.room(token - start, (end - token) * self.weights.n_tags)
            for i in range(token - self.first, end - self.first):
                tags, nodes, n_kept = self.kept[i], self.lattice.nodes + n_nodes, 1
                nodes[0] = Node(lowest_bit(tags), 0)
                if several(tags):
                    n_kept = 0
                    while tags:
                        nodes[n_kept] = Node(lowest_bit(tags), self.sums[i * self.width + lowest_bit(tags)] * unit)
                        n_kept, tags = n_kept + 1, tags & (tags - 1)
                    if n_kept > self.pruning.beam:
                        n_kept = keep_best(nodes, n_kept, self.pruning.beam)
                n_nodes += n_kept
                starts += 1
                starts[0] = n_nodes
            token = end
        return 0
