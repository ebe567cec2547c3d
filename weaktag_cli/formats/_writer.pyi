from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids
from weaktag_cli.formats._block import Block, Vocabulary

class Writer:
    def __init__(self, names: Iterable[str], output_format: str, xpos: bool) -> None: ...
    def write(
        self,
        block: Block,
        tags: Ids,
        confidence: NDArray[np.float32] | None,
        n_before: int,
        keep_empty: bool,
        columns: Mapping[str, tuple[Ids, Vocabulary]] | None = None,
        first_character: int = -1,
    ) -> bytes: ...
