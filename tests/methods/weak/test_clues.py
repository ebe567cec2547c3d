import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.links import Links
from weaktag_cli.methods.weak.clues import UNLINKED, labelled_clues, linked_clues, looks_english
from weaktag_cli.tagset import UPOS


def tagged(*sentences):
    rows = [[tuple(token.rsplit("/", 1)) for token in text.split()] for text in sentences]
    return Corpus.from_tagged(rows).retagged(UPOS)


def best_tags(clues):
    return [None if clue == UNLINKED else UPOS.names[clues.weights[clue].argmax()] for clue in clues.ids]


SOURCE = tagged("My/PRON dog/NOUN saw/VERB me/PRON")
LINKS = Links.certain(np.array([0, 1, 3]), np.array([0, 1, 2]))


def test_english_possessives_suggest_determiners():
    assert best_tags(linked_clues(SOURCE, LINKS, 4, english=True)) == ["DET", "NOUN", "PRON", None]


def test_another_source_language_keeps_its_tags():
    assert best_tags(linked_clues(SOURCE, LINKS, 4, english=False)) == ["PRON", "NOUN", "PRON", None]


def test_a_noun_before_a_noun_may_be_an_adjective():
    links = Links.certain(np.array([0, 1]), np.array([1, 0]))
    clues = linked_clues(tagged("energy/NOUN policy/NOUN"), links, 2, english=True)
    head, modifier = clues.weights[clues.ids, UPOS.ids["ADJ"]]
    assert modifier > 5 * head


def test_the_most_confident_link_gives_the_clue():
    links = Links(np.array([1, 2]), np.array([0, 0]), np.array([0.9, 0.6], np.float32))
    clues = linked_clues(SOURCE, links, 1, english=False)
    assert best_tags(clues) == ["NOUN"]
    assert clues.confidence[0] == np.float32(0.9)


def test_without_links_no_word_has_a_clue():
    none = np.zeros(0, np.int64)
    assert best_tags(linked_clues(SOURCE, Links.certain(none, none), 2, english=True)) == [None, None]


def test_a_set_of_labels_counts_for_less_than_one_label():
    corpus = Corpus.from_tagged([[("a", "DET"), ("b", ("NOUN", "VERB")), ("c", None)]]).retagged(UPOS)
    clues = labelled_clues(corpus)
    assert clues.confidence.tolist() == [1, 0.5, 0]
    assert np.flatnonzero(clues.weights[clues.ids[1]]).tolist() == [UPOS.ids["NOUN"], UPOS.ids["VERB"]]


def test_english_is_recognised(samples):
    def text(name):
        return Corpus.from_words(line.split() for line in (samples / name).read_text("utf-8").splitlines())

    assert looks_english(text("bitext.en"))
    assert not looks_english(text("bitext.es"))
