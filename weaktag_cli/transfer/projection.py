"""From a linked bitext to a target corpus with candidate tags."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from weaktag_cli.corpus import Corpus
from weaktag_cli.fileio.output import writing
from weaktag_cli.formats.bitext import Bitext
from weaktag_cli.formats.links import Links
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.transfer.constraints import (
    ProjectedCounts,
    TypeConstraints,
    projected_tags,
    with_token_constraints,
)
from weaktag_cli.transfer.statistics import Statistics, measure


@dataclass(frozen=True)
class Projection:
    corpus: Corpus  # the target side with its candidates, without the pairs that have an empty side
    types: TypeConstraints
    statistics: Statistics

    @classmethod
    def joined(cls, parts: Sequence["Projection"]) -> "Projection":
        corpus = Corpus.concatenate([part.corpus for part in parts])
        return cls(corpus, parts[0].types, Statistics.joined([part.statistics for part in parts]))


def project_parts(
    parts: Iterable[tuple[Bitext, Links]],
    *,
    dictionary: Dictionary | None = None,
    override: Dictionary | None = None,
    type_constraints: str = "intersection",
    dev: Corpus | None = None,
    lang: str | None = None,
    paper: bool = False,
) -> Iterator[Projection]:
    """Project the sources' tags. The dictionaries and ``dev`` must be in their tagset.

    A word's type constraints come from every part, so the parts wait in a temporary file of our own.
    """
    counts, n_parts = ProjectedCounts(lang, cased=paper), 0
    name = f"a temporary file in {tempfile.gettempdir()} (set TMPDIR for another place)"
    with writing(name), tempfile.TemporaryFile() as waiting:
        for bitext, links in parts:
            tags, empty = bitext.source.tags, bitext.empty_pairs()
            projected = projected_tags(bitext.source.gold(), links, bitext.target.n_words)
            projected = projected[~empty.repeat(bitext.target.lengths())]
            target = bitext.target.select((~empty).nonzero()[0]).compact()
            counts.add(target, projected)
            pickle.dump((target, projected), waiting)
            n_parts += 1
        types = TypeConstraints(tags, counts.dictionary(tags), dictionary, override, type_constraints, paper)
        waiting.seek(0)
        for number in range(n_parts):
            target, projected = pickle.load(waiting)
            by_type = types.apply(target)
            corpus = with_token_constraints(by_type, projected)
            yield Projection(
                corpus, types, measure(by_type, corpus, projected, types, None if number else dev)
            )
