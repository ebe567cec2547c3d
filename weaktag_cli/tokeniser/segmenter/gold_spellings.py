"""Fit the classifier that says which words a piece stands for."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from operator import eq

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import offsets_of
from weaktag_cli.formats.scanning import Scanner
from weaktag_cli.spelling import MAX_TOKEN_CHARACTERS
from weaktag_cli.tokeniser.contractions import MAX_PIECES, Contractions, Pieces
from weaktag_cli.tokeniser.segmenter import _context
from weaktag_cli.tokeniser.segmenter.classifiers import (
    BY_RULES,
    HEAD,
    TAIL,
    WHOLE,
    Edit,
    SpellingModel,
    fitted,
    table_size,
)
from weaktag_cli.tokeniser.segmenter.gold import Piece, encoded
from weaktag_cli.tokeniser.segmenter.syllables import split_syllables
from weaktag_cli.tokeniser.segmenter.word_model import N_ROLES

_TRUST_IN_RULES = 3.0  # the score of the rules' choice before any gold text is seen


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
    own: dict[str, list[str]] = defaultdict(
        list
    )  # piece -> the words that only it gives, which are hidden from it
    for word, found in sources.items():
        if len(found) == 1:
            own[min(found)].append(word)
    stems = frozenset(sources) if any(edit.place != WHOLE for edit in edits) else frozenset()
    model = SpellingModel(tuple(sorted(edits)), stems, np.zeros(table_size(8 * len(pieces)), np.float32))
    choices = {
        kind: list(model.choices(folded, by_rules[kind[0]], own[folded]))
        for kind, (folded, _) in kinds.items()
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
    fixed = np.array([choice.rows for found in offered for choice in found], np.int32)
    rows = np.hstack([fixed, _context.choice_rows(contexts, labels, len(model.weights))])
    model.weights[model.bias_row(BY_RULES)] = _TRUST_IN_RULES
    weights = fitted(rows, offsets, np.array(right, np.int64), model.weights, seed)
    return replace(model, weights=weights)


def _contexts(sentences: Sequence[Sequence[Piece]], cut: bool) -> NDArray[np.uint64]:
    """[piece, feature] as the expander will see them."""
    scanner = Scanner()
    lines = (" ".join(["_".join(piece.text.split()) for piece in sentence]) for sentence in sentences)
    scanner.scan(encoded("".join(line + "\n" for line in lines)), "tokens")
    bound = np.array([piece.in_range for sentence in sentences for piece in sentence], np.uint8)
    return _context.Types(scanner.block).contexts(bound * np.uint8(N_ROLES) if cut else None)
