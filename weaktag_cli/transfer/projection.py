"""From a bitext in memory to a target corpus with candidate tags."""

from dataclasses import dataclass

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.bitext import Bitext
from weaktag_cli.formats.links import Links
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.transfer.constraints import (
    TypeConstraints,
    projected_dictionary,
    projected_tags,
    with_token_constraints,
)
from weaktag_cli.transfer.statistics import Statistics, measure


@dataclass(frozen=True)
class Projection:
    corpus: Corpus  # the target side with its candidates, without the pairs that have an empty side
    types: TypeConstraints
    statistics: Statistics


def project_bitext(
    bitext: Bitext,
    links: Links,
    *,
    dictionary: Dictionary | None = None,
    override: Dictionary | None = None,
    type_constraints: str = "intersection",
    dev: Corpus | None = None,
    lang: str | None = None,
) -> Projection:
    """Project the tags of ``bitext.source``. The dictionaries and ``dev`` must be in the source's tagset."""
    tags, empty = bitext.source.tags, bitext.empty_pairs()
    projected = projected_tags(bitext.source.gold(), links, bitext.target.n_words)
    projected = projected[~empty.repeat(bitext.target.lengths())]
    target = bitext.target.select((~empty).nonzero()[0]).compact()
    most_projected = projected_dictionary(target, projected, tags, lang)
    types = TypeConstraints(tags, most_projected, dictionary, override, type_constraints)
    by_type = types.apply(target)
    corpus = with_token_constraints(by_type, projected)
    return Projection(corpus, types, measure(by_type, corpus, projected, types, dev))
