"""CoNLL-U in which only some words are asked about: those with ``Ask=Yes`` in MISC.

A sentence keeps its own lines, so whatever else somebody has added to a file survives a new answer.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.passages import Passage, read_passages
from weaktag_cli.formats.reading import CorpusBuilder
from weaktag_cli.formats.scanning import Scanner
from weaktag_cli.tagset import UPOS

UNCHECKED_CUT = "# tokenisation = unchecked"
"""Marks a sentence that a model has cut into words. A tokeniser would learn its own errors from it."""

CHECK = "# sample = check"
"""Marks a sentence of a random sample, which must never be trained on."""

UNSURE, WRONG_CUT = "Unsure", "WrongCut"

_ASK, _NOTE = "Ask=Yes", "Answer="
_UPOS, _MISC = 3, 9
_CHECK_LINE = re.compile(rf"{CHECK}\s*\n".encode())


class Token(NamedTuple):
    """A token as it is written, and the words that it stands for."""

    written: str
    words: range
    space_after: bool


def text_of(tokens: Iterable[Token]) -> str:
    return "".join(token.written + " " * token.space_after for token in tokens).strip()


class Place(NamedTuple):
    """Names a word of a text, however the rest of its sentence is cut."""

    letters: str  # of the sentence
    start: int  # of its token, among those
    part: int  # of the token
    word: str


@dataclass(frozen=True)
class Sentence:
    words: tuple[str, ...]
    multiwords: tuple[tuple[int, int, str], ...] = ()  # first word, number of words, as written
    text: str = field(default="", compare=False)  # as it was written, if that is known
    translation: str = field(default="", compare=False)

    @classmethod
    def of(cls, corpus: Corpus, index: int, text: str = "", translation: str = "") -> "Sentence":
        tokens, ranges = range(*corpus.offsets[index : index + 2].tolist()), corpus.multiwords
        multiwords = tuple((k, *ranges[token]) for k, token in enumerate(tokens) if token in ranges)
        return cls(tuple(corpus.sentence(index)), multiwords, text, translation)

    @cached_property
    def tokens(self) -> list[Token]:
        ranges = {first: (n_words, written) for first, n_words, written in self.multiwords}
        found, first, end = [], 0, 0
        while first < len(self.words):
            n_words, written = ranges.get(first, (1, self.words[first]))
            start = self.text.find(written, end)
            end = end if start < 0 else start + len(written)
            touching = start >= 0 and bool(self.text[end : end + 1].strip())
            found.append(Token(written, range(first, min(first + n_words, len(self.words))), not touching))
            first += n_words
        return found

    @cached_property
    def letters(self) -> str:
        """As it is written, without spaces."""
        return "".join("".join(token.written for token in self.tokens).split())

    @cached_property
    def places(self) -> list[Place]:
        """[word]"""
        pieces = ["".join(token.written.split()) for token in self.tokens]
        letters, start, found = self.letters, 0, []
        for token, piece in zip(self.tokens, pieces, strict=True):
            found += [Place(letters, start, part, self.words[k]) for part, k in enumerate(token.words)]
            start += len(piece)
        return found


def corpus_of(sentences: Iterable[Sentence]) -> Corpus:
    sentences = list(sentences)
    corpus = Corpus.from_words(sentence.words for sentence in sentences)
    for offset, sentence in zip(corpus.offsets.tolist(), sentences, strict=False):
        corpus.multiwords.update((offset + k, (n, written)) for k, n, written in sentence.multiwords)
    return corpus


class Answer(NamedTuple):
    """A tag; or a note of why there is none; or neither, for a question that is still open."""

    tag: str | None = None
    note: str | None = None


@dataclass(frozen=True)
class Asked:
    """One sentence of a file."""

    lines: tuple[str, ...]

    @classmethod
    def of(cls, sentence: Sentence, comments: Iterable[str] = ()) -> "Asked":
        lines = [*comments, f"# text = {text_of(sentence.tokens)}"]
        if translation := " ".join(sentence.translation.split()):
            lines.append(f"# translation = {translation}")
        blank = "\t_" * 7
        for written, words, space_after in sentence.tokens:
            misc = "_" if space_after else "SpaceAfter=No"
            if len(words) > 1:
                lines.append(f"{words.start + 1}-{words.stop}\t{written}{blank}\t{misc}")
            lines += [
                f"{k + 1}\t{sentence.words[k]}{blank}\t{'_' if len(words) > 1 else misc}" for k in words
            ]
        return cls(tuple(lines))

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        """The line and the cells of each word."""
        rows = enumerate(line.split("\t") for line in self.lines)
        return ((line, cells) for line, cells in rows if cells[0].strip().isdecimal())

    @cached_property
    def sentence(self) -> Sentence:
        ranges = (re.match(r"(\d+)-(\d+)\t([^\t]*)", line) for line in self.lines)
        multiwords = tuple((int(m[1]) - 1, int(m[2]) - int(m[1]) + 1, m[3]) for m in ranges if m)
        return Sentence(tuple(cells[1].strip(" ") for _, cells in self._rows()), multiwords)

    @cached_property
    def answers(self) -> dict[int, Answer]:
        """For each word that is asked about or has a tag."""
        found = {}
        for word, (_, cells) in enumerate(self._rows()):
            tag, misc = cells[_UPOS].strip().upper(), cells[_MISC].strip().split("|")
            note = next((item.removeprefix(_NOTE) for item in misc if item.startswith(_NOTE)), None)
            if tag not in ("", "_"):
                found[word] = Answer(tag)
            elif note or _ASK in misc:
                found[word] = Answer(None, note)
        return found

    @cached_property
    def text(self) -> str:
        return "\n".join(self.lines) + "\n\n"

    def with_answers(self, answers: Mapping[int, Answer | None], column: int = _UPOS) -> "Asked":
        """None takes a question back."""
        lines = list(self.lines)
        for word, (line, cells) in enumerate(self._rows()):
            if word in answers:
                misc = {item for item in cells[_MISC].split("|") if not item.startswith((_ASK, _NOTE))}
                if (answer := answers[word]) is not None:
                    misc |= {_ASK, _NOTE + answer.note if answer.note else "_"}
                cells[column] = (answer and answer.tag) or "_"
                cells[_MISC] = "|".join(sorted(misc - {"_", ""})) or "_"
                lines[line] = "\t".join(cells)
        return replace(self, lines=tuple(lines))


def check_upos_answers(asked: Asked, path: AnyPath) -> None:
    for word, answer in asked.answers.items():
        if answer.tag and answer.tag not in UPOS:
            cause = f"the tag {answer.tag!r:.40} of {asked.sentence.words[word]!r:.40} is not in UPOS"
            raise InputError(path, None, cause)


def read_asked(path: AnyPath, encoding: str | None = None) -> list[Asked]:
    found = []
    for passage in read_passages(path, ReadOptions(None, encoding)):
        if passage.input_format != "conllu":
            raise InputError(path, None, f"answers are kept in CoNLL-U, and this is {passage.input_format}")
        Scanner().scan(passage.data, "conllu", path, passage.line)
        blocks = re.split(r"\n\s*\n", passage.data.decode())
        found += [Asked(tuple(block.strip("\n").split("\n"))) for block in blocks if block.strip()]
    return found


def teaching_cuts(
    corpus: Corpus, passages: Iterable[Passage], column: str = "upos"
) -> tuple[Corpus, list[Passage]]:
    """What a tokeniser may learn from, of a gold corpus and its passages. A check's sample is refused."""
    passages = list(passages)
    for passage in passages:
        if passage.input_format == "conllu" and (found := _CHECK_LINE.search(passage.data)):
            line = int(passage.lines_at(np.array([found.start()]))[0])
            cause = "this is a check's random sample, and training on it would make the check worthless"
            raise InputError(passage.path, line, cause)
    marker, parts, kept = UNCHECKED_CUT.encode(), [], []
    if not any(marker in passage.data for passage in passages):
        return corpus, passages
    for passage in passages:
        sentences = [lines for lines in re.split(rb"\n\s*\n", passage.data) if marker not in lines]
        if (data := b"\n\n".join(sentences)).strip():
            kept.append(replace(passage, data=data + b"\n\n"))
            builder = CorpusBuilder(None, column)
            builder.add(kept[-1])
            parts.append(builder.corpus())
    return Corpus.concatenate(parts), kept
