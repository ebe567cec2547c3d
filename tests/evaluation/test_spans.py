import random
from dataclasses import astuple

import pytest

from weaktag_cli.errors import InputError, WeaktagError
from weaktag_cli.evaluation.results import Confusion
from weaktag_cli.stages.evaluate import evaluate
from weaktag_cli.stages.inputs import RereadableInputs


def counts(score):
    return astuple(score)[:3]


def test_a_small_case(conllu):
    gold = conllu("gold", "Voy/VERB al=a/ADP+el/DET mar/NOUN ./PUNCT", "Sí/INTJ eh/_")
    tagged = conllu("tagged", "Voy/VERB al=A/ADP+l/DET mar./NOUN Sí/ADV eh/X")
    result = evaluate(gold, tagged, spans=True)
    spans = result.spans
    assert [counts(score) for score in (spans.tokens, spans.sentences, spans.words, spans.tags)] == [
        (6, 5, 4), (2, 1, 0), (7, 6, 4), (6, 5, 2),
    ]  # fmt: skip
    assert (result.score, result.accuracy, spans.aligned_accuracy) == (4 / 11, 2 / 6, 2 / 3)
    assert counts(result.tags["NOUN"]) == (1, 1, 0)
    assert Confusion("NOUN", "(no word)", 1, ["mar"]) in result.confusions


def random_analysis(text, choose):
    def word(form):
        return f"{form}/{choose.choice('XY')}"

    sentences, start = [[]], 0
    while token := text[start : start + choose.randint(1, 3)]:
        start += len(token)
        parts = "+".join(word(choose.choice(["a", "A", "b", "ab"])) for _ in range(choose.randint(2, 3)))
        sentences[-1].append(f"{token}={parts}" if choose.random() < 0.3 else word(token))
        if choose.random() < 0.2:
            sentences.append([])
    return [" ".join(tokens) for tokens in sentences if tokens]


@pytest.mark.parametrize("seed", range(5))
def test_random_tokenisations_score_as_the_official_scorer_says(conllu, seed):
    udeval = pytest.importorskip("udtools.udeval")
    choose = random.Random(seed)
    text = "".join(choose.choices("ab", k=2000))
    paths = [conllu(name, *random_analysis(text, choose)) for name in ("gold", "tagged")]
    official = udeval.evaluate(*(udeval.load_conllu_file(str(path)) for path in paths))
    spans = evaluate(*paths, spans=True).spans
    ours = {"Tokens": spans.tokens, "Sentences": spans.sentences, "Words": spans.words, "UPOS": spans.tags}
    for name, score in ours.items():
        assert counts(score) == (
            official[name].gold_total,
            official[name].system_total,
            official[name].correct,
        )


@pytest.mark.parametrize("column", ["upos", "xpos"])
def test_the_published_scores_of_a_real_system(real_data, column):
    folder = real_data / "conllu-cases" / "eval"
    rows = [line.replace("|", " ").split() for line in (folder / "eval.txt").read_text().splitlines()]
    published = {row[0].lower(): row[1:] for row in rows}
    tagged = next(folder.glob("*udpipe*"))
    spans = evaluate(folder / "cs_pud-gold.conllu.gz", tagged, column=column, spans=True).spans
    for name in ("tokens", "sentences", "words"):
        assert [f"{100 * share:.2f}" for share in astuple(getattr(spans, name))[3:]] == published[name]
    assert [f"{100 * s:.2f}" for s in (*astuple(spans.tags)[3:], spans.aligned_accuracy)] == published[column]


def test_a_different_text_is_an_error_at_the_first_character(conllu):
    with pytest.raises(InputError, match=r"tagged:4: this file has 'dx' where .*gold:3 has 'cde'"):
        evaluate(conllu("gold", "ab/X cde/X"), conllu("tagged", "a/X bc/X dx/X"), spans=True)


def test_endlessly_overlapping_multiword_tokens_are_refused(conllu):
    chain = " ".join(["aa=a/X+a/X"] * 600)
    with pytest.raises(WeaktagError, match="over the limit"):
        evaluate(conllu("gold", f"a/X {chain}"), conllu("tagged", f"{chain} a/X"), spans=True)


def test_raw_text_is_the_comment_if_that_fits_and_else_the_tokens(tmp_path):
    def row(number, form, misc="_"):
        return f"{number}\t{form}\t_\tX\t_\t_\t_\t_\t_\t{misc}\n"

    (tmp_path / "gold").write_text(
        f"# newdoc\n# text = Hi, you\n{row(1, 'Hi')}{row(2, ',')}{row(3, 'you')}\n"
        f"# text = stale\n{row('1-2', 'al', 'SpaceAfter=No')}{row(1, 'a')}{row(2, 'el')}{row(2.1, 'no')}"
        f"{row(3, '.')}\n# newpar\n{row(1, 'End')}"
    )
    with RereadableInputs() as inputs:
        text = inputs.tagged(tmp_path / "gold", "upos").raw_text()
    assert [line.strip() for line in text.split("\n\n")] == ["Hi, you al.", "End"]


def test_a_model_tokenises_the_raw_text_itself(conllu, xpos_model, tmp_path):
    gold = conllu("gold", "The/DT dog/NN sleeps/VBZ ./.", "We/PRP like/VBP ice/NN cream/NN ./.")
    assert evaluate(gold, model=xpos_model, spans=True).accuracy == evaluate(gold, model=xpos_model).accuracy
    (tmp_path / "text").write_text("The dog sleeps.\nWe like icecream.\n")
    spans = evaluate(gold, model=xpos_model, text=tmp_path / "text").spans
    assert (counts(spans.words), counts(spans.sentences)) == ((9, 8, 7), (2, 2, 2))
    (tmp_path / "text").write_text("The dog sleeps.\n\nWe like tea.\n")
    with pytest.raises(InputError, match="text:3: this file has 'tea'"):
        evaluate(gold, model=xpos_model, text=tmp_path / "text")
