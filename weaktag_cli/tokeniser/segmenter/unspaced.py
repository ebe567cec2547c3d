"""Find words that spaces do not show, from a dictionary and raw text.

Some scripts have no spaces, and some languages put one after every syllable. The dictionary's words are the
candidates, and Viterbi training gives them probabilities. Neighbours that are seldom apart become words too.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import chain, product
from string import digits

import numpy as np
from numpy.typing import ArrayLike, NDArray

from weaktag_cli.corpus import Corpus
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.segmenter import _letters
from weaktag_cli.tokeniser.segmenter.autonomy import autonomous_strings
from weaktag_cli.tokeniser.segmenter.kana import HAN, HIRAGANA, with_stems
from weaktag_cli.tokeniser.segmenter.settings import Listed
from weaktag_cli.tokeniser.segmenter.unigram import (
    Estimator,
    Unigrams,
    distinct,
    length_rows,
    no_weights,
    spelling_weights,
)
from weaktag_cli.tokeniser.segmenter.word_model import (
    AS_RULES,
    CUT,
    FREE,
    INSIDE,
    N_ROLES,
    SPACED,
    Scores,
    Statuses,
    class_of,
    closed_gaps,
)

_SYLLABIC = {HAN, HIRAGANA, *map(_letters.script_class, ["KATAKANA", "YI"])}
_ALPHABETS = ["THAI", "LAO", "KHMER", "MYANMAR", "TIBETAN", "JAVANESE", "BALINESE", "TAI"]
UNSPACED = frozenset({*_SYLLABIC, *map(_letters.script_class, _ALPHABETS)})
"""The classes of the scripts that are written without spaces."""

GUESSED = (
    "no spaces between words, and no dictionary that covers them: a third of our guesses will be wrong; "
    "give a dictionary or gold sentences, or pass segmented text with --input-format tokens"
)

_LEAST_SHARE = 0.1  # of a text's letters, before a script matters
_JOINED_SHARE = 0.2  # of the dictionary's entries and of the text's tokens, for phrases to be words
_SMALL_DICTIONARY = 1000
_N_COMMON = 200
_FEWEST_USES = 2
_WORD_COST = 8  # against autonomy, which alone cuts too often
_LEAST_COVERAGE = 0.4  # of the letters, by the dictionary; with less, words are guessed
_STRAY = 0.002  # a script that starts no more of the tokens is only quoted
_UNKNOWN = -6.0  # the log probability that a word is not in the lexicon
_COHESION = 0.1  # P(b after a) times P(a before b), for two neighbours to be one word


def is_unspaced(text: Corpus) -> bool:
    """Whether the text is in a script without spaces, and nobody has put any in."""
    n_letters = n_unspaced = in_long_tokens = 0
    for word, count in zip(text.vocab, text.counts().tolist(), strict=True):
        n_letters += len(word) * count
        if not word.isascii() and (script := class_of(word.lstrip(digits)[0])) in UNSPACED:
            n_unspaced += len(word) * count
            in_long_tokens += len(word) * count * (len(word) > (4 if script in _SYLLABIC else 14))
    return n_unspaced > _LEAST_SHARE * n_letters and 3 * in_long_tokens > n_unspaced


def unspaced_gaps(scripts: Iterable[int]) -> Statuses:
    """Any gap inside these scripts may end a word, and one between an unspaced script and another does."""
    statuses, chosen = closed_gaps(), sorted(UNSPACED)
    statuses[INSIDE][chosen, :] = statuses[INSIDE][:, chosen] = CUT
    statuses[INSIDE][chosen, chosen] = AS_RULES
    for script in scripts:
        statuses[INSIDE, script, script] = FREE
    if statuses[INSIDE, HIRAGANA, HIRAGANA] == FREE:
        statuses[INSIDE, HAN, HIRAGANA] = statuses[INSIDE, HIRAGANA, HAN] = FREE
    return statuses


def learn_unspaced(rules: TokenRules, text: Corpus, listed: Listed, given: Listed) -> Unigrams | None:
    """A model for a text without spaces between its words; None for any other."""
    if not is_unspaced(text):
        return None
    lines = [" ".join(sentence) for sentence in text.sentences()]
    known = [word for word in chain(given, listed) if class_of(word[0]) in UNSPACED and " " not in word]
    singles = sorted(c for c in set("".join(text.vocab)) if class_of(c) in (HAN, HIRAGANA))
    spelled = known if len(known) > _SMALL_DICTIONARY else [*known, *text.vocab[:20_000]]
    weights = spelling_weights(spelled[:: len(spelled) // 30_000 + 1])
    length_rows(weights)[:, 1:] = _UNKNOWN
    letters = Counter(class_of(word[0]) for word in text.vocab)
    scripts = [script for script in UNSPACED if letters[script] > _STRAY * len(text.vocab)]
    start = Unigrams(unspaced_gaps(scripts), [], weights[:0], weights, 16)
    candidates, stems = with_stems([*known, *singles], listed, text)
    model, cut = _trained(rules, lines, start, distinct([*given, *candidates]))
    sizes = cut.counts() * [len(word) * (class_of(word[0]) in UNSPACED) for word in cut.vocab]
    if sizes[[word in listed for word in cut.vocab]].sum() < _LEAST_COVERAGE * sizes.sum():
        return replace(_guessed(rules, lines, start, distinct([*given, *known])), findings=(GUESSED,))
    new = _inseparable(cut, stems.union(known, (letter for letter in singles if class_of(letter) != HAN)))
    model, cut = _trained(rules, lines, start, distinct([*model.words, *new]), model)
    model = _without_phrases(model, cut, given, "", stems)
    model, _ = _trained(rules, lines, start, model.words, model)
    finding = f"no spaces between words: cut by a lexicon of {len(model.words):,} words"
    return replace(model, findings=(finding,))


def _guessed(rules: TokenRules, lines: list[str], start: Unigrams, known: list[str]) -> Unigrams:
    """A model of the text as it is cut into the strings that have most autonomy, or are known words."""
    runs = [run for line in lines for run in line.split() if class_of(run[0]) in UNSPACED]
    scores = autonomous_strings(runs, 4 if any(class_of(run[0]) == HAN for run in runs[::50]) else 8)
    scores |= {word: max(scores.get(word, 0), 0) + len(word) for word in known}
    words, weights = distinct(scores), no_weights()
    length_rows(weights)[:, 0, 0] = -_WORD_COST
    values = _in_every_role([scores[word] - _WORD_COST for word in words])
    estimator = Estimator(rules, lines, words)
    counts = estimator.counts(estimator.cut(replace(start, words=words, scores=values, weights=weights))[0])
    kept = np.flatnonzero((counts >= _FEWEST_USES) | np.isin(np.arange(len(words)), estimator.places(known)))
    return replace(start, words=[words[k] for k in kept.tolist()], scores=_log_shares(counts[kept]))


def _log_shares(counts: NDArray[np.float64]) -> Scores:
    return _in_every_role(np.log((counts + 0.5) / (counts.sum() + 0.5 * len(counts))))


def _in_every_role(scores: ArrayLike) -> Scores:
    return np.repeat(np.asarray(scores, np.float32)[:, None], N_ROLES, 1)


def _without_phrases(
    model: Unigrams, text: Corpus, given: Listed, space: str, stems: Collection[str] = ()
) -> Unigrams:
    """Drop entries such as "this one", which treebanks split: two commoner words, or two of the override's.

    Han characters are exempt, as any two common ones may make a word.
    """
    counts = dict(zip(text.vocab, text.counts().tolist(), strict=True))
    common = sorted(counts, key=lambda word: -counts[word])[:_N_COMMON]
    phrases = {
        phrase
        for one, other in product(common, repeat=2)
        if counts.get(phrase := one + space + other, 0) < min(counts[one], counts[other])
        if not class_of(one[0]) == class_of(other[0]) == HAN
    }
    phrases.update(map(space.join, product(sorted(counts.keys() & given.keys())[:_N_COMMON], repeat=2)))
    kept = [k for k, word in enumerate(model.words) if word not in phrases or word in given or word in stems]
    return replace(model, words=[model.words[k] for k in kept], scores=model.scores[kept])


def learn_spaced_words(rules: TokenRules, text: Corpus, listed: Listed, given: Listed) -> Unigrams | None:
    """A model for a text with a space after each syllable; None for any other."""
    fold = rules.contractions.fold
    phrases = [word for word in chain(given, listed) if " " in word]
    if len(phrases) < max(100, _JOINED_SHARE * len(listed)):
        return None
    small = text.respelled(fold)
    ids = {word: index for index, word in enumerate(small.vocab)}
    parts = [[ids.get(part, -1) for part in fold(phrase).split()] for phrase in phrases]
    pairs = [part[0] * len(ids) + part[1] for part in parts if len(part) == 2 and min(part) >= 0]
    joined = np.isin(small.words[:-1].astype(np.int64) * len(ids) + small.words[1:], pairs)
    if 2 * joined.sum() < _JOINED_SHARE * text.n_words:
        return None
    script = Counter(class_of(phrase[0]) for phrase in phrases).most_common(1)[0][0]
    statuses, weights = closed_gaps(), no_weights()
    statuses[SPACED, script, script] = FREE
    lengths = length_rows(weights)
    lengths[:, 0, 0], lengths[:, 1:] = -30, 0  # only capitals make an unknown word of several syllables
    lengths[script + _letters.CAPITAL_SHAPE, 0, 0] = -6
    lengths[script + _letters.CAPITAL_SHAPE, 1:] = -4
    words = distinct([*phrases, *(word for word in small.vocab if class_of(word[0]) == script)])
    lines = [" ".join(sentence) for sentence in text.sentences()]
    found, cut = _trained(rules, lines, Unigrams(statuses, [], weights[:0], weights, 4), words)
    return replace(
        _without_phrases(found, cut, given, " "),
        findings=(f"words with spaces in them: the dictionary's {len(phrases):,}, and names",),
    )


def _trained(
    rules: TokenRules,
    lines: list[str],
    start: Unigrams,
    words: list[str],
    earlier: Unigrams | None = None,
) -> tuple[Unigrams, Corpus]:
    """Viterbi training, from equal probabilities or from those of an earlier model of the first words."""
    estimator = Estimator(rules, lines, words)
    scores = _in_every_role([-9.0 - (len(word) == 1 and class_of(word) == HAN) for word in words])
    if earlier:
        scores[: len(earlier.words)] = earlier.scores
    for _ in range(2):
        text, _ = estimator.cut(replace(start, words=words, scores=scores))
        scores = _log_shares(estimator.counts(text))
    return replace(start, words=words, scores=scores), text


def _inseparable(text: Corpus, listed: Collection[str]) -> list[str]:
    """The recurring unknown words, and the pairs of neighbours that account for much of both words' uses."""
    counts, n_types = text.counts(), len(text.vocab)
    pairs, together = np.unique(
        text.words[:-1].astype(np.int64) * n_types + text.words[1:], return_counts=True
    )
    first, second = np.divmod(pairs, n_types)
    close = (together >= 4) & (together**2 >= _COHESION * counts[first] * counts[second])
    found = [text.vocab[word] for word in np.flatnonzero(counts >= 3).tolist() if len(text.vocab[word]) > 2]
    for one, other in zip(first[close].tolist(), second[close].tolist(), strict=True):
        left, right = text.vocab[one], text.vocab[other]
        if class_of(left[0]) == class_of(right[0]) and not (left in listed and right in listed):
            found.append(left + right)
    return [word for word in found if class_of(word[0]) in UNSPACED]
