import pytest

from weaktag_cli.corpus import Corpus, TagSets
from weaktag_cli.lexicon.analysis import CLASSES, NO_CLASS, analyse, word_types
from weaktag_cli.lexicon.constraints import type_constraints
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.tagset import UNIVERSAL, UPOS


def corpus_of(text):
    pairs = (token.split("/") for token in text.split())
    return Corpus.from_tagged([[(word, tag or None) for word, tag in pairs]])


GOLD = corpus_of("a/NOUN A/NOUN b/NOUN c/NOUN c/VERB d/NOUN d/VERB e/NOUN f/NOUN g/")
ENTRIES = {"a": "NOUN", "b": "NOUN VERB", "c": "NOUN", "d": "ADJ NOUN", "e": "ADJ", "g": "X"}
DICTIONARY = Dictionary({word: tuple(tags.split()) for word, tags in ENTRIES.items()})


def test_each_type_gets_its_class():
    *classes, untagged = word_types(GOLD, DICTIONARY).classes
    assert [CLASSES[index] for index in classes] == ["identical", *CLASSES]
    assert untagged == NO_CLASS


def test_the_figures_match_a_count_by_hand():
    facts = analyse(GOLD, DICTIONARY)
    assert (facts["type_coverage"], facts["token_coverage"]) == (7 / 8, 9 / 10)
    assert (facts["tags_per_type"], facts["tags_per_token"]) == (9 / 7, 12 / 9)
    assert facts["ambiguity"]["2"]["tokens"] == 3
    assert facts["agreement"]["subset"] == {
        "types": 1,
        "tokens": 2,
        "type_share": 1 / 6,
        "token_share": 2 / 8,
    }
    assert facts["gold_tag_allowed"] == 5 / 8
    assert facts["commonest_missing"] == {"f": 1}


def test_bands_start_at_a_hundredth_and_a_tenth_of_the_commonest_word():
    text = Corpus.from_words([["a"] * 200 + ["x"] * 20 + ["b"] * 19 + ["c"] * 2 + ["y"]])
    facts = analyse(text, DICTIONARY)
    bands = {name: (band["types"], band["type_coverage"]) for name, band in facts["bands"].items()}
    assert bands == {"low": (1, 0), "medium": (2, 1), "high": (2, 0.5)}
    assert "agreement" not in facts


@pytest.mark.parametrize(
    ("gold", "listed", "expected"), [("CONJ", "SCONJ", "identical"), ("SCONJ", "CONJ", "superset")]
)
def test_upos_and_the_12_tags_compare_either_way_round(gold, listed, expected):
    assert CLASSES[word_types(corpus_of(f"if/{gold}"), Dictionary({"if": (listed,)})).classes[0]] == expected


@pytest.mark.parametrize(
    ("tags", "listed", "expected"), [(UNIVERSAL, "SCONJ", ["CONJ"]), (UPOS, "CONJ", ["CCONJ", "SCONJ"])]
)
def test_upos_and_the_12_tags_constrain_either_way_round(tags, listed, expected):
    sets = TagSets()
    (found,) = type_constraints(["If"], Dictionary({"if": (listed,)}), tags, sets)
    assert [tags.names[tag] for tag in sets[found]] == expected
