"""The user's own spelling table."""

import pytest

from weaktag_cli import Tagger, project, train_model
from weaktag_cli.errors import InputError
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.splits import read_splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser

TABLE = """# a comment
letters = "a b ch' : ="
abbreviations = ["tat.", "nan."]
conventions = "split_hyphens"
contractions = "ch{i,a}wech=ch{}+wech"
equal = "ph=f"
"""
TEXT = "Tat. Xwan chiwech =ab a:b: ch'ich' 'ri ri-ja"
CUT = "Tat. Xwan chi wech =ab a:b: ch'ich' ' ri ri - ja"


def cut(tokeniser, text):
    return " | ".join(map(" ".join, tokeniser.tokenise(text)))


@pytest.mark.parametrize("name", ["own.toml", "own.txt"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_table_is_obeyed_and_stored(saved, name, encoding):
    path = saved(TABLE.replace("\n", "\r\n").encode(encoding), name)
    tokeniser = build_tokeniser("und", splits=read_splits([path]))
    assert cut(tokeniser, TEXT) == CUT
    assert Tokeniser.from_bytes(tokeniser.to_bytes()).rules == tokeniser.rules


def test_a_table_overrules_ours_and_the_data(saved):
    own = read_splits([saved('conventions_off = "split_hyphens"\npunctuation = "\'"\nunsplit = "cannot"')])
    assert cut(build_tokeniser("en"), "cannot well-known") == "can not well - known"
    assert cut(build_tokeniser("en", splits=own), "cannot well-known") == "cannot well-known"
    dictionary = Dictionary.from_pairs([("che'", "NOUN")])
    assert cut(build_tokeniser("und", dictionary=dictionary, splits=own), "che'") == "che '"


def test_a_model_carries_its_table(saved, tmp_path):
    gold = saved("foto\tVERB\nri\tDET\nja\tNOUN\nab\tNOUN\n\n" * 5, "gold.tsv")
    train_model(gold, tmp_path / "m", method="perceptron", splits=saved(TABLE, "own.toml"))
    (sentence,) = Tagger.load(tmp_path / "m").tag_text("photo ch'ich'")
    assert [word.word for word in sentence] == ["photo", "ch'ich'"]
    assert sentence[0].tag == "VERB"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('leters = "\'"', "no heading 'leters'; did you mean letters"),
        ("letters = “:”", "with straight quotes"),
        ("letters = 3", "letters takes text in quotes"),
        ('conventions = "split_hyphen"', "did you mean split_hyphens"),
        ('final_letters = "ch\'"', "single characters"),
        ('abbreviations = "dr"', "with its full stop"),
        ('contractions = "del=de"', "like del=de\\+el"),
        ('sure_endings = "se"', "an ending is like"),
        ('equal = "ph"', "like ph=f"),
        ('equal = "=f"', "like ph=f"),
        ('whole = "{a,b}{}{}"', "braces"),
        ('whole = "' + "{a,b,c,d}" * 9 + '"', "over 10,000 items"),
    ],
)
def test_a_fault_is_named_with_its_line(saved, line, cause):
    with pytest.raises(InputError, match=f"own.toml:3: .*{cause}"):
        read_splits([saved(f'stops = ";"\n\n{line}\n', "own.toml")])


def test_a_table_given_for_tagging_joins_a_new_script_to_the_models(saved, sample_models, caplog):
    def tags(**options):
        (sentence,) = Tagger.load(sample_models("en"), **options).tag_text("анд оф")
        return [word.tag for word in sentence]

    assert tags(splits=saved('equal = "а=a н=n д=d о=o ф=f"')) == ["CCONJ", "ADP"]
    assert not caplog.text
    assert tags() != ["CCONJ", "ADP"]
    assert "Cyrillic script, which the model has never seen" in caplog.text


def test_project_looks_words_up_through_the_table(saved, sample_models):
    sides = saved("the photo\n", "en"), saved("ri photo\n", "quc")
    given = {"source_model": sample_models("en"), "override": saved("foto\tINTJ\n"), "lang": "quc"}
    for table, expected in ('equal = "ph=f"', True), ('equal = "x=j"', False):
        corpus = project(*sides, splits=saved(table, "own.toml"), **given).corpus
        assert (corpus.gold()[1] == corpus.tags.ids["INTJ"]) == expected


def test_a_tables_endings_find_their_hosts_in_the_dictionary(saved):
    own = read_splits([saved('possible_endings = "rlo=r+lo"\nhost_completions = "e"')])
    tokeniser = build_tokeniser("und", dictionary=Dictionary.from_pairs([("portare", "VERB")]), splits=own)
    assert cut(tokeniser, "portarlo merlo") == "portar lo merlo"
