import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus, TagSets
from weaktag_cli.errors import InputError
from weaktag_cli.fileio import container
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.protocol import Allowed
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.methods.training import train
from weaktag_cli.methods.unknown_words import ContextSettings, with_contexts
from weaktag_cli.methods.unknown_words import decoder as context_decoder
from weaktag_cli.rawtext.contexts.index import index_contents

RAW = [
    "I will zorp the door .",
    "We can zorp a book .",
    "They will zorp the car .",
    "You can zorp the house .",
]


@pytest.fixture(scope="module")
def gold(samples):
    return read_corpus([samples / "en-train.conllu"])


@pytest.fixture(scope="module")
def dev(samples):
    return read_corpus([samples / "en-dev.conllu"])


@pytest.fixture(scope="module")
def index(gold, dev, tmp_path_factory):
    path = tmp_path_factory.mktemp("contexts") / "raw.idx"
    container.save(
        path, container.INDEX, *index_contents([gold, dev, Corpus.from_words(map(str.split, RAW))])
    )
    return path


@pytest.fixture(scope="module", params=["maxent", "auto", "perceptron"])
def model(request, gold):
    return train(request.param, gold)


def run(engine, corpus, what="decode", allowed=None):
    decoder = engine.decoder()
    decoder.add_words(corpus.vocab)
    return getattr(decoder, what)(corpus.words, corpus.offsets, allowed)


def test_other_contexts_change_the_tag(model, index):
    lines = [
        f"{left} zorp {right} ." for left in ("of", "in", "with", "is") for right in ("now", "in the house")
    ]
    text, plain = Corpus.from_words(map(str.split, [*lines, "", "the blicket ."])), load_engine(model)
    helped = with_contexts(model, plain, index)
    before, after = run(plain, text), run(helped, text)
    zorp, verb = text.words == text.vocab.index("zorp"), model.tags.ids["VERB"]
    assert (before[zorp] == verb).sum() + 4 <= (after[zorp] == verb).sum()
    assert (before[-3:] == after[-3:]).all()
    assert (helped.counts()["unknown"], helped.counts()["helped"]) == (9, 8)
    assert (run(with_contexts(model, plain, index, ContextSettings(backoff=False)), text) == before).all()


def test_the_callers_sets_hold(model, index):
    allowed = Allowed(TagSets([[model.tags.ids["DET"], model.tags.ids["ADP"]]]), np.array([1], np.int32))
    engine = with_contexts(model, load_engine(model), index)
    assert run(engine, Corpus.from_words([["zorp"]]), allowed=allowed)[0] in allowed.sets[1]
    assert len(allowed.sets) == 2


def test_tags_depend_on_neither_batches_nor_threads(model, index, dev, monkeypatch):
    engine = with_contexts(model, load_engine(model), index, ContextSettings(threshold=5, queries="all"))
    whole, counts = run(engine, dev), engine.counts()
    assert (
        counts["unknown"] == (model.training_counts(dev.vocab)[dev.words] <= 5).sum() >= counts["helped"] > 20
    )
    with ThreadPoolExecutor(4) as pool:
        parts = list(pool.map(lambda part: run(engine, part.compact()), dev.batches(1)))
    assert (np.concatenate(parts) == whole).all()
    assert engine.counts() == {name: 2 * n for name, n in counts.items()}
    monkeypatch.setattr(context_decoder, "_CELLS", 32 * 9)
    assert (run(engine, dev) == whole).all()
    assert len(run(engine, Corpus.from_words([]))) == len(run(engine, Corpus.from_words([[]]))) == 0


@pytest.mark.parametrize("method", ["maxent", "crf"])
def test_equation_3(method, gold, tmp_path):
    raw = [["to", "the", "zorp"], ["zorp", "the", "door"]]
    container.save(tmp_path / "i", container.INDEX, *index_contents([Corpus.from_words(raw)]))
    model = train(method, gold, **({"beam": 20} if method == "maxent" else {}))
    plain, text = load_engine(model), Corpus.from_words([["zorp"]])
    if method == "maxent":
        windows = np.array([[1, 2, 3, 0, 0], [0, 0, 3, 2, 4]], np.int32)
        others = plain.decoder().window_probabilities(["", "to", "the", "zorp", "door"], windows)
    else:
        others = run(plain, Corpus.from_words(raw), "posteriors")[[2, 3]]
    helped = with_contexts(model, plain, tmp_path / "i", ContextSettings(matches=1, backoff=False))
    expected = (run(plain, text, "posteriors")[0] + others.sum(axis=0)) / 3
    assert run(helped, text, "posteriors")[0] == pytest.approx(expected, abs=1e-5)


def test_eval_takes_an_index_and_refuses_other_files(gold, index, samples, weaktag, tmp_path):
    model = train("maxent", gold)
    model.save(tmp_path / "m")
    done = weaktag("eval", samples / "en-dev.conllu", "-m", tmp_path / "m", "--contexts", index, "--json")
    assert json.loads(done.stdout)["unknown_accuracy"] > 0.4
    with pytest.raises(InputError, match="model, not a context index"):
        with_contexts(model, load_engine(model), tmp_path / "m")
