"""Vector files as they are published: word2vec text and binary, GloVe, and fastText's ``.vec``.

All but GloVe's open with a line ``WORDS DIMENSIONS``. Text files then have a word and its numbers on each
line. Binary ones have the word, a space and little-endian float32s, with or without a line feed after.
The bytes are decoded here, not by ``read_lines``: word2vec cuts long words in the middle of a character,
so its files are often not valid UTF-8.
"""

import codecs
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice

import numpy as np

from weaktag_cli.errors import InputError, log
from weaktag_cli.fileio.files import BLOCK_BYTES, AnyPath, open_binary
from weaktag_cli.fileio.output import open_output
from weaktag_cli.rawtext.vectors import MAX_DIMENSIONS, Matrix, Vectors
from weaktag_cli.spelling import normalise

MAX_WORDS = 16_000_000
MAX_ROW_BYTES = 1 << 20

_SHORTEST_CUT_WORD = 40  # bytes; a shorter word with a stray last byte is in a legacy encoding
_HEADER = re.compile(r"[ \t]*([0-9]{1,30})[ \t]+([0-9]{1,30})[ \t\r]*\n?")
_SEPARATOR = re.compile(r"[ \t]+")
_NUMBER = re.compile(r"[-+]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?|nan|inf|infinity)", re.I)
_ONLY_NUMERALS = re.compile(r"[-+0-9.eE \t]+")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x1f]")
_UNDECODED = re.compile("[\udc80-\udcff]")
_OTHER_FILES = {
    b"\xba\x16\x4f\x2f": "this is a fastText model; give the .vec file that is published with it",
    b"PK\x03\x04": "this is a zip archive; unpack it and give the vector file inside",
    b"\x93NUMPY": "this is a NumPy array, which has no words; give a word2vec, GloVe or .vec file",
    b"\x80": "this is a Python pickle, which is never loaded; save the vectors in word2vec format",
    b"WTAG": "this is a weaktag model or index, not a vector file",
}

_Row = tuple[int | None, str, bytes]  # the line (None in a binary file), the word, its float32s


def read_vectors(path: AnyPath, *, max_words: int | None = None) -> Vectors:
    """The vectors of a file in any format, or its first ``max_words``. Of equal words, the first wins."""
    with open_binary(path) as file:
        head = file.read(BLOCK_BYTES)
        for magic, cause in _OTHER_FILES.items():
            if head.startswith(magic):
                raise InputError(path, None, cause)
        chunks = iter(partial(file.read, BLOCK_BYTES), b"")
        first_line, _, body = head.partition(b"\n")
        header = _header(first_line.decode("latin-1"), path, 1)
        if header and _is_binary(body, header[1]):
            rows = _binary_rows(chain([body], chunks), *header, path)
        else:
            rows = _text_rows(_lines(head, chunks, path), path)
        return _collect(islice(rows, max_words), path)


def write_vectors(vectors: Vectors, path: AnyPath) -> None:
    """Write word2vec text, with six significant digits. A space in a word becomes ``_``."""
    numbers = " %.6g" * vectors.dimensions + "\n"
    with open_output(path) as out:
        out.write(f"{len(vectors.words)} {vectors.dimensions}\n".encode())
        for word, row in zip(vectors.words, vectors.matrix, strict=True):
            out.write((re.sub(r"\s", "_", word) + numbers % tuple(row.tolist())).encode())


def _header(text: str, path: AnyPath, line: int) -> tuple[int, int] | None:
    if not (match := _HEADER.fullmatch(text)):
        return None
    n_words, dimensions = map(int, match.groups())
    if n_words > MAX_WORDS:
        raise InputError(path, line, f"the header's {n_words:,} words are over the limit of {MAX_WORDS:,}")
    return n_words, _checked_dimensions(dimensions, path, line)


def _checked_dimensions(dimensions: int, path: AnyPath, line: int) -> int:
    if not 1 <= dimensions <= MAX_DIMENSIONS:
        raise InputError(
            path, line, f"a vector has {dimensions:,} numbers; it may have 1 to {MAX_DIMENSIONS:,}"
        )
    return dimensions


def _is_binary(body: bytes, dimensions: int) -> bool:
    """Whether the first row is not a row of numerals, and the first rows hold bytes that text does not."""
    fields = body.partition(b"\n")[0].decode("latin-1").partition(" ")[2]
    if _ONLY_NUMERALS.fullmatch(fields.rstrip("\r")) and len(fields.split()) == dimensions:
        return False
    sample = body[:4096]
    return bool(_CONTROL.search(sample) or _UNDECODED.search(sample.decode(errors="surrogateescape")[:-3]))


def _binary_rows(chunks: Iterator[bytes], n_words: int, dimensions: int, path: AnyPath) -> Iterator[_Row]:
    data, start = b"", 0
    for index in range(n_words):
        while (space := data.find(b" ", start)) < 0 or (end := space + 1 + 4 * dimensions) > len(data):
            if len(data) - start > MAX_ROW_BYTES:
                raise InputError(path, None, f"word {index + 1:,} has no end; the file is damaged")
            if (chunk := next(chunks, None)) is None:
                raise InputError(
                    path, None, f"the file is truncated: {index:,} of {n_words:,} vectors are there"
                )
            data, start = data[start:] + chunk, 0
        yield None, data[start:space].lstrip(b"\n").decode(errors="surrogateescape"), data[space + 1 : end]
        start = end
    if any(rest.strip() for rest in chain([data[start:]], chunks)):
        raise InputError(path, None, f"there is more in the file than the header's {n_words:,} vectors")


def _lines(head: bytes, chunks: Iterator[bytes], path: AnyPath) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not blank."""
    wide = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    decoder = codecs.getincrementaldecoder("utf-16" if wide else "utf-8-sig")("surrogateescape")
    line_end = "\n" if b"\n" in head or b"\r" not in head else "\r"
    rest, n_lines = "", 0
    for chunk in chain([head], chunks, [b""]):
        try:
            *lines, rest = (rest + decoder.decode(chunk, not chunk) + ("" if chunk else line_end)).split(
                line_end
            )
        except UnicodeError:
            raise InputError(path, None, "the file's UTF-16 is damaged or truncated") from None
        for line, text in enumerate(lines, n_lines + 1):
            if text := text.rstrip(" \t\r"):
                yield line, text
        n_lines += len(lines)
        if len(rest) > MAX_ROW_BYTES:
            raise InputError(path, n_lines + 1, f"the line is over the limit of {MAX_ROW_BYTES:,} characters")


def _text_rows(lines: Iterator[tuple[int, str]], path: AnyPath) -> Iterator[_Row]:
    if not (first := next(lines, None)):
        return
    header = _header(first[1], path, first[0])
    if header:
        dimensions = header[1]
    else:
        fields = _SEPARATOR.split(first[1].lstrip(" \t"))
        dimensions = len(fields) - 1
        if not _n_numbers(fields):
            raise InputError(
                path, first[0], "expected WORDS DIMENSIONS, or a word and its numbers between spaces"
            )
        _checked_dimensions(dimensions, path, first[0])
        lines = chain([first], lines)
    n_rows = 0
    for n_rows, (line, text) in enumerate(lines, 1):
        if header and n_rows > header[0]:
            raise InputError(path, line, f"there are more rows than the header's {header[0]:,}")
        yield line, *_text_row(text, dimensions, path, line)
    if header and n_rows < header[0]:
        raise InputError(path, None, f"the file is truncated: {n_rows:,} of {header[0]:,} vectors are there")


def _n_numbers(fields: list[str]) -> int:
    """How many of the fields at the end are numbers. The first is the word, whatever it looks like."""
    return next((n for n, field in enumerate(fields[:0:-1]) if not _NUMBER.fullmatch(field)), len(fields) - 1)


def _text_row(text: str, dimensions: int, path: AnyPath, line: int) -> tuple[str, bytes]:
    word, _, rest = text.partition(" ")
    if "\t" not in word and _ONLY_NUMERALS.fullmatch(rest) and len(numbers := rest.split()) == dimensions:
        try:
            return word, _float32s(numbers)
        except ValueError:
            pass
    fields = _SEPARATOR.split(text.lstrip(" \t"))  # some of GloVe's words hold spaces, such as ". . ."
    n_numbers = _n_numbers(fields)
    if n_numbers == dimensions and not any(map(_NUMBER.fullmatch, fields[1:-dimensions])):
        return " ".join(fields[:-dimensions]), _float32s(fields[-dimensions:])
    if n_numbers < len(fields) - 1:
        raise InputError(path, line, f"{fields[-1 - n_numbers]!r:.40} is not a number")
    raise InputError(
        path, line, f"{fields[0]!r:.40} has {n_numbers:,} numbers, but a vector here has {dimensions:,}"
    )


def _float32s(numbers: list[str]) -> bytes:
    return np.array(numbers, "<f4").tobytes()


def _collect(rows: Iterable[_Row], path: AnyPath) -> Vectors:
    words: dict[str, None] = {}
    data = bytearray()
    n_undecoded = n_repeated = 0
    with np.errstate(over="ignore"):  # too large a number becomes infinite, and is refused
        for line, word, row in rows:
            if not np.isfinite(np.frombuffer(row, "<f4")).all():
                raise InputError(path, line, f"the vector of {word!r:.40} holds a NaN or an infinite number")
            if _UNDECODED.search(word):
                n_undecoded += 1
                if not _is_cut_short(word):
                    raise InputError(
                        path, line, f"the word {word!a:.40} is not UTF-8; convert the file to UTF-8"
                    )
            elif (word := normalise(word)) in words:
                n_repeated += 1
            elif len(words) == MAX_WORDS:
                raise InputError(path, line, f"there are more words than the limit of {MAX_WORDS:,}")
            else:
                words[word] = None
                data += row
    if not words:
        raise InputError(path, None, "there are no vectors in the file")
    if n_undecoded:
        log.warning(f"{path}: skipped {n_undecoded:,} words that end in the middle of a character")
    if n_repeated:
        log.info(f"{path}: {n_repeated:,} words repeat an earlier one, whose vector is kept")
    matrix: Matrix = np.frombuffer(data, "<f4").astype(np.float32, copy=False).reshape(len(words), -1)
    return Vectors(list(words), matrix)


def _is_cut_short(word: str) -> bool:
    """Whether the word is long, and valid UTF-8 but for an unfinished last character."""
    spelling = word.encode(errors="surrogateescape")
    try:
        codecs.utf_8_decode(spelling, "strict", False)
    except UnicodeDecodeError:
        return False
    return len(spelling) >= _SHORTEST_CUT_WORD
