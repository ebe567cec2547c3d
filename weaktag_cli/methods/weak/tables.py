"""Small operations on tables with a row for each word and a column for each UPOS tag."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from weaktag_cli.corpus import Ids
from weaktag_cli.tagset import UPOS

N_TAGS = len(UPOS)

Table = NDArray[Any]  # of single precision
Mask = NDArray[np.bool_]


def shares(table: Table, smoothing: float = 1e-20) -> Table:
    """Each row divided by its sum plus ``smoothing``."""
    return table / (table.sum(axis=-1, keepdims=True) + np.float32(smoothing))


def grouping(groups: NDArray[np.integer], n_groups: int) -> sparse.csc_array:
    """The matrix that adds up rows: ``grouping(groups, n) @ table`` has a row for each group."""
    n_rows = len(groups)
    return sparse.csc_array((np.ones(n_rows, np.float32), groups, np.arange(n_rows + 1)), (n_groups, n_rows))


def numbered(items: Iterable[Hashable]) -> Ids:
    """An id for each item, counted from 0 in order of first appearance."""
    ids: dict[Hashable, int] = {}
    return np.fromiter((ids.setdefault(item, len(ids)) for item in items), np.int32)


def sums_of_others(groups: Ids, table: Table) -> Table:
    """[row] the sum of the other rows of its group."""
    return np.maximum((grouping(groups, groups.max() + 1) @ table)[groups] - table, 0)


def tag_masks(entries: Sequence[tuple[str, ...]]) -> Table:
    """[entry, tag] 1 where the entry names the tag."""
    rows = [[name in entry for name in UPOS] for entry in dict.fromkeys(entries)]
    return np.array(rows, np.float32).reshape(-1, N_TAGS)[numbered(entries)]
