import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.links import Links
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.weak.link_classes import CLASS_NAMES, TAG_OF_CLASS, UNTRANSLATED, looks_english
from weaktag_cli.methods.weak.opinions import ProjectedTags, TeacherTags
from weaktag_cli.methods.weak.tables import N_TAGS, shares
from weaktag_cli.methods.weak.teachers import teacher_odds
from weaktag_cli.methods.weak.votes import Votes
from weaktag_cli.methods.weak.word_types import WordTypes
from weaktag_cli.tagset import UPOS


@pytest.mark.parametrize(
    ("english", "names"),
    [
        (True, ["PRON my your", "NOUN before a noun", "unlinked", None, "PRON me him"]),
        (False, ["PRON", "NOUN", "unlinked", None, "PRON"]),
    ],
)
def test_only_english_words_get_finer_classes(english, names, tagged):
    source = tagged("My/PRON dog/NOUN food/NOUN fed/VERB me/PRON")
    links = Links.certain(np.array([0, 1, 4]), np.array([0, 1, 3]))
    found = ProjectedTags.of_links("en", source, links, np.array([0, 1, 2, 4]), english).classes
    for number, name in zip(found, names, strict=True):
        assert CLASS_NAMES[number].startswith(name) if name else number == UNTRANSLATED
    assert english or found.max() <= N_TAGS


def test_english_is_recognised(samples):
    def text(name):
        return Corpus.from_words(line.split() for line in (samples / name).read_text("utf-8").splitlines())

    assert looks_english(text("bitext.en"))
    assert not looks_english(text("bitext.es"))


@pytest.fixture
def gold(samples):
    return read_corpus(samples / "en-train.conllu").retagged(UPOS)


def noisy(gold, share, seed):
    """The gold tags, with this share drawn at random."""
    random = np.random.default_rng(seed)
    return np.where(
        random.random(gold.n_words) < share, random.integers(N_TAGS, size=gold.n_words), gold.gold()
    )


def votes_of(gold, *tags):
    types = WordTypes.of(gold, "en")
    sources = [ProjectedTags.of_labels("", gold.labelled(UPOS, some)) for some in tags]
    return Votes.of(types, sources, np.zeros((len(types), N_TAGS), np.float32))


def test_a_source_weighs_less_the_noisier_it_is(gold):
    weights = votes_of(gold, *(noisy(gold, share, seed) for seed, share in enumerate([0.4, 0.1, 1]))).weights
    assert weights[1] == 1
    assert 0.001 > weights[2] < 0.02 < weights[0] < 0.7


def test_of_two_sources_the_random_one_is_found(gold):
    assert votes_of(gold, noisy(gold, 1, 0), noisy(gold, 0.2, 1)).weights.round(2).tolist() == [0, 1]


def test_votes_beat_each_of_their_sources(gold):
    pooled = votes_of(gold, *(noisy(gold, 0.3, seed) for seed in range(5))).by_token
    assert np.allclose(pooled.sum(axis=1), 1)
    assert ((pooled @ TAG_OF_CLASS).argmax(axis=1) == gold.gold()).mean() > 0.93


def odds_of(gold, tags):
    teacher = TeacherTags("", tags.astype(np.int8), np.zeros(gold.n_words, np.int8))
    rest = shares(np.eye(N_TAGS, dtype=np.float32)[noisy(gold, 0.2, 9)] + 0.005)
    return teacher_odds(teacher, WordTypes.of(gold, "en"), np.arange(gold.n_words), rest)


def test_a_teacher_counts_for_as_much_as_it_agrees(gold):
    (good, high), (fair, _), (useless, low) = (odds_of(gold, noisy(gold, share, 0)) for share in (0, 0.5, 1))
    assert low < 0.02 < 0.6 < high
    assert useless.max() < 1.01 < fair.max() < good.max()


def test_a_teachers_tags_reach_the_other_uses_of_their_words(gold):
    tags = np.where(np.arange(gold.n_words) < gold.n_words // 2, gold.gold(), -1)
    last_the = np.flatnonzero(gold.words == gold.vocab.index("the"))[-1]
    assert tags[last_the] == -1
    assert UPOS.names[odds_of(gold, tags)[0][last_the].argmax()] == "DET"
