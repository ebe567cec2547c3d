"""Label tagged words from left to right. The feature templates here are part of the model format."""

import numpy as np

from libc.math cimport expf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from weaktag_cli._keys cimport empty_key, finish, mix
from weaktag_cli.formats._block cimport Buffer, push
from weaktag_cli.methods.stacked._ranker cimport (
    AHEAD, CONTEXTUAL, UNIT, Features, Index, Lists, Memo, Recorder, Remembered, Spelling, Spellings, Text,
    Weights, add, evidence_at, evidence_key, expect, feature, letters_of, look_up, pair, spelling,
)

cdef enum:
    PARTS = 1  # the kinds of output
    WHOLE = 2
    BOTH = PARTS | WHOLE
    CONTEXT = PARTS | CONTEXTUAL
    BEAM = 16  # the most candidates that a word keeps for its context to choose among
    MARGIN = 5 * UNIT  # and how far behind the best they may be, by the word's own features
    SAFE_LEAD = 3 * UNIT  # with which the best needs no context
    WINDOW = 6  # how far away an adposition or a verb is seen

cdef enum:  # the bits of a tag's role
    ADPOSITION = 1
    VERB = 2
    PUNCTUATION = 4

cdef enum:  # places in a window
    LEFT2, LEFT, HERE, RIGHT, RIGHT2

cdef struct Candidate:
    int32_t label
    int32_t score

cdef struct Node:  # of a tree in which labels share the sum of their first parts
    int32_t parent  # counted from the tag's first node, which is the root
    int32_t part

cdef Spelling NO_WORD
memset(&NO_WORD, 0, sizeof(Spelling))


cdef void word_features(Text text, Py_ssize_t i, Features* out) noexcept nogil:
    """All that depends only on the word, its tag and its earlier labels."""
    cdef const Spelling* word = spelling(text.spellings, text.words[i])
    cdef const uint32_t* letters = letters_of(text.spellings, word)
    cdef uint64_t state = empty_key(), tag = text.tags[i]
    cdef int k, layer, label, n = word.length
    cdef int64_t place
    out.n = 0
    add(out, BOTH, 1, tag, 0)
    add(out, BOTH, 2, word.key, 0)
    add(out, BOTH, 3, word.key, tag)
    add(out, PARTS, 4, word.shape, tag)
    for k in range(1, min(n, 7) + 1):  # endings
        state = mix(state, letters[n - k])
        add(out, BOTH if k > 1 else PARTS, 6, state, 0)
        if k <= 4:
            add(out, BOTH, 7, state, tag)
    state = empty_key()
    for k in range(1, n + 1):  # beginnings, and what may be the stem
        state = mix(state, letters[k - 1])
        if 2 <= k <= 5 or n - 3 <= k < n:
            add(out, PARTS, 8, state, 0)
        if k <= 2:
            add(out, PARTS, 9, state, tag)
    for k in range(max(1, n - 10), n - 3):  # affixes that others follow
        add(out, PARTS, 10, mix(mix(mix(empty_key(), letters[k]), letters[k + 1]), letters[k + 2]), 0)
    for layer in range(2):
        label = evidence_at(text, layer, i)
        if label >= 0:
            add(out, BOTH, 12 + layer, label, 0)
            for place in range(text.part_starts[layer][label], text.part_starts[layer][label + 1]):
                add(out, PARTS, 16 + layer, text.parts[layer][place], tag)
    if word.hints >= 0:
        add(out, PARTS, 18, word.hints, tag)
        for place in range(
            text.spellings.hint_lists.starts[word.hints], text.spellings.hint_lists.starts[word.hints + 1]
        ):
            add(out, PARTS, 19, text.spellings.hint_lists.members[place], 0)
            add(out, PARTS, 20, text.spellings.hint_lists.members[place], tag)


cdef void context_features(
    Text text, Py_ssize_t i, Py_ssize_t first, Py_ssize_t end, const int32_t* labels, Lists parts,
    const uint8_t* roles, Features* out,
) noexcept nogil:
    """Add those of the words around, their tags, and the labels before. A label of -1 is not known."""
    cdef const Spelling* word[5]
    cdef uint64_t tag[5]
    cdef Py_ssize_t k, j
    cdef int64_t place
    cdef int32_t label
    for k in range(5):
        j = i + k - HERE
        word[k] = spelling(text.spellings, text.words[j]) if first <= j < end else &NO_WORD
        tag[k] = text.tags[j] + 1 if first <= j < end else 0
    add(out, CONTEXT, 30, word[LEFT].key, 0)
    add(out, CONTEXT, 31, word[RIGHT].key, 0)
    add(out, CONTEXT, 32, word[LEFT2].key, 0)
    add(out, CONTEXT, 34, word[LEFT].ends[1], tag[HERE])
    add(out, CONTEXT, 35, word[RIGHT].ends[0], tag[HERE] << 16 | tag[RIGHT])
    add(out, CONTEXT, 36, word[RIGHT].ends[1], tag[HERE] << 16 | tag[RIGHT])
    add(out, CONTEXT, 37, word[RIGHT].ends[2], tag[HERE])
    add(out, CONTEXT, 38, word[RIGHT2].ends[1], tag[RIGHT] << 16 | tag[RIGHT2])
    add(out, CONTEXT, 39, tag[HERE], tag[LEFT])
    add(out, CONTEXT, 40, tag[HERE], tag[RIGHT])
    add(out, CONTEXT, 41, tag[HERE], tag[RIGHT] << 16 | tag[RIGHT2])
    add(out, CONTEXT, 43, word[HERE].ends[0], word[LEFT].key)
    add(out, CONTEXT, 44, mix(word[HERE].ends[1], tag[HERE]), word[RIGHT].ends[0])
    add(out, CONTEXT, 45, word[HERE].key, tag[RIGHT])
    add(out, CONTEXT, 46, word[HERE].key, tag[LEFT])
    if i + 1 < end and evidence_at(text, 0, i + 1) >= 0:
        label = text.evidence[0][i + 1]
        for place in range(text.part_starts[0][label], text.part_starts[0][label + 1]):
            add(out, CONTEXT, 47, text.parts[0][place], tag[HERE])
    if i > first and labels[i - 1] >= 0:
        add(out, CONTEXT, 48, labels[i - 1], tag[HERE])
        for place in range(parts.starts[labels[i - 1]], parts.starts[labels[i - 1] + 1]):
            add(out, CONTEXT, 49, parts.members[place], tag[LEFT] << 16 | tag[HERE])
    for j in range(i - 2, max(first, i - WINDOW) - 1, -1):  # the last word of its class, for coordination
        if text.tags[j] == text.tags[i] and labels[j] >= 0:
            for place in range(parts.starts[labels[j]], parts.starts[labels[j] + 1]):
                add(out, CONTEXT, 50, parts.members[place], tag[LEFT])
            break
    for j in range(i - 1, max(first, i - WINDOW) - 1, -1):  # what may govern it
        if roles[text.tags[j]]:
            add(out, CONTEXT, 52, spelling(text.spellings, text.words[j]).key, 0)
            add(out, CONTEXT, 53, spelling(text.spellings, text.words[j]).ends[1], text.tags[j])
            break
    for j in range(i + 1, min(end, i + WINDOW + 1)):
        if roles[text.tags[j]] & (VERB | PUNCTUATION):
            add(out, CONTEXT, 54, spelling(text.spellings, text.words[j]).ends[1], tag[HERE])
            break


def record(
    Text text not None, const int32_t[::1] labels not None, const uint8_t[::1] wanted not None,
    Lists parts not None, const uint8_t[::1] roles not None, Recorder recorder not None,
):
    """Record the features of the ``wanted`` tokens."""
    cdef Features features
    cdef Py_ssize_t s, i
    if labels.shape[0] != text.n_tokens or wanted.shape[0] != text.n_tokens or roles.shape[0] != text.n_tags:
        raise ValueError("each token needs a label, and each tag a role")
    if text.n_tokens and not -1 <= np.min(labels) <= np.max(labels) < parts.n_lists:
        raise ValueError("a label has no parts")
    for s in range(text.n_sentences):
        for i in range(text.offsets[s], text.offsets[s + 1]):
            if wanted[i]:
                word_features(text, i, &features)
                context_features(
                    text, i, text.offsets[s], text.offsets[s + 1], &labels[0], parts, &roles[0], &features
                )
                recorder.record(&features)


cdef class Decoder:
    """One thread's labeller, for texts over one ``Spellings``.

    The outputs are the parts, then the labels. Set ``t`` holds the candidates of tag ``t``, and ``listed``
    leads from a word, with its tag or alone, to a narrower set; and from the empty word with a tag and
    earlier labels.
    """

    cdef Weights weights
    cdef Lists parts, sets
    cdef Index listed
    cdef const uint8_t[::1] roles
    cdef float threshold
    cdef int32_t[::1] scores
    cdef float[::1] marginals
    cdef Memo memo  # a word with its tag and evidence -> where its candidates start in `pool`, and how many
    cdef Buffer pool
    cdef Buffer nodes, leaves, tree_starts  # Node; int32 [place in a tag's set] its node; int64 [tag + 1]
    cdef int32_t[::1] sums, totals  # [node of one tree]; [place in one set]

    def __cinit__(
        self, Weights weights not None, Lists parts not None, Lists sets not None, Index listed not None,
        const uint8_t[::1] roles not None, float threshold,
    ):
        if (
            weights.n_outputs != parts.end + parts.n_lists or sets.end > parts.n_lists
            or max(listed.n_values, roles.shape[0]) > sets.n_lists or sets.sizes().min(initial=1) < 1
            or parts.sizes().max(initial=0) > 31 or sets.sizes().max(initial=0) > parts.n_lists
        ):
            raise ValueError("a layer's labels, parts and candidates do not fit one another")
        self.weights, self.parts, self.sets, self.listed, self.roles = weights, parts, sets, listed, roles
        self.threshold, self.memo = threshold, Memo()
        self.scores = np.zeros(weights.n_outputs + 1, np.int32)
        self.marginals = np.zeros(parts.end + 1, np.float32)
        self.sums = np.zeros(self.build_trees(), np.int32)
        self.totals = np.zeros(parts.n_lists + 1, np.int32)

    def __dealloc__(self):
        free(self.pool.data)
        free(self.nodes.data)
        free(self.leaves.data)
        free(self.tree_starts.data)

    cdef Py_ssize_t build_trees(self) except -1:
        """A tree for each tag's set. Return the size of the largest."""
        cdef int32_t path[32]  # [depth] the last label's node
        cdef const int32_t* own
        cdef const int32_t* last = NULL
        cdef Py_ssize_t tag, place, k, n, n_last, n_nodes, largest = 1
        for tag in range(self.roles.shape[0]):
            (<int64_t*>push(&self.tree_starts, 8))[0] = self.nodes.size // sizeof(Node)
            (<Node*>push(&self.nodes, sizeof(Node)))[0] = Node(0, 0)
            path[0], n_last, n_nodes = 0, 0, 1
            for place in range(self.sets.starts[tag], self.sets.starts[tag + 1]):
                own = self.parts.members + self.parts.starts[self.sets.members[place]]
                n = self.parts.members + self.parts.starts[self.sets.members[place] + 1] - own
                k = 0
                while k < min(n, n_last) and own[k] == last[k]:
                    k += 1
                for k in range(k, n):
                    (<Node*>push(&self.nodes, sizeof(Node)))[0] = Node(path[k], own[k])
                    path[k + 1] = n_nodes
                    n_nodes += 1
                (<int32_t*>push(&self.leaves, 4))[0] = path[n]
                last, n_last = own, n
            largest = max(largest, n_nodes)
        (<int64_t*>push(&self.tree_starts, 8))[0] = self.nodes.size // sizeof(Node)
        return largest

    def decode(
        self, Text text not None, Lists imposed=None, const int32_t[::1] imposed_ids=None,
        float[:, ::1] probabilities=None,
    ):
        """[token] its label, and [token] a bit for each of that label's parts that is too unsure to write.

        A token keeps to its ``imposed`` set unless that is empty. ``probabilities`` starts as zeros.
        """
        cdef Py_ssize_t s, i, k, n = text.n_tokens
        if text.n_tags != self.roles.shape[0] or (imposed is None) != (imposed_ids is None):
            raise ValueError("the text has another tagset, or half of its constraints are missing")
        if imposed is not None and (
            max(imposed.end, imposed.sizes().max(initial=0)) > self.parts.n_lists or imposed_ids.shape[0] != n
            or (n and not 0 <= np.min(imposed_ids) <= np.max(imposed_ids) < imposed.n_lists)
        ):
            raise ValueError("each token needs one set of known labels")
        cdef bint wants_shares = probabilities is not None, constrained = imposed is not None
        if wants_shares and (probabilities.shape[0] != n or probabilities.shape[1] != self.parts.n_lists):
            raise ValueError("the probabilities have the wrong shape")
        result = np.empty(n, np.int32), np.zeros(n, np.int32)
        cdef int32_t[::1] labels = result[0], unsure = result[1]
        cdef Candidate beam[BEAM]
        cdef float shares[BEAM]
        cdef int n_beam, best
        cdef Features features
        with nogil:
            if self.memo.clear_if_large():
                self.pool.size = 0
            for s in range(text.n_sentences):
                for i in range(text.offsets[s], text.offsets[s + 1]):
                    if i + AHEAD < n:
                        expect(self.memo, feature(0, text.words[i + AHEAD], evidence_key(text, i + AHEAD)))
                    if constrained and imposed.starts[imposed_ids[i] + 1] > imposed.starts[imposed_ids[i]]:
                        n_beam = self.shortlist(text, i, imposed, imposed_ids[i], beam)
                    else:
                        n_beam = self.recall(text, i, beam)
                    best, shares[0] = 0, 1
                    if n_beam > 1:
                        features.n = 0
                        context_features(
                            text, i, text.offsets[s], text.offsets[s + 1], &labels[0], self.parts,
                            &self.roles[0], &features,
                        )
                        best = self.rescore(&features, beam, n_beam)
                        if wants_shares or self.threshold > 0:
                            softmax(beam, n_beam, best, shares)
                        if self.threshold > 0:
                            best = self.safest(beam, n_beam, best, shares, &unsure[i])
                    labels[i] = beam[best].label
                    for k in range(n_beam if wants_shares else 0):
                        probabilities[i, beam[k].label] = shares[k]
        return result

    cdef int recall(self, Text text, Py_ssize_t i, Candidate* beam) except -1 nogil:
        """The word's shortlist, worked out the first time that it comes with this tag and evidence."""
        cdef Remembered* known = self.memo.slot(feature(0, text.words[i], evidence_key(text, i)))
        cdef uint64_t key
        cdef int32_t k, set_id
        if known.second < 0:
            key = spelling(text.spellings, text.words[i]).key
            set_id = look_up(self.listed, pair(key, text.tags[i]))
            set_id = set_id if set_id >= 0 else look_up(self.listed, key)
            if set_id < 0 and text.evidence[0]:
                set_id = look_up(self.listed, pair(finish(empty_key()), evidence_key(text, i)))
            k = self.shortlist(text, i, self.sets, set_id if set_id >= 0 else text.tags[i], beam)
            known.first = beam[0].label if k == 1 else self.pool.size // sizeof(Candidate)
            if k > 1:
                memcpy(push(&self.pool, k * sizeof(Candidate)), beam, k * sizeof(Candidate))
            known.second = k
        elif known.second == 1:
            beam[0].label = known.first
        else:
            memcpy(beam, <Candidate*>self.pool.data + known.first, known.second * sizeof(Candidate))
        return known.second

    cdef inline int32_t sum_of_parts(self, int32_t label) noexcept nogil:
        cdef int32_t total = 0
        cdef int64_t place
        for place in range(self.parts.starts[label], self.parts.starts[label + 1]):
            total += self.scores[self.parts.members[place]]
        return total

    cdef void sum_by_tree(self, int32_t tag) noexcept nogil:
        """Fill ``totals`` for the tag's set, with no branch to mispredict."""
        cdef const int64_t* starts = <int64_t*>self.tree_starts.data + tag
        cdef const Node* nodes = <Node*>self.nodes.data + starts[0]
        cdef const int32_t* leaves = <int32_t*>self.leaves.data + self.sets.starts[tag]
        cdef const int32_t* scores = &self.scores[0]
        cdef int32_t* sums = &self.sums[0]
        cdef int32_t* totals = &self.totals[0]
        cdef Py_ssize_t k
        for k in range(1, starts[1] - starts[0]):
            sums[k] = sums[nodes[k].parent] + scores[nodes[k].part]
        for k in range(self.sets.starts[tag + 1] - self.sets.starts[tag]):
            totals[k] = sums[leaves[k]]

    cdef int shortlist(
        self, Text text, Py_ssize_t i, Lists sets, int32_t set_id, Candidate* beam
    ) noexcept nogil:
        """The best labels of the set by the word's own features, the best first."""
        cdef Features features
        cdef Candidate new
        cdef const int32_t* members = sets.members + sets.starts[set_id]
        cdef int32_t* totals = &self.totals[0]
        cdef int k, place, n = 0, n_members = sets.starts[set_id + 1] - sets.starts[set_id]
        cdef int32_t least = -(1 << 30)  # no sum comes near it
        if n_members == 1:
            beam[0] = Candidate(members[0], 0)
            return 1
        word_features(text, i, &features)
        memset(&self.scores[0], 0, self.weights.n_outputs * sizeof(int32_t))
        self.weights.accumulate(&features, &self.scores[0])
        if sets is self.sets and set_id < self.roles.shape[0]:
            self.sum_by_tree(set_id)
        else:
            for place in range(n_members):
                totals[place] = self.sum_of_parts(members[place])
        for place in range(n_members):
            totals[place] += self.scores[self.parts.end + members[place]]
            least = max(least, totals[place] - MARGIN)
        for place in range(n_members):
            if totals[place] < least or (n == BEAM and totals[place] <= beam[n - 1].score):
                continue
            new = Candidate(members[place], totals[place])
            n += n < BEAM
            k = n - 1
            while k and beam[k - 1].score < new.score:
                beam[k] = beam[k - 1]
                k -= 1
            beam[k] = new
        return 1 if n > 1 and beam[0].score - beam[1].score > SAFE_LEAD else n

    cdef int rescore(self, const Features* features, Candidate* beam, int n) noexcept nogil:
        """Add the context's scores, and return the best candidate's place."""
        cdef int k, best = 0
        memset(&self.scores[0], 0, self.parts.end * sizeof(int32_t))
        self.weights.accumulate(features, &self.scores[0])
        for k in range(n):
            beam[k].score += self.sum_of_parts(beam[k].label)
            best = k if beam[k].score > beam[best].score else best
        return best

    cdef int safest(
        self, const Candidate* beam, int n, int best, const float* shares, int32_t* unsure
    ) noexcept nogil:
        """The candidate whose parts pass the threshold by most. Its other parts are marked as unsure."""
        cdef int k
        cdef int64_t place, first
        cdef float gain, most = 0
        memset(&self.marginals[0], 0, self.parts.end * sizeof(float))
        for k in range(n):
            for place in range(self.parts.starts[beam[k].label], self.parts.starts[beam[k].label + 1]):
                self.marginals[self.parts.members[place]] += shares[k]
        for k in range(n):
            gain = shares[k] / 100
            for place in range(self.parts.starts[beam[k].label], self.parts.starts[beam[k].label + 1]):
                gain += max(0, self.marginals[self.parts.members[place]] - self.threshold)
            if gain > most:
                best, most = k, gain
        first = self.parts.starts[beam[best].label]
        for place in range(first, self.parts.starts[beam[best].label + 1]):
            unsure[0] |= (self.marginals[self.parts.members[place]] < self.threshold) << (place - first)
        return best


cdef void softmax(const Candidate* beam, int n, int best, float* shares) noexcept nogil:
    cdef int k
    cdef float total = 0
    for k in range(n):
        shares[k] = expf(<float>(beam[k].score - beam[best].score) / UNIT)
        total += shares[k]
    for k in range(n):
        shares[k] /= total
