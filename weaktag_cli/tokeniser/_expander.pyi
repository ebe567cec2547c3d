from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.formats._block import Block

class Expander:
    def __init__(self, block: Block, weights: NDArray[np.float32] | None = None) -> None: ...
    def add(self, token: str, words: Iterable[str], label: int = 0, score: float = 1) -> None: ...
    def expand(self, roles: NDArray[np.uint8] | None = None, ranges: bool = False) -> None: ...
