"""Sparse rows of tags: a table of counts that lives in a model's arrays, and tokens' sets spelled out."""

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets, TagSets, offsets_of, spans
from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import Keys, KeyTable

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def members_of(starts: Offsets, members: Ids, set_ids: NDArray[np.integer]) -> tuple[NDArray[np.intp], Ids]:
    """Parallel lists of a place in ``set_ids`` and a tag of the set there, given ``TagSets.arrays()``."""
    sizes = starts[set_ids + 1] - starts[set_ids]
    return np.repeat(np.arange(len(set_ids)), sizes), members[spans(starts[set_ids], sizes)]


class LabelledForms:
    """The distinct combinations of a form and a set of tags among some tokens, and their cells."""

    def __init__(self, forms: Ids, set_ids: Ids, sets: TagSets) -> None:
        kinds, self.kind_of, counts = np.unique(
            forms.astype(np.int64) * len(sets) + set_ids, return_inverse=True, return_counts=True
        )
        kind_forms, kind_sets = np.divmod(kinds, len(sets))
        places, self.tags = members_of(*sets.arrays(), kind_sets)  # [cell]
        self.sizes = np.bincount(places, minlength=len(kinds))  # [kind] how many cells it has
        self.forms = kind_forms[places]  # [cell]
        self.counts = (counts / self.sizes)[places]  # [cell] a token is shared evenly among its tags


def pack_counts(name: str, keys: Keys, tags: NDArray[np.integer], counts: Floats, n_tags: int) -> Arrays:
    """The arrays ``name.*`` for parallel lists of keys, tags and counts. Repeated pairs add up."""
    distinct, rows = np.unique(keys, return_inverse=True)
    cells, places = np.unique(rows * n_tags + tags, return_inverse=True)
    return Arrays(
        {
            f"{name}.keys": KeyTable.of_keys(distinct).slots,
            f"{name}.starts": offsets_of(np.bincount(cells // n_tags, minlength=len(distinct))),
            f"{name}.tags": (cells % n_tags).astype(np.int32),
            f"{name}.counts": np.bincount(places, counts, len(cells)).astype(np.float32),
        }
    )


class CountTable:
    """Checked arrays from ``pack_counts``."""

    def __init__(self, arrays: Arrays, name: str, n_tags: int) -> None:
        self._tags = arrays.indices(f"{name}.tags", np.int32, n_tags)
        self._counts = arrays.checked(f"{name}.counts", np.float32, self._tags.shape)
        self._starts = arrays.offsets(f"{name}.starts", len(self._tags))
        self._keys = KeyTable(arrays.checked(f"{name}.keys", np.uint64), len(self._starts) - 1)
        self._n_tags = n_tags
        if (self._counts < 0).any() or (np.diff(self._starts) > n_tags).any():
            raise DamagedModel(f"the table {name} holds a negative count, or a row longer than the tagset")

    def __len__(self) -> int:
        return len(self._keys)

    def counts(self, keys: Keys) -> Floats:
        """[key, tag]; zeros for a key that the table lacks."""
        rows = self._keys.find_keys(keys)
        present = np.flatnonzero(rows >= 0)
        starts = self._starts[rows[present]]
        lengths = self._starts[rows[present] + 1] - starts
        cells = spans(starts, lengths)
        found = np.zeros((len(keys), self._n_tags))
        found[np.repeat(present, lengths), self._tags[cells]] = self._counts[cells]
        return found
