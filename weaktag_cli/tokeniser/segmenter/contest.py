"""Learn each part of a segmenter from gold text, and keep it only if it beats the rules on text held out."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.reading import corpus_of_lines
from weaktag_cli.spelling import normalise
from weaktag_cli.tokeniser.gold_splits import with_gold_splits
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.segmenter.classifiers import SpellingModel
from weaktag_cli.tokeniser.segmenter.evidence import Evidence
from weaktag_cli.tokeniser.segmenter.gold import Gold, Piece
from weaktag_cli.tokeniser.segmenter.gold_sentences import SentenceLearner
from weaktag_cli.tokeniser.segmenter.gold_spellings import learn_spellings
from weaktag_cli.tokeniser.segmenter.gold_words import ALL_FOLDS, N_FOLDS, WordLearner, folds_of
from weaktag_cli.tokeniser.segmenter.segmenter import Segmenter
from weaktag_cli.tokeniser.segmenter.settings import Learning
from weaktag_cli.tokeniser.segmenter.unigram import Unigrams
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_FEWEST_SENTENCES = N_FOLDS
_MOST_WORDS, _MOST_CONTEST_WORDS = 300_000, 24_000
_SMALL_GOLD = 10_000  # words; with no more, every sentence is held out in turn

# The least gains in F1. The lattice costs time, so it must earn its place.
_SPELLING_GAIN, _LATTICE_GAIN, _SENTENCE_GAIN = 0.001, 0.005, 0.005
_STOP_GAIN = 0.2  # of the errors, if ends are at punctuation: a smaller gain is lost on other kinds of text

Losses = NDArray[np.float64]
"""[sentence held out] its part of 1 - F1."""


def learn_tokeniser(
    rules: TokenRules, evidence: Evidence, gold: Gold | None, learning: Learning
) -> Tokeniser:
    """``rules`` list the gold text's multiword tokens, and those of ``evidence`` do not."""
    prior, forced = evidence.unigrams(learning.settings.clitics), learning.settings.mode == "learned"
    if not gold or gold.corpus.n_sentences < _FEWEST_SENTENCES:
        return Tokeniser(rules, Segmenter(prior.model, findings=prior.findings) if prior else None)
    gold = gold.sample(_MOST_WORDS)
    whole = trial = _Ways(evidence, gold, prior, learning.seed)
    if gold.corpus.n_words > 2 * _MOST_CONTEST_WORDS:
        trial = _Ways(evidence, gold.sample(_MOST_CONTEST_WORDS), prior, learning.seed)
    way, finding = _best_way(trial, forced or bool(learning.settings.clitics))
    if way and (found := way(whole, ALL_FOLDS)) and found.segmenter:
        rules, segmenter = found.rules, replace(found.segmenter, findings=(finding,))
    else:
        segmenter = Segmenter()
    segmenter = _with_sentences(rules, segmenter, gold, learning.seed, forced)
    return Tokeniser(rules, segmenter if segmenter.findings else None)


def _f1_losses(n_right: ArrayLike, n_found: ArrayLike, n_gold: ArrayLike = 1) -> Losses:
    totals = np.add(n_found, n_gold)
    return (totals - 2 * np.asarray(n_right)) / max(totals.sum(), 1)


def _is_better(losses: Losses, rival: Losses, least: float) -> bool:
    """Whether F1 is higher by that much, and by more than chance unless the rival is mostly wrong."""
    gains = rival - losses
    return bool(gains.sum() > max(least, np.sqrt((gains**2).sum()) * (rival.sum() < 0.5)))


def _finding(part: str, losses: Losses, by_rules: Losses) -> str:
    ours, theirs = 100 - 100 * losses.sum(), 100 - 100 * by_rules.sum()
    return f"{part}: learnt from gold text; F1 {ours:.1f} on sentences held out (the rules: {theirs:.1f})"


def _tests(corpus: Corpus, n_words: int = _SMALL_GOLD) -> list[int]:
    """The sets of folds to hold out, as bits."""
    return [0b000100010001 << k for k in range(4)] if corpus.n_words <= n_words else [0b010001000100]


def _chosen(corpus: Corpus, folds: int) -> NDArray[np.bool_]:
    """[sentence] whether it is in one of these folds."""
    return (1 << folds_of(corpus.n_sentences)) & folds > 0


class _Ways:
    """The ways to find words. Each learns from some folds of a gold text, or gives None if it cannot."""

    def __init__(self, evidence: Evidence, gold: Gold, prior: Unigrams | None, seed: int) -> None:
        self.corpus = gold.corpus
        self._evidence, self._rules, self._gold, self._prior, self._seed = (
            evidence,
            evidence.rules,
            gold,
            prior,
            seed,
        )

    def by_rules(self, folds: int) -> Tokeniser | None:
        corpus = self.corpus.select(np.flatnonzero(_chosen(self.corpus, folds))).respelled(normalise)
        return Tokeniser(
            replace(self._rules, contractions=with_gold_splits(self._rules.contractions, corpus))
        )

    def by_spellings(self, folds: int) -> Tokeniser | None:
        spellings = self._spellings(self._tokens, folds, False) if self.corpus.multiwords else None
        return Tokeniser(self._rules, Segmenter(spellings=spellings)) if spellings else None

    def by_lattice(self, folds: int) -> Tokeniser | None:
        if not self._learner.statuses.any():
            return None
        words = self._learner.learn(folds, self._seed)
        return Tokeniser(self._rules, Segmenter(words, self._spellings(self._pieces, folds, True)))

    def losses(self, way: "_Way") -> Losses | None:
        """A word is right if the gold sentence has one that is spelled alike."""
        fold, texts = self._rules.contractions.fold, self._gold.texts()
        small, counts = self.corpus.respelled(fold), []
        for folds in _tests(self.corpus):
            if not (tokeniser := way(self, ALL_FOLDS & ~folds)):
                return None
            held = np.flatnonzero(_chosen(self.corpus, folds))
            found = corpus_of_lines([texts[k] for k in held], "text", tokeniser).respelled(fold)
            counts += [
                ((Counter(ours) & Counter(right)).total(), len(ours), len(right))
                for ours, right in zip(found.sentences(), small.select(held).sentences(), strict=True)
            ]
        return _f1_losses(*np.array(counts).reshape(-1, 3).T)

    def _spellings(self, sentences: list[list[Piece]], folds: int, cut: bool) -> SpellingModel | None:
        chosen = [sentences[k] for k in np.flatnonzero(_chosen(self.corpus, folds))]
        return learn_spellings(self._rules.contractions, chosen, cut, self._seed)

    @cached_property
    def _tokens(self) -> list[list[Piece]]:
        return self._gold.sentences(self._rules.contractions, cut=False)

    @cached_property
    def _pieces(self) -> list[list[Piece]]:
        return self._gold.sentences(self._rules.contractions, cut=True)

    @cached_property
    def _learner(self) -> WordLearner:
        evidence = self._evidence
        listed = {**evidence.listed, **evidence.given}
        return WordLearner(self._rules, self._pieces, self._prior, listed, evidence.counts(self._prior))


_Way = Callable[[_Ways, int], Tokeniser | None]


def _best_way(ways: _Ways, forced: bool) -> tuple[_Way | None, str]:
    """None for the rules; and what to tell the user."""
    best = None
    lowest = by_rules = ways.losses(_Ways.by_rules)
    assert lowest is not None
    assert by_rules is not None
    for way, gain in (_Ways.by_spellings, _SPELLING_GAIN), (_Ways.by_lattice, _LATTICE_GAIN):
        losses = ways.losses(way) if forced or lowest.sum() > 1.5 * gain else None
        if losses is not None and (forced or _is_better(losses, lowest, gain)):
            best, lowest = way, losses
    return best, _finding("words", lowest, by_rules)


def _with_sentences(
    rules: TokenRules, segmenter: Segmenter, gold: Gold, seed: int, forced: bool
) -> Segmenter:
    corpus, learner = gold.corpus, SentenceLearner(rules, segmenter, gold)
    tests = _tests(corpus, 4 * _SMALL_GOLD)  # this part is quicker to learn
    tested = _chosen(corpus, sum(tests))
    outcomes = learner.outcomes(None)
    by_rules = _f1_losses(*outcomes[:, tested])
    least = max(_SENTENCE_GAIN, 0 if learner.anywhere else _STOP_GAIN * min(by_rules.sum(), 0.5))
    if by_rules.sum() <= least and not forced:
        return segmenter
    for folds in tests:
        held = _chosen(corpus, folds)
        outcomes[:, held] = learner.outcomes(learner.learn(~held, seed))[:, held]
    losses = _f1_losses(*outcomes[:, tested])
    if not (forced or _is_better(losses, by_rules, least)):
        return segmenter
    finding = _finding("sentence ends", losses, by_rules)
    sentences = learner.learn(np.ones(len(tested), bool), seed)
    return replace(segmenter, sentences=sentences, findings=(*segmenter.findings, finding))
