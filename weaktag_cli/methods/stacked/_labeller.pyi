import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids
from weaktag_cli.methods.stacked._ranker import Index, Lists, Recorder, Text, Weights

def record(
    text: Text,
    labels: Ids,
    wanted: NDArray[np.uint8],
    parts: Lists,
    roles: NDArray[np.uint8],
    recorder: Recorder,
) -> None: ...

class Decoder:
    def __init__(
        self,
        weights: Weights,
        parts: Lists,
        sets: Lists,
        listed: Index,
        roles: NDArray[np.uint8],
        threshold: float,
    ) -> None: ...
    def decode(
        self,
        text: Text,
        imposed: Lists | None = None,
        imposed_ids: Ids | None = None,
        probabilities: NDArray[np.float32] | None = None,
    ) -> tuple[Ids, Ids]: ...
