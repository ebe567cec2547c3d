import numpy as np
from numpy.typing import NDArray

_Ids = NDArray[np.int32]
_Offsets = NDArray[np.int64]
_Floats = NDArray[np.float32]

class Lattice: ...

class History:
    n_tags: int
    def __init__(self, codes: NDArray[np.uint32], starts: _Offsets, weights: _Floats) -> None: ...

class Examples:
    n_rows: int
    n_templates: int
    def __init__(
        self, words: _Ids, offsets: _Offsets, type_rows: _Ids, positions: _Ids, token_rows: _Ids, n_rows: int
    ) -> None: ...

class Chain:
    n_tags: int
    width: int
    def __init__(self, transitions: _Floats) -> None: ...

class Labels:
    def __init__(self, starts: _Offsets, members: _Ids, offered: _Ids, right: _Ids) -> None: ...

class Perceptron:
    n_rows: int
    clock: float
    def __init__(
        self, outputs: _Ids, history: History, history_totals: NDArray[np.float64], beam: int, margin: float
    ) -> None: ...
    def extend(self, row_parts: NDArray[np.uint32]) -> None: ...
    def state(self) -> tuple[_Offsets, _Ids, _Floats, NDArray[np.float64]]: ...
    def restore(
        self, starts: _Offsets, outputs: _Ids, weights: _Floats, totals: NDArray[np.float64]
    ) -> None: ...
    def train(self, examples: Examples, labels: Labels, order: _Ids, greedy: bool) -> int: ...

def viterbi(starts: _Offsets, tags: _Ids, scores: _Floats, model: History | _Floats) -> _Ids: ...
