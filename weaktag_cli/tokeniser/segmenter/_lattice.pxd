from libc.stdint cimport int32_t, uint8_t, uint64_t

from weaktag_cli.formats._block cimport Block, Buffer, Word

cdef enum:  # what the rules made of the gap between two letters
    INSIDE
    TOUCHING
    SPACED

cdef enum:  # what the model may make of it
    AS_RULES
    CUT
    FREE  # a word may end here
    BOUND  # a clitic or its host may end here

cdef enum:  # a word's role in its token
    ALONE
    PROCLITIC
    HOST
    ENCLITIC
    N_ROLES

cdef enum:  # the columns of a gap's weights: for any cut, and for a cut in these cases
    ANY_CUT
    AFTER_ONE_ATOM
    BEFORE_ONE_ATOM
    AFTER_PROCLITIC

cdef enum:  # the rows of the weights. Those for gaps follow, and then those of the lexicon.
    LENGTH_ROWS = 4  # after the transitions: [shape of an unknown word's first atom, its length]
    N_LENGTHS = 16  # length 0 holds the cost of each atom of that shape
    LETTER_ROWS = 4 + 256 * 16  # by hash: the atoms of unknown words
    N_LETTER_ROWS = 32768
    GAP_ROWS = 4 + 256 * 16 + 32768
    N_GAP_FEATURES = 16
    N_EDGE_FEATURES = 2

cdef struct Atom:  # letters that are never parted
    uint64_t key
    uint64_t scale  # what a key is multiplied by to append this one
    int32_t start  # its bytes; none in the atom that stands for white space
    int32_t end
    uint8_t shape  # of its first letter
    uint8_t gap  # before it
    uint8_t status  # of that gap

cdef struct Node:  # the gap before an atom, in the run being decoded
    double best[4]  # [role] the score of the best path whose last word ends here
    int32_t source[4]  # [role] the node where that word starts
    uint8_t before[4]  # [role of the word that starts here] the best role for the one before
    float gap[4]
    float first[4]  # [role] for an unknown word that starts with the atom
    float last[4]  # or ends with it
    double inner  # the cost of the run's atoms up to here, as parts of unknown words

cdef struct Piece:  # a word of a path
    int32_t start  # atoms
    int32_t end
    int32_t role


cdef class WordCutter:
    cdef const uint8_t[:, :, ::1] statuses
    cdef const uint64_t[::1] lexicon
    cdef const uint64_t[::1] fixed
    cdef const float[:, ::1] weights
    cdef Py_ssize_t n_gap_rows
    cdef int longest
    cdef Buffer atom_list
    cdef Buffer node_list
    cdef Buffer path  # Piece
    cdef Buffer spare  # Word
    cdef Buffer role_list  # uint8 [word]
    cdef int read_line(self, Block block, Py_ssize_t first, Py_ssize_t end) except -1 nogil
    cdef void obey_user(self, const uint8_t* text) noexcept nogil
    cdef int32_t entry_of(self, uint64_t key) noexcept nogil
    cdef bint word_scores(self, int32_t entry, float* scores) noexcept nogil
    cdef Node* score_nodes(self, const Atom* atoms, int n_atoms) except NULL nogil
    cdef int best_path(self, const Atom* atoms, int n_atoms) except -1 nogil
    cdef int cut_line(self, Block block) except -1 nogil


cdef uint64_t appended(uint64_t key, const Atom* atom) noexcept nogil
cdef void gap_rows(const Atom* atom, Py_ssize_t n_rows, int32_t* rows) noexcept nogil
cdef void edge_rows(const Atom* atom, bint last, int32_t* rows) noexcept nogil
cdef int32_t inner_row(const Atom* atom) noexcept nogil


cdef inline int32_t length_row(const Atom* atom, int length) noexcept nogil:
    return LENGTH_ROWS + atom.shape * N_LENGTHS + min(length, N_LENGTHS - 1)


cdef inline int run_length(const Atom* atom) noexcept nogil:
    """The number of atoms from this one to the next certain cut."""
    cdef int n_atoms = 1
    while atom[n_atoms].status != CUT:
        n_atoms += 1
    return n_atoms
