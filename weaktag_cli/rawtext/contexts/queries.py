"""The queries of Umansky-Pesin et al. (2010, section 3.1), their filters, and a back-off for small corpora.

The paper's rule uses a word's contexts only if both sides have N_web matches, which a corpus of millions of
words rarely has. The back-off uses whatever is found, goes on to ask for the word alone, and also asks for
its lower-case form, as a search engine would. Such matches say less about this very token, so the matches of
one query share a fixed weight instead of counting one each.
"""

import threading
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from weaktag_cli.rawtext.contexts.settings import MAX_MATCHES, ContextSettings
from weaktag_cli.rawtext.contexts.source import EDGE, ContextSource, Match
from weaktag_cli.spelling import lower

Window = tuple[str, ...]
"""Five words, of which the third is to be tagged."""

CENTRE = 2

QUERIES = {  # over a window: = is searched for, * is filled by a match, . is kept but not searched for
    "replacement": "==*==",
    "left": "**===",
    "left reduced": "**==.",
    "left alone": "**=..",
    "right": "===**",
    "right reduced": ".==**",
    "right alone": "..=**",
}
SIDES = ("left", "right")
KINDS = ("near", "alone", "lower-case", "replacement")
"""What a context was asked for with: the word and its neighbours, the word alone, and so on."""
NEAR, ALONE, LOWER_CASE, REPLACEMENT = range(len(KINDS))

_QUERY_WEIGHT = 2.0  # of a query with many matches, where the token's own context has 1
_HALF_WEIGHT_MATCHES = 2  # a query with so many matches has half of that
_REMEMBERED_MATCHES = 1 << 19
_MAX_REMEMBERED_CHARACTERS = 200


@dataclass
class Contexts:
    """The other contexts of one token, each with its weight in equation 3."""

    windows: list[Window] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)
    kinds: list[int] = field(default_factory=list)

    def add(self, windows: list[Window], weight: float, kind: int = NEAR) -> None:
        self.windows += windows
        self.weights += [weight] * len(windows)
        self.kinds += [kind] * len(windows)

    def add_shared(self, windows: list[Window], share: float, kind: int) -> None:
        self.add(windows, share * _QUERY_WEIGHT / (len(windows) + _HALF_WEIGHT_MATCHES), kind)


def is_heading(sentence: Sequence[str]) -> bool:
    """Whether most long words have capitals, which then say little about names."""
    initials = [word[0] for word in sentence if len(word) > 3 and word[0].isalpha()]
    return 3 * sum(map(str.islower, initials)) < len(initials)


class Collector:
    """Finds the contexts of tokens, and counts how often queries are answered. Threads may share it."""

    def __init__(self, source: ContextSource, settings: ContextSettings, lang: str | None = None) -> None:
        self._settings, self._lang = settings, lang
        self._most = settings.matches or MAX_MATCHES
        self._enough = settings.matches or 1
        self._source = source
        self._remembered = lru_cache(max(4096, _REMEMBERED_MATCHES // (self._most + 8)))(source.matches)
        self._counts: Counter[str] = Counter()
        self._counting = threading.Lock()

    def counts(self) -> dict[str, int]:
        """``unknown`` and ``helped`` tokens, and for each query how often it was ``asked`` and ``answered``.

        ``enough`` counts the answers with N_web matches. The keys read like ``left reduced: answered``.
        """
        with self._counting:
            return {"unknown": 0, "helped": 0, **dict(sorted(self._counts.items()))}

    def collect(self, window: Window, heading: bool = False) -> Contexts:
        events = ["unknown"]
        if self._settings.backoff:
            contexts = self._with_backoff(window, heading, events)
        else:
            contexts = self._paper_queries(window, events)
        with self._counting:
            self._counts.update([*events, "helped"] if contexts.windows else events)
        return contexts

    def _paper_queries(self, window: Window, events: list[str]) -> Contexts:
        contexts = Contexts()
        for side in SIDES:
            found = self._ask(side, window, events)
            if len(found) < self._enough:
                found = self._ask(f"{side} reduced", window, events)
            if len(found) < self._enough:
                return Contexts()
            contexts.add(found, 1.0)
        contexts.add(self._replacements(window, events), 1.0)
        return contexts

    def _with_backoff(self, window: Window, heading: bool, events: list[str]) -> Contexts:
        contexts = Contexts()
        folded = (*window[:CENTRE], lower(window[CENTRE], self._lang), *window[CENTRE + 1 :])
        share = self._share(folded, window) if folded != window and (heading or not _in_name(window)) else 0.0
        for side in SIDES:
            found = self._ask(side, window, events)
            if len(found) < self._enough:
                found = self._ask(f"{side} reduced", window, events)
            contexts.add_shared(found, 1 - share, NEAR)
            if len(found) < self._enough:
                contexts.add_shared(self._ask(f"{side} alone", window, events), 1 - share, ALONE)
            if share:
                contexts.add_shared(
                    self._ask(f"{side} alone", folded, events, "lower-case "), share, LOWER_CASE
                )
        if contexts.windows:
            contexts.add_shared(self._replacements(window, events), 1 / _QUERY_WEIGHT, REPLACEMENT)
        return contexts

    def _replacements(self, window: Window, events: list[str]) -> list[Window]:
        found = self._ask("replacement", window, events) if self._settings.queries == "all" else []
        return found if len(found) >= self._enough else []

    def _share(self, folded: Window, window: Window) -> float:
        """The share of the word's occurrences that are in lower case."""
        small, written = (
            sum(count for side in SIDES for _, count in self._matches(f"{side} alone", spelling))
            for spelling in (folded, window)
        )
        return small / (small + written) if small else 0.0

    def _matches(self, query: str, window: Window) -> list[tuple[Match, int]]:
        marked = zip(QUERIES[query], window, strict=True)
        pattern = tuple([None if mark == "*" else word for mark, word in marked if mark != "."])
        short = sum(map(len, window)) <= _MAX_REMEMBERED_CHARACTERS
        return (self._remembered if short else self._source.matches)(pattern, self._most + 1)

    def _ask(self, query: str, window: Window, events: list[str], label: str = "") -> list[Window]:
        """The window as each of the best matches changes it. The token's own context is no match."""
        first, end = QUERIES[query].index("*"), QUERIES[query].rindex("*") + 1
        before, own, after = window[:first], window[first:end], window[end:]
        matches = [match for match, _ in self._matches(query, window) if match != own]
        outcomes = ("asked", "answered", "enough")[: 1 + bool(matches) + (len(matches) >= self._enough)]
        events += [f"{label}{query}: {outcome}" for outcome in outcomes]
        return [before + match + after for match in matches[: self._most]]


def _in_name(window: Window) -> bool:
    """Whether a neighbour has a capital that the start of the sentence does not explain."""
    return window[CENTRE + 1][:1].isupper() or (window[CENTRE - 1][:1].isupper() and window[0] != EDGE)
