"""The lexicon of a lattice that is to learn from gold text, with all that is known of each entry."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Offsets, offsets_of
from weaktag_cli.tokeniser.segmenter import _letters
from weaktag_cli.tokeniser.segmenter._lattice_learner import SEEN_ROWS
from weaktag_cli.tokeniser.segmenter.settings import Listed
from weaktag_cli.tokeniser.segmenter.unigram import Unigrams, distinct, no_weights
from weaktag_cli.tokeniser.segmenter.word_model import N_ROLES, lexicon_of

_N_LENGTHS = 6  # an entry's attributes are paired with its length, up to this
_NEW_WORD, _LOWEST_PRIOR = -12.0, -15.0  # log probabilities: of a word that the prior lacks, and of any
_PRIOR_WEIGHT = 0.3


class Entries:
    """The arrays are those that ``Learner`` takes, but that ``attributes`` count their ``n_rows`` from 0."""

    def __init__(
        self, pieces: list[str], prior: Unigrams | None, listed: Listed, counts: Mapping[str, int]
    ) -> None:
        seen = distinct(dict.fromkeys(pieces))
        words = distinct([*seen, *(prior.words if prior else ()), *listed, *counts])
        self._keys = _letters.word_keys(words)
        self._order = np.argsort(self._keys)
        self._pieces = self._places(pieces)
        self.lexicon = lexicon_of(words, np.arange(1, len(words) + 1))
        self.folds = np.zeros((len(words), N_ROLES), np.uint16)

        kinds = {found: k for k, found in enumerate(sorted(set(map(tuple, listed.values()))), 1)}
        tags = np.zeros(len(words), np.int64)
        tags[self._places(list(listed))] = [kinds[tuple(found)] for found in listed.values()]
        uses = np.bincount(self._places(list(counts)), list(counts.values()), len(words))
        self.known = ((tags > 0) | (uses > 0)).astype(np.uint8)
        self.start, self.priors = no_weights(), np.zeros((len(words), N_ROLES), np.float32)
        if prior:
            places = self._places(prior.words)
            self.priors[:] = _NEW_WORD
            self.priors[places], self.known[places] = prior.scores, True
            self.start, self.priors = (
                np.maximum(scores, _LOWEST_PRIOR) * np.float32(_PRIOR_WEIGHT)
                for scores in (prior.weights, self.priors)
            )

        lengths = np.minimum(_letters.word_lengths(words), _N_LENGTHS) - 1
        frequency = np.minimum(np.ceil(np.log2(uses + 1) / 1.5), 8).astype(np.int64)
        columns = [
            np.minimum(np.arange(len(words)), len(seen)),
            lengths * SEEN_ROWS,
            lengths * 2 + (tags > 0),
            tags,
            frequency * 2 + (tags > 0),
            frequency * _N_LENGTHS + lengths,
        ]
        offsets = offsets_of([column.max() + SEEN_ROWS for column in columns])
        self.attributes, self.n_rows = (
            (np.stack(columns, 1) + offsets[:-1]).astype(np.int32),
            int(offsets[-1]),
        )

    def note_uses(self, roles: NDArray[np.uint8], folds: Offsets) -> None:
        """Both arrays are by piece."""
        np.bitwise_or.at(self.folds, (self._pieces, roles), (1 << folds).astype(np.uint16))

    def _places(self, words: list[str]) -> Offsets:
        return self._order[np.searchsorted(self._keys, _letters.word_keys(words), sorter=self._order)]
