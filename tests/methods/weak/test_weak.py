from itertools import product

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.links import Links
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.weak._expect import expect
from weaktag_cli.methods.weak.agreement import tag_probabilities
from weaktag_cli.methods.weak.clues import linked_clues
from weaktag_cli.methods.weak.hmm_clues import _refined
from weaktag_cli.methods.weak.word_weights import weigh_words
from weaktag_cli.tagset import UPOS


@pytest.mark.parametrize("seed", range(5))
def test_expected_counts_match_brute_force(seed):
    random = np.random.default_rng(seed)
    n_tags, offsets = 3, np.array([0, 4, 4, 5, 8])
    words, clues = random.integers(4, size=8, dtype=np.int32), random.integers(2, size=8, dtype=np.int32)
    by_word, by_clue = random.uniform(0.1, 1, (4, n_tags)), random.uniform(0.1, 1, (2, n_tags))
    transitions = random.normal(size=(n_tags + 1, n_tags)).astype(np.float32)
    marginals, pairs = np.zeros((8, n_tags)), np.zeros((n_tags + 1, n_tags))
    for first, end in [(0, 4), (4, 5), (5, 8)]:
        tokens = np.arange(first, end)
        paths = [np.array(path) for path in product(range(n_tags), repeat=end - first)]
        steps = [(np.append(n_tags, path[:-1]), path) for path in paths]
        scores = np.array(
            [
                np.prod(
                    by_word[words[tokens], path] * by_clue[clues[tokens], path] * np.exp(transitions[step])
                )
                for path, step in zip(paths, steps, strict=True)
            ]
        )
        for path, step, share in zip(paths, steps, scores / scores.sum(), strict=True):
            marginals[tokens, path] += share
            np.add.at(pairs, step, share)
    out = np.empty((8, n_tags), np.float32)
    word_counts, clue_counts, pair_counts = expect(words, by_word, clues, by_clue, offsets, transitions, out)
    assert np.allclose(out, marginals, atol=1e-5)
    assert np.allclose(pair_counts, pairs, atol=1e-5)
    assert np.allclose(word_counts, np.eye(4)[words].T @ marginals, atol=1e-5)
    assert np.allclose(clue_counts, np.eye(2)[clues].T @ marginals, atol=1e-5)


def test_the_e_step_checks_its_ids():
    ids, ones = np.array([1], np.int32), np.ones((1, 2))
    with pytest.raises(ValueError, match="outside"):
        expect(ids, ones, ids - 1, ones, np.array([0, 1]), np.zeros((3, 2), np.float32))


def translated(*lines, copies=20):
    """Text and clues from tokens written as target=English/TAG, or as target alone if unlinked."""
    rows = [[token.partition("=") for token in line.split()] for line in lines] * copies
    text = Corpus.from_words([[word for word, _, _ in row] for row in rows]).retagged(UPOS)
    glosses = [gloss for row in rows for _, _, gloss in row]
    source = Corpus.from_tagged([[tuple(gloss.split("/")) for gloss in glosses if gloss]]).retagged(UPOS)
    links = Links.certain(np.arange(source.n_words), np.flatnonzero([bool(gloss) for gloss in glosses]))
    return text, linked_clues(source, links, text.n_words, english=True)


def entries(text):
    return Dictionary.from_pairs(tuple(pair.split("/")) for pair in text.split())


def tags_of(text, clues, dictionary=None, override=None, gold=None):
    words, clue_weights = weigh_words(text, clues, dictionary, override, gold, None)
    best = tag_probabilities(text, words, clues, clue_weights).argmax(axis=1)
    return [f"{text.vocab[word]}/{UPOS.names[tag]}" for word, tag in zip(text.words, best, strict=True)]


def test_the_targets_own_capitals_tell_names():
    text, clues = translated("ir=go/VERB lunes=Monday/PROPN", "ir=go/VERB Lima=Lima/PROPN", "y " * 9)
    assert tags_of(text, clues, entries("lima/NOUN"))[:4] == [
        "ir/VERB",
        "lunes/NOUN",
        "ir/VERB",
        "Lima/PROPN",
    ]


def test_a_verb_that_only_sometimes_translates_be_is_no_auxiliary():
    lines = ["yo=I/PRON ligo=lie/VERB"] * 5 + ["yo=I/PRON ligo=am/AUX", "yo=I/PRON soy=am/AUX"]
    tags = tags_of(*translated(*lines), entries("ligo/VERB ligo/AUX soy/VERB soy/AUX"))
    assert set(tags) == {"yo/PRON", "ligo/VERB", "soy/AUX"}


def test_an_answer_about_possessives_settles_the_others():
    glosses = {"min": "my", "din": "your", "sin": "their", "vor": "our"}
    text, clues = translated(*(f"{word}={gloss}/PRON hus=house/NOUN" for word, gloss in glosses.items()))
    assert "vor/DET" in tags_of(text, clues)
    assert "vor/PRON" in tags_of(text, clues, override=entries("min/PRON din/PRON sin/PRON"))


def test_a_use_that_is_never_linked_is_found_from_its_neighbours():
    lines = ["a=the/DET bo=cow/NOUN", "an=the/DET fear=man/NOUN", "a bhi=went/VERB", "go=to/PART bhi=go/VERB"]
    tags = tags_of(*translated(*lines), override=entries("a/DET a/PART"))
    assert (tags[0], tags[4]) == ("a/DET", "a/PART")


def test_gold_sentences_outvote_links():
    text, clues = translated("na=to/PART pao=go/VERB")
    gold = Corpus.from_tagged([[("na", "AUX")]] * 5).retagged(UPOS)
    assert tags_of(text, clues)[0] == "na/PART"
    assert tags_of(text, clues, gold=gold)[0] == "na/AUX"


def test_neighbours_tell_coordinators_and_determiners():
    lines = ["pan/NOUN y/SCONJ vino/NOUN", "digo/VERB que/SCONJ mi/PRON casa/NOUN", "yo/PRON digo/VERB"] * 10
    text = Corpus.from_tagged([[tuple(t.split("/")) for t in line.split()] for line in lines]).retagged(UPOS)

    def refined(settled):
        tags = _refined(text, text.gold(), np.full(text.n_words, settled), None)
        return {text.vocab[word]: UPOS.names[tag] for word, tag in zip(text.words, tags, strict=True)}

    assert [refined(False)[word] for word in ("y", "que", "mi", "yo")] == ["CCONJ", "SCONJ", "DET", "PRON"]
    assert refined(True)["mi"] == "PRON"
