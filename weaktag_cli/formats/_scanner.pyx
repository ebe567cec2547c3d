"""Scan the formats whose words are already marked: tokens, inline, vertical and CoNLL-U."""

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.string cimport memchr, memcmp

from weaktag_cli.formats._block cimport (
    LINE_FEED, SPACE, TAB, Block, Cell, Range, add_word, count_words, end_sentence, intern_word, load_eight,
    push, trailing_zeros,
)
from weaktag_cli.fileio._bytes cimport bytes_equal

cdef enum:
    LONGEST_VERTICAL = 100_000

VERTICAL_SENTENCE_WORDS = LONGEST_VERTICAL  # a longer run without a blank line is taken in parts


class ScanError(Exception):
    """Its arguments are the offset of a byte in the faulty line, and the cause."""


cdef int fail(Block block, const uint8_t* where, str cause) except -1:
    block.discard()
    raise ScanError(where - block.text.data, cause)


cdef str shown(const uint8_t* start, const uint8_t* end):
    return repr(start[: min(end - start, 40)].decode("utf-8", "ignore"))


cdef inline int gap_at(const uint8_t* p) noexcept nogil:
    """The length of the space here, or 0. No-break spaces join, and a line feed is not a space."""
    if p[0] < 0xC2:
        return p[0] == SPACE or p[0] == TAB or 11 <= p[0] <= 13
    if p[0] == 0xC2:
        return 2 if p[1] == 0x85 else 0
    if p[0] == 0xE2 and p[1] == 0x80:
        return 3 if (0x80 <= p[2] <= 0x8A and p[2] != 0x87) or p[2] == 0xA8 or p[2] == 0xA9 else 0
    return 3 if memcmp(p, b"\xe3\x80\x80", 3) == 0 or memcmp(p, b"\xe2\x81\x9f", 3) == 0 else 0


cdef inline const uint8_t* item_end(const uint8_t* p) noexcept nogil:
    """The next space or line feed."""
    cdef uint64_t eight, unusual
    while True:
        eight = load_eight(p)
        unusual = ((eight - 0x2121212121212121ULL) | eight) & 0x8080808080808080ULL  # under "!", or not ASCII
        if unusual:
            p += trailing_zeros(unusual) >> 3
            break
        p += 8
    while p[0] != SPACE and p[0] != LINE_FEED and not gap_at(p):
        p += 1
    return p


cdef inline const uint8_t* trim_start(const uint8_t* start, const uint8_t* end) noexcept nogil:
    while start < end and start[0] == SPACE:
        start += 1
    return start


cdef inline const uint8_t* trim_end(const uint8_t* start, const uint8_t* end) noexcept nogil:
    while end > start and ((end - 1)[0] == SPACE or (end - 1)[0] == TAB):
        end -= 1
    return end


cdef inline const uint8_t* find(const uint8_t* start, const uint8_t* end, int byte) noexcept nogil:
    cdef const uint8_t* found = <const uint8_t*>memchr(start, byte, end - start)
    return found if found else end


cdef inline bint is_blank(const uint8_t* start, const uint8_t* end) noexcept nogil:
    return start == end or (end - start == 1 and start[0] == c"_")


cdef int add_label(Block block, const uint8_t* start, const uint8_t* end) except -1 nogil:
    cdef int32_t label = -1 if is_blank(start, end) else intern_word(&block.labels.table, start, end - start)
    (<int32_t*>push(&block.label_list, sizeof(int32_t)))[0] = label
    return 0


cdef int untagged_item(Block block, const uint8_t* start, const uint8_t* end) except -1:
    return fail(block, start, f"{shown(start, end)} is not word/TAG, as every item of inline text must be")


cdef int add_tagged_item(Block block, const uint8_t* start, const uint8_t* end) except -1 nogil:
    cdef const uint8_t* slash = end - 1
    while slash > start and slash[0] != c"/":
        slash -= 1
    if slash == start or slash == end - 1:
        with gil:
            untagged_item(block, start, end)
    add_word(block, start, slash)
    return add_label(block, slash + 1, end)


def scan_lines(Block block not None, bytes data not None, bint tagged):
    """A sentence a line, split at spaces. If ``tagged``, each item is word/TAG."""
    block.load(data)
    cdef const uint8_t* p = block.text.data
    cdef const uint8_t* stop = p + block.text.size
    cdef const uint8_t* end
    with nogil:
        while p < stop:
            end = item_end(p)
            if end > p:
                if tagged:
                    add_tagged_item(block, p, end)
                else:
                    add_word(block, p, end)
            if end[0] == SPACE:
                p = end + 1
            elif end[0] == LINE_FEED:
                end_sentence(block, True)
                p = end + 1
            else:
                p = end + gap_at(end)
        block.identify()


def scan_vertical(Block block not None, bytes data not None):
    """A word a line, then perhaps a tab and its tag. A blank line ends a sentence."""
    block.load(data)
    block.spaced = True
    cdef const uint8_t* p = block.text.data
    cdef const uint8_t* stop = p + block.text.size
    cdef const uint8_t* line_end
    cdef const uint8_t* tab
    cdef const uint8_t* end
    cdef Py_ssize_t n_open = 0
    with nogil:
        while p < stop:
            line_end = find(p, stop, LINE_FEED)
            p = trim_start(p, line_end)
            if trim_end(p, line_end) == p:
                if n_open:
                    end_sentence(block, True)
                n_open = 0
            else:
                if n_open == LONGEST_VERTICAL:
                    end_sentence(block, False)
                    n_open = 0
                tab = find(p, line_end, TAB)
                end = trim_end(p, tab)
                if end == p:
                    with gil:
                        fail(block, p, "the line starts with a tab, so its word is missing")
                add_word(block, p, end)
                p = trim_start(tab + (tab < line_end), line_end)
                add_label(block, p, trim_end(p, find(p, line_end, TAB)))
                n_open += 1
            p = line_end + 1
        if n_open:
            end_sentence(block, False)
        block.identify()


cdef struct Row:  # a line of CoNLL-U
    const uint8_t* start
    const uint8_t* end  # without trailing spaces
    const uint8_t* tabs[16]

cdef struct Progress:  # through a sentence of CoNLL-U
    int n_words
    int range_end  # the last word of its latest multiword token
    const uint8_t* range_line


cdef inline int find_tabs(Row* row) noexcept nogil:
    """Count the row's tabs and note where they are, 48 bytes at a time."""
    cdef const uint8_t* p = row.start
    cdef uint64_t tabs
    cdef int n_tabs = 0
    while p < row.end:
        tabs = bytes_equal(p, TAB) | bytes_equal(p + 16, TAB) << 16 | <uint64_t>bytes_equal(p + 32, TAB) << 32
        tabs &= (1ULL << min(row.end - p, 48)) - 1
        while tabs:
            row.tabs[n_tabs & 15] = p + trailing_zeros(tabs)
            n_tabs, tabs = n_tabs + 1, tabs & (tabs - 1)
        p += 48
    return n_tabs


cdef inline const uint8_t* read_number(const uint8_t* p, int* number) noexcept nogil:
    """Read up to nine digits; the number is -1 if there are none."""
    cdef const uint8_t* start = p
    number[0] = 0
    while c"0" <= p[0] <= c"9" and p - start < 9:
        number[0] = number[0] * 10 + (p[0] - c"0")
        p += 1
    if p == start:
        number[0] = -1
    return p


cdef int wrong_columns(Block block, const Row* row, int n_tabs) except -1:
    cause = f"a line of CoNLL-U has 10 columns with tabs between them, but this one has {n_tabs + 1}"
    if row.start[: row.end - row.start].count(b" ") + n_tabs >= 9 > n_tabs:
        cause += "; are they separated by spaces?"
    return fail(block, row.start, cause)


cdef int wrong_id(Block block, const Row* row, int number, int expected) except -1:
    cause = f"the ID is {shown(row.start, row.tabs[0])} where word {expected} should come"
    if number == 1 and expected > 1:
        cause += "; is the blank line between two sentences missing?"
    return fail(block, row.start, cause)


cdef int wrong_range(Block block, const uint8_t* line, int first, int last) except -1:
    fault = "runs backwards" if last < first else "overlaps the one before it"
    return fail(block, line, f"the range {first}-{last} {fault}")


cdef int unfinished_range(Block block, const Progress* sentence) except -1:
    cause = f"the range ends at word {sentence.range_end}, but the sentence has {sentence.n_words}"
    return fail(block, sentence.range_line, cause)


cdef int add_cell_label(Block block, const Row* row, int column, const char* key, int n_key) except -1 nogil:
    """The word's tag or, if it has none, the item of MISC that starts with the key."""
    cdef const uint8_t* start = trim_start(row.tabs[column - 1] + 1, row.tabs[column])
    cdef const uint8_t* end = trim_end(start, row.tabs[column])
    if not is_blank(start, end):
        return add_label(block, start, end)
    start = row.tabs[8] + 1
    while start < row.end:
        end = find(start, row.end, c"|")
        if end - start > n_key and memcmp(start, key, n_key) == 0:
            return add_label(block, start, end)
        start = end + 1
    return add_label(block, start, start)


cdef int add_row(Block block, Row* row, Progress* sentence, int column) except -1 nogil:
    """Check a line that has columns. Return whether it is a word, not a range or an empty node."""
    cdef int first, last = 0, n_tabs = find_tabs(row)
    if n_tabs != 9:
        with gil:
            wrong_columns(block, row, n_tabs)
    cdef const uint8_t* p = read_number(row.start, &first)
    cdef uint8_t kind = p[0]
    if kind == c"-" or kind == c".":
        p = read_number(p + 1, &last)
    if p != row.tabs[0] or first < 0 or last < 0 or (kind != c"." and first != sentence.n_words + 1):
        with gil:
            wrong_id(block, row, first, sentence.n_words + 1)
    if kind == c".":
        return False
    cdef const uint8_t* form = trim_start(row.tabs[0] + 1, row.tabs[1])
    cdef const uint8_t* end = trim_end(form, row.tabs[1])
    if form == end:
        with gil:
            fail(block, row.start, "the FORM column is empty")
    if kind == TAB:
        sentence.n_words += 1
        add_word(block, form, end)
        (<Cell*>push(&block.cell_list, sizeof(Cell)))[0] = Cell(
            <int32_t>(row.tabs[column - 1] + 1 - block.text.data),
            <int32_t>(row.tabs[column] - block.text.data),
        )
        return True
    if last < first or first <= sentence.range_end:
        with gil:
            wrong_range(block, row.start, first, last)
    sentence.range_end, sentence.range_line = last, row.start
    if last > first:
        (<Range*>push(&block.range_list, sizeof(Range)))[0] = Range(
            <int32_t>count_words(block),
            last - first + 1,
            <int32_t>(form - block.text.data),
            <int32_t>(end - block.text.data),
        )
    return False


cdef int close_sentence(Block block, Progress* sentence) except -1 nogil:
    if sentence.range_end > sentence.n_words:
        with gil:
            unfinished_range(block, sentence)
    if sentence.n_words:
        end_sentence(block, True)
    sentence.n_words = sentence.range_end = 0
    return 0


def scan_conllu(Block block not None, bytes data not None, int column, bytes candidates_key):
    """Whole sentences of CoNLL-U, with tags in ``column`` (from 0). Labels are read only given a key."""
    if not 2 <= column <= 8:
        raise ValueError("tags are in one of the columns from LEMMA to DEPS")
    block.load(data)
    block.spaced = block.spliceable = True
    cdef const char* key = <const char*>candidates_key if candidates_key else NULL
    cdef int n_key = len(candidates_key or b"")
    cdef const uint8_t* stop = block.text.data + block.text.size
    cdef const uint8_t* line_end
    cdef Progress sentence = Progress(0, 0, NULL)
    cdef Row row
    row.start = block.text.data
    with nogil:
        while row.start < stop:
            line_end = find(row.start, stop, LINE_FEED)
            row.start = trim_start(row.start, line_end)
            row.end = trim_end(row.start, line_end)
            if row.start == row.end:
                close_sentence(block, &sentence)
            elif row.start[0] != c"#" and add_row(block, &row, &sentence, column) and key:
                add_cell_label(block, &row, column, key, n_key)
            row.start = line_end + 1
        close_sentence(block, &sentence)
        block.identify()
