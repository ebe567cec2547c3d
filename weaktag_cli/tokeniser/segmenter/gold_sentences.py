"""Fit the classifier for sentence ends to gold sentences that are run together."""

import re

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import offsets_of
from weaktag_cli.formats._block import Block
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.segmenter import _ends
from weaktag_cli.tokeniser.segmenter._letters import FIRST_SCRIPT_CLASS, letters_of
from weaktag_cli.tokeniser.segmenter.classifiers import SentenceModel, as_stored, fitted, table_size
from weaktag_cli.tokeniser.segmenter.gold import Gold, encoded, is_wide
from weaktag_cli.tokeniser.segmenter.segmenter import LearnedScanner, Segmenter
from weaktag_cli.tokeniser.segmenter.word_model import class_of

_SENTENCES_PER_LINE = 50
_UNMARKED = 0.12  # of the ends inside paragraphs. With more that lack punctuation, any gap may be an end.
_TRUST_IN_RULES = 1.5  # the score of their choice before any gold text is seen
_BOLDNESS = {True: 1.25, False: 0.5}  # added to each score, as new text has more ends missed than imagined
_GATED = 0.02  # the share that the gate may lose of the ends that the rules miss
_SLACK = 1.0  # as the ends of new text score lower than those learnt from
_SPACED_STOP = re.compile(r" ([.,:;!?]+(?: |$))")


class SentenceLearner:
    """Holds the gold text, to learn from any of its sentences and to test on the others."""

    def __init__(self, rules: TokenRules, segmenter: Segmenter, gold: Gold) -> None:
        texts = gold.texts()
        last = np.isin(gold.corpus.offsets[1:], [*gold.paragraphs, gold.corpus.n_words])  # in its paragraph
        unmarked = np.array(
            [class_of(letters_of(text[-4:] or ".")[-1][0]) >= FIRST_SCRIPT_CLASS for text in texts]
        )
        self.anywhere = bool((unmarked & ~last).sum() > _UNMARKED * (~last).sum())
        last[:-1] &= not self.anywhere  # such ends are hard, so every example counts
        last[_SENTENCES_PER_LINE - 1 :: _SENTENCES_PER_LINE] = True
        parts = []
        for k, text in enumerate(texts):
            if k % 2 and gold.touching is None:  # most text has no space before stops, whatever this file has
                text = _SPACED_STOP.sub(r"\1", text)
            parts.append(encoded(text + ("\n" if last[k] else "" if k % 2 and is_wide(text[-1:]) else " ")))
        self._data, self._starts = b"".join(parts), offsets_of([len(part) for part in parts])[:-1]
        self._block = Block()
        self._scanner = LearnedScanner(rules, segmenter, self._block)
        roles = self._scanner.scan_pieces(self._data, True)
        is_start = np.zeros(len(self._data), np.uint8)
        is_start[self._starts] = 1
        words = self._block.spans()[:, 0]
        self._size = table_size(2 * len(words))
        rows = (
            SentenceModel(np.zeros(self._size, np.float32), 0, self.anywhere)
            .finder(self._block)
            .features(roles, is_start)
        )
        gaps = np.flatnonzero(rows[:, 0] >= 0)
        self._rows, self._is_end = rows[gaps], is_start[words[gaps]] > 0
        self._sentences = np.searchsorted(self._starts, words[gaps], "right") - 1
        self._by_rules = np.isin(gaps, self._block.offsets())

    def learn(self, chosen: NDArray[np.bool_], seed: int) -> SentenceModel:
        """A model of the gaps in and before the chosen sentences."""
        cases = chosen[self._sentences]
        rows, is_end = self._rows[cases], self._is_end[cases]
        start = np.zeros(self._size, np.float32)
        start[rows[self._by_rules[cases], _ends.N_GATE_FEATURES]] = _TRUST_IN_RULES
        start[rows[~self._by_rules[cases], _ends.N_GATE_FEATURES]] = -_TRUST_IN_RULES
        right = np.where(is_end, np.arange(len(rows)), -1)
        weights = fitted(rows, np.arange(len(rows) + 1), right, start, seed)
        weights[np.unique(rows[:, _ends.N_GATE_FEATURES])] += _BOLDNESS[self.anywhere]
        near = weights[rows[is_end & ~self._by_rules[cases], : _ends.N_GATE_FEATURES]].sum(1)
        return SentenceModel(
            as_stored(weights),
            float(np.quantile(near, _GATED)) - _SLACK if len(near) else 1e3,
            self.anywhere,
        )

    def outcomes(self, model: SentenceModel | None) -> NDArray[np.int64]:
        """[2, sentence] whether the model, or else the rules, found it; and how many start in it."""
        roles = self._scanner.scan_pieces(self._data, True)
        if model:
            model.finder(self._block).find(roles)
        offsets, size = self._block.offsets(), np.int64(len(self._data) + 1)
        found = self._block.spans()[offsets[:-1][np.diff(offsets) > 0], 0]
        right, spans = (starts * size + np.append(starts[1:], size - 1) for starts in (self._starts, found))
        owners = np.searchsorted(self._starts, found, "right") - 1
        return np.stack([np.isin(right, spans), np.bincount(owners, minlength=len(right))])
