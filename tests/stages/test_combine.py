import gzip
import re

import conllu
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.formats import tagged_files
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.training import train
from weaktag_cli.model import Model
from weaktag_cli.stages.combine import Combination, combine_taggers
from weaktag_cli.stages.train import train_model


@pytest.fixture
def write(tmp_path):
    def make(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return make


@pytest.fixture
def model(tmp_path):
    """A model that has learnt these word/TAG items."""

    def make(name, items, **options):
        corpus = Corpus.from_tagged([[tuple(item.split("/"))] for item in items.split()] * 9)
        train("crf", corpus, **options).save(tmp_path / name)
        return tmp_path / name

    return make


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.conllu"


def labels(path, column="upos"):
    corpus = read_corpus(path, column=column)
    return [",".join(corpus.tags.names[tag] for tag in corpus.sets[s]) for s in corpus.candidates]


def test_without_a_final_tagger_the_tags_are_united(write, model, out):
    members = [model("1", "a/A b/B c/C"), model("2", "a/A b/C c/D")]
    other = write("other.tsv", "a\tA\nb\t_\nc\tE,\n")
    result = combine_taggers(write("text", "a b c\n"), out, models=members, tagged=other)
    assert labels(out) == ["A", "B,C", "C,D,E,"]
    assert result == Combination(words=3, sentences=1, disputed=2, unresolved=2)
    assert conllu.parse(out.read_text())[0][1]["misc"] == {"Candidates": "B,C"}


def test_the_final_tagger_chooses_only_among_the_united_tags(write, model, out, caplog):
    first = write("1.tsv", "a\tA\nb\tA\na\tB\nb\tNEW\nb\tNEW\na\tNEW\nc\t_\n")
    second = write("2.txt", "a/B b/B a/B\nb/NEW b/A a/ODD c/_\n")
    result = combine_taggers((), out, tagged=[first, second], final=model("final", "a/A b/B c/C"))
    assert labels(out) == ["A", "B", "B", "NEW", "A", "NEW,ODD", "C"]
    assert result == Combination(words=7, sentences=1, disputed=4, unresolved=1)
    assert "lacks 2 of the members' tags (NEW, ODD)" in caplog.text


def test_a_final_tagger_resolves_written_candidates(write, model, out, tmp_path):
    members, final = [model("1", "a/A b/A c/B"), model("2", "a/B b/B c/C")], model("3", "a/A b/B c/C")
    combine_taggers(write("text", "a b c\n"), tmp_path / "united", models=members)
    combine_taggers((), out, tagged=tmp_path / "united", final=final)
    assert labels(out) == ["A", "B", "C"]


def test_the_texts_own_tags_do_not_vote(write, model, out):
    combine_taggers(write("gold.tsv", "a\tB\nb\tA\n"), out, models=model("1", "a/A b/B"))
    assert labels(out) == ["A", "B"]


def test_the_column_and_the_tokeniser_are_the_models(write, model, out):
    member = model("1", "de/P el/D mar/N", column="xpos", lang="es")
    combine_taggers([write("1.txt", "del mar\n"), write("2.txt", "\nmar\n")], out, models=member)
    assert labels(out, "xpos") == ["P", "D", "N", "N"]
    assert "1-2\tdel\t" in out.read_text()
    assert re.findall(r"sent_id = (\d+)", out.read_text()) == ["1", "2"]


def test_spellings_may_differ_and_the_text_keeps_its_own(write, out):
    text = write("text.tsv", "e\u0301te\u0301\tA\nl’\tA\n20 000\tA\nand/or\tA\n")
    combine_taggers((), out, tagged=[text, write("other", "été/A l'/A 20\xa0000/A and/or/B\n")])
    assert read_corpus(out).sentence(0) == ["e\u0301te\u0301", "l’", "20 000", "and/or"]
    assert labels(out) == ["A", "A", "A", "A,B"]


@pytest.fixture
def small_stretches(monkeypatch):
    monkeypatch.setattr(tagged_files, "BATCH_BYTES", 1)


def test_files_stay_in_step_over_many_stretches(write, out, small_stretches):
    words = [f"word{n}" for n in range(60_000)]
    tags = [f"T{n * n % 11}" for n in range(60_000)]
    text = write("text", "".join(word + " \n"[n % 7 == 0] for n, word in enumerate(words)))
    rows = [
        f"{word}\t{tag}\n" + "\n" * (n % 5 == 0)
        for n, (word, tag) in enumerate(zip(words, tags, strict=True))
    ]
    combine_taggers(text, out, tagged=write("other.tsv", "".join(rows)), input_format="tokens")
    assert labels(out) == tags
    rows[-1] = "wrong\tT0\n"
    with pytest.raises(InputError, match=r"other\.tsv:72000: .*'wrong' where .*text:8573 has 'word59999'"):
        combine_taggers(text, out, tagged=write("other.tsv", "".join(rows)), input_format="tokens")


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ("a\tA\n\nb\tA\nx\tA\n", r"other:4: this file has 'x' where \S*text:2 has 'c'"),
        ("a\tA\nb\tA\n", r"other:2: the file ends where \S*text:2 goes on with 'c'"),
        ("", r"other: the file ends where \S*text:1 goes on with 'a'"),
        ("a/A b/A c/A\nd/A\n", r"other:2: this file goes on with 'd' after the last word of \S*text"),
        ("a b c\n", "other: no word has a upos tag"),
        ("1\ta\t_\t_\tA\t_\t_\t_\t_\t_\n", "other: no word has a upos tag"),
    ],
)
def test_a_file_that_does_not_fit_the_text_is_refused(write, out, other, message):
    with pytest.raises(InputError, match=message):
        combine_taggers(write("text", "a b\nc\n"), out, tagged=write("other", other))
    assert not out.exists()


def test_bad_usage(write, model, out):
    text, upos = write("text", "a\n"), model("upos", "a/PROPN b/NOUN")
    for options, message in [
        ({"final": upos}, "name the taggers"),
        ({"models": [upos, model("xpos", "a/NN", column="xpos")]}, "different columns"),
        ({"models": upos, "final": model("coarse", "a/PRT b/NOUN")}, "mix UPOS with the 12"),
        ({"tagged": ["-", "-"]}, "only one of the inputs"),
        ({"models": upos, "column": "feats"}, "no tag column"),
    ]:
        with pytest.raises(UsageError, match=message):
            combine_taggers(text, out, **options)
    with pytest.raises(InputError, match="also the output"):
        combine_taggers(text, upos, models=upos)


def test_empty_text_gives_an_empty_corpus(write, model, out):
    assert combine_taggers(write("text", "\n"), out, models=model("1", "a/A")) == Combination()
    assert out.read_bytes() == b""


def test_the_command_names_the_line_of_a_pipe(weaktag, write, out):
    text = write("text", "a b\n")
    done = weaktag("combine", text, "--tagged", "-", "-o", out, stdin="a\tA\nc\tA\n", code=1)
    assert done.stderr.startswith(f"<stdin>:2: this file has 'c' where {text}:1 has 'b'")


def test_the_command_makes_text_for_the_perceptron(weaktag, samples, tmp_path):
    gold, paths = samples / "en-train.conllu", [tmp_path / name for name in ("hbal", "maxent", "crf")]
    for path in paths:
        train_model(gold, path, method=path.name, iterations=5)
    text = (samples / "bitext.en").read_text("utf-8")
    auto = tmp_path / "auto.conllu.gz"
    weaktag("combine", "-m", paths[0], "-m", paths[1], "--final", paths[2], "-o", auto, stdin=text)
    assert gzip.decompress(auto.read_bytes()).startswith(b"# sent_id = 1\n")
    models, corpus = [Model.load(path) for path in paths[:2]], read_corpus(auto)
    first, second = ([found.tags.names[tag] for tag in predict(found, corpus)] for found in models)
    assert all(tag in pair for tag, *pair in zip(labels(auto), first, second, strict=True))
    assert first != labels(auto) != second
    assert train_model(gold, method="perceptron", auto=auto, iterations=2).tags == models[0].tags
