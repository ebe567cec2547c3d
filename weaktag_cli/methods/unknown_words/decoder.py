"""Find a batch's unknown words, and sum what their other contexts say."""

from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets
from weaktag_cli.methods.protocol import Allowed
from weaktag_cli.methods.unknown_words.averaging import Combining, Evidence
from weaktag_cli.methods.unknown_words.weighing import casings
from weaktag_cli.rawtext.contexts.queries import CENTRE, KINDS, Collector, Contexts, is_heading
from weaktag_cli.rawtext.contexts.source import EDGE, WIDTH, Known

_CELLS = 1 << 20  # tokens or windows, times tags, that are worked on at once


class ContextDecoder:
    def __init__(self, averaging: Combining, collector: Collector, known: Known, n_tags: int) -> None:
        self._averaging, self._collector, self._known, self._n_tags = averaging, collector, known, n_tags
        self._step = _CELLS // max(n_tags, 32)
        self._vocab: list[str] = []
        self._unknown, self._capital = bytearray(), bytearray()  # [word id]

    def add_words(self, words: list[str]) -> None:
        self._averaging.add_words(words)
        self._vocab += words
        self._capital += bytes(word[:1].isupper() for word in words)
        self._unknown += (~self._known(words) & np.fromiter(map(bool, words), bool, len(words))).tobytes()

    def decode(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> Ids:
        found = [self._averaging.decode(*part) for part in self.parts(words, offsets, allowed)]
        return np.concatenate([np.empty(0, np.int32), *found])

    def posteriors(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> NDArray[np.float32]:
        found = [self._averaging.posteriors(*part) for part in self.parts(words, offsets, allowed)]
        return np.concatenate([np.empty((0, self._n_tags), np.float32), *found])

    def parts(
        self, words: Ids, offsets: Offsets, allowed: Allowed | None
    ) -> Iterator[tuple[Ids, Offsets, Allowed | None, Evidence]]:
        """Runs of whole sentences, each with the evidence on its unknown words."""
        sought = np.frombuffer(self._unknown, bool)[words]
        if allowed is not None:
            sought &= allowed.sets.sizes()[allowed.candidates] != 1
        cuts = np.searchsorted(offsets, np.arange(self._step, len(words), self._step))
        for first, end in pairwise(np.unique([0, *cuts, len(offsets) - 1]).tolist()):
            tokens = slice(offsets[first], offsets[end])
            starts = offsets[first : end + 1] - offsets[first]
            found = self._contexts(words[tokens], starts, np.flatnonzero(sought[tokens]))
            evidence = self._evidence(
                found, casings(np.frombuffer(self._capital, bool)[words[tokens]], starts)
            )
            yield (
                words[tokens],
                starts,
                allowed and Allowed(allowed.sets, allowed.candidates[tokens]),
                evidence,
            )

    def _contexts(self, words: Ids, offsets: Offsets, tokens: Offsets) -> Iterator[tuple[int, Contexts]]:
        """Those of the tokens that have other contexts."""
        sentences = np.searchsorted(offsets, tokens, "right") - 1
        first = end = 0
        for token, sentence in zip(tokens.tolist(), sentences.tolist(), strict=True):
            if token >= end:
                first, end = offsets[sentence : sentence + 2].tolist()
                text = [self._vocab[word] for word in words[first:end].tolist()]
                padded, heading = (*[EDGE] * CENTRE, *text, *[EDGE] * CENTRE), is_heading(text)
            contexts = self._collector.collect(padded[token - first : token - first + WIDTH], heading)
            if contexts.windows:
                yield token, contexts

    def _evidence(self, found: Iterator[tuple[int, Contexts]], casing: Ids) -> Evidence:
        tokens, sums = [], [np.empty((0, len(KINDS), self._n_tags))]
        waiting: list[Contexts] = []
        n_windows = 0
        for token, contexts in found:
            tokens.append(token)
            waiting.append(contexts)
            n_windows += len(contexts.windows)
            if n_windows >= self._step:
                sums.append(self._sums(waiting))
                waiting, n_windows = [], 0
        if waiting:
            sums.append(self._sums(waiting))
        return Evidence(np.array(tokens, np.int64), np.concatenate(sums), casing[tokens])

    def _sums(self, found: list[Contexts]) -> NDArray[np.float64]:
        """[token, kind, tag] the weighted sum of contexts' probabilities. Equal windows are scored once."""
        windows: dict[tuple[str, ...], int] = {}
        places = [windows.setdefault(window, len(windows)) for each in found for window in each.windows]
        ids = {word: place for place, word in enumerate(dict.fromkeys(chain.from_iterable(windows)))}
        table = np.fromiter(map(ids.__getitem__, chain.from_iterable(windows)), np.int32).reshape(-1, WIDTH)
        chances = self._averaging.window_probabilities(list(ids), table)[places]
        chances *= np.fromiter(chain.from_iterable(each.weights for each in found), np.float64)[:, None]
        sums = np.zeros((len(found), len(KINDS), self._n_tags))
        owners = np.repeat(np.arange(len(found)), [len(each.windows) for each in found])
        kinds = np.fromiter(chain.from_iterable(each.kinds for each in found), np.int64)
        np.add.at(sums.reshape(-1, self._n_tags), owners * len(KINDS) + kinds, chances)
        return sums
