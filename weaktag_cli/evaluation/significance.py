"""Whether one tagger is really better than another on the same text.

The test is that of Spoustová et al. (2009): a paired Wilcoxon signed-rank test on the accuracies of 100
consecutive chunks, computed as R's ``wilcox.test`` does. We add percentile bootstrap intervals. They
resample sentences and not words, because the errors of one sentence are not independent.
"""

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.evaluation.outcome import Outcome
from weaktag_cli.evaluation.results import Comparison

N_CHUNKS = 100
N_RESAMPLES = 2_000
_EXACT_BELOW = 50

Floats = NDArray[np.float64]


def compare_outcomes(ours: Outcome, other: Outcome, seed: int = 0) -> Comparison:
    labelled = np.flatnonzero(ours.expected >= 0)
    n_chunks = min(N_CHUNKS, len(labelled))
    chunks = _tally(ours, other, labelled, np.arange(len(labelled)) * n_chunks // len(labelled))
    differences = np.subtract(*_accuracies(chunks))

    sentence_of = np.repeat(np.arange(ours.gold.n_sentences), ours.gold.lengths())
    sentences = _tally(ours, other, labelled, np.unique(sentence_of[labelled], return_inverse=True)[1])
    resampled, other_resampled = _accuracies(_resample(sentences, seed))

    difference = ours.accuracy() - other.accuracy()
    return Comparison(
        interval=_interval(resampled),
        other_accuracy=other.accuracy(),
        other_interval=_interval(other_resampled),
        difference=difference,
        difference_interval=_interval(resampled - other_resampled),
        error_reduction=difference / (1 - other.accuracy()) if other.wrong.any() else None,
        chunks=len(differences),
        chunks_better=int((differences > 0).sum()),
        chunks_worse=int((differences < 0).sum()),
        p_value=wilcoxon(differences),
    )


def wilcoxon(differences: Floats) -> float:
    """The two-sided p-value: exact for under 50 pairs without ties, else by the normal approximation."""
    from scipy import stats

    differences = differences.round(12)  # or rounding errors would break ties
    if not differences.any():
        return 1.0
    untied = differences.all() and len(np.unique(np.abs(differences))) == len(differences)
    method = "exact" if untied and len(differences) < _EXACT_BELOW else "approx"
    return float(stats.wilcoxon(differences, correction=True, method=method).pvalue)


def _tally(ours: Outcome, other: Outcome, words: NDArray[np.intp], part_of: NDArray[np.intp]) -> Floats:
    """[4, part] our right and counted words, then the other's."""
    masks = ours.right, ours.counted, other.right, other.counted
    return np.array([np.bincount(part_of, mask[words]) for mask in masks], np.float64)


def _accuracies(tally: Floats) -> tuple[Floats, Floats]:
    """Both taggers' accuracies on the parts in which both have a word that counts."""
    right, counted, other_right, other_counted = tally[:, (tally[1] > 0) & (tally[3] > 0)]
    return right / counted, other_right / other_counted


def _resample(tally: Floats, seed: int) -> Floats:
    random, n_parts = np.random.default_rng(seed), tally.shape[1]
    draws = (random.integers(n_parts, size=n_parts) for _ in range(N_RESAMPLES))
    return np.array([tally @ np.bincount(draw, minlength=n_parts) for draw in draws]).T


def _interval(values: Floats) -> tuple[float, float]:
    low, high = np.quantile(values, [0.025, 0.975]).tolist()
    return low, high
