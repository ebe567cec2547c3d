from itertools import pairwise, product

import numpy as np
import pytest

from weaktag_cli.corpus import offsets_of
from weaktag_cli.errors import WeaktagError
from weaktag_cli.methods.hmm._trellis import Trellis

N_TAGS = 4
EDGE = N_TAGS


def problem(order, seed):
    rng = np.random.default_rng(seed)
    sizes = [1, 2, 3, 4, 2, 1]
    lengths = [0, 1, 2, 5, 0, 6, 3]
    return {
        "transitions": rng.dirichlet(np.ones(EDGE + 1), ((EDGE + 1) ** (order - 1), EDGE + 1)),
        "starts": offsets_of(sizes),
        "tags": np.concatenate([np.sort(rng.permutation(N_TAGS)[:n]) for n in sizes]).astype(np.int32),
        "emissions": rng.uniform(0.01, 1, sum(sizes)),
        "rows": rng.integers(len(sizes), size=sum(lengths)).astype(np.int32),
        "offsets": offsets_of(lengths),
    }


def brute_force(transitions, starts, tags, emissions, rows, offsets):
    posteriors, best, likelihood = np.zeros((len(rows), N_TAGS)), [], 0
    by_transition, by_cell = np.zeros(transitions.shape), np.zeros(len(tags))
    for first, end in pairwise(offsets):
        if first == end:
            continue
        paths = {}
        for cells in product(*(range(starts[row], starts[row + 1]) for row in rows[first:end])):
            path = [EDGE, EDGE, *tags[list(cells)], EDGE]
            steps = [(path[i] % len(transitions), path[i + 1], path[i + 2]) for i in range(len(path) - 2)]
            paths[cells] = steps, emissions[list(cells)].prod() * np.prod([transitions[s] for s in steps])
        total = sum(p for _, p in paths.values())
        likelihood += np.log(total)
        best.extend(tags[list(max(paths, key=lambda cells: paths[cells][1]))])
        for cells, (steps, p) in paths.items():
            posteriors[np.arange(first, end), tags[list(cells)]] += p / total
            np.add.at(by_cell, list(cells), p / total)
            np.add.at(by_transition, tuple(np.transpose(steps)), p / total)
    return posteriors, best, likelihood, by_transition, by_cell


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("order", [1, 2])
def test_everything_matches_brute_force(order, seed):
    given = problem(order, seed)
    posteriors, best, likelihood, by_transition, by_cell = brute_force(**given)
    trellis = Trellis(**given)
    counts = np.zeros_like(by_transition), np.zeros_like(by_cell)
    assert trellis.expect(*counts) == pytest.approx(likelihood)
    np.testing.assert_allclose(counts[0], by_transition, atol=1e-12)
    np.testing.assert_allclose(counts[1], by_cell, atol=1e-12)
    np.testing.assert_allclose(trellis.posteriors(), posteriors, atol=1e-6)
    assert trellis.likeliest_tags().tolist() == posteriors.argmax(axis=1).tolist()
    assert trellis.viterbi().tolist() == best


@pytest.mark.parametrize("order", [1, 2])
def test_the_smallest_probabilities_do_not_underflow(order):
    given = problem(order, 0)
    given["transitions"][..., ::2] = given["emissions"][::2] = 1e-50
    given.update(rows=np.tile(given["rows"], 1000), offsets=np.array([0, 1000 * len(given["rows"])]))
    trellis = Trellis(**given)
    np.testing.assert_allclose(trellis.posteriors().sum(axis=1), 1, atol=1e-5)
    assert -np.inf < trellis.expect(np.zeros_like(given["transitions"]), np.zeros(len(given["tags"]))) < -1e5


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("transitions", lambda a: a[:2].copy()),
        ("transitions", lambda a: a[:, :3].copy()),
        ("starts", lambda a: a + 1),
        ("starts", lambda a: a * 0),
        ("starts", lambda a: a[:0]),
        ("tags", lambda a: a + 1),
        ("tags", lambda a: a - 1),
        ("emissions", lambda a: a[1:]),
        ("rows", lambda a: a + 6),
        ("rows", lambda a: a - 6),
        ("offsets", lambda a: a + 1),
        ("offsets", lambda a: a[::-1].copy()),
        ("offsets", lambda a: a[:0]),
    ],
)
def test_bad_arguments_are_refused(name, change):
    given = problem(2, 0) | {"rows": np.arange(17, dtype=np.int32) % 6}
    with pytest.raises(ValueError, match=r"shape|range|empty"):
        Trellis(**given | {name: change(given[name])})


def test_counts_of_the_wrong_shape_are_refused():
    given = problem(2, 0)
    with pytest.raises(ValueError, match="shapes"):
        Trellis(**given).expect(np.zeros((1, 5, 5)), np.zeros(len(given["tags"])))


def test_a_trellis_too_large_for_memory_is_refused():
    row = np.array([0, 100]), np.arange(100, dtype=np.int32), np.ones(100)
    with pytest.raises(WeaktagError, match="over the limit"):
        Trellis(np.ones((101, 101, 101)), *row, np.zeros(20_000, np.int32), np.array([0, 20_000]))
