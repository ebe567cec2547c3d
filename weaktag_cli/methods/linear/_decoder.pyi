import numpy as np
from numpy.typing import NDArray

from weaktag_cli._kernels import History
from weaktag_cli.features._extract import Templates

_Ids = NDArray[np.int32]
_Offsets = NDArray[np.int64]
_Keys = NDArray[np.uint64]

class Weights:
    n_rows: int
    n_tags: int
    n_outputs: int
    is_dense: bool
    @staticmethod
    def dense(values: NDArray[np.int16], n_tags: int) -> Weights: ...
    @staticmethod
    def sparse(values: NDArray[np.int16], starts: _Offsets, columns: _Ids, outputs: _Ids) -> Weights: ...

class Search:
    n_tags: int
    def __init__(
        self, model: History | NDArray[np.float32], greedy: bool, beam: int, margin: int, unit: float
    ) -> None: ...

class Sets:
    n_tags: int
    def __init__(self, starts: _Offsets, members: _Ids, n_tags: int) -> None: ...

class LatticeDecoder:
    def __init__(
        self,
        weights: Weights,
        search: Search,
        sets: Sets,
        templates: Templates,
        slots: _Keys,
        positions: _Ids,
    ) -> None: ...
    def add_types(self, keys: _Keys, attributes: _Keys, set_ids: _Ids) -> None: ...
    def decode(
        self, words: _Ids, offsets: _Offsets, imposed: Sets | None = None, imposed_ids: _Ids | None = None
    ) -> _Ids: ...
    def posteriors(
        self, words: _Ids, offsets: _Offsets, imposed: Sets | None = None, imposed_ids: _Ids | None = None
    ) -> NDArray[np.float32]: ...

class PlainDecoder(LatticeDecoder): ...
