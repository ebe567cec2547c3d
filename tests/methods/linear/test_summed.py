"""The tuned path gives exactly what the plain one does."""

import io
from dataclasses import replace

import numpy as np
import pytest

from weaktag_cli.corpus import TagSets, offsets_of
from weaktag_cli.fileio import files
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.keytable import KeyTable
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.linear._decoder import PlainDecoder
from weaktag_cli.methods.linear._summed import SummedDecoder
from weaktag_cli.methods.linear.engine import NO_MARGIN, LinearEngine
from weaktag_cli.methods.protocol import Allowed
from weaktag_cli.methods.training import train
from weaktag_cli.stages.tag import load_pipeline
from weaktag_cli.tagging.stream import tag_stream
from weaktag_cli.tagset import Tagset


@pytest.fixture(scope="module")
def gold(samples):
    return read_corpus([samples / "en-train.conllu"])


@pytest.fixture(scope="module")
def model(gold):
    return train("auto", gold)


def with_random_tags(corpus, n_tags):
    sets = TagSets()
    singles = sets.intern_all([tag] for tag in range(n_tags))
    noise = np.random.default_rng(n_tags).integers(2, size=corpus.n_words)
    tags = Tagset([f"T{tag:02}" for tag in range(n_tags)])
    return replace(corpus, tags=tags, sets=sets, candidates=singles[(corpus.words + noise) % n_tags])


def decoders(model, words):
    pair = [LinearEngine(model, summed).decoder() for summed in (True, False)]
    for decoder in pair:
        for first, end in (0, 1), (1, 40), (40, None):  # the store of types has to grow
            decoder.add_words(words[first:end])
    return pair


def assert_same(model, corpus, kind=SummedDecoder):
    """On real sentences, and on random ones whose ends fall anywhere in a stretch; with imposed tags too."""
    random, n_tags = np.random.default_rng(0), len(model.tags)
    vocab = [*corpus.vocab, "Zyzzyva", "re-émergé", "1.000", "x" * 300]
    lengths = np.array(
        [*corpus.lengths()[:60], 0, 0, 1, 700, 0, *[1] * 300, 256, *random.integers(9, size=80), 0]
    )
    offsets = offsets_of(lengths)
    words = random.integers(len(vocab), size=offsets[-1]).astype(np.int32)
    words[: offsets[60]] = corpus.words[: offsets[60]]
    sets = TagSets()
    ids = sets.intern_all(random.integers(n_tags, size=size) for size in [0, 0, 0, 1, 1, 2, 3, 9, 40])
    tuned, plain = decoders(model, vocab)
    assert (type(tuned._tagger), type(plain._tagger)) == (kind, PlainDecoder)
    for allowed in None, Allowed(sets, random.choice(ids, len(words))), None:
        assert np.array_equal(tuned.decode(words, offsets, allowed), plain.decode(words, offsets, allowed))
        if model.params["search"] == "bigram":
            assert np.array_equal(
                tuned.posteriors(words, offsets, allowed), plain.posteriors(words, offsets, allowed)
            )
    assert len(tuned.decode(words[:0], offsets[:1])) == 0


@pytest.mark.parametrize("method", ["auto", "crf", "perceptron", "hbal"])
def test_every_search(gold, method):
    assert_same(train(method, gold, iterations=2), gold)


@pytest.mark.parametrize("n_tags", [1, 2, 8, 9, 17, 32, 33, 47, 56, 64, 65])
def test_every_width_of_row(gold, n_tags):
    model = train("auto", with_random_tags(gold, n_tags), iterations=2)
    assert len(model.tags) == n_tags
    assert_same(model, gold, SummedDecoder if n_tags <= 64 else PlainDecoder)


@pytest.mark.parametrize(("margin", "beam"), [(0, 17), (300, 17), (3000, 2), (65_535, 17), (NO_MARGIN, 1)])
def test_any_margin_and_beam(gold, model, margin, beam):
    assert_same(replace(model, params={**model.params, "margin": margin, "beam": beam}), gold)


def test_more_types_than_a_page_holds(gold, model):
    vocab = [*gold.vocab, *(word + ending for word in gold.vocab for ending in "abcdefghijklmnopqrstuvwxyz")]
    assert len(vocab) > 2 * 4096
    assert_same(model, replace(gold, vocab=vocab))


def test_word_tables(gold):
    dictionary = Dictionary({"the": ("DET",), "work": ("NOUN", "VERB"), "to": ("ADP", "PART")})
    assert_same(train("auto", gold, dictionary=dictionary, iterations=2), gold)


@pytest.mark.parametrize("line", ["word[9] word[-9]", "word[-9]", "word[0] suffix9[1]"])
def test_templates_of_one_kind_and_far_away(gold, tmp_path, line):
    (tmp_path / "features").write_text(line + "\n")
    assert_same(train("crf", gold, features=str(tmp_path / "features"), iterations=2), gold)


def test_a_key_table_whose_searches_are_long_and_wrap_round(gold, model):
    slots = model.arrays["features"].copy()
    free = np.flatnonzero(slots == 0)
    free = np.delete(free, np.s_[len(free) // 50 :: len(free) // 10])
    slots[free] = np.random.default_rng(0).integers(1, 1 << 40, len(free), np.uint64) << np.uint64(24)
    assert len(slots) - len(KeyTable(slots)) <= 11
    assert_same(replace(model, arrays=Arrays({**model.arrays, "features": slots})), gold)


def test_a_clear_lead_on_one_word_features_is_final(gold, tmp_path):
    """With no margin at all, the templates on several words count only where the others tie."""
    (tmp_path / "features").write_text("bias[0]\nword[-1] word[0]\n")
    model = train("crf", gold, features=str(tmp_path / "features"))
    for margin in 0, NO_MARGIN:
        for decoder in decoders(replace(model, params={**model.params, "margin": margin}), gold.vocab):
            n_tags_used = len(set(decoder.decode(gold.words, gold.offsets).tolist()))
            assert n_tags_used > 10 if margin else n_tags_used == 1


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("input_format", ["text", "tokens", "vertical", "conllu"])
def test_every_input_format_on_any_number_of_threads(
    samples, gold, model, tmp_path, monkeypatch, input_format, jobs
):
    path = tmp_path / "input"
    path.write_bytes(
        {
            "text": (samples / "bitext.en").read_bytes(),
            "tokens": "".join(" ".join(words) + "\n" for words in gold.sentences()).encode(),
            "vertical": "".join("\n".join(words) + "\n\n" for words in gold.sentences()).encode(),
            "conllu": (samples / "en-train.conllu").read_bytes(),
        }[input_format]
    )
    pipeline, expected, found = load_pipeline(model), io.BytesIO(), io.BytesIO()
    tag_stream(
        replace(pipeline, engine=LinearEngine(model, summed=False)),
        [path],
        expected,
        reading=ReadOptions(input_format),
    )
    monkeypatch.setattr(files, "BLOCK_BYTES", 700)
    tag_stream(pipeline, [path], found, reading=ReadOptions(input_format), jobs=jobs)
    assert found.getvalue() == expected.getvalue()
    assert found.getvalue().count(b"NOUN") > 100


def test_a_real_treebank(real_data):
    english = real_data / "english"
    text = read_corpus([english / "gum-dev.conllu.gz"])
    tuned, plain = decoders(
        train("auto", read_corpus([english / "ewt-dev.conllu.gz"]), iterations=3), text.vocab
    )
    assert np.array_equal(tuned.decode(text.words, text.offsets), plain.decode(text.words, text.offsets))
