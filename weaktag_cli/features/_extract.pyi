import numpy as np
from numpy.typing import NDArray

_Keys = NDArray[np.uint64]
_Ids = NDArray[np.int32]

PLAIN_KINDS: tuple[str, ...]
SIZED_KINDS: tuple[str, ...]
VERB_POSITION: int
TERM_LIMIT: int

def form_attributes(
    points: NDArray[np.uint32],
    attached: NDArray[np.uint8],
    starts: NDArray[np.int64],
    kinds: _Ids,
    dotless_i: bool,
    out: _Keys,
) -> None: ...

class Templates:
    n: int
    n_columns: int
    def __init__(
        self, templates: list[tuple[int, list[tuple[int, int]]]], n_columns: int, verb_column: int = -1
    ) -> None: ...
    def type_keys(self, attributes: _Keys) -> _Keys: ...
    def token_keys(self, attributes: _Keys, words: _Ids, offsets: NDArray[np.int64]) -> _Keys: ...

def number_keys(keys: _Keys) -> tuple[_Ids, _Ids]: ...
