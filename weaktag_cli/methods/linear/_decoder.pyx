"""Tag sentences with a linear model.

Weights are 16-bit integers, so their sums are exact in any order. With a small tagset, the features of a
single word are therefore summed once for each word type and position, and a token costs a few row additions.
"""

import numpy as np

cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from weaktag_cli._kernels cimport (
    Chain, History, Lattice, Node, best_next, bigram_viterbi, check_ids, check_offsets, grow, keep_best,
    trigram_viterbi, word_at,
)
from weaktag_cli._keys cimport find_key
from weaktag_cli._simd cimport prefetch, sum_short_rows, weighted_exp
from weaktag_cli.features._extract cimport Templates, token_key

cdef enum:
    MAX_TEMPLATES = 1024
    STRETCH = 64  # tokens whose features are looked up together, so that their cache misses overlap
    SLACK = 8  # a row is read in steps of 8 weights, so this many may be read past the last one


@cython.final
cdef class Weights:
    """[feature, tag] weights, dense or sparse. Sparse ones may predict parts of tags."""

    cdef readonly Py_ssize_t n_rows
    cdef readonly int n_tags, n_outputs
    cdef readonly bint is_dense
    cdef const int16_t[::1] values
    cdef const int64_t[::1] starts
    cdef const int32_t[::1] columns
    cdef const int32_t[:, ::1] outputs  # [tag, part]

    @staticmethod
    def dense(const int16_t[::1] values not None, int n_tags):
        cdef Weights self = Weights()
        if n_tags < 1 or values.shape[0] < SLACK or (values.shape[0] - SLACK) % n_tags:
            raise ValueError("dense weights are whole rows and eight zeros")
        self.values, self.n_rows, self.is_dense = values, (values.shape[0] - SLACK) // n_tags, True
        self.n_tags = self.n_outputs = n_tags
        return self

    @staticmethod
    def sparse(const int16_t[::1] values not None, const int64_t[::1] starts not None,
               const int32_t[::1] columns not None, const int32_t[:, ::1] outputs not None):
        cdef Weights self = Weights()
        if values.shape[0] != columns.shape[0] or outputs.shape[0] < 1 or not 0 < outputs.shape[1] <= 32:
            raise ValueError("sparse weights need an output for each value, and from 1 to 32 parts")
        check_offsets(starts, values.shape[0], 0)
        check_ids(np.asarray(outputs).reshape(-1), 0, outputs.shape[0] * outputs.shape[1])
        self.n_tags, self.n_outputs = outputs.shape[0], np.max(outputs) + 1
        check_ids(columns, 0, self.n_outputs)
        self.values, self.starts, self.columns, self.outputs = values, starts, columns, outputs
        self.n_rows = starts.shape[0] - 1
        return self


@cython.final
cdef class Search:
    """How a path is chosen. Candidates over ``margin`` behind a token's best, or outside its ``beam``, go first."""

    cdef const float[:, ::1] transitions
    cdef History history
    cdef readonly int n_tags
    cdef bint greedy
    cdef Py_ssize_t beam
    cdef int32_t margin  # in the units of the weights
    cdef float unit  # the score of a weight of 1

    def __init__(self, model, bint greedy, Py_ssize_t beam, int32_t margin, float unit):
        if isinstance(model, History):
            self.history, self.n_tags = model, model.n_tags
        else:
            self.transitions, self.n_tags = model, Chain(model).n_tags
            if self.transitions.shape[1] != self.n_tags:
                raise ValueError("transitions need a column for each tag")
        if not 0 < beam <= 0xFFFF or not 0 <= margin <= 1 << 30 or not 0 < unit < 1e6:
            raise ValueError("the beam, margin or unit is out of range")
        self.greedy, self.beam, self.margin, self.unit = greedy, beam, margin, unit


@cython.final
cdef class Sets:
    """Sets of tags: set ``s`` is ``members[starts[s]:starts[s + 1]]``."""

    cdef const int64_t[::1] starts
    cdef const int32_t[::1] members
    cdef readonly int n_tags
    cdef bint any_empty

    def __init__(self, const int64_t[::1] starts not None, const int32_t[::1] members not None, int n_tags):
        check_offsets(starts, members.shape[0], 0)
        check_ids(members, 0, n_tags)
        self.starts, self.members, self.n_tags = starts, members, n_tags
        self.any_empty = not np.diff(starts).all()


cdef struct Choice:
    const int32_t* tags
    Py_ssize_t n


cdef struct Sentence:
    const int32_t* words  # type ids, counting the two boundaries
    const Choice* choices
    Py_ssize_t n


@cython.final
cdef class Tagger:
    """One thread's word types and scratch space. Types 0 and 1 lie before and after a sentence."""

    cdef Weights weights
    cdef Search search
    cdef Sets sets
    cdef Templates templates  # those over several words
    cdef const uint64_t[::1] slots  # feature key -> row
    cdef const int32_t[::1] positions  # [one-word template]
    cdef int32_t[::1] group_starts, group_positions  # runs of one-word templates with the same position
    cdef bint summed
    cdef int width
    cdef Py_ssize_t n_types, n_groups

    cdef int32_t* type_sets  # [type]
    cdef uint64_t* attributes  # [type, column of `templates`]
    cdef int16_t* type_sums  # [type, group, tag] if summed
    cdef int32_t* type_rows  # [type, one-word template] if not
    cdef int32_t* sentence_words
    cdef Choice* choices
    cdef size_t type_sets_size, attributes_size, type_sums_size, type_rows_size, sentence_words_size, choices_size

    cdef Lattice lattice
    cdef uint64_t[:, ::1] keys  # [token of a stretch, template]
    cdef int32_t[:, ::1] found
    cdef int16_t[::1] short_sums
    cdef int32_t[::1] sums, scores

    def __init__(self, Weights weights not None, Search search not None, Sets sets not None,
                 Templates templates not None, const uint64_t[::1] slots not None,
                 const int32_t[::1] positions not None, bint summed):
        """``slots`` must come from a KeyTable, which has checked that they hold a free one."""
        if (not weights.n_tags == search.n_tags == sets.n_tags or sets.any_empty or weights.n_tags < 1
                or positions.shape[0] + templates.n > MAX_TEMPLATES
                or slots.shape[0] < 2 or slots.shape[0] & (slots.shape[0] - 1)):
            raise ValueError("the parts of the model disagree")
        self.weights, self.search, self.sets, self.templates = weights, search, sets, templates
        self.slots, self.positions, self.summed = slots, positions, summed and weights.is_dense
        self.width = (weights.n_tags + 7) // 8 * 8
        firsts = np.flatnonzero(np.diff(positions, prepend=1 << 30))
        self.group_starts = np.append(firsts, positions.shape[0]).astype(np.int32)
        self.group_positions, self.n_groups = np.asarray(positions)[firsts], len(firsts)
        self.lattice = Lattice()
        self.keys = np.zeros((STRETCH, templates.n), np.uint64)
        self.found = np.zeros((STRETCH, templates.n), np.int32)
        self.short_sums = np.zeros(self.width, np.int16)
        self.sums = np.zeros(weights.n_outputs, np.int32)
        self.scores = np.zeros(max(np.diff(sets.starts).max(initial=0), weights.n_tags), np.int32)

    def __dealloc__(self):
        free(self.type_sets)
        free(self.attributes)
        free(self.type_sums)
        free(self.type_rows)
        free(self.sentence_words)
        free(self.choices)

    cdef inline int32_t row_of(self, uint64_t key) noexcept nogil:
        cdef int32_t row = find_key(&self.slots[0], self.slots.shape[0] - 1, key) if key else -1
        return row if row < self.weights.n_rows else -1

    def add_types(self, const uint64_t[:, ::1] keys not None, const uint64_t[:, ::1] attributes not None,
                  const int32_t[::1] set_ids not None):
        """Add word types: their one-word feature keys, their attributes and their candidates."""
        cdef Py_ssize_t n = keys.shape[0], n_single = keys.shape[1], n_columns = attributes.shape[1], w, k, group
        cdef Py_ssize_t total = self.n_types + n, n_tags = self.weights.n_tags
        cdef uint64_t mask = self.slots.shape[0] - 1
        cdef const int16_t* rows[MAX_TEMPLATES]
        cdef int32_t found[MAX_TEMPLATES]
        cdef int n_rows
        if (n_single != self.positions.shape[0] or n_columns != self.templates.n_columns
                or not n == attributes.shape[0] == set_ids.shape[0] or total >= 1 << 31):
            raise ValueError("the types' arrays do not fit the model")
        check_ids(set_ids, 0, self.sets.starts.shape[0] - 1)
        with nogil:
            grow(<void**>&self.type_sets, &self.type_sets_size, total * sizeof(int32_t))
            grow(<void**>&self.attributes, &self.attributes_size, total * n_columns * sizeof(uint64_t))
            if self.summed:
                grow(<void**>&self.type_sums, &self.type_sums_size, (total * self.n_groups * n_tags + SLACK) * 2)
            else:
                grow(<void**>&self.type_rows, &self.type_rows_size, total * n_single * sizeof(int32_t))
            for w in range(n):
                self.type_sets[self.n_types] = set_ids[w]
                for k in range(n_columns):
                    self.attributes[self.n_types * n_columns + k] = attributes[w, k]
                for k in range(n_single):
                    if w + 1 < n:
                        prefetch(&self.slots[keys[w + 1, k] & mask])
                    found[k] = self.row_of(keys[w, k])
                    if not self.summed:
                        self.type_rows[self.n_types * n_single + k] = found[k]
                for group in range(self.n_groups if self.summed else 0):
                    n_rows = 0
                    for k in range(self.group_starts[group], self.group_starts[group + 1]):
                        rows[n_rows] = &self.weights.values[0] + max(found[k], 0) * n_tags
                        n_rows += found[k] >= 0
                    sum_short_rows(self.type_sums + (self.n_types * self.n_groups + group) * n_tags, rows, n_rows,
                                   self.width)
                self.n_types += 1

    cdef void look_up(self, const Sentence* sentence, Py_ssize_t first, Py_ssize_t end) noexcept nogil:
        """Fill ``found`` with the rows of the several-word features of the tokens that have a choice."""
        cdef Py_ssize_t i, t, n_templates = self.templates.n, n_open = 0, k
        cdef Py_ssize_t open_tokens[STRETCH + 1]
        cdef uint64_t key, mask = self.slots.shape[0] - 1
        cdef int32_t row
        for i in range(first, end):
            open_tokens[n_open] = i
            n_open += sentence.choices[i].n > 1
        for t in range(n_templates):
            for k in range(n_open):
                key = token_key(self.templates.items + t, self.attributes, self.templates.n_columns, sentence.words,
                                open_tokens[k], 0, sentence.n)
                prefetch(&self.slots[key & mask])
                self.keys[k, t] = key
        for t in range(n_templates):
            for k in range(n_open):
                row = self.found[open_tokens[k] - first, t] = self.row_of(self.keys[k, t])
                if self.weights.is_dense:
                    prefetch(&self.weights.values[0] + max(row, 0) * <Py_ssize_t>self.weights.n_tags)

    cdef inline void score_summed(self, const Sentence* sentence, Py_ssize_t i, int32_t* scores) noexcept nogil:
        cdef const int16_t* rows[MAX_TEMPLATES + 1]
        cdef const int16_t* values = &self.weights.values[0]
        cdef int16_t* sums = &self.short_sums[0]
        cdef Py_ssize_t k, n_groups = self.n_groups, n_tags = self.weights.n_tags
        cdef int n_rows = n_groups
        cdef int32_t row
        cdef Choice choice = sentence.choices[i]
        for k in range(n_groups):
            rows[k] = self.type_sums + (word_at(sentence.words, i + self.group_positions[k], 0, sentence.n)
                                        * n_groups + k) * n_tags
        for k in range(self.found.shape[1]):
            row = self.found[i & (STRETCH - 1), k]
            rows[n_rows] = values + max(row, 0) * n_tags
            n_rows += row >= 0
        sum_short_rows(sums, rows, n_rows, self.width)
        for k in range(choice.n):
            scores[k] = sums[choice.tags[k]]

    cdef void score_plainly(self, const Sentence* sentence, Py_ssize_t i, int32_t* scores) noexcept nogil:
        cdef int32_t* sums = &self.sums[0]
        cdef Py_ssize_t k, j, n_single = self.positions.shape[0], n_tags = self.weights.n_tags
        cdef int32_t row
        cdef Choice choice = sentence.choices[i]
        memset(sums, 0, self.sums.shape[0] * sizeof(int32_t))
        for k in range(n_single + self.found.shape[1]):
            if k < n_single:
                row = self.type_rows[word_at(sentence.words, i + self.positions[k], 0, sentence.n) * n_single + k]
            else:
                row = self.found[i & (STRETCH - 1), k - n_single]
            if row < 0:
                continue
            if self.weights.is_dense:
                for j in range(n_tags):
                    sums[j] += self.weights.values[row * n_tags + j]
            else:
                for j in range(self.weights.starts[row], self.weights.starts[row + 1]):
                    sums[self.weights.columns[j]] += self.weights.values[j]
        for k in range(choice.n):
            if self.weights.is_dense:
                scores[k] = sums[choice.tags[k]]
            else:
                scores[k] = 0
                for j in range(self.weights.outputs.shape[1]):
                    scores[k] += sums[self.weights.outputs[choice.tags[k], j]]

    cdef int build_lattice(self, const Sentence* sentence, int32_t margin, Py_ssize_t beam) except -1 nogil:
        cdef int32_t* scores = &self.scores[0]
        cdef Py_ssize_t i, k, n_kept, n_nodes = 0, n_tags = self.scores.shape[0]
        cdef int32_t best
        cdef float unit = self.search.unit
        cdef Choice choice
        cdef Node* nodes
        self.lattice.begin(sentence.n)
        for i in range(sentence.n):
            if i & (STRETCH - 1) == 0:
                self.look_up(sentence, i, min(i + STRETCH, sentence.n))
                self.lattice.room(i, STRETCH * n_tags)
            choice, nodes = sentence.choices[i], self.lattice.nodes + n_nodes
            if choice.n == 1:
                nodes[0], n_kept = Node(choice.tags[0], 0), 1
            else:
                if self.summed:
                    self.score_summed(sentence, i, scores)
                else:
                    self.score_plainly(sentence, i, scores)
                best, n_kept = scores[0], 0
                for k in range(1, choice.n):
                    best = max(best, scores[k])
                for k in range(choice.n):
                    nodes[n_kept] = Node(choice.tags[k], scores[k] * unit)
                    n_kept += <int64_t>best - scores[k] <= margin
                if n_kept > beam:
                    n_kept = keep_best(nodes, n_kept, beam)
            n_nodes += n_kept
            self.lattice.starts[i + 1] = n_nodes
        return 0

    cdef int read_sentence(self, Sentence* sentence, const int32_t* words, Py_ssize_t n, Sets imposed,
                           const int32_t* imposed_ids) except -1 nogil:
        cdef Py_ssize_t i, type_size = self.n_groups * self.weights.n_tags
        cdef int32_t set_id
        cdef const int64_t* starts = &self.sets.starts[0]
        cdef const int32_t* members = &self.sets.members[0]
        grow(<void**>&self.sentence_words, &self.sentence_words_size, n * sizeof(int32_t))
        grow(<void**>&self.choices, &self.choices_size, n * sizeof(Choice))
        for i in range(n):
            self.sentence_words[i] = words[i] + 2
            if self.summed:
                prefetch(self.type_sums + (words[i] + 2) * type_size)
                prefetch(self.type_sums + (words[i] + 2) * type_size + 32)
                prefetch(self.type_sums + (words[i] + 3) * type_size - 1)
            set_id = self.type_sets[words[i] + 2]
            self.choices[i] = Choice(members + starts[set_id], starts[set_id + 1] - starts[set_id])
        for i in range(n if imposed_ids != NULL else 0):
            set_id = imposed_ids[i]
            if imposed.starts[set_id + 1] > imposed.starts[set_id]:
                self.choices[i] = Choice(&imposed.members[imposed.starts[set_id]],
                                         imposed.starts[set_id + 1] - imposed.starts[set_id])
        sentence.words, sentence.choices, sentence.n = self.sentence_words, self.choices, n
        return 0

    cdef int check(self, const int32_t[::1] words, const int64_t[::1] offsets, Sets imposed,
                   const int32_t[::1] imposed_ids) except -1:
        check_ids(words, 0, max(self.n_types - 2, 0))
        check_offsets(offsets, words.shape[0], 0)
        if imposed is not None:
            if (imposed_ids is None or imposed_ids.shape[0] != words.shape[0] or imposed.n_tags != self.weights.n_tags
                    or np.diff(imposed.starts).max(initial=0) > imposed.n_tags):
                raise ValueError("the imposed sets do not fit the words or the tagset")
            check_ids(imposed_ids, 0, imposed.starts.shape[0] - 1)
        return 0

    def decode(self, const int32_t[::1] words not None, const int64_t[::1] offsets not None, Sets imposed=None,
               const int32_t[::1] imposed_ids=None):
        """[token] the best tag. Word ids leave out the two boundaries."""
        self.check(words, offsets, imposed, imposed_ids)
        tags = np.empty(words.shape[0], np.int32)
        cdef int32_t[::1] out = tags
        cdef Sentence sentence
        cdef Py_ssize_t s
        cdef int64_t first
        cdef bint constrained = imposed is not None
        with nogil:
            for s in range(offsets.shape[0] - 1):
                first = offsets[s]
                if offsets[s + 1] > first:
                    self.read_sentence(&sentence, &words[first], offsets[s + 1] - first, imposed,
                                       &imposed_ids[first] if constrained else NULL)
                    self.build_lattice(&sentence, self.search.margin, self.search.beam)
                    self.find_path(&out[first])
        return tags

    cdef inline int find_path(self, int32_t* path) except -1 nogil:
        cdef Py_ssize_t i
        cdef int32_t before = self.search.n_tags, previous = self.search.n_tags
        cdef const int64_t* starts = self.lattice.starts
        if self.search.history is None:
            return bigram_viterbi(self.lattice, &self.search.transitions[0, 0], self.search.n_tags, path)
        if not self.search.greedy:
            return trigram_viterbi(self.lattice, self.search.history, path)
        for i in range(self.lattice.n_tokens):
            path[i] = best_next(self.lattice.nodes + starts[i], starts[i + 1] - starts[i], self.search.history,
                                before, previous)
            before, previous = previous, path[i]
        return 0

    def posteriors(self, const int32_t[::1] words not None, const int64_t[::1] offsets not None, Sets imposed=None,
                   const int32_t[::1] imposed_ids=None):
        """[token, tag] the CRF's marginals over all the candidates, with no margin and no beam."""
        self.check(words, offsets, imposed, imposed_ids)
        if self.search.history is not None:
            raise ValueError("only a CRF has posteriors")
        cdef Chain chain = Chain(self.search.transitions)
        cdef float[:, :, ::1] work = np.zeros((3, np.diff(offsets).max(initial=0) + 1, self.width), np.float32)
        probabilities = np.empty((words.shape[0], chain.n_tags), np.float32)
        cdef float[:, ::1] out = probabilities
        cdef Sentence sentence
        cdef Py_ssize_t s, i, k
        cdef int64_t first
        cdef bint constrained = imposed is not None
        with nogil:
            for s in range(offsets.shape[0] - 1):
                first = offsets[s]
                if offsets[s + 1] == first:
                    continue
                self.read_sentence(&sentence, &words[first], offsets[s + 1] - first, imposed,
                                   &imposed_ids[first] if constrained else NULL)
                self.build_lattice(&sentence, 1 << 30, 0xFFFF)
                memset(&work[1, 0, 0], 0, sentence.n * self.width * sizeof(float))
                for i in range(sentence.n):
                    for k in range(self.lattice.starts[i], self.lattice.starts[i + 1]):
                        work[0, i, self.lattice.nodes[k].tag] = self.lattice.nodes[k].score
                        work[1, i, self.lattice.nodes[k].tag] = 1
                    weighted_exp(&work[0, i, 0], &work[0, i, 0], &work[1, i, 0], self.width)
                chain.marginals(sentence.n, &work[0, 0, 0], &work[2, 0, 0], NULL, 0)
                for i in range(sentence.n):
                    memcpy(&out[first + i, 0], &work[2, i, 0], chain.n_tags * sizeof(float))
        return probabilities
