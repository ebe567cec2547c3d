from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from weaktag_cli.corpus import Ids, Offsets

LONGEST_SENTENCE: int
JUMP_COLUMNS: int
COUNT_OF_ONE: int

class Side:
    @property
    def n_kinds(self) -> int: ...
    def __init__(self, words: Ids, offsets: Offsets, kinds: Ids) -> None: ...
    def set_jumps(self, weights: NDArray[np.float64]) -> None: ...
    def choices(self) -> tuple[Ids, NDArray[np.float32]]: ...

class Aligner:
    def __init__(
        self,
        source: Side,
        target: Side,
        likeness: NDArray[np.uint8],
        backoff: Sequence[float],
        spelling_weight: float,
    ) -> None: ...
    def infer(
        self, pairs: NDArray[np.int64], hmm: bool
    ) -> tuple[NDArray[np.uint16], NDArray[np.int64], NDArray[np.int64]]: ...
    def commit(self, pairs: NDArray[np.int64], links: NDArray[np.uint16]) -> None: ...

def trellis_posteriors(
    scores: ArrayLike, nulls: ArrayLike, side: Side, hmm: bool
) -> tuple[NDArray[np.float32], NDArray[np.int64]]: ...
