import numpy as np
from numpy.typing import NDArray

def marginals(
    emissions: NDArray[np.float32], offsets: NDArray[np.int64], transitions: NDArray[np.float32]
) -> tuple[NDArray[np.float32], NDArray[np.float64]]: ...
