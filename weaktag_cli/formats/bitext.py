"""Sentences and their translations, from two files in step or from one file with both on a line."""

import os
import re
from dataclasses import dataclass, replace
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio.files import AnyPath, numbered_blocks, read_lines
from weaktag_cli.formats import detection
from weaktag_cli.formats.options import DETECT, ReadOptions
from weaktag_cli.formats.passages import Passage, whole_sentences
from weaktag_cli.formats.reading import CorpusBuilder, corpus_of_lines, detect_format
from weaktag_cli.formats.scanning import SegmentationCheck, Tokenising
from weaktag_cli.formats.tables import quoted_by_spreadsheet, unquoted

_BARS = re.compile(r"(?<!\S)\|\|\|(?!\S)")
_TAB = re.compile("\t")
_LINE_FORMATS = ("text", "tokens", "inline")

_Blocks = list[tuple[int, bytes]]  # runs of whole lines, each with the number of its first


@dataclass(frozen=True, eq=False)
class Bitext:
    """Two corpora with as many sentences. A sentence may be empty, so that pairs keep their numbers."""

    source: Corpus
    target: Corpus
    name: str = "the bitext"  # for messages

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

    def __len__(self) -> int:
        return self.content.n_sentences if isinstance(self.content, Corpus) else len(self.content)

    def corpus(self, tokeniser: Tokenising | None = None) -> Corpus:
        """The side's sentences. ``tokeniser`` applies to running text only."""
        if isinstance(self.content, Corpus):
            return self.content
        try:
            return corpus_of_lines(self.content, self.input_format, tokeniser)
        except InputError as error:
            raise InputError(self.path, error.line, error.cause) from None

    def described(self) -> str:
        unit = "sentence" if isinstance(self.content, Corpus) else "line"
        return f"{len(self):,} {unit}{'s' * (len(self) != 1)}"


def read_sides(
    source: AnyPath,
    target: AnyPath | None = None,
    reading: ReadOptions = DETECT,
    column: str = "upos",
) -> tuple[Side, Side]:
    """Both sides, of equal length. Without ``target``, ``source`` holds the two.

    CoNLL-U is always recognised, so one ``input_format`` serves when just one side is in it.
    """
    input_format = reading.input_format
    if input_format == "paragraphs":
        raise UsageError("a bitext is paired line by line, so it cannot be read as paragraphs")
    if target is None:
        return _read_one_file(source, reading)
    paths = source, target
    texts = [list(numbered_blocks(path, reading.encoding)) for path in paths]
    shown = [_detected_format(path, blocks) for path, blocks in zip(paths, texts, strict=True)]
    named = None if input_format == "conllu" and "conllu" in shown else input_format
    first, second = (
        _side(path, blocks, found if found == "conllu" else named or found, column)
        for path, blocks, found in zip(paths, texts, shown, strict=True)
    )
    in_step = _trimmed(first, len(second)), _trimmed(second, len(first))
    if len(in_step[0]) != len(in_step[1]):
        cause = f"has {first.described()}, but {target} has {second.described()}; the sides must be in step"
        raise InputError(source, None, cause)
    return in_step


def pair_up(
    source: Side,
    target: Side,
    source_tokeniser: Tokenising | None = None,
    target_tokeniser: Tokenising | None = None,
) -> Bitext:
    """Tokenise the sides, and report the pairs that are of no use."""
    name = str(source.path) if source.path == target.path else f"the bitext {source.path}, {target.path}"
    bitext = Bitext(source.corpus(source_tokeniser), target.corpus(target_tokeniser), name)
    empty = bitext.empty_pairs()
    if empty.all():
        other = "" if source.path == target.path else f" here and in {target.path}"
        raise InputError(source.path, None, f"no sentence pair has words on both sides{other}")
    if empty.any():
        log.warning(
            f"pairs skipped because a side is empty: {empty.sum():,} (the first is pair {empty.argmax() + 1})"
        )
    check = SegmentationCheck()
    check(bitext.source.vocab, source.input_format, source.path)
    check(bitext.target.vocab, target.input_format, target.path)
    return bitext


def write_tokens(corpus: Corpus, out: BinaryIO) -> None:
    """A line for each sentence. Space inside a word becomes ``_``, so that other tools count as we do."""
    for sentence in corpus.respelled(lambda word: re.sub(r"\s", "_", word)).sentences():
        out.write((" ".join(sentence) + "\n").encode())


def _detected_format(path: AnyPath, blocks: _Blocks) -> str:
    """A word on each line is a glossary, not vertical text, unless tags or blank lines show otherwise."""
    data = b"".join(block for _, block in blocks).strip()
    found, head = detection.format_of(data, os.path.basename(path)), data[: detection.SAMPLE_BYTES]
    glossary = found == "vertical" and b"\t" not in head and 100 * head.count(b"\n\n") <= head.count(b"\n")
    return "text" if glossary else found


def _side(path: AnyPath, blocks: _Blocks, input_format: str, column: str) -> Side:
    if input_format in _LINE_FORMATS:
        return Side(
            path, input_format, [line for _, block in blocks for line in block[:-1].decode().split("\n")]
        )
    builder = CorpusBuilder(None, column)
    for line, data in whole_sentences(iter(blocks), path, input_format == "vertical"):
        builder.add(Passage(data, input_format, path, line))
    return Side(path, input_format, builder.corpus())


def _trimmed(side: Side, n_lines: int) -> Side:
    """The side without its lines past ``n_lines``, if those are all blank."""
    if isinstance(side.content, Corpus) or any(map(str.strip, side.content[n_lines:])):
        return side
    return replace(side, content=side.content[:n_lines])


def _read_one_file(path: AnyPath, reading: ReadOptions) -> tuple[Side, Side]:
    input_format = reading.input_format
    if input_format not in (None, *_LINE_FORMATS):
        raise UsageError(f"a bitext in {input_format} is two files; give --source and --target")
    lines = [line for _, line in read_lines(path, reading.encoding)]
    barred = sum("|||" in line for line in lines) >= max(1, sum("\t" in line for line in lines))
    separator, name = (_BARS, "|||") if barred else (_TAB, "a tab")
    sources, targets = [], []
    for number, line in enumerate(lines, 1):
        cells = separator.split(line) if line.strip() else ["", ""]
        if len(cells) < 2:
            cause = f"expected a source and a target with {name} between them; for two files, give --target"
            raise InputError(path, number, cause)
        if any(map(str.strip, cells[2:])):
            cause = f"expected 2 columns with {name} between them, but there are {len(cells)}; keep just two"
            raise InputError(path, number, cause)
        sources.append(cells[0])
        targets.append(cells[1])
    if not barred and quoted_by_spreadsheet(sources + targets):
        sources, targets = ([unquoted(cell) for cell in cells] for cells in (sources, targets))

    def side(sentences: list[str]) -> Side:
        found = input_format or detect_format(sentences)
        return Side(path, found if found in _LINE_FORMATS else "text", sentences)

    return side(sources), side(targets)
