import numpy as np
import pytest

from weaktag_cli.corpus import UNLABELLED, TagSets
from weaktag_cli.errors import DamagedModel
from weaktag_cli.lexicon.constraints import type_constraints
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.packed import PackedDictionary, pack_dictionary
from weaktag_cli.tagset import UNIVERSAL, UPOS, Tagset

PAIRS = [
    ("bill", "NOUN"), ("bill", "VERB"), ("Bill", "PROPN"), ("Oslo", "PROPN"), ("ırmak", "NOUN"),
    ("ince", "ADJ"), ("&", "CCONJ"), ("odd", "no such tag"), ("20 000", "NOUN"), ("σ", "NUM"),
]  # fmt: skip
WORDS = [
    "bill", "Bill", "BILL", "Oslo", "oslo", "OSLO", "IRMAK", "İnce", "&", "%", "odd",
    "20 000", "3.14", "?!", "new", "σ", "Σ",
]  # fmt: skip


@pytest.mark.parametrize("lang", [None, "tr"])
@pytest.mark.parametrize("tags", [UPOS, Tagset(["NOUN", "NUM"]), Tagset(["NOUN", "mine"])])
def test_agrees_with_the_dictionary_and_the_rules_by_form(lang, tags):
    dictionary = Dictionary.from_pairs(PAIRS, lang)
    packed = PackedDictionary(pack_dictionary(dictionary, tags), tags, lang)
    sets = TagSets()
    expected = [sets[set_id] for set_id in type_constraints(WORDS, dictionary, tags, sets)]
    assert [packed.sets[set_id] for set_id in packed.set_ids(WORDS)] == expected


@pytest.mark.parametrize("tags", [UPOS, UNIVERSAL])
def test_an_entry_that_only_names_a_letter_counts_only_from_an_override(tags):
    letters = [("σ", "NUM"), ("o", "NOUN"), ("o", "DET"), ("水", "NOUN"), ("x", "VERB")]
    dictionary = Dictionary.from_pairs([*letters, ("Oslo", "PROPN")])
    dictionary = dictionary.overridden(Dictionary.from_pairs([("x", "NOUN")]))
    words, expected = ["σ", "Σ", "o", "水", "x", "X"], ["", "", "DET NOUN", "NOUN", "NOUN", "NOUN"]
    packed = PackedDictionary(pack_dictionary(dictionary, tags), tags)
    for set_ids in packed.set_ids(words), type_constraints(words, dictionary, tags, packed.sets):
        assert [" ".join(sorted(tags.names[tag] for tag in packed.sets[s])) for s in set_ids] == expected


def test_without_a_dictionary_only_the_form_counts():
    packed = PackedDictionary(pack_dictionary(None, UPOS), UPOS)
    assert len(packed) == 0
    assert packed.listed(["word", "7"]).tolist() == [UNLABELLED, UNLABELLED]
    word, number = packed.set_ids(["word", "7"], unknown=99)
    assert (word, packed.sets[number]) == (99, (UPOS.ids["NUM"],))
    assert packed.set_ids([]).tolist() == []


def test_the_order_of_the_entries_does_not_show():
    one, other = (pack_dictionary(Dictionary.from_pairs(pairs), UPOS) for pairs in (PAIRS, PAIRS[::-1]))
    assert all(np.array_equal(one[name], other[name]) for name in one)


@pytest.mark.parametrize(
    "damage",
    [
        {"dictionary.members": np.array([len(UPOS)], np.int32), "dictionary.starts": np.array([0, 1])},
        {"dictionary.members": np.array([0], np.int32), "dictionary.starts": np.array([0, 1])},
        {"dictionary.starts": np.array([0, 1000])},
        {"dictionary.words": np.ones(4, np.uint64)},
    ],
)
def test_damage_is_refused(damage):
    arrays = pack_dictionary(Dictionary.from_pairs(PAIRS), UPOS)
    arrays.update(damage)
    with pytest.raises(DamagedModel):
        PackedDictionary(arrays, UPOS)
