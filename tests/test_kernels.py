"""The searches and the perceptron's updates, against brute force and plain Python."""

from collections import Counter
from itertools import product

import numpy as np
import pytest

from weaktag_cli._kernels import Examples, History, Labels, Perceptron, viterbi
from weaktag_cli.corpus import offsets_of

N_TAGS = 3
START = N_TAGS
N_ROWS = 7


def ids(values):
    return np.array(values, np.int32)


def random_sets(random, n, least=1):
    return [
        sorted(random.permutation(N_TAGS)[: random.integers(least, N_TAGS + 1)].tolist()) for _ in range(n)
    ]


def history_of(weights):
    """A table on tag pairs in ``weights[:16]``, and one on triples in ``weights[16:]``."""
    tags = np.arange(N_TAGS + 1)
    codes = np.array([[0 * tags, 4 * tags, tags], [16 * tags, 4 * tags, tags]], np.uint32)
    return History(codes, np.array([0, 16, 80]), weights)


def history_places(path):
    padded = [START, START, *path]
    triples = zip(padded, padded[1:], path, strict=False)
    return [place for a, b, c in triples for place in (4 * b + c, 16 + 16 * a + 4 * b + c)]


@pytest.mark.parametrize("order", ["bigram", "trigram"])
def test_viterbi_finds_the_best_path(order):
    random = np.random.default_rng(1)
    for _ in range(150):
        sets = random_sets(random, random.integers(0, 7))
        emissions = random.normal(size=(len(sets), N_TAGS)).astype(np.float32)
        weights = random.normal(size=80).astype(np.float32)
        if order == "bigram":
            weights[16:] = 0
        model = history_of(weights) if order == "trigram" else weights[:16].reshape(4, 4)[:, :N_TAGS].copy()
        scores = {
            path: emissions[range(len(path)), list(path)].sum() + weights[history_places(path)].sum()
            for path in product(*sets)
        }
        nodes = [(i, tag) for i, tags in enumerate(sets) for tag in tags]
        found = viterbi(
            offsets_of([len(tags) for tags in sets]),
            ids([tag for _, tag in nodes]),
            np.array([emissions[node] for node in nodes], np.float32),
            model,
        )
        assert scores[tuple(found)] == pytest.approx(max(scores.values()), abs=1e-5)


@pytest.mark.parametrize(
    ("starts", "tags", "n_scores"),
    [
        ([0, 1], [3], 1),
        ([0, 1], [-1], 1),
        ([0, 0, 1], [0], 1),
        ([0, 2], [0], 1),
        ([0, 1], [0], 2),
        ([], [], 0),
    ],
)
def test_viterbi_refuses_a_faulty_lattice(starts, tags, n_scores):
    for model in np.zeros((4, 3), np.float32), history_of(np.zeros(80, np.float32)):
        with pytest.raises(ValueError, match=r"outside|offsets|lattice"):
            viterbi(np.array(starts, np.int64), ids(tags), np.zeros(n_scores, np.float32), model)


class Problem:
    """Random sentences, and random first weights so that no two paths tie. Their sums are exact."""

    def __init__(self, seed, ambiguous, margin=0):
        random = np.random.default_rng(seed)
        self.offsets = offsets_of(random.integers(0, 5, 12))
        n = self.offsets[-1]
        self.rows = random.integers(-1, N_ROWS, (n, 2)).astype(np.int32)
        self.rows[:, 0] = random.integers(0, N_ROWS, n)
        self.offered = random_sets(random, n)
        self.right = random_sets(random, n, 0) if ambiguous else [[random.choice(s)] for s in self.offered]
        self.order = random.integers(0, 12, 40).astype(np.int32)
        self.first = random.integers(-(2**14), 2**14, N_ROWS * N_TAGS + 80) / 2**14
        self.margin = margin

    def compiled(self, greedy, clock=0):
        """The last weights, and the totals from which their average follows."""
        n = len(self.rows)
        history, totals = self.first[-80:].astype(np.float32), np.zeros(80)
        learner = Perceptron(ids(range(N_TAGS))[:, None], history_of(history), totals, N_TAGS, self.margin)
        learner.extend(np.ones(N_ROWS, np.uint32))
        rows = self.first[:-80].astype(np.float32)
        learner.restore(offsets_of([N_TAGS] * N_ROWS), ids([0, 1, 2] * N_ROWS), rows, np.zeros(len(rows)))
        learner.clock = clock
        sets = self.offered + self.right
        members = ids([tag for tags in sets for tag in tags])
        labels = Labels(offsets_of([len(s) for s in sets]), members, ids(range(n)), ids(range(n, 2 * n)))
        examples = Examples(
            ids([2] * n), self.offsets, np.zeros((3, 0), np.int32), ids([]), self.rows, N_ROWS
        )
        learner.train(examples, labels, self.order, greedy)
        assert learner.clock == clock + len(self.order)
        _, _, weights, row_totals = learner.state()
        return np.concatenate([weights, history]), np.concatenate([row_totals, totals])

    def places(self, first, path, start=0):
        """The weights that fire from the path's token ``start`` on."""
        emitted = [
            row * N_TAGS + tag
            for i, tag in enumerate(path)
            for row in self.rows[first + i]
            if row >= 0 <= i - start
        ]
        return emitted + [N_ROWS * N_TAGS + place for place in history_places(path)[2 * start :]]

    def n_wrong(self, first, path):
        return sum(bool(self.right[i]) and tag not in self.right[i] for i, tag in enumerate(path, first))

    def collins_step(self, weights, first, end):
        def score(path):
            return weights[self.places(first, path)].sum() + self.margin * self.n_wrong(first, path)

        guess = max(product(*self.offered[first:end]), key=score)
        if self.n_wrong(first, guess):
            truth = max(product(*(self.right[i] or self.offered[i] for i in range(first, end))), key=score)
            change = Counter(self.places(first, truth))
            change.subtract(self.places(first, guess))
            weights[list(change)] += list(change.values())

    def hbal_step(self, weights, first, end):
        path = []
        for i in range(first, end):
            fired = [self.places(first, [*path, tag], len(path)) for tag in range(N_TAGS)]
            guess = max((weights[fired[tag]].sum(), tag) for tag in self.offered[i])[1]
            if self.n_wrong(i, [guess]):
                np.subtract.at(weights, fired[guess], 1)
                for tag in self.right[i]:
                    np.add.at(weights, fired[tag], 1)
            path.append(guess)

    def plain(self, greedy):
        """The weights after each sentence."""
        weights, after = self.first.copy(), []
        for sentence in self.order:
            (self.hbal_step if greedy else self.collins_step)(weights, *self.offsets[sentence : sentence + 2])
            after.append(weights.copy())
        return np.array(after)


@pytest.mark.parametrize("ambiguous", [False, True])
@pytest.mark.parametrize(("greedy", "margin"), [(False, 0), (False, 2), (True, 0)])
def test_the_averaged_perceptron_equals_a_plain_one(greedy, margin, ambiguous):
    for seed in range(6):
        problem = Problem(seed, ambiguous, margin)
        expected = problem.plain(greedy)
        weights, totals = problem.compiled(greedy)
        assert (expected[-1] != problem.first).any()
        assert (weights == expected[-1]).all()
        assert weights - totals / len(expected) == pytest.approx(expected.mean(axis=0))


@pytest.mark.parametrize("clock", [2**31, 2**40])
def test_the_average_survives_an_enormous_clock(clock):
    """As if the first weights had stood for that many sentences."""
    problem = Problem(0, ambiguous=False)
    expected = problem.plain(greedy=False)
    weights, totals = problem.compiled(greedy=False, clock=clock)
    changes = np.diff(np.vstack([problem.first, expected]), axis=0).astype(int).astype(object)
    assert totals.tolist() == (np.arange(clock, clock + len(expected)).astype(object) @ changes).tolist()
    mean = (clock * problem.first + expected.sum(axis=0)) / (clock + len(expected))
    assert weights - totals / (clock + len(expected)) == pytest.approx(mean, abs=1e-12)
