import numpy as np
from numpy.typing import NDArray

def expand(
    out: NDArray[np.uint8],
    item_size: int,
    present: NDArray[np.uint64],
    halves: NDArray[np.uint8],
    wholes: NDArray[np.uint8],
) -> bool: ...
