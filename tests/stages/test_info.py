import json

import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio import container
from weaktag_cli.methods.training import known_words
from weaktag_cli.model import Model
from weaktag_cli.rawtext.contexts.index import index_contents
from weaktag_cli.stages.info import describe
from weaktag_cli.tagset import UPOS

WORDS = Corpus.from_words([["a", "b", "a"]])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a\tNOUN\na\tVERB\nb\tNOUN\n", {"kind": "dictionary", "words": 2, "rows": 3, "ambiguous_words": 1}),
        ("word,tag\nb,noun\na,name\n", {"kind": "dictionary", "tags": {"NOUN": 1, "PROPN": 1}}),
        ("a\tNN\nb\tVB\n", {"kind": "dictionary", "tagset": "own"}),
        ("b\tNOUN\na\tVERB\n\nc\tNOUN\n", {"kind": "corpus", "sentences": 2, "tags": {"NOUN": 2, "VERB": 1}}),
        ("Yes, it is.\nNo, it is not.\n", {"kind": "corpus", "words": 11, "untagged_words": 11}),
        ("2 3\na 1 0.5 2\nb 0 1 1e-3\n", {"kind": "vectors", "words": 2, "dimensions": 3}),
        ("a 0.1 0.5\nb -1.0 1\n", {"kind": "vectors", "words": 2, "dimensions": 2}),
        ("", {"kind": "corpus", "words": 0}),
    ],
)
def test_a_text_file_is_known_by_its_content(tmp_path, text, expected):
    (tmp_path / "f").write_text(text)
    assert expected.items() <= describe(tmp_path / "f").items()


@pytest.mark.parametrize(
    ("text", "kind", "found", "first"),
    [
        ("a\tNOUN\na\tVERB\n", "dictionary", "word list", "a/NOUN,VERB"),
        ("\\lx kasa\n\\ps n\n", "dictionary", "Toolbox lexicon", "kasa/NOUN"),
        ("word,tag\nWe,PRON\n.,PUNCT\n,\nGo,VERB\n", "corpus", "table", "We/PRON ./PUNCT"),
        ("<s>\nWe\twe\tPRON\ngo\tgo\tVERB\n</s>\n", "corpus", "cwb", "We/PRON go/VERB"),
        ("We_PRON go_VERB\n", "corpus", "underscore", "We/PRON go/VERB"),
        ('<?xml version="1.0"?>\n<p>You &amp; I.</p>\n', "corpus", "xml", "You & I ."),
        ("\\id MRK\n\\c 1\n\\v 1 We go.\n", "corpus", "usfm", "We go ."),
        ("GEN 1:1\tWe go.\nGEN 1:2\tI go.\n", "corpus", "keyed", "We go ."),
        ("We go. ||| Ya vamos.\n", "bitext", "pairs with |||", "We go. ||| Ya vamos."),
        ("We go.\tYa vamos.\tCC-BY 2.0\n", "bitext", "Tatoeba", "We go. ||| Ya vamos."),
        (
            '<tmx><tu><tuv lang="en"><seg>Go</seg></tuv><tuv lang="es"><seg>Ve</seg></tuv></tu></tmx>',
            "bitext",
            "TMX, from en to es",
            "Go ||| Ve",
        ),
    ],
    ids=range(11),
)
def test_the_format_and_the_first_items_are_shown(saved, text, kind, found, first):
    facts = describe(saved(text))
    assert (facts["kind"], facts["format"], facts["first_items"][0]) == (kind, found, first)


def test_the_columns_of_a_table_are_shown_and_can_be_named(saved):
    path = saved("1\tWe\tPRP\tPRON\n2\t.\t.\tPUNCT\n\n1\tGo\tVB\tVERB\n")
    assert describe(path)["columns"] == "_,word,tag,_"
    assert describe(path, columns="id,word,_,tag")["first_items"][1] == "Go/VERB"


def test_a_model_and_an_index(tmp_path, samples):
    arrays = container.Arrays(known=known_words(WORDS))
    Model("table", UPOS, {}, arrays, method="hmm", lang="es", settings={"seed": 3}).save(tmp_path / "m")
    expected = {"kind": "model", "method": "hmm", "lang": "es", "training_types": 2, "settings": {"seed": 3}}
    assert expected.items() <= describe(tmp_path / "m").items()
    container.save(tmp_path / "i", container.INDEX, *index_contents([WORDS]))
    assert {"kind": "index", "words": 3, "types": 2}.items() <= describe(tmp_path / "i").items()
    with pytest.raises(UsageError):
        describe(tmp_path / "m", corpus=samples / "es-dev.conllu")
    (tmp_path / "m").write_bytes((tmp_path / "m").read_bytes()[:-1])
    with pytest.raises(InputError, match="truncated"):
        describe(tmp_path / "m")


def test_a_coarse_dictionary_meets_a_corpus_on_the_12_tags(tmp_path):
    (tmp_path / "d").write_text("if\tCONJ\n")
    (tmp_path / "c").write_text("if\tSCONJ\nso\tADV\n\n")
    fit = describe(tmp_path / "d", corpus=tmp_path / "c")["corpus"]
    assert (fit["tagset"], fit["token_coverage"], fit["agreement"]["identical"]["types"]) == (
        "universal",
        0.5,
        1,
    )
    fit = describe(tmp_path / "d", corpus=tmp_path / "c", tagset="upos")["corpus"]
    assert fit["agreement"]["superset"]["types"] == 1


def test_tagsets_that_differ_are_not_compared(samples):
    with pytest.raises(InputError, match="--column"):
        describe(samples / "wordlist.es.tsv", corpus=samples / "en-dev.conllu", column="xpos")


def test_the_command_prints_tables_or_json(weaktag, samples):
    text = weaktag("info", samples / "wordlist.es.tsv", "--corpus", samples / "es-dev.conllu").stdout
    assert all(word in text for word in ("Coverage", "medium", "Ambiguity", "superset", "as read"))
    assert "\x1b" not in text
    facts = json.loads(weaktag("info", "-", "--json", stdin=(samples / "es-dev.conllu").read_text()).stdout)
    assert (facts["kind"], facts["sentences"], facts["tagset"]) == ("corpus", 60, "upos")
