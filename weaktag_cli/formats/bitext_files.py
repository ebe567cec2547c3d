"""Read a bitext, whole or in parts: from two files, in step or with ids, or from one file that has both."""

import math
import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio.files import AnyPath, numbered_blocks
from weaktag_cli.formats import detection, keyed, pair_columns, pairing, tmx, usfm
from weaktag_cli.formats.bitext import Side, joined_sides
from weaktag_cli.formats.detection import LINE_FORMATS
from weaktag_cli.formats.options import DETECT, ReadOptions
from weaktag_cli.formats.passages import MERGED_VERSE, Blocks, TextFile, text_file
from weaktag_cli.formats.reading import CorpusBuilder

PART_CHARACTERS = 16_000_000
"""Of both sides together: about 100,000 pairs. Files with ids are always read whole."""

_ONE_TEXT = ("keyed", "usfm", "conllu", "conllup", "xml", "cwb")
_KEYED = {"keyed": keyed.keyed_lines, "usfm": usfm.keyed_lines}


_RUNS_IN_A_PART = 4
_CHARACTERS_OF_A_WORD = 6

Sides = tuple[Side, Side]


def read_sides(
    source: AnyPath,
    target: AnyPath | None = None,
    reading: ReadOptions = DETECT,
    column: str = "upos",
    *,
    source_lang: str | None = None,
    lang: str | None = None,
) -> Sides:
    """Both sides, of equal length. Without ``target``, ``source`` holds the two, perhaps among others.

    If both files have ids, there is a pair for each of the target's lines. CoNLL-U, USFM and ids are always
    recognised, so one ``input_format`` serves when just one side has them.
    """
    return _joined(list(_runs(source, target, reading, column, source_lang, lang, math.inf)))


def stream_sides(
    source: AnyPath,
    target: AnyPath | None = None,
    reading: ReadOptions = DETECT,
    column: str = "upos",
    *,
    source_lang: str | None = None,
    lang: str | None = None,
) -> Iterator[Sides]:
    """What ``read_sides`` gives, in one part or more. The last is never too small to align."""
    held: list[Sides] = []
    n_before = 0
    for run in _runs(source, target, reading, column, source_lang, lang, PART_CHARACTERS / _RUNS_IN_A_PART):
        held.append(run)
        if len(held) > 3 * _RUNS_IN_A_PART // 2:
            part, held = _joined(held[:_RUNS_IN_A_PART], n_before), held[_RUNS_IN_A_PART:]
            n_before += len(part[0])
            yield part
    yield _joined(held, n_before)


def _joined(runs: list[Sides], n_before: int = 0) -> Sides:
    source, target = (_whole(pieces, n_before) for pieces in zip(*runs, strict=True))
    return (source, target) if source.keys is not None else _without_ranges(source, target)


def _whole(pieces: Iterable[Side], n_before: int = 0) -> Side:
    first, *others = pieces
    content = joined_sides(first.path, [first, *others]).content if others else first.content
    return replace(first, content=content, n_before=n_before)


def _runs(
    source: AnyPath,
    target: AnyPath | None,
    reading: ReadOptions,
    column: str,
    source_lang: str | None,
    lang: str | None,
    n_characters: float,
) -> Iterator[Sides]:
    """One or more runs of pairs, of about this size."""
    if reading.input_format == "paragraphs":
        raise UsageError("a bitext is paired line by line, so it cannot be read as paragraphs")
    if target is None:
        yield from _runs_of_one_file(source, reading, source_lang, lang, n_characters)
        return
    files = _opened([source, target], reading, column)
    named = reading.input_format if reading.input_format in LINE_FORMATS else None
    if all(file.input_format in _KEYED for file in files):
        lines = [list(chain.from_iterable(_KEYED[file.input_format](file))) for file in files]
        keys, sources, targets = pairing.by_id(lines[0], lines[1], source, target)
        yield (
            replace(_of_lines(source, sources, named), keys=keys),
            replace(_of_lines(target, targets, named), keys=keys),
        )
        return
    pieces = [_pieces(file, named, n_characters / 2) for file in files]
    first, second = map(next, pieces)
    n_pairs = 0
    while True:
        while len(second) < len(first) and (piece := next(pieces[1], None)) is not None:
            second = _whole([second, piece])
        if len(second) < len(first) or (piece := next(pieces[0], None)) is None:
            break
        n_pairs += len(first)
        yield first, second.part(0, len(first))
        first, second = piece, second.part(len(first), len(second))
    counts = [n_pairs + len(first), n_pairs + len(second)]
    first, second = _trimmed(first, len(second)), _trimmed(second, len(first))
    is_even = len(first) == len(second)
    for side, rest in enumerate(pieces):
        for piece in rest:
            counts[side] += len(piece)
            is_even &= not len(_trimmed(piece, 0))
    if not is_even:
        sizes = first.described(counts[0]), second.described(counts[1])
        cause = f"has {sizes[0]}, but {target} has {sizes[1]}; the sides must be in step"
        has_ids = any(file.input_format in _KEYED for file in files)
        raise InputError(source, None, f"{cause}, or both have ids" if has_ids else cause)
    yield first, second


def _opened(paths: list[AnyPath], reading: ReadOptions, column: str) -> list[TextFile]:
    heads, texts = zip(*(_with_head(numbered_blocks(path, reading.encoding)) for path in paths), strict=True)
    shown = [_detected_format(path, head) for path, head in zip(paths, heads, strict=True)]
    own = ("conllu", "conllup", *_KEYED)
    named = None if reading.input_format in own and reading.input_format in shown else reading.input_format
    files = []
    for path, blocks, head, found in zip(paths, texts, heads, shown, strict=True):
        if doubt := not named and found == "text" and detection.doubt_about(head, found, named=False):
            log.warning("%s", InputError(path, None, doubt))
        input_format = found if found in own else named or found
        files.append(text_file(path, blocks, reading.with_format(input_format), column))
    return files


def _with_head(blocks: Blocks) -> tuple[bytes, Blocks]:
    """The start of the text after any blank lines, and still all of it."""
    seen, head = [], b""
    while len(head) <= 2 * detection.SAMPLE_BYTES and (block := next(blocks, None)):
        seen.append(block)
        head = (head + block[1]).lstrip()
    return head.strip()[: 2 * detection.SAMPLE_BYTES], chain(seen, blocks)


def _detected_format(path: AnyPath, head: bytes) -> str:
    """A word on each line is a glossary, not vertical text, unless tags or blank lines show otherwise."""
    found, head = detection.format_of(head + b"\n", os.path.basename(path)), head[: detection.SAMPLE_BYTES]
    glossary = found == "vertical" and b"\t" not in head and 100 * head.count(b"\n\n") <= head.count(b"\n")
    return "text" if glossary or (found == "vertical" and MERGED_VERSE.encode() in head) else found


def _of_lines(path: AnyPath, lines: list[str], named: str | None) -> Side:
    sample = "\n".join(islice(filter(None, lines), 10 * detection.SAMPLE_LINES))
    return Side(path, named or detection.line_format_of(sample.encode()), lines)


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


def _gathered(blocks: Iterable[bytes], n_bytes: float) -> Iterator[bytes]:
    """At least one, perhaps an empty one."""
    held: list[bytes] = []
    n_held = 0
    for block in blocks:
        if n_held >= n_bytes:
            yield b"".join(held)
            held, n_held = [], 0
        held.append(block)
        n_held += len(block)
    yield b"".join(held)


def _pieces(file: TextFile, named: str | None, n_characters: float) -> Iterator[Side]:
    """One side in at least one piece."""
    if file.input_format in _KEYED:
        yield _of_lines(
            file.path, [line.text for lines in _KEYED[file.input_format](file) for line in lines], named
        )
        return
    input_format, blocks = file.input_format, (block for _, block in file.blocks)
    if input_format not in LINE_FORMATS:
        passages = file.passages()
        first = list(islice(passages, 1))
        input_format, passages = first[0].input_format if first else "text", chain(first, passages)
        blocks = (passage.data for passage in passages)
    if input_format in LINE_FORMATS:
        for data in _gathered(blocks, n_characters):
            yield Side(file.path, input_format, data.decode().split("\n")[:-1])
        return
    builder = CorpusBuilder(None, file.column)
    for passage in passages:
        if builder.n_words * _CHARACTERS_OF_A_WORD >= n_characters:
            yield Side(file.path, input_format, builder.corpus())
            builder = CorpusBuilder(None, file.column)
        builder.add(passage)
    yield Side(file.path, input_format, builder.corpus())


def _runs_of_one_file(
    path: AnyPath, reading: ReadOptions, source_lang: str | None, lang: str | None, n_characters: float
) -> Iterator[Sides]:
    named = reading.input_format
    if named not in (None, "tmx", *LINE_FORMATS):
        raise UsageError(f"a bitext in {named} is two files; give --source and --target")
    blocks = numbered_blocks(path, reading.encoding)
    first = list(islice(blocks, 1))
    head, blocks = first[0][1] if first else b"", chain(first, blocks)
    found = named if named == "tmx" else detection.format_of(head)
    if found == "tmx":
        runs = tmx.stream_pairs(TextFile(path, found, head, blocks), source_lang, lang, n_characters)
    elif found in _ONE_TEXT and not (named or b"|||" in head or pair_columns.looks_like_pairs(head)):
        raise InputError(
            path, None, f"this is one text, in the {found} format; give its translation as --target"
        )
    else:
        runs = pair_columns.stream_pairs(
            _gathered((block for _, block in blocks), n_characters), path, source_lang, lang
        )
    formats = [None if named == "tmx" else named] * 2
    for pairs in runs:
        source, target = (
            replace(_of_lines(path, lines, known), layout=pairs.layout, ordered=pairs.ordered)
            for lines, known in zip((pairs.sources, pairs.targets), formats, strict=True)
        )
        formats = [source.input_format, target.input_format]
        yield source, target
