"""Train a log-linear model that ranks the candidates of a word.

    score(c) = sum of w[f, o] over the word's features f and c's outputs o + sum of v[g] over c's features g
    loss = -log of the sum of softmax(score) over the right candidates

An output is something that candidates share, such as Case=Gen. Only the pairs (f, o) that occur with a right
candidate have a weight, which keeps a thousand labels cheap. Training is AdaGrad with feature dropout, and
the model is the mean of the weights after each pass but the first.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from weaktag_cli import _keys
from weaktag_cli.corpus import Ids, Offsets, offsets_of, spans
from weaktag_cli.features._extract import number_keys
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import Keys, KeyTable
from weaktag_cli.methods.stacked._fitting import Trainer
from weaktag_cli.methods.stacked._ranker import WEIGHT_UNIT, Lists, Recorder
from weaktag_cli.progress import track

Ragged = tuple[Offsets, Ids]
"""Lists as their starts and their members."""

_RATE = 0.1
_DROPOUT = 0.25
_CONTEXT_DROPOUT = 0.1  # so that a word's own features can make its shortlist
_CONTEXTUAL = 128  # the bit of a feature's reach
_LEAST_WEIGHT = 0.08
_ROOMY_KEYS = 1 << 16
_STEPS, _MIN_PASSES, _MAX_PASSES = 150_000, 3, 20


@dataclass(frozen=True)
class Examples:
    features: Recorder
    sets: Ragged  # of candidates, ascending
    allowed: Ids  # [example] its set
    right: Ids  # [example] the part of that set which is right
    outputs: Ragged  # of each candidate
    kinds: NDArray[np.uint8]  # [output] the bit that a feature's reach needs
    own_features: Recorder | None = None  # of each candidate
    used: Offsets | None = None  # the examples of one pass; by default each once


def _members(lists: Ragged, chosen: NDArray[np.integer]) -> tuple[Offsets, Ids]:
    """The chosen lists' sizes, and their members one after another."""
    sizes = np.diff(lists[0])[chosen]
    return sizes, lists[1][spans(lists[0][chosen], sizes)]


def _numbered(keys: Keys) -> tuple[Keys, Ids]:
    """The different keys, and each key's place among them."""
    numbers, firsts = number_keys(keys)
    return keys[firsts], numbers


def _distinct(values: NDArray[np.int64]) -> NDArray[np.int64]:
    values.sort()
    return values[np.diff(values, prepend=-1) != 0]


def _pairs(examples: Examples, starts: Offsets, rows: Ids, reach: NDArray[np.uint8]) -> NDArray[np.int64]:
    """The sorted pairs that get a weight, each as its row times 65,536 plus its output."""
    right = np.repeat(examples.right, np.diff(starts))
    useful = (np.bincount(rows)[rows] > 1) | (reach < _CONTEXTUAL)  # a context seen once teaches little
    seen = _distinct(((rows.astype(np.int64) << 8 | reach) << 30 | right)[useful])
    sizes, candidates = _members(examples.sets, seen & (1 << 30) - 1)
    seen = _distinct(np.repeat(seen >> 30, sizes) << 30 | candidates)
    sizes, outputs = _members(examples.outputs, seen & (1 << 30) - 1)
    features = np.repeat(seen >> 30, sizes)
    reached = features & examples.kinds[outputs] != 0
    return _distinct(features[reached] >> 8 << 16 | outputs[reached])


def _quantised(weights: NDArray[np.floating]) -> NDArray[np.uint16]:
    return np.clip(np.rint(weights * WEIGHT_UNIT), -32767, 32767).astype(np.int16).view(np.uint16)


def roomy_table(keys: Keys, values: NDArray[np.integer]) -> Keys:
    """A key table for searches that mostly fail. Unless it is large, most of those end at the first slot."""
    if len(keys) > _ROOMY_KEYS:
        return KeyTable.of_keys(keys, values).slots
    slots = np.zeros(2 << (2 * len(keys)).bit_length(), np.uint64)
    _keys.fill(slots, keys, values.astype(np.int32))
    return slots


def fit(examples: Examples, seed: int, title: str) -> Arrays:
    """The arrays ``weights.*``."""
    starts, keys, reach = examples.features.arrays()
    keys, rows = _numbered(keys)
    n_outputs, n_candidates = len(examples.kinds), len(examples.outputs[0]) - 1
    pairs = _pairs(examples, starts, rows, reach)
    row_starts = offsets_of(np.bincount(pairs >> 16, minlength=len(keys)))
    own_starts, own_keys = np.zeros(n_candidates + 1, np.int64), np.empty(0, np.uint64)
    if examples.own_features:
        own_starts, own_keys, _ = examples.own_features.arrays()
    own_keys, own_rows = _numbered(own_keys)
    trainer = Trainer(
        Lists(starts, rows, len(keys)),
        reach,
        Lists(row_starts, (pairs & 0xFFFF).astype(np.int32), n_outputs),
        Lists(*examples.sets, n_candidates),
        Lists(*examples.outputs, n_outputs),
        Lists(own_starts, own_rows, len(own_keys)),
        seed,
    )
    used = np.arange(len(examples.right)) if examples.used is None else examples.used
    n_passes = min(_MAX_PASSES, max(_MIN_PASSES, _STEPS // max(1, len(used))))
    random = np.random.default_rng(seed)
    weights, own = np.zeros(len(pairs)), np.zeros(len(own_keys))
    for number in track(range(n_passes), title, "pass"):
        order = random.permutation(used)
        trainer.train(order, examples.allowed, examples.right, _RATE, _DROPOUT, _CONTEXT_DROPOUT)
        if number:
            weights += trainer.weights / (n_passes - 1)
            own += trainer.own_weights / (n_passes - 1)

    own_kept = np.abs(own) >= _LEAST_WEIGHT
    own_table = roomy_table(own_keys[own_kept], _quantised(own[own_kept]))
    return Arrays({**_stored_rows(keys, pairs, weights), "weights.own": own_table})


def _stored_rows(keys: Keys, pairs: NDArray[np.int64], weights: NDArray[np.float64]) -> Arrays:
    kept = np.abs(weights) >= _LEAST_WEIGHT
    rows, starts = np.unique(pairs[kept] >> 16, return_index=True)
    is_last = np.diff(pairs[kept] >> 16, append=-1) != 0
    entries = (pairs[kept] & 0xFFFF) << 16 | _quantised(weights[kept]) & 0xFFFE | is_last
    slots = KeyTable.of_keys(keys[rows], starts).slots
    return Arrays({"weights.rows": slots, "weights.entries": entries.astype(np.uint32)})
