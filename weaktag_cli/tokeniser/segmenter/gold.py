"""A treebank as the text that it was made from, with the pieces of that text that its words stand for."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, spans
from weaktag_cli.formats.passages import Passage
from weaktag_cli.spelling import MAX_TOKEN_CHARACTERS
from weaktag_cli.tokeniser.contractions import Contractions, Pieces
from weaktag_cli.tokeniser.segmenter._letters import letters_of
from weaktag_cli.tokeniser.segmenter.affix_links import FUNCTION_TAGS
from weaktag_cli.tokeniser.segmenter.syllables import split_syllables
from weaktag_cli.tokeniser.segmenter.unspaced import UNSPACED
from weaktag_cli.tokeniser.segmenter.word_model import class_of

_ROW = re.compile(rb"^(?:(\d+)(?:-(\d+))?\t(.*)|# *new(?:par|doc)\b)", re.MULTILINE)
_N_RUNS = 24
_WIDE = re.compile("[\u3000-\u303f\uff00-\uff65]")


class Piece(NamedTuple):
    """A stretch of the text, and the words that it stands for: usually itself."""

    text: str
    words: Pieces
    space: str  # after it
    is_content: bool
    in_range: bool  # it goes on with a multiword token


@dataclass(frozen=True)
class Gold:
    """Sentences that somebody has cut. ``touching`` is [word] whether no space follows, if known."""

    corpus: Corpus
    touching: NDArray[np.bool_] | None = None
    paragraphs: tuple[int, ...] = ()  # their first words

    @classmethod
    def of(cls, corpus: Corpus, passages: Iterable[Passage]) -> "Gold":
        """``passages`` are those that the corpus was read from."""
        touching: list[bool] = []
        paragraphs = []
        for passage in passages:
            if passage.input_format != "conllu":
                return cls(corpus)
            last = b""  # of a range that no space follows
            for first, end, rest in _ROW.findall(passage.data):
                if not first:
                    paragraphs.append(len(touching))
                elif end:
                    last = end if b"SpaceAfter=No" in rest else b""
                else:
                    touching.append(first == last or b"SpaceAfter=No" in rest)
                    last = b"" if first == last else last
        if len(touching) != corpus.n_words:
            return cls(corpus)
        return cls(corpus, np.array(touching) if any(touching) else None, tuple(paragraphs))

    def sample(self, n_words: int) -> "Gold":
        """About so many words, in runs of sentences from all through the text."""
        corpus = self.corpus
        if corpus.n_words <= n_words:
            return self
        chosen = np.flatnonzero(corpus.offsets[:-1] * _N_RUNS % corpus.n_words < n_words)
        words = spans(corpus.offsets[chosen], corpus.lengths()[chosen])
        paragraphs = tuple(np.flatnonzero(np.isin(words, self.paragraphs)).tolist())
        return Gold(
            corpus.select(chosen), None if self.touching is None else self.touching[words], paragraphs
        )

    def texts(self) -> list[str]:
        """The sentences as they were written."""
        corpus, spaces = self.corpus, self.spaces()
        spelled = list(map(_tidy, corpus.vocab))
        tokens = [spelled[word] + space for word, space in zip(corpus.words.tolist(), spaces, strict=True)]
        for first, (n_words, token) in corpus.multiwords.items():
            n_words = len(tokens[first : first + n_words])
            tokens[first : first + n_words] = [
                _tidy(token) + spaces[first + n_words - 1],
                *[""] * (n_words - 1),
            ]
        return ["".join(tokens[first:end]).rstrip(" ") for first, end in pairwise(corpus.offsets.tolist())]

    def spaces(self) -> list[str]:
        """[word] what follows it. Scripts without spaces have none, unless the file says where they are."""
        corpus = self.corpus
        ends = [[_is_unspaced(word, end) for word in corpus.vocab] for end in (-1, 0)]
        unspaced = np.array(ends[0], bool)[corpus.words] | np.roll(np.array(ends[1], bool)[corpus.words], -1)
        touching = unspaced if self.touching is None else self.touching
        if 2 * (touching & unspaced).sum() < unspaced.sum():
            touching = touching | unspaced
        return ["" if flag else " " for flag in touching.tolist()]

    def sentences(self, rules: Contractions, cut: bool) -> list[list[Piece]]:
        """Without ``cut``, or if the rules split it rightly, a multiword token is one piece."""
        corpus, spaces = self.corpus, self.spaces()
        spelled = list(map(_tidy, corpus.vocab))
        words = [spelled[word] for word in corpus.words.tolist()]
        content = np.array([tag not in FUNCTION_TAGS for tag in [*corpus.tags, ""]])[corpus.gold()].tolist()
        sentences = []
        for i, end in pairwise(corpus.offsets.tolist()):
            pieces: list[Piece] = []
            while i < end:
                n_words, token = corpus.multiwords.get(i, (1, words[i]))
                if n_words == 1:
                    pieces.append(Piece(words[i], (words[i],), spaces[i], content[i], False))
                else:
                    n_words, token = min(n_words, end - i), _tidy(token)
                    own, flags = tuple(words[i : i + n_words]), content[i : i + n_words]
                    cuts = _cuts(token, own, any(flags), rules) if cut else []
                    for (a, m), (b, n) in pairwise([(0, 0), *cuts, (len(token), n_words)]):
                        space = spaces[i + n_words - 1] if n == n_words else ""
                        pieces.append(Piece(token[a:b], own[m:n], space, any(flags[m:n]), a > 0))
                i += n_words
            sentences.append(pieces)
        return sentences


def _tidy(word: str) -> str:
    return " ".join(word.split()) or "_"


def is_wide(character: str) -> bool:
    """Whether it is punctuation that needs no space beside it."""
    return bool(_WIDE.match(character))


def _is_unspaced(word: str, end: int) -> bool:
    if word.isascii():
        return False
    letter = letters_of(word)[end][0]
    return class_of(letter) in UNSPACED or is_wide(letter)


def _cuts(token: str, words: Pieces, has_content: bool, rules: Contractions) -> list[tuple[int, int]]:
    """Where a multiword token parts: the number of its characters, and of its words, before each place."""
    folded = tuple(map(rules.fold, words))
    if len(token) > MAX_TOKEN_CHARACTERS or tuple(map(rules.fold, rules.split(token))) == folded:
        return []
    letters = letters_of(token)
    if "".join(folded) != rules.fold(token) and (not has_content or len(letters) <= 2):
        return []  # a fused function word is learnt whole
    spelled = [split_syllables(rules.fold(letter)) for letter in letters]
    places = dict(zip(accumulate(map(len, spelled)), accumulate(map(len, letters)), strict=True))
    parts = [split_syllables(word) for word in folded]
    blocks = SequenceMatcher(None, "".join(spelled), "".join(parts), autojunk=False).get_matching_blocks()
    cuts = [(0, 0)]
    for n_words, end in enumerate(accumulate(map(len, parts[:-1])), 1):
        beside = [
            (size, start + end - own) for start, own, size in blocks if size and own <= end <= own + size
        ]
        place = places.get(max(beside)[1], 0) if beside else 0
        if cuts[-1][0] < place < len(token) and " " not in token[place - 1 : place + 1]:
            cuts.append((place, n_words))
    return cuts[1:]


def text_of(sentence: Sequence[Piece]) -> str:
    return "".join([piece.text + piece.space for piece in sentence]).rstrip(" ")


def encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass")


def starts_of(sentences: Sequence[Sequence[Piece]]) -> Iterator[int]:
    """The first byte of each piece, in a text with a line for each sentence."""
    start = 0
    for sentence in sentences:
        for piece in sentence:
            yield start
            start += len(encoded(piece.text)) + len(piece.space)
        start += not (sentence and sentence[-1].space)
