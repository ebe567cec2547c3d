import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids
from weaktag_cli.formats._block import Block

FIRST_LENGTH_ROW: int
LENGTHS: int
FIRST_GAP_ROW: int
MOST_ATOMS: int

class WordCutter:
    def __init__(
        self,
        statuses: NDArray[np.uint8],
        lexicon: NDArray[np.uint64],
        weights: NDArray[np.float32],
        n_gap_rows: int,
        longest: int,
        fixed: NDArray[np.uint64] | None = None,
    ) -> None: ...
    def cut(self, block: Block) -> None: ...
    def roles(self) -> NDArray[np.uint8]: ...

def letter_rows(keys: NDArray[np.uint64]) -> Ids: ...
def gaps_of(block: Block) -> Ids: ...
