"""Scan running text into sentences of tokens."""

from libc.stdint cimport uint8_t, uint64_t

from weaktag_cli.formats._block cimport SPACE, Block, add_word, end_sentence, load_eight, trailing_zeros
from weaktag_cli.tokeniser._characters cimport *
from weaktag_cli.tokeniser._tokens cimport *


cdef inline const uint8_t* ascii_letters_end(const uint8_t* p) noexcept nogil:
    cdef uint64_t eight, small, others
    while True:
        eight = load_eight(p)
        small = (eight | 0x2020202020202020ULL) & 0x7F7F7F7F7F7F7F7FULL
        # The top bit of a byte is set if it is under "a", over "z" or not ASCII.
        others = ~(small + 0x1F1F1F1F1F1F1F1FULL) | (small + 0x0505050505050505ULL) | eight
        others &= 0x8080808080808080ULL
        if others:
            return p + (trailing_zeros(others) >> 3)
        p += 8


cdef inline bint closes(const Cursor* cursor, Char c) noexcept nogil:
    """Whether the token here still belongs to the sentence whose stop came before it."""
    if c.kind == QUOTE or c.kind == APOSTROPHE:
        if cursor.attached:
            return cursor.ending != SURE_END or c.code != 0x201C
        if c.code == c"'" and cursor.start[1] == c"'":
            return is_gap(char_at(cursor.start + 2))
        return c.code in (0xBB, 0x201D) and is_gap(char_at(cursor.start + c.size))  # French sets its » apart
    return c.kind == CLOSER


cdef bint starts_sentence(Cutter cutter, const Cursor* cursor, Char c) noexcept nogil:
    """Whether the token here starts a sentence, given how the one before it ended."""
    cdef bint low_quote = c.code == c"," and cursor.start[1] == c","
    if (c.kind == PAUSE and not low_quote) or c.kind == STOP or c.kind == WIDE_STOP:
        return False
    if cursor.ending == SURE_END:
        return True
    cdef const uint8_t* p = cursor.start
    cdef int _
    for _ in range(3):  # look past opening quotes, brackets and dashes
        if not is_alnum(c) and c.kind != NEWLINE:
            p += c.size
            c = char_at(p)
    if cursor.ending == END_BEFORE_OPENER:
        return c.kind == UPPER and p[1] != c"." and cutter.roles_of(p, run_end(p)) & SENTENCE_OPENER
    if cursor.ending == END_BEFORE_CAPITAL or cursor.attached:
        return c.kind == UPPER
    return c.kind != LOWER or not cursor.capitalised


cdef const uint8_t* scan_line(Block block, Cutter cutter, const uint8_t* p, bint sentences) except NULL nogil:
    """Scan one line, and return the start of the next."""
    cdef Cursor cursor = Cursor(
        start=p, attached=False, first=True, capitalised=False, quoted=0, script=0, ending=NO_END
    )
    cdef const uint8_t* end
    cdef int carried
    cdef bint lettered = False  # the sentence has had a letter: "1." at its start is a label, not its end
    cdef Char c
    while True:
        if lettered and cursor.ending == NO_END:
            while True:  # most tokens: plain words before a space
                end = ascii_letters_end(p)
                if end[0] >= 0xC3 and is_letter(char_at(end)):
                    end = run_end(end)
                if end == p or not (end[0] == SPACE or (end[0] == c"," and end[1] == SPACE)):
                    break
                add_word(block, p, end)
                if end[0] != SPACE:
                    add_word(block, end, end + 1)
                    end += 1
                p, cursor.attached = end + 1, False
        c = char_at(p)
        if c.kind == NEWLINE:
            end_sentence(block, True)
            return p + 1
        if c.kind == BLANK:
            p, cursor.attached = p + c.size, False
            continue
        cursor.start, carried = p, NO_END
        while is_invisible(c):  # it goes with the token after it, and is a space if there is none
            cursor.start += c.size
            c = char_at(cursor.start)
        if is_gap(c):
            p = cursor.start
            continue
        if cursor.ending != NO_END:
            if closes(&cursor, c):
                carried = cursor.ending
            elif lettered and starts_sentence(cutter, &cursor, c):
                if sentences:
                    end_sentence(block, False)
                cursor.first, cursor.script, lettered = True, 0, False
        if not lettered and is_letter(c):
            cursor.capitalised, lettered = c.kind == UPPER, True
            cursor.script = c.code if is_armenian(c.code) or is_ethiopic(c.code) else 0
        elif not lettered and cutter.has_initial_letter(cursor.start):
            cursor.capitalised, lettered = char_at(cursor.start + c.size).kind == UPPER, True
        end = cutter.token_end(&cursor)
        if cutter.conventions.split_periods and (end - 1)[0] == c"." and is_alnum(c):  # an abbreviation
            add_word(block, p, end - 1)
            p = end - 1
        add_word(block, p, end)
        cursor.ending = max(cursor.ending, carried)
        cursor.first, cursor.attached = False, end[0] != SPACE
        p = end + (end[0] == SPACE)


def scan_text(Block block not None, bytes data not None, Cutter cutter not None, bint sentences, bint final=True):
    """Tokenise lines. A line's end always ends a sentence; with ``sentences``, so does punctuation.

    Tokens that are not ``final`` get no ids: a segmenter is to make words of them.
    """
    block.load(data)
    block.running = True
    cdef const uint8_t* p = block.text.data
    with nogil:
        while p < block.text.data + block.text.size:
            p = scan_line(block, cutter, p, sentences)
        if final:
            block.identify()
