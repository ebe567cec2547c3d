"""Tag sentences with a linear model.

`PlainDecoder` looks up every feature of every token, and so defines what a model means. `_summed` gets the
same tags faster where the tagset is small.
"""

import numpy as np

cimport cython
from libc.stdint cimport INT32_MIN
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from weaktag_cli._kernels cimport (
    Chain, Node, best_next, bigram_viterbi, check_ids, check_offsets, grow, keep_best, trigram_viterbi, word_at,
)
from weaktag_cli._keys cimport find_key
from weaktag_cli._simd cimport prefetch, weighted_exp
from weaktag_cli.features._extract cimport token_key

cdef enum:
    UNLIMITED = 1 << 30
    WIDEST_BEAM = 0xFFFF
    MOST_KEPT_SCORES = 1 << 23
    RUN = 8  # columns


@cython.final
cdef class Weights:
    """[feature, tag] weights, dense or sparse. Sparse ones may predict parts of tags."""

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
        cdef Py_ssize_t k, n_falls = 0
        for k in range(1, columns.shape[0]):
            n_falls += columns[k] <= columns[k - 1]
        for k in range(1, self.n_rows):
            if starts[k - 1] < starts[k] < columns.shape[0]:
                n_falls -= columns[starts[k]] <= columns[starts[k] - 1]
        self.is_sorted = n_falls == 0
        return self


@cython.final
cdef class Search:
    """How a path is chosen, after each token's candidates have been thinned.

    Candidates over ``margin`` behind a token's best, or outside its ``beam``, are dropped. A CRF tries the margin
    on the one-word features first: if they leave one candidate, it is taken, and no other feature is looked up.
    """

    def __init__(self, model, bint greedy, Py_ssize_t beam, int32_t margin, float unit):
        if isinstance(model, History):
            self.history, self.n_tags = model, model.n_tags
        else:
            self.transitions, self.n_tags = model, Chain(model).n_tags
            if self.transitions.shape[1] != self.n_tags:
                raise ValueError("transitions need a column for each tag")
        if not (0 < beam <= WIDEST_BEAM and 0 <= margin <= UNLIMITED and 0 < unit < 1e6):
            raise ValueError("the beam, margin or unit is out of range")
        self.greedy, self.unit = greedy, unit
        self.pruning = Pruning(margin if self.history is None else UNLIMITED, margin, beam)

    cdef int find_path(self, Lattice lattice, int32_t* path) except -1 nogil:
        cdef Py_ssize_t i
        cdef int32_t before = self.n_tags, previous = self.n_tags
        cdef const int64_t* starts = lattice.starts
        if self.history is None:
            return bigram_viterbi(lattice, &self.transitions[0, 0], self.n_tags, path)
        if not self.greedy:
            return trigram_viterbi(lattice, self.history, path)
        for i in range(lattice.n_tokens):
            path[i] = best_next(lattice.nodes + starts[i], starts[i + 1] - starts[i], self.history, before, previous)
            before, previous = previous, path[i]
        return 0


@cython.final
cdef class Sets:
    """Sets of tags: set ``s`` is ``members[starts[s]:starts[s + 1]]``."""

    def __init__(self, const int64_t[::1] starts not None, const int32_t[::1] members not None, int n_tags):
        cdef Py_ssize_t s, k
        check_offsets(starts, members.shape[0], 0)
        check_ids(members, 0, n_tags)
        sizes = np.diff(starts)
        if sizes.max(initial=0) > n_tags:
            raise ValueError("a set of candidates is larger than the tagset")
        cdef uint64_t[::1] masks = np.zeros(len(sizes), np.uint64)
        for s in range(masks.shape[0] if n_tags <= 64 else 0):
            for k in range(starts[s], starts[s + 1]):
                masks[s] |= 1ULL << members[k]
        self.starts, self.members, self.masks, self.n_tags = starts, members, masks, n_tags
        self.any_empty = not sizes.all()


cdef class LatticeDecoder:
    """One thread's word types and scratch space. Types 0 and 1 lie before and after a sentence.

    A subclass stores the types, and builds the lattices of a text's sentences in their order.
    """

    def __cinit__(self, Weights weights not None, Search search not None, Sets sets not None,
                  Templates templates not None, const uint64_t[::1] slots not None,
                  const int32_t[::1] positions not None):
        """``slots`` must come from a KeyTable, which has checked that they hold a free one."""
        if (not weights.n_tags == search.n_tags == sets.n_tags or sets.any_empty or weights.n_tags < 1
                or positions.shape[0] + templates.n > MAX_TEMPLATES
                or slots.shape[0] < 2 or slots.shape[0] & (slots.shape[0] - 1)):
            raise ValueError("the parts of the model disagree")
        self.weights, self.search, self.sets, self.templates = weights, search, sets, templates
        self.slots, self.positions, self.lattice = slots, positions, Lattice()

    cdef int store_types(self, const uint64_t[:, ::1] keys, const uint64_t[:, ::1] attributes,
                         const int32_t[::1] set_ids) except -1:
        raise NotImplementedError

    cdef int build_lattice(self, Py_ssize_t sentence) except -1 nogil:
        with gil:
            raise NotImplementedError

    def add_types(self, const uint64_t[:, ::1] keys not None, const uint64_t[:, ::1] attributes not None,
                  const int32_t[::1] set_ids not None):
        """Add word types: their one-word feature keys, their attributes and their candidates."""
        cdef Py_ssize_t n = keys.shape[0]
        if (keys.shape[1] != self.positions.shape[0] or attributes.shape[1] != self.templates.n_columns
                or not n == attributes.shape[0] == set_ids.shape[0] or self.n_types + n >= 1 << 31):
            raise ValueError("the types' arrays do not fit the model")
        check_ids(set_ids, 0, self.sets.starts.shape[0] - 1)
        self.store_types(keys, attributes, set_ids)
        self.n_types += n

    cdef int begin(self, const int32_t[::1] words, const int64_t[::1] offsets, Sets imposed,
                   const int32_t[::1] imposed_ids, Pruning pruning) except -1:
        """Check a text, and take it in hand."""
        check_ids(words, 0, max(self.n_types - 2, 0))
        check_offsets(offsets, words.shape[0], 0)
        if imposed is not None:
            if imposed_ids is None or imposed_ids.shape[0] != words.shape[0] or imposed.n_tags != self.weights.n_tags:
                raise ValueError("the imposed sets do not fit the words or the tagset")
            check_ids(imposed_ids, 0, imposed.starts.shape[0] - 1)
        self.words = &words[0] if words.shape[0] else NULL
        self.offsets, self.n_sentences, self.pruning = &offsets[0], offsets.shape[0] - 1, pruning
        self.imposed = imposed
        self.imposed_ids = &imposed_ids[0] if imposed is not None and words.shape[0] else NULL
        return 0

    def decode(self, const int32_t[::1] words not None, const int64_t[::1] offsets not None, Sets imposed=None,
               const int32_t[::1] imposed_ids=None):
        """[token] the best tag. Word ids leave out the two boundaries."""
        self.begin(words, offsets, imposed, imposed_ids, self.search.pruning)
        tags = np.empty(words.shape[0], np.int32)
        cdef int32_t[::1] out = tags
        cdef Py_ssize_t s
        with nogil:
            for s in range(self.n_sentences):
                if offsets[s + 1] > offsets[s]:
                    self.build_lattice(s)
                    self.search.find_path(self.lattice, &out[offsets[s]])
        return tags

    def posteriors(self, const int32_t[::1] words not None, const int64_t[::1] offsets not None, Sets imposed=None,
                   const int32_t[::1] imposed_ids=None):
        """[token, tag] the CRF's marginals over all the candidates, with none pruned."""
        self.begin(words, offsets, imposed, imposed_ids, Pruning(UNLIMITED, UNLIMITED, WIDEST_BEAM))
        if self.search.history is not None:
            raise ValueError("only a CRF has posteriors")
        cdef Chain chain = Chain(self.search.transitions)
        cdef float[:, :, ::1] work = np.zeros((3, np.diff(offsets).max(initial=0) + 1, chain.width), np.float32)
        probabilities = np.empty((words.shape[0], chain.n_tags), np.float32)
        cdef float[:, ::1] out = probabilities
        cdef Py_ssize_t s, i, k, n
        with nogil:
            for s in range(self.n_sentences):
                n = offsets[s + 1] - offsets[s]
                if n == 0:
                    continue
                self.build_lattice(s)
                memset(&work[1, 0, 0], 0, n * chain.width * sizeof(float))
                for i in range(n):
                    for k in range(self.lattice.starts[i], self.lattice.starts[i + 1]):
                        work[0, i, self.lattice.nodes[k].tag] = self.lattice.nodes[k].score
                        work[1, i, self.lattice.nodes[k].tag] = 1
                    weighted_exp(&work[0, i, 0], &work[0, i, 0], &work[1, i, 0], chain.width)
                chain.marginals(n, &work[0, 0, 0], &work[2, 0, 0], NULL, 0)
                for i in range(n):
                    memcpy(&out[offsets[s] + i, 0], &work[2, i, 0], chain.n_tags * sizeof(float))
        return probabilities


cdef inline void add_sparse_row(int32_t* sums, const int32_t* columns, const int16_t* values, Py_ssize_t n,
                                bint is_sorted) noexcept nogil:
    """The rows of common features are nearly full, so most of their columns come in runs."""
    cdef Py_ssize_t k, first = 0
    cdef int32_t* run
    while is_sorted and first + RUN <= n:
        if columns[first + RUN - 1] - columns[first] == RUN - 1:
            run = sums + columns[first]
            for k in range(RUN):
                run[k] += values[first + k]
        else:
            for k in range(first, first + RUN):
                sums[columns[k]] += values[k]
        first += RUN
    for k in range(first, n):
        sums[columns[k]] += values[k]


cdef struct Choice:
    const int32_t* tags
    Py_ssize_t n


cdef inline Choice members_of(Sets sets, int32_t set_id) noexcept nogil:
    return Choice(&sets.members[sets.starts[set_id]], sets.starts[set_id + 1] - sets.starts[set_id])


@cython.final
cdef class PlainDecoder(LatticeDecoder):
    """For any tagset, with dense or sparse weights.

    A word's own features have by far the longest sparse rows, so their scores are kept for its type.
    """

    cdef int32_t* type_sets  # [type]
    cdef uint64_t* attributes  # [type, column of `templates`]
    cdef int32_t* type_rows  # [type, one-word template]
    cdef int32_t* types  # [token of the sentence in hand]
    cdef int32_t* own_starts  # [type] where its candidates' scores are in `own_scores`, or -1
    cdef int32_t* own_scores
    cdef Py_ssize_t n_own_scores
    cdef size_t type_sets_size, attributes_size, type_rows_size, types_size, own_starts_size, own_scores_size
    cdef int32_t[::1] spare_scores  # [candidate] for those that are not kept
    cdef int32_t[::1] sums, scores  # [output], [candidate]

    def __cinit__(self, *parts):
        self.sums = np.zeros(self.weights.n_outputs, np.int32)
        self.scores, self.spare_scores = np.zeros((2, self.weights.n_tags), np.int32)

    def __dealloc__(self):
        free(self.type_sets)
        free(self.attributes)
        free(self.type_rows)
        free(self.types)
        free(self.own_starts)
        free(self.own_scores)

    cdef inline int32_t row_of(self, uint64_t key) noexcept nogil:
        cdef int32_t row = find_key(&self.slots[0], self.slots.shape[0] - 1, key) if key else -1
        return row if row < self.weights.n_rows else -1

    cdef int store_types(self, const uint64_t[:, ::1] keys, const uint64_t[:, ::1] attributes,
                         const int32_t[::1] set_ids) except -1:
        cdef Py_ssize_t n = keys.shape[0], n_single = keys.shape[1], n_columns = attributes.shape[1], w, k
        cdef Py_ssize_t first = self.n_types
        with nogil:
            grow(<void**>&self.type_sets, &self.type_sets_size, (first + n) * sizeof(int32_t))
            grow(<void**>&self.attributes, &self.attributes_size, (first + n) * n_columns * sizeof(uint64_t))
            grow(<void**>&self.type_rows, &self.type_rows_size, (first + n) * n_single * sizeof(int32_t))
            grow(<void**>&self.own_starts, &self.own_starts_size, (first + n) * sizeof(int32_t))
            for w in range(n):
                self.type_sets[first + w], self.own_starts[first + w] = set_ids[w], -1
                for k in range(n_columns):
                    self.attributes[(first + w) * n_columns + k] = attributes[w, k]
                for k in range(n_single):
                    if w + 1 < n:
                        prefetch(&self.slots[keys[w + 1, k] & (self.slots.shape[0] - 1)])
                    self.type_rows[(first + w) * n_single + k] = self.row_of(keys[w, k])
        return 0

    cdef inline Choice candidates(self, int64_t token) noexcept nogil:
        cdef int32_t imposed = self.imposed_ids[token] if self.imposed_ids != NULL else -1
        if imposed >= 0 and self.imposed.starts[imposed + 1] > self.imposed.starts[imposed]:
            return members_of(self.imposed, imposed)
        return members_of(self.sets, self.type_sets[self.words[token] + 2])

    cdef void add_rows(self, const int32_t* rows, Py_ssize_t n_rows) noexcept nogil:
        cdef int32_t* sums = &self.sums[0]
        cdef const int16_t* values = &self.weights.values[0] if self.weights.values.shape[0] else NULL
        cdef Py_ssize_t k, j, n_tags = self.weights.n_tags
        if self.weights.is_dense:
            for k in range(n_rows):
                for j in range(n_tags if rows[k] >= 0 else 0):
                    sums[j] += values[rows[k] * n_tags + j]
            return
        cdef const int64_t* starts = &self.weights.starts[0]
        cdef const int32_t* columns = &self.weights.columns[0] if values != NULL else NULL
        for k in range(n_rows):
            prefetch(starts + max(rows[k], 0))
        for k in range(n_rows):
            prefetch(columns + starts[max(rows[k], 0)])
            prefetch(values + starts[max(rows[k], 0)])
        for k in range(n_rows):
            if rows[k] >= 0:
                j = starts[rows[k]]
                add_sparse_row(sums, columns + j, values + j, starts[rows[k] + 1] - j, self.weights.is_sorted)

    cdef void add_one_word_rows(self, Py_ssize_t i, Py_ssize_t n, bint own) noexcept nogil:
        """Start the sums afresh, with the features of the token's own word or else those of its neighbours."""
        cdef Py_ssize_t k, n_rows = 0, n_single = self.positions.shape[0]
        cdef int32_t rows[MAX_TEMPLATES]
        for k in range(n_single):
            rows[n_rows] = self.type_rows[word_at(self.types, i + self.positions[k], 0, n) * n_single + k]
            n_rows += (self.positions[k] == 0) == own
        memset(&self.sums[0], 0, self.sums.shape[0] * sizeof(int32_t))
        self.add_rows(rows, n_rows)

    cdef void gather(self, Choice choice, int32_t* scores) noexcept nogil:
        """[candidate] the sums of its parts."""
        cdef const int32_t* sums = &self.sums[0]
        cdef const int32_t* parts
        cdef Py_ssize_t k, j
        cdef int32_t total
        if self.weights.is_dense:
            for k in range(choice.n):
                scores[k] = sums[choice.tags[k]]
            return
        cdef const int32_t* outputs = &self.weights.outputs[0, 0]
        cdef Py_ssize_t n_parts = self.weights.outputs.shape[1]
        for k in range(choice.n):
            parts, total = outputs + choice.tags[k] * n_parts, 0
            for j in range(n_parts):
                total += sums[parts[j]]
            scores[k] = total

    cdef const int32_t* own(self, Py_ssize_t i, Py_ssize_t n, Choice choice) except NULL nogil:
        """[candidate] its score from the word's own features."""
        cdef int32_t word = self.types[i]
        cdef int32_t* scores = &self.spare_scores[0]
        if choice.tags == members_of(self.sets, self.type_sets[word]).tags and choice.n == members_of(
                self.sets, self.type_sets[word]).n:
            if self.own_starts[word] >= 0:
                return self.own_scores + self.own_starts[word]
            if self.n_own_scores < MOST_KEPT_SCORES:
                grow(<void**>&self.own_scores, &self.own_scores_size, (self.n_own_scores + choice.n) * sizeof(int32_t))
                scores, self.own_starts[word] = self.own_scores + self.n_own_scores, self.n_own_scores
                self.n_own_scores += choice.n
        self.add_one_word_rows(i, n, True)
        self.gather(choice, scores)
        return scores

    cdef Py_ssize_t near_best(self, Choice choice, const int32_t* own, int32_t margin, Node* nodes) noexcept nogil:
        """Write the candidates whose scores are within the margin of the best, and return how many they are."""
        cdef Py_ssize_t k, n_kept = 0
        cdef int32_t* scores = &self.scores[0]
        cdef int32_t best = INT32_MIN
        cdef float unit = self.search.unit
        self.gather(choice, scores)
        for k in range(choice.n):
            scores[k] += own[k]
            best = max(best, scores[k])
        for k in range(choice.n):
            nodes[n_kept] = Node(choice.tags[k], scores[k] * unit)
            n_kept += <int64_t>best - scores[k] <= margin
        return n_kept

    cdef Py_ssize_t score(self, Py_ssize_t i, Py_ssize_t n, Choice choice, Node* nodes) except -1 nogil:
        """Write the nodes of the i-th of n tokens, and return how many they are."""
        cdef Py_ssize_t k
        cdef uint64_t keys[MAX_TEMPLATES]
        cdef int32_t rows[MAX_TEMPLATES]
        for k in range(self.templates.n):
            keys[k] = token_key(self.templates.items + k, self.attributes, self.templates.n_columns, self.types,
                                i, 0, n)
            prefetch(&self.slots[keys[k] & (self.slots.shape[0] - 1)])
        cdef const int32_t* own = self.own(i, n, choice)
        self.add_one_word_rows(i, n, False)
        if self.pruning.first_margin < UNLIMITED:
            if self.near_best(choice, own, self.pruning.first_margin, nodes) == 1:
                return 1
        rows[0] = -1  # for the compiler, if there is no template
        for k in range(self.templates.n):
            rows[k] = self.row_of(keys[k])
        self.add_rows(rows, self.templates.n)
        return self.near_best(choice, own, self.pruning.margin, nodes)

    cdef int build_lattice(self, Py_ssize_t sentence) except -1 nogil:
        cdef int64_t first = self.offsets[sentence]
        cdef Py_ssize_t i, n_kept, n = self.offsets[sentence + 1] - first
        cdef Choice choice
        cdef Node* nodes
        grow(<void**>&self.types, &self.types_size, n * sizeof(int32_t))
        for i in range(n):
            self.types[i] = self.words[first + i] + 2
        self.lattice.begin(n)
        for i in range(n):
            choice = self.candidates(first + i)
            nodes = self.lattice.room(i, choice.n)
            nodes[0].tag = choice.tags[0]
            n_kept = self.score(i, n, choice, nodes) if choice.n > 1 else 1
            if n_kept == 1:
                nodes[0].score = 0  # every path has it
            self.lattice.starts[i + 1] = self.lattice.starts[i] + keep_best(nodes, n_kept, self.pruning.beam)
        return 0
