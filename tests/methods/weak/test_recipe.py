"""What the built-in weights make of small texts."""

from itertools import product

import numpy as np
import pytest

from weaktag_cli import Tagger
from weaktag_cli.corpus import Corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.methods.training import harmonised, train
from weaktag_cli.methods.weak.data import WeakData, sample
from weaktag_cli.methods.weak.opinions import Opinions
from weaktag_cli.methods.weak.recipe import label_text
from weaktag_cli.tagset import UPOS


def entries(text):
    return Dictionary.from_pairs(tuple(pair.split("/")) for pair in text.split())


def tags_of(text, source, dictionary=None, override=None, gold=None):
    data = TrainingData(UPOS, gold or text.head(0), text, Opinions([source]), dictionary, override)
    text, probabilities = label_text(WeakData.of(harmonised(data, None)))
    best = probabilities.argmax(axis=1)
    return [f"{text.vocab[word]}/{UPOS.names[tag]}" for word, tag in zip(text.words, best, strict=True)]


def test_the_targets_own_capitals_tell_names(translated):
    bitext = translated("ir=go/VERB lunes=Monday/PROPN", "ir=go/VERB Lima=Lima/PROPN", "y " * 9)
    assert tags_of(*bitext, entries("lima/NOUN lunes/NOUN"))[:4] == [
        "ir/VERB",
        "lunes/NOUN",
        "ir/VERB",
        "Lima/PROPN",
    ]


def test_a_verb_that_only_sometimes_translates_be_is_no_auxiliary(translated):
    stems = list(map("".join, product("bcdfglmnprst", "aeiou", ["sa", "to", "ra", "no"])))
    lines = [f"yo=I/PRON {stem}mo={stem}/VERB la=the/DET {stem}={stem}s/NOUN" for stem in stems]
    lines += [
        f"yo=I/PRON ligo={verb} la=the/DET casa=house/NOUN" for verb in ["lie/VERB"] * 5 + ["am/AUX"]
    ] * 7
    lines += [f"yo=I/PRON soy=am/AUX {stem}l={stem}ful/ADJ" for stem in stems[:42]]
    tags = tags_of(*translated(*lines, copies=3), entries("ligo/VERB ligo/AUX soy/VERB soy/AUX"))
    assert {tag for tag in tags if tag.startswith(("ligo/", "soy/"))} == {"ligo/VERB", "soy/AUX"}


@pytest.mark.parametrize("tag", ["DET", "PRON"])
def test_an_answer_about_possessives_settles_the_others(tag, translated):
    glosses = {"min": "my", "din": "your", "sin": "their", "vor": "our"}
    bitext = translated(*(f"{word}={gloss}/PRON hus=house/NOUN" for word, gloss in glosses.items()))
    assert f"vor/{tag}" in tags_of(*bitext, override=entries(f"min/{tag} din/{tag} sin/{tag}"))


def test_a_words_uses_are_told_apart_by_their_links_and_neighbours(translated):
    lines = ["a=the/DET bo=cow/NOUN", "an=the/DET fear=man/NOUN", "a bhi=went/VERB", "go=to/PART bhi=go/VERB"]
    tags = tags_of(*translated(*lines), override=entries("a/DET a/PART"))
    assert (tags[0], tags[4]) == ("a/DET", "a/PART")


def test_gold_sentences_outvote_links(translated, tagged):
    bitext = translated("na=to/PART pao=go/VERB")
    assert tags_of(*bitext)[0] != "na/NUM"
    assert tags_of(*bitext, gold=tagged(*["na/NUM"] * 5))[0] == "na/NUM"


def test_a_mark_is_punctuation_or_a_symbol_unless_gold_says_otherwise(translated, tagged):
    text, source = translated("yo=I/PRON veo=see/VERB pan=bread/NOUN")
    model = train("auto", tagged(*["pan/NOUN &/CCONJ pan/NOUN"] * 3), raw=text, opinions=Opinions([source]))
    tags = dict(Tagger(model).tag(["#", "<<", "pan", "&", "pan"]))
    assert {tags["#"], tags["<<"]} <= {"PUNCT", "SYM"}
    assert tags["&"] == "CCONJ"


def test_much_raw_text_does_not_crowd_out_the_translation(translated):
    text, source = translated("yo=I/PRON veo=see/VERB", copies=10)
    whole = Corpus.concatenate([text, Corpus.from_words([["otro", "texto"]] * 1000)])
    chosen, tokens = sample(whole, Opinions([source]), 40, seed=0)
    assert (np.count_nonzero(tokens < text.n_words), chosen.n_words) == (20, 60)
    assert (whole.words[tokens] == chosen.words).all()
