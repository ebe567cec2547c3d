"""Sentences and their translations: as they were read, and cut into words."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.reading import corpus_of_lines
from weaktag_cli.formats.scanning import SegmentationCheck, Tokenising


@dataclass(frozen=True, eq=False)
class Bitext:
    """Two corpora with as many sentences. A sentence may be empty, so that pairs keep their numbers."""

    source: Corpus
    target: Corpus
    name: str = "the bitext"  # for messages
    n_before: int = 0  # pairs, if this is a part

    def __post_init__(self) -> None:
        if self.source.n_sentences != self.target.n_sentences:
            raise ValueError("the sides of a bitext must have as many sentences")

    @property
    def n_pairs(self) -> int:
        return self.source.n_sentences

    def empty_pairs(self) -> NDArray[np.bool_]:
        """[pair] whether a side has no words."""
        return (self.source.lengths() == 0) | (self.target.lengths() == 0)


@dataclass(frozen=True, eq=False)
class Side:
    """One side as it was read: lines that are yet to be cut into words, or a finished corpus."""

    path: AnyPath
    input_format: str
    content: list[str] | Corpus
    keys: list[str] | None = None  # [line] its id, if the sides were paired by id
    layout: str | None = None  # for people: how one file holds the two sides
    ordered: bool = True  # false if that file does not say which side this is
    n_before: int = 0  # pairs, if this is a part

    def __len__(self) -> int:
        return self.content.n_sentences if isinstance(self.content, Corpus) else len(self.content)

    def corpus(self, tokeniser: Tokenising | None = None) -> Corpus:
        """The side's sentences. ``tokeniser`` applies to running text only."""
        if isinstance(self.content, Corpus):
            return self.content
        try:
            return corpus_of_lines(self.content, self.input_format, tokeniser)
        except InputError as error:
            raise InputError(self.path, error.line and error.line + self.n_before, error.cause) from None

    def part(self, first: int, end: int) -> "Side":
        content = self.content
        return replace(
            self,
            content=content[first:end]
            if isinstance(content, list)
            else content.select(range(first, end)).compact(),
        )

    def described(self, length: int | None = None) -> str:
        length = len(self) if length is None else length
        unit = "sentence" if isinstance(self.content, Corpus) else "line"
        return f"{length:,} {unit}{'s' * (length != 1)}"


def joined_sides(name: AnyPath, sides: Sequence[Side]) -> Side:
    """One after another. Where text and tokens meet, all is taken for text, and cut again."""
    formats = {side.input_format for side in sides}
    lines = [side.content for side in sides if isinstance(side.content, list)]
    if len(lines) == len(sides) and (len(formats) == 1 or "inline" not in formats):
        return Side(name, formats.pop() if len(formats) == 1 else "text", list(chain.from_iterable(lines)))
    if "text" in formats:
        cause = "it has bitexts in plain text and others that are tagged; give each as a --bitext of its own"
        raise InputError(name, None, cause)
    return Side(name, "conllu", Corpus.concatenate([side.corpus() for side in sides]))


def pair_up(
    source: Side,
    target: Side,
    source_tokeniser: Tokenising | None = None,
    target_tokeniser: Tokenising | None = None,
) -> Bitext:
    """Tokenise the sides, and report the pairs that are of no use."""
    name = str(source.path) if source.path == target.path else f"the bitext {source.path}, {target.path}"
    bitext = Bitext(source.corpus(source_tokeniser), target.corpus(target_tokeniser), name, source.n_before)
    empty = bitext.empty_pairs()
    if empty.all() and not source.n_before:
        other = "" if source.path == target.path else f" here and in {target.path}"
        raise InputError(source.path, None, f"no sentence pair has words on both sides{other}")
    if empty.any():
        first = source.n_before + empty.argmax() + 1
        log.warning(f"pairs skipped because a side is empty: {empty.sum():,} (the first is pair {first})")
    check = SegmentationCheck()
    check(bitext.source.vocab, source.input_format, source.path)
    check(bitext.target.vocab, target.input_format, target.path)
    return bitext


def write_tokens(corpus: Corpus, out: BinaryIO) -> None:
    """A line for each sentence. Space inside a word becomes ``_``, so that other tools count as we do."""
    for sentence in corpus.respelled(lambda word: re.sub(r"\s", "_", word)).sentences():
        out.write((" ".join(sentence) + "\n").encode())
