"""Learn from a corpus's words how its treebank treats hyphens, full stops and apostrophes."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.reading import corpus_of_lines
from weaktag_cli.tokeniser.gold_splits import lone_counts
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_LETTER = r"[^\W\d_]"
_ENOUGH = 5  # cases, before a corpus overrules a table


class _Evidence:
    """Counts over a normalised corpus, in small letters."""

    def __init__(self, corpus: Corpus, fold: Callable[[str], str]) -> None:
        self._corpus, self._fold = corpus, fold
        self._ids = {word: index for index, word in enumerate(corpus.vocab)}
        self._inner = np.ones(corpus.n_words, bool)  # neither first nor last in its sentence
        edges = np.concatenate([corpus.offsets[:-1], corpus.offsets[1:] - 1])
        self._inner[edges[(edges >= 0) & (edges < corpus.n_words)]] = False
        self.words: Counter[str] = Counter()
        for word, count in zip(corpus.vocab, lone_counts(corpus), strict=True):
            self.words[fold(word)] += count
        self.marked = {
            word: count
            for word, count in self.words.items()
            if count and not word.isalnum() and word.split() == [word]
        }

    def like(self, pattern: str) -> dict[str, int]:
        """The words with some punctuation that match as a whole."""
        matches = re.compile(pattern).fullmatch
        return {word: count for word, count in self.marked.items() if matches(word)}

    def count(self, pattern: str) -> int:
        return sum(self.like(pattern).values())

    def around(self, mark: str) -> list[tuple[str, str]]:
        """The words on either side of each use of this mark as a token inside a sentence."""
        words, vocab = self._corpus.words, self._corpus.vocab
        places = np.flatnonzero((words == self._ids.get(mark, -1)) & self._inner)
        pairs = zip(words[places - 1].tolist(), words[places + 1].tolist(), strict=True)
        return [(self._fold(vocab[before]), self._fold(vocab[after])) for before, after in pairs]


def with_conventions(rules: TokenRules, corpus: Corpus) -> TokenRules:
    """The rules, changed wherever a normalised corpus clearly tokenises otherwise."""
    evidence = _Evidence(corpus, rules.contractions.fold)
    conventions = set(rules.conventions)
    for name, (n_for, n_against) in _votes(evidence).items():
        if n_for >= _ENOUGH and n_for > 2 * n_against:
            conventions.add(name)
        elif n_against >= _ENOUGH and n_against > 2 * n_for:
            conventions.discard(name)
    spellings = dict(rules.spellings)
    listed = frozenset().union(*spellings.values())
    for role, words in _spellings(evidence, "split_hyphens" in conventions).items():
        if "'" in spellings.get("inner_letters", ()) and role in ("proclitics", "enclitics"):
            words = {word for word in words if "'" not in word}  # ja' is a word, and no elision
        spellings[role] = spellings.get(role, frozenset()) | (words - listed)
    rules = replace(rules, conventions=frozenset(conventions), spellings=spellings)
    whole = spellings["whole"] | _still_cut(evidence, rules)
    return replace(rules, spellings={**spellings, "whole": whole})


def _votes(evidence: _Evidence) -> dict[str, tuple[int, int]]:
    """For each convention, the cases for it and against it."""
    hyphens, stops = evidence.around("-"), evidence.around(".")
    n_repeated = evidence.count(rf"({_LETTER}{{3,}})-\1\w*")
    return {
        "split_hyphens": (
            sum(before.isalpha() and after.isalpha() for before, after in hyphens),
            evidence.count(rf"{_LETTER}{{3,}}(-{_LETTER}+)+") - n_repeated,
        ),
        "keep_reduplication": (n_repeated, sum(before == after for before, after in hyphens)),
        "split_ranges": (
            sum(before.isdigit() and after.isdigit() for before, after in hyphens),
            evidence.count(r"(?!\d{3}-\d{4})\d+-\d+"),
        ),
        "keep_slashes": (evidence.count(rf"{_LETTER}{{2,}}/{_LETTER}{{2,}}"), len(evidence.around("/"))),
        "keep_percent": (evidence.count(r"[\d.,]+%"), evidence.words["%"]),
        "keep_hanging_hyphens": (len(evidence.like(rf"{_LETTER}{{4,}}-")), len(hyphens) // 10),
        "ordinal_periods": (evidence.count(r"\d\d?\."), sum(before.isdigit() for before, _ in stops)),
        "split_periods": (
            sum(len(before) == 1 and before.isalpha() for before, _ in stops),
            evidence.count(rf"{_LETTER}+\."),
        ),
    }


def _spellings(evidence: _Evidence, hyphens_split: bool) -> dict[str, set[str]]:
    words = evidence.words
    abbreviations = evidence.like(rf"(?!({_LETTER}\.){{2,}}$)({_LETTER}+\.)+")  # U.S. needs no listing
    before_hyphen = Counter(before + "-" for before, _ in evidence.around("-"))
    starts: Counter[str] = Counter()
    ends: Counter[str] = Counter()
    for word, count in evidence.like(r"\w+(['-]\w+)+").items():
        parts = re.split("(['-])", word)
        starts["".join(parts[:2])] += count
        ends["".join(parts[-2:])] += count
    elided = evidence.like(rf"{_LETTER}{{1,8}}'") | {
        word: count for word, count in evidence.like(rf"{_LETTER}{{1,5}}-").items() if count >= 2 * _ENOUGH
    }
    leaning = {word: count for word, count in evidence.like(rf"(['-]{_LETTER}{{1,5}})+").items() if count > 2}
    return {
        "abbreviations": {word for word, count in abbreviations.items() if count > words[word[:-1]]},
        "proclitics": {word for word, count in elided.items() if count > starts[word]},
        "enclitics": {word for word, count in leaning.items() if count > 2 * ends[word]},
        "whole": {word for word in leaning if word[0] == "'"},
        "prefixes": {
            start
            for start, count in starts.items()
            if hyphens_split
            and start[-1] == "-"
            and start[:-1].isalpha()
            and count > before_hyphen[start] + 1
        },
    }


def _still_cut(evidence: _Evidence, rules: TokenRules) -> set[str]:
    """The recurring words that the rules would cut in spite of all this, such as b/c."""
    apart = Counter(f"{before}{mark}{after}" for mark in "-/" for before, after in evidence.around(mark))
    words = [
        word
        for word, count in evidence.like(r"(?!.*\d)[^.'-].{0,20}[^.-]").items()
        if count > apart[word] + 1
    ]
    uncontracted = Tokeniser(TokenRules(rules.conventions, rules.spellings))
    lengths = corpus_of_lines(words, "text", uncontracted).lengths().tolist()
    return {word for word, length in zip(words, lengths, strict=True) if length > 1}
