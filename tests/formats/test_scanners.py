"""The compiled modules on their own, with input that the readers would never hand them."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from weaktag_cli.formats import _scanner
from weaktag_cli.formats._block import Block, Vocabulary
from weaktag_cli.formats._writer import Writer
from weaktag_cli.tokeniser import _sentences
from weaktag_cli.tokeniser.rules import TokenRules

CUTTER = TokenRules.for_language("fr").cutter
SCANS = [
    lambda block, data: _scanner.scan_lines(block, data, False),
    lambda block, data: _scanner.scan_lines(block, data, True),
    _scanner.scan_vertical,
    lambda block, data: _scanner.scan_conllu(block, data, 3, b"Candidates="),
    lambda block, data: _sentences.scan_text(block, data, CUTTER, True),
]
PARTS = [b"\n", b" ", b"\t", b"1", b"1-2", b"/", b"'", b".", b"\xe2\x80", b"\xf4\x90", b"\t_" * 9 + b"\n"]


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(st.lists(st.sampled_from(PARTS) | st.binary(max_size=3)).map(b"".join))
def test_any_bytes_give_spans_inside_the_text(data):
    for scan in SCANS:
        block = Block()
        with suppress(_scanner.ScanError):
            scan(block, data + b"\n")
        assert all(0 <= start < end <= len(data) for start, end in block.spans())
        assert block.offsets()[-1] == len(block.words())
        tags, confidence = np.zeros_like(block.words()), np.full(len(block.words()), np.nan, np.float32)
        for output_format in "inline", "vertical", "jsonl", "conllu":
            output = Writer(["TAG"], output_format, False).write(block, tags, confidence, 0, True)
            assert output.count(b"TAG") == len(tags)


def test_words_that_differ_only_late_or_in_length_get_their_own_ids():
    words = [stem * n + end for n in range(40) for stem in "a\0é" for end in ("x", "y", "x\0")]
    words = list(dict.fromkeys(words + [str(number) for number in range(5000)]))
    vocabulary = Vocabulary()
    assert [vocabulary.add(word) for word in words * 2] == [*range(len(words))] * 2
    assert vocabulary.since(0) == words


def test_arguments_are_checked():
    block, writer = Block(), Writer(["A"], "inline", False)
    with pytest.raises(ValueError, match="whole lines"):
        _scanner.scan_lines(block, b"no line feed", False)
    with pytest.raises(ValueError, match="columns"):
        _scanner.scan_conllu(block, b"\n", 10, None)
    _scanner.scan_lines(block, b"a b\n", False)
    for tags in [0], [0, 1], [0, -1]:
        with pytest.raises(ValueError, match="tag"):
            writer.write(block, np.array(tags, np.int32), None, 0, False)
