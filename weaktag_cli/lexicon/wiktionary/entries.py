"""What the readers of Wiktionary collect for one language. Its size depends on that language alone."""

import sys
from collections import Counter
from collections.abc import Collection, Iterable

from weaktag_cli.errors import InputError
from weaktag_cli.languages import language_key, wiktionary_code, wiktionary_language
from weaktag_cli.lexicon.listing import Listing, SourceReport, commonest
from weaktag_cli.lexicon.notation import wiktionary_notation
from weaktag_cli.lexicon.tagmaps import Headings
from weaktag_cli.lexicon.wiktionary.forms import (
    SEVERAL_WORDS,
    headword,
    is_several_words,
    ordinary_spelling,
    rejection_reason,
)
from weaktag_cli.lexicon.wiktionary.unlike_forms import UnlikeForms, is_unlike
from weaktag_cli.spelling import MAX_TOKEN_CHARACTERS, normalise

ContractionTable = dict[str, tuple[str, ...]]

_LANGUAGES_SHOWN = 40
_MOST_LANGUAGES = 20_000
_ENTRIES_SURVEYED = 20_000


class EntryCollector:
    """Words by heading, and contractions. Without ``lang``, the source must hold a single language."""

    def __init__(
        self,
        report: SourceReport,
        lang: str | None,
        skip_labels: Collection[str] = (),
        analyses: bool = False,
    ) -> None:
        self.report = report
        self.asked = lang
        self.own_key = language_key(lang) if lang else None
        self.lang = wiktionary_language(self.own_key) if self.own_key else None
        self.skip_labels = frozenset(label.lower() for label in skip_labels)
        self.found = False
        self.contractions: ContractionTable = {}
        self._others: Counter[str] = Counter()
        self._n_others = 0
        self._lemmas: dict[str, dict[str, str]] = {}  # heading -> word -> lemma
        self._unlike = UnlikeForms()
        self.keeps_analyses = analyses
        self._analyses: dict[tuple[str, str, str, str], None] = {}  # word, heading, lemma, labels

    def wants(self, *names: str) -> bool:
        """Whether an entry whose language has these codes and names, the surest first, is wanted.

        The later ones serve for a language that our table lacks. Other languages are counted.
        """
        keys = [language_key(name) for name in names if name]
        if not keys:
            self.report.dropped["no language"] += 1
            return False
        self.lang = self.lang or keys[0]
        if wanted := keys[0] in (self.lang, self.own_key) or (
            self.lang in keys and not wiktionary_code(self.lang)
        ):
            self.found = True
        if not wanted or not self.asked:
            self.count_language(keys[0])
        return wanted

    def count_language(self, key: str) -> None:
        if key in self._others or len(self._others) < _MOST_LANGUAGES:
            self._others[key] += 1
        self._n_others += 1
        if self._n_others >= _ENTRIES_SURVEYED and not self.asked:
            self._check_single_language()

    def add(self, title: str, heading: str, lemma: str = "", forms: Iterable[str] = ()) -> None:
        """An entry: its headword, the lemma that it is a form of, and the cells of its tables."""
        lang, word, dropped = self.lang or "", normalise(headword(title)).strip(), self.report.dropped
        if not word or "\t" in word or "\n" in word or "\r" in word:
            dropped["no word"] += 1
            return
        if is_several_words(word, lang):
            dropped[SEVERAL_WORDS] += 1
            return
        lemma = " ".join(ordinary_spelling(headword(lemma), lang).split()) or word
        lemmas = self._lemmas.setdefault(heading, {})
        if lemma == word or word not in lemmas:  # a lemma of its own comes before being a form of another
            lemmas[word] = lemma
        self._unlike.add_headword(word, heading)
        n_phrases = 0
        for cell in forms:
            if " " in cell and cell[0].isalpha() and lang != "vi":  # most of a German table, so tested first
                n_phrases += 1
                continue
            form = ordinary_spelling(cell, lang)
            if fault := rejection_reason(form, word, lang):
                dropped[fault] += 1
            elif form[:2] != word[:2] and is_unlike(form, word):
                self._unlike.add(form, heading, lemma)
            elif form not in lemmas:
                lemmas[form] = lemma
        if n_phrases:
            dropped[SEVERAL_WORDS] += n_phrases

    def add_analysis(self, form: str, heading: str, lemma: str, labels: Iterable[str]) -> None:
        """It is listed only if ``add`` accepts the form under that heading."""
        lang = self.lang or ""
        form, lemma = headword(form), " ".join(ordinary_spelling(headword(lemma), lang).split())
        self._analyses[ordinary_spelling(form, lang), heading, lemma, sys.intern(";".join(labels))] = None

    def add_contraction(self, title: str, parts: tuple[str, ...]) -> None:
        """The first definition counts: it is the usual reading."""
        word = normalise(headword(title))
        if (
            parts
            and word.split() == [word]
            and word not in parts
            and max(map(len, [word, *parts])) <= MAX_TOKEN_CHARACTERS
        ):
            self.contractions.setdefault(
                word, tuple(ordinary_spelling(part, self.lang or "") for part in parts)
            )

    def _check_single_language(self) -> None:
        if len(self._others) > 1:
            cause = f"it holds several languages; choose one with --lang: {self._languages()}"
            raise InputError(self.report.path, None, cause)

    def _languages(self) -> str:
        return commonest(self._others, _LANGUAGES_SHOWN)

    def listing(self, headings: Headings) -> Listing:
        if not self.asked:
            self._check_single_language()
        elif not self.found and self._others:
            cause = f"it has no entries for --lang {self.asked}; its languages are {self._languages()}"
            raise InputError(self.report.path, None, cause)
        if n_dropped := self._unlike.settle(self._lemmas, headings):
            self.report.dropped["other words in tables"] += n_dropped
        rows = [row for row in self._analyses if row[0] in self._lemmas.get(row[1], ())]
        analysed = {row[:2] for row in rows}
        rows += [
            (word, heading, lemma, "")
            for heading, lemmas in self._lemmas.items()
            for word, lemma in lemmas.items()
            if (word, heading) not in analysed
        ]
        words, labels, lemmas, feats = ([row[column] for row in rows] for column in range(4))
        notation = wiktionary_notation(dict.fromkeys(self._lemmas, 1), headings)
        return Listing(words, labels, notation, self.report, lemmas, feats=feats if analysed else None)
