from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets
from weaktag_cli.keytable import Keys

WEIGHT_UNIT: int
LONGEST_WORD: int

def pair_keys(keys: Keys, values: Offsets) -> Keys: ...

class Lists:
    n_lists: int
    end: int
    def __init__(self, starts: Offsets, members: Ids, end: int) -> None: ...
    def sizes(self) -> Offsets: ...

class Index:
    n_values: int
    def __init__(self, slots: Keys, n_values: int) -> None: ...

class Weights:
    n_outputs: int
    def __init__(self, rows: Keys, entries: NDArray[np.uint32], own: Keys, n_outputs: int) -> None: ...

class Spellings:
    n_words: int
    def __init__(self, hint_index: Index, hint_lists: Lists) -> None: ...
    def add(self, words: list[str], lowered: list[str]) -> None: ...

class Text:
    n_tokens: int
    n_sentences: int
    n_tags: int
    def __init__(
        self,
        spellings: Spellings,
        words: Ids,
        offsets: Offsets,
        tags: Ids,
        n_tags: int,
        layers: Iterable[tuple[Ids, Lists]] = (),
    ) -> None: ...

class Recorder:
    def arrays(self) -> tuple[Offsets, Keys, NDArray[np.uint8]]: ...
