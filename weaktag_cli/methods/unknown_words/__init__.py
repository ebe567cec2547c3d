"""Tag an unknown word by the average of its tag probabilities in its own and in other contexts.

After Umansky-Pesin, Reichart and Rappoport (2010), "A Multi-Domain Web-Based Algorithm for POS Tagging of
Unknown Words". ``rawtext.contexts`` finds the contexts. With a maxent model their equation 3 applies inside
the beam, as in the paper. Other models do not give the probability of a tag given a history, so for them it
averages posteriors, or votes where there are none, and the sentence is decoded again round the winners. The
back-off's contexts are weighed by ``weighing`` instead.
"""

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.errors import log
from weaktag_cli.keytable import KeyTable
from weaktag_cli.lexicon.orthography import Orthography
from weaktag_cli.methods.protocol import Engine
from weaktag_cli.methods.unknown_words.averaging import combining_for
from weaktag_cli.methods.unknown_words.decoder import ContextDecoder
from weaktag_cli.model import Model
from weaktag_cli.rawtext.contexts.index import ContextIndex
from weaktag_cli.rawtext.contexts.queries import Collector
from weaktag_cli.rawtext.contexts.settings import ContextSettings, is_address
from weaktag_cli.rawtext.contexts.source import ContextSource, Known

__all__ = ["ContextEngine", "ContextSettings", "with_contexts"]


class ContextEngine(Engine):
    """An ``Engine`` that looks up unknown words. Threads may share it."""

    def __init__(
        self, model: Model, engine: Engine, collector: Collector, known: Known, backoff: bool
    ) -> None:
        self.has_posteriors = engine.has_posteriors
        self._engine, self._collector, self._known = engine, collector, known
        self._n_tags, self._backoff = len(model.tags), backoff

    def decoder(self) -> ContextDecoder:
        averaging = combining_for(self._engine, self._n_tags, self._backoff)
        return ContextDecoder(averaging, self._collector, self._known, self._n_tags)

    def counts(self) -> dict[str, int]:
        """How often queries have been answered so far; see ``Collector.counts``."""
        return self._collector.counts()

    def report(self) -> None:
        counts = self.counts()
        log.info(f"contexts were found for {counts['helped']:,} of {counts['unknown']:,} unknown words")


def with_contexts(
    model: Model, engine: Engine, source: str, settings: ContextSettings | None = None
) -> ContextEngine:
    """The model's engine, helped by ``source``: the path of an index, or the URL of a SearXNG server."""
    chosen = settings or ContextSettings()
    with model.checking():
        counts = KeyTable(model.arrays.checked("known", np.uint64))  # checked once, not at each look-up
    orthography = Orthography.of_model(model)

    def known(words: list[str]) -> NDArray[np.bool_]:
        return counts.find(orthography.spell_all(words)) > chosen.threshold

    collector = Collector(_open(str(source), model, known, chosen), chosen, model.lang)
    return ContextEngine(model, engine, collector, known, chosen.backoff)


def _open(source: str, model: Model, known: Known, settings: ContextSettings) -> ContextSource:
    if not is_address(source):
        return ContextIndex(source, known)
    from weaktag_cli.formats.reading import corpus_of_lines
    from weaktag_cli.rawtext.contexts.searxng import SearchClient
    from weaktag_cli.rawtext.contexts.web import WebSource
    from weaktag_cli.tokeniser.tokeniser import Tokeniser

    tokeniser = Tokeniser.of_model(model)
    client = SearchClient(source, settings, model.lang)
    return WebSource(
        client, known, lambda pieces: list(corpus_of_lines(pieces, "text", tokeniser).sentences())
    )
