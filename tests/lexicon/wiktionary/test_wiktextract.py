import gzip
import json

import pytest

from weaktag_cli.errors import InputError
from weaktag_cli.lexicon.wiktionary.contractions import parts_in_definition
from weaktag_cli.stages.build_dict import build_dictionary


def entry(word, pos, lang="es", forms=(), **more):
    cells = [{"form": form, "tags": tags} for form, *tags in (cell.split("/") for cell in forms)]
    return {"pos": pos, "forms": cells, "word": word, "lang_code": lang, **more}


@pytest.fixture
def build(saved):
    def run(*records, lang="es", separators=None, **options):
        text = "".join(json.dumps(record, separators=separators) + "\n" for record in records)
        return build_dictionary(saved(text, "w.json"), lang=lang, **options)

    return run


@pytest.mark.parametrize("separators", [None, (",", ":"), (" , ", " : ")])
@pytest.mark.parametrize("lang", ["es", "es-MX", "spa", "Spanish"])
def test_records_of_the_language_unite_wherever_its_code_stands(build, separators, lang):
    spanish, english = [{"lang_code": "es", "word": "x"}], [{"lang_code": "en", "word": "y"}]
    built = build(
        entry("dog", "noun", "en", translations=spanish),
        {"translations": spanish, "word": "cat", "pos": "noun", "lang_code": "en"},
        {"lang_code": "es", "word": "bajo", "pos": "prep", "translations": english},
        {"translations": english, "word": "bajo", "pos": "adj", "lang_code": "es"},
        entry("bajo", "verb", translations=english),
        entry("rat", "noun", "en", translations=spanish),
        {"title": "a", "redirect": "b"},
        {"title": "a", "redirect": "b", "pos": "hard-redirect"},
        entry("c", "soft-redirect", redirects=["d"]),
        entry("-ito", "suffix"),
        entry("zz", "gismu"),
        {"lang_code": "es"},
        lang=lang,
        separators=separators,
    )
    assert built.dictionary.entries == {"bajo": ("ADJ", "ADP", "AUX", "VERB")}
    assert built.reports[0].unmapped == {"gismu": 1}
    assert built.reports[0].dropped["suffix"] == 1


@pytest.mark.parametrize(
    "cell",
    [
        "strong/table-tags",
        "de-conj/inflection-template",
        "weak/class",
        "haben/auxiliary",
        "ge/classifier",
        "rot/romanization",
        "рот/plural",
        "die Roten/plural",
        "rotsein/multiword-construction",
        "-/plural",
        "-es/genitive",
        "/plural",
        "rötlich/adverb",
        "rotig/relational",
        "ro/stem",
        "rot[x]/error-unrecognized-form",
    ],
)
def test_a_cell_that_is_no_form_is_dropped(build, cell):
    built = build(entry("rote", "adj", "de", [cell, "roter", "rotes/error-unknown-tag"]), lang="de")
    assert built.dictionary.entries == dict.fromkeys(["rote", "roter", "rotes"], ("ADJ",))
    assert built.reports[0].dropped.total() == 1


@pytest.mark.parametrize(
    ("lang", "word", "cell", "form"),
    [
        ("ru", "край", "кра\u0301йний", "крайний"),
        ("ru", "ёж", "ёжи\u0301к", "ёжик"),
        ("la", "rosa", "rosārum", "rosarum"),
        ("ar", "بيت", "بُيُوت", "بيوت"),
        ("it", "città", "cìttà", "città"),
        ("sh", "kuća", "kȕćē", "kuće"),
        ("es", "comer", "comi\u0301", "comí"),
        ("cs", "dům", "domů", "domů"),
        ("yo", "ile", "ilé", "ilé"),
        ("fr", "aimer", "j’aime", "aimer"),
    ],
)
def test_marks_are_stripped_language_by_language(build, lang, word, cell, form):
    assert set(build(entry(word, "noun", lang, [cell]), lang=lang).dictionary.entries) == {word, form}


def test_forms_and_form_pages_give_lemmas(build):
    page = entry("fue", "verb", senses=[{"form_of": [{"word": "ir"}]}])
    lemmas = build(page, entry("sol", "noun", forms=["soles"]), lemmas=True).dictionary.lemmas
    assert (lemmas["fue", "VERB"], lemmas["soles", "NOUN"], lemmas["sol", "NOUN"]) == ("ir", "sol", "sol")


def test_a_class_is_skipped_only_if_all_its_senses_are(build):
    old = {"tags": ["obsolete"]}
    records = entry("a", "noun", senses=[old, {}]), entry("a", "adv", senses=[old])
    assert build(*records).dictionary.entries == {"a": ("ADV", "NOUN")}
    assert build(*records, skip_labels=["obsolete"]).dictionary.entries == {"a": ("NOUN",)}
    assert build(*records, skip_labels="obsolete").dictionary.entries == {"a": ("NOUN",)}


def test_contractions_are_written(build, tmp_path):
    build(
        entry("del", "contraction", senses=[{"glosses": ["Contraction of de + el; of the"]}]),
        entry("al", "contraction", senses=[{"alt_of": [{"word": "a", "extra": "+ el"}]}]),
        entry("pal", "prep", senses=[{"tags": ["contraction"], "alt_of": ["para el"]}]),
        entry("EU", "name", senses=[{"alt_of": [{"word": "Estados Unidos"}]}]),
        splits_output=tmp_path / "splits",
    )
    assert (tmp_path / "splits").read_text() == "al\ta el\ndel\tde el\npal\tpara el\n"


@pytest.mark.parametrize(
    ("definition", "parts"),
    [
        ("contraction of σε (se) + το (to, “the”)", "σε το"),
        ("Contraction of in il: in the", "in il"),
        ("(informal) Contraction of de + le, literally “of the”", "de le"),
        ("Contracción de la preposición de y el artículo el.", "de el"),
        ("contraction of vos", ""),
        ("A contraction of the muscles of the heart and lungs.", ""),
        ("To undergo contraction of size", ""),
    ],
)
def test_definitions_of_contractions(definition, parts):
    assert parts_in_definition(definition) == tuple(parts.split())


@pytest.mark.parametrize("lang", ["xx", None])
def test_a_wrong_or_missing_language_lists_those_held(build, lang):
    with pytest.raises(InputError, match=r"en 2, es 1$"):
        build(
            entry("a", "noun", "en", t=[{"lang_code": "fi"}]),
            entry("b", "noun"),
            entry("c", "adj", "en"),
            lang=lang,
        )


def test_a_cut_anywhere_inside_a_line_is_an_error(saved):
    first, last = (
        json.dumps(record) + "\n" for record in (entry("a", "noun"), entry("b", "noun", "en", ["c/x"]))
    )
    for cut in range(1, len(last) - 1):
        with pytest.raises(InputError, match=r":2: .*truncated"):
            build_dictionary(saved(first + last[:cut]), lang="es")
    with pytest.raises(InputError, match="truncated"):
        build_dictionary(saved(gzip.compress(first.encode())[:-4]), lang="es")


@pytest.mark.parametrize(
    "rest", ['"forms": 3}', '"x": ' + "[" * 100_000 + "]" * 100_000 + "}"], ids=["type", "depth"]
)
def test_a_malformed_record_is_an_error_with_its_line(saved, rest):
    with pytest.raises(InputError, match=":1: "):
        build_dictionary(saved('{"lang_code": "es", ' + rest), lang="es")


def test_every_real_sample_is_read(real_data):
    files = sorted((real_data / "wiktionary" / "kaikki").iterdir())
    empty = [path.name for path in files if not build_dictionary(path).dictionary]
    assert empty == ["th-en-extract.jsonl"]  # its one entry is a letter


def test_determiners_and_pronouns_in_other_words_tables_stay_what_they_are(build):
    entries = build(
        entry("Bote", "noun", "de", ["keine/plural", "Boten/plural", "die"]),
        *(entry(noun, "noun", "de", ["die"]) for noun in ("Dieb", "Frau", "Tür")),
        entry("kein", "det", "de", ["keine"]),
        entry("der", "article", "de", ["die"]),
        entry("er", "pron", "de", ["sie", "es", "ihn"]),
        entry("malen", "verb", "de", ["er", "sie", "es", "malt"]),
        entry("Mann", "noun", "de", ["Leute"]),
        lang="de",
    ).dictionary.entries
    assert entries["keine"] == entries["die"] == ("DET",)
    assert entries["er"] == entries["es"] == ("PRON",)
    assert entries["Boten"] == entries["Leute"] == ("NOUN",)


def test_a_true_form_that_is_also_a_pronoun_keeps_both_classes(build):
    entries = build(
        entry("vera", "verb", "is", ["er", "var"]),
        entry("ær", "noun", "is", ["á"]),
        entry("á", "noun", "is"),
        *(entry(word, "pron", "is") for word in ("er", "á")),
        lang="is",
    ).dictionary.entries
    assert (entries["er"], entries["á"]) == (("AUX", "PRON", "VERB"), ("NOUN", "PRON"))
