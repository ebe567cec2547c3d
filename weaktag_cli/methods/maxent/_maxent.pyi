import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets

MAX_BEAM: int
MAX_WEIGHT: float

class Learner:
    def __init__(
        self, histories: Ids, answers: Ids, starts: Offsets, tags: Ids, n_tags: int, variance: float
    ) -> None: ...
    def weights(self) -> NDArray[np.float32]: ...
    def run_pass(self, order: NDArray[np.int64], step: float) -> None: ...

class Scorer:
    def __init__(self, starts: Offsets, tags: Ids, weights: NDArray[np.float32], pair_rows: Ids) -> None: ...
    def window_probabilities(self, rows: Ids, windows: Ids, before: Ids) -> NDArray[np.float64]: ...

class BeamSearch:
    def __init__(
        self,
        scorer: Scorer,
        beam: int,
        rows: Ids,
        text: tuple[Ids, Offsets],
        sets: tuple[Ids, Offsets, Ids],
        evidence: tuple[Ids, NDArray[np.float64], NDArray[np.float64]],
    ) -> None: ...
    def best_tags(self) -> Ids: ...
    def posteriors(self) -> NDArray[np.float32]: ...
