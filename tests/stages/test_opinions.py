"""Several sources of one text, and teachers, in ``bootstrap``."""

import logging

import numpy as np
import pytest

from weaktag_cli import InputError, UsageError, bootstrap, evaluate, tag_files, train_model
from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.stages.bootstrap.opinions import merged
from weaktag_cli.tagset import UPOS


def test_shared_sentences_stand_once_and_repeated_ones_as_often_as_they_are_repeated():
    parts = [Corpus.from_words(map(list, lines)) for lines in (["ab", "c", "ab"], ["c", "de", "ab"], [])]
    text, places = merged(parts)
    assert list(map("".join, text.sentences())) == ["ab", "c", "ab", "de"]
    assert [tokens.tolist() for tokens in places] == [[0, 1, 2, 3, 4], [2, 5, 6, 0, 1], []]


@pytest.fixture(scope="module")
def english(samples, sample_models):
    return {
        "source": samples / "bitext.en",
        "target": samples / "bitext.es",
        "source_model": sample_models("en"),
    }


@pytest.fixture(scope="module")
def alone(english):
    return bootstrap("es", **english)


def score(samples, result):
    return evaluate(samples / "es-dev.conllu", model=result.model).accuracy


def test_a_second_source_with_gaps_votes_on_the_same_text(samples, english, alone, tmp_path, caplog):
    lines = english["source"].read_text("utf-8").splitlines()
    (tmp_path / "half.en").write_text("".join(f"{line * (k % 2)}\n" for k, line in enumerate(lines)), "utf-8")
    with caplog.at_level(logging.INFO, "weaktag"):
        both = bootstrap("es", **english | {"source": [tmp_path / "half.en", english["source"]]})
    assert both.account.text_words == both.account.translated_words == alone.account.text_words
    assert "Weights of the sources" in caplog.text
    assert score(samples, both) > score(samples, alone) - 0.03


def test_a_bitext_in_one_file_gives_the_same_model(english, alone, tmp_path):
    sides = (english[side].read_text("utf-8").splitlines() for side in ("source", "target"))
    (tmp_path / "pairs").write_text("".join(f"{a} ||| {b}\n" for a, b in zip(*sides, strict=True)), "utf-8")
    found = bootstrap("es", bitext=tmp_path / "pairs", source_model=english["source_model"])
    assert found.model.to_bytes() == alone.model.to_bytes()


def test_a_good_teacher_helps_as_a_model_or_as_a_file(samples, sample_models, english, alone, tmp_path):
    teacher = sample_models("es")  # it has seen the dev file, so it stands for a tagger far better than ours
    tag_files(english["target"], tmp_path / "tagged.conllu", model=teacher, output_format="conllu")
    for given in teacher, tmp_path / "tagged.conllu":
        assert score(samples, bootstrap("es", teacher=given, **english)) > score(samples, alone) + 0.005


def test_a_teacher_of_random_tags_is_ignored(samples, english, alone, tmp_path):
    bootstrap("es", work_dir=tmp_path, **english)
    text = read_corpus(tmp_path / "bitext-1.target.conllu")
    with open(tmp_path / "random.conllu", "wb") as out:
        write_conllu(text.labelled(UPOS, np.random.default_rng(0).integers(17, size=text.n_words)), out)
    taught = bootstrap("es", teacher=tmp_path / "random.conllu", work_dir=tmp_path, **english)
    assert score(samples, taught) == pytest.approx(score(samples, alone), abs=0.005)


def test_a_teacher_is_enough(samples, sample_models):
    assert score(samples, bootstrap("es", teacher=sample_models("es"), raw=samples / "bitext.es")) > 0.8
    assert score(samples, bootstrap("es", teacher=samples / "es-gold.conllu")) > 0.6


def test_a_teacher_that_cannot_teach_is_refused(samples, sample_models, english):
    with pytest.raises(UsageError, match="needs text to tag"):
        bootstrap("es", teacher=sample_models("es"))
    with pytest.raises(InputError, match="works in UPOS"):
        bootstrap("es", teacher=sample_models("en", column="xpos"), **english)
    with pytest.raises(InputError, match=r"input\.txt.*no word has a UPOS tag"):
        bootstrap("es", teacher=samples / "input.txt", **english)


def test_other_files_are_not_taken_for_weights(sample_models, english):
    with pytest.raises(InputError, match="this is a weaktag model"):
        bootstrap("es", weights=sample_models("en"), **english)


def test_a_real_bitext_and_dictionary(real_data, tmp_path):
    folder = real_data / "world" / "kk"
    train_model(real_data / "english" / "ewt-train.conllu.gz", tmp_path / "en.wtag", lang="en")
    sides = {"source": folder / "bitext.en.gz", "target": folder / "bitext.kk.gz"}
    found = bootstrap(
        "kk", dictionary=folder / "dictionary.tsv.gz", source_model=tmp_path / "en.wtag", **sides
    )
    assert found.account.linked > 0.7
    assert evaluate(folder / "dev.conllu.gz", model=found.model).accuracy > 0.795
