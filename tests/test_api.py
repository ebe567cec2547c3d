import ast
import json
import multiprocessing
import pickle
import shutil
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import weaktag_cli
from weaktag_cli import ContextSettings, InputError, Model, Tagger, api, build_index, tag_files
from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.predict import predict
from weaktag_cli.tagging import worker


@pytest.fixture(scope="module")
def tagger(sample_models):
    return Tagger.load(sample_models("es"))


@pytest.fixture(scope="module")
def sentences(samples):
    return list(read_corpus(samples / "bitext.es").sentences())


@pytest.mark.parametrize("method", ["perceptron", "crf", "maxent"])
def test_words_get_the_tags_that_eval_scores(sample_models, sentences, method, monkeypatch):
    monkeypatch.setattr(api, "_BATCH_WORDS", 100)
    model = Model.load(sample_models("es", method))
    sentences = [[], *sentences, [], ["20 000", "#", "_", "20\xa0000", "y/o", "l’eau"], []]
    tags = iter(predict(model, Corpus.from_words(sentences)))
    expected = [[(word, model.tags.names[next(tags)]) for word in words] for words in sentences]
    tagger = Tagger(model)
    assert tagger.tag_sents(iter(words) for words in sentences) == expected
    assert [tagger.tag(words) for words in sentences] == expected


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.lists(st.text(" \t\n\r\0\xa0\u2028\ud800#aé", max_size=3), max_size=4), max_size=4))
def test_any_string_is_one_word_and_leaves_later_sentences_alone(tagger, sentences):
    *tagged, last = tagger.tag_sents([*sentences, ["El", "perro", "come", "."]])
    assert [[word for word, _ in pairs] for pairs in tagged] == sentences
    assert last == tagger.tag(["El", "perro", "come", "."])


def test_a_sentence_longer_than_the_scanner_takes_at_once(tagger):
    tagged = tagger.tag(["la", "casa"] * 50_001)
    assert len(tagged) == 100_002
    assert tagged[-2:] == [("la", "DET"), ("casa", "NOUN")]


def test_a_string_is_not_taken_for_its_letters(tagger):
    with pytest.raises(TypeError, match="tag_text"):
        tagger.tag("la casa")
    with pytest.raises(TypeError, match="tag_text"):
        tagger.tag_sents(["la", "casa"])
    with pytest.raises(TypeError, match="string"):
        tagger.tag_text(["la", "casa"])


def test_offsets_count_characters_and_a_contraction_shares_its_span(tagger):
    text = "\ufeff¿Él 😀?  Vengo del café.\r\n\nSí"
    found = [[(word, text[start:end]) for word, _, start, end in tokens] for tokens in tagger.tag_text(text)]
    assert found == [
        [("¿", "¿"), ("Él", "Él"), ("😀", "😀"), ("?", "?")],
        [("Vengo", "Vengo"), ("de", "del"), ("el", "del"), ("café", "café"), (".", ".")],
        [("Sí", "Sí")],
    ]
    assert tagger.tag_text("") == tagger.tag_text(" \n") == []


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.text(" \n\r\t.,¿'aÉñ漢😀\u0301\ud800\0", max_size=30))
def test_spans_run_in_order_and_cover_the_text(tagger, text):
    tokens = [token for sentence in tagger.tag_text(text) for token in sentence]
    assert [text[token.start : token.end] for token in tokens] == [token.word for token in tokens]
    assert "".join(token.word for token in tokens).replace("\0", "") == "".join(
        text.replace("\0", "").split()
    )


def test_text_is_tagged_as_a_file_is_wherever_batches_end(tagger, samples, tmp_path, monkeypatch):
    tag_files(samples / "bitext.es", tmp_path / "out", model=tagger.model, output_format="jsonl")
    text = (samples / "bitext.es").read_text("utf-8")
    whole = tagger.tag_text(text)
    assert [{"words": [t.word for t in tokens], "tags": [t.tag for t in tokens]} for tokens in whole] == [
        json.loads(line) for line in (tmp_path / "out").read_bytes().splitlines()
    ]
    monkeypatch.setattr(api, "_BATCH_CHARACTERS", 200)
    assert tagger.tag_text(text) == whole


def test_threads_share_a_tagger(tagger, sentences):
    texts = [" ".join(words) + f" nueva{n}" for n, words in enumerate(sentences)]
    alone, shared = Tagger(tagger.model), Tagger(tagger.model)

    def both(tagger, text):
        return tagger.tag_text(text), tagger.tag(text.split())

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            found = list(pool.map(both, [shared] * len(texts), texts))
    finally:
        sys.setswitchinterval(interval)
    assert found == [both(alone, text) for text in texts]


def test_a_tagger_reaches_another_process_without_its_files(sample_models, samples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own").mkdir()
    shutil.copy(sample_models("es"), "own/model")
    Path("own/dict").write_text("casa\tVERB\n")
    Path("own/splits").write_text("lacasa\tla casa\n")
    build_index([samples / "bitext.es"], "index", lang="es")
    options = {"dictionary": "own/dict", "splits": "own/splits", "contexts": "index"}
    tagger = Tagger.load("own/model", context_settings=ContextSettings(threshold=1), **options)
    shutil.rmtree("own")
    monkeypatch.chdir(samples)
    text = "Veo lacasa.\n" + (samples / "bitext.es").read_text("utf-8")[:2000]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        found = pool.submit(tagger.tag_text, text).result()
    assert found == tagger.tag_text(text) == pickle.loads(pickle.dumps(tagger)).tag_text(text)
    assert found[0][2][:2] == ("casa", "VERB")


def test_memory_does_not_grow_with_distinct_words(tagger, monkeypatch):
    monkeypatch.setattr(worker, "MAX_TYPES", 1000)
    tagger = Tagger(tagger.model)

    def peak(n_sentences):
        tracemalloc.start()
        for n in range(n_sentences):
            tagger.tag([f"palabra{n_sentences}x{n}x{k}" for k in range(200)])
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    assert peak(150) < 1.5 * peak(15)


def test_the_model_is_found_as_the_command_finds_it(sample_models, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WEAKTAG_MODEL", str(sample_models("es")))
    assert "NOUN" in Tagger.load().tags
    with pytest.raises(InputError, match="absent: cannot read the model"):
        Tagger.load("absent")


def test_type_checkers_see_the_names_that_are_exported():
    tree = ast.parse(Path(weaktag_cli.__file__).read_text("utf-8"))
    imports = next(node for node in tree.body if isinstance(node, ast.If)).body
    declared = {alias.asname: node.module for node in imports for alias in node.names}
    assert sorted(declared) == weaktag_cli.__all__
    for name, module in declared.items():
        assert getattr(weaktag_cli, name) is getattr(sys.modules[module], name)
    with pytest.raises(AttributeError):
        weaktag_cli.Tager  # noqa: B018


def test_importing_the_package_imports_nothing_else():
    code = "import sys; old = set(sys.modules); import weaktag_cli; print(*set(sys.modules) - old)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["weaktag_cli"]
