import gzip
import io
import logging

import conllu
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.fileio import files
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import corpus_of_lines, line_of_word, read_corpus, stream_corpus
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.tokeniser.build import build_tokeniser


def row(number, form, tag="_", misc="_"):
    return f"{number}\t{form}\t_\t{tag}\t_\t_\t_\t_\t_\t{misc}\n"


def labelled(corpus):
    tags = iter([corpus.tags.names[tag] for tag in corpus.sets[s]] for s in corpus.candidates)
    return [[(word, next(tags)) for word in words] for words in corpus.sentences()]


NEUTRAL = build_tokeniser(None)


@pytest.fixture
def read(tmp_path):
    def run(text, input_format=None, tokeniser=NEUTRAL, **options):
        (tmp_path / "in").write_text(text, "utf-8")
        return read_corpus([tmp_path / "in"], ReadOptions(input_format), tokeniser=tokeniser, **options)

    return run


def assert_agrees_with_conllu(path, text):
    sentences = conllu.parse(text)
    words = [[token for token in sentence if isinstance(token["id"], int)] for sentence in sentences]
    for column in "upos", "xpos":
        corpus = read_corpus(path, column=column)
        assert labelled(corpus) == [
            [(word["form"], [] if word[column] in (None, "_") else [word[column]]) for word in sentence]
            for sentence in words
        ]
    assert corpus.multiwords == {
        start + token["id"][0] - 1: (token["id"][2] - token["id"][0] + 1, token["form"])
        for start, sentence in zip(corpus.offsets.tolist(), sentences, strict=False)
        for token in sentence
        if isinstance(token["id"], tuple) and token["id"][1] == "-"
    }


@pytest.mark.parametrize("name", ["en-train.conllu", "es-dev.conllu"])
def test_conllu_is_read_as_the_conllu_package_reads_it(samples, name):
    assert_agrees_with_conllu(samples / name, (samples / name).read_text("utf-8"))


def test_a_real_treebank_is_read_as_the_conllu_package_reads_it(real_data):
    path = real_data / "english" / "ewt-dev.conllu.gz"
    assert_agrees_with_conllu(path, gzip.decompress(path.read_bytes()).decode())


def test_odd_words_and_labels_of_conllu(read):
    text = "# c\n" + row("1-2", "im") + row(1, "20 000", "NUM") + row(2, "_") + row("2.1", "gone", "X")
    corpus = read(
        text + row(3, "#rain", "_", "A=b|Candidates=%2C,X%7CY") + " \t\n\n" + row(1, "end", "X")[:-1]
    )
    assert labelled(corpus) == [[("20 000", ["NUM"]), ("_", []), ("#rain", [",", "X|Y"])], [("end", ["X"])]]
    assert corpus.multiwords == {0: (2, "im")}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (row(1, "a") + row(2, "b") + row(1, "c"), ":3: .*blank line between"),
        (row(1, "a") + row(3, "b"), ":2: the ID is '3' where word 2"),
        (row(1, "a") + row("x", "b"), ":2: the ID is 'x'"),
        (row(1, "a") + row("9" * 30, "b"), ":2: the ID is"),
        (row(1, "a").replace("\t", " "), ":1: .*separated by spaces"),
        (row(1, "a", misc="_" + "\t_" * 20), ":1: .*has 30"),
        (row(1, ""), ":1: the FORM column is empty"),
        (row("1-3", "ab") + row(1, "a") + row(2, "b"), ":1: the range ends at word 3"),
        (row("1-2", "ab") + row(1, "a") + row("2-3", "bc"), ":3: .*overlaps"),
        ((row(1, "a") + "\n") * 60_000 + row(2, "a"), ":120001: "),
    ],
    ids=range(10),
)
def test_faulty_conllu_is_refused_with_its_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_vertical_and_inline_text(read):
    expected = [[("20 000", ["NUM"]), ("and/or", ["C/C"])], [("/", ["SYM"])]]
    assert labelled(read("20 000\tNUM\t0.5\nand/or \t C/C \n \n\n/\tSYM")) == expected
    assert labelled(read("20\xa0000/NUM and/or/C%2FC|0.5000\n\n//SYM\n")) == expected
    assert labelled(read("a\t_\nb\n")) == [[("a", []), ("b", [])]]
    with pytest.raises(InputError, match=":2: 'c' is not word/TAG"):
        read("a/X\nb/X c\n", input_format="inline")


def test_tokens_are_never_split_again(read):
    corpus = read("del don't . a\xa0b\u3000c . \n", tokeniser=build_tokeniser("es"))
    assert list(corpus.sentences()) == [["del", "don't", ".", "a\xa0b", "c", "."]]


def test_lines_give_exactly_one_sentence_each():
    corpus = corpus_of_lines(["Sí. Del mar.", "", "a\u2028b"], "text", build_tokeniser("es"))
    assert list(corpus.sentences()) == [["Sí", ".", "De", "el", "mar", "."], [], ["a", "b"]]
    assert corpus.multiwords == {2: (2, "Del")}
    assert "Del" not in corpus.vocab


def test_streamed_parts_make_the_whole_and_do_not_depend_on_blocks(samples, monkeypatch, tmp_path):
    (tmp_path / "in").write_bytes(data := (samples / "en-train.conllu").read_bytes())
    whole, parts = read_corpus(tmp_path / "in"), list(stream_corpus(tmp_path / "in", 300))
    assert labelled(Corpus.concatenate(parts)) == labelled(whole)
    assert Corpus.concatenate(parts).multiwords == whole.multiwords
    assert all(300 <= part.n_words < 330 for part in parts[:-1])
    monkeypatch.setattr(files, "BLOCK_BYTES", len(data) // 97)
    again = list(stream_corpus(tmp_path / "in", 300))
    assert [(p.vocab, p.tags, p.candidates.tolist()) for p in again] == [
        (p.vocab, p.tags, p.candidates.tolist()) for p in parts
    ]


def test_the_line_of_a_word(tmp_path):
    (tmp_path / "in").write_text("# c\n" + row("1-2", "ab") + row(1, "a") + row(2, "b") + "\n" + row(1, "c"))
    assert [line_of_word(tmp_path / "in", index) for index in range(4)] == [3, 4, 6, None]


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        ("我们今天下午去北京大学。\n", True),
        ("วันนี้อากาศดีมากเราไปเที่ยวกัน\n", True),
        ("我们 今天 去 北京大学 。\n", False),
    ],
)
def test_unsegmented_text_gets_a_warning(read, caplog, text, warned):
    with caplog.at_level(logging.WARNING, "weaktag"):
        read(text)
    assert ("pass segmented text" in caplog.text) == warned


CELLS = st.text("ab_#,|=%/ é2C", min_size=1, max_size=4).filter(lambda cell: cell == cell.strip())
LABELS = st.lists(CELLS.filter(lambda tag: tag != "_"), max_size=3, unique=True).map(sorted)


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(st.lists(st.lists(st.tuples(CELLS, LABELS), min_size=2, max_size=4), min_size=1, max_size=3))
def test_writing_then_reading_is_the_identity(tmp_path_factory, sentences):
    corpus, path = Corpus.from_tagged(sentences), tmp_path_factory.getbasetemp() / "round.conllu"
    corpus.multiwords[corpus.n_words - 2] = 2, "both"
    for column in "upos", "xpos":
        with open(path, "wb") as out:
            assert write_conllu(corpus, out, column) == len(sentences) + 1
        again, copy = read_corpus(path, column=column), io.BytesIO()
        assert (labelled(again), again.multiwords) == (sentences, corpus.multiwords)
        write_conllu(again, copy, column)
        assert copy.getvalue() == path.read_bytes()
