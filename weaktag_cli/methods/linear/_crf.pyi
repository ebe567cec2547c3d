import numpy as np
from numpy.typing import ArrayLike, NDArray

from weaktag_cli._kernels import Examples

_Floats = NDArray[np.float32]

def gradient(
    scores: _Floats, transitions: _Floats, evidence: ArrayLike
) -> tuple[float, _Floats, _Floats]: ...

class Trainer:
    weights: _Floats
    transitions: _Floats
    squares: _Floats
    transition_squares: _Floats
    def __init__(self, n_rows: int, n_tags: int, seed: int) -> None: ...
    def train(
        self,
        examples: Examples,
        labels: NDArray[np.int32],
        evidence: ArrayLike,
        order: NDArray[np.int32],
        sentence_weights: _Floats,
        rate: float,
        dropout: float,
    ) -> None: ...
