"""Learn a segmenter from whatever exists, and keep only the parts that beat the rules."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.reading import corpus_of_lines
from weaktag_cli.spelling import normalise
from weaktag_cli.tokeniser.gold_splits import with_gold_splits
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.segmenter.affix_links import find_affixes
from weaktag_cli.tokeniser.segmenter.classifiers import SpellingModel
from weaktag_cli.tokeniser.segmenter.clitics import find_clitics
from weaktag_cli.tokeniser.segmenter.gold import Gold, Piece, text_of
from weaktag_cli.tokeniser.segmenter.gold_sentences import SentenceLearner
from weaktag_cli.tokeniser.segmenter.gold_spellings import learn_spellings
from weaktag_cli.tokeniser.segmenter.gold_words import ALL_FOLDS, N_FOLDS, WordLearner, folds_of
from weaktag_cli.tokeniser.segmenter.hosts import HostLearner
from weaktag_cli.tokeniser.segmenter.segmenter import Segmenter
from weaktag_cli.tokeniser.segmenter.settings import Clitics, Learning, Listed
from weaktag_cli.tokeniser.segmenter.unigram import Unigrams
from weaktag_cli.tokeniser.segmenter.unspaced import learn_spaced_words, learn_unspaced
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_MOST_GOLD_WORDS = 300_000
_FEWEST_SENTENCES = 2 * N_FOLDS
_SMALL_GOLD = 10_000  # words; with no more, every sentence is held out in turn
_LATTICE_GAIN = 0.005  # of word F1. The lattice costs time, so it must earn its place.
_SPELLING_GAIN = 0.001
_SENTENCE_GAIN = 0.005
_STOP_GAIN = (
    0.2  # of the errors, where all ends have punctuation: a smaller gain is lost on other kinds of text
)

Errors = NDArray[np.int64]


@dataclass(frozen=True)
class Evidence:
    """What is known of a language beside its gold text."""

    rules: TokenRules
    text: Corpus  # raw text, as the rules cut it
    listed: Listed = field(default_factory=dict)  # the dictionary
    given: Listed = field(default_factory=dict)  # the override
    source: Callable[[], Corpus] | None = None  # a tagged translation of the text's first sentences

    @cached_property
    def small_text(self) -> Corpus:
        return self.text.respelled(self.rules.contractions.fold)

    def clitics(self) -> Clitics:
        text = self.small_text
        affixes = find_affixes(text, self.listed, {*self.listed, *text.vocab}, self.source)
        shares = dict(zip(text.vocab, (text.counts() / max(text.n_words, 1)).tolist(), strict=True))
        return find_clitics(affixes, self.listed, self.given, shares)

    def unigrams(self, clitics: Clitics | None) -> Unigrams | None:
        """The model that the text calls for with no gold words, if any. Clitics are sought unless given."""
        if not self.text.n_words:
            return None
        known = self.rules, self.text, self.listed, self.given
        found = learn_unspaced(*known) or learn_spaced_words(*known)
        if found or not (clitics := self.clitics() if clitics is None else clitics):
            return found
        return HostLearner(self.small_text, self.listed, self.given, clitics).learn(self.rules)

    def counts(self, prior: Unigrams | None) -> dict[str, int]:
        """Of the text's words, as the model or else the rules cut it."""
        text = self.text
        if prior:
            lines = [" ".join(sentence) for sentence in text.sentences()]
            text = corpus_of_lines(lines, "text", Tokeniser(self.rules, Segmenter(prior.model)))
        return dict(zip(text.vocab, text.counts().tolist(), strict=True))


def learn_tokeniser(
    rules: TokenRules, evidence: Evidence, gold: Gold | None, learning: Learning
) -> Tokeniser:
    """``rules`` list the gold text's multiword tokens, and those of ``evidence`` do not."""
    prior = evidence.unigrams(learning.settings.clitics)
    if gold and gold.corpus.n_sentences >= _FEWEST_SENTENCES:
        return _Contest(rules, evidence, gold.head(_MOST_GOLD_WORDS), prior, learning.seed).winner(
            learning.settings.mode == "learned"
        )
    return Tokeniser(rules, Segmenter(prior.model, findings=prior.findings) if prior else None)


def _is_better(errors: Errors, rival: Errors, least: float) -> bool:
    """Whether the errors are fewer by that many, and by more than chance."""
    gains = rival - errors
    return bool(gains.sum() >= max(least, np.sqrt((gains**2).sum()), 1))


class _Contest:
    """Tests each way of cutting on gold sentences that it has not learnt from."""

    def __init__(
        self, rules: TokenRules, evidence: Evidence, gold: Gold, prior: Unigrams | None, seed: int
    ) -> None:
        self._rules, self._evidence, self._gold, self._prior, self._seed = rules, evidence, gold, prior, seed
        self._whole = gold.sentences(evidence.rules.contractions, cut=False)
        self._folds = folds_of(len(self._whole))
        self._tests = (
            [0b000100010001 << k for k in range(4)]
            if gold.corpus.n_words <= _SMALL_GOLD
            else [0b000100001000]
        )
        self._tested = (1 << self._folds) & sum(self._tests) > 0

    def winner(self, forced: bool) -> Tokeniser:
        n_words = 2 * self._gold.corpus.lengths()[self._tested].sum()  # an error in F1 counts half
        ways: list[tuple[Callable[[int], Tokeniser | None], float]] = [
            (self._with_spellings, _SPELLING_GAIN),
            (self._with_lattice, _LATTICE_GAIN),
        ]
        by_rules = self._errors(self._with_rules)
        assert by_rules is not None
        best, fewest = None, by_rules
        for way, gain in ways:
            errors = self._errors(way) if forced or fewest.sum() > 1.5 * gain * n_words else None
            if errors is not None and (forced or _is_better(errors, fewest, gain * n_words)):
                best, fewest = way, errors
        tokeniser = (best and best(ALL_FOLDS)) or Tokeniser(self._rules)
        segmenter = tokeniser.segmenter or Segmenter()
        if tokeniser.segmenter:
            scores = [100 - 100 * errors.sum() / n_words for errors in (fewest, by_rules)]
            finding = (
                "words: learnt from the gold text, with F1 {:.1f} on sentences held out (the rules: {:.1f})"
            )
            segmenter = replace(segmenter, findings=(finding.format(*scores),))
        segmenter = self._with_sentences(tokeniser.rules, segmenter, forced)
        return Tokeniser(tokeniser.rules, segmenter if segmenter.findings else None)

    def _chosen(self, folds: int) -> NDArray[np.bool_]:
        return (1 << self._folds) & folds > 0

    def _errors(self, way: Callable[[int], Tokeniser | None]) -> Errors | None:
        """[sentence] the words missed and the false ones. None if this way has nothing to learn."""
        errors = np.zeros(len(self._whole), np.int64)
        for folds in self._tests:
            if not (tokeniser := way(ALL_FOLDS & ~folds)):
                return None
            held = np.flatnonzero(self._chosen(folds))
            found = corpus_of_lines([text_of(self._whole[k]) for k in held], "text", tokeniser)
            fold = self._rules.contractions.fold
            pairs = zip(found.respelled(fold).sentences(), self._small.select(held).sentences(), strict=True)
            errors[held] = [
                len(ours) + len(right) - 2 * (Counter(ours) & Counter(right)).total() for ours, right in pairs
            ]
        return errors

    @cached_property
    def _small(self) -> Corpus:
        return self._gold.corpus.respelled(self._rules.contractions.fold)

    def _with_rules(self, folds: int) -> Tokeniser:
        rules, corpus = self._evidence.rules, self._gold.corpus.select(np.flatnonzero(self._chosen(folds)))
        return Tokeniser(
            replace(rules, contractions=with_gold_splits(rules.contractions, corpus.respelled(normalise)))
        )

    def _spellings(self, sentences: list[list[Piece]], folds: int, cut: bool) -> SpellingModel | None:
        chosen = [sentences[k] for k in np.flatnonzero(self._chosen(folds))]
        return learn_spellings(self._evidence.rules.contractions, chosen, cut, self._seed)

    def _with_spellings(self, folds: int) -> Tokeniser | None:
        if not self._gold.corpus.multiwords:
            return None
        return Tokeniser(
            self._evidence.rules, Segmenter(spellings=self._spellings(self._whole, folds, False))
        )

    @cached_property
    def _pieces(self) -> list[list[Piece]]:
        return self._gold.sentences(self._evidence.rules.contractions, cut=True)

    @cached_property
    def _learner(self) -> WordLearner:
        evidence = self._evidence
        listed = {**evidence.listed, **evidence.given}
        return WordLearner(evidence.rules, self._pieces, self._prior, listed, evidence.counts(self._prior))

    def _with_lattice(self, folds: int) -> Tokeniser | None:
        if not self._learner.statuses.any():
            return None
        words = self._learner.learn(folds, self._seed)
        return Tokeniser(self._evidence.rules, Segmenter(words, self._spellings(self._pieces, folds, True)))

    def _with_sentences(self, rules: TokenRules, segmenter: Segmenter, forced: bool) -> Segmenter:
        texts = [text_of(sentence) for sentence in self._whole]
        learner = SentenceLearner(rules, segmenter, self._gold, texts)
        by_rules, errors = learner.errors(None) * self._tested, np.zeros(len(texts), np.int64)
        least = _SENTENCE_GAIN * 2 * self._tested.sum()
        if not learner.anywhere:
            least = max(least, _STOP_GAIN * by_rules.sum())
        if by_rules.sum() <= least and not forced:
            return segmenter
        for folds in self._tests:
            held = self._chosen(folds)
            errors[held] = learner.errors(learner.learn(~held, self._seed))[held]
        if not (forced or _is_better(errors, by_rules, least)):
            return segmenter
        finding = (
            f"sentence ends: learnt from the gold text; errors in {self._tested.sum():,} sentences held out: "
            f"{errors.sum():,} (the rules: {by_rules.sum():,})"
        )
        sentences = learner.learn(np.ones(len(texts), bool), self._seed)
        return replace(segmenter, sentences=sentences, findings=(*segmenter.findings, finding))
