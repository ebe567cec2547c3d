import json

import pytest

from weaktag_cli import InputError, build_dictionary
from weaktag_cli.lexicon.analyses import FeatureLabels
from weaktag_cli.lexicon.storage import read_dictionary


@pytest.mark.parametrize(
    ("labels", "feats"),
    [
        ("N;GEN;PL;PSS1S", "Case=Gen|Number=Plur|Number[psor]=Sing|Person[psor]=1"),
        ("N;IN+ESS;SG", "Case=Ine|Number=Sing"),
        ("ADJ;VOC+GEN;LGSPEC1", "Case=Gen,Voc"),
        ("V;V.PTCP;IND;PST", "Mood=Ind|Tense=Past|VerbForm=Part"),
        ("plural;third-person;rare", "Number=Plur|Person=3"),
        ("VER:pres", "Tense=Pres"),
        ("NumType=Card|Number=Sing", "Number=Sing|NumType=Card"),
        ("_", ""),
    ],
)
def test_labels_become_ud_features(labels, feats):
    assert FeatureLabels()(labels) == feats


def test_a_users_map_comes_before_the_built_in_one(saved):
    features = FeatureLabels(saved("label\tfeatures\nNOM\t-\nLGSPEC1\tForm=Len|Poss=Yes\n"))
    assert features("N;NOM;SG;LGSPEC1") == "Form=Len|Number=Sing|Poss=Yes"
    with pytest.raises(InputError, match="'NOM' is mapped to 'nominative', not to features"):
        FeatureLabels(saved("NOM\tnominative\n"))


def rows_of(path):
    return [tuple(line.split("\t")) for line in path.read_text("utf-8").splitlines() if "\tAUX" not in line]


def test_wiktextract_gives_analyses_from_tables_and_form_of(saved, tmp_path):
    forms = [("Füchse", "plural nominative"), ("Füchse", "plural genitive"), ("Füchsin", "feminine")]
    forms += [("Füchslein", "diminutive neuter"), ("die Füchse", "plural"), ("strong", "table-tags")]
    records = [
        {"word": "Fuchs", "pos": "noun", "senses": [{"tags": ["masculine"]}]}
        | {"forms": [{"form": form, "tags": tags.split()} for form, tags in forms]},
        {
            "word": "ging",
            "pos": "verb",
            "senses": [{"tags": ["form-of", "past"], "form_of": [{"word": "gehen"}]}],
        },
        {"word": "Fahrer", "pos": "noun", "senses": [{"tags": ["agent"], "form_of": [{"word": "fahren"}]}]},
    ]
    source = saved("".join(json.dumps(record | {"lang_code": "de"}) + "\n" for record in records))
    build_dictionary(source, tmp_path / "de.dict", feats=True)
    assert rows_of(tmp_path / "de.dict") == [
        ("Fahrer", "NOUN", "Fahrer", "_"),
        ("Fuchs", "NOUN", "Fuchs", "Gender=Masc"),
        ("Füchse", "NOUN", "Fuchs", "Case=Gen|Gender=Masc|Number=Plur"),
        ("Füchse", "NOUN", "Fuchs", "Case=Nom|Gender=Masc|Number=Plur"),
        ("Füchsin", "NOUN", "Füchsin", "_"),
        ("Füchslein", "NOUN", "Füchslein", "_"),
        ("ging", "VERB", "gehen", "Tense=Past"),
    ]


def test_a_file_of_analyses_reads_back_and_has_the_plain_files_entries(samples, tmp_path):
    sources, path = [samples / "inflections.es.tsv", samples / "wordlist.es.tsv"], tmp_path / "es.dict"
    plain = build_dictionary(sources, tmp_path / "plain").dictionary
    assert {len(row) for row in rows_of(tmp_path / "plain")} == {2}
    build_dictionary(sources, path, feats=True)
    assert {row[2] for row in rows_of(path) if row[0] == "fue"} == {"ir", "ser"}
    assert read_dictionary(path).entries == plain.entries
    build_dictionary(path, tmp_path / "again", feats=True)
    assert (tmp_path / "again").read_bytes() == path.read_bytes()


def test_a_treebank_keeps_each_analysis(saved, tmp_path):
    rows = [
        f"1\tsheep\tsheep\tNOUN\t_\tNumber={number}\t_\t_\t_\t_\n\n" for number in ("Sing", "Plur", "Sing")
    ]
    build_dictionary(saved("".join(rows)), tmp_path / "out", feats=True)
    assert [row[3] for row in rows_of(tmp_path / "out")] == ["Number=Plur", "Number=Sing"]
