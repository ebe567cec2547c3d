from libc.stdint cimport uint8_t, uint32_t

from weaktag_cli.formats._block cimport Buffer, Vocabulary

cdef enum:  # what a listed spelling is; one may be several of these
    WHOLE = 1
    ABBREVIATION = 2
    FINAL_ABBREVIATION = 4
    NUMBER_ABBREVIATION = 8
    PROCLITIC = 16
    ENCLITIC = 32
    PREFIX = 64
    SENTENCE_STOP = 128
    SENTENCE_OPENER = 256
    INITIAL_LETTER = 512  # a punctuation mark or symbol that is a letter in this place of a word
    INNER_LETTER = 1024
    FINAL_LETTER = 2048

cdef enum:  # whether a sentence ends after a token
    NO_END
    END_BEFORE_OPENER
    END_BEFORE_CAPITAL
    LIKELY_END
    SURE_END

cdef struct Conventions:
    bint split_hyphens
    bint keep_reduplication
    bint split_ranges
    bint keep_slashes
    bint keep_percent
    bint keep_hanging_hyphens
    bint keep_final_apostrophes
    bint ordinal_periods
    bint split_periods
    bint keep_symbols

cdef struct Cursor:
    const uint8_t* start  # of the token to be cut
    bint attached  # no space comes before it
    bint first  # in its sentence
    bint capitalised  # its sentence began with a capital, so a small letter will not begin the next
    uint32_t quoted  # the apostrophe that has opened a quotation, or 0
    uint32_t script  # an Armenian or Ethiopic letter of its sentence, in which colons may be full stops; or 0
    int ending  # set by `token_end`


cdef class Cutter:
    cdef Vocabulary spellings
    cdef Buffer roles  # int [id in `spellings`]
    cdef int roles_by_last[256]  # by byte: the roles of the spellings that may end in it
    cdef Conventions conventions
    cdef bint has_letters  # some spelling has one of the roles of a letter
    cdef int roles_of(self, const uint8_t* start, const uint8_t* end) noexcept nogil
    cdef bint has_initial_letter(self, const uint8_t* start) noexcept nogil
    cdef const uint8_t* token_end(self, Cursor* cursor) noexcept nogil
