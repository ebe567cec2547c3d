"""Choose a word's lemma among the edits that fit it. The feature templates are part of the model format."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy, memset

from weaktag_cli._keys cimport empty_key, finish, mix
from weaktag_cli.formats._block cimport PADDING, Buffer, Vocabulary, intern_word, push
from weaktag_cli.methods.stacked._ranker cimport (
    AHEAD, INITIAL_CAPITAL, LATER_CAPITAL, LETTER, MAX_CHARACTERS, UNIT, Features, Index, Lists, Memo,
    Recorder, Remembered, Spelling, Text, Weights, add, copy_of, evidence_at, evidence_key, expect, feature,
    letters_of, look_up, own_weight, pair, spelling,
)

cdef extern from "Python.h":
    Py_UCS4 to_upper "Py_UNICODE_TOUPPER"(Py_UCS4 character) noexcept nogil

cdef enum:  # the kinds of output
    ENDING = 1
    BEGINNING = 2
    CASING = 4

cdef enum:  # casings, which are also the first outputs
    LOWER = 0
    AS_WRITTEN = 1
    CAPITALISED = 2

cdef enum:  # in a key, in place of a tag
    ANY_TAG = -1
    WITH_CASING = -2
    AS_A_WORD = -3
    BACKWARDS = 1 << 16  # added to a tag, with the lemma spelled from its end

cdef enum:  # the levels of a listed lemma
    SAME_TAG = 1
    OTHER_TAG = 2

cdef enum:  # what training hides about the right lemma, so that its word stands for one never seen
    OWN_USE = 1
    LISTING = 2
    EVERYTHING = 4

cdef enum:
    FORM_COUNT = 7  # the bits of a known lemma's value
    HEADWORD = 8
    MAX_CANDIDATES = 512
    MAX_CUTS = 64
    MARGIN = 7 * UNIT  # an edit this far behind by the word's features is not tried
    NEW_LEMMA_MARGIN = 2 * UNIT  # nor this far, unless its lemma is known

cdef struct Edit:
    int32_t n_front  # characters to take off
    int32_t n_back
    int32_t front  # strings to put on
    int32_t back

cdef struct Candidate:
    int32_t edit
    int32_t casing
    int32_t listed
    int32_t score

cdef struct Lemma:
    int length
    uint32_t small[3 * MAX_CHARACTERS]
    uint32_t cased[3 * MAX_CHARACTERS]


def shared_stem(str word not None, str lemma not None):
    """Where the stem starts in the word and in the lemma, and its length.

    It is their common beginning, unless taking a prefix off the word leaves a longer one.
    """
    cdef Py_ssize_t i, j, n, start = 0, lemma_start = 0, longest = 0
    for i in range(min(len(word), 9)):
        for j in range(min(len(lemma), i + 1, 4)):
            if j == i and i and longest:
                continue
            n = 0
            while i + n < len(word) and j + n < len(lemma) and word[i + n] == lemma[j + n]:
                n += 1
            if n > longest and (i == 0 or n > 1 or n == len(lemma)):
                start, lemma_start, longest = i, j, n
    return start, lemma_start, longest


cdef inline uint64_t key_of_letters(const uint32_t* letters, int n) noexcept nogil:
    cdef uint64_t state = empty_key()
    cdef int k
    for k in range(n):
        state = mix(state, letters[k])
    return finish(state)


cdef inline bint same(const uint32_t* a, int n_a, const uint32_t* b, int n_b) noexcept nogil:
    return n_a == n_b and memcmp(a, b, 4 * n_a) == 0


cdef int encode(const uint32_t* letters, int n, uint8_t* out) noexcept nogil:
    """Write UTF-8, and return its length."""
    cdef int k, n_more, size = 0
    for k in range(n):
        n_more = (letters[k] >= 0x80) + (letters[k] >= 0x800) + (letters[k] >= 0x10000)
        out[size] = (0xFF80 >> n_more | letters[k] >> 6 * n_more) if n_more else letters[k]
        size += 1
        while n_more:
            n_more -= 1
            out[size] = 0x80 | (letters[k] >> 6 * n_more & 0x3F)
            size += 1
    return size


cdef void word_features(Text text, Py_ssize_t i, bint initial, Features* out) noexcept nogil:
    """Those for endings include the last letter, which keeps their rows short."""
    cdef const Spelling* word = spelling(text.spellings, text.words[i])
    cdef const uint32_t* letters = letters_of(text.spellings, word)
    cdef uint64_t state = empty_key(), tag = text.tags[i]
    cdef int k, layer, label, n = word.length
    cdef int64_t place
    out.n = 0
    add(out, CASING, 1, word.shape, tag)
    add(out, CASING, 2, word.shape << 1 | initial, tag)
    add(out, CASING, 3, word.shape, min(n, 6))
    add(out, ENDING | BEGINNING | CASING, 4, word.key, 0)
    add(out, ENDING, 5, word.ends[0], min(n, 10))
    add(out, ENDING, 6, word.ends[0], tag << 8 | word.shape)
    for k in range(1, min(n, 7) + 1):
        state = mix(state, letters[n - k])
        add(out, ENDING, 7, state, 0)
        if k <= 5:
            add(out, ENDING, 8, state, tag)
    state = empty_key()
    for k in range(1, min(n, 4) + 1):
        state = mix(state, letters[k - 1])
        add(out, BEGINNING, 9, state, 0)
        add(out, BEGINNING, 10, state, tag)
    for layer in range(2):
        label = evidence_at(text, layer, i)
        if label >= 0:
            add(out, ENDING, 11 + layer, label, word.ends[0])
            add(out, ENDING, 13 + layer, label, word.ends[1])
            add(out, BEGINNING, 15 + layer, label, letters[0] if n else 0)
            for place in range(text.part_starts[layer][label], text.part_starts[layer][label + 1]):
                add(out, ENDING, 17 + layer, text.parts[layer][place], word.ends[0])


cdef inline int in_each_casing(const Spelling* word, int32_t edit, Candidate* out, int n) noexcept nogil:
    """Add up to three candidates to ``n``, and return their new number."""
    cdef int casing
    for casing in range(3):
        if casing == LOWER or word.shape & (LATER_CAPITAL | INITIAL_CAPITAL * (casing == CAPITALISED)):
            out[n] = Candidate(edit, casing, 0, 0)
            n += 1
    return n


cdef class Edits:
    """A lemmatiser's tables; `lemmatiser.py` describes them.

    The first ``len(fronts)`` edits are ranked, and the last ``n_cuts`` of those take off any ending.
    """

    cdef const int32_t[:, ::1] edits, outputs
    cdef const uint64_t[::1] fronts
    cdef const uint8_t[::1] trust
    cdef Lists strings, groups
    cdef Index endings, remembered, listed, known
    cdef Py_ssize_t n_outputs, first_cut

    def __cinit__(
        self, edits, Lists strings not None, fronts, outputs, Lists groups not None, endings, remembered,
        listed, known, trust, Py_ssize_t n_cuts, Py_ssize_t n_outputs,
    ):
        self.edits, self.outputs, self.fronts, self.trust = edits, outputs, fronts, trust
        if (
            edits.shape[1] != 4 or outputs.shape != (len(fronts), 3)
            or not groups.end <= len(fronts) <= len(edits)
        ):
            raise ValueError("the lemmatiser's edits have the wrong shape")
        if not 0 <= n_cuts <= min(len(fronts), MAX_CUTS):
            raise ValueError("the lemmatiser has too many cuts")
        self.first_cut = len(fronts) - n_cuts
        if (
            edits.min(initial=0) < 0 or edits[:, :2].max(initial=0) > MAX_CHARACTERS
            or edits[:, 2:].max(initial=-1) >= strings.n_lists or strings.end > 0x110000
            or strings.sizes().max(initial=0) > MAX_CHARACTERS or outputs.min(initial=0) < 0
            or outputs.max(initial=CAPITALISED) >= n_outputs
        ):
            raise ValueError("an edit is too long, or points outside the lemmatiser")
        self.strings, self.groups, self.n_outputs = strings, groups, n_outputs
        self.endings, self.known = Index(endings, groups.n_lists), Index(known, 16)
        self.remembered, self.listed = Index(remembered, 4 * len(edits)), Index(listed, 4 * len(edits))

    cdef bint apply(self, Text text, const Spelling* word, const Candidate* how, Lemma* out) noexcept nogil:
        """Make the lemma, if the word is long enough and anything is left."""
        cdef const Edit* edit = <const Edit*>&self.edits[how.edit, 0]
        cdef const uint32_t* stem = letters_of(text.spellings, word) + edit.n_front
        cdef int n_stem = word.length - edit.n_front - edit.n_back
        cdef const int64_t* starts = self.strings.starts
        cdef int n_front = starts[edit.front + 1] - starts[edit.front]
        cdef int n_back = starts[edit.back + 1] - starts[edit.back]
        out.length = n_front + n_stem + n_back
        if n_stem < 0 or not out.length:
            return False
        if n_front:
            memcpy(out.small, self.strings.members + starts[edit.front], 4 * n_front)
        memcpy(out.small + n_front, stem, 4 * n_stem)
        memcpy(out.small + n_front + n_stem, self.strings.members + starts[edit.back], 4 * n_back)
        memcpy(out.cased, out.small, 4 * out.length)
        if how.casing == AS_WRITTEN:
            memcpy(out.cased + n_front, stem + word.length, 4 * n_stem)
        elif how.casing == CAPITALISED:
            if n_stem and not n_front and stem[word.length] != stem[0]:
                out.cased[0] = stem[word.length]
            else:
                out.cased[0] = to_upper(out.small[0])
        return True

    cdef bint find(self, Index table, const Spelling* word, int64_t tag, Candidate* out) noexcept nogil:
        """The table's entry for the word as it is written, else in lower case."""
        cdef int32_t found = look_up(table, pair(word.cased_key, tag))
        if found < 0 and word.key != word.cased_key:
            found = look_up(table, pair(word.key, tag))
        out.edit, out.casing = found >> 2, found & 3
        return found >= 0

    cdef int find_listed(self, const Spelling* word, int32_t tag, Candidate* out) noexcept nogil:
        out.listed = SAME_TAG if self.find(self.listed, word, tag, out) else 0
        if not out.listed and self.find(self.listed, word, ANY_TAG, out):
            out.listed = OTHER_TAG
        return out.listed

    cdef int candidates(self, Text text, const Spelling* word, Candidate* out) noexcept nogil:
        """The cuts that leave a known lemma, then the other edits that fit, the longest endings first."""
        cdef const uint32_t* letters = letters_of(text.spellings, word)
        cdef int k, group, edit, n = 0
        cdef int64_t place
        cdef uint64_t state
        cdef uint64_t stems[MAX_CHARACTERS + 1]
        stems[0] = empty_key()
        for k in range(word.length):
            stems[k + 1] = mix(stems[k], letters[k])
        for edit in range(self.first_cut, self.fronts.shape[0]):
            if self.edits[edit, 1] + 2 <= word.length:
                state, k = stems[word.length - self.edits[edit, 1]], self.edits[edit, 3]
                for place in range(self.strings.starts[k], self.strings.starts[k + 1]):
                    state = mix(state, self.strings.members[place])
                if look_up(self.known, pair(finish(state), ANY_TAG)) >= 0:
                    n = in_each_casing(word, edit, out, n)
        for k in range(min(word.length - 1, 20), -1, -1):
            group = look_up(self.endings, key_of_letters(letters + word.length - k, k))
            if group < 0:
                continue
            for place in range(self.groups.starts[group], self.groups.starts[group + 1]):
                edit = self.groups.members[place]
                if self.edits[edit, 0] and (
                    self.edits[edit, 0] + k >= word.length
                    or finish(stems[self.edits[edit, 0]]) != self.fronts[edit]
                ):
                    continue
                if n < MAX_CANDIDATES - (8 if k else 4):  # room stays for the word itself, and a listed lemma
                    n = in_each_casing(word, edit, out, n)
        return n

    cdef inline int32_t knowledge(self, uint64_t key, int64_t tag, int hidden) noexcept nogil:
        """Of how many forms this is the lemma (0 to 3), and whether a dictionary has it."""
        cdef int32_t value = max(0, look_up(self.known, pair(key, tag)))
        if hidden & EVERYTHING:
            return 0
        return min(3, max(0, (value & FORM_COUNT) - (hidden & OWN_USE))) | (value & HEADWORD)

    cdef void own_features(
        self, Text text, Py_ssize_t i, const Candidate* how, const Lemma* lemma, int hidden, int cased_hidden,
        Features* out,
    ) noexcept nogil:
        cdef const Spelling* word = spelling(text.spellings, text.words[i])
        cdef uint64_t key = key_of_letters(lemma.small, lemma.length), state = empty_key(), tag = text.tags[i]
        cdef bint unchanged = key == word.key
        cdef int n_back = self.edits[how.edit, 1], back = self.edits[how.edit, 3]
        cdef int k, head = 0, with_tag = 0, known = self.knowledge(key, ANY_TAG, hidden)
        out.n = 0
        if known:
            with_tag = self.knowledge(key, tag, hidden)
        add(out, 0, 30, with_tag << 4 | known, unchanged)
        add(out, 0, 31, (with_tag > 0) + (known > 0), min(lemma.length, 6))
        add(out, 0, 32, (with_tag > 0) + (known > 0), tag << 1 | unchanged)
        if not unchanged and look_up(self.known, pair(key, AS_A_WORD)) >= 0:
            add(out, 0, 33, tag, known > 0)
        if word.key != word.cased_key:
            k = self.knowledge(key_of_letters(lemma.cased, lemma.length), WITH_CASING, cased_hidden)
            add(out, 0, 34, k > 0, how.casing)
        if how.listed:
            add(out, 0, 35, how.listed, 0)
            add(out, 0, 36, how.listed, tag << 1 | unchanged)
        add(out, 0, 37, how.edit if how.edit < self.fronts.shape[0] else -1, tag)
        for k in range(1, min(lemma.length, 4 if with_tag else 9) + 1):
            state = mix(state, lemma.small[lemma.length - k])
            if k <= 4:
                add(out, 0, 38, state, tag)
            if not with_tag and 4 <= k < lemma.length:  # a compound's head, or a verb after its prefix
                head = k if look_up(self.known, pair(finish(state), tag + BACKWARDS)) >= 0 else head
        if head:
            add(out, 0, 41, min(head, 7), tag)
        if self.first_cut <= how.edit < self.fronts.shape[0]:
            add(out, 0, 39, with_tag, min(lemma.length, 8))
        state = lemma.small[lemma.length - 1] * (self.strings.starts[back + 1] > self.strings.starts[back])
        for k in range(min(n_back, 3)):  # how the ending starts
            state = mix(state, letters_of(text.spellings, word)[word.length - n_back + k])
            add(out, 0, 40, state, tag)


cdef inline bint opens_sentence(Text text, Py_ssize_t i, Py_ssize_t first) noexcept nogil:
    """Whether the word has a capital that its place may explain."""
    if i > first + 1 or not spelling(text.spellings, text.words[i]).shape & INITIAL_CAPITAL:
        return False
    return i == first or not spelling(text.spellings, text.words[first]).shape & LETTER


cdef int with_listed(const Candidate* listed, Candidate* candidates, int n) noexcept nogil:
    """Mark the candidates that give the listed lemma, or else add it. Return their new number."""
    cdef bint found = False
    cdef int k
    for k in range(n):
        if candidates[k].edit == listed.edit:
            candidates[k].listed, found = listed.listed, True
    candidates[n] = listed[0]
    return n + (not found)


def record(
    Edits edits not None, Text text not None, list lemmas not None, list lowered not None,
    const uint8_t[::1] hidden not None, Recorder recorder not None, Recorder own_recorder not None,
):
    """Record the features of each token whose lemma is not None, and those of its candidates.

    Return a row for each candidate: its example, edit and casing, and whether it gives the lemma.
    """
    cdef Candidate candidates[MAX_CANDIDATES]
    cdef Candidate listed
    cdef Features features
    cdef Lemma lemma
    cdef Buffer rows = Buffer(NULL, 0, 0)
    cdef const Spelling* word
    cdef Py_ssize_t s, i
    cdef int k, n, n_examples = 0
    cdef bint right, nearly
    cdef bytes cased, small
    cdef int32_t* row
    cdef uint64_t key
    if not len(lemmas) == len(lowered) == hidden.shape[0] == text.n_tokens:
        raise ValueError("each token needs a lemma, or None")
    try:
        for s in range(text.n_sentences):
            for i in range(text.offsets[s], text.offsets[s + 1]):
                if lemmas[i] is None:
                    continue
                cased, small = lemmas[i].encode("utf-32-le"), lowered[i].encode("utf-32-le")
                word = spelling(text.spellings, text.words[i])
                word_features(text, i, opens_sentence(text, i, text.offsets[s]), &features)
                recorder.record(&features)
                n = edits.candidates(text, word, candidates)
                if not hidden[i] & LISTING and edits.find_listed(word, text.tags[i], &listed):
                    n = with_listed(&listed, candidates, n)
                for k in range(n):
                    if edits.apply(text, word, candidates + k, &lemma):
                        right = same(lemma.cased, lemma.length, <uint32_t*><char*>cased, len(cased) // 4)
                        nearly = same(lemma.small, lemma.length, <uint32_t*><char*>small, len(small) // 4)
                        if nearly and edits.first_cut <= candidates[k].edit < edits.fronts.shape[0]:
                            key = key_of_letters(lemma.small, lemma.length)
                            if not edits.knowledge(key, ANY_TAG, hidden[i]):
                                continue
                        edits.own_features(
                            text, i, candidates + k, &lemma, hidden[i] * nearly, hidden[i] * right, &features
                        )
                        own_recorder.record(&features)
                        row = <int32_t*>push(&rows, 16)
                        row[0], row[1] = n_examples, candidates[k].edit
                        row[2], row[3] = candidates[k].casing, right
                n_examples += 1
        return copy_of(&rows, np.int32).reshape(-1, 4)
    finally:
        free(rows.data)


cdef class Decoder:
    """One thread's lemmatiser, for texts over one ``Spellings``. ``lemmas`` grows as it works."""

    cdef readonly Vocabulary lemmas
    cdef Edits edits
    cdef Weights weights
    cdef int32_t[::1] scores
    cdef Memo memo

    def __cinit__(self, Edits edits not None, Weights weights not None):
        if edits.n_outputs != weights.n_outputs:
            raise ValueError("the lemmatiser's weights do not fit its edits")
        self.edits, self.weights, self.lemmas, self.memo = edits, weights, Vocabulary(), Memo()
        self.scores = np.zeros(weights.n_outputs, np.int32)

    def decode(self, Text text not None):
        """[token] the id of its lemma in ``lemmas``, or -1 if the word is its own lemma."""
        if text.n_tags != self.edits.trust.shape[0]:
            raise ValueError("the text has another tagset")
        result = np.empty(text.n_tokens, np.int32)
        cdef int32_t[::1] ids = result
        cdef Py_ssize_t s, i
        cdef bint initial
        cdef Remembered* known
        with nogil:
            self.memo.clear_if_large()
            for s in range(text.n_sentences):
                for i in range(text.offsets[s], text.offsets[s + 1]):
                    if i + AHEAD < text.n_tokens:
                        expect(self.memo, feature(0, text.words[i + AHEAD], evidence_key(text, i + AHEAD)))
                    initial = opens_sentence(text, i, text.offsets[s])
                    known = self.memo.slot(feature(initial, text.words[i], evidence_key(text, i)))
                    if known.second < 0:
                        known.first = self.lemma_id(text, i, initial)
                        known.second = 0
                    ids[i] = known.first
        return result

    cdef int32_t lemma_id(self, Text text, Py_ssize_t i, bint initial) except -2 nogil:
        cdef const Spelling* word = spelling(text.spellings, text.words[i])
        cdef uint8_t encoded[12 * MAX_CHARACTERS + PADDING]
        cdef Candidate how
        cdef Lemma lemma
        if not (word.whole and self.choose(text, i, initial, &how)):
            return -1
        if not self.edits.apply(text, word, &how, &lemma):
            return -1
        if same(lemma.cased, lemma.length, letters_of(text.spellings, word) + word.length, word.length):
            return -1
        return intern_word(&self.lemmas.table, encoded, encode(lemma.cased, lemma.length, encoded))

    cdef bint choose(self, Text text, Py_ssize_t i, bint initial, Candidate* out) noexcept nogil:
        cdef const Spelling* word = spelling(text.spellings, text.words[i])
        cdef Candidate candidates[MAX_CANDIDATES]
        cdef Candidate* how
        cdef Features features
        cdef Lemma lemma
        cdef int k, f, n, peak = -(1 << 30), best = -1
        if self.edits.find(self.edits.remembered, word, evidence_key(text, i) | 1LL << 62, out):
            return True
        if self.edits.find(self.edits.remembered, word, text.tags[i], out):
            return True
        if self.edits.find_listed(word, text.tags[i], out) & self.edits.trust[text.tags[i]]:
            return True
        n = self.edits.candidates(text, word, candidates)
        if out.listed:
            n = with_listed(out, candidates, n)
        word_features(text, i, initial, &features)
        memset(&self.scores[0], 0, self.weights.n_outputs * sizeof(int32_t))
        self.weights.accumulate(&features, &self.scores[0])
        for k in range(n):
            how = candidates + k
            how.score = self.scores[how.casing]
            for f in range(3 if how.edit < self.edits.fronts.shape[0] else 0):
                how.score += self.scores[self.edits.outputs[how.edit, f]]
            peak = max(peak, how.score)
        for k in range(n):
            how = candidates + k
            if (how.listed or how.score >= peak - MARGIN) and self.edits.apply(text, word, how, &lemma):
                if not (
                    how.listed or how.score >= peak - NEW_LEMMA_MARGIN
                    or self.edits.knowledge(key_of_letters(lemma.small, lemma.length), ANY_TAG, 0)
                ):
                    continue
                self.edits.own_features(text, i, how, &lemma, 0, 0, &features)
                for f in range(features.n):
                    how.score += own_weight(self.weights, features.keys[f])
                best = k if best < 0 or how.score > candidates[best].score else best
        if best >= 0:
            out[0] = candidates[best]
        return best >= 0
