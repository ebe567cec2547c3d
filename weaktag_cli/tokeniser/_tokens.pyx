"""Where a token of running text ends. All that depends on the language comes in as data.

Every look ahead is bounded, so the time is linear in the text. The text ends in a line feed, at which
every loop stops.
"""

from libc.stdlib cimport free
from libc.string cimport memcmp

from weaktag_cli.formats._block cimport Slot, push, slot_of
from weaktag_cli.tokeniser._characters cimport *

cdef enum:
    LONGEST_LISTED = 64  # bytes
    LONGEST_MAILBOX = 64
    LONGEST_QUOTATION = 400
    LONGEST_SIGN = 6
    MOST_MARKS = 3  # in a row, that may be letters
    JOINER = 0x200D
    LETTER_APOSTROPHE = 0x2BC
    ANY_LETTER = INITIAL_LETTER | INNER_LETTER | FINAL_LETTER

ROLES = {
    "whole": WHOLE,
    "abbreviations": ABBREVIATION,
    "final_abbreviations": FINAL_ABBREVIATION,
    "number_abbreviations": NUMBER_ABBREVIATION,
    "proclitics": PROCLITIC,
    "enclitics": ENCLITIC,
    "prefixes": PREFIX,
    "stops": SENTENCE_STOP,
    "openers": SENTENCE_OPENER,
    "initial_letters": INITIAL_LETTER,
    "inner_letters": INNER_LETTER,
    "final_letters": FINAL_LETTER,
}
cdef Conventions NO_CONVENTIONS
CONVENTIONS = tuple(<dict>NO_CONVENTIONS)


cdef struct Run:  # of letters, digits and marks
    const uint8_t* start
    const uint8_t* end
    int length  # not counting marks
    Char first
    Char last


cdef Run read_run(const uint8_t* p) noexcept nogil:
    cdef Char c = char_at(p)
    cdef Run run
    run.start = run.end = p
    run.first = run.last = c
    run.length = 0
    while c.kind <= MARK:
        if c.kind != MARK:
            run.length += 1
            run.last = c
        run.end += c.size
        c = char_at(run.end)
    return run


cdef const uint8_t* url_end(const uint8_t* p) noexcept nogil:
    """A web address runs to the next space, less the punctuation and unopened brackets at its end."""
    cdef const uint8_t* end = p
    cdef int depth = 0
    cdef Char c = char_at(p)
    while not (is_gap(c) or c.kind == QUOTE or c.kind == WIDE_STOP or among(c.code, "<>")):
        depth += (c.kind == OPENER) - (c.kind == CLOSER)
        if depth < 0:
            break
        p += c.size
        if c.kind != STOP and c.kind != PAUSE and c.kind != APOSTROPHE:
            end = p
        c = char_at(p)
    return end


cdef const uint8_t* address_end(const uint8_t* start, const uint8_t* p) noexcept nogil:
    """The end of the web or mail address whose first run is ``start`` to ``p``, or NULL."""
    if memcmp(p, b"://", 3) == 0 or (p - start == 6 and memcmp(start, b"mailto:", 7) == 0):
        return url_end(start)
    if p - start == 3 and memcmp(start, b"www.", 4) == 0 and is_alnum(char_at(p + 1)):
        return url_end(start)
    while p - start < LONGEST_MAILBOX and (
        is_ascii_letter(p[0]) or is_ascii_digit(p[0]) or among(p[0], "._%+-")
    ):
        p += 1
    if p[0] != c"@" or not is_alnum(char_at(p + 1)):
        return NULL
    p = run_end(p + 1)
    while among(p[0], ".-") and is_alnum(char_at(p + 1)):
        p = run_end(p + 1)
    return p


cdef inline bint has_role(Cutter cutter, const uint8_t* start, const uint8_t* end, int role) noexcept nogil:
    return cutter.roles_by_last[(end - 1)[0]] & role and cutter.roles_of(start, end) & role


cdef const uint8_t* listed_end(Cutter cutter, const uint8_t* start, int role) noexcept nogil:
    """The end of the longest spelling with this role that starts here and is not a plain word, or NULL."""
    cdef const uint8_t* found = NULL
    cdef const uint8_t* p = run_end(start)
    cdef Char c = char_at(p)
    while not is_gap(c) and p - start < LONGEST_LISTED:
        p = run_end(p) if c.kind <= MARK else p + c.size
        c = char_at(p)
        if c.kind > MARK and has_role(cutter, start, p, role):
            found = p
    return found


cdef bint starts_enclitic(Cutter cutter, const uint8_t* p) noexcept nogil:
    """True in donne-le and donne-le-moi, but not in Aix-en-Provence."""
    cdef const uint8_t* end = listed_end(cutter, p, ENCLITIC)
    return end != NULL and (char_at(end).kind != HYPHEN or listed_end(cutter, end, ENCLITIC) != NULL)


cdef inline int letter_roles(Cutter cutter, const uint8_t* p, Char c) noexcept nogil:
    """The places in a word where the mark at ``p`` is a letter."""
    if c.code == LETTER_APOSTROPHE:
        return ANY_LETTER
    if not cutter.has_letters or c.kind <= NEWLINE:
        return 0
    return cutter.roles_of(p, p + c.size) & ANY_LETTER


cdef bint closes_quotation(const Cursor* cursor, const uint8_t* p) noexcept nogil:
    """Whether the apostrophe here is the last that could close the quotation, if one is open."""
    cdef uint32_t closer = 0x2019 if cursor.quoted == 0x2018 else cursor.quoted
    cdef const uint8_t* start = p
    cdef Char c = char_at(p)
    if c.code != closer or closer == LETTER_APOSTROPHE:
        return False
    while c.kind != NEWLINE and p - start < LONGEST_QUOTATION:
        p += c.size
        c = char_at(p)
        if c.code == cursor.quoted and (p - 1)[0] == c" ":  # the next one opens
            break
        if c.code == closer and not is_alnum(char_at(p + c.size)):
            return False
    return True


cdef void take_letters(Cutter cutter, const Cursor* cursor, Run* run) noexcept nogil:
    """Lengthen a run by the apostrophes, colons and other marks that the language uses as letters."""
    cdef const uint8_t* p
    cdef const uint8_t* final_end
    cdef bint inner
    cdef int roles, _
    cdef Char c
    cdef Run more
    while is_letter(run.last):
        p = final_end = run.end
        inner = True
        for _ in range(MOST_MARKS):
            c = char_at(p)
            roles = letter_roles(cutter, p, c)
            if not roles:
                break
            inner = inner and roles & INNER_LETTER
            if final_end == p and roles & FINAL_LETTER and not closes_quotation(cursor, p):
                final_end += c.size
            p += c.size
        c = char_at(p)
        if not is_alnum(c):
            run.end = final_end
            return
        if p == run.end or not inner or not is_letter(c):
            return
        if cutter.roles_of(cursor.start, p) & PROCLITIC or starts_enclitic(cutter, run.end):
            return
        more = read_run(p)
        run.end, run.last = more.end, more.last
        run.length += more.length


cdef bint is_repeated(const Run* left, const Run* right) noexcept nogil:
    """Whether two runs share three letters in a row, as in anak-anak, berlari-lari and sayur-mayur."""
    cdef const uint8_t* a = left.start
    cdef const uint8_t* b
    if left.end - a > LONGEST_LISTED or right.end - right.start > LONGEST_LISTED:
        return False
    while a + 3 <= left.end:
        b = right.start
        while b + 3 <= right.end:
            if a[0] | 32 == b[0] | 32 and memcmp(a + 1, b + 1, 2) == 0:
                return True
            b += 1
        a += 1
    return False


cdef bint joins_at_hyphen(Cutter cutter, const Run* left, const Run* right, bint phone) noexcept nogil:
    if left.last.kind == DIGIT and right.first.kind == DIGIT:
        return phone or not cutter.conventions.split_ranges
    if not cutter.conventions.split_hyphens or cutter.roles_of(left.start, right.start) & PREFIX:
        return True
    return cutter.conventions.keep_reduplication and is_repeated(left, right)


cdef bint joins(Cutter cutter, const uint8_t* start, const Run* left, Char link, Run* right) noexcept nogil:
    """Whether the token from ``start`` goes on over the character between two runs."""
    cdef bint digits = left.last.kind == DIGIT and right.first.kind == DIGIT
    cdef bint phone
    if link.kind == APOSTROPHE or link.kind == HYPHEN:
        if starts_enclitic(cutter, left.end):
            return False
        if link.kind == APOSTROPHE:
            return True
        phone = (  # or a date: three numbers, or three digits and four
            (left.start > start and (left.start - 1)[0] == c"-")
            or (right.end[0] == c"-" and is_ascii_digit(right.end[1]))
            or (left.length == 3 and right.length == 4)
        )
        return joins_at_hyphen(cutter, left, right, phone)
    if link.code == c".":
        if digits:
            return True
        if cutter.conventions.split_periods and left.length <= 2:
            return False
        if right.first.kind == UPPER and right.last.kind == LOWER and right.length > 2:  # a space is missing
            return False
        if right.first.kind == DIGIT:
            return not cutter.roles_of(start, right.start) and left.last.kind != LOWER
        return right.first.kind != CASELESS or left.length <= 2
    if link.code == c",":
        return digits
    if link.code == c":":  # 10:30, and the case endings of Swedish and Finnish: EU:s
        if left.last.kind in (UPPER, DIGIT) and right.first.kind == LOWER:
            return right.length <= 3
        return digits
    if link.code == c"/":
        if left.length == 1 and is_ethiopic(left.last.code):  # an abbreviation: ዶ/ር
            return is_ethiopic(right.first.code)
        return digits or cutter.conventions.keep_slashes
    if link.code == c"&":
        return left.last.kind == UPPER and right.first.kind == UPPER
    if link.code in (0xA0, 0x2007, 0x202F, 0x66B, 0x66C):  # separators of thousands and of Arabic decimals
        return digits and (link.kind != BLANK or (right.length == 3 and left.length <= 3))
    if link.code == 0x1361:  # the Ethiopic wordspace, typed for the colon of a time
        return digits
    if link.code == c'"':  # Hebrew acronyms
        return is_hebrew(left.last.code) and right.length == 1
    return link.code in (c"_", 0xB7, 0x5F4)  # the middle dot of Catalan; gershayim


cdef bint lacks_vowel(const Run* run) noexcept nogil:
    """Whether a run is all plain consonants, as few words are but many abbreviations."""
    cdef const uint8_t* p = run.start
    while p < run.end and is_ascii_letter(p[0]) and not among(p[0] | 32, "aeiouy"):
        p += 1
    return p == run.end


cdef const uint8_t* with_period(Cutter cutter, Cursor* cursor, const Run* last, bint dotted) noexcept nogil:
    """The end of a word that a full stop follows: after the stop if it marks an abbreviation."""
    cdef const uint8_t* after = last.end + 1
    cdef Char following = char_at(skip_blanks(after))
    cdef int roles = cutter.roles_of(cursor.start, after)
    cdef bint alone = last.start == cursor.start
    if not roles and not alone:
        roles = cutter.roles_of(last.start, after)
    cdef bint goes_on = following.kind != NEWLINE and after[0] != c"."
    if after[0] == c"." and after[1] == c".":
        return last.end
    if roles & FINAL_ABBREVIATION:
        cursor.ending = END_BEFORE_CAPITAL
    elif roles & ABBREVIATION or (roles & NUMBER_ABBREVIATION and following.kind == DIGIT):
        pass
    elif last.last.kind == DIGIT:
        if not (cutter.conventions.ordinal_periods and goes_on and last.length <= 2 + alone):
            return last.end
        cursor.ending = END_BEFORE_OPENER
    elif dotted or (alone and goes_on and last.length == 1 and last.first.kind == UPPER):
        cursor.ending = END_BEFORE_OPENER
    elif not (alone and last.length <= 5):
        return last.end
    elif not among(after[0], ",;"):
        return after if cursor.capitalised and following.kind == LOWER and lacks_vowel(last) else last.end
    return after


cdef const uint8_t* word_end(Cutter cutter, Cursor* cursor, const uint8_t* p) noexcept nogil:
    """The end of the word or number whose first run starts at ``p``."""
    cdef const uint8_t* start = cursor.start
    cdef const uint8_t* end
    cdef Run right, left = read_run(p)
    cdef Char link = char_at(left.end)
    cdef int n_dots = 0
    cdef bint short = left.length <= 3  # every run so far, as in an acronym
    if among(link.code, ":._%+-@"):
        end = address_end(start, left.end)
        if end:
            return end
    if is_armenian(left.last.code) or is_ethiopic(left.last.code):
        cursor.script = left.last.code
    while link.kind != NEWLINE:
        if cutter.has_letters or link.code == LETTER_APOSTROPHE:
            take_letters(cutter, cursor, &left)
            link = char_at(left.end)
            if link.kind == NEWLINE:
                break
        end = left.end + link.size
        if link.kind in (APOSTROPHE, HYPHEN) and cutter.roles_of(start, end) & PROCLITIC:
            if is_alnum(char_at(end)) or (cursor.start == left.start and not cursor.quoted):
                return end
        if link.code == c" " or not is_alnum(char_at(end)):
            break
        right = read_run(end)
        if not joins(cutter, start, &left, link, &right):
            break
        n_dots += link.code == c"."
        short = short and link.code == c"." and right.length <= 3 and is_letter(right.first)
        left, link = right, char_at(right.end)
    end = left.end + link.size
    if link.code == c".":
        short = short and (left.length < 3 or left.end - start < 6)  # f.eks, but not bbc.com
        return with_period(cutter, cursor, &left, n_dots and short)
    if link.code == c"/" and n_dots and left.last.kind == LOWER and is_alnum(char_at(end)):
        return url_end(start)
    if link.code == c"%" and cutter.conventions.keep_percent and left.last.kind == DIGIT:
        return end
    if link.kind == HYPHEN and cutter.conventions.keep_hanging_hyphens and among(end[0], " ,"):
        return end
    if link.kind == APOSTROPHE and not cursor.quoted and not is_alnum(char_at(end)):
        if cutter.conventions.keep_final_apostrophes or is_hebrew(left.last.code):  # typed for a geresh
            return end
    return left.end


cdef const uint8_t* sign_end(const uint8_t* start) noexcept nogil:
    """The end of a sign before a space, such as -> or the //= and |c of transcriptions; or NULL."""
    cdef const uint8_t* p = start
    cdef bint has_operator = False
    while p - start < LONGEST_SIGN and among(p[0], "/|<>=+-!?&~*])}"):
        has_operator = has_operator or among(p[0], "/|<>=+")
        p += 1
    if p == start + 1 and start[0] == c"|" and is_ascii_letter(p[0]):
        p += 1
    return p if has_operator and is_gap(char_at(p)) else NULL


cdef const uint8_t* symbol_end(Cutter cutter, Cursor* cursor, Char c) noexcept nogil:
    """The end of a token that starts with punctuation or a symbol."""
    cdef const uint8_t* p = cursor.start + c.size
    cdef Char following = char_at(p)
    if not cursor.attached:
        if among(c.code, "#@") and is_letter(following):
            return word_end(cutter, cursor, p)
        if following.kind == DIGIT and (c.code == c"." or (among(c.code, "+-") and not cursor.first)):
            return word_end(cutter, cursor, p)
        if c.kind == APOSTROPHE and is_ascii_digit(p[0]) and is_ascii_digit(p[1]) and among(p[2], "s .,\n"):
            return run_end(p)  # a year
        if cutter.conventions.keep_symbols and sign_end(cursor.start):
            return sign_end(cursor.start)
    if c.kind == APOSTROPHE:
        cursor.quoted = c.code if not cursor.attached and is_alnum(following) else 0
    if c.kind == STOP or c.kind == WIDE_STOP:
        cursor.ending = SURE_END if c.kind == WIDE_STOP else LIKELY_END
        if c.code == 0x2026 or (c.code == c"." and following.code == c"."):
            cursor.ending = END_BEFORE_CAPITAL
        while following.kind == c.kind:
            p += following.size
            following = char_at(p)
    elif c.code == c":" and is_armenian(cursor.script):
        cursor.ending = LIKELY_END
    elif c.code == c":" and following.code == c":" and is_ethiopic(cursor.script):
        p, cursor.ending = p + 1, SURE_END
    elif c.kind == FLAG_HALF and following.kind == FLAG_HALF:
        p += following.size
    elif c.kind == APOSTROPHE or c.code == c",":  # doubled, they are quotation marks
        p += following.size if following.code == c.code and char_at(p + c.size).code != c.code else 0
    elif among(c.code, "-*=_~`<>+#^/\\|$"):
        while p[0] == c.code:
            p += 1
    elif has_role(cutter, cursor.start, p, SENTENCE_STOP):
        cursor.ending = LIKELY_END
    following = char_at(p)
    while following.kind == MARK or (c.code == JOINER and following.kind == OTHER):
        p += following.size
        c, following = following, char_at(p)
    return p


cdef class Cutter:
    """Listed spellings by role, and the names of the conventions that hold. Threads may share one."""

    def __cinit__(self, spellings, conventions):
        cdef uint8_t key[2 * LONGEST_LISTED + 8]
        cdef bytes encoded
        cdef const uint8_t* text
        cdef int entry, n_bytes
        self.spellings = Vocabulary()
        self.conventions = {name: name in conventions for name in CONVENTIONS}
        for role, words in spellings.items():
            for word in words:
                encoded = word.encode()
                if not 0 < len(encoded) <= LONGEST_LISTED:
                    continue
                text = encoded
                n_bytes = fold(text, text + len(encoded), key)
                if not n_bytes:
                    continue
                self.has_letters |= <int>ROLES[role] & ANY_LETTER != 0
                entry = self.spellings.add(key[:n_bytes].decode())
                if entry * <Py_ssize_t>sizeof(int) == self.roles.size:
                    (<int*>push(&self.roles, sizeof(int)))[0] = 0
                (<int*>self.roles.data)[entry] |= <int>ROLES[role]
                self.roles_by_last[key[n_bytes - 1]] |= <int>ROLES[role]
        for entry in range(256):
            if entry >= 0x80 or c"A" <= entry <= c"Z":  # these may fold to something else
                self.roles_by_last[entry] = -1 if entry >= 0x80 else self.roles_by_last[entry | 32]

    def __dealloc__(self):
        free(self.roles.data)

    cdef int roles_of(self, const uint8_t* start, const uint8_t* end) noexcept nogil:
        cdef uint8_t key[2 * LONGEST_LISTED + 32]
        if not 0 < end - start <= LONGEST_LISTED:
            return 0
        cdef const Slot* slot = slot_of(&self.spellings.table, key, fold(start, end, key))
        return (<int*>self.roles.data)[slot.id] if slot.length else 0

    cdef bint has_initial_letter(self, const uint8_t* start) noexcept nogil:
        """Whether a word starts here with a mark that is a letter."""
        cdef Char c = char_at(start)
        return letter_roles(self, start, c) & INITIAL_LETTER and is_letter(char_at(start + c.size))

    cdef const uint8_t* token_end(self, Cursor* cursor) noexcept nogil:
        """The end of the token at the cursor, which is not at a space. It is always past the start."""
        cdef Char c = char_at(cursor.start)
        cdef const uint8_t* end = NULL
        cursor.ending = NO_END
        if cursor.attached and (c.kind == APOSTROPHE or c.kind == HYPHEN):
            end = listed_end(self, cursor.start, ENCLITIC | WHOLE)
        elif c.kind <= MARK or not cursor.attached:
            end = listed_end(self, cursor.start, WHOLE)
        if end:
            return end
        if c.kind <= MARK:
            return word_end(self, cursor, cursor.start)
        if self.has_initial_letter(cursor.start):
            return word_end(self, cursor, cursor.start + c.size)
        return symbol_end(self, cursor, c)
