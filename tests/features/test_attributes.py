import pytest

from weaktag_cli.features.attributes import Attributes, form_attributes
from weaktag_cli.keytable import keys_of
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.linear.word_tables import dictionary_table

FAMILY = "👨\u200d👩\u200d👧"


def value(word, name, lang=None):
    return int(form_attributes(["x\u200d", word, "\u0301y"], [name], lang)[1, 0])


@pytest.mark.parametrize(
    ("word", "name", "text"),
    [
        ("Re-Run42", "word", "Re-Run42"),
        ("Re-Run42", "lower", "re-run42"),
        ("Re-Run42", "norm", "re-run00"),
        ("Re-Run42", "prefix2", "Re"),
        ("Re-Run42", "start2", "re"),
        ("Re-Run42", "suffix5", "Run42"),
        ("Re-Run42", "end5", "run00"),
        ("Re-Run42", "stem2", "re-run"),
        ("Re-Run42", "after_dash", "run00"),
        ("Re-Run42", "shape", "Aa-Aa0"),
        ("٣٤", "norm", "00"),
        ("किताबें", "suffix1", "बें"),
        ("किताबें", "prefix2", "किता"),
        ("שָׁלוֹם", "prefix1", "שָׁ"),
        ("كِتَابٌ", "suffix1", "بٌ"),
        ("a" + FAMILY, "suffix1", FAMILY),
        ("👍🏽👍🏽", "prefix1", "👍🏽"),
        ("ΟΔΟΣ", "lower", "οδος"),
        ("ΣΟΣΟΣ.", "lower", "σοσος."),
        ("Σ", "lower", "σ"),
        ("IRMAK", "lower", "irmak"),
        ("İnce", "lower", "ince"),
    ],
)
def test_attributes_that_are_text(word, name, text):
    assert value(word, name) == keys_of([text])[0]


def test_turkish_casing():
    assert [value(word, "lower", "tr") for word in ("IRMAK", "İnce")] == keys_of(["ırmak", "ince"]).tolist()


@pytest.mark.parametrize(
    ("name", "present", "absent"),
    [
        ("suffix3", "abc", "ab"),
        ("prefix2", "किता", "कि"),
        ("stem1", "abcd", "abc"),
        ("has_digit", "a1", "ab"),
        ("has_dash", "a–b", "a_b"),
        ("has_upper", "aÉ", "aé"),
        ("after_dash", "a-b", "-b"),
    ],
)
def test_attributes_that_may_be_absent(name, present, absent):
    assert value(present, name)
    assert not value(absent, name)


def test_casing_classes_and_lengths():
    classes = [("12", "3.5"), ("?", ""), ("ab", "é1"), ("AB", "U.S."), ("Ab", "I"), ("aB", "iPod")]
    assert all(value(a, "casing") == value(b, "casing") for a, b in classes)
    assert len({value(a, "casing") for a, _ in classes}) == len(classes)
    assert value("किता", "length") == value("ab", "length") != value("abc", "length")
    assert value("a" * 100_000, "length") == value("a" * 12, "length")


def test_lower_case_dictionary_entries_match_any_casing():
    table = dictionary_table(Dictionary({"bill": ("NOUN",), "Bill": ("PROPN",), "ırmak": ("NOUN",)}, "tr"))
    attributes = Attributes(["listed"], [table], "tr")
    found = attributes.of(["bill", "IRMAK", "Bill", "irmak", "other"])[:, attributes.columns["listed"][0]]
    assert found[0] == found[1]
    assert found[3] == found[4]
    assert len(set(found)) == 3
