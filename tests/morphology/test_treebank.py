import pytest
from hypothesis import given
from hypothesis import strategies as st

from weaktag_cli import Model, Tagger, UsageError, evaluate, train_model
from weaktag_cli.morphology.lemmatiser import edit_between
from weaktag_cli.morphology.treebank import annotated


def test_every_column_is_right_on_unseen_stems(toy, whole):
    scores = evaluate(toy.dev, model=whole).columns
    assert scores.alltags.f1 > 0.98
    assert scores.lemmas.f1 > 0.98


def test_context_decides_between_the_analyses_of_one_form(whole):
    first, _, _, last, _ = Tagger.load(whole).analyse(["Zirfa", "gezirfet", "od", "zirfa", "."])
    assert (first.lemma, first.features) == ("zirfo", {"Case": "Nom", "Number": "Plur"})
    assert (last.lemma, last.features) == ("zirfo", {"Case": "Gen", "Number": "Sing"})


def test_the_default_is_upos_alone_and_all_has_the_same_tags(toy, whole):
    plain, full = train_model(toy.train), Model.load(whole)
    assert Tagger(plain).columns == ("upos",)
    assert plain.arrays.keys() == {name for name in full.arrays if not name.startswith("morphology.")}
    assert all((array == full.arrays[name]).all() for name, array in plain.arrays.items())


def test_the_same_seed_gives_the_same_bytes(toy, whole):
    assert train_model(toy.train, column="all").to_bytes() == whole.read_bytes()


@pytest.mark.parametrize(
    ("blank", "columns"),
    [((3, 4), ("lemma", "upos")), ((1, 2), ("xpos", "feats")), ((1, 3, 4), ("upos",))],
)
def test_only_the_columns_that_the_treebank_has_are_learnt(toy, saved, blank, columns):
    assert Tagger(train_model(saved(toy.conllu(toy.rows[:30], blank)), column="all")).columns == columns


def test_a_file_without_features_does_not_teach_that_words_have_none(toy, saved):
    files = [saved(toy.conllu(toy.rows[:40]), "full"), saved(toy.conllu(toy.rows[40:], (1, 3, 4)), "bare")]
    assert evaluate(toy.dev, model=train_model(files, column="all")).columns.ufeats.f1 > 0.95


def test_nor_does_a_document_without_them():
    column = annotated(["A=b", "_"] * 50 + ["_"] * 200 + ["A=b", "_", None] * 20)
    assert column[:4] == ["A=b", "_"] * 2
    assert set(column[100:300]) == {None}
    assert column[-3:] == ["A=b", "_", "_"]


def test_a_dictionary_supplies_an_irregular_lemma(toy, saved):
    rows = toy.table.read_text() + "mensko\tludovy\tN;GEN;PL\n"
    words = ["Ludo", "gezirfet", "od", "ludovy", "."]
    # Where the treebank has irregular words too, only the dictionary can explain them.
    odd = [[(f"x{k}rovy", f"q{k}o", "NOUN", "NGP", "Case=Gen|Number=Plur")] for k in "abcdefghijklmnop"]
    rows += "".join(f"{lemma}\t{form}\tN;GEN;PL\n" for ((form, lemma, *_),) in odd)
    treebank = saved(toy.conllu(toy.rows[:60] + odd), "treebank")
    assert Tagger(train_model(treebank, column="all")).analyse(words)[3].lemma == "ludo"
    helped = train_model(treebank, column="all", method="crf", dictionary=saved(rows))
    assert Tagger(helped).analyse(words)[3].lemma == "mensko"


def test_text_without_columns_is_refused(toy):
    with pytest.raises(UsageError, match="needs a treebank in CoNLL-U"):
        train_model(toy.raw, column="all")


@pytest.mark.parametrize(
    ("word", "lemma", "edit"),
    [
        ("gemacht", "machen", ("ge", "", "t", "en")),
        ("bhean", "bean", ("bh", "b", "", "")),
        ("börn", "barn", ("", "", "örn", "arn")),
        ("이라는", "이+라는", ("", "", "라는", "+라는")),
    ],
)
def test_edits_change_both_ends(word, lemma, edit):
    assert edit_between(word, lemma) == edit


@given(st.text("abc", max_size=12), st.text("abc", max_size=12))
def test_an_edit_gives_its_lemma(word, lemma):
    lost, front, ending, back = edit_between(word, lemma)
    assert front + word[len(lost) : len(word) - len(ending)] + back == lemma


def test_gold_lemmas_come_back_in_their_own_casing(saved, toy):
    pairs = [
        ("hÉireann", "Éire"),
        ("Bhaile", "Baile"),
        ("İSTANBUL'A", "İstanbul"),
        ("iPads", "iPad"),
        ("𐐀𐐨", "𐐨"),
    ]
    rows = [[(word, lemma, "PROPN", "_", "_")] for word, lemma in pairs]
    tagger = Tagger(train_model(saved(toy.conllu(rows)), column="all", lang="tr"))
    assert [(word, tagger.analyse([word])[0].lemma) for word, _ in pairs] == pairs
