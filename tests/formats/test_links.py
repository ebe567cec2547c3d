import io

import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.formats.bitext import Bitext
from weaktag_cli.formats.links import read_links, write_links

BITEXT = Bitext(Corpus.from_words(["ab", "", "cde", ""]), Corpus.from_words(["vwx", "q", "yz", ""]), "a, b")
CLEAN = "0-0 1-2\n\n0-1 2-0\n\n"


@pytest.fixture
def read(tmp_path):
    def links(text):
        (tmp_path / "links").write_text(text)
        return read_links(tmp_path / "links", BITEXT).placed(BITEXT)

    return links


def test_positions_count_through_the_corpus(read):
    links = read(CLEAN)
    assert (links.source.tolist(), links.target.tolist()) == ([0, 1, 2, 4], [0, 2, 5, 4])


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "0-0 1-2\n\n0-1 2-0",
        CLEAN + "\n\n",
        "\ufeff 1-2\t0-0 0-0 \r\n\r\n2-0  0-1\r\n\r\n",
        "0-0 1-2 ||| -12.5\n\n0-1 2-0 ||| -3\n\n",
    ],
)
def test_untidy_files_are_written_back_clean(read, text):
    out = io.BytesIO()
    write_links(read(text), BITEXT, out)
    assert out.getvalue().decode() == CLEAN


def test_a_file_may_have_no_links(read):
    assert len(read("\n\n\n\n")) == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0-0\n\n0-2 1-2\n", "links:3: 2 links point past the target sentence's 2 words; was the text"),
        ("2-0\n\n0-0\n", "links:1: 1 link points past the source sentence's 2 words"),
        ("0-0\n0-0\n0-0\n", "links:2: 1 link points past the source sentence's 0 words"),
        ("0-0\n\n", "2 lines of links, but a, b has 4 sentence pairs"),
        (CLEAN + "0-0\n", "5 lines of links, but a, b has 4"),
        ("0-0\n\n0-1 -1-0\n", "links:3: '-1-0' is not a link"),
        ("0-0 1:1\n", "links:1: '1:1' is not a link"),
        ("0-99999999999999999999\n", "is not a link"),
        ("0-1-2\n", "is not a link"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
