"""Apostrophes and colons become letters when the data shows it, and only then."""

import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.bitext import Side
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.tokeniser.build import build_tokeniser

LINES = ["Xpe ri ixoq ruk' ri ak'al.", "K'o jun kab' pa ri q'aq'.", "Ka'ilo 'ami ri a:wex chi'."]
WORDS = " ".join(LINES).replace(".", "").split()


def cut(tokeniser, text):
    return " | ".join(map(" ".join, tokeniser.tokenise(text)))


def learnt_from(source, lang):
    if source == "text":
        return build_tokeniser(lang, texts=[Side("raw", "text", LINES * 4)])
    if source == "gold":
        return build_tokeniser(lang, corpora=[Corpus.from_tagged([[(word, "X") for word in WORDS]])])
    return build_tokeniser(lang, dictionary=Dictionary.from_pairs((word, "X") for word in WORDS))


@pytest.mark.parametrize("lang", ["quc", None])
@pytest.mark.parametrize("source", ["text", "gold", "dictionary"])
def test_the_habit_holds_for_words_that_were_never_seen(source, lang):
    text = "'Olo t'ik s'ee, kab'x no:j jolo’m b’e’. Are ri: che'."
    assert (
        cut(learnt_from(source, lang), text) == "'Olo t'ik s'ee , kab'x no:j jolo’m b’e’ . | Are ri : che' ."
    )


def test_a_quotation_ends_at_the_last_apostrophe_that_could_end_it():
    tokeniser = build_tokeniser("quc", dictionary=Dictionary.from_pairs([("che'", "NOUN")]))
    assert cut(tokeniser, "xub'ij 'ri che' nim' chik") == "xub'ij ' ri che' nim ' chik"
    assert cut(tokeniser, "xub'ij ‘ri che' nim’ chik") == "xub'ij ‘ ri che' nim ’ chik"
    assert cut(tokeniser, "xub'ij 'ri che'' chik") == "xub'ij ' ri che' ' chik"


@pytest.mark.parametrize(
    "lines",
    [
        ["He said 'hello there' and left."] * 20,
        ["She said 'no more.", "No more of the dogs' food.", "The dogs said: no."] * 20,
    ],
)
def test_quotation_marks_and_possessives_are_no_habit(lines):
    tokeniser = build_tokeniser("und", texts=[Side("raw", "text", lines)])
    assert cut(tokeniser, "say 'yes' to cats' a:b") == "say ' yes ' to cats ' a : b"


def test_a_listed_word_that_always_has_its_apostrophe_stays_whole():
    words = [f"w{a}{b}{c}" for a in "abcdefghij" for b in "abcdefghij" for c in "abcdefghij"]
    dictionary = Dictionary.from_pairs((word, "X") for word in [*words, "'n"])
    tokeniser = build_tokeniser(
        "und", texts=[Side("raw", "text", ["dit is 'n huis"] * 3)], dictionary=dictionary
    )
    assert cut(tokeniser, "is 'n 'huis'") == "is 'n ' huis '"


def test_without_a_language_elisions_are_cut_as_far_as_the_data_has_them():
    french = build_tokeniser(None, texts=[Side("raw", "text", ["Il n'a pas d'eau."])])
    other = build_tokeniser(None, texts=[Side("raw", "text", ["Nothing is elided here."])])
    assert cut(french, "l'eau s'arrête") == "l' eau s' arrête"
    assert cut(other, "l'eau t'ik s'ee") == "l' eau t'ik s'ee"
