from hypothesis import given, settings
from hypothesis import strategies as st

from weaktag_cli.fileio._bytes import count_lines, is_plain_utf8

EDGES = [0x0A, 0x41, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBB, 0xBF, 0xC1, 0xC2, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5]


def decodes_plainly(data):
    try:
        return "\ufeff" not in data.decode()
    except UnicodeDecodeError:
        return False


def test_utf8_is_judged_as_python_judges_it():
    sequences = [b""]
    for _ in range(4):
        sequences = [start + bytes([byte]) for start in sequences for byte in EDGES]
        assert [data for data in sequences if is_plain_utf8(data) != decodes_plainly(data)] == []


def test_a_bad_byte_is_found_at_any_place():
    assert is_plain_utf8(b"")
    for place in range(70):
        assert is_plain_utf8(b"a" * place + "é".encode() + b"a" * (70 - place))
        assert not is_plain_utf8(b"a" * place + b"\xe9" + b"a" * (70 - place))


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.binary(max_size=20), st.integers(0, 300))
def test_lines_are_counted(piece, times):
    data = (piece + b"\n") * times
    assert count_lines(data) == data.count(b"\n")
    assert count_lines(memoryview(data)[3:]) == data[3:].count(b"\n")
