"""Forward-backward and the CRF's gradients, against sums over every path."""

from itertools import product

import numpy as np
import pytest

from weaktag_cli.methods.linear._crf import gradient


def loss(scores, transitions, evidence):
    n, n_tags = scores.shape
    paths = np.array(list(product(range(n_tags), repeat=n)))
    previous = np.column_stack([np.full(len(paths), n_tags), paths[:, :-1]])
    totals = scores[range(n), paths].sum(axis=1) + transitions[previous, paths].sum(axis=1)
    log_probabilities = totals - np.logaddexp.reduce(totals)
    weights = evidence[range(n), paths].prod(axis=1)
    return -np.log(weights @ np.exp(log_probabilities))


def finite_differences(array, *arguments):
    slopes = np.zeros(array.shape)
    for place in np.ndindex(array.shape):
        kept = array[place]
        for sign in 1, -1:
            array[place] = kept + sign * 1e-5
            slopes[place] += sign * loss(*arguments) / 2e-5
        array[place] = kept
    return slopes


def random_evidence(random, mode, n, n_tags):
    gold = np.eye(n_tags)[random.integers(n_tags, size=n)]
    if mode == "gold":
        return gold
    sets = np.maximum(gold, random.random((n, n_tags)) < 0.5)
    sets[0, :2] = 1
    return sets if mode == "sets" else sets * random.uniform(0.1, 1, sets.shape)


@pytest.mark.parametrize("mode", ["gold", "sets", "weighted sets"])
@pytest.mark.parametrize(("n", "n_tags"), [(1, 2), (2, 3), (5, 3), (3, 4), (2, 9), (2, 17)])
def test_gradients_equal_finite_differences(mode, n, n_tags):
    random = np.random.default_rng([n, n_tags])
    scores, transitions = random.normal(0, 2, (n, n_tags)), random.normal(0, 2, (n_tags + 1, n_tags))
    arguments = scores, transitions, random_evidence(random, mode, n, n_tags)
    found, by_scores, by_transitions = gradient(
        scores.astype(np.float32), transitions.astype(np.float32), *arguments[2:]
    )
    assert by_scores == pytest.approx(finite_differences(scores, *arguments), abs=5e-4)
    assert by_transitions == pytest.approx(finite_differences(transitions, *arguments), abs=5e-4)
    if mode.endswith("sets"):
        assert found == pytest.approx(loss(*arguments), abs=1e-3)


def test_a_long_sentence_does_not_underflow():
    """Without transitions the tokens are independent, so each marginal is a softmax."""
    scores = np.random.default_rng(0).normal(0, 5, (100_000, 3)).astype(np.float32)
    evidence = np.tile([1.0, 1.0, 0.0], (len(scores), 1))
    found, slopes, _ = gradient(scores, np.zeros((4, 3), np.float32), evidence)
    free = np.exp(scores.astype(float))
    held = free * evidence
    assert found == pytest.approx(np.log(free.sum(axis=1) / held.sum(axis=1)).sum(), rel=1e-3)
    expected = free / free.sum(axis=1, keepdims=True) - held / held.sum(axis=1, keepdims=True)
    assert np.abs(slopes - expected).max() < 1e-3


@pytest.mark.parametrize("evidence", [[[0, 0]], [[1, np.nan]], [[2, 0]], [[1, 0, 0]], [[1, 0], [0, 1]]])
def test_faulty_evidence_is_refused(evidence):
    with pytest.raises(ValueError, match=r"evidence|label"):
        gradient(np.zeros((1, 2), np.float32), np.zeros((3, 2), np.float32), evidence)
