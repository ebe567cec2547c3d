"""Tagging with any of the four HMMs."""

import numpy as np
from numpy.typing import DTypeLike, NDArray

from weaktag_cli.corpus import UNLABELLED, Ids, Offsets, offsets_of, spans
from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import setting
from weaktag_cli.methods.hmm import DECODINGS
from weaktag_cli.methods.hmm._trellis import Trellis
from weaktag_cli.methods.hmm.candidate_lexicon import CandidateLexicon, FormCandidates
from weaktag_cli.methods.hmm.emissions import EMISSIONS, FLOOR
from weaktag_cli.methods.hmm.forms import Forms, forms_of, token_forms
from weaktag_cli.methods.hmm.table import Floats, LabelledForms
from weaktag_cli.methods.protocol import Allowed, Engine
from weaktag_cli.model import Model


class HmmEngine(Engine):
    has_posteriors = True

    def __init__(self, model: Model) -> None:
        n_tags = len(model.tags)
        self.lang = setting(model.params, "lang", (str, type(None)))
        self.decoding = setting(model.params, "decoding", str)
        emissions = setting(model.params, "emissions", str)
        if self.decoding not in DECODINGS or emissions not in EMISSIONS:
            raise DamagedModel("it names an unknown kind of decoding or of emissions")
        self.openers, smoothing = model.params.get("openers") is not False, model.params.get("smoothing", 1.0)
        if not (isinstance(smoothing, float) and 0 < smoothing <= 1):
            raise DamagedModel("its smoothing is not a share")
        self.transitions = model.arrays.checked("transitions", np.float64, (None, n_tags + 1, n_tags + 1))
        if len(self.transitions) not in (1, n_tags + 1):
            raise DamagedModel("its transitions are of neither first nor second order")
        if not FLOOR <= self.transitions.min() <= self.transitions.max() <= 1:
            raise DamagedModel("its transitions are not probabilities")
        order = 1 if len(self.transitions) == 1 else 2
        self.vocabulary = CandidateLexicon(model.arrays, model.tags, self.lang, order)
        self._emissions = EMISSIONS[emissions](model.arrays, n_tags, smoothing)

    def decoder(self) -> "HmmDecoder":
        return HmmDecoder(self)

    def emissions(self, block: FormCandidates) -> Floats:
        """[form, tag] p(form | tag), over that of the form's likeliest tag."""
        scores = self._emissions.log_probabilities(block)
        return np.maximum(np.exp(scores - scores.max(axis=1, keepdims=True)), FLOOR)


class _GrowingArray:
    """An array that is appended to, in constant time for each item."""

    def __init__(self, dtype: DTypeLike, *shape: int) -> None:
        self._space = np.empty((0, *shape), dtype)
        self.items = self._space

    def extend(self, items: np.ndarray) -> None:
        start, end = len(self.items), len(self.items) + len(items)
        if end > len(self._space):
            self._space = np.empty((2 * end, *self._space.shape[1:]), self._space.dtype)
            self._space[:start] = self.items
        self._space[start:end] = items
        self.items = self._space[:end]


class HmmDecoder:
    """It keeps a row of candidates and their emissions for each form of each word."""

    def __init__(self, engine: HmmEngine) -> None:
        self._engine = engine
        self._table = _GrowingArray(np.int32, 3)  # as forms_of gives it
        self._words: list[str] = []  # [form]
        self._starts, self._tags, self._emissions = (
            _GrowingArray(np.int64),
            _GrowingArray(np.int32),
            _GrowingArray(float),
        )
        self._starts.extend(np.zeros(1))

    def add_words(self, words: list[str]) -> None:
        forms, table = forms_of(words, self._engine.lang, self._engine.openers)
        table[:, :2] += len(self._words)
        self._table.extend(table)
        self._words += forms.words
        for block in self._engine.vocabulary.describe(forms):
            self._starts.extend(len(self._tags.items) + np.cumsum(block.allowed.sum(axis=1)))
            self._tags.extend(np.nonzero(block.allowed)[1])
            self._emissions.extend(self._engine.emissions(block)[block.allowed])

    def decode(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> Ids:
        trellis = self._trellis(words, offsets, allowed)
        return trellis.viterbi() if self._engine.decoding == "viterbi" else trellis.likeliest_tags()

    def posteriors(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> NDArray[np.float32]:
        return self._trellis(words, offsets, allowed).posteriors()

    def _trellis(self, words: Ids, offsets: Offsets, allowed: Allowed | None) -> Trellis:
        if len(words) and not 0 <= words.min() <= words.max() < len(self._table.items):
            raise ValueError("a word id has not been added")
        if not len(offsets) or offsets[0] != 0 or offsets[-1] != len(words) or (np.diff(offsets) < 0).any():
            raise ValueError("offsets run in order from 0 to the number of words")
        rows = token_forms(self._table.items, words, offsets)
        cells = self._starts.items, self._tags.items, self._emissions.items
        if allowed is not None and allowed.candidates.any():
            cells, rows = self._imposed(words, rows, allowed)
        return Trellis(self._engine.transitions, *cells, rows, np.ascontiguousarray(offsets))

    def _imposed(self, words: Ids, rows: Ids, allowed: Allowed) -> tuple[tuple[Offsets, Ids, Floats], Ids]:
        """Rows for these tokens alone, with the imposed tags where there are any; and each token's row."""
        starts, free = self._starts.items, allowed.candidates == UNLABELLED
        own, own_of = np.unique(rows[free], return_inverse=True)
        own_sizes = starts[own + 1] - starts[own]
        own_cells = spans(starts[own], own_sizes)

        # The imposed tags need not be candidates, so their emissions are worked out afresh.
        used, used_of = np.unique(words[~free], return_inverse=True)
        inside = self._table.items[used, 0]
        forms, table = forms_of(
            [self._words[form] for form in inside.tolist()], self._engine.lang, self._engine.openers
        )
        is_initial = (rows[~free] != inside[used_of]).astype(np.intp)
        imposed = LabelledForms(table[used_of, is_initial], allowed.candidates[~free], allowed.sets)
        emissions = self._emissions_of(forms, imposed)

        new_rows = np.empty(len(rows), np.int32)
        new_rows[free], new_rows[~free] = own_of, len(own) + imposed.kind_of
        return (
            offsets_of(np.append(own_sizes, imposed.sizes)),
            np.append(self._tags.items[own_cells], imposed.tags),
            np.append(self._emissions.items[own_cells], emissions),
        ), new_rows

    def _emissions_of(self, forms: Forms, imposed: LabelledForms) -> Floats:
        found = np.empty(len(imposed.tags))
        for block in self._engine.vocabulary.describe(forms):
            cells = slice(*np.searchsorted(imposed.forms, [block.span.start, block.span.stop]))
            emissions = self._engine.emissions(block)
            found[cells] = emissions[imposed.forms[cells] - block.span.start, imposed.tags[cells]]
        return found


def load(model: Model) -> HmmEngine:
    return HmmEngine(model)
