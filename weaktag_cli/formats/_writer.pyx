"""Write a scanned block with its tags, in any output format, without a Python object for each word."""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcmp, memcpy, strlen

from weaktag_cli.formats._block cimport (
    LINE_FEED, SPACE, TAB, Block, Buffer, Cell, Range, Sentence, Table, Vocabulary, Word, count_words,
    length_of, push, room, spelling_of,
)

cdef enum:
    INLINE
    VERTICAL
    JSONL
    CONLLU

cdef enum:  # columns, by their places in CoNLL-U
    LEMMA = 2
    UPOS = 3
    XPOS = 4
    FEATS = 5

_COLUMNS = ("lemma", "upos", "xpos", "feats")

cdef struct Column:
    const int32_t* ids  # [word] its entry among the names, or -1 for the word itself; NULL if not written
    const Table* names

cdef struct Form:
    const uint8_t* text
    Py_ssize_t length


cdef inline Form entry_of(const Table* table, int32_t entry) noexcept nogil:
    return Form(spelling_of(table, entry), length_of(table, entry))


cdef inline uint8_t* copy(uint8_t* p, Form form) noexcept nogil:
    """Copy from one padded buffer to another, and return the copy's end."""
    if form.length <= 32:
        memcpy(p, form.text, 32)  # two moves, where a call would branch on the length
    else:
        memcpy(p, form.text, form.length)
    return p + form.length


cdef uint8_t* copy_unbroken(uint8_t* p, Form form) noexcept nogil:
    """Copy a word with no-break spaces in place of its spaces."""
    cdef Py_ssize_t i
    for i in range(form.length):
        p[0] = 0xC2
        p += form.text[i] == SPACE
        p[0] = 0xA0 if form.text[i] == SPACE else form.text[i]
        p += 1
    return p


cdef int put_escaped(Buffer* out, Form form) except -1 nogil:
    """Append a field of inline text, with codes for the characters that end one."""
    cdef Py_ssize_t i
    for i in range(form.length):
        if form.text[i] == c"/" or form.text[i] == SPACE or form.text[i] == c"%":
            put_text(out, "%2F" if form.text[i] == c"/" else "%20" if form.text[i] == SPACE else "%25")
        else:
            push(out, 1)[0] = form.text[i]
    return 0


cdef uint8_t* copy_probability(uint8_t* p, float probability) noexcept nogil:
    cdef int i, scaled = <int>(min(probability, 1) * 10000.0 + 0.5) if probability > 0 else 0
    for i in range(5, 1, -1):
        p[i] = c"0" + scaled % 10
        scaled //= 10
    p[0], p[1] = c"0" + scaled, c"."
    return p + 6


cdef inline int put_form(Buffer* out, Form form) except -1 nogil:
    copy(push(out, form.length), form)
    return 0


cdef inline int put(Buffer* out, const uint8_t* text, Py_ssize_t length) except -1 nogil:
    return put_form(out, Form(text, length))


cdef inline int put_text(Buffer* out, const char* text) except -1 nogil:
    memcpy(push(out, strlen(text)), text, strlen(text))
    return 0


cdef inline int put_entry(Buffer* out, const Table* table, int32_t entry) except -1 nogil:
    return put_form(out, entry_of(table, entry))


cdef int put_number(Buffer* out, int64_t number) except -1 nogil:
    if number >= 10:
        put_number(out, number // 10)
    push(out, 1)[0] = c"0" + number % 10
    return 0


cdef int put_probability(Buffer* out, float probability) except -1 nogil:
    copy_probability(push(out, 6), probability)
    return 0


cdef int put_json(Buffer* out, Form form) except -1 nogil:
    """Append a JSON string. Whatever some readers take for a line's end is escaped."""
    cdef const char* digits = "0123456789abcdef"
    cdef const uint8_t* text = form.text
    cdef const uint8_t* end = text + form.length
    cdef uint8_t* p = room(out, 6 * form.length + 2)
    cdef int shift, code
    p[0] = c'"'
    p += 1
    while text < end:
        code = -1
        if text[0] < SPACE:
            code = text[0]
        elif text[0] == 0xC2 and text + 1 < end and text[1] == 0x85:
            code, text = 0x85, text + 1
        elif text[0] == 0xE2 and text + 2 < end and text[1] == 0x80 and text[2] | 1 == 0xA9:
            code, text = 0x2028 + (text[2] & 1), text + 2
        if code >= 0:
            p[0], p[1] = c"\\", c"u"
            for shift in range(4):
                p[5 - shift] = digits[(code >> 4 * shift) & 15]
            p += 6
        else:
            p[0] = c"\\"
            p += text[0] == c'"' or text[0] == c"\\"
            p[0] = text[0]
            p += 1
        text += 1
    p[0] = c'"'
    out.size = p + 1 - out.data
    return 0


cdef class Writer:
    """One thread's writer. ``names`` are the tags, already spelled as the format needs."""

    cdef Vocabulary names
    cdef int style
    cdef int tag_place
    cdef Buffer out
    # What is being written:
    cdef Block block
    cdef const Table* forms
    cdef const uint8_t* text
    cdef const Word* words
    cdef Py_ssize_t n_words
    cdef bint expanded  # some tokens have been replaced by their words
    cdef const int32_t* tags
    cdef const float* confidence  # or NULL
    cdef bint with_confidence  # true even if the block has no words
    cdef Column columns[FEATS + 1]  # by place, the tags among them
    cdef int fields[4]  # the places of the further columns, in the order asked for
    cdef int n_fields
    cdef int64_t n_characters  # before `counted`; negative if offsets are not written
    cdef Py_ssize_t counted  # a byte of the text
    cdef const Range* next_range
    cdef const Range* ranges_end

    def __cinit__(self, names, str output_format not None, bint xpos):
        self.style = ("inline", "vertical", "jsonl", "conllu").index(output_format)
        self.tag_place = XPOS if xpos else UPOS
        self.names = Vocabulary()
        for tag, name in enumerate(names):
            if self.names.add(name) != tag:
                raise ValueError("a tagset lists each tag once")

    def __dealloc__(self):
        free(self.out.data)

    def write(
        self,
        Block block not None,
        const int32_t[::1] tags not None,
        const float[::1] confidence,
        int64_t n_before,
        bint keep_empty,
        dict columns=None,
        int64_t first_character=-1,
    ):
        """The block's output. Its sentences are numbered on from ``n_before``.

        ``columns`` maps each further column's name to [word] its id, and the ``Vocabulary`` of those ids.
        With ``first_character``, the block's place in its file, JSON has each word's offsets.
        """
        cdef Py_ssize_t i, first = 0, n_words = count_words(block)
        cdef const Sentence* sentences = <Sentence*>block.sentence_list.data
        cdef bint complete, wrong = False
        if tags.shape[0] != n_words or (confidence is not None and confidence.shape[0] != n_words):
            raise ValueError("each word needs one tag, and one probability if any has")
        if not 0 <= n_before < 1LL << 62:
            raise ValueError("sentences are numbered from 1")
        self.block, self.forms, self.words = block, &block.vocabulary.table, <Word*>block.word_list.data
        self.text, self.n_words = block.text.data, n_words
        self.expanded = block.running and block.range_list.size
        self.tags = &tags[0] if n_words else NULL
        self.take_columns(columns or {})
        self.n_characters, self.counted = first_character, 0
        self.confidence = &confidence[0] if n_words and confidence is not None else NULL
        self.with_confidence = confidence is not None
        self.next_range = <Range*>block.range_list.data
        self.ranges_end = <Range*>(block.range_list.data + block.range_list.size)
        self.out.size = 0
        with nogil:
            for i in range(n_words):
                wrong |= <unsigned int>self.tags[i] >= <unsigned int>self.names.table.n_words
            if wrong:
                with gil:
                    raise ValueError("a tag is not in the tagset")
            if self.style == CONLLU and block.spliceable:
                self.splice(n_words)
            else:
                for i in range(block.sentence_list.size // <Py_ssize_t>sizeof(Sentence)):
                    if self.style == INLINE:
                        self.inline_sentence(first, sentences[i].end, sentences[i].ends_line)
                    elif self.style == JSONL and (keep_empty or sentences[i].end > first):
                        self.json_sentence(first, sentences[i].end)
                    elif self.style == VERTICAL and sentences[i].end > first:
                        complete = sentences[i].ends_line or block.running
                        self.vertical_sentence(first, sentences[i].end, complete)
                    elif sentences[i].end > first:
                        n_before += 1
                        self.conllu_sentence(first, sentences[i].end, n_before)
                    first = sentences[i].end
        return self.out.data[: self.out.size] if self.out.size else b""

    cdef int take_columns(self, dict columns) except -1:
        cdef const int32_t[::1] ids
        cdef Vocabulary names
        cdef int place
        for place in range(FEATS + 1):
            self.columns[place].ids = NULL
        self.columns[self.tag_place], self.n_fields = Column(self.tags, &self.names.table), 0
        for name, (column, names) in columns.items():
            place, ids = LEMMA + _COLUMNS.index(name), column
            if place == self.tag_place or names is None or column is None or ids.shape[0] != self.n_words:
                raise ValueError("a further column is not that of the tags, and has a value for each word")
            if self.n_words and not -1 <= column.min() <= column.max() < len(names):
                raise ValueError("a value is not among its column's names")
            if self.n_words:
                self.columns[place].ids, self.columns[place].names = &ids[0], &names.table
            self.fields[self.n_fields] = place
            self.n_fields += 1
        return 0

    cdef inline Form value_at(self, int place, Py_ssize_t i) noexcept nogil:
        cdef int32_t entry = self.columns[place].ids[i]
        return self.form_at(i) if entry < 0 else entry_of(self.columns[place].names, entry)

    cdef int64_t characters_before(self, Py_ssize_t byte) noexcept nogil:
        """A byte's place in its file, in characters. It is quickest near the last one asked for."""
        while self.counted < byte:
            self.n_characters += self.text[self.counted] >> 6 != 2
            self.counted += 1
        while self.counted > byte:
            self.counted -= 1
            self.n_characters -= self.text[self.counted] >> 6 != 2
        return self.n_characters

    cdef inline Form form_at(self, Py_ssize_t i) noexcept nogil:
        """The word's bytes: from the text, which is in the cache, unless it is part of a contraction."""
        cdef const Word* word = self.words + i
        if self.expanded and (
            (i and (word - 1).start == word.start) or (i + 1 < self.n_words and word[1].start == word.start)
        ):
            return entry_of(self.forms, word.id)
        return Form(self.text + word.start, word.end - word.start)

    cdef int inline_sentence(self, Py_ssize_t first, Py_ssize_t end, bint ends_line) except -1 nogil:
        cdef Buffer* out = &self.out
        cdef const Table* names = &self.names.table
        cdef bint spaced = self.block.spaced, confident = self.with_confidence
        cdef Py_ssize_t i
        cdef int k, n_fields = self.n_fields
        cdef Form form, name
        cdef uint8_t* p
        for i in range(first, end):
            form, name = self.form_at(i), entry_of(names, self.tags[i])
            p = room(out, 2 * form.length + name.length + 16)
            p = copy_unbroken(p, form) if spaced else copy(p, form)
            p[0] = c"/"
            p = copy(p + 1, name)
            if confident:
                p[0] = c"|"
                p = copy_probability(p + 1, self.confidence[i])
            for k in range(n_fields):
                p[0] = c"/"
                out.size = p + 1 - out.data
                put_escaped(out, self.value_at(self.fields[k], i))
                p = room(out, 1)
            p[0] = SPACE
            out.size = p + 1 - out.data
        if ends_line:
            out.size -= end > first
            put_text(out, "\n")
        return 0

    cdef int vertical_sentence(self, Py_ssize_t first, Py_ssize_t end, bint complete) except -1 nogil:
        cdef Buffer* out = &self.out
        cdef Py_ssize_t i, k
        for i in range(first, end):
            put_form(out, self.form_at(i))
            put_text(out, "\t")
            put_entry(out, &self.names.table, self.tags[i])
            for k in range(self.n_fields):
                put_text(out, "\t")
                put_form(out, self.value_at(self.fields[k], i))
            if self.confidence:
                put_text(out, "\t")
                put_probability(out, self.confidence[i])
            put_text(out, "\n")
        return put_text(out, "\n") if complete else 0

    cdef int json_sentence(self, Py_ssize_t first, Py_ssize_t end) except -1 nogil:
        cdef Buffer* out = &self.out
        cdef const Table* names = &self.names.table
        cdef const char** keys = ['],"lemmas":[', '],"upos":[', '],"xpos":[', '],"feats":[']
        cdef Py_ssize_t i, k
        put_text(out, '{"words":[')
        for i in range(first, end):
            put_json(out, self.form_at(i))
            put_text(out, ",")
        out.size -= end > first
        put_text(out, '],"tags":[')
        for i in range(first, end):
            put_json(out, entry_of(names, self.tags[i]))
            put_text(out, ",")
        out.size -= end > first
        for k in range(self.n_fields):
            put_text(out, keys[self.fields[k] - LEMMA])
            for i in range(first, end):
                put_json(out, self.value_at(self.fields[k], i))
                put_text(out, ",")
            out.size -= end > first
        if self.n_characters >= 0:
            put_text(out, '],"offsets":[')
            for i in range(first, end):
                put_text(out, "[")
                put_number(out, self.characters_before(self.words[i].start))
                put_text(out, ",")
                put_number(out, self.characters_before(self.words[i].end))
                put_text(out, "],")
            out.size -= end > first
        if self.with_confidence:
            put_text(out, '],"confidence":[')
            for i in range(first, end):
                put_probability(out, self.confidence[i])
                put_text(out, ",")
            out.size -= end > first
        return put_text(out, "]}\n")

    cdef inline bint touches_next(self, Py_ssize_t last, Py_ssize_t n_words) noexcept nogil:
        """Whether no space came between this word's token and the next."""
        cdef const Word* word = self.words + last
        return self.block.running and last + 1 < n_words and word.end == word[1].start

    cdef int put_sentence_text(self, Py_ssize_t first, Py_ssize_t end) except -1 nogil:
        cdef const Word* word
        cdef Py_ssize_t i
        for i in range(first, end):
            word = self.words + i
            if i + 1 == end or word[1].start != word.start:  # the last word of its token
                put(&self.out, self.block.text.data + word.start, word.end - word.start)
                if i + 1 < end and not self.touches_next(i, end):
                    put_text(&self.out, " ")
        return 0

    cdef int put_misc(self, const float* confidence, bint touching) except -1 nogil:
        if confidence:
            put_text(&self.out, "Confidence=")
            put_probability(&self.out, confidence[0])
            return put_text(&self.out, "|SpaceAfter=No\n") if touching else put_text(&self.out, "\n")
        return put_text(&self.out, "SpaceAfter=No\n") if touching else put_text(&self.out, "_\n")

    cdef int conllu_sentence(self, Py_ssize_t first, Py_ssize_t end, int64_t number) except -1 nogil:
        cdef Buffer* out = &self.out
        cdef const Range* token
        cdef bint touching
        cdef Py_ssize_t i, place, covered = first, n_words = count_words(self.block)
        put_text(out, "# sent_id = ")
        put_number(out, number)
        put_text(out, "\n# text = ")
        self.put_sentence_text(first, end)
        put_text(out, "\n")
        for i in range(first, end):
            if self.next_range < self.ranges_end and self.next_range.first == i:
                token, covered = self.next_range, i + self.next_range.n_words
                self.next_range += 1
                put_number(out, i - first + 1)
                put_text(out, "-")
                put_number(out, covered - first)
                put_text(out, "\t")
                put(out, self.block.text.data + token.start, token.end - token.start)
                put_text(out, "\t_\t_\t_\t_\t_\t_\t_\t")
                self.put_misc(NULL, self.touches_next(covered - 1, n_words))
            put_number(out, i - first + 1)
            put_text(out, "\t")
            put_form(out, self.form_at(i))
            for place in range(LEMMA, FEATS + 1):
                put_text(out, "\t")
                put_form(out, self.value_at(place, i)) if self.columns[place].ids else put_text(out, "_")
            put_text(out, "\t_\t_\t_\t")
            touching = i >= covered and self.touches_next(i, n_words)
            self.put_misc(self.confidence + i if self.confidence else NULL, touching)
        return put_text(out, "\n")

    cdef int splice(self, Py_ssize_t n_words) except -1 nogil:
        """Copy CoNLL-U, with new tags in the cells that the scanner marked."""
        cdef const uint8_t* text = self.block.text.data
        cdef const Cell* cells = <Cell*>self.block.cell_list.data
        cdef Py_ssize_t i, done = 0
        for i in range(n_words):
            if self.n_fields:
                done = self.splice_columns(i, cells[i].start, done)
            else:
                put(&self.out, text + done, cells[i].start - done)
                put_entry(&self.out, &self.names.table, self.tags[i])
                done = cells[i].end
            if self.confidence:
                done = self.splice_confidence(text + done, self.confidence[i]) - text
        return put(&self.out, text + done, self.block.text.size - done)

    cdef Py_ssize_t splice_columns(self, Py_ssize_t i, Py_ssize_t start, Py_ssize_t done) except -1 nogil:
        """Copy on from ``done`` through the word's last new cell, and return its end. ``start`` is in its line."""
        cdef const uint8_t* text = self.text
        cdef Py_ssize_t end, place
        while start > done and text[start - 1] != LINE_FEED:
            start -= 1
        while text[start] == SPACE or text[start] == TAB:
            start += 1
        for place in range(FEATS + 1):
            end = start
            while text[end] != TAB and text[end] != LINE_FEED:
                end += 1
            if self.columns[place].ids:
                put(&self.out, text + done, start - done)
                put_form(&self.out, self.value_at(place, i))
                done = end
            start = end + 1
        return done

    cdef const uint8_t* splice_confidence(self, const uint8_t* p, float confidence) except NULL nogil:
        """Copy the rest of a word's line, with this confidence in MISC in place of an older one."""
        cdef const uint8_t* end = p
        while end[0] != LINE_FEED:
            end += 1
        cdef const uint8_t* line_end = end
        while (end - 1)[0] == SPACE or (end - 1)[0] == TAB:
            end -= 1
        cdef const uint8_t* item = end
        cdef const uint8_t* bar
        while (item - 1)[0] != TAB:
            item -= 1
        put(&self.out, p, item - p)
        while item < end:
            bar = <const uint8_t*>memchr(item, c"|", end - item)
            bar = bar if bar else end
            if memcmp(item, b"Confidence=", 11) and not (bar - item == 1 and item[0] == c"_"):
                put(&self.out, item, bar - item)
                put_text(&self.out, "|")
            item = bar + 1
        put_text(&self.out, "Confidence=")
        put_probability(&self.out, confidence)
        return line_end
