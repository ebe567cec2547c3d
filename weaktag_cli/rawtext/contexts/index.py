"""The context index: raw text as word ids, and its positions sorted by the two words that start there.

    vocab    the words, a line each; word 0 is EDGE
    text     the word ids, with two EDGEs between sentences and MARGIN more at either end
    order    every position but the margins', sorted by (word, next word, position)
    starts   [word + 1] where the word's positions start in `order`

A pattern is looked up by its rarest word or pair of neighbours, and its other words are compared in the text.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from weaktag_cli.corpus import Corpus, offsets_of
from weaktag_cli.errors import DamagedModel, InputError, WeaktagError
from weaktag_cli.fileio import container
from weaktag_cli.fileio.container import Arrays, setting
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.rawtext.contexts.source import EDGE, WIDTH, Known, Match, Pattern
from weaktag_cli.spelling import normalise

MAX_POSITIONS = 2**31 - 1
MARGIN = WIDTH - 1
_GAP = 2


def index_contents(parts: Iterable[Corpus]) -> tuple[dict[str, Any], Arrays]:
    """The header and the arrays of an index of these texts."""
    ids = {EDGE: 0}
    pieces = [np.zeros(MARGIN + _GAP, np.int32)]
    n_words = n_sentences = 0
    for part in parts:
        lengths = part.lengths()[part.lengths() > 0]
        n_words, n_sentences = n_words + part.n_words, n_sentences + len(lengths)
        if n_words + _GAP * (n_sentences + 1) + 2 * MARGIN > MAX_POSITIONS:
            raise WeaktagError(f"an index holds at most {MAX_POSITIONS:,} words and sentence ends")
        word_ids = np.zeros(len(part.vocab), np.int32)
        used, first = np.unique(part.words, return_index=True)
        for word in used[np.argsort(first)].tolist():  # so that ids do not depend on where parts end
            word_ids[word] = ids.setdefault(normalise(part.vocab[word]).replace("\n", " "), len(ids))
        piece = np.zeros(part.n_words + _GAP * len(lengths), np.int32)
        gaps = _GAP * np.repeat(np.arange(len(lengths)), lengths)
        piece[np.arange(part.n_words) + gaps] = word_ids[part.words]
        pieces.append(piece)
    if not n_words:
        raise WeaktagError("there are no words to index")
    text = np.concatenate([*pieces, np.zeros(MARGIN, np.int32)])
    del pieces
    keys = text[MARGIN:-MARGIN].astype(np.int64)
    starts = offsets_of(np.bincount(keys, minlength=len(ids)))
    keys <<= 32
    keys |= text[MARGIN + 1 : 1 - MARGIN]
    order = np.argsort(keys, kind="stable")
    del keys
    order += MARGIN
    arrays = Arrays(text=text, order=order.astype(np.int32), starts=starts)
    arrays.put_strings("vocab", list(ids))
    return {"words": n_words, "sentences": n_sentences, "types": len(ids) - 1}, arrays


class ContextIndex:
    """A ``ContextSource`` that maps an index from disk."""

    def __init__(self, path: AnyPath, known: Known) -> None:
        meta, arrays = container.load(path, container.INDEX)
        try:
            self.n_words: int = setting(meta, "words", int)
            self._vocab = arrays.strings("vocab")
            self._ids = {word: place for place, word in enumerate(self._vocab)}
            if self._ids.get(EDGE) != 0 or len(self._ids) != len(self._vocab):
                raise DamagedModel("its words do not start with the empty one, or some are repeated")
            self._text = arrays.indices("text", np.int32, len(self._vocab))
            end = len(self._text) - MARGIN
            self._order = arrays.indices("order", np.int32, end, (end - MARGIN,), start=MARGIN)
            starts = arrays.offsets("starts", len(self._order), len(self._vocab))
        except DamagedModel as error:
            raise InputError(path, None, f"the context index is damaged: {error}") from None
        # Memory views give plain integers, several times faster than arrays give theirs.
        self._starts, self._positions = _view(starts), _view(self._order)
        self._next_word = _view(self._text[1:]).__getitem__
        self._known = np.append(True, known(self._vocab[1:]))

    def matches(self, pattern: Pattern, wanted: int) -> list[tuple[Match, int]]:
        fixed = {place: self._ids.get(word, -1) for place, word in enumerate(pattern) if word is not None}
        if not 0 < len(fixed) < len(pattern) <= WIDTH:
            raise ValueError(f"a pattern has a word, a wildcard, and at most {WIDTH} places")
        if -1 in fixed.values():
            return []
        size, first, anchor = min(self._range(fixed, place) for place in fixed)
        if not size:
            return []
        found = self._order[first : first + size] - anchor
        for place, word in fixed.items():
            found = found[self._text.take(found + place) == word]
            if not len(found):
                return []
        found.sort()
        wildcards = [place for place in range(len(pattern)) if place not in fixed]
        fillers = self._text.take(np.add.outer(wildcards, found))
        fillers = fillers[:, self._known.take(fillers).all(axis=0)]
        counts = Counter(zip(*fillers.tolist(), strict=True))
        del counts[0,]  # an edge can be part of a context, but replaces no word
        return [(tuple(map(self._vocab.__getitem__, ids)), n) for ids, n in counts.most_common(wanted)]

    def _range(self, fixed: dict[int, int], place: int) -> tuple[int, int, int]:
        """The size and start of the part of ``order`` that holds this word, and the next if that is fixed."""
        first, end = self._starts[fixed[place]], self._starts[fixed[place] + 1]
        if place + 1 in fixed:
            first = bisect_left(self._positions, fixed[place + 1], first, end, key=self._next_word)
            end = bisect_right(self._positions, fixed[place + 1], first, end, key=self._next_word)
        return end - first, first, place


def _view(array: np.ndarray) -> Sequence[int]:
    return array.astype(array.dtype.newbyteorder("="), copy=False).view(array.dtype.char).data
