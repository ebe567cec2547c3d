import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids
from weaktag_cli.formats._block import Block

N_GATE_FEATURES: int

class EndFinder:
    def __init__(self, block: Block, weights: NDArray[np.float32], gate: float, anywhere: bool) -> None: ...
    def find(self, roles: NDArray[np.uint8] | None) -> None: ...
    def features(self, roles: NDArray[np.uint8] | None, gold: NDArray[np.uint8]) -> Ids: ...
