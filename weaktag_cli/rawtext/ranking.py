"""Word vectors from the window-ranking model of Collobert et al. (2011), "NLP (almost) from scratch".

A network (vectors, a linear layer, hard tanh, a linear output) scores a window of words. It learns to score
each window of the text at least 1 above the same window with a random word at its centre.

To learn in minutes what took them weeks, we depart in these ways. The window has five words and the layer
64 units. Rival words are drawn by damped frequency, as uniform ones are told apart by rarity alone, and a
few are tried until one comes within the margin. Windows round very frequent words are thinned out. Each
word's vector has its own AdaGrad rate, so that rare words learn from the few steps that they get.
"""

import math
from dataclasses import dataclass

import numpy as np

from weaktag_cli import progress
from weaktag_cli.errors import log
from weaktag_cli.rawtext import _ranking
from weaktag_cli.rawtext.vectors import Matrix
from weaktag_cli.rawtext.wordstream import REACH, WordStream

PASSES = 5
_UNITS = 64
_NEGATIVES = 3
_NEGATIVE_POWER = 0.75
_NEGATIVE_TABLE = 1 << 22
_RARE_POOLS = 200
_SUBSAMPLING_SHARE = 1e-3  # a word of higher frequency f is a centre with probability sqrt(this / f)
_LAYER_RATE = 0.003
_VECTOR_RATE = 0.2
_START = 0.1
_BATCH_WINDOWS = 1 << 17
_WINDOW = np.array([*range(-REACH, 0), *range(1, REACH + 1), 0])  # the centre comes last


@dataclass(frozen=True)
class Network:
    vectors: Matrix  # [word, dimension]
    squares: Matrix  # [word] AdaGrad's sum of squared gradients
    hidden: Matrix  # [place in the window * dimension, unit]
    bias: Matrix  # [unit]
    output: Matrix  # [unit]

    @classmethod
    def random(cls, n_words: int, dimensions: int, rng: np.random.Generator) -> "Network":
        def uniform(limit: float, *shape: int) -> Matrix:
            return (2 * rng.random(shape, np.float32) - 1) * np.float32(limit)

        n_inputs = len(_WINDOW) * dimensions
        return cls(
            vectors=uniform(_START, n_words, dimensions),
            squares=np.full(n_words, 1e-2, np.float32),
            hidden=uniform(2 / math.sqrt(n_inputs), n_inputs, _UNITS),
            # Context cancels out between two windows in a unit's linear part, so units start near a bend.
            bias=np.sign(uniform(1, _UNITS)),
            output=uniform(2 / math.sqrt(_UNITS), _UNITS),
        )


def ranking_vectors(stream: WordStream, dimensions: int, seed: int, passes: int = PASSES) -> Matrix:
    """[kept word, dimension] the network's vectors after so many passes over the text."""
    rng = np.random.default_rng(seed)
    ids, n_ids = stream.pooled(stream.n_kept, _RARE_POOLS)
    tokens = ids[stream.tokens]
    counts = np.bincount(ids, stream.counts, n_ids)
    kept_share = np.sqrt(_SUBSAMPLING_SHARE * counts.sum() / np.maximum(counts, 1)).astype(np.float32)
    kept_share[0] = counts[0] = 0  # the boundary is never a centre
    mass = np.cumsum(counts**_NEGATIVE_POWER)
    table = np.searchsorted(mass, (np.arange(_NEGATIVE_TABLE) + 0.5) * (mass[-1] / _NEGATIVE_TABLE)).astype(
        np.int32
    )
    network = Network.random(n_ids, dimensions, rng)
    for done in range(passes):
        centres = np.flatnonzero(rng.random(len(tokens), np.float32) < kept_share[tokens])
        rng.shuffle(centres)
        loss = 0.0
        for first in progress.track(range(0, len(centres), _BATCH_WINDOWS), f"pass {done + 1}", "batch"):
            windows = tokens[centres[first : first + _BATCH_WINDOWS, None] + _WINDOW]
            negatives = table[rng.integers(_NEGATIVE_TABLE, size=(len(windows), _NEGATIVES))]
            left = 1 - (done + first / len(centres)) / passes
            loss += _ranking.learn(network, windows, negatives, _LAYER_RATE * left, _VECTOR_RATE)
        log.info(f"pass {done + 1} of {passes}: ranking loss {loss / max(1, len(centres)):.3f}")
    learnt = network.vectors[: stream.n_kept]
    return learnt - learnt.mean(axis=0)
