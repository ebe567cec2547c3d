"""Learn from a little gold text where a treebank's lemmas depart from a dictionary's.

Turkish treebanks cite *gel* where the dictionary has *gelmek*, and some leave names as they stand. A habit is
to keep the dictionary's lemma, to keep the word, or to change the lemma's ending. Each gold word votes for
the habits that give its lemma, in contexts from its tag alone to its very lemma, and narrower contexts are
smoothed towards wider ones.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable

from weaktag_cli.spelling import lower

Habit = tuple[str, str] | None
"""The ending that the dictionary's lemma loses and the one that it gains; None keeps the word itself."""

_KEEP_LEMMA: Habit = ("", "")
_PRIORS: dict[Habit, float] = {_KEEP_LEMMA: 0.9, None: 0.1}
_SMOOTHING = 1.5


class Habits:
    def __init__(self, examples: Iterable[tuple[str, int, str, str]], lang: str | None) -> None:
        """Each example is a word, its tag, the dictionary's lemma and the treebank's."""
        self._lang = lang
        cases = [
            (lower(word, lang), tag, lower(listed, lang), lower(gold, lang))
            for word, tag, listed, gold in examples
        ]
        self._habits: defaultdict[int, dict[Habit, None]] = defaultdict(lambda: dict.fromkeys(_PRIORS))
        for word, tag, listed, gold in cases:
            if gold not in (word, listed):
                n = next(k for k in range(len(listed) + 1) if listed[k : k + 1] != gold[k : k + 1])
                self._habits[tag][listed[n:], gold[n:]] = None
        self._tried: Counter[tuple[Hashable, Habit]] = Counter()
        self._right: Counter[tuple[Hashable, Habit]] = Counter()
        self._contexts: set[Hashable] = set()
        for word, tag, listed, gold in dict.fromkeys(cases):
            for context in _contexts(word, tag, listed):
                self._contexts.add(context)
                for habit in self._fitting(tag, listed):
                    self._tried[context, habit] += 1
                    self._right[context, habit] += _applied(habit, word, listed) == gold
        self._chosen: dict[Hashable, Habit] = {}

    def _fitting(self, tag: int, lemma: str) -> tuple[Habit, ...]:
        return tuple(habit for habit in self._habits[tag] if not habit or lemma.endswith(habit[0]))

    def _chance(self, habit: Habit, contexts: Iterable[Hashable]) -> float:
        chance = _PRIORS.get(habit, 0.0)
        for context in contexts:
            right, tried = self._right[context, habit], self._tried[context, habit]
            chance = (right + _SMOOTHING * chance) / (tried + _SMOOTHING)
        return chance

    def lemma(self, word: str, tag: int, listed: str) -> str:
        """The dictionary's lemma as the treebank would have it."""
        if not self._contexts:
            return listed
        small = lower(listed, self._lang)
        contexts = tuple(filter(self._contexts.__contains__, _contexts(lower(word, self._lang), tag, small)))
        case = contexts, self._fitting(tag, small)
        if case not in self._chosen:
            self._chosen[case] = max(case[1], key=lambda habit: self._chance(habit, contexts))
        return _applied(self._chosen[case], word, listed) or listed


def _contexts(word: str, tag: int, lemma: str) -> list[Hashable]:
    """The widest first."""
    if word == lemma:
        return [(tag, "headword"), (tag, "headword", lemma[-2:]), (tag, lemma)]
    change = word[0] == lemma[0], word[-2:], lemma[-2:]
    return [(tag, "form"), (tag, "form", change[0], lemma[-2:]), (tag, *change), (tag, lemma)]


def _applied(habit: Habit, word: str, lemma: str) -> str:
    return lemma[: len(lemma) - len(habit[0])] + habit[1] if habit else word
