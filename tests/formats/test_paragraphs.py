import pytest

from weaktag_cli.fileio import files
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import line_of_word, read_corpus
from weaktag_cli.tokeniser.build import build_tokeniser

WRAPPED = "\n  \nA title\n\nThe dog\nbarked at Mr.\n  Smith. It\r\nran off.\n \t\n\nThe\nend"
SENTENCES = ["A title", "The dog barked at Mr. Smith .", "It ran off .", "The end"]


@pytest.mark.parametrize("block_bytes", [1, 7, 1000])
def test_only_a_blank_line_ends_a_paragraph(tmp_path, monkeypatch, block_bytes):
    monkeypatch.setattr(files, "BLOCK_BYTES", block_bytes)
    (tmp_path / "text").write_bytes(WRAPPED.encode())
    corpus = read_corpus([tmp_path / "text"], ReadOptions("paragraphs"), tokeniser=build_tokeniser(None))
    assert [" ".join(words) for words in corpus.sentences()] == SENTENCES
    assert (
        line_of_word(
            tmp_path / "text",
            corpus.vocab.index("Smith"),
            ReadOptions("paragraphs"),
            tokeniser=build_tokeniser(None),
        )
        == 7
    )


def test_tag_writes_a_line_for_each_paragraph_and_keeps_blank_lines(weaktag, samples, tmp_path):
    weaktag("train", samples / "en-train.conllu", "-o", tmp_path / "model")
    done = weaktag("tag", "-m", tmp_path / "model", "--input-format", "paragraphs", stdin=WRAPPED)
    assert [len(line.split()) for line in done.stdout.splitlines()] == [0, 0, 2, 0, 11, 0, 0, 2]
