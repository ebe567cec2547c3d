import os

import pytest

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.model import Model
from weaktag_cli.stages.train import train_model
from weaktag_cli.tagset import UNIVERSAL

NAN = float("nan")


@pytest.fixture
def gold(samples):
    return samples / "en-dev.conllu"


@pytest.mark.parametrize("method", ["perceptron", "hbal", "crf"])
def test_the_same_bytes_under_any_hash_seed(weaktag, samples, gold, tmp_path, method):
    """One model goes to standard output, and the other to the default file."""
    spanish = samples / "es-gold.conllu"
    args = ["train", spanish, "--method", method, "--dev", samples / "es-dev.conllu", "--iterations", 3]
    args += ["--dict", samples / "wordlist.es.tsv", "--override", samples / "override.es.tsv"]
    args += ["--auto", gold, "--selection", "with-replacement"] * (method == "perceptron")
    piped = weaktag(*args, "-o", "-", stdin=b"", env={"PYTHONHASHSEED": "1"}, cwd=tmp_path).stdout
    assert not os.listdir(tmp_path)
    weaktag(*args, "--jobs", 2, env={"PYTHONHASHSEED": "2"}, cwd=tmp_path)
    assert os.listdir(tmp_path) == ["model.wtag"]
    assert (tmp_path / "model.wtag").read_bytes() == piped
    assert Model.from_bytes(piped).method == method


def test_the_seed_changes_the_weights(gold):
    first, second = (train_model(gold, method="perceptron", seed=seed).arrays["weights"] for seed in (0, 1))
    assert first.tolist() != second.tolist()


@pytest.mark.parametrize(
    ("args", "code", "message"),
    [
        (["-"], 1, "<stdin>: there are no words to train on\n"),
        (["-", "--method", "crf", "--dropout", "nan"], 2, "--dropout must be a number, not nan\n"),
    ],
)
def test_an_error_is_one_line_and_leaves_no_file(weaktag, tmp_path, args, code, message):
    assert weaktag("train", *args, code=code, cwd=tmp_path).stderr == message
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("brill", {}, "there is no method 'brill'"),
        ("perceptron", {"margin": NAN}, "--margin must be a number"),
        ("perceptron", {"margin": float("inf")}, "--margin must be a number"),
        ("hmm", {"tolerance": NAN}, "--tolerance must be a number"),
        ("perceptron", {"margin": 1e30}, "--margin must be from 0 to"),
        ("perceptron", {"beam": 1000}, "--beam must be from 1 to 64"),
        ("hbal", {"iterations": 0}, "--iterations must be at least 1"),
        ("crf", {"dropout": 1}, "--dropout must be from 0 to 0.9"),
        ("crf", {"seed": -1}, "--seed must be from 0"),
        ("crf", {"candidates": "few"}, "--candidates is one of"),
        ("perceptron", {"selection": "random"}, "--selection is one of"),
        ("perceptron", {"features": "colins"}, "neither a file nor a feature set"),
        ("hbal", {"beam": 2}, "--beam does not apply to --method hbal"),
        ("crf", {"auto": "auto.conllu"}, "--auto does not apply to --method crf"),
        ("maxent", {"raw": "raw.txt"}, "--raw does not apply"),
        ("perceptron", {"chunk_size": 5}, "--chunk-size applies only with --auto"),
        ("perceptron", {"gold_passes": "never"}, "--gold-passes applies only with --auto"),
        ("perceptron", {"auto_features": True}, "--auto-features applies only with --auto"),
        ("perceptron", {"checkpoint": "-"}, "must be an ordinary file"),
        ("perceptron", {"checkpoint": "./model.wtag"}, "cannot be the model's file"),
        ("perceptron", {"tagset": "penn"}, "--tagset is upos or universal"),
    ],
)
def test_bad_usage(gold, tmp_path, monkeypatch, method, options, message):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(UsageError, match=message):
        train_model(gold, "model.wtag", method=method, **options)
    assert not os.listdir(tmp_path)


def test_raw_text_alone_is_not_enough(samples):
    with pytest.raises(UsageError, match="--raw text with --dict"):
        train_model(raw=samples / "bitext.en")


def test_a_model_is_not_written_to_a_terminal(gold, monkeypatch):
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    with pytest.raises(UsageError, match="a model is binary"):
        train_model(gold, "-")


def test_bad_input(samples, gold, tmp_path):
    text, features, pipe = samples / "bitext.en", tmp_path / "features.txt", tmp_path / "pipe"
    features.write_text("word[0]\n")
    (other := tmp_path / "other.tsv").write_text("a\tDT\nb\tNN\n")
    os.mkfifo(pipe)
    for corpus, options, message in [
        (text, {}, r"bitext\.en: no word has a tag in the upos column"),
        (gold, {"dev": text}, r"bitext\.en: no word here has one of the training data's upos tags"),
        (gold, {"dev": other}, r"other\.tsv: no word here has"),
        (gold, {"column": "xpos", "tagset": "universal"}, "has no counterpart in --tagset universal"),
        (gold, {"auto": pipe}, "pipe: --auto is read again and again"),
        (gold, {"auto": tmp_path / "missing"}, "missing: no such file"),
        (gold, {"features": features, "output": features}, "also the output"),
        (gold, {"checkpoint": features}, "this is not a weaktag checkpoint"),
        (gold, {"output": tmp_path / "no" / "model.wtag"}, "cannot write it"),
    ]:
        with pytest.raises(InputError, match=message):
            train_model(corpus, method="perceptron", **options)
    assert features.read_text() == "word[0]\n"


def test_dev_and_automatic_text_follow_the_tagset(gold, caplog):
    model = train_model(
        gold, method="perceptron", tagset="universal", dev=gold, auto=gold, gold_passes="never"
    )
    assert set(model.tags) <= set(UNIVERSAL)
    assert model.settings["dev_accuracy"] > 0.97
    assert "lacks" not in caplog.text


def test_a_tag_map_renames_all_tagged_text(gold, tmp_path, caplog):
    (tmp_path / "map.tsv").write_text("NOUN\tN\nPROPN\tN\n")
    model = train_model(gold, method="perceptron", tag_map=tmp_path / "map.tsv", dev=gold, auto=gold)
    assert {"N", "NOUN", "PROPN"} & set(model.tags) == {"N"}
    assert model.settings["dev_accuracy"] > 0.97
    assert "lacks" not in caplog.text
