"""The text that a speaker is asked about: distinct sentences, as written, with any translations."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.bitext import Side
from weaktag_cli.formats.paragraphs import unwrapped
from weaktag_cli.formats.passages import Passage
from weaktag_cli.formats.questions import Place, Sentence, corpus_of
from weaktag_cli.formats.reading import CorpusBuilder, corpus_of_lines
from weaktag_cli.formats.scanning import Scanner
from weaktag_cli.tokeniser.segmenter.gold import Gold
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_MOST_CHARACTERS = 1_000_000  # a longer text is sampled; this much shows which words matter


class Line(NamedTuple):
    """A sentence, with its words if its file had cut it already."""

    text: str
    translation: str = ""
    given: Sentence | None = None


def lines_of_passages(passages: Iterable[Passage], tokeniser: Tokeniser) -> Iterator[Line]:
    for passage in passages:
        if passage.input_format in ("text", "paragraphs"):
            data = unwrapped(passage.data) if passage.input_format == "paragraphs" else passage.data
            scanner = Scanner(tokeniser)
            scanner.scan(data, "text", passage.path, passage.line)
            spans = scanner.block.spans()
            for first, end in pairwise(scanner.block.offsets().tolist()):
                if first < end:
                    yield Line(data[spans[first, 0] : spans[end - 1, 1]].decode())
        else:
            builder = CorpusBuilder(None, "upos")
            builder.add(passage)
            yield from _lines_of_gold(Gold.of(builder.corpus(), [passage]))


def lines_of_bitext(source: Side, target: Side) -> Iterator[Line]:
    for translation, line in zip(_lines_of_side(source), _lines_of_side(target), strict=True):
        yield line._replace(translation=translation.text)


def _lines_of_side(side: Side) -> Iterable[Line]:
    if isinstance(side.content, list) and side.input_format == "text":
        return map(Line, side.content)
    return _lines_of_gold(Gold(side.corpus()))


def _lines_of_gold(gold: Gold) -> Iterator[Line]:
    for index, text in enumerate(gold.texts() if gold.corpus.n_words else [""] * gold.corpus.n_sentences):
        yield Line(text, given=Sentence.of(gold.corpus, index))


@dataclass(frozen=True)
class Pool:
    lines: Sequence[Line]
    corpus: Corpus  # a sentence for each line, without tags

    @classmethod
    def of(cls, lines: Iterable[Line], tokeniser: Tokeniser) -> "Pool":
        return cls.cut(cls.distinct(lines), tokeniser)

    @staticmethod
    def distinct(lines: Iterable[Line]) -> list[Line]:
        """Of equal sentences, the first with a translation stays."""
        distinct: dict[str, Line] = {}
        for line in lines:
            if letters := "".join(line.text.split()):
                earlier = distinct.setdefault(letters, line)
                if line.translation and not earlier.translation:
                    distinct[letters] = line
        kept = list(distinct.values())
        order = np.random.default_rng(0).permutation(len(kept))
        sizes = np.array([len(line.text) for line in kept], np.int64)[order]
        return [kept[k] for k in np.sort(order[np.cumsum(sizes) - sizes < _MOST_CHARACTERS]).tolist()]

    @classmethod
    def cut(cls, kept: Sequence[Line], tokeniser: Tokeniser) -> "Pool":
        parts = [
            corpus_of(line.given for line in run if line.given)
            if is_cut
            else corpus_of_lines([line.text for line in run], "text", tokeniser)
            for is_cut, run in groupby(kept, lambda line: line.given is not None)
        ]
        return cls(kept, Corpus.concatenate(parts))

    def sentence(self, index: int) -> Sentence:
        text, translation, given = self.lines[index]
        if given:
            return replace(given, text=text, translation=translation)
        return Sentence.of(self.corpus, index, text, translation)

    def locate(self, token: int) -> tuple[int, int]:
        """Its sentence, and which word of that it is."""
        index = int(np.searchsorted(self.corpus.offsets, token, side="right")) - 1
        return index, token - int(self.corpus.offsets[index])

    def index_of(self, letters: str) -> int | None:
        """The sentence that is spelled so, without its spaces."""
        return self._indices.get(letters)

    def tokens_at(self, places: Iterable[Place]) -> list[int]:
        """The tokens of those of the places that this text has."""
        found = (self._tokens_in(place.letters).get(place) for place in places)
        return [token for token in found if token is not None]

    def tokens_tagged_in(self, gold: Corpus) -> tuple[list[int], Corpus]:
        """The tokens that a corpus has tags for, and those of its sentences that this text lacks."""
        tagged, found, others = (gold.candidates != 0).tolist(), [], []
        for index, first in enumerate(gold.offsets[:-1].tolist()):
            places = Sentence.of(gold, index).places
            if places and self.index_of(places[0].letters) is None:
                others.append(index)
            found += self.tokens_at(place for token, place in enumerate(places, first) if tagged[token])
        return found, gold.select(others)

    @cached_property
    def _indices(self) -> dict[str, int]:
        corpus = self.corpus
        spelled = ["".join(word.split()) for word in corpus.vocab]
        pieces = [spelled[word] for word in corpus.words.tolist()]
        for first, (n_words, written) in corpus.multiwords.items():
            pieces[first : first + n_words] = ["".join(written.split()), *[""] * (n_words - 1)]
        bounds = pairwise(corpus.offsets.tolist())
        return {"".join(pieces[first:end]): index for index, (first, end) in enumerate(bounds)}

    @cached_property
    def _known_tokens(self) -> dict[str, dict[Place, int]]:
        return {}

    def _tokens_in(self, letters: str) -> dict[Place, int]:
        if (index := self.index_of(letters)) is None:
            return {}
        if letters not in self._known_tokens:
            places = enumerate(self.sentence(index).places, int(self.corpus.offsets[index]))
            self._known_tokens[letters] = {place: token for token, place in places}
        return self._known_tokens[letters]
