import numpy as np

from weaktag_cli.rawtext.clusters import cluster


def test_rows_group_by_direction_whatever_their_length():
    rng = np.random.default_rng(0)
    truth = rng.integers(4, size=400)
    rows = ((np.eye(4)[truth] + rng.normal(0, 0.02, (400, 4))) * rng.uniform(0.1, 9, (400, 1))).astype("f4")
    found = cluster(rows, 4, 1)
    assert len(set(found)) == len(set(zip(truth, found, strict=True))) == 4
    assert found.dtype == np.int32
    assert (cluster(rows, 4, 1) == found).all()


def test_more_clusters_than_different_rows():
    assert cluster(np.eye(3, dtype="f4"), 5).tolist() == [0, 1, 2]
    assert len(set(cluster(np.zeros((20, 3), "f4"), 5))) == 1
