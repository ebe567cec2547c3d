"""Replace contractions by their words, and make multiword tokens of clitics and their hosts."""

from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from weaktag_cli.formats._block cimport Block, Buffer, Range, Sentence, Word, count_words, push
from weaktag_cli.tokeniser.segmenter._context cimport BOUND_TO_PREVIOUS, N_CHOICE_FEATURES, Types, row_of

cdef struct Choice:  # one way to respell a word; the ids of its words follow
    int32_t previous  # the place of the word's previous choice, or 0
    uint32_t label  # picks the weights of the context; 0 if the choice is certain
    float score  # that of leaving the word alone is 0
    int32_t n_words


cdef class Expander:
    """The words that each contraction of one block's vocabulary may stand for."""

    cdef Block block
    cdef Types types
    cdef const float[::1] weights
    cdef Buffer places  # int32 [word id] where its last choice starts in `choices`, or 0
    cdef Buffer choices
    cdef Buffer spare  # Word

    def __cinit__(self, Block block not None, const float[::1] weights=None):
        if weights is not None and (not len(weights) or len(weights) & (len(weights) - 1)):
            raise ValueError("the number of weights is a power of two")
        self.block, self.types, self.weights = block, Types(block), weights
        push(&self.choices, sizeof(int32_t))

    def __dealloc__(self):
        free(self.places.data)
        free(self.choices.data)
        free(self.spare.data)

    cdef int32_t* place_table(self) except NULL:
        cdef Py_ssize_t n_new = self.block.vocabulary.table.n_words * sizeof(int32_t) - self.places.size
        memset(push(&self.places, n_new), 0, n_new)
        return <int32_t*>self.places.data

    def add(self, str token not None, words, uint32_t label=0, float score=1):
        """From now on, this token may stand for these words. With no ``label``, the context is not asked."""
        ids = [self.block.vocabulary.add(word) for word in words]
        if not 1 <= len(ids) <= 32 or (label and self.weights is None) or self.choices.size >> 30:
            raise ValueError("a contraction has up to 32 words, and only weights can choose by context")
        cdef int32_t number, contraction = self.block.vocabulary.add(token), place = self.choices.size
        cdef int32_t* places = self.place_table()
        (<Choice*>push(&self.choices, sizeof(Choice)))[0] = Choice(places[contraction], label, score, len(ids))
        for number in ids:
            (<int32_t*>push(&self.choices, sizeof(int32_t)))[0] = number
        places[contraction] = place

    def expand(self, const uint8_t[::1] roles=None, bint ranges=False):
        """Respell the text just scanned. With ``ranges``, the words that ``roles`` bind share their token."""
        cdef Block block = self.block
        cdef const int32_t* places = self.place_table()
        cdef const Word* words = <Word*>block.word_list.data
        cdef Sentence* sentences = <Sentence*>block.sentence_list.data
        cdef Py_ssize_t s, j, first, end = 0, i = 0, done = 0
        if not block.running or block.range_list.size:
            raise ValueError("only running text is expanded, and only once")
        if (ranges and roles is None) or (roles is not None and roles.shape[0] != count_words(block)):
            raise ValueError("each word needs a role")
        if not count_words(block) or (self.choices.size == sizeof(int32_t) and not ranges):
            return
        cdef const uint8_t* bound = &roles[0] if roles is not None else NULL
        self.spare.size = 0
        with nogil:
            if self.weights is not None:
                self.types.update()
            for s in range(block.sentence_list.size // <Py_ssize_t>sizeof(Sentence)):
                first, end = end, sentences[s].end
                while i < end:
                    j = i + 1
                    while ranges and j < end and bound[j] & BOUND_TO_PREVIOUS:
                        j += 1
                    if (places[words[i].id] or j > i + 1) and self.spare.size < 1LL << 33:
                        self.keep(words + done, i - done)
                        self.replace(i, j, first, end, bound)
                        done = j
                    i = j
                sentences[s].end = self.spare.size // sizeof(Word) + i - done
            self.keep(words + done, i - done)
        block.word_list, self.spare = self.spare, block.word_list

    cdef int keep(self, const Word* words, Py_ssize_t n_words) except -1 nogil:
        if n_words:
            memcpy(push(&self.spare, n_words * sizeof(Word)), words, n_words * sizeof(Word))
        return 0

    cdef const Choice* choose(
        self, Py_ssize_t i, Py_ssize_t first, Py_ssize_t end, const uint8_t* roles
    ) noexcept nogil:
        """The best choice for word ``i`` of a sentence, or NULL to leave it alone."""
        cdef int32_t place = (<int32_t*>self.places.data)[(<Word*>self.block.word_list.data)[i].id]
        cdef const Choice* choice
        cdef const Choice* best = NULL
        cdef uint64_t keys[N_CHOICE_FEATURES]
        cdef float score, highest = 0
        cdef int k
        if place and self.weights is not None:
            self.types.choice_keys(i, first, end, roles, keys)
        while place:
            choice = <Choice*>(self.choices.data + place)
            place, score = choice.previous, choice.score
            for k in range(N_CHOICE_FEATURES if choice.label else 0):
                score += self.weights[row_of(keys[k], <uint64_t>choice.label << 8 | k, self.weights.shape[0])]
            if score > highest:
                best, highest = choice, score
        return best

    cdef int replace(
        self, Py_ssize_t i, Py_ssize_t j, Py_ssize_t first, Py_ssize_t end, const uint8_t* roles
    ) except -1 nogil:
        """Add the words of the token that pieces ``i`` to ``j`` make, and its range if they are several."""
        cdef const Word* words = <Word*>self.block.word_list.data
        cdef Range token = Range(self.spare.size // sizeof(Word), 0, words[i].start, words[j - 1].end)
        cdef const Choice* choice
        cdef const int32_t* ids
        cdef Py_ssize_t piece
        cdef int k, n_ids
        for piece in range(i, j):
            choice, ids, n_ids = self.choose(piece, first, end, roles), &words[piece].id, 1
            if choice and (choice.n_words > 1 or j > i + 1):  # a word on its own keeps the user's spelling
                ids, n_ids = <int32_t*>(choice + 1), choice.n_words
            for k in range(n_ids):
                (<Word*>push(&self.spare, sizeof(Word)))[0] = Word(ids[k], token.start, token.end)
            token.n_words += n_ids
        if token.n_words > 1:
            (<Range*>push(&self.block.range_list, sizeof(Range)))[0] = token
        return 0
