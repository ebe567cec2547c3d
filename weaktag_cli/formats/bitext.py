"""Sentences and their translations, from two files, in step or with ids, or from one file that has both."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio.files import AnyPath, numbered_blocks
from weaktag_cli.formats import detection, keyed, pair_columns, pairing, tmx, usfm
from weaktag_cli.formats.detection import LINE_FORMATS
from weaktag_cli.formats.options import DETECT, ReadOptions
from weaktag_cli.formats.passages import MERGED_VERSE, TextFile, text_file
from weaktag_cli.formats.reading import CorpusBuilder, corpus_of_lines
from weaktag_cli.formats.scanning import SegmentationCheck, Tokenising

_ONE_TEXT = ("keyed", "usfm", "conllu", "conllup", "xml", "cwb")
_KEYED = {"keyed": keyed.keyed_lines, "usfm": usfm.keyed_lines}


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
    keys: list[str] | None = None  # [line] its id, if the sides were paired by id
    layout: str | None = None  # for people: how one file holds the two sides
    ordered: bool = True  # false if that file does not say which side this is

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
    *,
    source_lang: str | None = None,
    lang: str | None = None,
) -> tuple[Side, Side]:
    """Both sides, of equal length. Without ``target``, ``source`` holds the two, perhaps among others.

    If both files have ids, there is a pair for each of the target's lines. CoNLL-U, USFM and ids are always
    recognised, so one ``input_format`` serves when just one side has them.
    """
    if reading.input_format == "paragraphs":
        raise UsageError("a bitext is paired line by line, so it cannot be read as paragraphs")
    if target is None:
        return _read_one_file(source, reading, source_lang, lang)
    files = _opened([source, target], reading, column)
    named = reading.input_format if reading.input_format in LINE_FORMATS else None
    if all(file.input_format in _KEYED for file in files):
        lines = [list(chain.from_iterable(_KEYED[file.input_format](file))) for file in files]
        keys, sources, targets = pairing.by_id(lines[0], lines[1], source, target)
        return replace(_of_lines(source, sources, named), keys=keys), replace(
            _of_lines(target, targets, named), keys=keys
        )
    first, second = (_side(file, named) for file in files)
    first, second = _trimmed(first, len(second)), _trimmed(second, len(first))
    if len(first) != len(second):
        cause = f"has {first.described()}, but {target} has {second.described()}; the sides must be in step"
        has_ids = any(file.input_format in _KEYED for file in files)
        raise InputError(source, None, f"{cause}, or both have ids" if has_ids else cause)
    return _without_ranges(first, second)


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


def _opened(paths: list[AnyPath], reading: ReadOptions, column: str) -> list[TextFile]:
    texts = [list(numbered_blocks(path, reading.encoding)) for path in paths]
    heads = [b"".join(block for _, block in blocks).strip()[: 2 * detection.SAMPLE_BYTES] for blocks in texts]
    shown = [_detected_format(path, head) for path, head in zip(paths, heads, strict=True)]
    own = ("conllu", "conllup", *_KEYED)
    named = None if reading.input_format in own and reading.input_format in shown else reading.input_format
    files = []
    for path, blocks, head, found in zip(paths, texts, heads, shown, strict=True):
        if doubt := not named and found == "text" and detection.doubt_about(head, found, named=False):
            log.warning("%s", InputError(path, None, doubt))
        input_format = found if found in own else named or found
        files.append(text_file(path, iter(blocks), reading.with_format(input_format), column))
    return files


def _detected_format(path: AnyPath, head: bytes) -> str:
    """A word on each line is a glossary, not vertical text, unless tags or blank lines show otherwise."""
    found, head = detection.format_of(head + b"\n", os.path.basename(path)), head[: detection.SAMPLE_BYTES]
    glossary = found == "vertical" and b"\t" not in head and 100 * head.count(b"\n\n") <= head.count(b"\n")
    return "text" if glossary or (found == "vertical" and MERGED_VERSE.encode() in head) else found


def _of_lines(path: AnyPath, lines: list[str], named: str | None) -> Side:
    sample = "\n".join(islice(filter(None, lines), 10 * detection.SAMPLE_LINES))
    return Side(path, named or detection.line_format_of(sample.encode()), lines)


def _side(file: TextFile, named: str | None) -> Side:
    if file.input_format in LINE_FORMATS:
        lines = [line for _, block in file.blocks for line in block[:-1].decode().split("\n")]
        return Side(file.path, file.input_format, lines)
    if file.input_format in _KEYED:
        texts = [line.text for lines in _KEYED[file.input_format](file) for line in lines]
        return _of_lines(file.path, texts, named)
    passages = list(file.passages())
    input_format = passages[0].input_format if passages else "text"
    if input_format in LINE_FORMATS:
        lines = [line for passage in passages for line in passage.data.decode().split("\n")[:-1]]
        return Side(file.path, input_format, lines)
    builder = CorpusBuilder(None, file.column)
    for passage in passages:
        builder.add(passage)
    return Side(file.path, input_format, builder.corpus())


def _without_ranges(source: Side, target: Side) -> tuple[Side, Side]:
    for side, other in (source, target), (target, source):
        if isinstance(side.content, list) and MERGED_VERSE in map(str.strip, side.content):
            if isinstance(source.content, Corpus) or isinstance(target.content, Corpus):
                cause = (
                    f"its merged verses ({MERGED_VERSE}) cannot be joined in {other.path}; give that as text"
                )
                raise InputError(side.path, None, cause)
            sources, targets = pairing.joined_ranges(source.content, target.content)
            return replace(source, content=sources), replace(target, content=targets)
    return source, target


def _trimmed(side: Side, n_lines: int) -> Side:
    """The side without its lines past ``n_lines``, if those are all blank."""
    if isinstance(side.content, Corpus) or any(map(str.strip, side.content[n_lines:])):
        return side
    return replace(side, content=side.content[:n_lines])


def _read_one_file(
    path: AnyPath, reading: ReadOptions, source_lang: str | None, lang: str | None
) -> tuple[Side, Side]:
    named = reading.input_format
    if named not in (None, "tmx", *LINE_FORMATS):
        raise UsageError(f"a bitext in {named} is two files; give --source and --target")
    blocks = numbered_blocks(path, reading.encoding)
    first = list(islice(blocks, 1))
    head, blocks = first[0][1] if first else b"", chain(first, blocks)
    found = named if named == "tmx" else detection.format_of(head)
    if found == "tmx":
        sources, targets, names = tmx.read_pairs(TextFile(path, found, head, blocks), source_lang, lang)
        pairs = pair_columns.Pairs(sources, targets, f"TMX, from {names[0]} to {names[1]}")
    elif found in _ONE_TEXT and not (named or b"|||" in head or pair_columns.looks_like_pairs(head)):
        raise InputError(
            path, None, f"this is one text, in the {found} format; give its translation as --target"
        )
    else:
        pairs = pair_columns.read_pairs(b"".join(block for _, block in blocks), path, source_lang, lang)
    source, target = (
        replace(
            _of_lines(path, lines, None if named == "tmx" else named),
            layout=pairs.layout,
            ordered=pairs.ordered,
        )
        for lines in (pairs.sources, pairs.targets)
    )
    return _without_ranges(source, target)
