import contextlib
import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from weaktag_cli.errors import InputError
from weaktag_cli.formats.tables import write_sheet
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.storage import read_dictionary, read_override, write_dictionary
from weaktag_cli.tagset import UNIVERSAL, UPOS, Tagset

CLEAN = {'"': ("PUNCT",), ",": ("PUNCT",), "20 000": ("NUM",), "año": ("NOUN", "VERB"), "ha": ("AUX",)}
TEXT = '"\tPUNCT\n,\tPUNCT\n20 000\tNUM\naño\tNOUN\naño\tVERB\nha\tAUX\n'


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.lower(),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        TEXT.replace("ñ", "n\u0303").replace("\n", " \n\n"),
        gzip.compress(TEXT.encode()),
        "My words\n\nWord\tPOS\n" + TEXT,
        "My words\n# a comment\n" + TEXT,
        'word,tag\n"""",PUNCT\n",",PUNCT\n20 000,NUM\naño,"NOUN, VERB"\nha,AUX\n',
        'Tags;Note;Word\nPUNCT;;""""\nPUNCT;x;,\nNUM;;20 000\nnoun/verb;;año\nAUX;;ha\n;;\n',
        '"\tPUNCT\n,\tPUNCT\n20 000\tNUM\naño\tNOUN\tVERB\nha\tAUX\n',
        '"\tPUNCT\t5\n,\tPUNCT\t4\n20 000\tNUM\t1\naño\tNOUN VERB\t2\nha\tAUX\t9\n',
        '" PUNCT\n, PUNCT\n20 000 NUM\naño NOUN VERB\nha AUX\n',
    ],
)
def test_a_saved_or_typed_file_reads_as_the_clean_one(saved, content):
    assert read_dictionary(saved(content)) == Dictionary(CLEAN)


def test_a_legacy_encoding_has_to_be_named(saved):
    path = saved(TEXT.encode("cp1252"))
    with pytest.raises(InputError, match=r":4: .*--encoding"):
        read_dictionary(path)
    assert read_dictionary(path, encoding="cp1252").entries == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        "go\tverb\nif\tconj\nRome\tname\nin\tprep\n-ly\tsuffix\n",
        "go\tVerb\nif\tConjunction\nRome\tProper noun\nin\tPreposition \n-ly\tSuffix\n",
        "go\tVERB\nif\tCONJUNCTION\nRome\tPROPER NOUN\nin\tPREPOSITION\n",
    ],
)
def test_wiktionary_tags_widen(saved, text):
    wide = {"go": ("AUX", "VERB"), "if": ("CCONJ", "SCONJ"), "Rome": ("PROPN",), "in": ("ADP",)}
    assert read_dictionary(saved(text)).entries == wide
    coarse = {"go": ("VERB",), "if": ("CONJ",), "Rome": ("NOUN",), "in": ("ADP",)}
    assert read_dictionary(saved(text), tags=UNIVERSAL).entries == coarse


def test_the_12_tags_stay_unless_upos_is_asked_for(saved):
    path = saved("go\tVERB\nRome\tNOUN\ncat\tNOUN\noh\tPRT\n!\t.\n$\t.\n")
    assert read_dictionary(path).tagset() is UNIVERSAL
    assert read_dictionary(path, tags=UPOS).entries == {
        "go": ("AUX", "VERB"),
        "Rome": ("NOUN", "PROPN"),
        "cat": ("NOUN",),
        "oh": ("INTJ", "PART"),
        "!": ("PUNCT",),
        "$": ("PUNCT", "SYM"),
    }


def test_upos_does_not_widen(saved):
    assert read_dictionary(saved("go\tVERB\nRome\tNOUN\n"), tags=UPOS).entries == {
        "go": ("VERB",),
        "Rome": ("NOUN",),
    }


def test_own_tags_stay_whole(saved):
    path = saved(",\t,\n.\t.\nrun\tNN, VB\nže\tJ,---\nhus\tNN|NEU\ngo\tVB\n")
    assert read_dictionary(path).tag_names() == [",", ".", "J,---", "NN", "NN|NEU", "VB"]
    with pytest.raises(InputError, match="--tag-map"):
        read_dictionary(path, tags=UPOS)


def test_an_unknown_tag_is_named_but_is_an_error_in_an_override(saved, caplog):
    path = saved("b\tNUON\na\tNOUN\nc\tVERB\n")
    assert list(read_dictionary(path).entries) == ["a", "c"]
    assert "NUON 1" in caplog.text
    with pytest.raises(InputError, match=r":1: 'NUON' is not a known tag"):
        read_override(path)
    with pytest.raises(InputError, match=r":1: 'NN' is not"):
        read_override(saved("a\tNN\n"), tags=UPOS)
    with pytest.raises(InputError, match=r":2: 'VBX' is not"):
        read_override(saved("a\tNN\nb\tVBX\n"), tags=Tagset(["NN", "VB"]))


def test_an_override_means_what_it_says(saved):
    path = saved("go\tverb\nin\tpreposition\nTom\tnoun\n")
    assert read_override(path, tags=UPOS).entries == {"go": ("VERB",), "in": ("ADP",), "Tom": ("NOUN",)}


@pytest.mark.parametrize("name", ["sheet.csv", "sheet.tsv"])
@pytest.mark.parametrize("width", [2, 5])
def test_a_speakers_sheet_goes_back_in(tmp_path, name, width):
    words = ["'s", "-nya", "=", '"', "1/2", "word", "''"]
    rows = [(word, "PART PRON", 7, f"=a {word}, b", "NOUN") for word in words] + [("open", "", 1, "x", "y")]
    header = ["word", "tags", "count", "example 1", "example 2"]
    write_sheet(tmp_path / name, header[:width], [row[:width] for row in rows])
    assert read_override(tmp_path / name) == Dictionary(dict.fromkeys(words, ("PART", "PRON")))


def test_a_sheet_without_answers_overrides_nothing(saved):
    assert not read_override(saved("word,tags,count\nde,,9\nla,,7\n"), tags=UPOS)
    assert not read_override(saved("word\ttags\nde\t\n"), tags=UPOS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("one\ntwo\n", "not a word list"),
        ("This is some text .\nAnd more of it .\n", "not a word list"),
        ("a\tNOUN\nb VERB\nc\tNOUN\n", r":2: .*put a tab"),
        ('{"word": "a", "pos": "noun"}\n', "build-dict"),
        ("1\ta\t_\tNOUN\t_\t_\t_\t_\t_\t_\n", "treebank.*build-dict"),
        ("# weaktag dictionary 2\na\tNOUN\n", "upgrade"),
        (gzip.compress(TEXT.encode())[:-9], "truncated"),
    ],
)
def test_what_is_not_a_dictionary_is_refused(saved, content, message):
    with pytest.raises(InputError, match=message):
        read_dictionary(saved(content))


def test_the_usual_file_is_only_sorted_rows(tmp_path):
    words = ["word", "_", "#x", "20 000", ",", '"']
    write_dictionary(Dictionary(dict.fromkeys(words, ("NOUN", "X"))), tmp_path / "d")
    assert (tmp_path / "d").read_text() == "".join(f"{w}\tNOUN\n{w}\tX\n" for w in sorted(words))


WORDS = st.sampled_from(
    ['"', '"a"', ",", "#x", "# x", "_", "20 000", "word", " a", "NOUN", "'=", "<!--", "1"]
)
WORDS |= st.text("ab\"',; #", min_size=1, max_size=3).filter(str.strip)
TAGSETS = [
    list(UPOS),
    list(UNIVERSAL),
    ["noun", "verb", "prefix"],
    ["NN", ",", "POS", "tags", "A B", "V;PL", "X"],
]


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.data())
def test_what_is_written_reads_back(tmp_path_factory, data):
    tags = st.sampled_from(data.draw(st.sampled_from(TAGSETS)))
    pairs = data.draw(st.lists(st.tuples(WORDS, tags), min_size=1, max_size=6))
    lemmas = data.draw(st.dictionaries(st.sampled_from(pairs), WORDS))
    dictionary = Dictionary(Dictionary.from_pairs(pairs).entries, None, lemmas)
    path = tmp_path_factory.getbasetemp() / "round-trip.tsv"
    write_dictionary(dictionary, path)
    assert read_dictionary(path) == dictionary


PIECES = [
    "\t",
    "\n",
    "\n",
    ",",
    ";",
    '"',
    " ",
    "a",
    "NOUN",
    "verb",
    "word",
    "tags",
    "lemma",
    "N;PL",
    "# ",
    "_",
    "1",
]


@settings(max_examples=400, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(PIECES), max_size=25), st.sampled_from([read_dictionary, read_override]))
def test_any_text_is_read_or_refused(tmp_path_factory, pieces, read):
    path = tmp_path_factory.getbasetemp() / "any.tsv"
    path.write_text("".join(pieces))
    with contextlib.suppress(InputError):
        assert all(word and tags and "\n" not in word for word, tags in read(path).entries.items())
