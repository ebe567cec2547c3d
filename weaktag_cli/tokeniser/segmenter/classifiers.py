"""The two classifiers that follow the lattice: where sentences end, and which words a piece stands for."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Offsets
from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import Arrays, setting
from weaktag_cli.formats._block import Block
from weaktag_cli.spelling import MAX_TOKEN_CHARACTERS
from weaktag_cli.tokeniser.contractions import MAX_PIECES, Contractions, Pieces, respelled
from weaktag_cli.tokeniser.segmenter import _context
from weaktag_cli.tokeniser.segmenter._ends import EndFinder
from weaktag_cli.tokeniser.segmenter.syllables import join_syllables, split_syllables
from weaktag_cli.tokeniser.segmenter.word_model import Scores

WHOLE, TAIL, HEAD = PLACES = ("whole", "tail", "head")
BY_RULES = 1
"""The label of the choice that the rules make. The edits' labels follow it."""

_HOPELESS = -6.0  # a choice with a lower score before its context is seen is not kept
_MOST_CHOICES = 6
_EPOCHS, _STEP, _DAMPING, _DROPOUT = 6, 0.5, 10.0, 0.1


def _checked_weights(arrays: Arrays, name: str) -> Scores:
    weights = arrays.checked(name, np.float16)
    if not len(weights) or len(weights) & (len(weights) - 1):
        raise DamagedModel(f"the size of {name} is not a power of two")
    return weights.astype(np.float32)


def as_stored(weights: Scores) -> Scores:
    return weights.astype(np.float16).astype(np.float32)


def fitted(
    rows: NDArray[np.int32],
    offsets: Offsets,
    right: Offsets,
    start: Scores,
    seed: int,
) -> Scores:
    random = np.random.default_rng(seed)
    order = np.concatenate([random.permutation(len(right)) for _ in range(_EPOCHS)])
    return as_stored(_context.fit_choices(rows, offsets, right, order, start, _STEP, _DAMPING, _DROPOUT))


def table_size(n_features: int) -> int:
    return 1 << min(19, max(12, n_features.bit_length()))


@dataclass(frozen=True, eq=False)
class SentenceModel:
    weights: Scores
    gate: float  # the least score from the two words beside a gap at which it is looked at further
    anywhere: bool  # whether a sentence may end with no punctuation

    @classmethod
    def from_parts(cls, meta: Mapping[str, Any], arrays: Arrays) -> "SentenceModel":
        gate = setting(meta, "gate", float)
        if not math.isfinite(gate):
            raise DamagedModel("the segmenter's gate is not a number")
        return cls(_checked_weights(arrays, "segmenter.ends"), gate, setting(meta, "anywhere", bool))

    def to_parts(self, arrays: Arrays) -> dict[str, Any]:
        arrays["segmenter.ends"] = self.weights.astype(np.float16)
        return {"gate": self.gate, "anywhere": self.anywhere}

    def finder(self, block: Block) -> EndFinder:
        return EndFinder(block, self.weights, self.gate, self.anywhere)


class Edit(NamedTuple):
    """Replaces a whole piece, its tail or its head. Spaces in ``new`` part words: ``al`` gives ``a el``."""

    place: str
    old: str
    new: str

    def applied(self, letters: str) -> str:
        if self.place == HEAD:
            return self.new + letters[len(self.old) :]
        return letters[: len(letters) - len(self.old)] + self.new


class Choice(NamedTuple):
    label: int
    words: Pieces  # in small letters
    rows: list[int]  # of the weights that do not depend on the context


@dataclass(frozen=True, eq=False)
class SpellingModel:
    """Chooses for each piece between leaving it alone, the rules' contraction and the edits that fit it."""

    edits: tuple[Edit, ...]
    stems: frozenset[str]  # the words that edits are known to give
    weights: Scores

    @classmethod
    def from_parts(cls, meta: Mapping[str, Any], arrays: Arrays) -> "SpellingModel":
        edits = []
        for row in arrays.strings("segmenter.edits"):
            place, old, new, *rest = *row.split("\t"), "", "", ""
            if place not in PLACES or not old or len(rest) != 3 or len(old + new) > 4 * MAX_TOKEN_CHARACTERS:
                raise DamagedModel(f"the segmenter's edit {row!r:.40} is malformed")
            edits.append(Edit(place, old, new))
        stems = frozenset(arrays.strings("segmenter.stems"))
        return cls(tuple(edits), stems, _checked_weights(arrays, "segmenter.choices"))

    def to_parts(self, arrays: Arrays) -> dict[str, Any]:
        arrays.put_strings("segmenter.edits", ["\t".join(edit) for edit in self.edits])
        arrays.put_strings("segmenter.stems", sorted(self.stems))
        arrays["segmenter.choices"] = self.weights.astype(np.float16)
        return {}

    @cached_property
    def _labels(self) -> dict[tuple[str, str], list[int]]:
        labels = defaultdict(list)
        for label, edit in enumerate(self.edits, BY_RULES + 1):
            labels[edit.place, edit.old].append(label)
        return dict(labels)

    @cached_property
    def _sizes(self) -> list[tuple[str, int]]:
        return sorted({(edit.place, len(edit.old)) for edit in self.edits if edit.place != WHOLE})

    def choices(self, folded: str, by_rules: Pieces, hidden: Collection[str] = ()) -> Iterator[Choice]:
        """The ways to respell a piece in small letters. The ``hidden`` stems count as unknown."""
        letters = split_syllables(folded)
        labels = [*self._labels.get((WHOLE, letters), ())]
        for place, size in self._sizes:
            if size < len(letters):
                labels += self._labels.get((place, letters[:size] if place == HEAD else letters[-size:]), ())
        for label in [BY_RULES] * bool(by_rules) + labels:
            words = by_rules
            if label != BY_RULES:
                words = tuple(map(join_syllables, self.edits[label - BY_RULES - 1].applied(letters).split()))
            if 0 < len(words) <= MAX_PIECES and (label == BY_RULES or words != by_rules):
                stem = max(words, key=len)
                known = stem in self.stems and stem not in hidden
                yield Choice(label, words, self._rows(label, letters, known))

    def bias_row(self, label: int) -> int:
        return self._rows(label, "", False)[0]

    def _rows(self, label: int, letters: str, known_stem: bool) -> list[int]:
        place = self.edits[label - BY_RULES - 1].place if label != BY_RULES else ""
        own = ["", f"={letters}", f"#{min(len(letters), 8)}", f"?{known_stem}"]
        own += [f"<{letters[:n]}" for n in (1, 2, 3)] + [f">{letters[-n:]}" for n in range(1, 7)]
        features = [f"{label} {feature}" for feature in own] + [f"{place} {known_stem}"]
        return [crc32(text.encode("utf-8", "surrogatepass")) % len(self.weights) for text in features]

    def scored(self, piece: str, rules: Contractions) -> list[tuple[Pieces, int, float]]:
        """The likeliest choices as an Expander takes them: words in the piece's own casing, label, score."""
        if len(piece) > MAX_TOKEN_CHARACTERS:
            return []
        folded = rules.fold(piece)
        choices = self.choices(folded, tuple(map(rules.fold, rules.split(piece))))
        scores = sorted((-float(self.weights[choice.rows].sum()), choice) for choice in choices)
        return [
            (respelled(choice.words, piece, folded, rules.lang), choice.label, -cost)
            for cost, choice in scores[:_MOST_CHOICES]
            if -cost > _HOPELESS
        ]
