import gzip
import random
from dataclasses import replace
from itertools import islice

import pytest

from weaktag_cli import project
from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.formats.bitext_files import read_sides
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.model import Model
from weaktag_cli.transfer.inputs import check_coverage, checked_sides


@pytest.fixture(scope="module")
def english(sample_models):
    return Model.load(sample_models("en"))


@pytest.fixture(scope="module")
def sides(samples):
    return read_sides(samples / "bitext.en", samples / "bitext.es")


def test_a_sound_bitext_passes_in_silence(sides, english, caplog):
    assert checked_sides(*sides, model=english, source_lang="en", lang="es") == sides
    assert not caplog.text


def test_swapped_sides_are_refused_before_the_work(samples, sample_models, tmp_path):
    with pytest.raises(
        InputError, match=r"bitext\.es: the sides look swapped: .*exchange --source and --target"
    ):
        project(
            samples / "bitext.es",
            samples / "bitext.en",
            source_model=sample_models("en"),
            lang="es",
            output=tmp_path / "o",
        )
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("order", "languages"), [(-1, {"source_lang": "en"}), (1, {"lang": "en"})])
def test_without_a_model_english_on_the_wrong_side_gets_a_warning(sides, caplog, order, languages):
    checked_sides(*sides[::order], **languages)
    assert "the sides look swapped" in caplog.text


@pytest.mark.parametrize("row", ["1\t{0}\t2\t{1}\n", "1\t{1}\t2\t{0}\n", "{1}\t{0}\tCC-BY 2.0\n"])
def test_tatoebas_sides_are_found_by_language(sides, english, saved, row, caplog):
    path = saved("".join(map(row.format, sides[0].content[:9], sides[1].content[:9])))
    for clue in {"model": english}, {"source_lang": "en"}:
        assert checked_sides(*read_sides(path), **clue)[0].content == sides[0].content[:9]
    assert "WARNING" not in caplog.text


def test_a_model_of_a_third_language_gets_a_warning(sides, english, caplog):
    checked_sides(sides[1], sides[1], model=english)
    assert "the source model knows only" in caplog.text


def test_sides_out_of_step_are_told_where(sides, caplog):
    generator = random.Random(0)
    lines = ["word " * generator.randint(1, 30) for _ in range(600)]
    source = replace(sides[0], content=lines)
    checked_sides(source, replace(sides[1], content=[*lines[:300], *lines[301:], "end"]))
    assert "out of step from somewhere in pairs 201 to 400, with" in caplog.text
    assert "1 ahead" in caplog.text
    checked_sides(source, replace(sides[1], content=sorted(lines)[::2] * 2))
    assert "are both in the same order?" in caplog.text


def test_a_bitext_sorted_by_length_is_not_out_of_step(sides, caplog):
    generator = random.Random(0)
    lengths = [10 + n // 40 for n in range(600)]
    noisy = [max(1, round(generator.gauss(n, 5))) for n in lengths]
    checked_sides(*(replace(sides[0], content=["a" * n for n in own]) for own in (lengths, noisy)))
    assert not caplog.text


def test_a_dictionary_of_another_language_gets_a_warning(samples, caplog):
    text = read_corpus(samples / "es-dev.conllu")
    check_coverage(text, read_dictionary(samples / "wordlist.es.tsv"), ["es.tsv"])
    assert not caplog.text
    check_coverage(text, Dictionary.from_pairs([("house", "NOUN")]), ["en.tsv"])
    assert "en.tsv: the dictionary lists only 0.0% of the text's words" in caplog.text


def test_real_data_raises_no_false_alarm(real_data, english, caplog):
    for source in sorted(real_data.glob("*/*/bi*.en.gz")):
        folder, lang = source.parent, source.parent.name
        sides = read_sides(source, str(source).replace(".en.", f".{lang}."))
        assert [side.input_format for side in sides] == ["text", "text"]
        checked_sides(*sides, model=english, source_lang="en", lang=lang)
        if (gold := folder / "gold1000.conllu").exists():
            read_corpus(gold)
    assert not caplog.text


def test_real_dictionaries_cover_enough(real_data, caplog):
    """Of each dictionary, only the rows that the text could use are loaded."""
    for path in sorted(real_data.glob("*/*/dictionary.tsv.gz")):
        with gzip.open(path.with_name(f"bitext.{path.parent.name}.gz"), "rt", encoding="utf-8") as lines:
            gold = path.with_name("gold1000.conllu")
            text = (
                read_corpus(gold) if gold.exists() else Corpus.from_words(map(str.split, islice(lines, 100)))
            )
        wanted = {word.lower().encode() for word in text.vocab}
        used = wanted.intersection(gzip.decompress(path.read_bytes()).replace(b"\n", b"\t").split(b"\t"))
        check_coverage(text, Dictionary.from_pairs((word.decode(), "X") for word in [b"-", *used]), [path])
    assert not caplog.text


def test_real_sources_pair_by_id(real_data, saved, caplog):
    ids, texts = (
        gzip.decompress((real_data / "world" / "ha" / f"bitext.{name}.gz").read_bytes())
        .decode()
        .split("\n")[:-1]
        for name in ("ids", "ha")
    )
    target = saved("".join(map("{}\t{}\n".format, ids, texts)))
    for source in sorted(real_data.glob("sources/*/text.tsv.gz")):
        sides = checked_sides(*read_sides(source, target), lang="ha")
        assert sides[1].keys == ids
        given = dict(
            line.split("\t") for line in gzip.decompress(source.read_bytes()).decode().split("\n")[:-1]
        )
        assert sides[0].content == [given.get(key, "").strip() for key in ids]
    assert "WARNING" not in caplog.text
