"""Learn whether a language without a table writes apostrophes and colons as letters (tz'i', 'ike, owí:ra)."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from weaktag_cli.corpus import Corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.spelling import normalise
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.tables import language_table

_LETTER = r"[^\W\d_][\u0300-\u036f]*"
_WORD = rf"{_LETTER}(?:{_LETTER}|[':-])*"
_INITIAL = re.compile(rf"'{_LETTER}{_WORD}")
_FINAL = re.compile(rf"'?{_LETTER}{_WORD}(?<!')'")
_INNER_COLON = re.compile(rf"'?{_WORD}:'?{_WORD}")
_FINAL_COLON = re.compile(rf"'?{_WORD}(?<!:):")
_INNER_APOSTROPHE = re.compile(rf"((?:{_LETTER})+')({_WORD})")
_AROUND_WORDS = '.,;!?…"“”„«»()[]¿¡—–'

# Where the marks are punctuation, a few words still seem to own one, so a habit needs these shares.
_SHARE_OF_LISTED = 0.01  # of the words of a dictionary or a gold corpus
_SHARE_OF_TYPES = 0.003  # of a text's recurring words
_SHARE_OF_TOKENS = 0.005
_ENOUGH_TO_OBJECT = 20  # uses in a text
_GLOTTAL_ELISIONS = frozenset({"t'", "s'"})  # French elisions that are common letters elsewhere


class _Evidence:
    """Words in lower case. Only those with an apostrophe or a colon are looked at closely."""

    def __init__(self, lists: Iterable[Collection[str]], texts: Iterable[Corpus]) -> None:
        unnamed = language_table(None)
        self.elisions = frozenset(unnamed["proclitics"])
        self.clitics = frozenset(item.partition("=")[0] for item in unnamed["sure_endings"])
        self.lists = [(_marked(words), len(words)) for words in lists]
        self.counts: Counter[str] = Counter()
        for text in texts:
            for word, count in zip(text.vocab, text.counts().tolist(), strict=True):
                self.counts[normalise(word).strip(_AROUND_WORDS).lower()] += count
        self.written = _marked(self.counts)
        self._n_recurring = sum(count > 1 for count in self.counts.values())

    def matching(self, pattern: re.Pattern[str], words: set[str]) -> list[str]:
        return list(filter(pattern.fullmatch, words - self.elisions - self.clitics))

    def uses(self, words: Iterable[str]) -> int:
        return sum(self.counts[word] for word in words)

    def keeps_its_mark(self, word: str) -> bool:
        """A quotation mark comes and goes, but a letter is there whenever its word is."""
        bare = word.strip("':")
        return bare == word or self.counts[word] > 4 * self.counts[bare]

    def is_habit(self, pattern: re.Pattern[str], trust_text: bool = True) -> bool:
        marked = self.matching(pattern, self.written)
        steady = [word for word in marked if self.keeps_its_mark(word)]
        if any(len(self.matching(pattern, words)) >= _SHARE_OF_LISTED * n for words, n in self.lists):
            return self.uses(marked) < _ENOUGH_TO_OBJECT or 2 * self.uses(steady) > self.uses(marked)
        recurring = [word for word in steady if self.counts[word] > 1]
        return (
            trust_text
            and 2 * self.uses(recurring) > self.uses(marked)
            and len(recurring) >= _SHARE_OF_TYPES * self._n_recurring
            and self.uses(recurring) >= _SHARE_OF_TOKENS * self.counts.total()
        )

    def inner_apostrophes(self) -> tuple[Counter[str], int]:
        """How many words start with each elision, and how many others have an apostrophe inside."""
        elided: Counter[str] = Counter()
        n_others = 0
        for word in self.written.union(*(words for words, _ in self.lists)):
            parts = _INNER_APOSTROPHE.fullmatch(word)
            if (start := parts[1] if parts else word) in self.elisions:
                elided[start] += 1
            elif parts and not word.endswith(tuple(self.clitics)):
                n_others += 1
        return elided, n_others


def _marked(words: Iterable[str]) -> set[str]:
    return {word.lower() for word in words if "'" in word or ":" in word}


def with_letters(
    rules: TokenRules, texts: Iterable[Corpus], labelled: Sequence[Corpus], dictionary: Dictionary | None
) -> TokenRules:
    """The rules with the marks that the data uses as letters. ``texts`` are cut only at spaces."""
    lists: list[Collection[str]] = [corpus.vocab for corpus in labelled]
    lists += [dictionary.entries] if dictionary else []
    evidence = _Evidence(lists, texts)
    if not (evidence.lists or evidence.counts):
        return rules
    elided, n_others = evidence.inner_apostrophes()
    n_opening = evidence.uses(word for word in evidence.written if word[0] == "'")
    n_closing = evidence.uses(word for word in evidence.written if word[-1] == "'")
    paired = 3 * min(n_opening, n_closing) > 2 * max(n_opening, n_closing)  # as quotation marks are
    trust_text = not paired or n_others > len(evidence.counts) // 20
    initial, final = evidence.is_habit(_INITIAL, trust_text), evidence.is_habit(_FINAL, trust_text)
    colon = evidence.is_habit(_INNER_COLON)
    final_colon = colon and evidence.is_habit(_FINAL_COLON)
    listed = _marked(word for words in lists for word in words)
    contracted = {token.lower() for corpus in labelled for _, token in corpus.multiwords.values()}
    table = {
        "initial_letters": ["'"] * initial,
        "inner_letters": ["'"] * (initial or final) + [":"] * colon,
        "final_letters": ["'"] * final + [":"] * final_colon,
        # Without a habit, there may still be a few such words, like Afrikaans 'n and Gaelic a'.
        "whole": [
            word
            for word in (listed & evidence.written) - evidence.elisions - evidence.clitics
            if ((word[0] == "'" and not initial) or (word[-1] == "'" and not final))
            and word.strip("'")[:1].isalpha()
            and word.strip("'") not in contracted
            and evidence.counts[word] > 1
            and evidence.keeps_its_mark(word)
        ],
    }
    if rules.contractions.lang is None:
        n_elided = sum(n for start, n in elided.items() if start not in _GLOTTAL_ELISIONS)
        if initial or final or n_others > max(2 * n_elided, len(evidence.counts) // 100, 2):
            rules = _without_elisions(rules, evidence.elisions)
            rules = replace(rules, contractions=replace(rules.contractions, endings={})) if final else rules
        elif not n_elided:
            rules = _without_elisions(rules, _GLOTTAL_ELISIONS)
    return rules.with_table({heading: items for heading, items in table.items() if items})


def _without_elisions(rules: TokenRules, elisions: frozenset[str]) -> TokenRules:
    return replace(
        rules, spellings={**rules.spellings, "proclitics": rules.spellings["proclitics"] - elisions}
    )
