from dataclasses import astuple

import pytest

from weaktag_cli import InputError, evaluate
from weaktag_cli.evaluation.conversion import choose_conversion
from weaktag_cli.evaluation.report import render_report


def treebank(*words):
    return (
        "".join(f"{n}\t" + "\t".join(word.split()) + "\t_\t_\t_\t_\n" for n, word in enumerate(words, 1))
        + "\n"
    )


@pytest.fixture
def files(saved):
    gold = treebank("A a X x Case=Nom|Number=Sing", "b _ X x Case=Gen|Poss[x]=1", "c <c> X x _", "d d X x _")
    found = treebank("A A X y Number=Sing|Case=Nom", "b z X x Case=Gen", "c <i> Y x Case=Nom", "d d X x _")
    return saved(gold, "gold"), saved(found, "found")


def test_the_measures_of_conll_2018(files):
    scores = evaluate(*files).columns
    names = "upos", "xpos", "ufeats", "alltags", "lemmas", "lemmas_ignoring_case"
    assert [getattr(scores, name).correct for name in names] == [3, 3, 3, 2, 2, 3]
    assert astuple(scores.features)[:3] == (4, 4, 3)
    assert astuple(scores.by_feature["Case"])[:3] == (2, 3, 2)


def test_a_column_can_be_the_one_score(files):
    assert [evaluate(*files, column=name).score for name in ("lemma", "feats", "all")] == [0.5, 0.75, 0.75]


def test_the_report_lists_wrong_lemmas_as_text(files):
    page = render_report(evaluate(*files))
    assert "Commonest wrong lemmas" in page
    assert "&lt;i&gt;" in page
    assert "<i>" not in page


def test_a_plain_tagger_has_no_scores_for_columns(files, sample_models):
    assert evaluate(files[0], model=sample_models("en")).columns is None
    with pytest.raises(InputError, match=r"en\.wtag: it has no LEMMA"):
        evaluate(files[0], model=sample_models("en"), column="lemma")


def test_a_model_with_tags_in_lower_case_meets_gold_in_capitals():
    assert choose_conversion([{"NOUN"}, {"noun"}], None, {})("noun") == "NOUN"


def test_the_scores_equal_those_of_the_official_scorer(real_data):
    folder = real_data / "conllu-cases" / "eval"
    rows = [line.replace("|", " ").split() for line in (folder / "eval.txt").read_text().splitlines()]
    published = {row[0].lower(): row[1:] for row in rows}
    scores = evaluate(folder / "cs_pud-gold.conllu.gz", next(folder.glob("*udpipe*")), spans=True).columns
    for name in "upos", "xpos", "ufeats", "alltags", "lemmas":
        own = getattr(scores, name)
        shares = *astuple(own)[3:], own.correct / scores.matched_words
        assert [f"{100 * share:.2f}" for share in shares] == published[name]
