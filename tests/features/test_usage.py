import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.features.usage import Capitals, capitals_of
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.training import train


def text(*lines):
    return Corpus.from_words(map(str.split, lines * 5))


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("We met Anna at the old station on a cold day .", Capitals.NAMES),
        ("Wir trafen die Frau am alten Bahnhof der Stadt .", Capitals.NOUNS),
        ("so um we met anna at the BBC", Capitals.NOTHING),
        ("WE MET ANNA AT THE STATION", Capitals.NOTHING),
        ("ანა თბილისში ცხოვრობს და Google ში მუშაობს", Capitals.NOTHING),
        ("אנה עובדת אצל Google בעיר", Capitals.NOTHING),
        ("", Capitals.NOTHING),
    ],
)
def test_the_text_shows_what_capitals_mark(line, expected):
    assert capitals_of(text(line)) is expected


def test_a_dictionary_tells_many_names_from_capitalised_nouns():
    headlines = text("Anna meets Ben in Rome")
    for word, expected in ("noun", Capitals.NAMES), ("Noun", Capitals.NOUNS):
        dictionary = Dictionary.from_pairs((f"{word}{n}", "NOUN") for n in range(100))
        assert capitals_of(headlines, dictionary) is expected


@pytest.mark.parametrize("method", ["hmm", "shmm", "auto"])
@pytest.mark.parametrize(
    ("listed", "written"),
    [("Anna sees dogs", "anna sees dogs"), ("ანა ხედავს ძაღლებს", "ანა ხედავს ძაღლებს")],
)
def test_names_are_found_without_capitals(method, listed, written):
    name, verb, noun = listed.split()
    dictionary = Dictionary.from_pairs([(name, "PROPN"), (verb, "VERB"), (noun, "NOUN")])
    model = train(method, raw=text(written), dictionary=dictionary)
    assert model.tags.names[predict(model, text(written))[0]] == "PROPN"


def test_a_georgian_noun_of_the_universal_tags_may_be_a_name():
    widened = Dictionary.from_pairs([("ანა", "NOUN"), ("dog", "NOUN")]).widened()
    assert (widened.lookup("ანა"), widened.lookup("dog")) == (("NOUN", "PROPN"), ("NOUN",))
