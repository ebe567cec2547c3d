"""Match the words of two tokenisations of one text, as the CoNLL 2018 shared task does (Zeman et al.).

A token is a span of the text with its spaces removed, and two words match if they have the same span.
The words of a multiword token all have that token's span, so around such tokens words are matched by the
longest common subsequence of their lower-cased forms. Unlike the official scorer, we take composed and
decomposed accents, and curly and straight apostrophes, to be the same characters.
"""

import unicodedata
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from weaktag_cli.corpus import Corpus, Offsets
from weaktag_cli.errors import WeaktagError
from weaktag_cli.spelling import INVISIBLE, normalise

MAX_REGION_WORDS = 1_000
"""The most words in a run of overlapping multiword tokens; matching them takes quadratic time."""

_LIKE_SPACES = dict.fromkeys(map(ord, f"{INVISIBLE}\u1361"))  # with the Ethiopic word space

Span = tuple[int, int]


def characters(form: str) -> str:
    """What a form adds to the text, in a spelling that does not depend on where tokens end."""
    return unicodedata.normalize("NFD", "".join(normalise(form).translate(_LIKE_SPACES).split()))


@dataclass(frozen=True)
class Layout:
    """Where a corpus's words lie in its text."""

    text: str
    forms: list[str]  # [word] lower-cased
    spans: list[Span]  # [word] the span of its token
    fused: list[bool]  # [word] whether it is part of a multiword token
    sentences: set[Span]

    @classmethod
    def of(cls, corpus: Corpus) -> "Layout":
        spelled = [characters(word) for word in corpus.vocab]
        words = [spelled[word] for word in corpus.words.tolist()]
        tokens: list[str] = []
        spans: list[Span] = []
        fused: list[bool] = []
        end = 0
        while (first := len(spans)) < len(words):
            n_words, written = corpus.multiwords.get(first, (1, None))
            tokens.append(words[first] if written is None else characters(written))
            start, end = end, end + len(tokens[-1])
            spans += [(start, end)] * n_words
            fused += [written is not None] * n_words
        sentences = {(spans[a][0], spans[b - 1][1]) for a, b in pairwise(corpus.offsets.tolist()) if a < b}
        return cls("".join(tokens), [word.lower() for word in words], spans, fused, sentences)

    def word_at(self, position: int) -> int:
        """The word that holds this character; the number of words if the text ends before it."""
        return bisect_right(self.spans, position, key=lambda span: span[1])

    def inside(self, word: int, end: int) -> bool:
        """Whether a region that reaches ``end`` takes in the word. Only multiword tokens may stick out."""
        if word == len(self.spans):
            return False
        return self.spans[word][0] < end if self.fused[word] else self.spans[word][1] <= end


def match_words(gold: Layout, system: Layout) -> Offsets:
    """[gold word] the system's word that matches it, or -1. The two texts are the same."""
    partners = np.full(len(gold.spans), -1, np.int64)
    g = s = 0
    while g < len(gold.spans) and s < len(system.spans):
        if gold.fused[g] or system.fused[s]:
            ours, theirs = _region(gold, system, g, s)
            for i, j in _common_subsequence(gold.forms[ours], system.forms[theirs]):
                partners[ours.start + i] = theirs.start + j
            g, s = ours.stop, theirs.stop
        elif gold.spans[g] == system.spans[s]:
            partners[g] = s
            g, s = g + 1, s + 1
        elif gold.spans[g][0] <= system.spans[s][0]:
            g += 1
        else:
            s += 1
    return partners


def _region(gold: Layout, system: Layout, g: int, s: int) -> tuple[slice, slice]:
    """The words of each side in the shortest span that holds all of the multiword token at g or s."""
    sides, next_word = (gold, system), [g, s]
    opener = 0 if gold.fused[g] else 1
    start, end = sides[opener].spans[next_word[opener]]
    other, word = sides[1 - opener], next_word[1 - opener]
    if not other.fused[word] and other.spans[word][0] < start:
        next_word[1 - opener] += 1
    g, s = next_word
    while gold.inside(next_word[0], end) or system.inside(next_word[1], end):
        waiting = [side for side in (0, 1) if next_word[side] < len(sides[side].spans)]
        side = min(waiting, key=lambda side: sides[side].spans[next_word[side]][0])
        if sides[side].fused[next_word[side]]:
            end = max(end, sides[side].spans[next_word[side]][1])
        next_word[side] += 1
    if next_word == [g, s]:  # a multiword token written as nothing but spaces
        next_word[opener] += 1
    return slice(g, next_word[0]), slice(s, next_word[1])


def _common_subsequence(left: list[str], right: list[str]) -> Iterator[tuple[int, int]]:
    if max(len(left), len(right)) > MAX_REGION_WORDS:
        raise WeaktagError(
            f"multiword tokens overlap across {max(len(left), len(right)):,} words, "
            f"which is over the limit of {MAX_REGION_WORDS:,}"
        )
    longest = [[0] * (len(right) + 1) for _ in range(len(left) + 1)]  # [i][j] of left[i:] and right[j:]
    for i in reversed(range(len(left))):
        for j in reversed(range(len(right))):
            same = left[i] == right[j]
            longest[i][j] = longest[i + 1][j + 1] + 1 if same else max(longest[i + 1][j], longest[i][j + 1])
    i = j = 0
    while i < len(left) and j < len(right):
        if left[i] == right[j]:
            yield i, j
            i, j = i + 1, j + 1
        elif longest[i + 1][j] == longest[i][j]:
            i += 1
        else:
            j += 1
