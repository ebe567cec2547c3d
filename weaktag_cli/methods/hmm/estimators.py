"""The M-step for transitions and for the two kinds of emissions. Each knows its own prior."""

import numpy as np
from scipy import optimize, sparse

from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import Keys, KeyTable, keys_of
from weaktag_cli.methods.hmm.emissions import FLOOR, GUESS_PRIOR
from weaktag_cli.methods.hmm.forms import NO_FEATURE, feature_keys
from weaktag_cli.methods.hmm.lattice import CorpusLattice
from weaktag_cli.methods.hmm.table import Floats, pack_counts

TRANSITION_PRIOR = 10.0  # pseudo-counts after each history
CAPITAL_PRIOR = 0.5  # pseudo-counts of each tag with a capital, and without
WORD_COUNT = 10  # an unlabelled word is a feature if it occurs more often than this
SUFFIX_TYPES = 20  # a suffix is a feature if more forms than this have it, or over 1 in 1,000 and over one
FIRST_STEPS, STEPS = 20, 3  # of L-BFGS: from zero, and from the last M-step's weights


class Transitions:
    """Counts, smoothed by a Dirichlet prior towards a fixed model of lower order, where they also start."""

    def __init__(self, backoff: Floats, order: int, smoothing: float = 1) -> None:
        self._prior = smoothing * TRANSITION_PRIOR
        side = backoff.shape[-1]
        self._backoff = np.broadcast_to(backoff, (side ** (order - 1), side, side))
        self.probabilities = self._backoff.copy()

    def maximise(self, counts: Floats) -> None:
        smoothed = counts + self._prior * self._backoff
        self.probabilities = smoothed / smoothed.sum(axis=2, keepdims=True)

    def log_prior(self) -> float:
        return self._prior * float((self._backoff * np.log(self.probabilities / self._backoff)).sum())


class Multinomial:
    """p(lower-case word | tag) * p(capital or not | tag). The guesser gives the first factor's prior."""

    probabilities: Floats  # [pair]

    def __init__(self, lattice: CorpusLattice, smoothing: float = 1) -> None:
        self._n_tags = len(lattice.tags)
        keys, words = np.unique(keys_of(lattice.forms.folded), return_inverse=True)
        cells, self._cell_of = np.unique(
            words[lattice.pair_forms] * self._n_tags + lattice.pair_tags, return_inverse=True
        )
        self._keys, self._tags = keys[cells // self._n_tags], cells % self._n_tags
        self._prior = (
            smoothing
            * GUESS_PRIOR
            * np.bincount(self._cell_of, lattice.pair_guesses)
            / np.bincount(self._cell_of)
        )
        case = lattice.forms.capital + 2 * lattice.forms.initial
        self._case_of = case[lattice.pair_forms] * self._n_tags + lattice.pair_tags

    def maximise(self, counts: Floats) -> None:
        self._counts = np.bincount(self._cell_of, counts).astype(float)
        self._totals = np.bincount(self._tags, self._counts + self._prior, self._n_tags)
        self._words = (self._counts + self._prior) / self._totals[self._tags]
        cases = np.bincount(self._case_of, counts, 3 * self._n_tags).reshape(3, -1)[:2] + CAPITAL_PRIOR
        self._cases = cases / cases.sum(axis=0)
        by_case = np.append(self._cases, np.ones(self._n_tags))  # an initial capital is certain
        self.probabilities = self._words[self._cell_of] * by_case[self._case_of]

    def log_prior(self) -> float:
        return float((self._prior * np.log(self._words)).sum() + CAPITAL_PRIOR * np.log(self._cases).sum())

    def arrays(self) -> Arrays:
        kept = self._counts > self._prior / 1000
        arrays = pack_counts("emitted", self._keys[kept], self._tags[kept], self._counts[kept], self._n_tags)
        arrays.update(log_totals=np.log(np.maximum(self._totals, 1)), log_cases=np.log(self._cases))
        return arrays


class MaxEnt:
    """p(form | tag) = exp(the tag's weights of the form's features) / the sum of that over the text's forms.

    Forms with the same features are one *kind*, and are computed once.
    """

    probabilities: Floats  # [pair]

    def __init__(self, lattice: CorpusLattice, variance: float, paper: bool = False) -> None:
        """In the ``paper``, suffixes have two or three letters and a fixed cut-off, and M-steps are long."""
        self._steps = FIRST_STEPS if paper else STEPS
        self._variance, self._n_tags = variance, len(lattice.tags)
        templates = feature_keys(lattice.forms)
        keys = _frequent_features(templates, lattice, paper)
        self._table = KeyTable.of_keys(keys)
        features = np.stack([self._table.find_keys(keys) for keys in templates.values()], axis=1)
        kinds, kind_of = np.unique(features, axis=0, return_inverse=True)
        kind_of = kind_of.ravel()
        seen = lattice.form_counts > 0
        spellings = np.unique(templates["word"][seen] + lattice.forms.capital[seen], return_index=True)[1]
        self._sizes = np.bincount(kind_of[seen][spellings], minlength=len(kinds)).astype(float)
        rows, columns = np.nonzero(kinds >= 0)
        self._features = sparse.csr_array(
            (np.ones(len(rows)), (rows, kinds[rows, columns])), (len(kinds), len(keys))
        )
        self._cell_of = kind_of[lattice.pair_forms] * self._n_tags + lattice.pair_tags
        self.weights = np.zeros((len(keys), self._n_tags))

    def _distributions(self, weights: Floats) -> tuple[Floats, Floats]:
        """[kind, tag] the probability of one form of the kind, and [tag] the log of the normaliser."""
        scores = self._features @ weights
        top = scores.max(axis=0)
        scores -= top
        np.exp(scores, out=scores)
        totals = self._sizes @ scores
        scores /= totals
        return scores, top + np.log(totals)

    def statistics(self, counts: Floats) -> tuple[Floats, Floats]:
        """The [feature, tag] and [tag] sums of [pair] counts."""
        by_kind = np.bincount(self._cell_of, counts, len(self._sizes) * self._n_tags).reshape(
            -1, self._n_tags
        )
        return self._features.T @ by_kind, by_kind.sum(axis=0)

    def loss(self, weights: Floats, observed: Floats, totals: Floats) -> tuple[float, Floats]:
        """Minus the expected log likelihood and the log prior, and its gradient."""
        probabilities, log_totals = self._distributions(weights)
        probabilities *= self._sizes[:, None]
        pull = weights / self._variance
        value = totals @ log_totals + np.vdot(weights, pull / 2 - observed)
        return float(value), (self._features.T @ probabilities) * totals - observed + pull

    def maximise(self, counts: Floats) -> None:
        """Lower the loss by a few steps. That is generalised EM: the next M-step goes on from here."""
        observed, totals = self.statistics(counts)
        start = self.weights
        # Curvature is about a feature's count, which spans six orders of magnitude: scale it away.
        expected = self.loss(start, observed, totals)[1] + observed - start / self._variance
        scale = (np.abs(observed + expected) / 2 + 1 / self._variance) ** -0.5

        def scaled_loss(step: Floats) -> tuple[float, Floats]:
            value, gradient = self.loss(start + scale * step.reshape(start.shape), observed, totals)
            return value, (gradient * scale).ravel()

        if start.size:
            options = {"maxiter": self._steps if start.any() else FIRST_STEPS, "maxcor": 5}
            best = optimize.minimize(
                scaled_loss, np.zeros(start.size), jac=True, method="L-BFGS-B", options=options
            )
            self.weights = start + scale * best.x.reshape(start.shape)
        probabilities, self._log_totals = self._distributions(self.weights)
        self.probabilities = np.maximum(probabilities.ravel()[self._cell_of], FLOOR)

    def log_prior(self) -> float:
        return -float(np.square(self.weights).sum()) / (2 * self._variance)

    def arrays(self) -> Arrays:
        weights = self.weights.astype(np.float32)
        return Arrays(features=self._table.slots, weights=weights, log_totals=self._log_totals)


def _frequent_features(templates: dict[str, Keys], lattice: CorpusLattice, paper: bool) -> Keys:
    seen = lattice.form_counts > 0
    has_label = np.bincount(lattice.pair_forms, lattice.pair_labels, len(seen)) > 0
    suffix_types = SUFFIX_TYPES if paper else np.clip(seen.sum() // 1000, 1, SUFFIX_TYPES)
    kept = []
    for name, keys in templates.items():
        if paper and name in ("suffix 1", "suffix 4"):
            continue
        distinct, places = np.unique(keys, return_inverse=True)
        if name == "word":
            frequent = np.bincount(places, lattice.form_counts + WORD_COUNT * has_label) > WORD_COUNT
        else:
            frequent = np.bincount(places, seen) > (suffix_types if name.startswith("suffix") else 0)
        kept.append(distinct[frequent & (distinct != NO_FEATURE)])
    return np.concatenate(kept)
