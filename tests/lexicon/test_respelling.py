"""One word in several spellings gets one entry and one tag, and words that marks tell apart stay apart."""

import logging

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.scripts import ScriptCheck
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.methods.training import train
from weaktag_cli.model import Model
from weaktag_cli.spelling import COMMON_VARIANTS, Variants, normalise

PAIRS = [
    ("știință", "ştiinţă"),
    ("ştiinţă", "știință"),
    ("کوچکی", "كوچكي"),
    ("كوچكي", "کوچکی"),
    ("می\u200cرود", "میرود"),
    ("میرود", "می\u200cرود"),
    ("toʻgʻri", "to'g'ri"),
    ("to'g'ri", "toʻg‘ri"),
    ("مدرسة", "مَدْرَسَةٌ"),
    ("مَدْرَسَة", "مدرسة"),
    ("שלום", "שָׁלוֹם"),
    ("ג'ון", "ג׳ון"),
    ("молоко", "молоко\u0301"),
    ("ինչու", "ինչո՞ւ"),
    ("office", "oﬃ\u00adce\u200e"),
    ("سلام", "\ufeb3\ufefc\ufee1"),
]
CAPITALS = [("άνθρωπος", "ΑΝΘΡΩΠΟΣ"), ("όμως", "Ομως"), ("προϊόν", "ΠΡΟΪΟΝ"), ("știință", "ŞTIINŢĂ")]
APART = [("ọkọ́", "ọkọ̀"), ("esta", "está"), ("πότε", "ποτε"), ("й", "и"), ("ma", "mà"), ("ÉTÉ", "ETE")]


def tags(model, *words):
    model = Model.from_bytes(model.to_bytes())
    return [model.tags.names[tag] for tag in predict(model, Corpus.from_words([word] for word in words))]


def gold(*pairs):
    """Each word alone in a sentence, among enough nouns to make that the tag of an unknown word."""
    nouns = [(f"{a}{b}{c}", "NOUN") for a in "kmпбκمש" for b in "aоαاו" for c in "tрςيم"]
    return Corpus.from_tagged([pair] for pair in [*pairs * 5, *nouns])


@pytest.mark.parametrize(("listed", "written"), PAIRS + CAPITALS)
def test_a_dictionary_falls_back_through_variants(listed, written):
    assert Dictionary.from_pairs([(listed, "ADJ"), ("x", "X")]).lookup(written) == ("ADJ",)


@pytest.mark.parametrize(("listed", "written"), APART)
def test_tones_and_accents_are_no_variants(listed, written):
    assert Dictionary.from_pairs([(listed, "ADJ")]).lookup(written) == ()


@pytest.mark.parametrize(("listed", "written"), PAIRS + CAPITALS)
def test_a_model_holds_variants_to_its_override(listed, written):
    model = train("perceptron", gold(), override=Dictionary.from_pairs([(listed, "ADJ")]))
    assert tags(model, written, "other") == ["ADJ", "NOUN"]


@pytest.mark.parametrize("method", ["perceptron", "crf", "hmm", "maxent"])
def test_every_engine_knows_the_variants_of_its_training_words(method):
    pairs = PAIRS[:8:2] + PAIRS[8:9] + PAIRS[10:]
    model = train(method, gold(*((listed, "ADJ") for listed, _ in pairs)))
    assert tags(model, *(written for _, written in pairs)) == ["ADJ"] * len(pairs)


def test_points_that_tell_words_apart_stay_apart():
    pairs = [("كَتَبَ", "VERB"), ("كُتُب", "NOUN"), ("за\u0301мок", "NOUN"), ("замо\u0301к", "VERB")]
    dictionary = Dictionary.from_pairs(pairs)
    assert [dictionary.lookup(word) for word in ("كَتَبَ", "كُتُب", "كتب")] == [
        ("VERB",),
        ("NOUN",),
        ("NOUN", "VERB"),
    ]
    for model in train("crf", gold(*pairs)), train("perceptron", gold(), override=dictionary):
        assert tags(model, *(word for word, _ in pairs)) == [tag for _, tag in pairs]


def test_an_override_replaces_the_entry_of_another_spelling():
    dictionary = Dictionary.from_pairs([("şi", "NOUN"), ("om", "NOUN")])
    override = Dictionary.from_pairs([("și", "CCONJ")])
    model = train(
        "hmm", raw=Corpus.from_words([["om", "şi", "om"]] * 3), dictionary=dictionary, override=override
    )
    assert tags(model, "şi", "și") == ["CCONJ", "CCONJ"]


def test_a_model_without_an_orthography_folds_nothing():
    model = train("perceptron", gold(("ştiinţă", "ADJ")))
    for name in [name for name in model.arrays if name.startswith("orthography.")]:
        del model.arrays[name]
    assert tags(model, "ştiinţă", "ștm") == ["ADJ", "NOUN"]
    assert type(load_engine(model)).__name__ == "LinearEngine"


@pytest.mark.parametrize("strings", [["a"], ["", "b"]])
def test_damaged_equal_spellings_are_refused(strings):
    model = train("perceptron", gold())
    model.arrays.put_strings("orthography.equal", strings)
    with pytest.raises(InputError, match="damaged: its equal spellings"):
        load_engine(model)


@pytest.mark.parametrize("name", ["equal", "letters", "distinct", "accented", "scripts"])
def test_each_array_of_the_orthography_is_checked(name):
    model = train("perceptron", gold())
    for damaged in np.array([0xFF, 10], np.uint8), np.zeros(2, np.int32), None:
        del model.arrays[f"orthography.{name}"]
        if damaged is not None:
            model.arrays[f"orthography.{name}"] = damaged
        with pytest.raises(InputError, match=f"damaged: .*orthography.{name}"):
            load_engine(model)


def test_own_equal_spellings_follow_casing_and_overrule_ours():
    variants = Variants((("ph", "f"), ("љ", "lj"), ("\u0301", ""), ("ş", "ș")), letters="\u02bb")
    words = ["Photo", "PHOTO", "Љубав", "ọ́kọ̀", "şi", "și", "oʻ"]
    assert [variants.fold(normalise(word)) for word in words] == [
        "Foto", "FOTO", "Ljубав", "ọkọ̀", "și", "și", "oʻ",
    ]  # fmt: skip


def test_no_word_is_folded_to_nothing():
    assert normalise("\u200e") == "\u200e"
    assert COMMON_VARIANTS.fold("\u0640") == "\u0640"


@pytest.mark.parametrize("lists_scripts", [True, False])
def test_a_new_script_is_named_once_for_each_file(caplog, lists_scripts):
    model = train("perceptron", Corpus.from_tagged([[("u", "ADP"), ("kući", "NOUN")]]))
    if not lists_scripts:
        model.arrays.put_strings("orthography.scripts", [])
    check = ScriptCheck(model)
    with caplog.at_level(logging.WARNING, "weaktag"):
        check(["nova", "reč", "α", "12", "!"], "latin.txt")
        check(["нова", "реч", "OK"], "cyrillic.txt")
        check(["још"], "cyrillic.txt")
    assert [message[:50] for message in caplog.messages] == [
        "cyrillic.txt: this text is in the Cyrillic script,"
    ]


def test_a_dictionary_in_another_script_than_the_text_is_named(caplog):
    with caplog.at_level(logging.WARNING, "weaktag"):
        train("hmm", raw=Corpus.from_words([["реч"]]), dictionary=Dictionary.from_pairs([("reč", "NOUN")]))
    assert "dictionary is in the Latin script and the text in Cyrillic" in caplog.text
