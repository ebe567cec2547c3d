import gzip
import json
import random
import subprocess
import sys

import pytest

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.evaluation.conversion import confusions_of
from weaktag_cli.evaluation.results import Confusion, Mistake, Score
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.predict import accuracy
from weaktag_cli.model import Model
from weaktag_cli.stages.evaluate import evaluate
from weaktag_cli.tagset import UPOS

GOLD = "Ada/PROPN can/AUX fish/VERB ./PUNCT", "The/DET fish/NOUN can/AUX swim/VERB hm/_"
TAGGED = "Ada/NOUN can/AUX fish/NOUN ./PUNCT", "The/_ fish/NOUN can/NOUN swim/NOUN hm/INTJ"


@pytest.fixture
def pair(conllu):
    return conllu("gold", *GOLD), conllu("tagged", *TAGGED)


def test_every_count_of_a_small_case(pair):
    result = evaluate(*pair)
    assert (result.accuracy, result.words, result.unlabelled, result.unknown_words) == (3 / 8, 8, 1, None)
    assert list(result.tags) == ["AUX", "VERB", "NOUN", "PUNCT", "DET", "PROPN"]
    assert result.tags["NOUN"] == Score(1, 5, 1, 0.2, 1.0, 1 / 3)
    assert result.tags["VERB"] == Score(2, 0, 0, None, 0.0, 0.0)
    assert result.confusions[0] == Confusion("VERB", "NOUN", 2, ["fish", "swim"])
    assert Confusion("DET", "_", 1, ["The"]) in result.confusions
    can = next(word for word in result.costliest_words if word.word == "can")
    assert (can.count, can.errors) == (2, 1)
    assert can.examples == [Mistake("AUX", "NOUN", "The fish", "can", "swim hm")]


def test_the_twelve_tags_are_used_when_asked_for_or_when_one_side_has_them(pair, conllu, caplog):
    assert evaluate(*pair, tagset="universal").correct == 4
    coarse = conllu("coarse", "Ada/NOUN can/VERB fish/VERB ./.", "The/DET fish/NOUN can/VERB swim/VERB hm/_")
    for result in evaluate(pair[0], coarse), evaluate(coarse, pair[0]):
        assert (result.accuracy, result.settings["tagset"]) == (1, "universal")
    assert evaluate(*pair, compare=coarse).correct == 4
    assert "wrong on every finer" not in caplog.text
    assert evaluate(pair[0], coarse, tagset="upos").correct == 4
    assert "wrong on every finer" in caplog.text


def test_a_tag_map_renames_every_side(conllu, tmp_path, caplog):
    gold = conllu("gold", "dogs/NNS ran/VBD to/TO Rome/NNP")
    (tmp_path / "map").write_text("NN\tNOUN\nNNS\tNOUN\nNNP\tNOUN\nVBD\tVERB\n")
    (tmp_path / "dict").write_text("dogs\tNN\ndogs\tNNS\nran\tVBD\nran\tNN\n")
    fine = conllu("fine", "dogs/NN ran/NN to/TO Rome/NN")
    result = evaluate(gold, fine, tag_map=tmp_path / "map", dictionary=tmp_path / "dict")
    assert (result.correct, list(result.tags)) == (3, ["NOUN", "TO", "VERB"])
    assert [result.dictionary.classes[name].words for name in ("identical", "superset")] == [1, 1]
    assert "the map lacks are scored as they are: 'TO'" in caplog.text
    (tmp_path / "dict").write_text("Rome\tPROPN\n")
    evaluate(gold, fine, dictionary=tmp_path / "dict")
    assert "the dictionary and the gold file seem" in caplog.text
    (tmp_path / "twelve").write_text("NNP\tNOUN\nTO\tPRT\n")
    result = evaluate(gold, fine, tag_map=tmp_path / "twelve", dictionary=tmp_path / "dict")
    assert result.dictionary.classes["identical"].words == 1
    upos = conllu("upos", "dogs/NOUN ran/VERB to/ADP Rome/PROPN")
    assert evaluate(gold, upos, tag_map=tmp_path / "map", tagset="universal").correct == 3
    evaluate(gold, upos)
    assert "predicted tags seem to be of different tagsets" in caplog.text


def test_ignored_confusions_leave_the_count_in_one_direction_only(pair, conllu):
    result = evaluate(*pair, ignore=["VERB,PROPN:NOUN", "NOUN:AUX"])
    assert (result.correct, result.words, result.ignored) == (3, 5, 3)
    assert result.tags["NOUN"].predicted == 2
    with pytest.raises(InputError, match="leaves no word"):
        evaluate(conllu("a", "x/A"), conllu("b", "x/B"), ignore=["A:B"])
    with pytest.raises(UsageError, match="GOLD:PREDICTED"):
        evaluate(*pair, ignore=["NOUN"])


@pytest.mark.parametrize(
    ("pattern", "pairs"), [("::,", {(":", ",")}), ("Z:--:NN,:", {("Z:--", "NN"), ("Z:--", ":")})]
)
def test_ignored_tags_may_be_punctuation(pattern, pairs):
    assert confusions_of([pattern], {":", ",", "NN", "Z:--"}) == pairs


def test_the_dictionary_breakdown(pair, tmp_path):
    rows = ["Ada PROPN", "fish NOUN", "can AUX", "can NOUN", "can VERB", "the PRON"]
    (tmp_path / "dict").write_text("".join(row.replace(" ", "\t") + "\n" for row in rows))
    found = evaluate(*pair, dictionary=tmp_path / "dict").dictionary
    assert {name: (group.words, group.errors) for name, group in found.classes.items()} == {
        "identical": (1, 1), "superset": (2, 1), "subset": (2, 1), "overlap": (0, 0), "disjoint": (1, 1),
        "oov": (2, 1),
    }  # fmt: skip
    assert [group.words for group in found.candidates.values()] == [2, 4, 0, 2, 0, 0]
    assert (found.candidates["1"].accuracy, found.candidates["1"].error_share) == (1 / 4, 3 / 5)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("The/X cod/X can/X swim/X hm/X", r"other:9: this file has 'cod' where .*gold:9 has 'fish'; both"),
        ("The/X fish/X", r"other:9: this file has no more words where .*gold:10 has 'can'"),
        ("The/X fish/X can/X swim/X hm/X !/X", r"other:13: .*'!' where .*gold:12 has no more words"),
        ("The/X fishcan/X swim/X hm/X", r"other:9: .*--spans can score it"),
    ],
)
def test_different_words_are_an_error_at_the_first(pair, conllu, second, message):
    with pytest.raises(InputError, match=message):
        evaluate(pair[0], conllu("other", GOLD[0], second))


@pytest.mark.parametrize(
    ("text", "line"),
    [("café\tNOUN\n\nl'\tDET\neau\tNOUN\n", 4), ("café/NOUN\n\nl'/DET eau/NOUN\n", 3)],
    ids=["vertical", "inline"],
)
def test_other_formats_spellings_and_sentence_breaks_do_not_matter(conllu, tmp_path, text, line):
    gold = conllu("gold", "cafe\u0301/NOUN l\u2019/DET eau/X")
    (tmp_path / "tagged").write_bytes(gzip.compress(text.encode("utf-16")))
    assert evaluate(gold, tmp_path / "tagged").correct == 2
    (tmp_path / "tagged").write_text(text.replace("eau", "air"), encoding="utf-8")
    with pytest.raises(InputError, match=f"tagged:{line}: this file has 'air'"):
        evaluate(gold, tmp_path / "tagged")


def test_files_with_nothing_to_score_are_refused(pair, conllu):
    with pytest.raises(InputError, match="no word has a tag in the UPOS column"):
        evaluate(conllu("bare", "a/_"), pair[1])
    with pytest.raises(InputError, match="no words"):
        evaluate(pair[0], conllu("empty"))


@pytest.mark.parametrize("option", ["model", "contexts", "text", "unknown_threshold"])
def test_options_for_a_model_do_not_go_with_a_tagged_file(pair, option):
    with pytest.raises(UsageError, match="does not go with"):
        evaluate(*pair, **{option: 1 if option == "unknown_threshold" else pair[0]})


@pytest.mark.parametrize("threshold", [0, 2])
def test_a_model_is_scored_on_its_own_column_and_on_unknown_words(samples, xpos_model, threshold):
    dev = read_corpus([samples / "en-dev.conllu"], column="xpos")
    seen = [w for s in read_corpus([samples / "en-train.conllu"]).head(800).sentences() for w in s]
    result = evaluate(samples / "en-dev.conllu", model=xpos_model, unknown_threshold=threshold)
    assert result.accuracy == accuracy(Model.load(xpos_model), dev) > 0.6
    assert result.unknown_words == sum(seen.count(w) <= threshold for s in dev.sentences() for w in s)
    assert 0 < result.unknown_accuracy < result.accuracy


def test_the_command_finds_its_model_and_prints_each_form(weaktag, samples, xpos_model):
    gold, env = samples / "en-dev.conllu", {"WEAKTAG_MODEL": str(xpos_model)}
    result = json.loads(weaktag("eval", gold, "--json", env=env).stdout)
    assert result["settings"]["column"] == "xpos"
    assert {"accuracy", "words", "unlabelled", "unknown_accuracy", "tags", "confusions"} <= result.keys()
    figure = f"{100 * result['accuracy']:.2f}"
    assert weaktag("eval", gold, "--score-only", env=env).stdout == f"{figure}\n"
    assert ["all", str(result["words"]), figure] in map(
        str.split, weaktag("eval", gold, env=env).stdout.split("\n")
    )


def test_contexts_help_the_first_model_only(weaktag, samples, xpos_model, tmp_path):
    gold, index = samples / "en-dev.conllu", tmp_path / "index"
    weaktag("index", samples / "bitext.en", gold, "-o", index)
    helped = "--contexts", index, "--context-threshold", 3, "--context-queries", "all"
    result = json.loads(
        weaktag("eval", gold, "-m", xpos_model, *helped, "--compare", xpos_model, "--json").stdout
    )
    assert result["contexts"]["unknown"] >= result["contexts"]["helped"] > 0
    assert result["settings"]["context_settings"]["threshold"] == 3
    assert result["comparison"]["other_accuracy"] == evaluate(gold, model=xpos_model).accuracy
    assert result["comparison"]["chunks_better"] + result["comparison"]["chunks_worse"] > 0


def test_a_fault_in_a_pipe_has_its_line(weaktag, pair, tmp_path):
    text = pair[1].read_text().replace("swim", "sink")
    done = weaktag("eval", pair[0], "-", "--report", tmp_path / "r.html", stdin=text, code=1)
    assert done.stderr.startswith("<stdin>:11: this file has 'sink'")
    assert not done.stdout
    assert not (tmp_path / "r.html").exists()


def test_the_report_may_not_replace_an_input(weaktag, pair):
    assert "also the output" in weaktag("eval", *pair, "--report", pair[0], code=1).stderr


def test_agreement_with_the_independent_scorer(real_data, tmp_path):
    gold, tagged, choose = real_data / "english" / "ewt-dev.conllu.gz", tmp_path / "tagged", random.Random(0)
    rows = [line.split("\t") for line in gzip.decompress(gold.read_bytes()).decode().split("\n")]
    for row in rows:
        if row[0].isdigit() and choose.random() < 0.3:
            row[3:5] = choose.choice(UPOS.names), choose.choice(["NN", "IN", "DT"])
    tagged.write_text("\n".join(map("\t".join, rows)), encoding="utf-8")
    scorer = real_data.parent / "tools" / "score.py"
    if not scorer.exists():
        pytest.skip("the independent scorer is not here")
    expected = json.loads(subprocess.check_output([sys.executable, scorer, gold, tagged]))
    for name, how in {"upos": {}, "universal": {"tagset": "universal"}, "xpos": {"column": "xpos"}}.items():
        result = evaluate(gold, tagged, **how)
        assert (result.words, round(100 * result.accuracy, 2)) == (expected["words"], expected[name])
