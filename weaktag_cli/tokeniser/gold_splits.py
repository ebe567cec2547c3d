"""Learn from a corpus's multiword tokens which forms and endings are split."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.spelling import MAX_TOKEN_CHARACTERS, normalise
from weaktag_cli.tokeniser.contractions import (
    LIKELY,
    MAX_PIECES,
    SURE,
    Contractions,
    Ending,
    Pieces,
)

_FEWEST_HOSTS = 4  # different ones, before an ending counts as a rule
_LEAST_PRECISION = 0.75  # the share of the word types with an ending that must be split there
_LONGEST_TAIL = 3

Analyses = dict[str, Counter[Pieces]]  # token -> how often it is split in each way; () is "not at all"


def lone_counts(corpus: Corpus) -> list[int]:
    """[word id] how often the word is a token of its own, outside any multiword token."""
    inside = [i for first, (n_words, _) in corpus.multiwords.items() for i in range(first, first + n_words)]
    return (corpus.counts() - np.bincount(corpus.words[inside], minlength=len(corpus.vocab))).tolist()


def with_gold_splits(rules: Contractions, corpus: Corpus) -> Contractions:
    """The rules, changed to split each form of a normalised corpus as the corpus mostly does."""
    split: Analyses = defaultdict(Counter)
    for first, (n_words, token) in corpus.multiwords.items():
        words = [corpus.vocab[word] for word in corpus.words[first : first + n_words].tolist()]
        if n_words <= MAX_PIECES and all(map(_is_storable, [token, *words])):
            split[rules.fold(token)][tuple(map(rules.fold, words))] += 1
    written = {word: count for word, count in zip(corpus.vocab, lone_counts(corpus), strict=True) if count}
    whole: Counter[str] = Counter()
    for word, count in written.items():
        whole[rules.fold(word)] += count
    rules = replace(rules, endings=_endings(rules, split, whole))
    forms = dict(rules.forms)
    for token, analyses in split.items():
        pieces = analyses.most_common(1)[0][0]
        if analyses.total() > whole[token] and rules.split(token) != pieces:
            forms[token] = pieces
    rules = replace(rules, forms=dict(forms))
    for token, _ in rules.find(whole):
        n_split = split[token].total() if token in split else 0
        n_split += any(ending.certainty == SURE for _, _, ending in rules.matches(token))
        if whole[token] > n_split + (token in rules.forms) and _is_storable(
            token
        ):  # a listed form has a vote
            forms[token] = ()
    capitalised = Counter(normalise(token) for _, token in corpus.multiwords.values())
    for word, _ in replace(rules, forms=dict(forms)).find(written):
        if not word.islower() and written[word] > 2 * capitalised[word] + 1 and _is_storable(word):
            forms[word] = ()  # the name Al beside the contraction al
    return replace(rules, forms=forms)


def _is_storable(word: str) -> bool:
    return len(word) <= MAX_TOKEN_CHARACTERS and word.split() == [word]


def _endings(rules: Contractions, split: Analyses, whole: Counter[str]) -> dict[str, Ending]:
    """Drop the endings that the corpus contradicts, and add the shortest that it nearly always splits."""
    seen: dict[str, Counter[Ending]] = defaultdict(Counter)
    for token, analyses in split.items():
        host, *clitics = analyses.most_common(1)[0][0]
        if token.startswith(host) and analyses.total() > whole[token]:
            for n_tail in range(min(_LONGEST_TAIL, len(host) - 1) + 1):
                spelling, tail = token[len(host) - n_tail :], host[len(host) - n_tail :]
                certainty = LIKELY if spelling.isalpha() else SURE
                seen[spelling][Ending(certainty, tail, tuple(clitics))] += 1
    found = {
        spelling: votes.most_common(1)[0][0]
        for spelling, votes in seen.items()
        if len(spelling) >= 2 and votes.most_common(1)[0][1] >= _FEWEST_HOSTS
    }
    every = replace(rules, endings={**found, **rules.endings})
    n_whole = Counter(
        spelling for word in whole if word not in split for spelling, _, _ in every.matches(word)
    )
    n_split = Counter(spelling for token in split for spelling, _, _ in every.matches(token))
    endings = {
        spelling: ending
        for spelling, ending in rules.endings.items()
        if ending.certainty not in (SURE, LIKELY) or n_whole[spelling] < _FEWEST_HOSTS + 3 * n_split[spelling]
    }
    for spelling in sorted(found, key=lambda spelling: (len(spelling), spelling)):
        n_right = seen[spelling][found[spelling]]
        covered = any(spelling.endswith(shorter) for shorter in endings if endings[shorter].certainty == SURE)
        if not covered and n_right >= _LEAST_PRECISION * (n_split[spelling] + n_whole[spelling]):
            endings.setdefault(spelling, found[spelling])
    return endings
