"""Pool the links of several sources into one vote for each token, weighting each source by its fit.

A source's agreement is Cohen's kappa between its projected tags and what the rest of the evidence says of
the same words: the other sources, the dictionary, and the source's own links to other uses of the word.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from weaktag_cli.methods.weak.link_classes import CLASS_NAMES, TAG_OF_CLASS, UNTRANSLATED
from weaktag_cli.methods.weak.opinions import ProjectedTags
from weaktag_cli.methods.weak.tables import Table, shares
from weaktag_cli.methods.weak.word_types import WordTypes

_SHARPNESS = 4.0  # the power to which agreement is raised


@dataclass(frozen=True)
class Votes:
    sources: Sequence[ProjectedTags]
    weights: Table  # [source] the best has 1
    by_token: sparse.csr_array  # [token, class]; a row sums to 1, or to less if no good source covers it

    @classmethod
    def of(cls, types: WordTypes, sources: Sequence[ProjectedTags], listed: Table) -> "Votes":
        """The sources' arrays cover the whole text, and ``listed`` has each type's dictionary tags."""
        ballots = [_ballots(source) for source in sources]
        weights = np.ones(len(sources), np.float32)
        if len(sources) > 1:
            agreement = _agreement(types, ballots, listed)
            weights = (agreement / agreement.max()) ** _SHARPNESS
        total = sparse.csr_array((len(types.of_token), len(CLASS_NAMES)), dtype=np.float32)
        for weight, ballot in zip(weights, ballots, strict=True):
            total += weight * ballot
        total.data /= np.repeat(np.maximum(total.sum(axis=1), 1), np.diff(total.indptr))
        return cls(sources, weights, total)


def _ballots(source: ProjectedTags) -> sparse.csr_array:
    """[token, class] 1 at the class of each translated token."""
    tokens = np.flatnonzero(source.classes != UNTRANSLATED)
    cells = np.ones(len(tokens), np.float32), (tokens, source.classes[tokens].astype(np.int32))
    return sparse.csr_array(cells, shape=(len(source.classes), len(CLASS_NAMES)))


def kappa(observed: float, own_shares: Table, other_shares: Table) -> float:
    """Agreement beyond chance, from 0 to 1."""
    chance = float(own_shares @ other_shares)
    return max(0.0, observed - chance) / max(1 - chance, 1e-6)


def _agreement(types: WordTypes, ballots: list[sparse.csr_array], listed: Table) -> Table:
    """[source] its kappa, over the links of words with letters."""
    words = np.flatnonzero(types.lettered)
    counts = [((types.by_type @ ballot) @ TAG_OF_CLASS)[words] for ballot in ballots]
    everyone = np.sum(counts, axis=0)
    found = []
    for own in counts:
        opinions = [shares(everyone - own), shares(listed[words])]
        rest = shares(np.sum(opinions, axis=0))
        judged = own * rest.any(axis=1, keepdims=True)
        n_links = own.sum(axis=1, keepdims=True)
        alike = (own * (own - 1) / np.maximum(n_links - 1, 1)).sum() / max(n_links[n_links > 1].sum(), 1)
        with_rest = (judged * rest).sum() / max(judged.sum(), 1)
        overall = shares(own.sum(axis=0))
        found.append(kappa(with_rest, overall, shares(n_links[:, 0] @ rest)) + kappa(alike, overall, overall))
    return np.maximum(np.array(found, np.float32), 1e-3)
