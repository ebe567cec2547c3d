"""p(word | tag) from a model's arrays, for any word: seen in training or not."""

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import KeyTable, keys_of
from weaktag_cli.methods.hmm.candidate_lexicon import FormCandidates
from weaktag_cli.methods.hmm.forms import feature_keys
from weaktag_cli.methods.hmm.table import CountTable, Floats

FLOOR = 1e-50  # no probability is smaller, so no tag that a caller imposes is impossible
GUESS_PRIOR = 1.0  # the pseudo-counts of each word, which the guesser shares among the tags
_LARGEST_LOG = 1e9


def _logs(arrays: Arrays, name: str, shape: tuple[int, ...]) -> NDArray[np.float64]:
    logs = arrays.checked(name, np.float64, shape)
    if np.abs(logs).max() > _LARGEST_LOG:
        raise DamagedModel(f"the array {name} holds a value that no training gives")
    return logs


class MultinomialEmissions:
    def __init__(self, arrays: Arrays, n_tags: int, smoothing: float) -> None:
        self._prior = smoothing * GUESS_PRIOR
        self._emitted = CountTable(arrays, "emitted", n_tags)
        self._log_totals = _logs(arrays, "log_totals", (n_tags,))
        self._log_cases = _logs(arrays, "log_cases", (2, n_tags))

    def log_probabilities(self, block: FormCandidates) -> Floats:
        """[form, tag]"""
        counts = self._emitted.counts(keys_of(block.forms.folded))
        scores = np.log(np.maximum(counts + self._prior * block.guess, FLOOR)) - self._log_totals
        inside = ~block.forms.initial
        scores[inside] += self._log_cases[block.forms.capital[inside].astype(np.intp)]
        return scores


class MaxEntEmissions:
    def __init__(self, arrays: Arrays, n_tags: int, smoothing: float) -> None:
        self._weights = arrays.checked("weights", np.float32, (None, n_tags))
        self._features = KeyTable(arrays.checked("features", np.uint64), len(self._weights))
        self._log_totals = _logs(arrays, "log_totals", (n_tags,))

    def log_probabilities(self, block: FormCandidates) -> Floats:
        """[form, tag]"""
        scores = np.tile(-self._log_totals, (len(block.forms), 1))
        for keys in feature_keys(block.forms).values():
            rows = self._features.find_keys(keys)
            scores[rows >= 0] += self._weights[rows[rows >= 0]]
        return scores


EMISSIONS: dict[str, type[MultinomialEmissions | MaxEntEmissions]] = {
    "multinomial": MultinomialEmissions,
    "max-ent": MaxEntEmissions,
}
