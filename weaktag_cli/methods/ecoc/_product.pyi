from typing import Any

import numpy as np
from numpy.typing import NDArray

class FixedMatrix:
    def __init__(self, matrix: NDArray[Any]) -> None: ...
    def times(self, rows: NDArray[np.float32]) -> NDArray[np.float32]: ...
