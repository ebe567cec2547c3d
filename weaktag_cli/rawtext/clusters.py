"""Classes of words with similar vectors."""

import warnings

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.rawtext.vectors import Matrix, unit_rows

_ITERATIONS = 12
_FITTED_ROWS = 100_000
_SEED_ROWS_PER_CLUSTER = 8


def cluster(matrix: Matrix, k: int, seed: int = 0) -> NDArray[np.int32]:
    """[row] its cluster, under ``k``, by k-means on the rows' directions.

    The leading rows, which are the frequent words with the reliable vectors, place the centres.
    """
    from sklearn.cluster import KMeans, kmeans_plusplus
    from sklearn.exceptions import ConvergenceWarning
    from threadpoolctl import threadpool_limits

    if k < 1:
        raise ValueError("there must be at least one cluster")
    if len(matrix) <= k:
        return np.arange(len(matrix), dtype=np.int32)
    points = unit_rows(matrix)
    # One thread, as the order of the sums would otherwise depend on the machine.
    with threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # fewer different rows than clusters
        centres, _ = kmeans_plusplus(
            points[: _SEED_ROWS_PER_CLUSTER * k], k, random_state=seed, n_local_trials=1
        )
        means = KMeans(k, init=centres, n_init=1, max_iter=_ITERATIONS, random_state=seed)
        return means.fit(points[: max(_FITTED_ROWS, k)]).predict(points).astype(np.int32)
