"""Exported models against scores that plain Python sums from the learner's own weights."""

from itertools import product

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.features._extract import Templates
from weaktag_cli.features.tag_parts import history_layout, outputs
from weaktag_cli.features.templates import parse_features
from weaktag_cli.keytable import keys_of
from weaktag_cli.methods.linear.export import Export
from weaktag_cli.methods.linear.guesser import learn_candidates
from weaktag_cli.methods.linear.perceptron_learner import PerceptronLearner
from weaktag_cli.methods.linear.setup import new_index
from weaktag_cli.methods.predict import posteriors, predict
from weaktag_cli.model import Model

FEATURES = parse_features(
    enumerate(
        [
            "part head = 1",
            "tag[-1]",
            "head[-2] head[-1] -> head",
            "word[0] -> tag head",
            "suffix2[0] -> head",
            "lower[-1]",
            "suffix1[2]",
            "lower[0] lower[1] -> tag head",
        ]
    ),
    "features",
)
ATTRIBUTES = {
    "word": str,
    "lower": str.lower,
    "suffix1": lambda word: word[-1],
    "suffix2": lambda word: word[-2:] if len(word) > 1 else None,
}
WORDS = ["a", "Ab", "ab", "cab", "dc", "Edc", "f"]


def feature_keys(words, i):
    for template in FEATURES.observed:
        values = []
        for name, position in template.terms:
            if not 0 <= i + position < len(words):
                values.append(1 << 62 if position < 0 else 1 << 61)
            else:
                text = ATTRIBUTES[name](words[i + position])
                values.append(int(keys_of([text])[0]) if text else 0)
        seed = int(keys_of([str(template)])[0])
        mixer = Templates([(seed, [(k, 0) for k in range(len(values))])], len(values))
        yield int(mixer.type_keys(np.array([values], np.uint64))[0, 0])


def emissions(words, weights_of):
    """[token, output], from a mapping of feature keys to rows."""
    nothing = 0 * next(iter(weights_of.values()))
    rows = [[weights_of.get(key, nothing) for key in feature_keys(words, i)] for i in range(len(words))]
    return np.sum(rows, axis=1)


def random_text(random, words, label, n_sentences):
    return Corpus.from_tagged(
        [(str(random.choice(words)), label()) for _ in range(random.integers(1, 5))]
        for _ in range(n_sentences)
    )


def setting(n_tags):
    """Training text, and new text in which each word may take three of the tags."""
    random = np.random.default_rng(n_tags)
    names = [f"{'XYZ'[k % 3]}{k}" for k in range(n_tags)]
    corpus = random_text(random, WORDS, lambda: str(random.choice(names)), 400)
    text = random_text(random, [*WORDS, "unseen", "CAB"], lambda: random.permutation(names)[:3].tolist(), 25)
    assert len(corpus.tags) == n_tags
    return corpus, text.retagged(corpus.tags)


def lattices(text):
    for s in range(text.n_sentences):
        tokens = slice(*text.offsets[s : s + 2])
        yield tokens, text.sentence(s), [text.sets[set_id] for set_id in text.candidates[tokens]]


@pytest.mark.parametrize("greedy", [False, True])
@pytest.mark.parametrize("n_tags", [5, 19, 70])
def test_a_perceptron_model_follows_the_averaged_weights(n_tags, greedy):
    corpus, text = setting(n_tags)
    index, candidates = new_index(FEATURES, [], None), learn_candidates(corpus, "all")
    learner = PerceptronLearner(corpus.tags, FEATURES, index, candidates, greedy=greedy, beam=5)
    learner.learn(learner.prepare(corpus, new_features=True), np.arange(400, dtype=np.int32))
    found = predict(Model.from_bytes(learner.model().to_bytes()), text, constrain=True).tolist()

    state, parts = learner.state(), outputs(corpus.tags, FEATURES.parts())
    matrix = np.zeros((len(state["keys"]), parts.max() + 1))
    rows = np.repeat(np.arange(len(matrix)), np.diff(state["starts"]))
    matrix[rows, state["outputs"]] = state["weights"] - state["totals"] / 400
    history = state["history.weights"] - state["history.totals"] / 400
    codes, starts = history_layout(corpus.tags, FEATURES.history)

    def score(emitted, path):
        padded = [n_tags, n_tags, *path]
        return sum(
            emitted[i, parts[tag]].sum()
            + history[starts[:-1] + codes[:, range(3), padded[i : i + 3]].sum(1, int)].sum()
            for i, tag in enumerate(path)
        )

    for tokens, words, sets in lattices(text):
        emitted, path = (
            emissions(words, dict(zip(state["keys"].tolist(), matrix, strict=True))),
            found[tokens],
        )
        assert all(tag in tags for tag, tags in zip(path, sets, strict=True))
        if greedy:
            for i, tags in enumerate(sets):
                assert (
                    score(emitted, path[: i + 1]) > max(score(emitted, [*path[:i], t]) for t in tags) - 0.01
                )
        else:
            assert score(emitted, path) > max(score(emitted, other) for other in product(*sets)) - 0.01


@pytest.mark.parametrize("n_tags", [5, 19])
def test_a_crf_model_gives_the_best_path_and_the_marginals(n_tags):
    corpus, text = setting(n_tags)
    index = new_index(FEATURES, [], None)
    index.examples(corpus, grow=True)
    random = np.random.default_rng(0)
    matrix = random.normal(size=(len(index), n_tags)).astype(np.float32)
    transitions = random.normal(size=(n_tags + 1, n_tags)).astype(np.float32)
    export = Export(corpus.tags, index, learn_candidates(corpus, "all"))
    export.dense(matrix)
    export.transitions(transitions)
    model = export.model("bigram")
    found, marginals = predict(model, text, constrain=True), posteriors(model, text, constrain=True)
    for tokens, words, sets in lattices(text):
        emitted, places = (
            emissions(words, dict(zip(index.keys.tolist(), matrix, strict=True))),
            range(len(words)),
        )
        scores = {
            path: emitted[places, path].sum() + transitions[(n_tags, *path[:-1]), path].sum()
            for path in product(*sets)
        }
        assert scores[tuple(found[tokens])] > max(scores.values()) - 0.01
        expected = np.zeros((len(words), n_tags))
        for path, total in scores.items():
            expected[places, path] += np.exp(total)
        assert marginals[tokens] == pytest.approx(expected / expected[0].sum(), abs=2e-3)
