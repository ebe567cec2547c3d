import pytest

from weaktag_cli import Tagger, evaluate, project, train_model
from weaktag_cli.corpus import Corpus
from weaktag_cli.methods.training import train


def score(samples, model, name="es-dev", **options):
    return evaluate(samples / f"{name}.conllu", model=model, **options).accuracy


def test_a_treebank_alone(samples):
    model = train_model(samples / "en-train.conllu")
    assert model.settings["recipe"] == "supervised"
    assert score(samples, model, "en-dev") > 0.8


def test_raw_text_gives_usage_and_cluster_features(samples):
    dev = samples / "en-dev.conllu"
    model = train_model(samples / "en-train.conllu", raw=samples / "bitext.en", column="xpos", dev=dev)
    assert {"usual[0]", "cluster[0]"} <= set(model.params["templates"])
    assert score(samples, model, "en-dev") == pytest.approx(model.settings["dev_accuracy"])
    assert model.settings["dev_accuracy"] > 0.8


@pytest.mark.parametrize(("tagset", "recipe"), [(None, "weak"), ("universal", "shmm")])
def test_a_dictionary_and_raw_text(samples, tagset, recipe):
    model = train_model(
        raw=samples / "bitext.es", dictionary=samples / "wordlist.es.tsv", lang="es", tagset=tagset
    )
    assert model.settings["recipe"] == recipe
    assert score(samples, model) > 0.8


def test_a_projected_corpus(samples, tmp_path):
    train_model(samples / "en-train.conllu", tmp_path / "en.wtag", lang="en")
    known = {"dictionary": samples / "wordlist.es.tsv", "lang": "es"}
    sides = samples / "bitext.en", samples / "bitext.es"
    project(*sides, source_model=tmp_path / "en.wtag", output=tmp_path / "es.conllu", **known)
    model = train_model(tmp_path / "es.conllu", **known)
    assert model.settings["recipe"] == "weak"
    assert score(samples, model) > 0.8


def test_a_little_gold_gains_from_a_dictionary_and_raw_text(samples):
    gold, weak = (
        samples / "es-gold.conllu",
        {"raw": samples / "bitext.es", "dictionary": samples / "wordlist.es.tsv"},
    )
    assert score(samples, train_model(gold, lang="es", **weak)) > score(samples, train_model(gold)) + 0.05


def test_a_thousand_tags_go_to_the_perceptron():
    model = train("auto", Corpus.from_tagged([[(f"w{n}", f"T{n:04}")] for n in range(1000)]))
    assert model.settings["recipe"] == "perceptron"
    assert len(Tagger(model).tags) == 1000


def test_english_treebank(real_data):
    model = train_model(real_data / "english" / "ewt-train.conllu.gz")
    assert evaluate(real_data / "english" / "ewt-dev.conllu.gz", model=model).accuracy >= 0.95
