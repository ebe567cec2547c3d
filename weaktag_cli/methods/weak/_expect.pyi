import numpy as np
from numpy.typing import ArrayLike, NDArray

_Counts = NDArray[np.float64]

LEAST_WEIGHT: float

def expect(
    words: NDArray[np.int32],
    word_weights: ArrayLike,
    clues: NDArray[np.int32],
    clue_weights: ArrayLike,
    offsets: NDArray[np.int64],
    transitions: NDArray[np.float32],
    out: NDArray[np.float32] | None = None,
) -> tuple[_Counts, _Counts, _Counts]: ...
