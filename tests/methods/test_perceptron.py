"""The perceptron, HBAL and the CRF as methods: what they learn from, and how a long run resumes."""

import logging
import re
import signal
import subprocess
import sys
from itertools import product

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, WeaktagError
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.linear.checkpoint import Checkpoint
from weaktag_cli.methods.linear.chunks import SELECTIONS
from weaktag_cli.methods.linear.perceptron_learner import PerceptronLearner
from weaktag_cli.methods.predict import accuracy, predict
from weaktag_cli.methods.training import train
from weaktag_cli.model import Model
from weaktag_cli.rawtext.vectors import Vectors
from weaktag_cli.stages.train import train_model

METHODS = ["perceptron", "hbal", "crf"]


def tagged(*sentences):
    """Items are word/TAG, or word/TAG,TAG for an ambiguous label."""
    items = [[item.split("/") for item in sentence.split()] for sentence in sentences]
    return Corpus.from_tagged([(word, tags.split(",")) for word, tags in sentence] for sentence in items)


def tags_of(model, sentence):
    return " ".join(model.tags.names[tag] for tag in predict(model, Corpus.from_words([sentence.split()])))


@pytest.fixture(scope="module")
def english(samples):
    return read_corpus(samples / "en-train.conllu"), read_corpus(samples / "en-dev.conllu")


@pytest.fixture
def features(tmp_path):
    def write(*lines):
        (tmp_path / "features.txt").write_text("\n".join(lines))
        return tmp_path / "features.txt"

    return write


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("candidates", ["dictionary", "training", "frequent", "all"])
def test_each_method_learns_the_samples(english, method, candidates):
    model = Model.from_bytes(train(method, english[0], candidates=candidates).to_bytes())
    assert accuracy(model, english[1]) > 0.8
    assert model.settings["candidates"] == candidates


@pytest.mark.parametrize("method", METHODS)
def test_words_held_to_their_training_tags_still_teach_about_unknown_ones(method):
    corpus = tagged(*(f"{stem}{ending}" for stem in "abcdefgh" for ending in ("ing/V", "ness/N")))
    model = train(method, corpus, candidates="training")
    assert [tags_of(model, word) for word in ("zing", "zness")] == ["V", "N"]


@pytest.mark.parametrize("method", METHODS)
def test_ambiguous_labels_are_resolved_by_what_they_share(method):
    corpus = tagged(*["a/X,Y b/Y,Z", "a/X,Z b/X,Y", "c/Z"] * 30)
    assert tags_of(train(method, corpus), "a b") == "X Y"


@pytest.mark.parametrize("method", METHODS)
def test_empty_and_huge_sentences_and_a_single_tag(method):
    model = train(method, Corpus.from_tagged([[], [("a", "X"), ("b", "Y")] * 50_000, []]), iterations=2)
    assert tags_of(model, "a b a") == "X Y X"
    assert tags_of(train(method, tagged("a/X")), "a b") == "X X"


@pytest.mark.parametrize("method", METHODS)
def test_the_best_pass_on_dev_is_kept(english, method, caplog):
    corpus, dev = english
    with caplog.at_level(logging.INFO, "weaktag"):
        model = train(method, corpus, dev=dev, iterations=6)
    each = [train(method, corpus, iterations=n) for n in range(1, 7)]
    scores = [accuracy(found, dev) for found in each]
    assert re.findall(r"pass \d: ([\d.]+)%", caplog.text) == [f"{100 * score:.2f}" for score in scores]
    assert (model.settings["best_pass"], accuracy(model, dev)) == (np.argmax(scores) + 1, max(scores))
    first_pass_tags = dev.labelled(each[0].tags, predict(each[0], dev))
    assert train(method, corpus, dev=first_pass_tags, iterations=6).settings["best_pass"] == 1


@pytest.mark.parametrize("method", METHODS)
def test_an_override_may_bring_a_new_tag(method):
    model = train(method, tagged("a/X b/Y"), override=Dictionary({"b": ("X",), "oh": ("Z",)}))
    assert tags_of(model, "b Oh") == "X Z"


@pytest.mark.parametrize("method", METHODS)
def test_raw_text_and_a_dictionary_suffice(method):
    raw = Corpus.from_words([["the", noun, "sleeps"] for noun in ("cat", "dog", "run")] * 20)
    entries = {
        "the": ("DET",),
        "cat": ("NOUN",),
        "dog": ("NOUN",),
        "run": ("NOUN", "VERB"),
        "sleeps": ("VERB",),
    }
    model = train(method, raw=raw, dictionary=Dictionary(entries))
    assert tags_of(model, "the dog sleeps") == "DET NOUN VERB"
    assert tags_of(model, "the run sleeps") in ("DET NOUN VERB", "DET VERB VERB")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("resource", ["vectors", "raw", "dictionary"])
def test_a_resource_tells_the_tags_of_unseen_words(method, resource):
    """Nothing in its spelling shows a word's class."""
    random = np.random.default_rng(0)
    words = random.permutation(["".join(letters) for letters in product("abcdefg", repeat=3)])[:200].tolist()
    pairs = [(word, "XY"[k % 2]) for k, word in enumerate(words)]
    matrix = random.normal(0, 0.05, (200, 8)) + np.tile([[1.0], [-1.0]], (100, 1))
    resources = {
        "vectors": Vectors(words, matrix.astype(np.float32)),
        "raw": Corpus.from_words([[f"{tag}1", word, f"{tag}2"] for word, tag in pairs] * 20),
        "dictionary": Dictionary.from_pairs(pairs),
    }
    seen, unseen = (Corpus.from_tagged([pair] for pair in part) for part in (pairs[:150], pairs[150:]))
    assert accuracy(train(method, seen), unseen) < 0.7
    model = Model.from_bytes(train(method, seen, **{resource: resources[resource]}).to_bytes())
    assert accuracy(model, unseen) > 0.9


def test_parts_of_tags_carry_over_to_new_combinations(features):
    """The stem gives the gender and the preposition the case; "to cat" is never seen."""
    corpus = tagged(*["of/P- dog/M2", "to/P- dog/M3", "of/P- cat/F2", "to/P- hen/F3", "of/P- hen/F2"] * 10)
    path = features("part gender = 1", "part case = 2", "word[0] -> gender", "word[-1] -> case")
    model = train("perceptron", corpus, features=path, candidates="all", beam=5)
    assert tags_of(model, "to cat") == "P- F3"
    corpus = tagged(*["of/P- dog/M2", "to/P- cat/F3", "x/M3 y/F2"] * 10)
    assert tags_of(train("perceptron", corpus, features=path, candidates="all", beam=5), "to dog") == "P- M3"
    assert tags_of(train("perceptron", corpus, features=path, whole_tags=True), "to dog") != "P- M3"


def test_look_ahead_finds_the_next_verb(features):
    forms = [("it/N1", "sleeps/VS"), ("it/N4", "see/VP")]
    corpus = tagged(*[f"{noun} {'so/D ' * n}{verb}" for noun, verb in forms for n in range(4)] * 5)
    verbs = Dictionary({"eats": ("VS",), "hear": ("VP",)})
    model = train(
        "perceptron", corpus, dictionary=verbs, features=features("word[0]", "word[0] verb_tag[verb]")
    )
    sentences = [f"it {'so ' * 12}{verbs}" for verbs in ("sleeps", "see", "eats see", "hear sleeps")]
    assert [tags_of(model, sentence)[:2] for sentence in sentences] == ["N1", "N4", "N1", "N4"]


def test_an_analysers_file_gives_lemmas_and_rare_tags(tmp_path, features):
    (tmp_path / "gold.txt").write_text("helps/V3 her/N3\nsees/V3 her/N4\n" * 10)
    rows = ["word tag lemma", "helps V3 help", "helped V3 help", "sees V3 see", "saw V3 see", "her N3 she"]
    (tmp_path / "analyser.tsv").write_text("\n".join([*rows, "her N4 she", "boy N5 boy"]).replace(" ", "\t"))
    model = train_model(
        tmp_path / "gold.txt",
        method="perceptron",
        dictionary=tmp_path / "analyser.tsv",
        features=features("word[0]", "lemma[-1]"),
    )
    assert [tags_of(model, text) for text in ("helped her", "saw her", "boy")] == ["V3 N3", "V3 N4", "N5"]


def test_a_large_tagset_is_learnt_or_refused_at_once():
    corpus = Corpus.from_tagged([(f"w{chr(0x4E00 + k)}", f"N{k:04}")] for k in range(1300))
    assert accuracy(train("perceptron", corpus, iterations=3), corpus) > 0.9
    assert accuracy(train("hbal", corpus, iterations=5), corpus) > 0.9
    with pytest.raises(WeaktagError, match="up to 256 tags, not 1,300"):
        train("crf", corpus)


@pytest.mark.parametrize(
    ("gold_passes", "expected"), [("every", [2, 1, 2, 1, 2, 1]), ("once", [2, 1, 1, 1]), ("never", [1, 1, 1])]
)
def test_gold_data_comes_before_each_chunk(tmp_path, monkeypatch, gold_passes, expected):
    (tmp_path / "auto.tsv").write_text("a\tX\n\n" * 5)
    seen = []
    monkeypatch.setattr(PerceptronLearner, "learn", lambda _, batch, order: seen.append(len(order)))
    options = {"auto": [str(tmp_path / "auto.tsv")], "chunk_size": 1, "gold_passes": gold_passes}
    train("perceptron", tagged("a/X", "b/Y"), iterations=3, **options)
    assert seen == expected


@pytest.mark.parametrize("selection", SELECTIONS)
def test_features_come_from_the_gold_data_unless_asked(tmp_path, features, selection):
    """Only ``auto_features`` gives "c" a feature; that of "b" is relearnt either way."""
    (tmp_path / "auto.tsv").write_text("b\tX\n\nc\tY\n\nd\tX\n\n" * 50)
    options = {"auto": [str(tmp_path / "auto.tsv")], "selection": selection, "features": features("word[0]")}
    corpus = tagged("a/X", "b/Y")
    assert tags_of(train("perceptron", corpus, **options), "b c d") == "X X X"
    assert tags_of(train("perceptron", corpus, auto_features=True, **options), "b c d") == "X Y X"
    train("perceptron", corpus, chunk_size=1, **options)  # some random chunks are empty


class Interrupted(Exception):
    pass


@pytest.fixture
def long_run(samples, tmp_path, monkeypatch):
    """Train to model.wtag and return its bytes, or stop once a given pass has been saved."""

    def run(stop_after=None, **options):
        save = Checkpoint.save

        def save_and_stop(self, learner, best, n_done):
            save(self, learner, best, n_done)
            if n_done == stop_after:
                raise Interrupted

        settings = {"auto": samples / "en-train.conllu", "chunk_size": 700, "iterations": 5, **options}
        with monkeypatch.context() as patch:
            patch.setattr(Checkpoint, "save", save_and_stop)
            try:
                train_model(
                    samples / "en-dev.conllu", tmp_path / "model.wtag", method="perceptron", **settings
                )
            except Interrupted:
                return None
        assert not (tmp_path / "model.wtag.checkpoint").exists()
        return (tmp_path / "model.wtag").read_bytes()

    return run


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"selection": "with-replacement", "auto_features": True},
        {"gold_passes": "once", "dev": "en-dev.conllu"},
    ],
)
@pytest.mark.parametrize("stop_after", [2, 5])
def test_a_resumed_run_gives_the_same_bytes(long_run, samples, caplog, options, stop_after):
    options = {name: samples / value if name == "dev" else value for name, value in options.items()}
    whole = long_run(**options)
    assert long_run(stop_after, **options) is None
    with caplog.at_level(logging.INFO, "weaktag"):
        assert long_run(**options) == whole
    assert f"resuming after pass {stop_after}" in caplog.text


@pytest.mark.parametrize("change", [{"seed": 1}, {"margin": 1}, {"features": "collins"}, {"iterations": 1}])
def test_another_runs_checkpoint_is_not_used(long_run, caplog, change):
    whole = long_run(**change)
    long_run(stop_after=2)
    assert long_run(**change) == whole
    assert "starting afresh" in caplog.text


def test_a_damaged_checkpoint_is_refused_and_kept(long_run, tmp_path):
    long_run(stop_after=1)
    path = tmp_path / "model.wtag.checkpoint"
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="checkpoint is truncated"):
        long_run()
    assert path.exists()


def test_a_killed_command_resumes(weaktag, samples, tmp_path):
    gold, path = samples / "en-dev.conllu", tmp_path / "model.wtag"
    auto = samples / "en-train.conllu"
    args = ["train", gold, "--method", "perceptron", "--auto", auto, "--dev", gold, "-o", path]
    command = [sys.executable, "-m", "weaktag_cli", *args, "--iterations", "100000"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("pass 3:"))
        process.kill()
        n_passes = 5 + len(process.stderr.readlines())
    assert process.returncode == -signal.SIGKILL
    assert not path.exists()
    assert "resuming after pass" in weaktag(*args, "--iterations", n_passes).stderr
    whole = train_model(gold, method="perceptron", auto=auto, dev=gold, iterations=n_passes)
    assert path.read_bytes() == whole.to_bytes()


def test_real_english(real_data):
    corpus, dev = (read_corpus(real_data / "english" / f"ewt-{name}.conllu.gz") for name in ("train", "dev"))
    assert accuracy(train("perceptron", corpus, iterations=3, lang="en"), dev) > 0.938


def test_real_czech_gains_from_parts_of_tags(real_data):
    corpus, dev = (
        read_corpus(real_data / "czech" / f"{n}.conllu.gz", column="xpos") for n in ("train", "dev")
    )
    parts, whole = (
        train("perceptron", corpus.head(10_000), iterations=3, whole_tags=flag) for flag in (False, True)
    )
    assert parts.settings["features"] == "positional"
    assert accuracy(parts, dev) > accuracy(whole, dev) + 0.01
