"""What a source of contexts provides."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

EDGE = ""
"""The word beyond either end of a sentence."""

WIDTH = 5

Pattern = tuple[str | None, ...]
"""Up to WIDTH consecutive words, normalised; None stands for any one word."""

Match = tuple[str, ...]
"""The words that stand in a pattern's wildcards, left to right."""

Known = Callable[[list[str]], NDArray[np.bool_]]
"""Whether the tagger knows each word."""


class ContextSource(Protocol):
    """Safe for several threads."""

    def matches(self, pattern: Pattern, wanted: int) -> list[tuple[Match, int]]:
        """The ``wanted`` most frequent matches that consist of known words, with their counts.

        Of equally frequent matches, the first found comes first.
        """
