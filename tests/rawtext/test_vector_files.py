import gzip
import struct

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from weaktag_cli.errors import InputError
from weaktag_cli.rawtext.vector_files import MAX_ROW_BYTES, read_vectors, write_vectors
from weaktag_cli.rawtext.vectors import Vectors

WORDS = ["the", "año", "3"]
NUMBERS = [[0.5, -1.0], [0.001, 2.0], [3.0, 0.0]]
GLOVE = "the 0.5 -1\naño 1e-3 2.\n3 3 0\n"
TEXT = "3 2\n" + GLOVE


def binary(words=WORDS, numbers=NUMBERS, end=b"\n"):
    rows = (
        word.encode(errors="surrogateescape") + b" " + np.array(row, "<f4").tobytes() + end
        for word, row in zip(words, numbers, strict=True)
    )
    return b"%d %d\n" % (len(words), len(numbers[0])) + b"".join(rows)


@pytest.fixture
def read(tmp_path):
    def run(content, **options):
        (tmp_path / "v").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_vectors(tmp_path / "v", **options)

    return run


FORMS = {
    "word2vec": TEXT,
    "GloVe": GLOVE,
    "fastText": TEXT.replace("\n", " \n"),
    "binary": binary(),
    "binary without line feeds": binary(end=b""),
    "gzip": gzip.compress(binary()),
    "Windows": "\ufeff" + TEXT.replace("\n", "\r\n"),
    "carriage returns": TEXT.replace("\n", "\r"),
    "UTF-16": TEXT.encode("utf-16"),
    "tabs": TEXT.replace(" ", "\t"),
    "blank lines and no last end": "\n" + TEXT.replace("\n", "\n\n").rstrip(),
    "decomposed": TEXT.replace("ñ", "n\u0303"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_vectors(read, form):
    vectors = read(FORMS[form])
    assert vectors.words == WORDS
    np.testing.assert_array_equal(vectors.matrix, np.array(NUMBERS, np.float32))


def test_odd_words_of_published_files(read):
    words = ["the", ". . .", "at name@example.com", "\xa0", "\x85", "a\u2028b", "nan", "#"]
    assert read("".join(f"{word} 1 2\n" for word in words)).words == words


def test_a_word_cut_inside_a_character_is_skipped_and_a_repeat_loses(read, caplog):
    vectors = read(binary(["a", "b" * 97 + "\udcc3", "a", "c"], [[1], [2], [3], [4]]))
    assert (vectors.words, vectors.matrix.tolist()) == (["a", "c"], [[1], [4]])
    assert "skipped 1 words" in caplog.text


def test_a_binary_file_of_many_blocks(read):
    matrix = np.random.default_rng(0).normal(size=(600, 300)).astype("f4")
    content = binary([f"w{i}" for i in range(600)], matrix)
    np.testing.assert_array_equal(read(content).matrix, matrix)
    assert read(content, max_words=2).words == ["w0", "w1"]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("2 2\na 1 2\nb 1\n", 3, "'b' has 1 numbers, but a vector here has 2"),
        ("2 2\na 1 2 3\nb 1 2\n", 2, "'a' has 3 numbers"),
        ("a 1 2\n\nb 1 2 3\n", 3, "'b' has 3 numbers"),
        ("a 1 2\nb\n", 2, "'b' has 0 numbers"),
        ("a 1 2\nb 1 nan\n", 2, "NaN"),
        ("a -inf 2\n", 1, "infinite"),
        ("a 1 2\nb 1 1e99\n", 2, "infinite"),
        ("a 1 2\nb 1,5 2\n", 2, "'1,5' is not a number"),
        ("a 1 2\nb 1 1-2\n", 2, "'1-2' is not a number"),
        ("a 1,5 2\nb 1,5 2\n", 1, "'1,5' is not a number"),
        ("a 1 2\nb 1 x 1 2\n", 2, "'x' is not a number"),
        ("Some running text.\n", 1, "expected WORDS DIMENSIONS"),
        ("1 2\na 1 2\nb 1 2\n", 3, "more rows than the header's 1"),
        ("3 2\na 1 2\n", None, "1 of 3 vectors"),
        ("99999999999 300\n", 1, "over the limit"),
        ("1 99999999\n", 1, "it may have 1 to 4,096"),
        ("", None, "no vectors"),
        (TEXT.encode("latin-1"), 3, "not UTF-8"),
        (b"the 1 2\ncaf\xe9 1 2\n", 2, "not UTF-8"),
        pytest.param("a" * 2 * MAX_ROW_BYTES, 1, "over the limit", id="long line"),
        (binary()[:-5], None, "2 of 3 vectors"),
        (binary() + b"more", None, "more in the file"),
        (binary(["a"], [[1, np.nan]]), None, "'a' holds a NaN"),
        (struct.pack("<ii", 793712314, 12), None, "fastText model"),
    ],
)
def test_faults_are_named_with_their_line(read, content, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(content)
    assert caught.value.line == line


def test_what_is_written_is_word2vec_text(tmp_path):
    write_vectors(Vectors(["año", "a b"], np.array([[0.5, -1], [1 / 3, 1e-9]], "f4")), tmp_path / "v")
    assert (tmp_path / "v").read_bytes().decode() == "2 2\naño 0.5 -1\na_b 0.333333 1e-09\n"


@settings(max_examples=150, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    st.sampled_from([TEXT.encode(), binary()]), st.integers(0, 45), st.integers(0, 4), st.binary(max_size=4)
)
def test_a_damaged_file_is_read_or_refused(read, content, place, n_cut, added):
    try:
        vectors = read(content[:place] + added + content[place + n_cut :])
    except InputError:
        return
    assert np.isfinite(vectors.matrix).all()
    assert len(set(vectors.words)) == len(vectors.matrix)
