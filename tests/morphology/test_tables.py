"""``bootstrap --lemmas --feats`` and ``--column xpos``."""

import logging

import numpy as np
import pytest

from weaktag_cli import InputError, Tagger, UsageError, bootstrap, evaluate, tag_files
from weaktag_cli.corpus import Corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.predict import posteriors, predict
from weaktag_cli.morphology.habits import Habits
from weaktag_cli.morphology.paradigms import Paradigms
from weaktag_cli.tagset import UPOS


@pytest.fixture(scope="module")
def run(toy, tmp_path_factory):
    """Runs share a work folder, so the UPOS tagger is made again only if its own inputs change."""
    work = tmp_path_factory.mktemp("work")

    def run(dictionary=(), gold=(), **options):
        files = {"dictionary": [toy.table, *dictionary], "gold": [toy.upos, *gold], "raw": toy.raw}
        return bootstrap("xx", **files, work_dir=work, jobs=1, **options).model

    return run


def test_the_tables_patterns_carry_over_to_unlisted_words(toy, run, caplog):
    model = run(lemmas=True, feats=True)
    scores = evaluate(toy.dev, model=model).columns
    assert scores.lemmas.f1 > 0.95
    assert scores.features.precision > 0.85 < scores.features.recall
    with caplog.at_level(logging.INFO, "weaktag"):
        assert run(lemmas=True, feats=True).to_bytes() == model.to_bytes()
    assert "columns: unchanged, skipped" in caplog.text


def test_gold_teaches_the_citation_form_and_which_features_are_marked(toy, run, saved):
    def habit(word):
        return (word[0], word[1].removesuffix("en"), *word[2:4], word[4].replace("Mood=Ind|", ""))

    gold = saved(toy.conllu([list(map(habit, sentence)) for sentence in toy.rows[:12]], (2,)))
    tagger = Tagger(run(gold=[gold], lemmas=True, feats=True))
    sentence = toy.rows[-1]
    assert sentence[1][1] not in {rows[1][1] for rows in toy.rows[:12]}
    found = tagger.analyse(word[0] for word in sentence)[1]
    assert (found.lemma, found.feats) == habit(sentence[1])[1::3]


def test_an_own_tagset_from_gold_that_has_no_upos(toy, run, saved, tmp_path):
    gold = saved(toy.conllu(toy.rows[:25], (1, 2, 4)))
    model = run(gold=[gold], column="xpos", lemmas=True)
    assert (model.column, Tagger(model).columns) == ("xpos", ("lemma", "upos", "xpos"))
    assert evaluate(toy.dev, model=model).accuracy > 0.95
    assert evaluate(toy.dev, model=model, column="upos").tags.keys() == {"NOUN", "VERB", "ADP", "PUNCT"}
    tag_files(
        saved("Zirfo gezirfet od zirfa .\n", "text"), tmp_path / "out", model=model, output_format="conllu"
    )
    assert "2\tgezirfet\tzirfen\tVERB\tVa\t_\t" in (tmp_path / "out").read_text()

    imposed = Corpus.from_tagged([[("Zirfo", None), ("gezirfet", ["R", "Z"])], []])
    assert model.tags.names[predict(model, imposed, constrain=True)[1]] in ("R", "Z")
    shares = posteriors(model, imposed)
    assert np.allclose(shares.sum(1), 1)
    assert shares.argmax(1).tolist() == predict(model, imposed).tolist()


def test_an_own_tagset_and_lemmas_from_a_treetagger_lexicon(toy, run, saved):
    analyses = {}
    for word, lemma, _, tag, _ in (word for sentence in toy.rows for word in sentence):
        analyses.setdefault(word.lower(), set()).add(f"{tag} {lemma}")
    analyses["mox"] = {"NGP moxul"}
    lexicon = saved("".join("\t".join([word, *sorted(own)]) + "\n" for word, own in analyses.items()))
    model = run(dictionary=[lexicon], column="xpos", lemmas=True)
    assert evaluate(toy.dev, model=model).accuracy > 0.85
    found = Tagger(model).analyse(["Zirfo", "zirfis", "od", "mox", "."])[3]
    assert (found.xpos, found.lemma) == ("NGP", "moxul")


def test_what_has_no_source_is_refused(toy, saved):
    with pytest.raises(UsageError, match="--column xpos needs --gold with XPOS"):
        bootstrap("xx", gold=toy.upos, column="xpos")
    with pytest.raises(UsageError, match="--feats needs a --dict"):
        bootstrap("xx", gold=toy.upos, feats=True)
    with pytest.raises(UsageError, match="on top of a UPOS tagger"):
        bootstrap("xx", gold=saved(toy.conllu(toy.rows[:5], (2,))), column="xpos")
    with pytest.raises(InputError, match="no --dict has lemmas"):
        bootstrap("xx", gold=toy.upos, dictionary=saved("od\tADP\n"), lemmas=True)


def likeliest(rows, uses):
    entries = Dictionary.from_pairs((word, tag) for word, tag, _ in rows).entries
    paradigms = Paradigms(Dictionary(entries, analyses=[(*row, "") for row in rows]), UPOS, None)
    chosen, _ = paradigms.likeliest((word, UPOS.ids[tag], n) for word, tag, n in uses)
    return {word: lemma for (word, _), lemma in chosen.items()}


def test_a_form_goes_to_the_lemma_whose_other_forms_are_common():
    rows = [("fue", "VERB", "ir"), ("fue", "VERB", "ser"), ("es", "VERB", "ser"), ("va", "VERB", "ir")]
    assert likeliest(rows, [("fue", "VERB", 9), ("es", "VERB", 50), ("va", "VERB", 2)])["fue"] == "ser"
    assert likeliest(rows, [("fue", "VERB", 9), ("es", "VERB", 2), ("va", "VERB", 50)])["fue"] == "ir"


def test_an_auxiliary_in_other_verbs_tables_keeps_its_own_lemma():
    verbs = [f"{letter}ive" for letter in "bcdfgjklmn"]
    rows = [(word, "VERB", lemma) for lemma in [*verbs, "være"] for word in ("er", "være", lemma)]
    found = likeliest(rows, [("er", "VERB", 100), ("bive", "VERB", 500), ("være", "VERB", 10)])
    assert (found["er"], found["være"], found["bive"]) == ("være", "være", "bive")


def test_a_kind_of_form_with_tables_of_its_own_leads_on_to_its_lemma():
    stems = [a + b + "z" for a in "klmnp" for b in "aeiou"]
    pairs = [("s", "s"), ("ais", "s"), ("ais", "ais"), ("ajam", "ais")]
    assert likeliest([(s + a, "ADJ", s + b) for s in stems for a, b in pairs], [])["kazajam"] == "kazs"


def test_habits_generalise_by_tag_and_ending_and_yield_to_a_lemma_of_their_own():
    verbs = [(f"{stem}di", 0, f"{stem}mek", stem) for stem in ("gel", "ver", "bil", "sev")]
    names = [(f"{stem}da", 1, stem, f"{stem}da") for stem in ("Ankara", "Bursa", "Adana", "Konya")]
    habits = Habits([*verbs, *names, ("onu", 2, "ol", "o"), ("ona", 2, "ol", "o")], "tr")
    assert habits.lemma("gördü", 0, "görmek") == "gör"
    assert habits.lemma("Vanda", 1, "Van") == "Vanda"
    assert habits.lemma("onda", 2, "ol") == "o"
    assert habits.lemma("ekmekte", 3, "ekmek") == "ekmek"
