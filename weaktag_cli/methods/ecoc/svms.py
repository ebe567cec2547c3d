"""Fit a bank of SVMs, one for each column, and reduce it to the arrays that ``banks`` reads."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sklearn.linear_model import SGDClassifier
from sklearn.metrics.pairwise import rbf_kernel

from weaktag_cli import progress
from weaktag_cli.corpus import Ids
from weaktag_cli.rawtext.vectors import Matrix

_LANDMARKS = 384
_SHARPNESS = 2.5  # the kernel's exponent between two windows at the mean squared distance
_SMALLEST_EIGENVALUE = 1e-3
_PENALTY = 10.0  # 1 / C
_STEP = 0.03  # over the greatest squared length of an example
_STEPS = 100_000  # of SGD for one column, rounded up to whole passes
_MOST_PASSES = 10
_HEAVIEST = 20.0  # an example's weight, over the mean; more would make SGD unstable
_BLOCK = 4096


@dataclass(frozen=True)
class WindowExamples:
    vectors: NDArray[np.float16]  # [row, dimension]
    windows: Ids  # [example, place] row
    sides: NDArray[np.int8]  # [example, column] -1 or 1, or 0 where the column leaves it out

    def inputs(self, which: slice | NDArray[np.integer], scales: Matrix) -> Matrix:
        """[example, place * dimension] the concatenated vectors, each times the scale of its place."""
        scaled = self.vectors[self.windows[which]] * scales[:, None]
        return scaled.reshape(len(scaled), -1)


def fit_linear(
    examples: WindowExamples,
    weights: NDArray[np.floating],
    scales: Matrix,
    rng: np.random.Generator,
    centred: bool = True,
) -> dict[str, Matrix]:
    coefficients, intercepts = _fit_columns(
        examples.inputs(slice(None), scales), examples.sides, weights, rng, centred
    )
    folded_in = coefficients * np.repeat(scales, examples.vectors.shape[1])[:, None]
    return {"weights": folded_in, "intercepts": intercepts}


def fit_kernel(
    examples: WindowExamples,
    weights: NDArray[np.floating],
    scales: Matrix,
    rng: np.random.Generator,
    centred: bool = True,
) -> dict[str, Matrix]:
    """A Gaussian kernel by the Nyström method: linear SVMs on whitened similarities to some examples."""
    n_examples = len(weights)
    chosen = rng.choice(n_examples, min(_LANDMARKS, n_examples), replace=False, p=weights / weights.sum())
    landmarks = examples.inputs(chosen, scales)
    gamma = _SHARPNESS / max(2 * float(landmarks.var(axis=0).sum()), 1e-3)
    values, directions = np.linalg.eigh(rbf_kernel(landmarks.astype(np.float64), gamma=gamma))
    kept = values > _SMALLEST_EIGENVALUE  # equal windows add no direction, only rounding noise
    whitening = (directions[:, kept] / np.sqrt(values[kept])).astype(np.float32)
    features = np.empty((n_examples, whitening.shape[1]), np.float32)
    for first in range(0, n_examples, _BLOCK):
        block = slice(first, first + _BLOCK)
        features[block] = rbf_kernel(examples.inputs(block, scales), landmarks, gamma=gamma) @ whitening
    coefficients, intercepts = _fit_columns(features, examples.sides, weights, rng, centred)
    return {
        "landmarks": examples.vectors[examples.windows[chosen]].astype(np.float32),
        "sharpness": gamma * scales**2,
        "weights": whitening @ coefficients,
        "intercepts": intercepts,
    }


FITTERS = {"kernel": fit_kernel, "linear": fit_linear}


def _fit_columns(
    features: Matrix,
    sides: NDArray[np.int8],
    weights: NDArray[np.floating],
    rng: np.random.Generator,
    centred: bool,
) -> tuple[Matrix, Matrix]:
    """[feature, column] coefficients, and intercepts, which may centre outputs. Overwrites ``features``."""
    mean = features.mean(axis=0, dtype=np.float64).astype(np.float32)
    features -= mean
    longest = float(np.einsum("ij,ij->i", features, features).max())
    weights = np.minimum(weights / weights.mean(), _HEAVIEST)
    coefficients = np.zeros((features.shape[1], sides.shape[1]), np.float32)
    intercepts = np.zeros(sides.shape[1], np.float32)
    for column in progress.track(range(sides.shape[1]), "fitting", "SVM"):
        used = np.flatnonzero(sides[:, column])
        labels = sides[used, column]
        if not len(used) or (labels == labels[0]).all():
            continue  # a sample of a long text has missed one side: the column abstains
        svm = SGDClassifier(
            loss="squared_hinge",
            alpha=min(_PENALTY / len(used), 0.01),
            learning_rate="constant",
            eta0=_STEP / max(longest, 1),
            average=True,
            max_iter=min(math.ceil(_STEPS / len(used)), _MOST_PASSES),
            tol=None,
            random_state=rng.integers(2**31),
        )
        coefficients[:, column] = svm.fit(features[used], labels, sample_weight=weights[used]).coef_[0]
        intercepts[column] = 0 if centred else svm.intercept_[0]
    return coefficients, intercepts - mean @ coefficients
