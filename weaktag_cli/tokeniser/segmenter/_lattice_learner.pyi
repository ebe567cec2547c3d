import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets
from weaktag_cli.formats._block import Block
from weaktag_cli.tokeniser.segmenter._lattice import WordCutter

SEEN_ROWS: int

class Learner(WordCutter):
    def __init__(
        self,
        statuses: NDArray[np.uint8],
        lexicon: NDArray[np.uint64],
        weights: NDArray[np.float32],
        n_gap_rows: int,
        longest: int,
        priors: NDArray[np.float32],
        attributes: Ids,
        folds: NDArray[np.uint16],
        listed: NDArray[np.uint8],
    ) -> None: ...
    def learn(
        self,
        block: Block,
        gold: NDArray[np.uint8],
        order: Offsets,
        visible: NDArray[np.uint16],
        step: float,
        margin: float,
    ) -> None: ...
    def finish(self, visible: int) -> tuple[NDArray[np.float32], NDArray[np.bool_]]: ...
