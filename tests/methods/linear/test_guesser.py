from itertools import islice, product

import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import UsageError
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.linear.guesser import CANDIDATE_SOURCES, learn_candidates

STEMS = ["".join(letters) for letters in islice(product("bcdfgh", repeat=3), 150)]
CORPUS = Corpus.from_tagged(
    [
        *([("the", "DET"), (stem + "ing", "VERB"), (stem + "ness", "NOUN")] for stem in STEMS),
        [("king", "NOUN"), ("very", "ADV"), ("fast", ("ADJ", "ADV")), ("blank", None)],
    ]
)
EVERY = set(CORPUS.tags)


def offered(source, *words, **resources):
    found = learn_candidates(CORPUS, source, **resources)
    return [
        {CORPUS.tags.names[tag] for tag in found.members[found.starts[s] : found.starts[s + 1]]}
        for s in found.of(words, None)
    ]


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("all", [EVERY, EVERY, EVERY, EVERY, EVERY]),
        ("frequent", [{"DET"}, EVERY, EVERY, EVERY, EVERY]),
        ("training", [{"DET"}, {"NOUN"}, {"ADJ", "ADV"}, EVERY, EVERY]),
    ],
)
def test_plain_sources(source, expected):
    assert offered(source, "the", "king", "fast", "blank", "singing") == expected


def test_the_guesser_uses_the_longest_common_ending():
    found = offered("dictionary", "the", "kindness", "singing", "king", "zzz", "Zzz")
    assert found == [{"DET"}, {"NOUN"}, {"NOUN", "VERB"}, {"NOUN", "VERB"}, EVERY - {"DET"}, EVERY]


def test_a_word_list_only_adds_tags():
    listed = Dictionary({"the": ("ADV",), "king": ("ADJ",), "kindness": ("ADJ", "FOREIGN")})
    found = offered("dictionary", "the", "king", "kindness", dictionary=listed)
    assert found == [{"ADV", "DET"}, {"ADJ", "NOUN", "VERB"}, {"ADJ", "NOUN"}]


def test_an_analyser_replaces_the_guesser():
    analysed = Dictionary({"king": ("NOUN",), "very": ("ADJ", "ADV"), "cunning": ("ADJ",)})
    found = offered("dictionary", "king", "very", "cunning", "Cunning", "singing", dictionary=analysed)
    assert found == [{"NOUN"}, {"ADJ", "ADV"}, {"ADJ"}, {"ADJ"}, {"NOUN", "VERB"}]


@pytest.mark.parametrize("source", CANDIDATE_SOURCES)
def test_an_override_beats_every_source(source):
    override = Dictionary({"the": ("ADV",), "Bill": ("NOUN",)})
    *found, small = offered(source, "the", "THE", "Bill", "bill", override=override)
    assert found == [{"ADV"}, {"ADV"}, {"NOUN"}]
    assert small > {"NOUN"}


def test_an_unknown_source_is_refused():
    with pytest.raises(UsageError, match="--candidates is one of"):
        learn_candidates(CORPUS, "some")
