import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets
from weaktag_cli.formats._block import Block

class Types:
    def __init__(self, block: Block) -> None: ...
    def contexts(self, roles: NDArray[np.uint8] | None) -> NDArray[np.uint64]: ...

def choice_rows(contexts: NDArray[np.uint64], labels: NDArray[np.uint32], n_rows: int) -> Ids: ...
def fit_choices(
    rows: Ids,
    offsets: Offsets,
    right: Offsets,
    order: Offsets,
    start: NDArray[np.float32],
    step: float,
    damping: float,
    dropout: float,
) -> NDArray[np.float32]: ...
