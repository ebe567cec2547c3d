"""An option means the same in every command that has it."""

import re
from dataclasses import fields

import pytest
from typer.main import get_command

from weaktag_cli import Tagger, UsageError, build_dictionary, evaluate, train_model
from weaktag_cli.cli import COMMANDS, build_app
from weaktag_cli.lexicon.storage import read_dictionaries
from weaktag_cli.methods.registry import METHODS, method_named


@pytest.mark.parametrize("command", ["align", "bootstrap", "embed", "project", "tag", "train"])
def test_splits_may_be_repeated(command):
    parameters = get_command(build_app([command])).commands[command].params
    assert [parameter.multiple for parameter in parameters if "--splits" in parameter.opts] == [True]


def test_a_model_keeps_the_splits_of_every_file(samples, tmp_path):
    (tmp_path / "one").write_text("gonna\tgon na\n")
    (tmp_path / "two").write_text("lemme\tlem me\n")
    splits = [tmp_path / "one", tmp_path / "two"]
    model = train_model(samples / "en-dev.conllu", method="perceptron", splits=splits, iterations=1)
    [sentence] = Tagger(model).tag_text("gonna lemme")
    assert [token.word for token in sentence] == ["gon", "na", "lem", "me"]


def options_of(command):
    parameters = get_command(build_app([command])).commands[command].params
    return {name: parameter for parameter in parameters for name in parameter.opts}


@pytest.mark.parametrize("command", COMMANDS)
def test_shared_options_are_alike_everywhere(command):
    options = options_of(command)
    assert all(options[name].multiple for name in ("--dict", "--override") if name in options)
    assert options.get("--iterations") is options.get("--passes")
    assert options["-q"] is options["--quiet"]


def test_quiet_works_before_and_after_the_command(weaktag, samples):
    arguments = "build-dict", samples / "wordlist.es.tsv"
    loud = weaktag(*arguments)
    assert "words with" in loud.stderr
    for quiet in weaktag("-q", *arguments), weaktag(*arguments, "-q"):
        assert "words with" not in quiet.stderr
        assert quiet.stdout == loud.stdout


@pytest.fixture
def lists(tmp_path):
    (tmp_path / "one").write_text("dog\tINTJ\nthe\tNUM\n")
    (tmp_path / "two").write_text("cat\tSYM\nthe\tX\n")
    return [tmp_path / "one", tmp_path / "two"]


def test_tag_takes_every_dictionary(weaktag, sample_models, lists):
    shown = weaktag(
        "tag", "-m", sample_models("en"), "--dict", lists[0], "--dict", lists[1], stdin="dog cat ."
    )
    assert shown.stdout.startswith("dog/INTJ cat/SYM")


def test_dictionaries_unite_and_the_later_override_wins(samples, lists):
    assert read_dictionaries(lists).lookup("the") == ("NUM", "X")
    built = build_dictionary(samples / "en-dev.conllu", override=lists).dictionary
    assert [built.lookup(word) for word in ("dog", "cat", "the")] == [("INTJ",), ("SYM",), ("X",)]
    model = train_model(samples / "en-dev.conllu", method="perceptron", override=lists, passes=1)
    assert [tag for _, tag in Tagger(model).tag(["dog", "cat", "the"])] == ["INTJ", "SYM", "X"]
    assert model.settings["iterations"] == 1


def test_train_and_eval_take_every_dictionary(samples, lists, tmp_path):
    (tmp_path / "both").write_text("".join(path.read_text() for path in lists))
    gold = samples / "en-dev.conllu"
    models = [
        train_model(gold, method="hbal", iterations=1, dictionary=d) for d in (lists, tmp_path / "both")
    ]
    assert models[0].to_bytes() == models[1].to_bytes()
    results = [evaluate(gold, gold, dictionary=given) for given in (lists, tmp_path / "both", lists[1])]
    assert results[0].dictionary == results[1].dictionary != results[2].dictionary


def test_auto_refuses_what_its_choice_would_ignore(samples):
    inputs = {"raw": samples / "bitext.es", "dictionary": samples / "wordlist.es.tsv", "tagset": "universal"}
    with pytest.raises(UsageError, match="--dev does not apply to shmm, which --method auto chooses"):
        train_model(dev=samples / "es-dev.conllu", **inputs)


@pytest.mark.parametrize("method", METHODS)
def test_trains_help_gives_each_methods_defaults(method):
    options = options_of("train")
    for field in fields(method_named(method).options):
        if field.name != "auto_names":  # filled in by the stage
            option = options["--" + field.name.replace("_", "-")]
            assert option.rich_help_panel
            if field.default not in (None, False):
                shown = re.findall(r"[\w.-]+", option.help.partition("[default:")[2])
                assert str(field.default).removesuffix(".0") in shown, field.name


def test_trains_help_is_grouped(weaktag):
    shown = weaktag("train", "--help").stdout
    assert shown.index("--lang") < shown.index("Options of maxent:") < shown.index("--rare")
