"""Trellis dynamic programming and averaged-perceptron updates, on arrays and without the GIL.

Constructors and ``def`` functions check their arguments; the ``cdef`` functions trust them.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, expf, log
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t
from libc.stdlib cimport free, realloc
from libc.string cimport memset

from weaktag_cli._simd cimport add_outer, normalised_product, prefetch, times_matrix

cdef float MAX_TRANSITION = 15  # bounds the factors of forward-backward, so that no sum reaches 0


cdef int grow(void** block, size_t* size, size_t needed) except -1 nogil:
    """Make a block at least ``needed`` bytes long, keeping what it holds."""
    cdef void* larger
    if needed > size[0]:
        needed += needed // 2
        larger = realloc(block[0], needed)
        if larger == NULL:
            with gil:
                raise MemoryError
        block[0] = larger
        size[0] = needed
    return 0


cdef int check_ids(const int32_t[::1] ids, Py_ssize_t start, Py_ssize_t end) except -1:
    cdef Py_ssize_t i
    cdef const int32_t* values
    cdef uint32_t outside = 0, first = start, count = end - start
    if ids.shape[0]:
        values = &ids[0]
        for i in range(ids.shape[0]):
            outside |= <uint32_t>values[i] - first >= count
    if outside:
        raise ValueError(f"an id is outside {start} to {end - 1}")
    return 0


cdef int check_offsets(const int64_t[::1] offsets, Py_ssize_t end, Py_ssize_t least) except -1:
    cdef Py_ssize_t i, n = offsets.shape[0]
    cdef bint wrong = n == 0 or offsets[0] != 0 or offsets[n - 1] != end
    for i in range(1, n):
        wrong |= offsets[i] < offsets[i - 1] + least or offsets[i] > end
    if wrong:
        raise ValueError(f"offsets must run in order from 0 to {end}")
    return 0


@cython.final
cdef class Lattice:
    def __dealloc__(self):
        free(self.nodes)
        free(self.starts)
        free(self.scores)
        free(self.back)

    cdef int begin(self, Py_ssize_t n_tokens) except -1 nogil:
        grow(<void**>&self.starts, &self.starts_size, (n_tokens + 1) * sizeof(int64_t))
        self.n_tokens = n_tokens
        self.starts[0] = 0
        return 0

    cdef Node* room(self, Py_ssize_t token, Py_ssize_t n_nodes) except NULL nogil:
        """Where to write the token's nodes. The caller then sets ``starts[token + 1]``."""
        grow(<void**>&self.nodes, &self.nodes_size, (self.starts[token] + n_nodes + 1) * sizeof(Node))
        return self.nodes + self.starts[token]


@cython.final
cdef class History:
    """Weights on the last two tags and the current one: a sum of tables, those on tag pairs first."""

    def __init__(self, const uint32_t[:, :, ::1] codes not None, const int64_t[::1] starts not None,
                 float[::1] weights not None):
        check_offsets(starts, weights.shape[0], 1)
        sizes = np.diff(starts)
        if codes.shape[0] != len(sizes) or codes.shape[1] != 3 or codes.shape[2] < 2 or (sizes & (sizes - 1)).any():
            raise ValueError("history tables need three codes a tag, and sizes that are powers of two")
        self.codes, self.starts, self.weights = codes, starts, weights
        self.n_tables, self.n_tags = codes.shape[0], codes.shape[2] - 1
        self.n_pair_tables = np.argmax([*np.asarray(codes)[:, 0].any(axis=1), True])


@cython.final
cdef class Examples:
    """The features of a corpus. Those of a single word are stored once for its type."""

    def __init__(self, const int32_t[::1] words not None, const int64_t[::1] offsets not None,
                 const int32_t[:, ::1] type_rows not None, const int32_t[::1] positions not None,
                 const int32_t[:, ::1] token_rows not None, Py_ssize_t n_rows):
        if type_rows.shape[0] < 2 or type_rows.shape[1] != positions.shape[0] or token_rows.shape[0] != words.shape[0]:
            raise ValueError("the shapes of the feature arrays disagree")
        check_ids(words, 2, type_rows.shape[0])
        check_offsets(offsets, words.shape[0], 0)
        check_ids(np.asarray(type_rows).reshape(-1), -1, n_rows)
        check_ids(np.asarray(token_rows).reshape(-1), -1, n_rows)
        self.words, self.offsets, self.positions = words, offsets, positions
        self.type_rows, self.token_rows = type_rows, token_rows
        self.n_rows, self.n_templates = n_rows, type_rows.shape[1] + token_rows.shape[1]


# ---- Searches


cdef Py_ssize_t keep_best(Node* nodes, Py_ssize_t n, Py_ssize_t beam) noexcept nogil:
    """If there are more than ``beam`` nodes, move the best to the front. Return how many count."""
    cdef Py_ssize_t i, j
    cdef Node node
    if n <= beam:
        return n
    for i in range(1, n):
        node = nodes[i]
        j = i if i < beam else beam - 1
        if i >= beam and node.score <= nodes[j].score:
            continue
        while j and nodes[j - 1].score < node.score:
            nodes[j] = nodes[j - 1]
            j -= 1
        nodes[j] = node
    return beam


cdef int bigram_viterbi(Lattice lattice, const float* transitions, int n_tags, int32_t* path) except -1 nogil:
    """The best path under transitions[previous tag or start, tag]. A token with one node costs nothing."""
    cdef const Node* nodes = lattice.nodes
    cdef const int64_t* starts = lattice.starts
    cdef Py_ssize_t n = lattice.n_tokens, i = 0, first, k, a, b, choice
    cdef int32_t previous = n_tags
    cdef double best, score
    grow(<void**>&lattice.scores, &lattice.scores_size, starts[n] * sizeof(double))
    grow(<void**>&lattice.back, &lattice.back_size, starts[n] * sizeof(uint16_t))
    cdef double* scores = lattice.scores
    cdef uint16_t* back = lattice.back
    while i < n:
        if starts[i + 1] - starts[i] == 1:
            previous = path[i] = nodes[starts[i]].tag
            i += 1
            continue
        first = i
        for b in range(starts[i], starts[i + 1]):
            scores[b] = <double>nodes[b].score + transitions[previous * n_tags + nodes[b].tag]
        while i + 1 < n and starts[i + 1] - starts[i] > 1:
            i += 1
            for b in range(starts[i], starts[i + 1]):
                best, choice = -INFINITY, starts[i - 1]
                for a in range(starts[i - 1], starts[i]):
                    score = scores[a] + transitions[nodes[a].tag * n_tags + nodes[b].tag]
                    choice = a if score > best else choice
                    best = score if score > best else best
                scores[b] = best + nodes[b].score
                back[b] = choice - starts[i - 1]
        choice = starts[i]
        for b in range(starts[i] + 1, starts[i + 1]):
            choice = b if scores[b] > scores[choice] else choice
        previous = nodes[choice].tag
        for k in range(i, first, -1):
            path[k] = nodes[choice].tag
            choice = starts[k - 1] + back[choice]
        path[first] = nodes[choice].tag
        i += 1
    return 0


cdef inline float history_score(History history, int first_table, int end_table, int32_t before, int32_t previous,
                                int32_t tag) noexcept nogil:
    cdef float total = 0
    cdef int table
    for table in range(first_table, end_table):
        total += history.weights[history_place(history, table, before, previous, tag)]
    return total


cdef enum:
    AT_ONCE = 8  # nodes


cdef inline void history_scores(float* totals, History history, int first_table, int end_table, int slot,
                                const Node* nodes, Py_ssize_t n, int32_t other, int32_t tag) noexcept nogil:
    """``history_score`` for n nodes, which stand two back (slot 0) or one back (slot 1), and ``other`` in the other."""
    cdef Py_ssize_t k, side = history.n_tags + 1
    cdef const uint32_t* codes
    cdef const float* weights
    cdef uint32_t rest, mask
    cdef int table
    for k in range(AT_ONCE):
        totals[k] = 0
    for table in range(first_table, end_table):
        codes, weights = &history.codes[table, 0, 0], &history.weights[history.starts[table]]
        rest = codes[(1 - slot) * side + other] + codes[2 * side + tag]
        mask = history.starts[table + 1] - history.starts[table] - 1
        for k in range(n):
            totals[k] += weights[(codes[slot * side + nodes[k].tag] + rest) & mask]


cdef int trigram_viterbi(Lattice lattice, History history, int32_t* path) except -1 nogil:
    """The best path over tag trigrams. A state is a pair of nodes: (this token's b, the previous one's a)."""
    cdef const int64_t* starts = lattice.starts
    cdef Py_ssize_t n = lattice.n_tokens, i, a, b, z, choice, n_states = 0, widest = 1
    cdef Py_ssize_t n_here, n_previous = 1, n_before = 1
    cdef double best, score
    cdef float pairs[AT_ONCE]
    cdef float triples[AT_ONCE]
    cdef Node start = Node(history.n_tags, 0)
    cdef const Node* here
    cdef const Node* previous = &start
    cdef const Node* before = &start
    if n == 0:
        return 0
    for i in range(n):
        n_here = starts[i + 1] - starts[i]
        n_states += n_here * n_previous
        widest = max(widest, n_here * n_previous)
        n_previous = n_here
    grow(<void**>&lattice.scores, &lattice.scores_size, 2 * widest * sizeof(double))
    grow(<void**>&lattice.back, &lattice.back_size, n_states * sizeof(uint16_t))
    cdef double* old = lattice.scores
    cdef double* new = lattice.scores + widest
    cdef uint16_t* back = lattice.back
    old[0], n_previous = 0, 1
    for i in range(n):
        here, n_here = lattice.nodes + starts[i], starts[i + 1] - starts[i]
        for b in range(n_here):
            for a in range(n_previous):
                if a % AT_ONCE == 0:
                    history_scores(pairs, history, 0, history.n_pair_tables, 1, previous + a,
                                   min(AT_ONCE, n_previous - a), 0, here[b].tag)
                best, choice = -INFINITY, 0
                for z in range(n_before):
                    if z % AT_ONCE == 0:
                        history_scores(triples, history, history.n_pair_tables, history.n_tables, 0, before + z,
                                       min(AT_ONCE, n_before - z), previous[a].tag, here[b].tag)
                    score = old[a * n_before + z] + triples[z % AT_ONCE]
                    choice = z if score > best else choice
                    best = score if score > best else best
                new[b * n_previous + a] = best + here[b].score + pairs[a % AT_ONCE]
                back[b * n_previous + a] = choice
        back += n_here * n_previous
        old, new = new, old
        before, previous, n_before, n_previous = previous, here, n_previous, n_here
    choice = 0
    for z in range(n_previous * n_before):
        choice = z if old[z] > old[choice] else choice
    b, a = choice // n_before, choice % n_before
    for i in range(n - 1, -1, -1):
        path[i] = lattice.nodes[starts[i] + b].tag
        n_previous = starts[i] - starts[i - 1] if i else 1
        back -= (starts[i + 1] - starts[i]) * n_previous
        b, a = a, back[b * n_previous + a]
    return 0


cdef int32_t best_next(const Node* nodes, Py_ssize_t n, History history, int32_t before,
                       int32_t previous) noexcept nogil:
    """One step of a greedy search: the best tag after two that are already chosen."""
    cdef float score, best = -INFINITY
    cdef Py_ssize_t b, choice = 0
    if n > 1:
        for b in range(n):
            score = nodes[b].score + history_score(history, 0, history.n_tables, before, previous, nodes[b].tag)
            choice = b if score > best else choice
            best = score if score > best else best
    return nodes[choice].tag


def viterbi(const int64_t[::1] starts not None, const int32_t[::1] tags not None,
            const float[::1] scores not None, model):
    """The best path through one lattice, under a History or a [previous tag or start, tag] matrix."""
    cdef Lattice lattice = Lattice()
    cdef const float[:, ::1] matrix
    cdef Py_ssize_t i, n = starts.shape[0] - 1
    check_offsets(starts, tags.shape[0], 1)
    if scores.shape[0] != tags.shape[0] or np.diff(starts).max(initial=0) > 0xFFFF:
        raise ValueError("a lattice needs a score for each node, and at most 65,535 nodes a token")
    lattice.begin(n)
    cdef Node* nodes = lattice.room(0, tags.shape[0])
    for i in range(tags.shape[0]):
        nodes[i] = Node(tags[i], scores[i])
    for i in range(n + 1):
        lattice.starts[i] = starts[i]
    cdef int32_t[::1] path = np.zeros(n + 1, np.int32)
    if isinstance(model, History):
        check_ids(tags, 0, model.n_tags)
        trigram_viterbi(lattice, model, &path[0])
    else:
        matrix = model
        if matrix.shape[0] != matrix.shape[1] + 1 or matrix.shape[1] == 0:
            raise ValueError("transitions need a row for each tag and one for the start")
        check_ids(tags, 0, matrix.shape[1])
        bigram_viterbi(lattice, &matrix[0, 0], matrix.shape[1], &path[0])
    return np.asarray(path)[:n]


@cython.final
cdef class Chain:
    """Scaled forward-backward over tag pairs. Rows are ``width`` long: the tags, then zeros."""

    def __init__(self, const float[:, ::1] transitions not None):
        if transitions.shape[0] < 2 or transitions.shape[1] < transitions.shape[0] - 1:
            raise ValueError("transitions need a row for each tag and one for the start")
        self.n_tags = transitions.shape[0] - 1
        self.width = (self.n_tags + 7) // 8 * 8
        self.forward = np.zeros((self.n_tags + 1, self.width), np.float32)
        self.backward = np.zeros((self.n_tags, self.width), np.float32)
        self.scratch = np.zeros((3, self.width), np.float32)
        self.set_transitions(&transitions[0, 0], transitions.shape[1])

    cdef void set_transitions(self, const float* transitions, Py_ssize_t stride) noexcept nogil:
        cdef int a, b
        for a in range(self.n_tags + 1):
            for b in range(self.n_tags):
                self.forward[a, b] = expf(max(-MAX_TRANSITION, min(MAX_TRANSITION, transitions[a * stride + b])))
                if a < self.n_tags:
                    self.backward[b, a] = self.forward[a, b]

    cdef double marginals(self, Py_ssize_t n, const float* potentials, float* out, float* pairs,
                          float scale) noexcept nogil:
        """Write each token's marginals to ``out`` and return the log of the sum over all paths.

        Unless ``pairs`` is NULL, add to it ``scale`` times the expected count of each transition
        divided by its factor in ``forward``; the caller multiplies that back in, once for many sentences.
        """
        cdef int width = self.width, n_tags = self.n_tags, k
        cdef float* beta = &self.scratch[0, 0]
        cdef float* ahead = &self.scratch[1, 0]
        cdef float* joint = &self.scratch[2, 0]
        cdef double log_total = 0, product
        cdef float total
        cdef Py_ssize_t i
        if n == 0:
            return 0
        product = normalised_product(out, &self.forward[n_tags, 0], potentials, width)
        for i in range(1, n):
            times_matrix(joint, out + (i - 1) * width, &self.forward[0, 0], n_tags, width)
            product *= normalised_product(out + i * width, joint, potentials + i * width, width)
            if not 1e-200 < product < 1e200:
                log_total, product = log_total + log(product), 1
        for k in range(width):
            beta[k] = 1
        for i in range(n - 1, 0, -1):
            normalised_product(ahead, beta, potentials + i * width, width)
            times_matrix(beta, ahead, &self.backward[0, 0], n_tags, width)
            total = normalised_product(joint, out + (i - 1) * width, beta, width)
            if pairs != NULL:
                add_outer(pairs, out + (i - 1) * width, ahead, n_tags, width, scale / total)
            for k in range(width):
                out[(i - 1) * width + k] = joint[k]
        if pairs != NULL:
            for k in range(n_tags):
                pairs[n_tags * width + k] += scale * out[k] / self.forward[n_tags, k]
        return log_total + log(product)


# ---- The averaged perceptron


@cython.final
cdef class Labels:
    """For each token the tags to choose among, and those that count as right (none: any)."""

    cdef const int64_t[::1] starts
    cdef const int32_t[::1] members, offered, right

    def __init__(self, const int64_t[::1] starts not None, const int32_t[::1] members not None,
                 const int32_t[::1] offered not None, const int32_t[::1] right not None):
        check_offsets(starts, members.shape[0], 0)
        check_ids(offered, 0, starts.shape[0] - 1)
        check_ids(right, 0, starts.shape[0] - 1)
        sizes = np.diff(starts)
        if offered.shape[0] != right.shape[0] or not sizes[offered].all() or sizes.max(initial=0) > 0xFFFF:
            raise ValueError("every token needs from 1 to 65,535 tags to choose among")
        self.starts, self.members, self.offered, self.right = starts, members, offered, right


cdef inline bint is_right(Labels labels, int64_t token, int32_t tag) noexcept nogil:
    cdef int64_t k, first = labels.starts[labels.right[token]], end = labels.starts[labels.right[token] + 1]
    for k in range(first, end):
        if labels.members[k] == tag:
            return True
    return first == end


@cython.final
cdef class Perceptron:
    """Sparse weights with their running average.

    A feature's row holds only the outputs it has been updated for. An output is a whole tag or the
    value of one part of it. The average is ``weight - total / clock``; both are floating point, so no
    length of training can overflow them.
    """

    cdef Row* rows
    cdef readonly Py_ssize_t n_rows
    cdef uint32_t[::1] row_parts  # [row] a bit for each part that the feature predicts
    cdef const int32_t[:, ::1] outputs  # [tag, part]
    cdef float[::1] sums  # [output] scratch
    cdef History history
    cdef double[::1] history_totals
    cdef public double clock
    cdef Py_ssize_t beam
    cdef float margin

    def __init__(self, const int32_t[:, ::1] outputs not None, History history not None,
                 double[::1] history_totals not None, Py_ssize_t beam, float margin):
        if (outputs.shape[0] != history.n_tags or not 0 < outputs.shape[1] <= 32 or np.min(outputs) < 0
                or history_totals.shape[0] != history.weights.shape[0] or beam < 1):
            raise ValueError("the perceptron's tables disagree")
        self.outputs, self.history, self.history_totals = outputs, history, history_totals
        self.sums = np.zeros(np.max(outputs) + 1, np.float32)
        self.row_parts = np.zeros(0, np.uint32)
        self.beam, self.margin = beam, margin

    def __dealloc__(self):
        cdef Py_ssize_t row
        for row in range(self.n_rows):
            free(self.rows[row].entries)
        free(self.rows)

    def extend(self, row_parts):
        """Add features. ``row_parts`` covers the old ones too."""
        cdef uint32_t[::1] parts = np.array(row_parts, np.uint32)
        cdef size_t size = self.n_rows * sizeof(Row)
        if parts.shape[0] > self.n_rows:
            grow(<void**>&self.rows, &size, parts.shape[0] * sizeof(Row))
            memset(self.rows + self.n_rows, 0, (parts.shape[0] - self.n_rows) * sizeof(Row))
            self.row_parts, self.n_rows = parts, parts.shape[0]

    def state(self):
        """Return the arrays that ``restore`` takes: row starts, outputs, weights and totals."""
        cdef Py_ssize_t row, k
        cdef int64_t[::1] starts = np.zeros(self.n_rows + 1, np.int64)
        for row in range(self.n_rows):
            starts[row + 1] = starts[row] + self.rows[row].size
        cdef int32_t[::1] outputs = np.empty(starts[self.n_rows], np.int32)
        cdef float[::1] weights = np.empty(outputs.shape[0], np.float32)
        cdef double[::1] totals = np.empty(outputs.shape[0], np.float64)
        for row in range(self.n_rows):
            for k in range(self.rows[row].size):
                outputs[starts[row] + k] = self.rows[row].entries[k].output
                weights[starts[row] + k] = self.rows[row].entries[k].weight
                totals[starts[row] + k] = self.rows[row].entries[k].total
        return np.asarray(starts), np.asarray(outputs), np.asarray(weights), np.asarray(totals)

    def restore(self, const int64_t[::1] starts not None, const int32_t[::1] outputs not None,
                const float[::1] weights not None, const double[::1] totals not None):
        cdef Py_ssize_t row, k
        cdef Entry* entry
        check_offsets(starts, outputs.shape[0], 0)
        check_ids(outputs, 0, self.sums.shape[0])
        if starts.shape[0] != self.n_rows + 1 or not outputs.shape[0] == weights.shape[0] == totals.shape[0]:
            raise ValueError("the stored weights belong to other features")
        for row in range(self.n_rows):
            self.rows[row].size = 0
            for k in range(starts[row], starts[row + 1]):
                entry = self.entry(row, outputs[k])
                entry.weight, entry.total = weights[k], totals[k]

    cdef Entry* entry(self, int32_t index, int32_t output) except NULL nogil:
        cdef Row* row = self.rows + index
        cdef size_t size = row.capacity * sizeof(Entry)
        cdef int k
        for k in range(row.size):
            if row.entries[k].output == output:
                return row.entries + k
        grow(<void**>&row.entries, &size, max(2, row.size + 1) * sizeof(Entry))
        row.capacity = size // sizeof(Entry)
        row.entries[row.size] = Entry(output, 0, 0)
        row.size += 1
        return row.entries + row.size - 1

    cdef int change(self, const int32_t* rows, int n_rows, int32_t tag, int32_t rival, float step) except -1 nogil:
        """Add to the features' weights for a tag, except for the parts it shares with a rival (-1: none)."""
        cdef int r, part
        cdef Entry* entry
        for part in range(self.outputs.shape[1]):
            if rival < 0 or self.outputs[rival, part] != self.outputs[tag, part]:
                for r in range(n_rows):
                    if self.row_parts[rows[r]] >> part & 1:
                        entry = self.entry(rows[r], self.outputs[tag, part])
                        entry.weight += step
                        entry.total += step * self.clock
        return 0

    cdef void change_history(self, int32_t before, int32_t previous, int32_t tag, float step) noexcept nogil:
        cdef int table
        cdef int64_t place
        for table in range(self.history.n_tables):
            place = history_place(self.history, table, before, previous, tag)
            self.history.weights[place] += step
            self.history_totals[place] += step * self.clock

    cdef void add_up(self, const int32_t* rows, int n_rows) noexcept nogil:
        cdef float* sums = &self.sums[0]
        cdef int r, k
        cdef Row row
        memset(sums, 0, self.sums.shape[0] * sizeof(float))
        for r in range(n_rows):
            prefetch(self.rows[rows[r]].entries)
        for r in range(n_rows):
            row = self.rows[rows[r]]
            for k in range(row.size):
                sums[row.entries[k].output] += row.entries[k].weight

    cdef int add_nodes(self, Lattice lattice, Py_ssize_t i, Labels labels, int64_t token, int32_t set_id,
                       float margin) except -1 nogil:
        """Score a set's tags from ``sums``. Wrong ones get the margin, so they must lose by that much."""
        cdef int64_t k, first = labels.starts[set_id], n = labels.starts[set_id + 1] - first
        cdef Node* nodes = lattice.room(i, n)
        cdef int part
        cdef int32_t tag
        cdef float score
        for k in range(n):
            tag = labels.members[first + k]
            score = 0
            for part in range(self.outputs.shape[1]):
                score += self.sums[self.outputs[tag, part]]
            nodes[k] = Node(tag, score)
        n = keep_best(nodes, n, self.beam)
        lattice.starts[i + 1] = lattice.starts[i] + n
        for k in range(n if margin else 0):
            nodes[k].score += 0 if is_right(labels, token, nodes[k].tag) else margin
        return 0

    def train(self, Examples examples not None, Labels labels not None, const int32_t[::1] order not None,
              bint greedy):
        """Learn from the sentences in this order, and return the number of tokens tagged wrongly."""
        check_ids(order, 0, examples.offsets.shape[0] - 1)
        check_ids(labels.members, 0, self.history.n_tags)
        if examples.n_rows > self.n_rows or labels.right.shape[0] != examples.words.shape[0]:
            raise ValueError("the examples do not fit the weights or the labels")
        cdef Lattice offered = Lattice(), right = Lattice()
        cdef int32_t[::1] rows = np.empty(examples.n_templates + 1, np.int32)
        cdef int32_t[:, ::1] paths = np.full(
            (2, np.diff(examples.offsets).max(initial=0) + 3), self.history.n_tags, np.int32)
        cdef Py_ssize_t s, n_wrong = 0
        cdef int64_t first, end
        with nogil:
            for s in range(order.shape[0]):
                first, end = examples.offsets[order[s]], examples.offsets[order[s] + 1]
                if greedy:
                    n_wrong += self.learn_greedily(examples, labels, first, end, offered, &rows[0])
                else:
                    n_wrong += self.learn_path(examples, labels, first, end, offered, right, &rows[0],
                                               &paths[0, 2], &paths[1, 2])
                self.clock += 1
        return n_wrong

    cdef Py_ssize_t learn_path(self, Examples examples, Labels labels, int64_t first, int64_t end, Lattice offered,
                               Lattice right, int32_t* rows, int32_t* guess, int32_t* truth) except -1 nogil:
        """Collins's update, towards the best path that the labels allow. Both paths follow two start tags."""
        cdef Py_ssize_t i, n = end - first, n_wrong = 0
        cdef int n_rows
        cdef int32_t choice, label
        offered.begin(n)
        right.begin(n)
        for i in range(n):
            choice, label = labels.offered[first + i], labels.right[first + i]
            if labels.starts[label + 1] == labels.starts[label]:
                label = choice
            if label != choice or labels.starts[choice + 1] - labels.starts[choice] > 1:
                self.add_up(rows, gather(examples, first + i, first, end, rows))
            else:
                self.add_up(rows, 0)
            self.add_nodes(offered, i, labels, first + i, choice, self.margin)
            self.add_nodes(right, i, labels, first + i, label, 0)
        trigram_viterbi(offered, self.history, guess)
        for i in range(n):
            n_wrong += not is_right(labels, first + i, guess[i])
        if n_wrong == 0:
            return 0
        trigram_viterbi(right, self.history, truth)
        for i in range(n):
            if guess[i] != truth[i]:
                n_rows = gather(examples, first + i, first, end, rows)
                self.change(rows, n_rows, truth[i], guess[i], 1)
                self.change(rows, n_rows, guess[i], truth[i], -1)
            if guess[i] != truth[i] or guess[i - 1] != truth[i - 1] or guess[i - 2] != truth[i - 2]:
                self.change_history(truth[i - 2], truth[i - 1], truth[i], 1)
                self.change_history(guess[i - 2], guess[i - 1], guess[i], -1)
        return n_wrong

    cdef Py_ssize_t learn_greedily(self, Examples examples, Labels labels, int64_t first, int64_t end,
                                   Lattice lattice, int32_t* rows) except -1 nogil:
        """The ambiguous update: a tag outside the labels loses 1 and every label gains 1."""
        cdef int32_t guess, before = self.history.n_tags, previous = self.history.n_tags
        cdef int64_t token, k
        cdef Py_ssize_t n_wrong = 0
        cdef int n_rows
        lattice.begin(1)
        for token in range(first, end):
            n_rows = gather(examples, token, first, end, rows)
            self.add_up(rows, n_rows)
            self.add_nodes(lattice, 0, labels, token, labels.offered[token], 0)
            guess = best_next(lattice.nodes, lattice.starts[1], self.history, before, previous)
            if not is_right(labels, token, guess):
                n_wrong += 1
                self.change(rows, n_rows, guess, -1, -1)
                self.change_history(before, previous, guess, -1)
                for k in range(labels.starts[labels.right[token]], labels.starts[labels.right[token] + 1]):
                    self.change(rows, n_rows, labels.members[k], -1, 1)
                    self.change_history(before, previous, labels.members[k], 1)
            before, previous = previous, guess
        return n_wrong
