"""The further columns in each output format, in the API and in spaCy."""

import json
import pickle
import subprocess
import sys

import conllu
import pytest

from weaktag_cli import Analysis, Tagger, Token, UsageError, tag_files

TEXT = "Zirfo gezirfet od zirfovy.\n"
WORDS = [
    ("Zirfo", "zirfo", "NOUN", "NNS", "Case=Nom|Number=Sing"),
    ("gezirfet", "zirfen", "VERB", "Va", "Mood=Ind|Tense=Past|VerbForm=Fin"),
    ("od", "od", "ADP", "R", "_"),
    ("zirfovy", "zirfo", "NOUN", "NGP", "Case=Gen|Number=Plur"),
    (".", ".", "PUNCT", "Z", "_"),
]


@pytest.fixture
def tag(whole, saved, tmp_path):
    def run(text, **options):
        tag_files(saved(text, "input"), tmp_path / "output", model=whole, **options)
        return (tmp_path / "output").read_text("utf-8")

    return run


def cells(text):
    return [tuple(line.split("\t")[1:6]) for line in text.splitlines() if line[:1].isdigit()]


def test_conllu_has_every_column(tag):
    assert cells(output := tag(TEXT, output_format="conllu")) == WORDS
    assert conllu.parse(output)[0][3]["feats"] == {"Case": "Gen", "Number": "Plur"}


def test_conllu_input_keeps_all_else(tag):
    def sentence(words, misc):
        rows = [f"{n}\t" + "\t".join(word) + f"\t0\tdep\t_\t{misc}\n" for n, word in enumerate(words, 1)]
        rows.insert(2, "3-4\todzirfovy\t_\t_\t_\t_\t_\t_\t_\t_\n")
        return "# note = a\tb\n" + "".join(rows) + "5.1\te\te\tX\tX\t_\t_\t_\t_\t_\n\n"

    given = sentence([(word[0], "a b", "X", "_", "A=B") for word in WORDS], "M=1")
    assert tag(given) == sentence(WORDS, "M=1")
    assert tag(given, fields="feats") == sentence([(w[0], "a b", w[2], "_", w[4]) for w in WORDS], "M=1")
    assert cells(tag(given, confidence=True))[:2] == WORDS[:2]


def test_vertical_is_word_tag_and_lemma(tag):
    assert tag(TEXT, output_format="vertical") == "".join(f"{w[0]}\t{w[2]}\t{w[1]}\n" for w in WORDS) + "\n"
    chosen = tag(TEXT, output_format="vertical", fields="feats,lemma", confidence=True)
    assert chosen.startswith("Zirfo\tNOUN\tCase=Nom|Number=Sing\tzirfo\t")


def test_inline_has_further_fields_only_on_request(tag):
    assert tag(TEXT) == " ".join(f"{w[0]}/{w[2]}" for w in WORDS) + "\n"
    assert tag(TEXT, fields=["lemma"]) == " ".join(f"{w[0]}/{w[2]}/{w[1]}" for w in WORDS) + "\n"
    assert tag("1/2\n", input_format="tokens", fields="lemma").endswith("/1%2F2\n")


def test_jsonl_has_every_column(tag):
    line = json.loads(tag(TEXT, output_format="jsonl"))
    assert list(zip(*map(line.pop, ["words", "lemmas", "tags", "xpos", "feats"]), strict=True)) == WORDS
    assert not line


@pytest.mark.parametrize("jobs", [1, 3])
def test_offsets_count_characters_through_the_whole_file(tag, jobs):
    text = "Žirfo  𐐨 od «zirfovy». Zirfa zirfis.\n\n" * 9000
    lines = list(map(json.loads, tag(text, offsets=True, jobs=jobs).splitlines()))
    assert all([text[slice(*span)] for span in line["offsets"]] == line["words"] for line in lines)
    assert lines[-1]["offsets"][-1][1] == len(text.rstrip())


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"fields": "gloss"}, "it fills upos, lemma"), ({"offsets": True, "output_format": "conllu"}, "jsonl")],
)
def test_what_cannot_be_written_is_refused(tag, options, cause):
    with pytest.raises(UsageError, match=cause):
        tag(TEXT, **options)


def test_odd_words_are_their_own_lemmas_in_their_own_spelling(whole):
    words = ["x" * 500 + "ovy", "’", "\u200b", " "]
    assert [word.lemma for word in Tagger.load(whole).analyse(words)][:2] == words[:2]


def test_the_api_analyses_and_token_keeps_its_four_fields(whole):
    tagger = pickle.loads(pickle.dumps(Tagger.load(whole)))
    assert tagger.columns == ("lemma", "upos", "xpos", "feats")
    assert tagger.analyse_sents([[], [w[0] for w in WORDS]]) == [[], [Analysis(*word) for word in WORDS]]
    assert tagger.analyse_text(TEXT)[0][1] == Analysis(*WORDS[1], 6, 14)
    assert tagger.tag_text(TEXT)[0][1] == Token("gezirfet", "VERB", 6, 14)
    assert tagger.analyse_text("") == tagger.analyse([]) == []


def test_a_plain_tagger_has_none_in_the_other_columns_and_loads_no_layer(sample_models):
    code = (
        "import sys, weaktag_cli; print(*weaktag_cli.Tagger.load(sys.argv[1]).analyse(['the'])[0]);"
        "print([name for name in sys.modules if 'stacked' in name or 'morphology.' in name])"
    )
    done = subprocess.run([sys.executable, "-c", code, sample_models("en")], capture_output=True, text=True)
    assert done.stdout == "the None DET None None None None\n[]\n"


def test_spacy_gets_lemmas_and_features(whole):
    spacy = pytest.importorskip("spacy")
    from weaktag_cli.integrations.spacy_component import WeaktagComponent

    doc = WeaktagComponent(str(whole))(spacy.blank("xx")(TEXT.strip()))
    assert [(t.text, t.lemma_, t.pos_, t.tag_, str(t.morph) or "_") for t in doc] == WORDS
