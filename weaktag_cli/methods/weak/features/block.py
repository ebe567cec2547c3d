"""A named group of features."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from weaktag_cli.methods.weak.tables import Table


class Block(NamedTuple):
    """Rows are word types. In training, a block is dropped as a whole."""

    name: str
    by_tag: Table | None  # [type, tag] how much this kind of evidence speaks for each tag
    others: Table | None = None  # [type, feature]


def columns(*features: ArrayLike) -> Table:
    """[type, feature] from features of one value or of one value for each type."""
    return np.column_stack(np.broadcast_arrays(*features)).astype(np.float32)
