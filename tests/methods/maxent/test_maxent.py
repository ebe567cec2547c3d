import itertools
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus, TagSets
from weaktag_cli.errors import InputError, UsageError, WeaktagError
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.maxent import _maxent, features
from weaktag_cli.methods.maxent.engine import load as load_maxent
from weaktag_cli.methods.predict import accuracy, posteriors, predict
from weaktag_cli.methods.protocol import Allowed, ContextEvidence
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.methods.training import train
from weaktag_cli.model import Model


@pytest.fixture(scope="module")
def gold(samples):
    return read_corpus([samples / "en-train.conllu"])


@pytest.fixture(scope="module")
def model(gold):
    return train("maxent", gold)


def ids(*values):
    return np.array(values, np.int32)


def test_it_learns_and_the_file_tags_alike(model, gold, samples):
    dev = read_corpus([samples / "en-dev.conllu"])
    assert accuracy(model, dev) > 0.88
    assert (predict(Model.from_bytes(model.to_bytes()), dev) == predict(model, dev)).all()
    assert train("maxent", gold).to_bytes() == model.to_bytes() != train("maxent", gold, seed=1).to_bytes()


def test_training_reaches_the_optimum_of_the_penalised_likelihood():
    random = np.random.default_rng(0)
    histories = np.column_stack([np.zeros(60), random.integers(1, 4, 60)]).astype(np.int32)
    answers = (histories[:, 1] + (random.random(60) < 0.3)).astype(np.int32) % 3
    learner = _maxent.Learner(
        histories, answers, np.arange(0, 13, 3), ids(0, 1, 2).take(range(12), mode="wrap"), 3, 2
    )
    for done in range(400):
        learner.run_pass(random.permutation(60), 0.5 * (1 - done / 400))
    weights = learner.weights().reshape(4, 3)
    odds = np.exp(weights[histories].sum(axis=1))
    gradient = weights / 2
    np.add.at(gradient, histories, (odds / odds.sum(axis=1, keepdims=True) - np.eye(3)[answers])[:, None])
    assert np.abs(weights).max() > 1
    assert np.abs(gradient).max() < 0.02


@pytest.mark.parametrize("with_evidence", [False, True])
def test_a_wide_beam_equals_enumeration(with_evidence):
    random = np.random.default_rng(1)
    tagged = [[(f"w{random.integers(8)}", "ABC"[random.integers(3)]) for _ in range(4)] for _ in range(12)]
    engine = load_maxent(train("maxent", Corpus.from_tagged(tagged), beam=9))
    words = ["w1x", "w2x", "x3", "w5", "w"]
    rows = np.ascontiguousarray(engine.describe(["", *words])[:, :-1])
    padded = [0, 0, 1, 2, 3, 4, 5, 0, 0]
    windows = ids(*(padded[i : i + 5] for i in range(5)))
    others = np.array([[0.2, 0.3, 2.5]]) * with_evidence
    expected, best = np.zeros((5, 3)), (0, ())
    held = {tag for sentence in tagged for word, tag in sentence if word == "w5"}
    for path in itertools.product(range(3), repeat=5):
        history = (3, 3, *path)
        chances = engine.scorer.window_probabilities(
            rows, windows, ids(*(history[i : i + 2] for i in range(5)))
        )
        chances[1] = (chances[1] + others[0]) / (1 + others.sum())
        chance = chances[range(5), path].prod() * ("ABC"[path[3]] in held)
        expected[range(5), path] += chance
        best = max(best, (chance, path))
    decoder = engine.decoder()
    decoder.add_words(words[:2])
    decoder.add_words(words[2:])
    batch = (
        ids(*range(5)),
        np.array([0, 0, 5, 5]),
        None,
        ContextEvidence(np.array([1]), others, others.sum(axis=1)),
    )
    assert tuple(decoder.decode(*batch)) == best[1]
    assert decoder.posteriors(*batch) == pytest.approx(expected / expected[0].sum(), abs=1e-6)


def test_known_words_keep_to_their_tags_unless_the_caller_imposes_others(model):
    decoder = load_engine(model).decoder()
    decoder.add_words(["the", "blicket"])
    text, tag = (ids(0, 0, 1), np.array([0, 3])), model.tags.ids
    assert decoder.posteriors(*text)[:2, tag["DET"]] == pytest.approx(1)
    allowed = Allowed(TagSets([[tag["VERB"]], [tag["ADP"], tag["PUNCT"]]]), ids(0, 1, 2))
    first, second, third = decoder.decode(*text, allowed)
    assert (first, second) == (tag["DET"], tag["VERB"])
    assert third in allowed.sets[2]
    assert decoder.posteriors(*text, allowed)[2, list(allowed.sets[2])].sum() == pytest.approx(1)


def test_only_rare_words_teach_their_spelling():
    rows = [[("walking", "V")]] * 4 + [[("x", "N")]] * 9
    text = Corpus.from_words([["talking"], ["blicket"]])
    frequent, rare = (
        posteriors(train("maxent", Corpus.from_tagged(rows), rare=n), text)[:, 1] for n in (3, 4)
    )
    assert frequent[0] == frequent[1]
    assert rare[0] > 2 * rare[1]


def test_affixes_keep_marks_with_their_letters():
    keys = features.word_keys(["किताब", "कि", "क"])[:, features.TEMPLATES.index("prefix1")]
    assert keys[0] == keys[1] != keys[2]


def test_very_long_and_empty_input(model):
    text = Corpus.from_words([[], ["the", "dog", "é\u0301" * 50_000, "zz"] * 25_000, []])
    assert posteriors(model, text).sum(axis=1) == pytest.approx(1, abs=1e-4)
    assert len(predict(model, Corpus.from_words([[]]))) == 0


def test_large_tagsets_work_up_to_a_limit():
    def corpus(n_tags):
        return Corpus.from_tagged([[(f"w{n}", f"T{n}")] for n in range(n_tags)])

    assert accuracy(train("maxent", corpus(1261), iterations=1), corpus(1261)) == 1
    with pytest.raises(WeaktagError, match="4,097 tags are over"):
        train("maxent", corpus(4097))


def test_words_without_one_tag_are_context_only():
    model = train("maxent", Corpus.from_tagged([[("a", "X"), ("b", None), ("c", ["X", "Y"]), ("d", "Y")]]))
    assert (posteriors(model, Corpus.from_words([["b", "c"]])) > 0).all()
    with pytest.raises(WeaktagError, match="exactly one tag"):
        train("maxent", Corpus.from_tagged([[("c", ["X", "Y"])]]))


@pytest.mark.parametrize(
    "option",
    [{"beam": 0}, {"beam": 257}, {"variance": 0}, {"variance": np.nan}, {"iterations": 0}, {"rare": -1}],
)
def test_bad_options(gold, option):
    with pytest.raises(UsageError, match=next(iter(option))):
        train("maxent", gold, **option)


@pytest.mark.parametrize(
    "name", ["starts", "tags", "weights", "pairs", "features", "words", "word_starts", "word_tags"]
)
@pytest.mark.parametrize(
    "damage", [lambda a: a + a.dtype.type(1 << 22), lambda a: a[..., :-1], lambda a: a.astype("f8")]
)
def test_damaged_arrays_are_refused(model, name, damage):
    with pytest.raises(InputError, match="damaged"):
        load_engine(replace(model, arrays=Arrays(model.arrays, **{name: damage(model.arrays[name])})))


def test_bad_batches_do_not_reach_the_kernel(model):
    with pytest.raises(InputError, match="beam"):
        load_engine(replace(model, params={"beam": 10**6}))
    decoder = load_engine(model).decoder()
    decoder.add_words(["a"])
    for batch, cause in [
        ((ids(1), np.array([0, 1])), "word id"),
        ((ids(0), np.array([0, 2])), "offsets"),
        ((ids(0), np.array([0, 1]), Allowed(TagSets([[99]]), ids(1))), "tags"),
        ((ids(0), np.array([0, 1]), Allowed(TagSets(), ids(1))), "sets"),
    ]:
        with pytest.raises(ValueError, match=cause):
            decoder.decode(*batch)


def test_tagging_imports_neither_scipy_nor_the_network():
    code = (
        "import sys, weaktag_cli.methods.unknown_words; sys.exit(bool({'scipy', 'http'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
