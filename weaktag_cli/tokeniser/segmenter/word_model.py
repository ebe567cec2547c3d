"""The lattice's arrays: the gaps in question, a lexicon and the weights. _lattice.pxd has their layout."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import Arrays, setting
from weaktag_cli.keytable import MAX_VALUE, Keys, KeyTable
from weaktag_cli.tokeniser.segmenter import _lattice, _letters

INSIDE, TOUCHING, SPACED = range(3)  # gaps
AS_RULES, CUT, FREE, BOUND = range(4)  # statuses
ALONE, PROCLITIC, HOST, ENCLITIC = range(N_ROLES := 4)

Scores = NDArray[np.float32]
Statuses = NDArray[np.uint8]


def closed_gaps() -> Statuses:
    """[gap, class before, class after] with every gap left to the rules."""
    return np.zeros((3, _letters.CLASSES, _letters.CLASSES), np.uint8)


def class_of(character: str) -> int:
    return _letters.shape_of(character) % _letters.CLASSES


def lexicon_of(words: list[str], values: NDArray[np.integer]) -> Keys:
    """A table from each word to its positive value, and from its prefixes to 0. The first of equals wins."""
    keys = _letters.word_keys(words)
    prefixes = np.unique(_letters.prefix_keys(words))
    prefixes = prefixes[~np.isin(prefixes, keys)]
    return KeyTable.of_keys(np.concatenate([keys, prefixes]), np.pad(values, (0, len(prefixes)))).slots


@dataclass(frozen=True, eq=False)
class WordModel:
    statuses: Statuses
    lexicon: Keys
    weights: Scores  # [row, role]
    n_gap_rows: int
    longest: int  # atoms in an unknown word that is not a whole token
    ranges: bool  # whether a host and its clitics are written as one multiword token

    @classmethod
    def of(
        cls,
        statuses: Statuses,
        lexicon: Keys,
        scores: Scores,
        weights: Scores,
        longest: int,
        ranges: bool,
        known: NDArray[np.bool_] | bool = True,
    ) -> "WordModel":
        """Entry ``n`` of the lexicon has ``scores[n - 1]``, unless it is not ``known``.

        The weights are rounded as they will be stored, and entries with equal scores share a row.
        """
        rounded = np.ascontiguousarray(scores, np.float16).view(np.uint64).ravel()
        rows, entries = np.unique(rounded, return_inverse=True)
        joined = np.concatenate([weights.astype(np.float16), rows.view(np.float16).reshape(-1, N_ROLES)])
        values = lexicon & np.uint64(MAX_VALUE)
        lexicon = lexicon - values + np.pad((entries + 1) * known, (1, 0)).astype(np.uint64)[values]
        n_gap_rows = len(weights) - _lattice.FIRST_GAP_ROW
        return cls(statuses, lexicon, joined.astype(np.float32), n_gap_rows, longest, ranges)

    @classmethod
    def idle(cls) -> "WordModel":
        """One that leaves every gap to the rules, and to the user's splits."""
        weights = np.zeros((_lattice.FIRST_GAP_ROW, N_ROLES), np.float32)
        return cls(closed_gaps(), np.zeros(2, np.uint64), weights, 0, 1, False)

    @classmethod
    def from_parts(cls, meta: Mapping[str, Any], arrays: Arrays) -> "WordModel":
        statuses = arrays.indices("segmenter.statuses", np.uint8, BOUND + 1, closed_gaps().shape)
        weights = arrays.checked("segmenter.weights", np.float16, (None, N_ROLES))
        n_gap_rows, longest = setting(meta, "gap_rows", int), setting(meta, "longest", int)
        n_entries = len(weights) - _lattice.FIRST_GAP_ROW - n_gap_rows
        if n_entries < 0 or n_gap_rows < 0 or n_gap_rows & (n_gap_rows - 1):
            raise DamagedModel("the segmenter's weights do not have the rows that it says")
        if not 1 <= longest <= _lattice.MOST_ATOMS:
            raise DamagedModel(f"the segmenter's longest word is not of 1 to {_lattice.MOST_ATOMS} letters")
        lexicon = KeyTable(arrays.checked("segmenter.lexicon", np.uint64), n_entries + 1).slots
        ranges = setting(meta, "ranges", bool)
        return cls(statuses, lexicon, weights.astype(np.float32), n_gap_rows, longest, ranges)

    def to_parts(self, arrays: Arrays) -> dict[str, Any]:
        arrays["segmenter.statuses"], arrays["segmenter.lexicon"] = self.statuses, self.lexicon
        arrays["segmenter.weights"] = self.weights.astype(np.float16)
        return {"gap_rows": self.n_gap_rows, "longest": self.longest, "ranges": self.ranges}

    @cached_property
    def cuts_freely(self) -> bool:
        """Whether it finds the words of a script without spaces."""
        return bool((np.diagonal(self.statuses[INSIDE])[_letters.FIRST_SCRIPT_CLASS :] == FREE).any())

    def cutter(self, fixed: Keys | None = None) -> _lattice.WordCutter:
        """A decoder for one thread. ``fixed`` is a lexicon of the user's tokens."""
        return _lattice.WordCutter(
            self.statuses, self.lexicon, self.weights, self.n_gap_rows, self.longest, fixed
        )
