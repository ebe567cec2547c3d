"""Load a linear model, checking every part of it, and tag with it. ``export`` writes what this reads."""

from copy import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weaktag_cli._kernels import History
from weaktag_cli.corpus import Ids, Offsets, TagSets
from weaktag_cli.errors import DamagedModel
from weaktag_cli.features.attributes import Attributes, load_tables
from weaktag_cli.features.feature_map import FeatureMap
from weaktag_cli.features.tag_parts import MAX_TABLE_SIZE
from weaktag_cli.features.templates import MAX_HISTORY_TEMPLATES, MAX_TEMPLATES, Template, parse_terms
from weaktag_cli.fileio.container import setting
from weaktag_cli.keytable import Keys, KeyTable
from weaktag_cli.methods.linear._decoder import PlainDecoder, Search, Sets, Weights
from weaktag_cli.methods.linear._summed import SummedDecoder, can_sum
from weaktag_cli.methods.linear.candidates import CandidateRules, attribute_names, first_match
from weaktag_cli.methods.linear.shared_types import SharedTypes
from weaktag_cli.methods.protocol import Allowed, Engine
from weaktag_cli.model import Model

NO_MARGIN = 1 << 30
_WORDS_AT_ONCE = 4096  # keeps the matrices of new words' keys small


def _weights(model: Model) -> Weights:
    arrays, n_tags = model.arrays, len(model.tags)
    values = arrays.checked("weights", np.int16)
    if "weights.starts" not in arrays:
        return Weights.dense(values, n_tags)
    return Weights.sparse(
        values,
        arrays.checked("weights.starts", np.int64),
        arrays.checked("weights.outputs", np.int32),
        arrays.checked("outputs", np.int32, (n_tags, None)),
    )


def _history(model: Model) -> History:
    arrays = model.arrays
    codes = arrays.checked("history.codes", np.uint32, (None, 3, len(model.tags) + 1))
    starts = arrays.indices(
        "history.starts", np.int64, MAX_HISTORY_TEMPLATES * MAX_TABLE_SIZE + 1, (len(codes) + 1,)
    )
    weights = np.zeros(starts[-1], np.float32)
    places = arrays.indices("history.places", np.int32, len(weights))
    weights[places] = arrays.checked("history.weights", np.float32, places.shape)
    return History(codes, starts, weights)


def _search(model: Model) -> Search:
    params, n_tags = model.params, len(model.tags)
    kind = setting(params, "search", str)
    if kind not in ("bigram", "trigram", "greedy"):
        raise DamagedModel("its search is not bigram, trigram or greedy")
    scores = (
        model.arrays.checked("transitions", np.float32, (n_tags + 1, n_tags))
        if kind == "bigram"
        else _history(model)
    )
    beam, margin, unit = (
        setting(params, "beam", int),
        setting(params, "margin", int),
        setting(params, "unit", float),
    )
    return Search(scores, kind == "greedy", beam, margin, unit)


def _strings(values: Any) -> list[str]:
    if (
        not isinstance(values, list)
        or len(values) > MAX_TEMPLATES
        or not all(isinstance(v, str) for v in values)
    ):
        raise DamagedModel("its templates are not a list of text")
    return values


class LinearEngine(Engine):
    def __init__(self, model: Model, summed: bool = True) -> None:
        """Without ``summed``, every feature of every token is added afresh: slower, to the same result."""
        params, arrays = model.params, model.arrays
        self.n_tags, self.summed = len(model.tags), summed
        self.shared: SharedTypes | None = None
        try:
            templates = [Template(parse_terms(line)[0]) for line in _strings(params.get("templates"))]
            rules = [_strings(rule) for rule in setting(params, "rules", list)[:MAX_TEMPLATES]]
            names = attribute_names([*rules, *(template.attributes() for template in templates)])
            attributes = Attributes(names, load_tables(setting(params, "tables", list), arrays), model.lang)
            self.features, self.rules = FeatureMap(templates, attributes), CandidateRules(rules, attributes)
            self.weights, self.search = _weights(model), _search(model)
            self.rows = KeyTable(arrays.checked("features", np.uint64), self.weights.n_rows)
            starts = arrays.checked("candidates.starts", np.int64)
            self.sets = Sets(starts, arrays.checked("candidates.members", np.int32), self.n_tags)
            self.candidates = KeyTable(arrays.checked("candidates", np.uint64), len(starts) - 1)
            self.decoder()
        except (ValueError, OverflowError) as error:
            raise DamagedModel(str(error)) from None
        self.has_posteriors = params["search"] == "bigram"

    def decoder(self) -> "LinearDecoder":
        return LinearDecoder(self)

    def for_threads(self) -> "LinearEngine":
        twin = copy(self)
        twin.shared = SharedTypes()
        return twin


class LinearDecoder:
    def __init__(self, engine: LinearEngine) -> None:
        self._engine = engine
        features = engine.features
        kind = SummedDecoder if engine.summed and can_sum(engine.weights, features.by_token) else PlainDecoder
        self._tagger = kind(
            engine.weights,
            engine.search,
            engine.sets,
            features.by_token,
            engine.rows.slots,
            features.positions,
        )
        self._imposed: tuple[TagSets, int, Sets] | None = None
        self._add(features.attributes.of_boundaries())

    def _add(self, values: Keys) -> None:
        engine, features = self._engine, self._engine.features
        set_ids = first_match(engine.candidates, engine.rules.keys(values))
        self._tagger.add_types(features.by_type.type_keys(values), features.token_attributes(values), set_ids)

    def add_words(self, words: list[str]) -> None:
        tagger, shared = self._tagger, self._engine.shared
        if not (shared and isinstance(tagger, SummedDecoder)):
            self._work_out(words)
            return

        def records_of(new: list[str]) -> NDArray[np.uint8]:
            self._work_out(new)
            records = tagger.last_records(len(new))
            tagger.forget_last(len(new))
            return records

        tagger.add_records(*shared.records(words, records_of))

    def _work_out(self, words: list[str]) -> None:
        for first in range(0, len(words), _WORDS_AT_ONCE):
            self._add(self._engine.features.attributes.of(words[first : first + _WORDS_AT_ONCE]))

    def _impose(self, allowed: Allowed | None) -> tuple[Sets | None, Ids | None]:
        if allowed is None:
            return None, None
        if not self._imposed or self._imposed[0] is not allowed.sets or self._imposed[1] != len(allowed.sets):
            self._imposed = allowed.sets, len(allowed.sets), Sets(*allowed.sets.arrays(), self._engine.n_tags)
        return self._imposed[2], np.ascontiguousarray(allowed.candidates)

    def decode(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> Ids:
        return self._tagger.decode(words, offsets, *self._impose(allowed))

    def posteriors(self, words: Ids, offsets: Offsets, allowed: Allowed | None = None) -> NDArray[np.float32]:
        return self._tagger.posteriors(words, offsets, *self._impose(allowed))


def load(model: Model) -> LinearEngine:
    return LinearEngine(model)
