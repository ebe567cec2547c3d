"""Gather the distinct rows of a lexicon as it streams by, so that memory does not grow with repeats."""

from weaktag_cli.lexicon.listing import Listing, SourceReport
from weaktag_cli.lexicon.notation import Notation
from weaktag_cli.lexicon.wiktionary.forms import SEVERAL_WORDS, is_several_words
from weaktag_cli.spelling import normalise

AFFIXES = "affixes and bound forms"


def is_bound(form: str) -> bool:
    """Whether a lexicon marks the form as a part of words: ``-oli``, ``nara-``, ``*kar``."""
    return len(form) > 1 and (form[0] in "-‐‑*~" or form[-1] in "-‐‑~") and any(map(str.isalpha, form))


class Rows:
    def __init__(self, path: str, kind: str, lang: str | None) -> None:
        self.report = SourceReport(path, kind)
        self._lang = lang or ""
        self._lines: dict[tuple[str, str, str, str], int] = {}  # word, label, lemma, features -> first line

    def add(self, line: int, word: str, label: str, lemma: str = "", feats: str = "") -> None:
        word, label, lemma, feats = (" ".join(cell.split()) for cell in (word, label, lemma, feats))
        if not word:
            self.drop("no word")
        elif not label:
            self.drop("no tag")
        elif is_several_words(word, self._lang):
            self.drop(SEVERAL_WORDS)
        else:
            self._lines.setdefault((normalise(word), label, normalise(lemma), feats), line)

    def drop(self, reason: str) -> None:
        self.report.dropped[reason] += 1

    def labels(self) -> set[str]:
        return {label for _, label, _, _ in self._lines}

    def listing(self, notation: Notation) -> Listing:
        words, labels, lemmas, feats = zip(*self._lines, strict=True) if self._lines else ((), (), (), ())
        lines = list(self._lines.values())
        return Listing(words, labels, notation, self.report, lemmas, lines=lines, feats=feats)
