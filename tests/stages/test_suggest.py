import csv
import zipfile

import conllu
import pytest

from weaktag_cli import InputError, Tagger, UsageError, bootstrap, suggest, train_model
from weaktag_cli.lexicon.storage import read_override


@pytest.fixture(scope="module")
def model(samples, translation):
    return bootstrap("es", **translation, dictionary=samples / "wordlist.es.tsv").model


def read_sheet(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_the_sheet_has_tags_counts_and_examples(samples, model, tmp_path):
    suggest(samples / "bitext.es", tmp_path / "words.csv", model=model, words=30)
    header, *rows = read_sheet(tmp_path / "words.csv")
    assert header[:4] == ["word", "tags", "count", "example 1"]
    assert len({row[0] for row in rows}) == 30
    words = [
        token.word.lower()
        for row in Tagger(model).tag_text((samples / "bitext.es").read_text("utf-8"))
        for token in row
    ]
    for word, tags, count, example, *_ in rows:
        assert word.isalpha()
        assert set(tags.split()) <= set(model.tags)
        assert int(count) == words.count(word.lower())
        assert f"[{word.lower()}]" in example.lower()


def test_examples_show_contractions_as_written(model, tmp_path):
    (tmp_path / "text").write_text("Vengo del mercado\n", "utf-8")
    suggest(tmp_path / "text", tmp_path / "words.csv", model=model, input_format="text")
    examples = {row[0]: row[3] for row in read_sheet(tmp_path / "words.csv")}
    assert examples["mercado"] == "Vengo del [mercado]"
    assert examples["el"] == "Vengo de+[el] mercado"


def test_a_function_word_comes_before_an_equally_frequent_noun(model, tmp_path):
    (tmp_path / "text").write_text("La casa que compró.\n" * 5, "utf-8")
    suggest(tmp_path / "text", tmp_path / "words.csv", model=model)
    order = [row[0].lower() for row in read_sheet(tmp_path / "words.csv")]
    assert order.index("que") < order.index("casa")


def test_an_edited_sheet_goes_straight_back_and_is_not_asked_again(samples, translation, model, tmp_path):
    sheet = tmp_path / "words.csv"
    suggest(samples / "bitext.es", sheet, model=model, words=10)
    header, *rows = read_sheet(sheet)
    rows[0][1], rows[1][1] = "intj", ""
    with open(sheet, "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows([header, *rows])
    corrected = bootstrap("es", **translation, override=sheet).model
    assert Tagger(corrected).tag([rows[0][0]])[0][1] == "INTJ"
    suggest(samples / "bitext.es", tmp_path / "next.csv", model=model, words=10, override=sheet)
    asked = {row[0] for row in rows} & {row[0] for row in read_sheet(tmp_path / "next.csv")}
    assert asked == {rows[1][0]}


def test_no_cell_is_a_formula(translation, model, tmp_path):
    (tmp_path / "text").write_text("=SUM(A1) +cmd -nya @casa\n- dijo\n", "utf-8")
    suggest(tmp_path / "text", tmp_path / "words.csv", model=model, input_format="tokens")
    rows = read_sheet(tmp_path / "words.csv")[1:]
    assert len(rows) == 5
    assert not any(cell.startswith(("=", "+", "-", "@")) for row in rows for cell in row)
    rows = [[word, "X"] for word, *_ in rows]
    with open(tmp_path / "words.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["word", "tags", "count", "example 1"], *rows])
    corrected = Tagger(bootstrap("es", **translation, override=tmp_path / "words.csv").model)
    assert {tag for _, tag in corrected.tag(["=SUM(A1)", "+cmd", "-nya", "@casa"])} == {"X"}


def test_sentences_are_pre_tagged_distinct_and_usable_as_gold(samples, model, tmp_path):
    def chosen(name, **earlier):
        suggest([samples / "bitext.es"] * 2, tmp_path / name, model=model, sentences=8, **earlier)
        return conllu.parse((tmp_path / name).read_text("utf-8"))

    first = chosen("first.conllu")
    words = [[token for token in sentence if isinstance(token["id"], int)] for sentence in first]
    pairs = [[(token["form"], token["upos"]) for token in sentence] for sentence in words]
    assert pairs == Tagger(model).tag_sents([[form for form, _ in sentence] for sentence in pairs])
    second = chosen("second.conllu", gold=tmp_path / "first.conllu")
    assert len({sentence.metadata["text"] for sentence in [*first, *second]}) == 16
    assert bootstrap("es", gold=tmp_path / "first.conllu").account.gold_words == sum(map(len, words))


def test_a_model_without_probabilities_serves_too(samples, tmp_path):
    model = train_model(samples / "en-train.conllu", method="perceptron")
    suggest(samples / "bitext.en", tmp_path / "words.csv", model=model, words=5)
    assert "the" in [row[0] for row in read_sheet(tmp_path / "words.csv")]


def test_refusals(samples, model, tmp_path):
    with pytest.raises(UsageError, match="not both"):
        suggest(samples / "bitext.es", tmp_path / "out", model=model, words=1, sentences=1)
    (tmp_path / "empty").touch()
    with pytest.raises(InputError, match="no words"):
        suggest(tmp_path / "empty", tmp_path / "out", model=model)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["words.xlsx", "words.ods"])
def test_a_workbook_holds_the_same_answers_as_a_text_sheet(samples, model, tmp_path, name):
    for output in name, "words.tsv":
        suggest(samples / "bitext.es", tmp_path / output, model=model, words=30)
    assert zipfile.is_zipfile(tmp_path / name)
    assert read_override(tmp_path / name) == read_override(tmp_path / "words.tsv")


def test_columns_say_where_the_words_are(model, saved, tmp_path):
    text = saved("I\tVengo\nthe\tel\nmarket\tmercado\n")
    suggest(text, tmp_path / "words.csv", model=model, columns="gloss,word")
    words = {row[0].lower() for row in read_sheet(tmp_path / "words.csv")[1:]}
    assert "mercado" in words
    assert words <= {"vengo", "el", "mercado"}
