import subprocess
import sys

import pytest

from weaktag_cli import Model, Tagger, build_dictionary, train_model
from weaktag_cli.languages import language_key, resolve_language
from weaktag_cli.spelling import lower


@pytest.mark.parametrize(
    ("given", "code"),
    [
        *[(name, "es") for name in ("es", "ES", "spa", "Spanish", "spanish", "Castilian", "Spanisch")],
        ("ger", "de"),
        ("Greek", "el"),
        ("por_BR", "pt-BR"),
        ("Serbo-Croatian", "sh"),
        ("hbs", "sh"),
        ("iw", "he"),
        ("Ewe", "ee"),
        ("warlpiri", "wbp"),
        ("roa-opt", "roa-opt"),
        ("qab", "qab"),
        ("x-mine", "x-mine"),
    ],
)
def test_names_and_codes_resolve_without_a_warning(given, code, caplog):
    assert resolve_language(given) == code
    assert not caplog.records


def test_an_unknown_name_is_kept_with_a_warning(caplog):
    assert resolve_language("Spansh", "--source-lang") == "Spansh"
    assert "--source-lang 'Spansh' is not a known language" in caplog.text


def test_regional_varieties_share_a_key():
    assert {language_key(name) for name in ("pt-BR", "por", "Portuguese")} == {"pt"}


def test_a_name_gives_the_model_that_its_code_gives(samples):
    models = [
        train_model(samples / "es-dev.conllu", method="hbal", iterations=1, lang=lang)
        for lang in ("es", "Spanish")
    ]
    assert models[0].to_bytes() == models[1].to_bytes()


def test_turkish_by_name_has_its_casing(tmp_path):
    (tmp_path / "list").write_text("ılık\tADJ\n", encoding="utf-8")
    assert build_dictionary(tmp_path / "list", lang="Turkish").dictionary.lookup("ILIK") == ("ADJ",)


def test_the_language_of_a_stored_model_is_not_resolved_again(sample_models):
    model = Model.load(sample_models("es"))
    model.lang = "Turkish"
    assert lower("ILIK", Tagger(Model.from_bytes(model.to_bytes())).model.lang) == "ilik"


def test_tagging_does_not_load_the_registry(sample_models):
    program = (
        f"import sys, weaktag_cli; weaktag_cli.Tagger.load({str(sample_models('es'))!r}).tag_text('Del mar');"
        "sys.exit('iso639' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
