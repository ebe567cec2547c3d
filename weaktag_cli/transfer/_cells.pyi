import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets

MAX_CELLS: int

def cell_offsets(source_offsets: Offsets, target_offsets: Offsets) -> Offsets: ...
def count_types(words: Ids, offsets: Offsets) -> int: ...
def number_pairs(
    source_words: Ids, source_offsets: Offsets, target_words: Ids, target_offsets: Offsets, slots: Ids
) -> int: ...
def compare_spellings(
    source_words: Ids,
    source_offsets: Offsets,
    source_spellings: list[bytes],
    target_words: Ids,
    target_offsets: Offsets,
    target_spellings: list[bytes],
) -> NDArray[np.uint8]: ...
