"""Recognise a file of word vectors by its first bytes."""

import re

_NUMBER = rb"-?\d+(?:\.\d*)?(?:e[-+]?\d+)?"
_WORD2VEC_HEADER = re.compile(rb"\d+ (\d{1,9}) *\r?\n")
_VECTOR_ROW = re.compile(rb"\S+((?: " + _NUMBER + rb")+) *\r?\n")


def is_vectors(head: bytes) -> bool:
    """word2vec's header and a row, of text or binary; or two of GloVe's rows."""
    header = _WORD2VEC_HEADER.match(head)
    first = _VECTOR_ROW.match(head, header.end() if header else 0)
    if header:
        return (
            b"\0" in head or (first is not None and b"." in first[1]) or _n_numbers(first) == int(header[1])
        )
    second = first and _VECTOR_ROW.match(head, first.end())
    return first is not None and b"." in first[1] and _n_numbers(first) == _n_numbers(second) > 1


def _n_numbers(row: re.Match[bytes] | None) -> int:
    return row[1].count(b" ") if row else -1
