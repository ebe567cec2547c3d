"""Undo the line breaks inside paragraphs."""

import re
import unicodedata

_BLANK_LINES = re.compile(rb"(\n[ \t\n]*\n)")
_LINE_END_HYPHEN = re.compile(rb"(?:-|\xc2\xad|\xe2\x80\x90)[ \t]*\n[ \t]*")
_SOFT_HYPHEN, _WORD_JOINER = "\u00ad".encode(), "\u2060".encode()
_CONTEXT = 64  # bytes


def unwrapped(data: bytes) -> bytes:
    """Whole paragraphs, with a space for each line end inside one. Every byte keeps its place.

    In a word that a hyphen divides between two lines, the hyphen and the line end become a soft hyphen.
    """
    pieces = _BLANK_LINES.split(b"\n" + data + b"\n")
    pieces[::2] = [_LINE_END_HYPHEN.sub(_joined, text).replace(b"\n", b" ") for text in pieces[::2]]
    return b"".join(pieces)[1:-1]


def _joined(match: re.Match[bytes]) -> bytes:
    text, start, end = match.string, match.start(), match.end()
    before = re.split(r"\s", text[max(0, start - _CONTEXT) : start].decode(errors="ignore"))[-1]
    after = re.split(r"\s", text[end : end + _CONTEXT].decode(errors="ignore"))[0]
    last = unicodedata.normalize("NFC", before)[-1:]
    compound = "-" in before or "-" in after[:-1]  # mother-in-law has its own hyphens
    if compound or not (last.isalpha() and after[:1].isalpha()) or last.isupper() != after[0].isupper():
        return match[0]
    n_pairs, odd = divmod(end - start, 2)  # invisible characters of two and three bytes fill the place
    return _SOFT_HYPHEN * (n_pairs - odd) + _WORD_JOINER * odd
