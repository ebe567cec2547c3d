import numpy as np
from numpy.typing import NDArray

MAX_STATES: int

class Trellis:
    def __init__(
        self,
        transitions: NDArray[np.float64],
        starts: NDArray[np.int64],
        tags: NDArray[np.int32],
        emissions: NDArray[np.float64],
        rows: NDArray[np.int32],
        offsets: NDArray[np.int64],
    ) -> None: ...
    def expect(self, transition_counts: NDArray[np.float64], cell_counts: NDArray[np.float64]) -> float: ...
    def posteriors(self) -> NDArray[np.float32]: ...
    def likeliest_tags(self) -> NDArray[np.int32]: ...
    def viterbi(self) -> NDArray[np.int32]: ...
