"""What holds for every method: a file tags as the model did, however the text arrives or is spelled."""

import io
import os
import subprocess
import sys
import unicodedata
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fuzz.targets import ROOT, SAMPLES
from tests.compatibility.make_files import MODELS
from weaktag_cli import Model, Tagger
from weaktag_cli.corpus import Corpus
from weaktag_cli.fileio import files
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.registry import METHODS, method_named
from weaktag_cli.methods.training import train
from weaktag_cli.stages.tag import load_pipeline
from weaktag_cli.tagging import stream, worker

ODD = ["_", "#rain", "and/or", "l'eau", "İnce", "IRMAK", "नमस्ते", "שָׁלוֹם", "👩‍👩‍👧", "1.000,50", "x" * 300]
WORDS = st.sampled_from([*(SAMPLES / "input.txt").read_text("utf-8").split(), *ODD])
SENTENCES = st.lists(st.lists(WORDS, max_size=12), min_size=1, max_size=6)
QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=8)

pipeline_of = cache(load_pipeline)


@cache
def trained(method):
    return train(method, read_corpus(SAMPLES / "es-gold.conllu").head(100), jobs=1)


@pytest.mark.parametrize("method", METHODS)
@QUICK
@given(SENTENCES)
def test_saving_then_loading_gives_the_same_tags(tmp_path_factory, method, sentences):
    model, text, path = trained(method), Corpus.from_words(sentences), tmp_path_factory.mktemp("saved") / "m"
    model.save(path)
    assert np.array_equal(predict(Model.load(path), text), predict(model, text))


@pytest.mark.parametrize("name", MODELS)
@QUICK
@given(SENTENCES, st.integers(1, 40), st.integers(1, 3))
def test_tags_do_not_depend_on_where_chunks_end(stored, tmp_path_factory, name, sentences, size, jobs):
    pipeline, path = pipeline_of(stored / f"{name}.wtag"), tmp_path_factory.getbasetemp() / "chunks.txt"
    path.write_text("".join(" ".join(words) + "\n" for words in sentences), "utf-8")
    options = {"reading": ReadOptions("text"), "confidence": pipeline.engine.has_posteriors}
    stream.tag_stream(pipeline, [path], whole := io.BytesIO(), **options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "BLOCK_BYTES", size)
        patch.setattr(worker, "MAX_TYPES", 3)
        stream.tag_stream(pipeline, [path], pieces := io.BytesIO(), jobs=jobs, **options)
    assert pieces.getvalue() == whole.getvalue()


@pytest.mark.parametrize("name", MODELS)
def test_accents_and_apostrophes_may_be_spelled_either_way(stored, name):
    words = ["Él", "compró", "l'eau", "también", "aquí", "'", "mañana"]
    other = [unicodedata.normalize("NFD", word).replace("'", "’") for word in words]
    plain, respelled = Tagger(stored / f"{name}.wtag").tag_sents([words, other])
    assert respelled == [(word, tag) for word, (_, tag) in zip(other, plain, strict=True)]


@pytest.mark.parametrize("name", MODELS)
def test_a_huge_sentence_is_tagged_to_its_end_as_it_is_near_its_start(stored, name, confined):
    phrase = ["la", "casa", "de", "Teresa", "."]
    text = Corpus.from_words([phrase * 20_000, ["ñ" * 100_000]])
    tags = predict(Model.load(stored / f"{name}.wtag"), text)
    assert len(tags) == 100_001
    assert tags[50:55].tolist() == tags[99_950:99_955].tolist()


@pytest.mark.parametrize("method", [name for name in METHODS if "raw" in method_named(name).inputs])
def test_turkish_capitals_find_their_entries(method):
    entries = Dictionary.from_pairs(
        [("ırmak", "NOUN"), ("ince", "ADJ"), ("akar", "VERB"), ("bu", "DET")], "tr"
    )
    raw = Corpus.from_words([["bu", "İnce", "IRMAK", "akar"], ["IRMAK", "İnce"], ["akar", "bu", "IRMAK"]] * 5)
    model = train(method, raw=raw, dictionary=entries, lang="tr", jobs=1)
    found = [tag for _, tag in Tagger(model).tag(["bu", "İnce", "IRMAK", "akar"])]
    assert [tag.replace("PROPN", "NOUN") for tag in found] == ["DET", "ADJ", "NOUN", "VERB"]


def test_every_stored_file_has_the_same_bytes_under_another_hash_seed_and_the_c_locale(stored, tmp_path):
    seed = "2" if os.environ.get("PYTHONHASHSEED") == "1" else "1"
    path = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(ROOT)]))
    changes = {"PYTHONHASHSEED": seed, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONPATH": path}
    command = [sys.executable, "-m", "tests.compatibility.make_files", tmp_path]
    subprocess.run(command, env=os.environ | changes, check=True, cwd=tmp_path)
    assert [p.name for p in stored.iterdir() if p.read_bytes() != (tmp_path / p.name).read_bytes()] == []
