"""Find the best words for the rules' tokens: Viterbi over a semi-Markov lattice.

    score = sum over words of word(w, role) + sum over cuts of (gap(context) + transition(role, next role))

A word of the lexicon has a row of weights. Any other is scored by its length and its letters. Only the gaps
that the model has opened are in question, and no path crosses a certain cut, so each run between two such
cuts is decoded alone.
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdlib cimport free
from libc.string cimport memset

from weaktag_cli._keys cimport find_key, finish, mix
from weaktag_cli.formats._block cimport SPACE, Sentence, count_words, push, room
from weaktag_cli.tokeniser._characters cimport Char, char_at
from weaktag_cli.tokeniser.segmenter._letters cimport *

cdef enum:
    MARGIN = 3  # atoms of white space around a line, so that features need no bounds checks
    LONGEST_ENTRY = 64  # atoms
    MOST_BYTES = 400  # a longer token has no clitics
    KEEP_WHOLE = 1  # values in the user's table
    KEEP_APART = 2
    FIRST_TEMPLATE = 1
    LAST_TEMPLATE = 3
    INNER_TEMPLATE = 5

FIRST_LENGTH_ROW, LENGTHS, FIRST_GAP_ROW = LENGTH_ROWS, N_LENGTHS, GAP_ROWS
MOST_ATOMS = LONGEST_ENTRY

cdef Letter BLANK_LETTER = letter_of(SPACE)


cdef inline uint64_t appended(uint64_t key, const Atom* atom) noexcept nogil:
    """The key of a word that goes on with this atom."""
    return (extended(key, BLANK_LETTER) if atom.gap == SPACED else key) * atom.scale + atom.key


cdef inline int32_t letter_row(int template, uint64_t key) noexcept nogil:
    return LETTER_ROWS + (mix(template, key) >> 32) % N_LETTER_ROWS


cdef inline int32_t inner_row(const Atom* atom) noexcept nogil:
    return letter_row(INNER_TEMPLATE, finish(atom.key))


cdef inline void edge_rows(const Atom* atom, bint last, int32_t* rows) noexcept nogil:
    """The features of an unknown word's first or last atom."""
    cdef int template = LAST_TEMPLATE if last else FIRST_TEMPLATE
    rows[0] = letter_row(template, finish(atom.key))
    rows[1] = letter_row(template + 1, mix(atom.key, (atom - 1 if last else atom + 1).key * 3))


cdef inline void gap_rows(const Atom* atom, Py_ssize_t n_rows, int32_t* rows) noexcept nogil:
    """The features of the gap before an atom: n-grams of the three atoms on each side, and their shapes."""
    cdef uint64_t a = (atom - 3).key, b = (atom - 2).key, c = (atom - 1).key
    cdef uint64_t d = atom[0].key, e = atom[1].key, f = atom[2].key
    cdef uint64_t left = mix(b, c * 3), middle = mix(c, d * 3), right = mix(d, e * 3)
    cdef uint64_t near = (atom - 1).shape << 8 | atom.shape
    cdef uint64_t far = ((atom - 2).shape << 8 | atom[1].shape) << 4 | (atom - 1).gap << 2 | atom[1].gap
    cdef uint64_t[N_GAP_FEATURES] keys = [
        b, c, d, e, mix(a, b * 3), left, middle, right, mix(e, f * 3),
        mix(left, a), mix(left, d), mix(right, c), mix(right, f), mix(left, right * 3),
        near, ((far << 16 | near) << 2 | (c == d) << 1) | (b == d or c == e),
    ]
    cdef int k
    for k in range(N_GAP_FEATURES):
        rows[k] = GAP_ROWS + ((mix(keys[k] * 64, keys[k] + 4 * k + atom.gap) >> 33) & (n_rows - 1))


cdef inline void add_rows(float* total, const float* weights, const int32_t* rows, int n_rows) noexcept nogil:
    cdef int k, column
    for k in range(n_rows):
        for column in range(N_ROLES):
            total[column] += weights[N_ROLES * <Py_ssize_t>rows[k] + column]


cdef inline int add_blank(Buffer* atoms) except -1 nogil:
    (<Atom*>push(atoms, sizeof(Atom)))[0] = Atom(BLANK_LETTER.key, radix(), 0, 0, WHITE, SPACED, CUT)
    return 0


cdef class WordCutter:
    """One thread's decoder. The arrays are those of a ``WordModel``, which has checked their values."""

    def __init__(
        self,
        const uint8_t[:, :, ::1] statuses not None,
        const uint64_t[::1] lexicon not None,
        const float[:, ::1] weights not None,
        Py_ssize_t n_gap_rows,
        int longest,
        const uint64_t[::1] fixed=None,
    ):
        if (statuses.shape[0], statuses.shape[1], statuses.shape[2]) != (3, N_CLASSES, N_CLASSES):
            raise ValueError("a status is needed for each kind of gap between any two classes")
        if n_gap_rows < 0 or n_gap_rows & (n_gap_rows - 1) or not 1 <= longest <= LONGEST_ENTRY:
            raise ValueError("the gaps' rows are not a power of two, or the longest word is out of range")
        if weights.shape[1] != N_ROLES or weights.shape[0] - GAP_ROWS < n_gap_rows or lexicon.shape[0] < 2:
            raise ValueError("the weights or the lexicon are too small")
        self.statuses, self.lexicon, self.weights, self.fixed = statuses, lexicon, weights, fixed
        self.n_gap_rows, self.longest = n_gap_rows, longest

    def __dealloc__(self):
        free(self.atom_list.data)
        free(self.node_list.data)
        free(self.path.data)
        free(self.spare.data)
        free(self.role_list.data)

    def cut(self, Block block not None):
        """Replace the rules' tokens by words, each with its own span and id."""
        cdef Sentence* sentences = <Sentence*>block.sentence_list.data
        cdef const Word* tokens = <Word*>block.word_list.data
        cdef Py_ssize_t s, done = 0, n_kept = 0, first = 0, word = 0
        if not self.longest or not block.running or block.range_list.size:
            raise ValueError("only running text is cut, before it is expanded")
        self.spare.size = self.role_list.size = 0
        with nogil:
            for s in range(block.sentence_list.size // <Py_ssize_t>sizeof(Sentence)):
                if not sentences[s].ends_line:
                    continue
                self.read_line(block, first, sentences[s].end)
                self.cut_line(block)
                while done < s:  # a sentence's end stays, unless a word has been joined across it
                    while (<Word*>self.spare.data)[word].end < tokens[sentences[done].end - 1].end:
                        word += 1
                    if (<Word*>self.spare.data)[word].end == tokens[sentences[done].end - 1].end:
                        sentences[n_kept], n_kept = Sentence(word + 1, False), n_kept + 1
                    done += 1
                first, done, word = sentences[s].end, s + 1, self.role_list.size
                sentences[n_kept], n_kept = Sentence(word, True), n_kept + 1
            block.sentence_list.size = n_kept * sizeof(Sentence)
            block.word_list, self.spare = self.spare, block.word_list
            block.spaced |= self.fixed is not None
            block.identify()

    def roles(self):
        """[word] its role in the text last cut, plus N_ROLES if it is bound to the word before."""
        copy = self.role_list.data[: self.role_list.size] if self.role_list.size else b""
        return np.frombuffer(copy, np.uint8)

    cdef int read_line(self, Block block, Py_ssize_t first, Py_ssize_t end) except -1 nogil:
        """Make atoms of these tokens."""
        cdef const uint8_t* text = block.text.data
        cdef const Word* token
        cdef Atom* atom = NULL
        cdef Py_ssize_t i
        cdef int32_t p
        cdef uint8_t gap, status, previous = WHITE
        cdef Letter letter
        cdef Char c
        self.atom_list.size = 0
        for i in range(MARGIN):
            add_blank(&self.atom_list)
        for i in range(first, end):
            token = <Word*>block.word_list.data + i
            p = token.start
            while p < token.end:
                c = char_at(text + p)
                letter = letter_of(c.code)
                if p > token.start:
                    gap, status = INSIDE, self.statuses[INSIDE, previous, letter.shape % CAPITAL]
                    if letter.shape == COMBINING or (status == BOUND and token.end - token.start > MOST_BYTES):
                        status = AS_RULES
                else:
                    gap, status = TOUCHING if i > first and (token - 1).end == p else SPACED, CUT
                    if i > first and (gap == TOUCHING or ((token - 1).end == p - 1 and text[p - 1] == SPACE)):
                        status = FREE if self.statuses[gap, previous, letter.shape % CAPITAL] > CUT else CUT
                    if gap == SPACED and status == CUT:
                        add_blank(&self.atom_list)
                if status != AS_RULES:
                    atom = <Atom*>push(&self.atom_list, sizeof(Atom))
                    atom[0] = Atom(0, 1, p, p, letter.shape, gap, status)
                atom.key = extended(atom.key, letter)
                if letter.shape != COMBINING:
                    atom.scale, previous = atom.scale * radix(), letter.shape % CAPITAL
                atom.end = p = min(p + c.size, token.end)
        for i in range(MARGIN):
            add_blank(&self.atom_list)
        if self.fixed is not None:
            self.obey_user(text)
        return 0

    cdef void obey_user(self, const uint8_t* text) noexcept nogil:
        """Make one atom of each token that the user has listed, taking the longest from the left."""
        cdef Atom* atoms = <Atom*>self.atom_list.data
        cdef Py_ssize_t i = 0, j, end, n_kept = 0, n_atoms = self.atom_list.size // sizeof(Atom)
        cdef int32_t found, value = 0, after
        cdef uint64_t key
        cdef Atom atom
        while i < n_atoms:
            atom, key, j, end = atoms[i], atoms[i].key, i, 0
            while atom.status != BOUND and atoms[j].end and j - i < 4 * LONGEST_ENTRY:
                found = find_key(&self.fixed[0], self.fixed.shape[0] - 1, finish(key))
                after, j = atoms[j].end, j + 1
                if found > 0 and atoms[j].status != BOUND:
                    end, value = j, found
                j += not atoms[j].end and text[after] == SPACE and atoms[j + 1].start == after + 1
                if found < 0:
                    break
                key = appended(key, atoms + j)
            if end:
                atom.status = atoms[end].status = CUT
            i += 1
            while i < end:
                if value == KEEP_APART and atoms[i].gap == SPACED:
                    atoms[n_kept], n_kept = atom, n_kept + 1
                    atom = atoms[i]
                    atom.status = CUT
                elif atoms[i].end:
                    atom.key, atom.end = appended(atom.key, atoms + i), atoms[i].end
                i += 1
            atoms[n_kept], n_kept = atom, n_kept + 1
        self.atom_list.size = n_kept * sizeof(Atom)

    cdef int32_t entry_of(self, uint64_t key) noexcept nogil:
        """A word's entry; 0 if it only starts longer ones, and -1 if not even that."""
        return find_key(&self.lexicon[0], self.lexicon.shape[0] - 1, finish(key))

    cdef bint word_scores(self, int32_t entry, float* scores) noexcept nogil:
        """Fill in an entry's score in each role, unless it is to count as unknown."""
        cdef int role
        for role in range(N_ROLES):
            scores[role] = self.weights[GAP_ROWS + self.n_gap_rows + entry - 1, role]
        return True

    cdef Node* score_nodes(self, const Atom* atoms, int n_atoms) except NULL nogil:
        cdef Node* nodes = <Node*>room(&self.node_list, (n_atoms + 1) * <Py_ssize_t>sizeof(Node))
        cdef const float* weights = &self.weights[0, 0]
        cdef int32_t rows[N_GAP_FEATURES]
        cdef int i
        memset(nodes, 0, (n_atoms + 1) * sizeof(Node))
        for i in range(n_atoms):
            if i and self.n_gap_rows:
                gap_rows(atoms + i, self.n_gap_rows, rows)
                add_rows(nodes[i].gap, weights, rows, N_GAP_FEATURES)
            edge_rows(atoms + i, False, rows)
            add_rows(nodes[i].first, weights, rows, N_EDGE_FEATURES)
            edge_rows(atoms + i, True, rows)
            add_rows(nodes[i].last, weights, rows, N_EDGE_FEATURES)
            nodes[i + 1].inner = nodes[i].inner + self.weights[inner_row(atoms + i), 0]
            nodes[i + 1].inner += self.weights[length_row(atoms + i, 0), 0]
        return nodes

    cdef int best_path(self, const Atom* atoms, int n_atoms) except -1 nogil:
        """Decode the nodes last scored. ``path`` gets the words, last first."""
        cdef Node* nodes = <Node*>self.node_list.data
        cdef Node* node
        cdef double arriving[N_ROLES]
        cdef float scores[N_ROLES]
        cdef double score, shared
        cdef int i, j, role, other, lowest, highest, token_end
        cdef int32_t entry
        cdef uint64_t key
        cdef bint bound, known
        for i in range(1, n_atoms + 1):
            for role in range(N_ROLES):
                nodes[i].best[role], nodes[i].source[role] = -INFINITY, i - 1
        for i in range(n_atoms):
            node, bound = nodes + i, atoms[i].status == BOUND
            for role in range(N_ROLES):
                arriving[role] = -INFINITY if i else 0
                for other in range(PROCLITIC if bound else ALONE, N_ROLES if i else 0):
                    score = node.best[other] + node.gap[ANY_CUT]
                    if bound:
                        score += self.weights[other, role] + (other == PROCLITIC) * node.gap[AFTER_PROCLITIC]
                    if score > arriving[role]:
                        arriving[role], node.before[role] = score, other
            token_end = i + 1  # the rules' token is always a candidate
            while (not i or atoms[i].gap != INSIDE) and token_end < n_atoms and atoms[token_end].gap == INSIDE:
                token_end += 1
            key, entry, j = atoms[i].key, 0, i + 1
            while j <= n_atoms:
                if entry >= 0:
                    entry = self.entry_of(key) if j - i <= LONGEST_ENTRY else -1
                known = entry > 0 and self.word_scores(entry, scores)
                if known or j - i <= self.longest or j == token_end:
                    shared = 0 if known else nodes[j].inner - node.inner
                    if j == i + 1:
                        shared += node.gap[BEFORE_ONE_ATOM] + nodes[j].gap[AFTER_ONE_ATOM]
                    lowest = PROCLITIC if atoms[j].status == BOUND else HOST if bound else ALONE
                    highest = ENCLITIC if bound else HOST if lowest else ALONE
                    for role in range(lowest, highest + 1):
                        if not known:
                            scores[role] = node.first[role] + nodes[j - 1].last[role]
                            scores[role] += self.weights[length_row(atoms + i, j - i), role]
                        score = arriving[role] + shared + scores[role]
                        if score > nodes[j].best[role]:
                            nodes[j].best[role], nodes[j].source[role] = score, i
                if entry >= 0:
                    key, j = appended(key, atoms + j), j + 1
                elif j - i < self.longest:
                    j += 1
                elif j < token_end:
                    j = token_end
                else:
                    break
        j, role, self.path.size = n_atoms, ALONE, 0
        for other in range(N_ROLES):
            role = other if nodes[j].best[other] > nodes[j].best[role] else role
        while j:
            i = nodes[j].source[role]
            (<Piece*>push(&self.path, sizeof(Piece)))[0] = Piece(i, j, role)
            j, role = i, nodes[i].before[role]
        return 0

    cdef int cut_line(self, Block block) except -1 nogil:
        cdef const Atom* atom = <Atom*>self.atom_list.data + MARGIN
        cdef const Atom* end = <Atom*>(self.atom_list.data + self.atom_list.size) - MARGIN
        cdef const Piece* piece
        cdef int i, n_atoms
        while atom < end:
            n_atoms, self.path.size = run_length(atom), 0
            if n_atoms > 1:
                self.score_nodes(atom, n_atoms)
                self.best_path(atom, n_atoms)
            elif atom.end:
                (<Piece*>push(&self.path, sizeof(Piece)))[0] = Piece(0, 1, ALONE)
            piece = <Piece*>(self.path.data + self.path.size)
            while piece > <Piece*>self.path.data:
                piece -= 1
                (<Word*>push(&self.spare, sizeof(Word)))[0] = Word(
                    0, atom[piece.start].start, atom[piece.end - 1].end
                )
                push(&self.role_list, 1)[0] = piece.role + N_ROLES * (atom[piece.start].status == BOUND)
                for i in range(piece.start + 1, piece.end):
                    block.spaced |= atom[i].gap == SPACED
            atom += n_atoms
        return 0


def letter_rows(const uint64_t[::1] keys not None):
    """[letter, 3] the rows for a letter at the start of an unknown word, at its end, and anywhere in it."""
    rows = np.empty((keys.shape[0], 3), np.int32)
    cdef int32_t[:, ::1] out = rows
    cdef Py_ssize_t i
    for i in range(keys.shape[0]):
        out[i, 0], out[i, 1] = letter_row(FIRST_TEMPLATE, keys[i]), letter_row(LAST_TEMPLATE, keys[i])
        out[i, 2] = letter_row(INNER_TEMPLATE, keys[i])
    return rows


def gaps_of(Block block not None):
    """[gap, 4] for each letter of the tokens: its first byte, the gap before it, the classes on both sides."""
    gaps = np.empty((block.text.size, 4), np.int32)
    cdef int32_t[:, ::1] out = gaps
    cdef const Word* tokens = <Word*>block.word_list.data
    cdef Py_ssize_t i, n_gaps = 0
    cdef int32_t p
    cdef uint8_t shape, previous = WHITE
    cdef Char c
    if not block.running or block.range_list.size:
        raise ValueError("gaps are those of running text, before it is expanded")
    for i in range(count_words(block)):
        p = tokens[i].start
        while p < tokens[i].end:
            c = char_at(block.text.data + p)
            shape = letter_of(c.code).shape % CAPITAL
            if shape != COMBINING:
                out[n_gaps, 0], out[n_gaps, 2], out[n_gaps, 3] = p, previous, shape
                out[n_gaps, 1] = INSIDE if p > tokens[i].start else SPACED - (i and tokens[i - 1].end == p)
                previous, n_gaps = shape, n_gaps + 1
            p += c.size
    return gaps[:n_gaps]
