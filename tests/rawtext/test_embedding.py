from copy import deepcopy

import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import UsageError, WeaktagError
from weaktag_cli.rawtext import _ranking
from weaktag_cli.rawtext.embedding import METHODS, embed_corpus
from weaktag_cli.rawtext.ranking import Network
from weaktag_cli.rawtext.vector_files import read_vectors
from weaktag_cli.rawtext.vectors import unit_rows
from weaktag_cli.rawtext.wordstream import WordStream


@pytest.fixture(scope="module")
def text():
    """A word's first letter is its class. Every sentence has all classes: only order tells them apart."""
    rng = np.random.default_rng(0)
    return Corpus.from_words([kind + rng.choice(list("abcdef")) for kind in "danvp"] for _ in range(4000))


@pytest.mark.parametrize("method", METHODS)
def test_nearest_neighbours_are_of_the_same_class(text, method):
    vectors = embed_corpus(text, method=method, dimensions=8)
    unit = unit_rows(vectors.matrix[1:])
    nearest = (unit @ unit.T - 2 * np.eye(30)).argmax(axis=1)
    assert [vectors.words[1 + row][0] for row in nearest] == [word[0] for word in vectors.words[1:]]


@pytest.mark.parametrize("method", METHODS)
def test_the_seed_decides_the_bytes(text, method):
    first, again, other = (
        embed_corpus(text.head(300), method=method, seed=seed).matrix for seed in (1, 1, 2)
    )
    assert first.tobytes() == again.tobytes() != other.tobytes()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("sentences", [[["a"]], [[], ["a", "a"], []], [["</s>"]]])
def test_the_smallest_texts_give_finite_vectors(method, sentences):
    vectors = embed_corpus(Corpus.from_words(sentences), method=method)
    assert vectors.dimensions == 50
    assert np.isfinite(vectors.matrix).all()


def test_the_stream_folds_spellings_and_separates_sentences():
    stream = WordStream.of(Corpus.from_words([["The", "Bo", "12"], [], ["the", "Bo", "34", "x"]]), 2)
    assert (stream.words, stream.n_kept) == (["</s>", "00", "Bo", "the", "x"], 4)
    assert stream.tokens.tolist() == [0, 0, 3, 2, 1, 0, 0, 3, 2, 1, 4, 0, 0]


def test_a_ranking_step_follows_the_gradient_of_the_loss():
    network = Network.random(6, 3, np.random.default_rng(0))
    network.vectors[:] *= 10
    network.output[:] /= 10
    network.squares[:] = 1e6  # so that AdaGrad divides by 1,000
    before = deepcopy(network)

    def loss(net):
        def score(window):
            return (
                np.clip(net.vectors[window].astype("f8").ravel() @ net.hidden + net.bias, -1, 1) @ net.output
            )

        return 1 - score([0, 1, 2, 3, 4]) + score([0, 1, 2, 3, 5])

    found = _ranking.learn(network, np.array([[0, 1, 2, 3, 4]], "i4"), np.array([[5]], "i4"), 0.01, 10)
    assert found == pytest.approx(loss(before), rel=1e-5)
    for name in "vectors", "bias", "output", "hidden":
        values = getattr(before, name).reshape(-1)
        steps = (getattr(network, name).reshape(-1) - values) / 0.01
        slopes = []
        for index, value in enumerate(values.copy()):
            values[index] = value + 1e-4
            moved = loss(before)
            values[index] = value
            slopes.append((moved - loss(before)) / 1e-4)
        np.testing.assert_allclose(steps, -np.array(slopes), atol=2e-3, err_msg=name)


@pytest.mark.parametrize(
    ("windows", "rivals"),
    [([[0, 1, 2, 3, 6]], [[0]]), ([[0, 1, 2, 3, 4]], [[-1]]), ([[0, 1, 2]], [[0]]), ([[0] * 5] * 2, [[0]])],
)
def test_the_kernel_checks_its_arguments(windows, rivals):
    network = Network.random(6, 3, np.random.default_rng(0))
    with pytest.raises(ValueError, match=r"no vector|do not agree"):
        _ranking.learn(network, np.array(windows, "i4"), np.array(rivals, "i4"), 0.1, 0.1)


@pytest.mark.parametrize(
    "settings", [{"method": "glove"}, {"dimensions": 0}, {"min_count": 0}, {"passes": 2}]
)
def test_bad_settings_are_refused(text, settings):
    with pytest.raises(UsageError):
        embed_corpus(text, **settings)


def test_no_text_is_an_error():
    with pytest.raises(WeaktagError, match="no words"):
        embed_corpus(Corpus.from_words([]))


def test_the_command_writes_the_same_file_under_any_hash_seed(weaktag, samples, tmp_path):
    command = ["embed", samples / "bitext.es", "--lang", "es", "--dimensions", 7]
    weaktag(*command, "-o", tmp_path / "v", env={"PYTHONHASHSEED": "1"})
    assert weaktag(*command, env={"PYTHONHASHSEED": "2"}).stdout == (tmp_path / "v").read_bytes().decode()
    vectors = read_vectors(tmp_path / "v")
    assert (vectors.words[:2], vectors.dimensions) == (["</s>", "."], 7)
