"""Fit the lattice to gold words, starting from what the dictionary and the raw text suggest."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Offsets
from weaktag_cli.formats._block import Block
from weaktag_cli.tokeniser import _sentences
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.segmenter import _lattice, _letters
from weaktag_cli.tokeniser.segmenter._lattice_learner import Learner
from weaktag_cli.tokeniser.segmenter.gold import Piece, encoded, starts_of, text_of
from weaktag_cli.tokeniser.segmenter.gold_entries import Entries
from weaktag_cli.tokeniser.segmenter.unigram import Unigrams
from weaktag_cli.tokeniser.segmenter.unspaced import UNSPACED, unspaced_gaps
from weaktag_cli.tokeniser.segmenter.word_model import (
    AS_RULES,
    BOUND,
    CUT,
    ENCLITIC,
    FREE,
    HOST,
    INSIDE,
    PROCLITIC,
    Statuses,
    WordModel,
    closed_gaps,
)

N_FOLDS = 12
ALL_FOLDS = (1 << N_FOLDS) - 1

_FEWEST_ERRORS, _LEAST_ERROR_RATE = 2, 0.002  # of the rules, at a kind of gap, before the lattice decides it
_MOST_GAP_ROWS = 1 << 19
_EPOCHS, _STEP, _MARGIN = 5, 0.3, 4.0


def folds_of(n_sentences: int) -> Offsets:
    """[sentence] its fold. Neighbours share one, as they share their names and topics."""
    return np.arange(n_sentences) * N_FOLDS // max(n_sentences, 1)


class WordLearner:
    """Holds the gold text as the kernel needs it, to learn from any of its folds."""

    def __init__(
        self,
        rules: TokenRules,
        sentences: Sequence[Sequence[Piece]],
        prior: Unigrams | None,
        listed: Mapping[str, Sequence[str]],
        counts: Mapping[str, int],
    ) -> None:
        """``counts`` are those of the words of the raw text, as ``prior`` or else the rules cut it."""
        self._block, self._prior, self._listed, self._counts = Block(), prior, listed, counts
        data = encoded("".join(text_of(sentence) + "\n" for sentence in sentences))
        _sentences.scan_text(self._block, data, rules.cutter, False, False)
        self._pieces = [piece for sentence in sentences for piece in sentence]
        self._sentence_folds = folds_of(len(sentences))
        self._piece_folds = np.repeat(self._sentence_folds, [len(sentence) for sentence in sentences])
        starts = np.fromiter(starts_of(sentences), np.int64)
        self._gold = np.zeros(len(data), np.uint8)
        self._gold[starts] = 1
        in_range = np.zeros(len(data), bool)
        in_range[starts] = [piece.in_range for piece in self._pieces]
        gaps = _lattice.gaps_of(self._block)
        gaps = gaps[(gaps[:, 0] > 0) & (np.frombuffer(data, np.uint8)[gaps[:, 0] - 1] != ord("\n"))]
        self.statuses = _statuses(gaps, self._gold[gaps[:, 0]] > 0, in_range[gaps[:, 0]], prior)
        status = np.zeros(len(data), np.uint8)  # [byte] of the gap before it
        status[gaps[:, 0]] = self.statuses[tuple(gaps[:, 1:].T)]
        bound = status[starts] == BOUND
        self._roles = _roles(self._pieces, bound)
        self._gold[starts] = self._roles + 1
        self._ranges = bool(2 * in_range[starts[bound]].sum() >= bound.sum())
        n_open = np.cumsum((status >= FREE) & (self._gold == 0))
        n_atoms = 1 + np.diff(n_open[starts], append=n_open[-1:])
        self._longest = int(np.clip(np.quantile(n_atoms, 0.999), 4, 24))
        self._n_gap_rows = min(_MOST_GAP_ROWS, 1 << max(12, (16 * int((status >= FREE).sum())).bit_length()))

    @cached_property
    def _entries(self) -> Entries:
        spaced = (self.statuses[INSIDE + 1 :] >= FREE).any()
        listed = {word: tags for word, tags in self._listed.items() if spaced or " " not in word}
        entries = Entries([piece.text for piece in self._pieces], self._prior, listed, self._counts)
        entries.note_uses(self._roles, self._piece_folds)
        return entries

    def learn(self, folds: int, seed: int) -> WordModel:
        """A model of the folds whose bits are set."""
        entries, n_shared = self._entries, _lattice.FIRST_GAP_ROW + self._n_gap_rows
        weights = np.pad(entries.start, ((0, self._n_gap_rows + entries.n_rows), (0, 0)))
        described = entries.priors, entries.attributes + n_shared, entries.folds, entries.known
        learner = Learner(
            self.statuses, entries.lexicon, weights, self._n_gap_rows, self._longest, *described
        )
        own, random = 1 << self._sentence_folds, np.random.default_rng(seed)
        visible = (folds & ~own).astype(np.uint16)
        for _ in range(_EPOCHS):
            order = random.permutation(np.flatnonzero(own & folds))
            learner.learn(self._block, self._gold, order, visible, _STEP, _MARGIN)
        scores, known = learner.finish(folds)
        return WordModel.of(
            self.statuses, entries.lexicon, scores, weights[:n_shared], self._longest, self._ranges, known
        )


def _statuses(
    gaps: NDArray[np.int32], is_cut: NDArray[np.bool_], in_range: NDArray[np.bool_], prior: Unigrams | None
) -> Statuses:
    """Open each kind of gap at which the rules, or the prior's certain cuts, are wrong often enough."""
    statuses = prior.statuses.copy() if prior else closed_gaps()
    cells = np.ravel_multi_index(tuple(gaps[:, 1:].T), statuses.shape)
    totals, cuts, ranges = (
        np.bincount(cells, flags, statuses.size).reshape(statuses.shape) for flags in (None, is_cut, in_range)
    )
    if scripts := [script for script in UNSPACED if cuts[INSIDE, script, script] >= _FEWEST_ERRORS]:
        statuses = np.maximum(statuses, unspaced_gaps(scripts))
    errors = totals - cuts
    errors[INSIDE] = np.where(statuses[INSIDE] == CUT, errors[INSIDE], cuts[INSIDE])
    opened = (errors >= np.maximum(_FEWEST_ERRORS, _LEAST_ERROR_RATE * totals)) & (statuses < FREE)
    bound = 2 * ranges > cuts
    spaced = [
        script for script in range(_letters.FIRST_SCRIPT_CLASS, _letters.CLASSES) if script not in UNSPACED
    ]
    bound[INSIDE][spaced, spaced] = True
    bound[INSIDE + 1 :] = False
    bound &= statuses == AS_RULES
    statuses[opened] = np.where(bound[opened], BOUND, FREE)
    return statuses


def _roles(pieces: Sequence[Piece], bound: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """[piece] its role. A token's content words are hosts, or else its longest word is."""
    roles = np.zeros(len(pieces), np.uint8)
    for first, end in pairwise([*np.flatnonzero(~bound).tolist(), len(pieces)]):
        if end > first + 1:
            hosts = [k for k in range(first, end) if pieces[k].is_content and len(pieces[k].text) > 1]
            hosts = hosts or [max(range(first, end), key=lambda k: len(pieces[k].text))]
            roles[first:end] = PROCLITIC
            roles[hosts[-1] : end] = ENCLITIC
            roles[hosts] = HOST
    return roles
