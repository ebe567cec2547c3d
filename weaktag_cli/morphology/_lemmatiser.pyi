import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids
from weaktag_cli.formats._block import Vocabulary
from weaktag_cli.keytable import Keys
from weaktag_cli.methods.stacked._ranker import Lists, Recorder, Text, Weights

def shared_stem(word: str, lemma: str) -> tuple[int, int, int]: ...

class Edits:
    def __init__(
        self,
        edits: Ids,
        strings: Lists,
        fronts: Keys,
        outputs: Ids,
        groups: Lists,
        endings: Keys,
        remembered: Keys,
        listed: Keys,
        known: Keys,
        trust: NDArray[np.uint8],
        n_cuts: int,
        n_outputs: int,
    ) -> None: ...

def record(
    edits: Edits,
    text: Text,
    lemmas: list[str | None],
    lowered: list[str | None],
    hidden: NDArray[np.uint8],
    recorder: Recorder,
    own_recorder: Recorder,
) -> Ids: ...

class Decoder:
    lemmas: Vocabulary
    def __init__(self, edits: Edits, weights: Weights) -> None: ...
    def decode(self, text: Text) -> Ids: ...
