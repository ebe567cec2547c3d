"""Fit the evidence model to gold tags, by Adam with dropout of whole blocks of features."""

from dataclasses import dataclass, replace

import numpy as np

from weaktag_cli.methods.weak.network import Inputs, Parameters, gradient
from weaktag_cli.methods.weak.tables import Table, numbered, shares

_BLOCK_DROPOUT, _HIDDEN_DROPOUT = 0.15, 0.1
_COUNT_POWER = 0.6  # a type is drawn in proportion to this power of its count


@dataclass(frozen=True)
class Schedule:
    steps: int
    batch: int
    rate: float
    decay: float = 0  # of the matrices, for each unit of rate


def fit(
    start: Parameters, inputs: Inputs, counts: Table, schedule: Schedule, random: np.random.Generator
) -> Parameters:
    """``counts`` are the [type, tag] gold tokens of the inputs' rows."""
    parameters = {name: values.copy() for name, values in start.items()}
    means, squares = ({name: np.zeros_like(values) for name, values in start.items()} for _ in range(2))
    chances = counts.sum(axis=1, dtype=float) ** _COUNT_POWER
    batches = random.choice(len(counts), (schedule.steps, schedule.batch), p=chances / chances.sum())
    targets, blocks = shares(counts) / schedule.batch, numbered(inputs.blocks)
    always = blocks[inputs.blocks.index("form")]
    for step, rows in enumerate(batches, 1):
        kept_blocks = _kept(random, (len(rows), blocks.max() + 1), _BLOCK_DROPOUT)
        kept_blocks[:, always] = 1
        batch = inputs.select(rows)
        batch = replace(batch, features=batch.features * kept_blocks.take(blocks, axis=1))
        kept_units = _kept(random, (len(rows), len(start["b"])), _HIDDEN_DROPOUT)
        rate = schedule.rate * min(1, 30 * step / schedule.steps) * (1 - step / (schedule.steps + 1))
        for name, slope in gradient(parameters, batch, targets[rows], kept_units).items():
            means[name] += 0.1 * (slope - means[name])
            squares[name] += 0.01 * (slope**2 - squares[name])
            if slope.ndim > 1:
                parameters[name] *= 1 - rate * schedule.decay
            parameters[name] -= rate * means[name] / (np.sqrt(squares[name] / (1 - 0.99**step)) + 1e-6)
    return parameters


def _kept(random: np.random.Generator, shape: tuple[int, int], dropout: float) -> Table:
    return (random.random(shape, np.float32) >= dropout) / np.float32(1 - dropout)
