"""How token and type constraints interact: Table 1 of Wisniewski et al. (2014)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import UNLABELLED, Corpus, Ids
from weaktag_cli.transfer.constraints import TypeConstraints, allows


@dataclass(frozen=True)
class Statistics:
    """Shares run from 0 to 1. An unconstrained token counts as having every tag."""

    n_pairs: int
    n_words: int
    labels_by_type: float  # mean candidates of a token, under type constraints
    labels: float  # the same under type and token constraints
    aligned: float  # of all tokens, those onto which a tag is projected
    violating: float  # of those, the ones whose type does not allow that tag
    informative: float  # of those, the ones that only the projected tag leaves unambiguous
    covered: float | None = None  # of a gold corpus's tokens, those that have a type constraint
    correctly_covered: float | None = None  # of those, the ones whose gold tag it allows

    @classmethod
    def joined(cls, parts: Sequence["Statistics"]) -> "Statistics":
        """Of the parts of one text. The first has the figures on a gold corpus."""
        if len(parts) == 1:
            return parts[0]
        words = [part.n_words for part in parts]
        aligned = [part.n_words * part.aligned for part in parts]

        def mean(name: str, weights: Sequence[float]) -> float:
            return float(np.dot([getattr(part, name) for part in parts], weights) / max(1, sum(weights)))

        means = [mean(name, words) for name in ("labels_by_type", "labels", "aligned")]
        means += [mean(name, aligned) for name in ("violating", "informative")]
        n_pairs, first = sum(part.n_pairs for part in parts), parts[0]
        return replace(
            cls(n_pairs, sum(words), *means), covered=first.covered, correctly_covered=first.correctly_covered
        )

    def report(self) -> str:
        def percent(share: float | None) -> str | None:
            return None if share is None else f"{100 * share:.1f}"

        rows = {
            "sentence pairs": f"{self.n_pairs:,}",
            "target tokens": f"{self.n_words:,}",
            "% of test tokens covered (type)": percent(self.covered),
            "% of those correctly covered (type)": percent(self.correctly_covered),
            "average labels per token (type)": f"{self.labels_by_type:.2f}",
            "average labels per token (type+token)": f"{self.labels:.2f}",
            "% of aligned tokens": percent(self.aligned),
            "% of token constraints violating type constraints": percent(self.violating),
            "% of informative token constraints": percent(self.informative),
        }
        return "\n".join(f"{name:<50}{value:>12}" for name, value in rows.items() if value is not None)


def _mean(values: NDArray[np.generic]) -> float:
    return float(values.mean()) if len(values) else 0.0


def _n_labels(corpus: Corpus) -> Ids:
    sizes = corpus.sets.sizes()
    sizes[UNLABELLED] = len(corpus.tags)
    return sizes[corpus.candidates]


def measure(
    by_type: Corpus, by_token: Corpus, projected: Ids, types: TypeConstraints, dev: Corpus | None = None
) -> Statistics:
    """The statistics of a text before and after token constraints. ``dev`` is gold text in the same tags."""
    aligned, accepted = projected >= 0, allows(by_type, projected)
    covered = correctly_covered = None
    if dev:
        gold, constrained = dev.gold(), types.apply(dev)
        has_constraint = (constrained.candidates != UNLABELLED) & (gold >= 0)
        covered = _mean(has_constraint[gold >= 0])
        correctly_covered = _mean(allows(constrained, gold)[has_constraint])
    return Statistics(
        n_pairs=int(np.count_nonzero(by_type.lengths())),
        n_words=by_type.n_words,
        labels_by_type=_mean(_n_labels(by_type)),
        labels=_mean(_n_labels(by_token)),
        aligned=_mean(aligned),
        violating=_mean(~accepted[aligned]),
        informative=_mean((accepted & (_n_labels(by_type) > 1))[aligned]),
        covered=covered,
        correctly_covered=correctly_covered,
    )
