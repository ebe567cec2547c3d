"""Tag with an ECOC model: the classifiers' outputs, then the nearest codeword among the candidates."""

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import UNLABELLED, Ids, Offsets, TagSets
from weaktag_cli.errors import DamagedModel, UsageError
from weaktag_cli.fileio.container import setting
from weaktag_cli.lexicon.packed import PackedDictionary
from weaktag_cli.methods.ecoc.banks import BANKS, BLOCK_TOKENS, CHOOSING, GUESSING, PLACES, Projections
from weaktag_cli.methods.ecoc.decoding import DECODINGS, MAX_CODE_LENGTH, Code
from weaktag_cli.methods.ecoc.word_rows import WordRows, windows_of
from weaktag_cli.methods.protocol import Allowed, Engine
from weaktag_cli.model import Model


class EcocEngine(Engine):
    has_posteriors = False

    def __init__(self, model: Model) -> None:
        params, arrays = model.params, model.arrays
        learner, self.decoding = setting(params, "learner", str), setting(params, "decoding", str)
        if learner not in BANKS or self.decoding not in DECODINGS:
            raise DamagedModel("its learner or its decoding is unknown")
        self.unconstrained: bool = setting(params, "unconstrained", bool)
        codewords = arrays.indices("codewords", np.int8, 2, (len(model.tags), None), start=-1)
        if not 1 <= codewords.shape[1] <= MAX_CODE_LENGTH or not codewords.all():
            raise DamagedModel(f"its codewords are not 1 to {MAX_CODE_LENGTH:,} values of -1 or 1")
        self.code = Code(codewords)
        self.dictionary = PackedDictionary(arrays, model.tags, model.lang)
        self.vectors = WordRows(arrays, model.lang)
        names = [GUESSING, CHOOSING] if setting(params, "choosing", bool) else [GUESSING]
        self.banks = {
            name: BANKS[learner](arrays, name, self.vectors.dimensions, self.code.length) for name in names
        }

    def decoder(self) -> "EcocDecoder":
        return EcocDecoder(self)


class EcocDecoder:
    def __init__(self, engine: EcocEngine) -> None:
        self._engine = engine
        self._rows = np.empty(0, np.int32)  # [word id] its vector
        self._entries = np.empty(0, np.int32)  # [word id] its set in the dictionary
        self._projections = {
            name: [Projections(bank, place, engine.vectors.matrix) for place in range(PLACES)]
            for name, bank in engine.banks.items()
        }

    def add_words(self, words: list[str]) -> None:
        engine = self._engine
        entries = np.zeros(len(words), np.int32) if engine.unconstrained else engine.dictionary.set_ids(words)
        self._rows = np.concatenate([self._rows, engine.vectors.rows(words)])
        self._entries = np.concatenate([self._entries, entries])

    def decode(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> Ids:
        windows = windows_of(self._rows[words], offsets)
        tags = np.empty(len(words), np.int32)
        imposed = allowed.candidates != UNLABELLED if allowed else np.zeros(len(words), bool)
        free = ~imposed
        tags[free] = self._best(windows[free], self._engine.dictionary.sets, self._entries[words[free]])
        if allowed:
            tags[imposed] = self._best(windows[imposed], allowed.sets, allowed.candidates[imposed])
        return tags

    def posteriors(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> NDArray[np.float32]:
        raise UsageError("the distances of an ecoc model are not probabilities")

    def _best(self, windows: Ids, sets: TagSets, candidates: Ids) -> Ids:
        """[token] the tag of its set that is closest. A token with one candidate costs no arithmetic."""
        engine = self._engine
        used = np.flatnonzero(np.bincount(candidates, minlength=1))
        local = TagSets()
        local_ids = np.zeros(used[-1] + 1 if len(used) else 0, np.int32)
        local_ids[used] = local.intern_all(sets[set_id] for set_id in used.tolist())
        candidates = local_ids[candidates]
        mask = local.mask(engine.code.n_tags)
        tags, sizes = mask.argmax(axis=1).astype(np.int32)[candidates], local.sizes()[candidates]
        choosing = CHOOSING if CHOOSING in engine.banks else GUESSING
        for name, tokens in (choosing, np.flatnonzero(sizes > 1)), (GUESSING, np.flatnonzero(sizes == 0)):
            for first in range(0, len(tokens), BLOCK_TOKENS):
                block = tokens[first : first + BLOCK_TOKENS]
                parts = map(Projections.parts, self._projections[name], windows[block].T)
                outputs = np.clip(engine.banks[name].outputs(*parts), -1, 1)
                closeness = engine.code.closeness(engine.decoding, outputs)
                tags[block] = np.where(mask[candidates[block]], closeness, -np.inf).argmax(axis=1)
        return tags


def load(model: Model) -> EcocEngine:
    return EcocEngine(model)
