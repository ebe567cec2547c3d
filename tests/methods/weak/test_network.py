import numpy as np
import pytest

from weaktag_cli import InputError
from weaktag_cli.fileio import container
from weaktag_cli.methods.weak import network
from weaktag_cli.methods.weak.features.block import Block
from weaktag_cli.methods.weak.fitting import Schedule, fit
from weaktag_cli.methods.weak.link_classes import CLASS_NAMES
from weaktag_cli.methods.weak.tables import N_TAGS, shares
from weaktag_cli.methods.weak.weights import BUILT_IN, Weights, built_in_weights


def random_inputs(random, n):
    blocks = [Block("form", None, random.random((n, 3)))]
    blocks += [Block(name, random.random((n, N_TAGS))) for name in ("good", "noise")]
    return network.Inputs.of(blocks, shares(random.random((n, len(CLASS_NAMES)), np.float32) ** 8))


def probabilities(parameters, inputs):
    by_word, by_link = network.word_scores(parameters, inputs), network.link_scores(parameters)
    return network.mixture(np.exp(by_word), np.exp(by_link), inputs.classes)


def test_the_gradient_matches_finite_differences():
    random = np.random.default_rng(0)
    inputs, targets = random_inputs(random, 6), random.random((6, N_TAGS))
    start = network.initial_parameters(inputs, 5, random)
    point = {name: values + random.normal(0, 0.1, values.shape) for name, values in start.items()}
    assert np.allclose(probabilities(point, inputs).sum(axis=1), 1, atol=1e-5)
    for name, slope in network.gradient(point, inputs, targets, np.ones((6, 5))).items():
        step = 1e-6 * random.normal(size=slope.shape)
        after, before = (probabilities(point | {name: point[name] + d}, inputs) for d in (step, -step))
        change = -(targets * np.log(after / before)).sum() / 2
        assert (slope * step).sum() == pytest.approx(change, rel=5e-3), name


def test_fitting_finds_the_kind_of_evidence_that_is_good():
    random = np.random.default_rng(0)
    inputs = random_inputs(random, 3000)
    tags = inputs.by_tag()[:, 0].argmax(axis=1)
    start, counts = network.initial_parameters(inputs, 4, random), np.eye(N_TAGS, dtype=np.float32)[tags]
    fitted = fit(start, inputs.select(np.arange(2000)), counts[:2000], Schedule(400, 64, 0.05), random)
    before, after = ((probabilities(p, inputs).argmax(axis=1) == tags)[2000:].mean() for p in (start, fitted))
    assert before < 0.3 < 0.6 < after


def test_the_weights_are_small_and_name_only_features_and_english_classes():
    meta, arrays = container.load(BUILT_IN, container.WEIGHTS)
    assert BUILT_IN.stat().st_size < 300_000
    assert meta.keys() == {"blocks", "classes"}
    assert {array.dtype for array in arrays.values()} == {np.dtype(np.float16)}


def test_weights_come_back_as_they_were_saved(tmp_path):
    built_in_weights().save(tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == BUILT_IN.read_bytes()


def test_weights_for_other_features_are_refused():
    with pytest.raises(InputError, match="another version"):
        built_in_weights().networks("bitext", random_inputs(np.random.default_rng(0), 1))


@pytest.mark.parametrize("damage", [lambda a: a[:0], lambda a: a * np.float16("nan"), lambda a: a[:, 0]])
@pytest.mark.parametrize("name", ["bitext.W", "dictionary.d"])
def test_damaged_weights_are_refused(name, damage, tmp_path):
    meta, arrays = container.load(BUILT_IN, container.WEIGHTS)
    container.save(tmp_path / "bad", container.WEIGHTS, meta, {**arrays, name: damage(arrays[name])})
    with pytest.raises(InputError, match="damaged"):
        Weights.load(tmp_path / "bad")
