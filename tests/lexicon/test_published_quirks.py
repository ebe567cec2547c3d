"""What Wiktionary and UniMorph really publish."""

import json

import pytest

from weaktag_cli import InputError, build_dictionary


def test_a_page_in_parts_is_its_word(saved):
    entries = [
        {"word": "i/languages A to L", "pos": "prep", "lang_code": "ga"},
        {
            "word": "in",
            "pos": "prep",
            "lang_code": "ga",
            "senses": [{"form_of": [{"word": "i/languages A to L"}]}],
        },
    ]
    path = saved("".join(json.dumps(entry) + "\n" for entry in entries), "ga.jsonl")
    rows = build_dictionary(path, lang="ga", feats=True).dictionary.rows()
    assert {(word, lemma) for word, _, lemma, _ in rows} == {("i", "i"), ("in", "i")}


def test_unimorph_forms_lose_marks_that_only_learners_use(saved):
    for lang, form, plain in (
        ("be", "кні\u0301гі", "кнігі"),
        ("lt", "na\u0303mo", "namo"),
        ("yo", "ilé", "ilé"),
    ):
        assert plain in build_dictionary(saved(f"x\t{form}\tN;GEN;SG\n"), lang=lang).dictionary.entries


def test_unimorph_participles_and_segmentations(saved):
    rows = list(
        build_dictionary(
            saved("kasta\tkastað\tV.PTCP.PST\nkasta\tkasti\tV;PRS\n"), feats=True
        ).dictionary.rows()
    )
    assert ("kastað", "VERB", "kasta", "Tense=Past|VerbForm=Part") in rows
    assert build_dictionary(saved("cat\tcats\tN|PL\tcat|s\n")).dictionary.entries["cats"] == ("NOUN",)


def test_one_broken_unimorph_row_is_left_out_with_a_warning(saved, caplog):
    rows = ["a\tas\tN;PL", "b\tbs N;PL", "c\tcs\tN;PL"]
    assert {"as", "cs"} <= build_dictionary(saved("\n".join(rows))).dictionary.entries.keys()
    assert "list.tsv:2: a row needs" in caplog.text
    with pytest.raises(InputError, match="truncated"):
        build_dictionary(saved("\n".join([*rows[::2], "d\tds"])))
