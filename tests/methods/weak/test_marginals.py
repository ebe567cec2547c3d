from itertools import product

import numpy as np
import pytest

from weaktag_cli.methods.weak._marginals import marginals


@pytest.mark.parametrize("seed", range(5))
def test_marginals_and_pairs_match_brute_force(seed):
    random = np.random.default_rng(seed)
    n_tags, emissions = 3, random.uniform(0.1, 1, (8, 3))
    transitions = random.normal(size=(n_tags + 1, n_tags)).astype(np.float32)
    expected, pairs = np.zeros((8, n_tags)), np.zeros((n_tags + 1, n_tags))
    for first, end in [(0, 4), (4, 5), (5, 8)]:
        tokens = np.arange(first, end)
        paths = [np.array(path) for path in product(range(n_tags), repeat=end - first)]
        steps = [(np.append(n_tags, path[:-1]), path) for path in paths]
        scores = np.array([np.prod(emissions[tokens, step[1]] * np.exp(transitions[step])) for step in steps])
        for step, share in zip(steps, scores / scores.sum(), strict=True):
            expected[tokens, step[1]] += share
            np.add.at(pairs, step, share)
    found, pair_counts = marginals(emissions, np.array([0, 4, 4, 5, 8, 8]), transitions)
    assert np.allclose(found, expected, atol=1e-5)
    assert np.allclose(pair_counts, pairs, atol=1e-5)


@pytest.mark.parametrize(("emissions", "end"), [([[1, np.nan]], 1), ([[1, 1, 1]], 1), ([[1, 1]], 2)])
def test_the_arrays_are_checked(emissions, end):
    with pytest.raises(ValueError, match=r"emissions|offsets"):
        marginals(np.array(emissions), np.array([0, end]), np.zeros((3, 2), np.float32))
