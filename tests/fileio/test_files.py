import bz2
import codecs
import gzip
import lzma
import os
import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio import compression, files
from weaktag_cli.fileio.files import open_binary, read_blocks, read_lines

LINES = ["año ñandú", "", "Привет мир", "last"]
TEXT = "\n".join(LINES) + "\n"


def zstd(data):
    packer = compression.compressor("zstd")
    return packer.compress(data) + packer.flush()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, zstd]


@pytest.fixture
def lines_of(tmp_path):
    def read(data, encoding=None):
        (tmp_path / "file").write_bytes(data)
        return [text for _, text in read_lines(tmp_path / "file", encoding)]

    return read


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT[:-1].encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace("\nП", "\n\ufeffП").encode(),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.encode("utf-32"),
        gzip.compress(TEXT.encode("utf-16")),
    ],
)
def test_marks_line_ends_and_wide_encodings_read_as_the_clean_file(lines_of, data):
    assert lines_of(data) == LINES
    assert lines_of(data, "cp1252") == LINES


def test_only_a_line_feed_ends_a_line_of_a_file_that_uses_them(lines_of):
    assert lines_of("a\u2028b\x85c\fd\ne\rf\ng\n".encode()) == ["a\u2028b\x85c\fd", "e f", "g"]


@pytest.mark.parametrize(
    ("encoding", "word"), [("cp1252", "café’s"), ("koi8-r", "мир"), ("shift_jis", "表示")]
)
def test_a_legacy_encoding_is_named_or_refused(lines_of, encoding, word):
    data = f"plain\n{word}\n".encode(encoding)
    assert lines_of(data, encoding) == ["plain", word]
    with pytest.raises(InputError, match=r"file:2: .*--encoding"):
        lines_of(data)


@pytest.mark.parametrize("name", ["klingon", "rot13", "hex"])
def test_an_unknown_encoding_is_bad_usage(lines_of, name):
    with pytest.raises(UsageError, match=name):
        lines_of(b"a\n", name)


def test_the_line_of_a_bad_byte_is_right_far_into_a_file(lines_of):
    with pytest.raises(InputError, match=":200001: byte 0xE9"):
        lines_of(b"abc\n" * 200_000 + b"caf\xe9\n")


@pytest.mark.parametrize("pack", PACKERS)
def test_compression_is_found_by_content_and_every_stream_is_read(lines_of, pack):
    assert lines_of(pack(TEXT.encode()) + pack(b"") + pack(b"more\n") + bytes(8)) == [*LINES, "more"]


@pytest.mark.parametrize("pack", PACKERS)
def test_truncation_and_damage_are_errors(lines_of, pack):
    data = pack(TEXT.encode() * 50)
    for broken in data[:-1], data[: len(data) // 2], data + data[:12], data + b"not compressed at all":
        with pytest.raises(InputError, match=r"truncated|damaged"):
            lines_of(broken)


def test_bytes_can_be_read_as_a_file(tmp_path):
    (tmp_path / "a").write_bytes(gzip.compress(b"\xff one\n" + b"x" * 1_000_000))
    with open_binary(tmp_path / "a") as file:
        assert file.readline() == b"\xff one\n"
        assert file.read() == b"x" * 1_000_000


def test_what_is_not_a_text_file_is_named(tmp_path, lines_of):
    with pytest.raises(InputError, match="zip archive"):
        lines_of(b"PK\x03\x04abc")
    (tmp_path / "empty.gz").touch()
    for name, cause in ("missing", "No such file"), (".", "directory"), ("empty.gz", "truncated"):
        with pytest.raises(InputError, match=cause):
            list(read_lines(tmp_path / name))
    assert lines_of(b"") == lines_of(codecs.BOM_UTF8) == []
    assert lines_of(b"BZh is a word\n") == ["BZh is a word"]


def test_an_endless_line_is_refused():
    with pytest.raises(InputError, match=":1: the line is over the limit"):
        list(read_blocks("/dev/zero"))


@pytest.mark.parametrize("pack", [bytes, *PACKERS])
def test_a_line_in_an_open_pipe_arrives_at_once(tmp_path, pack):
    os.mkfifo(tmp_path / "pipe")
    answered, prompt = threading.Event(), []

    def write():
        with open(tmp_path / "pipe", "wb", buffering=0) as pipe:
            pipe.write(pack(b"a\n"))
            prompt.append(answered.wait(20))

    writer = threading.Thread(target=write)
    writer.start()
    lines = read_lines(tmp_path / "pipe")
    assert next(lines) == (1, "a")
    answered.set()
    writer.join()
    assert prompt == [True]
    assert list(lines) == []


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(
    st.lists(st.text("aé 語😀", max_size=5), max_size=5),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from([bytes, gzip.compress]),
    st.integers(1, 9),
)
def test_lines_do_not_depend_on_where_chunks_end(lines, end, encoding, pack, size):
    data = pack("".join(line + end for line in lines).encode(encoding))
    with pytest.MonkeyPatch.context() as patch:
        chunks = [data[i : i + size] for i in range(0, len(data), size)]
        patch.setattr(files, "_stored_chunks", lambda path: iter(chunks))
        assert list(read_lines("pipe")) == list(enumerate(lines, 1))
