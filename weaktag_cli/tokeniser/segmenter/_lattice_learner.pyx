"""Learn the lattice's weights from gold words: a structured hinge loss, AdaGrad steps and averaging.

A word's score is its prior plus the weights of its attributes. Having been seen in the gold text is one such
attribute. It is counted without the fold that is being learnt from, so that training meets unknown words as
often as tagging will.
"""

import numpy as np

from libc.math cimport sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.stdlib cimport free

from weaktag_cli.formats._block cimport Block, Buffer, Sentence, push
from weaktag_cli.tokeniser.segmenter._lattice cimport *

cdef extern from *:
    int count_bits "__builtin_popcount"(unsigned int bits) noexcept nogil

cdef enum:
    N_BINS = 4  # of the number of folds that have a word: 0, 1, 2 or 3, more
    N_SEEN_ROWS = 8  # for each length: by that bin in any role, then in the role at hand
    MOST_ROWS = 32

SEEN_ROWS = N_SEEN_ROWS


cdef inline int bin_of(unsigned int folds) noexcept nogil:
    cdef int n_folds = count_bits(folds)
    return n_folds if n_folds < 3 else 2 + (n_folds > 3)


cdef class Learner(WordCutter):
    cdef float[:, ::1] current
    cdef float[:, ::1] squares
    cdef double[:, ::1] timed  # each step times its time, for the average
    cdef const float[:, ::1] priors  # [entry, role]
    cdef const int32_t[:, ::1] attributes  # [entry] rows: of the word itself, of its length's SEEN_ROWS, others
    cdef const uint16_t[:, ::1] folds  # [entry, role] a bit for each fold that has it
    cdef const uint8_t[::1] listed  # [entry] known without the gold text
    cdef unsigned int visible  # the folds that count
    cdef double time
    cdef float step
    cdef Buffer gold_path

    def __init__(self, statuses, lexicon, weights, n_gap_rows, longest, priors, attributes, folds, listed):
        """``weights`` are changed in place. Entry ``n`` of the lexicon is described by row ``n - 1``."""
        super().__init__(statuses, lexicon, weights, n_gap_rows, longest)
        if not priors.shape == folds.shape == (len(listed), N_ROLES) or len(attributes) != len(listed):
            raise ValueError("each entry needs priors, folds and attributes")
        if not 2 <= attributes.shape[1] < MOST_ROWS or (lexicon & np.uint64(0xFFFFFF)).max() > len(listed):
            raise ValueError("an entry is not described, or has too few or too many attributes")
        if attributes.size and not 0 <= attributes.min() <= attributes.max() <= len(weights) - N_SEEN_ROWS:
            raise ValueError("an attribute has no row")
        self.current, self.squares, self.timed = weights, np.ones_like(weights), np.zeros(weights.shape)
        self.priors, self.attributes, self.folds, self.listed = priors, attributes, folds, listed

    def __dealloc__(self):
        free(self.gold_path.data)

    cdef int rows_of(self, int32_t entry, int role, int32_t* rows) noexcept nogil:
        """An entry's features in a role. There are none if only the hidden folds know it."""
        cdef const uint16_t* folds = &self.folds[entry - 1, 0]
        cdef const int32_t* attributes = &self.attributes[entry - 1, 0]
        cdef unsigned int seen = (folds[0] | folds[1] | folds[2] | folds[3]) & self.visible
        cdef int k, n_rows = self.attributes.shape[1]
        if not (seen or self.listed[entry - 1]):
            return 0
        rows[0] = attributes[1] + bin_of(seen)
        rows[1] = attributes[1] + N_BINS + bin_of(folds[role] & self.visible)
        for k in range(2, n_rows):
            rows[k] = attributes[k]
        rows[n_rows] = attributes[0]
        return n_rows + (seen != 0)

    cdef bint word_scores(self, int32_t entry, float* scores) noexcept nogil:
        cdef int32_t rows[MOST_ROWS]
        cdef int k, role, n_rows = 0
        for role in range(N_ROLES):
            scores[role], n_rows = self.priors[entry - 1, role], self.rows_of(entry, role, rows)
            for k in range(n_rows):
                scores[role] += self.current[rows[k], role]
        return n_rows > 0

    cdef void move(self, const int32_t* rows, int n_rows, int column, float sign) noexcept nogil:
        cdef float change
        cdef int k
        for k in range(n_rows):
            self.squares[rows[k], column] += 1
            change = sign * self.step / sqrtf(self.squares[rows[k], column])
            self.current[rows[k], column] += change
            self.timed[rows[k], column] += change * self.time

    cdef void move_gap(self, const Atom* atom, int column, float sign) noexcept nogil:
        cdef int32_t rows[N_GAP_FEATURES]
        if atom.status != CUT and self.n_gap_rows:
            gap_rows(atom, self.n_gap_rows, rows)
            self.move(rows, N_GAP_FEATURES, column, sign)

    cdef void move_word(self, const Atom* atoms, Piece piece, float sign) noexcept nogil:
        cdef int32_t rows[MOST_ROWS]
        cdef uint64_t key = atoms[piece.start].key
        cdef int i, n_rows
        for i in range(piece.start + 1, piece.end):
            key = appended(key, atoms + i)
        cdef int32_t entry = self.entry_of(key)
        n_rows = self.rows_of(entry, piece.role, rows) if entry > 0 else 0
        if not n_rows:
            for i in range(piece.start, piece.end):
                rows[0], rows[1] = inner_row(atoms + i), length_row(atoms + i, 0)
                self.move(rows, 2, 0, sign)
            edge_rows(atoms + piece.start, False, rows)
            edge_rows(atoms + piece.end - 1, True, rows + N_EDGE_FEATURES)
            n_rows = 2 * N_EDGE_FEATURES + 1
            rows[n_rows - 1] = length_row(atoms + piece.start, piece.end - piece.start)
        self.move(rows, n_rows, piece.role, sign)
        if piece.end == piece.start + 1:
            self.move_gap(atoms + piece.start, BEFORE_ONE_ATOM, sign)
            self.move_gap(atoms + piece.end, AFTER_ONE_ATOM, sign)

    cdef void move_path(self, const Atom* atoms, Buffer path, Buffer rival, float sign) noexcept nogil:
        """Move the weights of whatever a path has and its rival lacks. Both come last word first."""
        cdef const Piece* piece = <Piece*>path.data
        cdef const Piece* other = <Piece*>rival.data
        cdef const Atom* atom
        cdef bint same_cut
        while piece < <Piece*>(path.data + path.size):
            while other.start > piece.start:
                other += 1
            atom, same_cut = atoms + piece.start, other.start == piece.start
            if not (same_cut and other.end == piece.end and other.role == piece.role):
                self.move_word(atoms, piece[0], sign)
            if not same_cut:
                self.move_gap(atom, ANY_CUT, sign)
            if atom.status == BOUND:
                if not (same_cut and other.role == piece.role and other[1].role == piece[1].role):
                    self.move(&piece[1].role, 1, piece.role, sign)
                if piece[1].role == PROCLITIC and not (same_cut and other[1].role == PROCLITIC):
                    self.move_gap(atom, AFTER_PROCLITIC, sign)
            piece += 1

    cdef int learn_run(self, const Atom* atoms, int n_atoms, const uint8_t* gold, float margin) except -1 nogil:
        cdef Node* nodes = self.score_nodes(atoms, n_atoms)
        cdef int i, role, end = n_atoms
        cdef bint before, after
        self.gold_path.size = 0
        for i in range(n_atoms - 1, -1, -1):
            nodes[i].gap[ANY_CUT] += -margin if gold[atoms[i].start] else margin
            if gold[atoms[i].start] or not i:
                role = gold[atoms[i].start] - 1
                before, after = atoms[i].status == BOUND, atoms[end].status == BOUND
                if not ((role == PROCLITIC and after) or (role == ENCLITIC and before)):
                    role = HOST if before or after else ALONE
                (<Piece*>push(&self.gold_path, sizeof(Piece)))[0] = Piece(i, end, role)
                end = i
        self.best_path(atoms, n_atoms)
        self.move_path(atoms, self.gold_path, self.path, 1)
        self.move_path(atoms, self.path, self.gold_path, -1)
        self.time += 1
        return 0

    def learn(
        self,
        Block block not None,
        const uint8_t[::1] gold not None,
        const int64_t[::1] order not None,
        const uint16_t[::1] visible not None,
        float step,
        float margin,
    ):
        """Learn from the block's sentences in this order.

        ``gold`` is 1 + the role at each byte where a word starts. ``visible`` has each sentence's other folds.
        """
        cdef const Sentence* sentences = <Sentence*>block.sentence_list.data
        cdef Py_ssize_t k, s, n_sentences = block.sentence_list.size // sizeof(Sentence)
        cdef const Atom* atom
        cdef int n_atoms
        if gold.shape[0] != block.text.size or visible.shape[0] != n_sentences or block.range_list.size:
            raise ValueError("the gold words are not those of this block")
        if len(order) and not 0 <= np.min(order) <= np.max(order) < n_sentences:
            raise ValueError("the block has no such sentence")
        self.step = step
        with nogil:
            for k in range(order.shape[0]):
                s = order[k]
                self.visible = visible[s]
                self.read_line(block, sentences[s - 1].end if s else 0, sentences[s].end)
                atom = <Atom*>self.atom_list.data
                while atom + 1 < <Atom*>(self.atom_list.data + self.atom_list.size):
                    n_atoms = run_length(atom)
                    if n_atoms > 1:
                        self.learn_run(atom, n_atoms, &gold[0], margin)
                    atom += n_atoms

    def finish(self, unsigned int visible):
        """Average the weights in place, and return [entry, role] the scores and [entry] whether it is known."""
        weights = np.asarray(self.current)
        weights -= np.asarray(self.timed) / max(self.time, 1)
        scores, known = np.empty((len(self.listed), N_ROLES), np.float32), np.empty(len(self.listed), np.uint8)
        cdef float[:, ::1] out = scores
        cdef uint8_t[::1] flags = known
        cdef int32_t entry
        self.visible = visible
        for entry in range(out.shape[0]):
            flags[entry] = self.word_scores(entry + 1, &out[entry, 0])
        return scores, known.view(bool)
