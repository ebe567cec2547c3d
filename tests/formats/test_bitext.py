import gzip
import io

import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.formats.bitext import pair_up, write_tokens
from weaktag_cli.formats.bitext_files import read_sides
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.tokeniser.build import build_tokeniser

PAIRS = [(["the", "dog", "."], ["el", "perro", "."]), (["a", "cat"], ["un", "gato"])]
CONLLU = "".join(
    "\t".join([*row, *"_" * 6]) + "\n"
    for row in [
        ("1-2", "im", "_", "_"),
        ("1", "in", "_", "ADP"),
        ("2", "dem", "_", "DET"),
        ("2.1", "ist", "_", "AUX"),
        ("3", "20 000", "_", "NUM"),
    ]
)


@pytest.fixture
def read(tmp_path):
    def pairs(*contents, **options):
        paths = [tmp_path / name for name in ("one", "two")[: len(contents)]]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        bitext = pair_up(*read_sides(*paths, reading=ReadOptions(**options)), *[build_tokeniser(None)] * 2)
        return list(zip(bitext.source.sentences(), bitext.target.sentences(), strict=True))

    return pairs


@pytest.mark.parametrize(
    "contents",
    [
        ["the dog.\na cat\n", "el perro.\nun gato"],
        ["the dog.\na cat\n\n \n", "el perro.\nun gato\n"],
        ["\ufeffthe dog. \r\na cat\r\n", "el perro.\run gato\r".encode("utf-16")],
        ["the dog. ||| el perro.\na\tcat ||| un gato\n"],
        ["the dog.\tel perro.\t\na cat\tun gato\n"],
        [gzip.compress(b"the dog . ||| el perro .\na cat ||| un gato\n")],
        ["the\ndog\n.\n\na\ncat\n", "el perro.\nun gato\n"],
    ],
)
def test_every_layout_gives_the_same_pairs(read, contents):
    assert read(*contents) == PAIRS


def test_bars_are_a_word_in_two_files(read):
    assert read("a ||| b\n", "c ||| d\n", input_format="tokens") == [(["a", "|||", "b"], ["c", "|||", "d"])]


def test_a_spreadsheets_quotes_go_and_the_texts_own_stay(read):
    assert read('"the dog."\t"el perro."\n"a cat"\t"un gato"\n') == PAIRS
    assert read('"say ""hi"""\tdi hola\n')[0][0] == ["say", '"', "hi", '"']
    assert read('"hi"\t"hola"\nyes\tsí\n')[0][0] == ['"', "hi", '"']


def test_a_line_stays_one_sentence(read):
    pairs = read("One. Two\u2028three\x85four\x0cfive.\nEnd\n", "Uno. Dos.\nFin\n")
    assert len(pairs) == 2
    assert pairs[1] == (["End"], ["Fin"])


def test_a_glossary_is_a_pair_a_line(read):
    assert read("dog\ncat\n", "perro\ngato\n") == [(["dog"], ["perro"]), (["cat"], ["gato"])]


@pytest.mark.parametrize(
    "contents",
    [["a b\n\nc d\n", "e f\ng\nh i\n"], ["a b ||| e f\n||| g\nc d ||| h i\n"], ["a b\te f\n\tg\nc d\th i\n"]],
)
def test_an_empty_side_is_counted_and_later_pairs_stay_in_step(read, contents, caplog):
    assert read(*contents)[1:] == [([], ["g"]), (["c", "d"], ["h", "i"])]
    assert "a side is empty: 1 (the first is pair 2)" in caplog.text


@pytest.mark.parametrize("input_format", [None, "tokens", "conllu"])
def test_conllu_counts_words_and_not_ranges_or_empty_nodes(read, input_format):
    assert read(CONLLU, "in the 20,000\n", input_format=input_format) == [
        (["in", "dem", "20 000"], ["in", "the", "20,000"])
    ]


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (["a b\nc d\ne f\n", "g h\n"], r"one: has 3 lines, but .*two has 1 line;"),
        ([CONLLU, "a b\nc d\n"], r"one: has 1 sentence, but .*two has 2 lines"),
        (["a ||| b\nc d\n"], r"one:2: expected a source and a target with \|\|\|"),
        (["a\tb\nc\td\te\n"], r"one:2: expected 2 columns .* there are 3"),
        (["a b\n"], r"one:1: .*give --target"),
        (["", ""], "no sentence pair has words on both sides"),
        ([CONLLU + CONLLU, "a b\n"], r"one:6: "),
    ],
)
def test_faults_are_named(read, contents, message):
    with pytest.raises(InputError, match=message):
        read(*contents)


def test_a_fault_in_inline_text_names_its_file(read):
    with pytest.raises(InputError, match=r"two:2: "):
        read("a/X\nb/X\n", "c/X\nd\n", input_format="inline")


def test_one_file_cannot_be_conllu(read):
    with pytest.raises(UsageError, match="two files"):
        read(CONLLU, input_format="conllu")


def test_written_tokens_split_into_as_many_words():
    out = io.BytesIO()
    write_tokens(Corpus.from_words([["20 000", "a\xa0b"], [], ["c"]]), out)
    assert out.getvalue() == b"20_000 a_b\n\nc\n"
