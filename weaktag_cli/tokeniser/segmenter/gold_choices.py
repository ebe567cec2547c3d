"""Fit the classifiers for contractions and for sentence ends to gold text."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from operator import eq

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Offsets, offsets_of
from weaktag_cli.formats._block import Block
from weaktag_cli.formats.scanning import Scanner
from weaktag_cli.spelling import MAX_TOKEN_CHARACTERS
from weaktag_cli.tokeniser.contractions import MAX_PIECES, Contractions, Pieces
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.segmenter import _context, _ends
from weaktag_cli.tokeniser.segmenter.classifiers import (
    BY_RULES,
    HEAD,
    TAIL,
    WHOLE,
    Edit,
    SentenceModel,
    SpellingModel,
    as_stored,
)
from weaktag_cli.tokeniser.segmenter.gold import Piece, encoded
from weaktag_cli.tokeniser.segmenter.segmenter import LearnedScanner, Segmenter
from weaktag_cli.tokeniser.segmenter.syllables import split_syllables
from weaktag_cli.tokeniser.segmenter.word_model import N_ROLES, Scores

_TRUST_IN_RULES = 3.0  # the score of the rules' choice before any gold text is seen
_SENTENCES_PER_LINE = 50
_TRUST_IN_STOPS = 1.5
_EPOCHS, _STEP, _DAMPING, _DROPOUT = 6, 0.5, 10.0, 0.1
_GATED = 0.02  # the share that the gate may lose of the ends that the rules miss
_BOLDNESS = 1.25  # added to each score: in new text, more ends are missed than imagined
_SLACK = 1.0  # as the ends of new text score lower than those learnt from


def _fitted(
    rows: NDArray[np.int32],
    offsets: Offsets,
    right: Offsets,
    start: Scores,
    seed: int,
) -> Scores:
    random = np.random.default_rng(seed)
    order = np.concatenate([random.permutation(len(right)) for _ in range(_EPOCHS)])
    return as_stored(_context.fit_choices(rows, offsets, right, order, start, _STEP, _DAMPING, _DROPOUT))


def _table_size(n_features: int) -> int:
    return 1 << min(19, max(12, n_features.bit_length()))


def _edit(piece: str, words: Pieces) -> Edit:
    """The smallest change at one end that gives a piece's words. It replaces at least a letter."""
    old, new = split_syllables(piece), " ".join(map(split_syllables, words))
    n_head, n_tail = (sum(takewhile(bool, map(eq, old[::way], new[::way]))) for way in (1, -1))
    n_head, n_tail = min(n_head, len(old) - 1), min(n_tail, len(old) - 1)
    if max(n_head, n_tail) < 2:
        return Edit(WHOLE, old, new)
    if n_head >= n_tail:
        return Edit(TAIL, old[n_head:], new[n_head:])
    return Edit(HEAD, old[:-n_tail], new[:-n_tail])


def learn_spellings(
    rules: Contractions, sentences: Sequence[Sequence[Piece]], cut: bool, seed: int
) -> SpellingModel | None:
    """None if the rules give every piece's words. With ``cut``, a lattice will say which pieces are bound."""
    pieces = [piece for sentence in sentences for piece in sentence]
    kinds = {
        kind: (rules.fold(kind[0]), tuple(map(rules.fold, kind[1])))
        for kind in {piece[:2] for piece in pieces}
    }
    by_rules = {text: tuple(map(rules.fold, rules.split(text))) for text, _ in kinds}
    wrong = [
        (folded, words)
        for (text, _), (folded, words) in kinds.items()
        if words != (by_rules[text] or (folded,))
    ]
    if not wrong:
        return None
    edits = {
        _edit(folded, words)
        for folded, words in wrong
        if words != (folded,)
        and len(words) <= MAX_PIECES
        and len(folded + "".join(words)) <= MAX_TOKEN_CHARACTERS
    }
    sources: dict[str, set[str]] = defaultdict(set)  # word -> the pieces that give it
    for folded, words in kinds.values():
        for word in words:
            sources[word].add(folded)
    stems = frozenset(sources) if any(edit.place != WHOLE for edit in edits) else frozenset()
    model = SpellingModel(tuple(sorted(edits)), stems, np.zeros(_table_size(8 * len(pieces)), np.float32))
    choices = {
        kind: list(
            model.choices(folded, by_rules[kind[0]], tuple(word for word in words if len(sources[word]) == 1))
        )
        for kind, (folded, words) in kinds.items()
    }
    cases = [k for k, piece in enumerate(pieces) if choices[piece[:2]]]
    if not cases:
        return None
    offered = [choices[pieces[k][:2]] for k in cases]
    offsets = offsets_of([len(found) for found in offered])
    right = [
        next((first + n for n, choice in enumerate(found) if choice.words == kinds[pieces[k][:2]][1]), -1)
        for k, first, found in zip(cases, offsets.tolist(), offered, strict=False)
    ]
    labels = np.array([choice.label for found in offered for choice in found], np.uint32)
    contexts = np.repeat(_contexts(sentences, cut)[cases], np.diff(offsets), 0)
    own = np.array([choice.rows for found in offered for choice in found], np.int32)
    rows = np.hstack([own, _context.choice_rows(contexts, labels, len(model.weights))])
    model.weights[model.bias_row(BY_RULES)] = _TRUST_IN_RULES
    weights = _fitted(rows, offsets, np.array(right, np.int64), model.weights, seed)
    return replace(model, weights=weights)


def _contexts(sentences: Sequence[Sequence[Piece]], cut: bool) -> NDArray[np.uint64]:
    """[piece, feature] as the expander will see them."""
    scanner = Scanner()
    lines = (" ".join(["_".join(piece.text.split()) for piece in sentence]) for sentence in sentences)
    scanner.scan(encoded("".join(line + "\n" for line in lines)), "tokens")
    bound = np.array([piece.in_range for sentence in sentences for piece in sentence], np.uint8)
    return _context.Types(scanner.block).contexts(bound * np.uint8(N_ROLES) if cut else None)


class SentenceLearner:
    """Holds the gold sentences, run together, to learn from any of them and to test on the others."""

    def __init__(self, rules: TokenRules, segmenter: Segmenter, texts: Sequence[str]) -> None:
        """Each text ends with the space, if any, that follows its sentence."""
        parts = [
            encoded(text + "\n" * ((k + 1) % _SENTENCES_PER_LINE == 0 or k + 1 == len(texts)))
            for k, text in enumerate(texts)
        ]
        self._data, self._starts = b"".join(parts), offsets_of([len(part) for part in parts])[:-1]
        self._block = Block()
        self._scanner = LearnedScanner(rules, segmenter, self._block)
        roles = self._scanner.scan_pieces(self._data, True)
        gold = np.zeros(len(self._data), np.uint8)
        gold[self._starts] = 1
        words = self._block.spans()[:, 0]
        self._size = _table_size(2 * len(words))
        rows = _ends.EndFinder(self._block, np.zeros(self._size, np.float32), 0).features(roles, gold)
        gaps = np.flatnonzero(rows[:, 0] >= 0)
        self._rows, self._is_end = rows[gaps], gold[words[gaps]] > 0
        self._sentences = np.searchsorted(self._starts, words[gaps], "right") - 1
        self._by_rules = np.isin(gaps, self._block.offsets())

    def learn(self, chosen: NDArray[np.bool_], seed: int) -> SentenceModel:
        """A model of the gaps in and before the chosen sentences."""
        cases = chosen[self._sentences]
        rows, is_end = self._rows[cases], self._is_end[cases]
        start = np.zeros(self._size, np.float32)
        start[rows[self._by_rules[cases], _ends.N_GATE_FEATURES]] = _TRUST_IN_STOPS
        start[rows[~self._by_rules[cases], _ends.N_GATE_FEATURES]] = -_TRUST_IN_STOPS
        right = np.where(is_end, np.arange(len(rows)), -1)
        weights = _fitted(rows, np.arange(len(rows) + 1), right, start, seed)
        weights[np.unique(rows[:, _ends.N_GATE_FEATURES])] += _BOLDNESS
        near = weights[rows[is_end & ~self._by_rules[cases], : _ends.N_GATE_FEATURES]].sum(1)
        return SentenceModel(
            as_stored(weights), float(np.quantile(near, _GATED)) - _SLACK if len(near) else 1e3
        )

    def errors(self, model: SentenceModel | None) -> NDArray[np.int64]:
        """[sentence] its start if missed, and the false ends in it: of the model, or else of the rules."""
        roles = self._scanner.scan_pieces(self._data, True)
        if model:
            _ends.EndFinder(self._block, model.weights, model.gate).find(roles)
        offsets = self._block.offsets()
        found = self._block.spans()[offsets[:-1][np.diff(offsets) > 0], 0]
        wrong = np.setxor1d(found, self._starts)
        return np.bincount(np.searchsorted(self._starts, wrong, "right") - 1, minlength=len(self._starts))
