"""A model's accuracy, estimated from a speaker's tags for a random sample of a text's words.

The interval is Clopper and Pearson's, which covers at least 95% at any accuracy and any size of sample.
Hard words are the likeliest to be passed over, so a word that the speaker was unsure of counts as wrong for
the lower end and as right for the upper.
"""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from weaktag_cli.corpus import Offsets
from weaktag_cli.formats.questions import UNSURE, Answer

_TAIL = 0.025
_MOST_RESERVED = 1000


def sampling_order(n_words: int) -> Offsets:
    """A text's tokens in the order in which a check asks about them."""
    return np.random.default_rng(0).permutation(n_words)


def reserved_tokens(n_words: int) -> Offsets:
    """Those that come first. Questions avoid them, or the check would be left with the easier words."""
    return sampling_order(n_words)[: min(n_words // 10, _MOST_RESERVED)]


@dataclass(frozen=True)
class Estimate:
    """``words`` is the number that the speaker could answer for. The other figures are from 0 to 1."""

    accuracy: float
    low: float
    high: float
    words: int
    right: int
    unsure: int

    @classmethod
    def of_counts(cls, right: int, words: int, unsure: int = 0) -> "Estimate":
        from scipy.special import betaincinv

        wrong = words - right
        low = betaincinv(right, wrong + unsure + 1, _TAIL) if right else 0
        high = betaincinv(right + unsure + 1, wrong, 1 - _TAIL) if wrong else 1
        return cls(right / words, float(low), float(high), words, right, unsure)

    @classmethod
    def of(cls, outcomes: Iterable[tuple[Answer, str]]) -> "Estimate | None":
        """From each answer and the model's tag. A wrongly cut word is an error. None without an answer."""
        given = [(answer, tag) for answer, tag in outcomes if any(answer)]
        unsure = sum(answer.note == UNSURE for answer, _ in given)
        right = sum(answer.tag == tag for answer, tag in given)
        return cls.of_counts(right, len(given) - unsure, unsure) if len(given) > unsure else None

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        low, high = math.floor(100 * self.low), math.ceil(100 * self.high)
        return f"about {100 * self.accuracy:.0f}%, between {low} and {high}"
