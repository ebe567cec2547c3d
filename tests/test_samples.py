"""The files in data_samples/ are well formed, and the held-out ones are held out."""

import re
from itertools import combinations
from pathlib import Path

import conllu
import pytest

SAMPLES = Path(__file__).resolve().parent.parent / "data_samples"
ENGLISH = ["en-train.conllu", "en-dev.conllu"]
SPANISH = ["es-dev.conllu", "es-gold.conllu"]

UPOS = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"
PENN = (
    "CC CD DT EX FW IN JJ JJR JJS LS MD NN NNP NNPS NNS PDT POS PRP PRP$ RB RBR RBS RP "
    "SYM TO UH VB VBD VBG VBN VBP VBZ WDT WP WP$ WRB . , : `` '' -LRB- -RRB- $ HYPH"
)
WIKTEXTRACT = "noun name verb adj adv pron det article num prep conj intj particle"


def lines(name):
    return (SAMPLES / name).read_text(encoding="utf-8").splitlines()


def sentences(name):
    return conllu.parse((SAMPLES / name).read_text(encoding="utf-8"))


def texts(name):
    if name.endswith(".conllu"):
        return [sentence.metadata["text"] for sentence in sentences(name)]
    return lines(name)


def words(sentence):
    return [token for token in sentence if isinstance(token["id"], int)]


def surface_tokens(sentence):
    """Yield the tokens as written: a multiword range stands for its words."""
    covered = 0
    for token in sentence:
        if isinstance(token["id"], tuple):
            covered = token["id"][2]
            yield token
        elif token["id"] > covered:
            yield token


def normalised(name):
    """Return a file's sentences without case or punctuation."""
    return {tuple(re.findall(r"\w+", text.lower())) for text in texts(name)}


def test_bitext_sides_are_line_aligned():
    english, spanish = lines("bitext.en"), lines("bitext.es")
    assert len(english) == len(spanish) >= 300
    for source, target in zip(english, spanish, strict=True):
        assert source.strip()
        assert target.strip()
        assert ("?" in source) == ("?" in target), (source, target)


@pytest.mark.parametrize("name", ENGLISH + SPANISH)
def test_tags_are_valid(name):
    tokens = [word for sentence in sentences(name) for word in words(sentence)]
    assert tokens
    assert {token["upos"] for token in tokens} <= set(UPOS.split())
    xpos = set(PENN.split()) if name in ENGLISH else {None}
    assert {token["xpos"] for token in tokens} <= xpos


@pytest.mark.parametrize("name", ENGLISH + SPANISH)
def test_text_matches_tokens(name):
    for sentence in sentences(name):
        text = ""
        for token in surface_tokens(sentence):
            joined = (token["misc"] or {}).get("SpaceAfter") == "No"
            text += token["form"] + ("" if joined else " ")
        assert text.rstrip() == sentence.metadata["text"]


@pytest.mark.parametrize("name", ENGLISH + SPANISH)
def test_ids_are_well_formed(name):
    corpus = sentences(name)
    assert len({sentence.metadata["sent_id"] for sentence in corpus}) == len(corpus)
    for sentence in corpus:
        ids = [word["id"] for word in words(sentence)]
        assert ids == list(range(1, len(ids) + 1))


@pytest.mark.parametrize("name", SPANISH)
def test_spanish_contractions_are_split(name):
    forms = {w["form"].lower() for sentence in sentences(name) for w in words(sentence)}
    assert not forms & {"del", "al"}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        *combinations(["bitext.es", *SPANISH], 2),
        ("en-dev.conllu", "en-train.conllu"),
        ("en-dev.conllu", "bitext.en"),
    ],
)
def test_held_out_sentences_are_disjoint(first, second):
    assert not normalised(first) & normalised(second)


@pytest.mark.parametrize(
    ("name", "tags"),
    [("wordlist.es.tsv", WIKTEXTRACT), ("override.es.tsv", UPOS)],
    ids=["wordlist", "override"],
)
def test_word_lists_are_sorted_unique_pairs(name, tags):
    rows = [tuple(line.split("\t")) for line in lines(name)]
    assert {len(row) for row in rows} == {2}
    assert rows == sorted(set(rows))
    assert {tag for _, tag in rows} <= set(tags.split())
