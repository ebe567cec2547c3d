"""Give any engine its words in the spelling that its model was trained in."""

from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids
from weaktag_cli.lexicon.orthography import Orthography
from weaktag_cli.methods.protocol import AveragingDecoder, Decoder, Engine


class SpelledEngine(Engine):
    def __init__(self, engine: Engine, orthography: Orthography) -> None:
        self.has_posteriors = engine.has_posteriors
        self._engine, self._orthography = engine, orthography

    def decoder(self) -> Decoder:
        return cast(Decoder, _SpelledDecoder(self._engine.decoder(), self._orthography))

    def for_threads(self) -> Engine:
        return SpelledEngine(self._engine.for_threads(), self._orthography)

    def averaging_decoder(self) -> AveragingDecoder | None:
        decoder = self._engine.averaging_decoder()
        return decoder and cast(AveragingDecoder, _SpelledDecoder(decoder, self._orthography))


class _SpelledDecoder:
    """Respells for either kind of decoder. The methods that take only word ids are the decoder's own."""

    def __init__(self, decoder: Any, orthography: Orthography) -> None:
        self._decoder, self._spell_all = decoder, orthography.spell_all

    def add_words(self, words: list[str]) -> None:
        self._decoder.add_words(self._spell_all(words))

    def window_probabilities(self, words: list[str], windows: Ids) -> NDArray[np.float64]:
        return self._decoder.window_probabilities(self._spell_all(words), windows)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._decoder, name)
