from dataclasses import replace

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus, TagSets
from weaktag_cli.tagset import Tagset

ROWS = [[("de", ("P",)), ("el", ("D",)), ("Mar", ("N", "V"))], [], [("mar", ()), ("de", ("P",))]]
CORPUS = replace(Corpus.from_tagged(ROWS), multiwords={0: (2, "del")})


def rows(corpus):
    labels = iter(tuple(corpus.tags.names[tag] for tag in corpus.sets[s]) for s in corpus.candidates)
    return [[(word, next(labels)) for word in words] for words in corpus.sentences()]


def test_sets_are_interned_and_the_empty_one_allows_all():
    sets = TagSets()
    assert sets.intern_all([[2, 0], [], [0, 2, 2], [1]]).tolist() == [1, 0, 1, 2]
    assert [array.tolist() for array in sets.arrays()] == [[0, 0, 2, 3], [0, 2, 1]]
    assert sets.mask(3).tolist() == [[1, 1, 1], [1, 0, 1], [0, 1, 0]]


def test_words_labels_and_counts():
    assert rows(CORPUS) == ROWS
    assert (CORPUS.n_words, CORPUS.n_sentences) == (5, 3)
    assert CORPUS.gold().tolist() == [2, 0, -1, -1, 2]
    assert CORPUS.counts().tolist() == [2, 1, 1, 1]


def test_concatenation_unites_words_and_tags():
    first = [[("mar", ("A",))]]
    joined = Corpus.concatenate([Corpus.from_tagged(first), Corpus.from_words([]), CORPUS])
    assert rows(joined) == first + ROWS
    assert (len(joined.vocab), joined.multiwords) == (4, {1: (2, "del")})
    assert Corpus.concatenate([]).n_sentences == 0


def test_selection_may_repeat_and_reorder():
    chosen = CORPUS.select([2, 0, 0])
    assert rows(chosen) == [ROWS[2], ROWS[0], ROWS[0]]
    assert chosen.multiwords == {2: (2, "del"), 5: (2, "del")}
    assert CORPUS.select([2]).compact().vocab == ["de", "mar"]
    assert rows(CORPUS.select([2]).compact()) == ROWS[2:]
    assert rows(CORPUS.select([]).compact()) == []


@pytest.mark.parametrize(("n_words", "n_sentences"), [(0, 0), (1, 1), (3, 1), (4, 3), (99, 3)])
def test_head(n_words, n_sentences):
    assert rows(CORPUS.head(n_words)) == ROWS[:n_sentences]


@pytest.mark.parametrize("n_words", [1, 3, 4, 99])
def test_batches_lose_no_sentence(n_words):
    assert [row for batch in CORPUS.batches(n_words) for row in rows(batch)] == ROWS


def test_respelling_and_retagging():
    assert CORPUS.respelled(str.lower).words.tolist() == [0, 1, 2, 2, 0]
    retagged = CORPUS.retagged(Tagset(["v", "p"]), str.lower)
    assert rows(retagged)[0] == [("de", ("p",)), ("el", ()), ("Mar", ("v",))]
    assert CORPUS.labelled(Tagset("AB"), np.array([1, 0, -1, 1, 1])).gold().tolist() == [1, 0, -1, 1, 1]
    assert rows(CORPUS) == ROWS
