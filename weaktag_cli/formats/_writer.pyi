from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids
from weaktag_cli.formats._block import Block

class Writer:
    def __init__(self, names: Iterable[str], output_format: str, xpos: bool) -> None: ...
    def write(
        self, block: Block, tags: Ids, confidence: NDArray[np.float32] | None, n_before: int, keep_empty: bool
    ) -> bytes: ...
