"""``--paper``, and the check on automatically tagged text."""

import re

import pytest

from weaktag_cli import Model, UsageError, project, train_model
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.predict import accuracy


@pytest.mark.parametrize("method", ["perceptron", "hbal", "maxent", "hmm", "shmm-me", "ecoc"])
def test_the_papers_setting_gives_another_working_model(method, samples, tmp_path):
    gold = samples / "es-dev.conllu"
    weak = {"dictionary": samples / "wordlist.es.tsv", "raw": samples / "bitext.es"}
    given = {"corpora": (), **weak} if "hmm" in method or method == "ecoc" else {"corpora": gold}
    ours = train_model(**given, output=None, method=method, lang="es")
    train_model(**given, output=tmp_path / "m.wtag", method=method, lang="es", paper=True)
    theirs = Model.load(tmp_path / "m.wtag")
    assert any(
        name not in theirs.arrays or theirs.arrays[name].tobytes() != array.tobytes()
        for name, array in ours.arrays.items()
    )
    assert accuracy(theirs, read_corpus(gold)) > 0.5


def test_an_option_that_is_given_beats_the_papers(samples):
    options = {"corpora": samples / "es-gold.conllu", "output": None, "paper": True}
    assert train_model(**options, method="perceptron").settings["margin"] == 0
    assert train_model(**options, method="perceptron", margin=5).settings["margin"] == 5
    with pytest.raises(UsageError, match="--paper does not apply"):
        train_model(**options)


def test_projection_as_in_the_paper_has_the_12_tags_and_no_rule_for_marks(samples, sample_models):
    given = samples / "bitext.en", samples / "bitext.es"
    ours, theirs = (
        project(*given, source_model=sample_models("en"), paper=paper).types for paper in (False, True)
    )
    assert (ours.allowed("§§"), theirs.allowed("§§"), len(theirs.tags)) == ({"SYM"}, set(), 12)


def test_with_dev_automatic_tags_that_do_harm_are_left_out(samples, saved, caplog):
    gold, dev = samples / "es-gold.conllu", samples / "es-dev.conllu"
    wrong = saved(re.sub("\t(NOUN|DET)\t", "\tVERB\t", dev.read_text("utf-8")), "wrong.conllu")
    alone, misled, helped = (
        train_model(gold, None, method="perceptron", dev=dev, auto=auto) for auto in ((), [wrong], [dev])
    )
    assert caplog.text.count("the automatic tags do harm") == 1
    assert misled.arrays["weights"].tobytes() == alone.arrays["weights"].tobytes()
    assert helped.settings["dev_accuracy"] > alone.settings["dev_accuracy"]
