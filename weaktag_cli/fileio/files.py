"""Read any file, pipe or standard input, as decompressed bytes or as lines of UTF-8.

Nothing here waits for more input than the line in hand needs, so a pipe that stays open is served at once.
"""

import codecs
import io
import os
import re
import select
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from typing import Any

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio import compression
from weaktag_cli.fileio._bytes import count_lines, is_plain_utf8

AnyPath = str | os.PathLike[str]

BLOCK_BYTES = 1 << 18
MAX_LINE_BYTES = 1 << 26
ZIP_MAGIC = b"PK\x03\x04"

_MARKS = (  # UTF-32 comes first, since its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "this is an office document, old or locked; save it as .xlsx, .ods or plain text",
    b"%PDF-1.": "this is a PDF file; extract its text first",
    b"WTAGMODL": "this is a weaktag model, not text",
    b"WTAGINDX": "this is a weaktag context index, not text",
}


@contextmanager
def open_binary(path: AnyPath) -> Iterator[io.BufferedReader]:
    """The decompressed bytes of a file; ``-`` is standard input. A truncated file raises as it is read."""
    chunks = _plain_chunks(path)
    try:
        yield io.BufferedReader(_ChunkReader(next(chunks, b""), chunks), BLOCK_BYTES)
    finally:
        chunks.close()


def read_blocks(path: AnyPath, encoding: str | None = None) -> Iterator[bytes]:
    """Runs of whole lines as valid UTF-8, each line ended by a line feed."""
    return (block for _, block in numbered_blocks(path, encoding))


def read_lines(path: AnyPath, encoding: str | None = None) -> Iterator[tuple[int, str]]:
    """Each line's number, from 1, and its text without the line end."""
    for first, block in numbered_blocks(path, encoding):
        yield from enumerate(block[:-1].decode().split("\n"), first)


def numbered_blocks(path: AnyPath, encoding: str | None = None) -> Iterator[tuple[int, bytes]]:
    """The blocks of ``read_blocks``, each with the number of its first line.

    ``encoding`` is for files that do not show their own: one with a byte-order mark, or whose first
    letters past ASCII are valid UTF-8, is read as what it is. So one setting serves a mix of files.
    Without it, an XML declaration names the encoding. A workbook comes as tab-separated lines.
    """
    wide = encoding is not None and not _extends_ascii(encoding)
    chunks: Iterator[bytes] = _plain_chunks(path)
    head = _head(chunks)
    if head.startswith(ZIP_MAGIC):
        from weaktag_cli.fileio.workbooks import workbook_text

        yield from _whole_lines(workbook_text(chain([head], chunks), path), path)
        return
    for magic, cause in _NOT_TEXT.items():
        if head.startswith(magic):
            raise InputError(path, None, cause)
    chunks = chain([head], chunks)
    legacy = None if wide else encoding or _declared_encoding(head)
    if shown := _detected_encoding(head) or (encoding if wide else None):
        chunks, legacy = chunks if shown == "utf-8" else _transcoded(chunks, shown, path), None
    undecided = legacy is not None
    for line, block in _whole_lines(chunks, path):
        if not block.isascii():
            if undecided and _is_utf8(block):
                legacy = None
            undecided = False
            block = _as_utf8(block, legacy, path, line)
        yield line, block


def _available(file: io.FileIO) -> bytes:
    """Wait for some bytes, then take what else has already arrived, up to a block."""
    chunk = b""
    while len(chunk) < BLOCK_BYTES and (not chunk or select.select([file], [], [], 0)[0]):
        more = file.read(BLOCK_BYTES - len(chunk))
        if more is None:  # another program left the descriptor non-blocking
            select.select([file], [], [])
        elif more:
            chunk += more
        else:
            break
    return chunk


def _stored_chunks(path: AnyPath) -> Iterator[bytes]:
    stdin = os.fspath(path) == "-"
    try:
        with io.FileIO(0 if stdin else path, closefd=not stdin) as file:
            whole = file.seekable() or file.isatty() or file.fileno() >= 1024  # the limit of select
            while chunk := file.read(BLOCK_BYTES) if whole else _available(file):
                yield chunk
    except OSError as error:
        raise InputError(path, None, f"cannot read it: {error.strerror or error}") from None


def _plain_chunks(path: AnyPath) -> Generator[bytes, None, None]:
    chunks = _stored_chunks(path)
    head = b""
    while len(head) < compression.MAGIC_BYTES and b"\n" not in head and (chunk := next(chunks, b"")):
        head += chunk
    if codec := compression.codec_of(head):
        yield from _decompressed(head, chunks, codec, path)
    elif head:
        yield head
        yield from chunks
    elif (suffix := os.path.splitext(path)[1]) in compression.SUFFIXES:
        raise InputError(path, None, f"the file is empty, which no {suffix} file is; is it truncated?")


def _decompressed(data: bytes, chunks: Iterator[bytes], codec: str, path: AnyPath) -> Iterator[bytes]:
    """The content of every stream in the file, one after another."""
    while data:
        stream, damage = compression.decompressor(codec)
        while not stream.eof:
            if stream.needs_input and not data and not (data := next(chunks, b"")):
                raise InputError(path, None, f"the {codec} file is truncated: it ends inside its data")
            try:
                plain, data = stream.decompress(data, BLOCK_BYTES), b""
            except damage as error:
                raise InputError(path, None, f"the {codec} data is damaged ({error})") from None
            if plain:
                yield plain
        unpadded = (chunk.lstrip(b"\0") for chunk in chain([stream.unused_data], chunks))
        data = next(filter(None, unpadded), b"")


class _ChunkReader(io.RawIOBase):
    def __init__(self, first: bytes, rest: Iterator[bytes]) -> None:
        self._chunk, self._rest = memoryview(first), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._chunk = self._chunk or memoryview(next(self._rest, b""))
        n_bytes = min(len(buffer), len(self._chunk))
        buffer[:n_bytes], self._chunk = self._chunk[:n_bytes], self._chunk[n_bytes:]
        return n_bytes


def _head(chunks: Iterator[bytes]) -> bytes:
    """Enough of the start to tell the encoding: a line, or a good part of one."""
    head = b""
    while len(head) < 4096 and b"\n" not in head and (chunk := next(chunks, b"")):
        head += chunk
    return head


def _extends_ascii(encoding: str) -> bool:
    ascii_bytes = bytes(range(128)) + b"\\u0041"
    try:
        return ascii_bytes.decode(encoding) == ascii_bytes.decode()
    except UnicodeError:
        return False
    except (LookupError, ValueError):
        raise UsageError(f"there is no encoding named {encoding!r}; try cp1252 or iso-8859-2") from None


def _declared_encoding(head: bytes) -> str | None:
    """The legacy encoding that an XML declaration names, if we know it."""
    if not head.startswith(b"<?xml") or not (
        found := re.match(rb"[^>]*\sencoding\s*=\s*[\"']([\w.-]+)", head)
    ):
        return None
    name = found[1].decode()
    with suppress(UsageError):
        if _extends_ascii(name) and not codecs.lookup(name).name.startswith(("utf", "ascii")):
            return name
    return None


def _detected_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark names, or UTF-16 where the zero bytes give it away."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    sample = head[:4096]
    if b"\0" not in sample:
        return None
    n_separators = sum(map(sample.count, b" \t\r\n"))
    for name, low, high in ("utf-16-le", sample[::2], sample[1::2]), ("utf-16-be", sample[1::2], sample[::2]):
        in_ascii = bytes(byte for byte, above in zip(low, high, strict=False) if byte and not above)
        if len(in_ascii) * 3 > len(sample) or sum(map(in_ascii.count, b" \t\r\n")) * 2 > n_separators:
            return name
    return None


def _undecodable(error: UnicodeError, encoding: str, path: AnyPath, line: int) -> InputError:
    """The error for bad bytes in a block that starts on this line."""
    found = "this"
    if isinstance(error, UnicodeDecodeError):
        line += error.object[: error.start].decode(encoding, "replace").count("\n")
        found = f"byte 0x{error.object[error.start]:02X}"
    remedy = "name the file's encoding with --encoding (cp1252, for instance)"
    return InputError(path, line, f"{found} is not valid {encoding.upper()}; {remedy}")


def _transcoded(chunks: Iterable[bytes], encoding: str, path: AnyPath) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    for chunk in chain(chunks, [b""]):
        try:
            text = decoder.decode(chunk, not chunk).encode()
        except UnicodeError as error:
            raise _undecodable(error, encoding, path, line) from None
        line += text.count(b"\n")
        yield text


def _is_utf8(block: bytes) -> bool:
    try:
        block.decode()
    except UnicodeDecodeError:
        return False
    return True


def _as_utf8(block: bytes, legacy: str | None, path: AnyPath, line: int) -> bytes:
    """Check or convert a block. Byte-order marks go from every line's start, where `cat` leaves them."""
    if not legacy and is_plain_utf8(block):
        return block
    try:
        text = block.decode(legacy or "utf-8")
    except UnicodeError as error:
        raise _undecodable(error, legacy or "utf-8", path, line) from None
    if "\ufeff" in text:
        return "\n".join(row.lstrip("\ufeff") for row in text.split("\n")).encode()
    return text.encode() if legacy else block


def _line_feeds(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Make every line end a line feed.

    A carriage return on its own ends a line only in a file that starts with more of them than line
    feeds. Elsewhere it is debris and becomes a space, so the two sides of a bitext stay in step.
    """
    returns_end_lines: bool | None = None
    held = False  # the chunk before ended in a carriage return
    for chunk in filter(None, chunks):
        if held and not returns_end_lines:
            chunk = b"\r" + chunk
        elif held and chunk.startswith(b"\n"):
            chunk = chunk[1:]
        held = chunk.endswith(b"\r")
        if b"\r" in chunk:
            chunk = chunk.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
            if returns_end_lines is None and (b"\n" in chunk or b"\r" in chunk[:-1]):
                returns_end_lines = chunk.count(b"\r") - held > chunk.count(b"\n")
            if returns_end_lines:
                chunk = chunk.replace(b"\r", b"\n")
            else:
                chunk = chunk.rstrip(b"\r").replace(b"\r", b" ")
        elif returns_end_lines is None and b"\n" in chunk:
            returns_end_lines = False
        yield chunk
    if held and not returns_end_lines:
        yield b"\n"


def _whole_lines(chunks: Iterable[bytes], path: AnyPath) -> Iterator[tuple[int, bytes]]:
    pending: list[bytes | memoryview] = []
    n_pending = 0
    line = 1
    for chunk in _line_feeds(chunks):
        end = chunk.rfind(b"\n") + 1
        if n_pending + (chunk.find(b"\n") if end else len(chunk)) > MAX_LINE_BYTES:
            raise InputError(
                path, line, f"the line is over the limit of {MAX_LINE_BYTES >> 20} MB; break it into lines"
            )
        if end:
            yield line, b"".join([*pending, memoryview(chunk)[:end]])
            line += count_lines(chunk)
            pending, n_pending = [], 0
        pending.append(chunk[end:])
        n_pending += len(chunk) - end
    if (rest := b"".join(pending)) not in (b"", codecs.BOM_UTF8):
        yield line, rest + b"\n"
