"""What an evaluation finds. Shares run from 0 to 1, and are None where there is nothing to divide by."""

from dataclasses import asdict, dataclass, field
from typing import Any

NO_TAG = "_"
"""Stands as the predicted tag of a word that the tagger left unlabelled."""
NO_WORD = "(no word)"
"""Stands as the predicted tag of a gold word that the tagger's tokenisation does not have."""
MAX_QUOTED_CHARACTERS = 40


def shortened(word: str) -> str:
    return word if len(word) <= MAX_QUOTED_CHARACTERS else word[:MAX_QUOTED_CHARACTERS] + "…"


def share(part: int, whole: int) -> float | None:
    return part / whole if whole else None


@dataclass(frozen=True)
class Score:
    """How many things the gold file has, how many were predicted, and how many of those are right."""

    gold: int
    predicted: int
    correct: int
    precision: float | None
    recall: float | None
    f1: float | None

    @classmethod
    def of(cls, gold: int, predicted: int, correct: int) -> "Score":
        shares = share(correct, predicted), share(correct, gold), share(2 * correct, gold + predicted)
        return cls(gold, predicted, correct, *shares)


@dataclass(frozen=True)
class SpanScores:
    tokens: Score
    sentences: Score
    words: Score
    tags: Score
    aligned_accuracy: float | None  # among the words that both tokenisations have


@dataclass(frozen=True)
class LemmaError:
    word: str
    gold: str
    predicted: str
    count: int


@dataclass(frozen=True)
class ColumnScores:
    """The first five are the measures of CoNLL 2018. A gold lemma of ``_`` takes any lemma for right."""

    upos: Score
    xpos: Score
    ufeats: Score
    alltags: Score
    lemmas: Score
    lemmas_ignoring_case: Score
    features: Score  # of single features such as Case=Gen, of any name
    matched_words: int  # that both tokenisations have
    by_feature: dict[str, Score]
    lemma_errors: list[LemmaError]  # the commonest


@dataclass(frozen=True)
class Confusion:
    gold: str
    predicted: str
    count: int
    examples: list[str]  # the commonest words first


@dataclass(frozen=True)
class Mistake:
    """One wrong tag, with the words on either side."""

    gold: str
    predicted: str
    before: str
    word: str
    after: str


@dataclass(frozen=True)
class CostlyWord:
    word: str  # lower-cased
    count: int
    errors: int
    examples: list[Mistake]


@dataclass(frozen=True)
class Group:
    """The results on one kind of word."""

    words: int
    errors: int
    accuracy: float | None
    error_share: float | None  # of all errors


@dataclass(frozen=True)
class DictionaryBreakdown:
    classes: dict[str, Group]  # by how the word's entry relates to its gold tags
    candidates: dict[str, Group]  # by how many tags the entry has


@dataclass(frozen=True)
class Comparison:
    """The tagger against another one. Intervals are 95% bootstrap intervals."""

    interval: tuple[float, float]
    other_accuracy: float
    other_interval: tuple[float, float]
    difference: float  # positive if the tagger is better than the other
    difference_interval: tuple[float, float]
    error_reduction: float | None  # the share of the other's error rate that is saved
    chunks: int
    chunks_better: int
    chunks_worse: int
    p_value: float  # two-sided, of the paired Wilcoxon signed-rank test over the chunks


@dataclass(frozen=True)
class Evaluation:
    accuracy: float  # correct / words
    words: int  # gold words that count
    correct: int
    unlabelled: int  # left out for having no gold tag
    ignored: int  # left out for being a confusion that the caller ignores
    unknown_accuracy: float | None
    unknown_words: int | None  # None without a model
    tags: dict[str, Score]  # the commonest gold tag first
    confusions: list[Confusion]  # the commonest first
    costliest_words: list[CostlyWord]
    spans: SpanScores | None = None
    dictionary: DictionaryBreakdown | None = None
    comparison: Comparison | None = None
    contexts: dict[str, Any] | None = None  # how often context queries were answered
    settings: dict[str, Any] = field(default_factory=dict)
    columns: ColumnScores | None = None  # where more than a tag is predicted

    @property
    def score(self) -> float:
        """The one figure to quote: the accuracy, or the tags' F1 where words were matched by spans.

        For the column ``lemma`` or ``feats``, it is the F1 of Lemmas or UFeats.
        """
        if self.columns and (column := self.settings.get("column")) in ("lemma", "feats"):
            return (self.columns.lemmas if column == "lemma" else self.columns.ufeats).f1 or 0.0
        return (self.spans.tags.f1 or 0.0) if self.spans else self.accuracy

    def to_json(self) -> dict[str, Any]:
        return asdict(self)
