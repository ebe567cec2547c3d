"""gzip, bzip2, xz and Zstandard behind one interface. A codec is imported when it is first used."""

import re
import sys
from importlib import import_module
from typing import Any, Protocol

MAGIC_BYTES = 10
"""How much of a file's start ``codec_of`` may look at."""

SUFFIXES = {".gz": "gzip", ".bz2": "bzip2", ".xz": "xz", ".zst": "zstd"}

_MODULES = {
    "gzip": "zlib",
    "bzip2": "bz2",
    "xz": "lzma",
    "zstd": "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd",
}
_GZIP_WINDOW = 31  # zlib's code for a 32 KB window inside a gzip header
_ZSTD_LONG_WINDOW = 31  # what `zstd --long=31` writes, as large corpora often are


class Decompressor(Protocol):
    """Reads one compressed stream, as ``bz2.BZ2Decompressor`` does."""

    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int) -> bytes: ...


class Compressor(Protocol):
    def compress(self, data: Any, /) -> bytes: ...
    def flush(self) -> bytes: ...


class _Gunzip:
    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self.eof, self.needs_input, self.unused_data = False, True, b""

    def decompress(self, data: bytes, max_length: int) -> bytes:
        plain: bytes = self._stream.decompress(self._stream.unconsumed_tail + data, max_length)
        self.eof, self.unused_data = self._stream.eof, self._stream.unused_data
        self.needs_input = len(plain) < max_length
        return plain


def codec_of(head: bytes) -> str | None:
    """The compression of a file that starts with these bytes."""
    if head.startswith(b"\x1f\x8b"):
        return "gzip"
    if head.startswith(b"\xfd7zXZ\0"):
        return "xz"
    if head.startswith(b"\x28\xb5\x2f\xfd") or head[1:4] == b"\x2a\x4d\x18":  # a frame, or a skippable one
        return "zstd"
    if head.startswith(b"BZh") and re.match(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", head):
        return "bzip2"
    return None


def decompressor(codec: str) -> tuple[Decompressor, type[Exception]]:
    """A reader of one stream, and the error that it raises for damaged data."""
    module = import_module(_MODULES[codec])
    if codec == "gzip":
        return _Gunzip(module.decompressobj(_GZIP_WINDOW)), module.error
    if codec == "bzip2":
        return module.BZ2Decompressor(), OSError
    if codec == "xz":
        return module.LZMADecompressor(), module.LZMAError
    options = {module.DecompressionParameter.window_log_max: _ZSTD_LONG_WINDOW}
    return module.ZstdDecompressor(options=options), module.ZstdError


def compressor(codec: str) -> Compressor:
    """A writer that records no name or time, so the same content gives the same bytes."""
    module = import_module(_MODULES[codec])
    if codec == "gzip":
        return module.compressobj(wbits=_GZIP_WINDOW)
    if codec == "zstd":
        return module.ZstdCompressor(options={module.CompressionParameter.checksum_flag: 1})
    return module.BZ2Compressor() if codec == "bzip2" else module.LZMACompressor()
