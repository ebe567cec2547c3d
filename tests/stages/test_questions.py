"""``suggest --tokens``, ``suggest --check`` and ``check``."""

import json
import re
from collections import Counter

import conllu
import numpy as np
import pytest
from scipy.stats import binom

from weaktag_cli import Estimate, InputError, Tagger, UsageError, bootstrap, check, suggest, train_model
from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.linear.fine_tuning import fine_tuned
from weaktag_cli.methods.predict import accuracy
from weaktag_cli.model import Model


@pytest.fixture(scope="module")
def model(samples, translation):
    return bootstrap("es", **translation, dictionary=samples / "wordlist.es.tsv").model


def asked(path):
    """(the sentence's words, which of them) -> its tag"""
    return {
        (tuple(t["form"] for t in sentence), token["id"]): token["upos"]
        for sentence in conllu.parse(path.read_text("utf-8"))
        for token in sentence
        if (token["misc"] or {}).get("Ask") == "Yes"
    }


def test_only_the_words_asked_about_have_a_tag_and_it_is_the_guess(samples, model, tmp_path):
    suggest(samples / "bitext.es", tmp_path / "q.conllu", model=model, tokens=40)
    questions, corpus = asked(tmp_path / "q.conllu"), read_corpus(tmp_path / "q.conllu")
    tagged = np.flatnonzero(corpus.gold() >= 0)
    assert len(questions) == len(tagged) == 40
    guesses = [tag for sentence in corpus.sentences() for _, tag in Tagger(model).tag(sentence)]
    assert [guesses[k] for k in tagged] == list(questions.values())
    words = Counter(corpus.vocab[word].lower() for word in corpus.words[tagged])
    assert len(words) > 25
    assert "." not in words


def test_rounds_and_the_check_never_share_a_word(samples, model, tmp_path):
    first, second, sample = (tmp_path / f"{name}.conllu" for name in ("first", "second", "sample"))
    suggest(samples / "bitext.es", first, model=model, tokens=60)
    suggest(samples / "bitext.es", second, model=model, tokens=60, gold=first)
    suggest(samples / "bitext.es", sample, model=model, check=60)
    assert len(asked(first) | asked(second) | asked(sample)) == 180
    assert set(asked(sample).values()) == {"_"}


def test_a_short_text_gives_what_it_has_and_gold_tags_are_not_shown(model, saved, tmp_path):
    text = saved("1\tla\t_\tX\t_\t_\t_\t_\t_\t_\n2\tcasa\t_\tX\t_\t_\t_\t_\t_\t_\n\n", "text.conllu")
    suggest(text, tmp_path / "q.conllu", model=model, tokens=10)
    assert list(asked(tmp_path / "q.conllu").values()) == ["DET", "NOUN"]
    with pytest.raises(UsageError, match="only one"):
        suggest(text, tmp_path / "q.conllu", model=model, tokens=10, words=5)


def test_a_tokeniser_does_not_learn_from_cuts_that_a_model_made(samples, saved, tmp_path):
    rows = ["1-2\tzumba" + "\t_" * 8, "1\tzum\t_\tADP" + "\t_" * 6, "2\tba\t_\tNOUN" + "\t_" * 6]
    for comment, words in ("# other", ["zum", "ba"]), ("# tokenisation = unchecked", ["zumba"]):
        gold = [samples / "es-gold.conllu", saved(("\n".join([comment, *rows]) + "\n\n") * 3, "gold.conllu")]
        for made in bootstrap("es", gold=gold).model, train_model(gold, tmp_path / "m.wtag", lang="es"):
            assert [token.word for token in Tagger(made).tag_text("zumba")[0]] == words


def test_a_check_is_scored_but_never_trained_on(samples, model, tmp_path, weaktag):
    sample = tmp_path / "sample.conllu"
    suggest(samples / "bitext.es", sample, model=model, check=50)
    with pytest.raises(InputError, match="no word has been answered"):
        check(sample, model=model)
    text = re.sub(r"(?m)^(\d+\t[^\t]+\t_\t)_(.*Ask=Yes)", r"\1NOUN\2", sample.read_text("utf-8"))
    sample.write_text(text, "utf-8")
    model.save(tmp_path / "model.wtag")
    estimate = json.loads(weaktag("check", sample, "--json", cwd=tmp_path).stdout)
    assert estimate["words"] == 50
    assert estimate["low"] < estimate["accuracy"] == accuracy(model, read_corpus(sample)) < estimate["high"]
    with pytest.raises(InputError, match=r"sample.conllu:1: this is a check"):
        bootstrap("es", gold=sample)
    with pytest.raises(InputError, match="this is a check"):
        train_model(sample, tmp_path / "m.wtag")
    with pytest.raises(InputError, match="no random sample"):
        check(samples / "es-gold.conllu", model=model)


@pytest.mark.parametrize("n_words", [20, 100, 300])
def test_the_interval_holds_any_true_accuracy_95_times_in_100(n_words):
    estimates = [Estimate.of_counts(right, n_words) for right in range(n_words + 1)]
    for truth in np.linspace(0.3, 0.99, 24):
        holds = [item.low <= truth <= item.high for item in estimates]
        assert 0.95 <= binom.pmf(np.flatnonzero(holds), n_words, truth).sum() < 0.9999


def test_unsure_words_widen_the_interval():
    assert str(Estimate.of_counts(258, 300)) == "about 86%, between 81 and 90"
    assert str(Estimate.of_counts(258, 300, unsure=30)) == "about 86%, between 73 and 91"


def test_fine_tuning_learns_new_words_and_keeps_the_rest(samples, model):
    gold = Corpus.from_tagged([[("la", None), ("zorblax", "ADV"), ("come", None)]] * 3)
    tuned = Model.from_bytes(fine_tuned(model, gold).to_bytes())
    assert (accuracy(model, gold), accuracy(tuned, gold)) == (0, 1)
    dev = read_corpus(samples / "es-dev.conllu")
    assert accuracy(tuned, dev) > accuracy(model, dev) - 0.02
