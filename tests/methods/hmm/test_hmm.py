import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, WeaktagError
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.constraints import constrained
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.methods.hmm import lattice
from weaktag_cli.methods.hmm.estimators import MaxEnt
from weaktag_cli.methods.predict import accuracy, posteriors, predict
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.methods.training import train
from weaktag_cli.model import Model
from weaktag_cli.tagset import UPOS

METHODS = ["hmm", "shmm", "hmm-me", "shmm-me"]


@pytest.fixture(scope="module")
def raw(samples):
    return read_corpus([samples / "bitext.es"])


@pytest.fixture(scope="module")
def dictionary(samples):
    listed = read_dictionary(samples / "wordlist.es.tsv")
    return Dictionary(listed.entries | {"zzz": ("INTJ",), "Qqq": ("NUM",)})


@pytest.fixture(scope="module")
def dev(samples):
    return read_corpus([samples / "es-dev.conllu"])


@pytest.fixture(scope="module", params=METHODS)
def model(request, raw, dictionary):
    return train(request.param, raw=raw, dictionary=dictionary, iterations=15, tolerance=0)


def tags_of(model, text):
    return [model.tags.names[tag] for tag in predict(model, Corpus.from_words([text.split()]))]


def possible(model, text, place):
    row = posteriors(model, Corpus.from_words([text.split()]))[place]
    return {model.tags.names[tag] for tag in np.flatnonzero(row)}


def test_the_likelihood_with_its_prior_never_falls(model):
    gains = np.diff(model.settings["likelihoods"])
    assert len(gains) == 14
    assert gains.min() >= 0
    assert gains.sum() > 0.01


@pytest.mark.parametrize("method", METHODS)
def test_gold_tags_beside_raw_text_help_and_the_likelihood_still_rises(method, samples, raw, dictionary, dev):
    gold = read_corpus([samples / "es-gold.conllu"])
    mixed = train(method, gold, raw=raw, dictionary=dictionary, iterations=8, tolerance=0)
    assert np.diff(mixed.settings["likelihoods"]).min() >= 0
    assert accuracy(mixed, dev) > accuracy(train(method, gold), dev)


def test_tags_in_the_raw_text_are_not_used(dictionary, dev):
    bare = Corpus.from_words(dev.sentences())
    one, other = (train("hmm", raw=text, dictionary=dictionary, iterations=2) for text in (dev, bare))
    assert one.to_bytes() == other.to_bytes()


def test_em_stops_when_it_converges(raw, dictionary):
    gains = np.diff(train("hmm", raw=raw, dictionary=dictionary, tolerance=1e-3).settings["likelihoods"])
    assert gains[-1] < 1e-3 <= gains[:-1].min()


def test_the_gradient_of_the_m_step_matches_finite_differences(raw, dictionary):
    data = TrainingData(UPOS, Corpus.from_words([]).retagged(UPOS), raw.retagged(UPOS), dictionary)
    pairs = lattice.CorpusLattice(data, 1, "open")
    emissions, rng = MaxEnt(pairs, variance=10), np.random.default_rng(0)
    statistics = emissions.statistics(rng.uniform(0, 3, len(pairs.pair_tags)))
    weights = rng.normal(size=emissions.weights.shape)
    gradient = emissions.loss(weights, *statistics)[1]
    for direction in rng.normal(size=(10, *weights.shape)):
        above, below = (emissions.loss(weights + h * direction, *statistics)[0] for h in (1e-5, -1e-5))
        assert (above - below) / 2e-5 == pytest.approx(np.vdot(gradient, direction), rel=1e-5)


@pytest.mark.parametrize("method", ["hmm", "shmm-me"])
def test_the_number_of_jobs_and_the_seed_change_no_array(method, raw, dictionary, monkeypatch):
    monkeypatch.setattr(lattice, "CHUNK_WORDS", 100)
    one, three = (train(method, raw=raw, dictionary=dictionary, iterations=4, jobs=n, seed=n) for n in (1, 3))
    assert one.to_bytes() == replace(three, settings=three.settings | {"seed": 1}).to_bytes()


def test_it_beats_a_random_choice_among_the_candidates(model, dictionary, dev):
    gold = dev.retagged(UPOS)
    choices = constrained(replace(gold, candidates=gold.candidates * 0), dictionary)
    allowed = choices.sets.mask(len(UPOS))[choices.candidates]
    by_chance = np.mean(allowed[np.arange(gold.n_words), gold.gold()] / allowed.sum(axis=1))
    assert accuracy(Model.from_bytes(model.to_bytes()), dev) > by_chance + 0.15


def test_unseen_words_are_tagged_from_the_dictionary_and_their_form(model):
    tags = tags_of(model, "ZZZ Qqq 31,5 ;;; Los niños blorfaron con Xantipa")
    assert tags[:4] == ["INTJ", "NUM", "NUM", "PUNCT"]
    assert (tags[6], tags[8]) == ("VERB", "PROPN")


def test_unknown_words_keep_to_the_open_classes_unless_told_otherwise(model, raw, dictionary):
    assert possible(model, "el blorf", 1) == {"ADJ", "ADV", "NOUN", "VERB"}
    assert possible(model, "el Blorf", 1) == {"NOUN", "PROPN"}
    assert possible(model, "el : Blorf", 2) == possible(model, "Blorf", 0) >= {"VERB", "PROPN"}
    free = train(model.method, raw=raw, dictionary=dictionary, unknown="all", iterations=1)
    assert possible(free, "el blorf", 1) == set(UPOS)


@pytest.mark.parametrize("column", ["upos", "xpos"])
@pytest.mark.parametrize("method", METHODS)
def test_supervised(method, column, samples):
    gold, held_out = (
        read_corpus([samples / f"en-{part}.conllu"], column=column) for part in ("train", "dev")
    )
    supervised = train(method, gold)
    assert accuracy(supervised, gold) > 0.97
    assert accuracy(supervised, held_out) > 0.85
    assert tags_of(supervised, "She blorfed the blorfs .")[1:4:2] in (["VERB", "NOUN"], ["VBD", "NNS"])


@pytest.mark.parametrize("method", METHODS)
def test_candidates_are_resolved_from_context(method):
    clear = [[("the", "D"), ("dog", "N"), ("ran", "V")], [("we", "P"), ("ran", "V")]]
    unclear = [[("the", "D"), ("walk", "NV"), ("ran", None)], [("we", "P"), ("walk", "NV")]]
    sentences = [[(word, label and set(label)) for word, label in row] for row in (clear + unclear) * 10]
    learnt = train(method, Corpus.from_tagged(sentences))
    assert tags_of(learnt, "the walk ran") == ["D", "N", "V"]
    assert tags_of(learnt, "we walk") == ["P", "V"]


@pytest.mark.parametrize("method", METHODS)
def test_the_least_data(method):
    assert tags_of(train(method, Corpus.from_tagged([[], [("A", "x")]])), "A b") == ["x", "x"]
    unlisted = Dictionary({"b": ("x",), "c": ("y",)})
    assert tags_of(train(method, raw=Corpus.from_words([["a"]]), dictionary=unlisted), "b c") == ["x", "y"]


def test_second_order_sees_two_tags_back():
    gold = Corpus.from_tagged([[(first, first), ("m", "M"), ("x", first.upper())] for first in "ab" * 20])
    assert accuracy(train("shmm", gold), gold) == 1 > accuracy(train("hmm", gold), gold)


def test_the_decodings_differ_where_the_best_path_is_not_made_of_the_best_tags():
    paths = ["AD"] * 40 + ["BE", "BF"] * 30
    gold, text = Corpus.from_tagged([[("x", a), ("y", b)] for a, b in paths]), "x y"
    assert tags_of(train("shmm", gold, decoding="viterbi"), text) == ["A", "D"]
    assert tags_of(train("shmm", gold), text) == ["B", "D"]


def test_imposed_tags_are_kept_however_impossible(model, dev):
    rng = np.random.default_rng(0)
    imposed = np.where(rng.random(dev.n_words) < 0.5, rng.integers(len(UPOS), size=dev.n_words), -1)
    corpus = dev.labelled(UPOS, imposed)
    assert (predict(model, corpus, constrain=True) == imposed)[imposed >= 0].all()
    np.testing.assert_allclose(posteriors(model, corpus, constrain=True).sum(axis=1), 1, atol=1e-5)


def test_imposing_the_models_own_candidates_changes_nothing(model, dev):
    free = posteriors(model, dev)
    sets = type(dev.sets)()
    own = sets.intern_all(np.flatnonzero(row) for row in free) * (np.arange(dev.n_words) % 3 > 0)
    imposed = replace(dev, tags=UPOS, sets=sets, candidates=own.astype(np.int32))
    np.testing.assert_allclose(posteriors(model, imposed, constrain=True), free, atol=1e-6)


def test_a_sentence_does_not_depend_on_the_others_or_on_how_words_were_added(model, dev):
    decoder = load_engine(model).decoder()
    assert decoder.decode(dev.words[:0], np.zeros(3, np.int64)).tolist() == []
    for first in range(0, len(dev.vocab), 7):
        decoder.add_words(dev.vocab[first : first + 7])
        decoder.add_words([])
    parts = [decoder.decode(part.words, part.offsets) for part in dev.batches(1)]
    assert np.concatenate(parts).tolist() == predict(model, dev).tolist()
    with pytest.raises(ValueError, match="not been added"):
        decoder.decode(np.array([len(dev.vocab)], np.int32), np.array([0, 1]))


def test_a_sentence_of_100_000_words(model, dev):
    long = replace(dev, words=np.resize(dev.words, 100_000), offsets=np.array([0, 100_000]), multiwords={})
    long = replace(long, candidates=np.resize(dev.candidates, 100_000))
    np.testing.assert_allclose(posteriors(model, long).sum(axis=1), 1, atol=1e-5)
    by_path = replace(model, params=model.params | {"decoding": "viterbi"})
    assert (predict(by_path, long) == predict(model, long)).mean() > 0.9


def test_a_large_tagset_works_in_the_first_order_and_is_refused_in_the_second():
    gold = Corpus.from_tagged([[(f"w{n}", f"T{n}"), (f"w{n + 1}", f"T{n + 1}")] for n in range(1260)] * 2)
    large = train("hmm", gold)
    assert tags_of(large, "w7 w8") == ["T7", "T8"]
    assert len(possible(large, "new", 0)) == 64
    for method in METHODS[1:]:
        with pytest.raises(WeaktagError, match="1,261 tags are over this method's limit of 200"):
            train(method, gold)


@pytest.mark.parametrize(
    "options",
    [
        {"iterations": 0},
        {"tolerance": -1},
        {"tolerance": np.nan},
        {"decoding": "x"},
        {"unknown": "x"},
        {"variance": 0},
    ],
)
def test_bad_options(options, dev):
    with pytest.raises(UsageError, match=f"--{next(iter(options))} "):
        train("hmm-me", dev, **options)


def test_a_damaged_model_is_refused_or_still_gives_probabilities(model, dev):
    def changes(array):
        yield from (array[:-1], array[:0], array[None], np.zeros_like(array))
        limits = np.finfo(array.dtype) if array.dtype.kind == "f" else np.iinfo(array.dtype)
        yield from (np.full_like(array, limits.min), np.full_like(array, limits.max))

    n_refused = 0
    for name in model.arrays.keys() - {"known"}:
        with pytest.raises(InputError, match="is missing"):
            load_engine(replace(model, arrays=Arrays({k: a for k, a in model.arrays.items() if k != name})))
        for array in changes(model.arrays[name]):
            try:
                found = posteriors(replace(model, arrays=Arrays(model.arrays | {name: array})), dev.head(30))
                np.testing.assert_allclose(found.sum(axis=1), 1, atol=1e-5, err_msg=name)
            except InputError:
                n_refused += 1
    assert n_refused > 60
    for name in model.params:
        with pytest.raises(InputError, match="damaged"):
            load_engine(replace(model, params=model.params | {name: 7}))


def test_the_command_gives_the_same_bytes_and_tagging_needs_no_scipy(weaktag, samples, tmp_path):
    paths = [tmp_path / "1.wtag", tmp_path / "2.wtag"]
    inputs = ["--dict", samples / "wordlist.es.tsv", "--raw", samples / "bitext.es", "--iterations", 3]
    for n, path in enumerate(paths, 1):
        weaktag(
            "train", "--method", "shmm-me", *inputs, "--jobs", n, "-o", path, env={"PYTHONHASHSEED": str(n)}
        )
    assert paths[0].read_bytes() == paths[1].read_bytes()
    command = [sys.executable, "-X", "importtime", "-m", "weaktag_cli", "tag", "-m", paths[0]]
    done = subprocess.run(command, input="El perro come.\n", capture_output=True, text=True, check=True)
    assert done.stdout == "El/DET perro/NOUN come/VERB ./PUNCT\n"
    assert "numpy" in done.stderr
    assert "scipy" not in done.stderr
