"""Equation 3 for each kind of engine: what a context says about its centre, and how that enters decoding."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets, TagSets, offsets_of
from weaktag_cli.methods.protocol import Allowed, AveragingDecoder, ContextEvidence, Engine
from weaktag_cli.methods.unknown_words.weighing import weighed
from weaktag_cli.rawtext.contexts.queries import CENTRE
from weaktag_cli.rawtext.contexts.source import EDGE

_OWN_VOTE = 1 + 1e-6  # the token's own context breaks a tie


class Evidence(NamedTuple):
    """What other contexts say about some tokens of a batch."""

    tokens: Offsets
    sums: NDArray[np.float64]  # [those tokens, kind, tag] of the contexts' probabilities, by their weights
    casings: Ids  # [token] as in `weighing.CASINGS`

    def pooled(self) -> ContextEvidence:
        return ContextEvidence(self.tokens, self.sums.sum(axis=1), self.sums.sum(axis=(1, 2)))


def combining_for(engine: Engine, n_tags: int, backoff: bool) -> "Combining":
    in_search = None if backoff else engine.averaging_decoder()
    return (
        _InSearch(in_search)
        if in_search
        else _AfterDecoding(engine, n_tags, weighed if backoff else _averaged)
    )


class _InSearch:
    """For an engine that applies equation 3 itself."""

    def __init__(self, decoder: AveragingDecoder) -> None:
        self._decoder = decoder
        self.add_words, self.window_probabilities = decoder.add_words, decoder.window_probabilities

    def decode(self, words: Ids, offsets: Offsets, allowed: Allowed | None, evidence: Evidence) -> Ids:
        return self._decoder.decode(words, offsets, allowed, evidence.pooled())

    def posteriors(
        self, words: Ids, offsets: Offsets, allowed: Allowed | None, evidence: Evidence
    ) -> NDArray[np.float32]:
        return self._decoder.posteriors(words, offsets, allowed, evidence.pooled())


class _AfterDecoding:
    """For any engine: a context is tagged as a short sentence of its own."""

    def __init__(self, engine: Engine, n_tags: int, combine: Callable[..., NDArray[np.float64]]) -> None:
        self._engine, self._n_tags, self._combine = engine, n_tags, combine
        self._decoder = engine.decoder()

    def add_words(self, words: list[str]) -> None:
        self._decoder.add_words(words)

    def window_probabilities(self, words: list[str], windows: Ids) -> NDArray[np.float64]:
        real = np.array([word != EDGE for word in words])
        inside = real[windows]
        offsets = offsets_of(inside.sum(axis=1))
        centres = offsets[:-1] + inside[:, :CENTRE].sum(axis=1)
        text = (np.cumsum(real, dtype=np.int32) - 1)[windows[inside]]
        probe = self._engine.decoder()  # the caller numbers the words of the other one
        probe.add_words([word for word in words if word != EDGE])
        if self._engine.has_posteriors:
            return probe.posteriors(text, offsets)[centres].astype(np.float64)
        return self._votes(probe.decode(text, offsets)[centres])

    def decode(self, words: Ids, offsets: Offsets, allowed: Allowed | None, evidence: Evidence) -> Ids:
        if not len(evidence.tokens):
            return self._decoder.decode(words, offsets, allowed)
        sets = TagSets(allowed.sets if allowed else ())
        candidates = allowed.candidates.copy() if allowed else np.zeros(len(words), np.int32)
        if self._engine.has_posteriors:
            found = self._decoder.posteriors(words, offsets, allowed)[evidence.tokens]
            scores = self._combine(found, evidence.sums, evidence.casings)
        else:
            own = self._votes(self._decoder.decode(words, offsets, allowed)[evidence.tokens])
            scores = (_OWN_VOTE * own + evidence.sums.sum(axis=1)) * sets.mask(self._n_tags)[
                candidates[evidence.tokens]
            ]
        candidates[evidence.tokens] = sets.intern_all([tag] for tag in scores.argmax(axis=1).tolist())
        return self._decoder.decode(words, offsets, Allowed(sets, candidates))

    def posteriors(
        self, words: Ids, offsets: Offsets, allowed: Allowed | None, evidence: Evidence
    ) -> NDArray[np.float32]:
        found = self._decoder.posteriors(words, offsets, allowed)
        found[evidence.tokens] = self._combine(found[evidence.tokens], evidence.sums, evidence.casings)
        return found

    def _votes(self, tags: Ids) -> NDArray[np.float64]:
        return (tags[:, None] == np.arange(self._n_tags)).astype(np.float64)


Combining = _InSearch | _AfterDecoding


def _averaged(
    own: NDArray[np.float32],
    sums: NDArray[np.float64],
    casings: Ids,
) -> NDArray[np.float64]:
    """Equation 3, over the tags that the model or the caller has not ruled out."""
    total = (own + sums.sum(axis=1)) * (own > 0)
    return total / total.sum(axis=1, keepdims=True)
