import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets
from weaktag_cli.methods.stacked._ranker import Lists

class Trainer:
    weights: NDArray[np.float32]
    own_weights: NDArray[np.float32]
    def __init__(
        self,
        features: Lists,
        reach: NDArray[np.uint8],
        rows: Lists,
        sets: Lists,
        outputs: Lists,
        own: Lists,
        seed: int,
    ) -> None: ...
    def train(
        self, order: Offsets, allowed: Ids, right: Ids, rate: float, dropout: float, context_dropout: float
    ) -> None: ...
