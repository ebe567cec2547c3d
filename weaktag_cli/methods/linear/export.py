"""Make a model of trained weights: drop the features that do nothing, and round the rest to 16 bits."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets, offsets_of
from weaktag_cli.features.attributes import store_tables
from weaktag_cli.features.feature_map import FeatureIndex
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import KeyTable
from weaktag_cli.methods.linear.candidates import Candidates
from weaktag_cli.methods.linear.engine import NO_MARGIN
from weaktag_cli.model import Model
from weaktag_cli.tagset import Tagset

DENSE_TAGS = 64
"""Up to this many tags, sparse weights are stored in full, which makes tagging several times faster."""

LARGEST_SUM = 32_000  # under 2**15, with room for each template's rounding
_SLACK = np.zeros(8, np.int16)


class Export:
    """Fill in the weights and the search, then call ``model``."""

    def __init__(self, tags: Tagset, index: FeatureIndex, candidates: Candidates) -> None:
        self._tags, self._index, self._candidates = tags, index, candidates
        self._arrays = Arrays()
        self._unit = 1.0

    def _keep(self, rows: NDArray[np.intp]) -> None:
        self._arrays["features"] = KeyTable.of_keys(self._index.keys[rows]).slots

    def dense(
        self, weights: NDArray[np.float32], rows: NDArray[np.intp] | None = None, least: float = 0
    ) -> None:
        """[row, tag] weights of the index's ``rows``, or of all. Rows with none over ``least`` go."""
        sizes = np.zeros(len(weights), np.float32)
        for first in range(0, len(weights), 8192):  # a block's columns stay in cache
            np.abs(weights[first : first + 8192].T, order="C").max(axis=0, out=sizes[first : first + 8192])
        kept = np.flatnonzero(sizes > least)
        rows = kept if rows is None else rows[kept]
        # The scale is such that a token's sum fits 16 bits even if each template fires its largest weight.
        sources = self._index.features.sources
        largest = np.zeros(len(sources), np.float32)
        np.maximum.at(largest, self._index.sources[rows], sizes[kept])
        shared: dict[object, float] = {}
        for template, size in zip(sources, largest.tolist(), strict=True):
            shared[template] = max(size, shared.get(template, 0))
        self._unit = float(np.float32(max(sum(shared[template] for template in sources), 1e-3) / LARGEST_SUM))
        rounded = np.rint(weights[kept] / np.float32(self._unit)).astype(np.int16)
        self._arrays["weights"] = np.concatenate([rounded.reshape(-1), _SLACK])
        self._keep(rows)

    def sparse(self, starts: Offsets, columns: Ids, weights: NDArray[np.float32], outputs: Ids) -> None:
        """Rows of (output, weight) entries, where ``outputs[tag]`` lists the outputs that make up a tag."""
        used = np.flatnonzero(sizes := np.diff(starts))
        entry_rows = np.repeat(np.arange(len(used)), sizes[used])
        if len(self._tags) <= DENSE_TAGS:
            matrix = np.zeros((len(used), outputs.max() + 1), np.float32)
            matrix[entry_rows, columns] = weights
            whole = matrix[:, : len(self._tags)]
            for part in outputs.T[1:]:
                whole += matrix[:, part]
            self.dense(whole, used)
            return
        self._unit = float(np.float32(max(np.abs(weights).max(initial=0), 1e-3) / LARGEST_SUM))
        rounded = np.rint(weights / np.float32(self._unit)).astype(np.int16)
        order = np.argsort(entry_rows * (int(outputs.max()) + 1) + columns)  # sorted rows are added faster
        kept = order[rounded[order] != 0]
        self._arrays.update({"weights": rounded[kept], "weights.outputs": columns[kept], "outputs": outputs})
        self._arrays["weights.starts"] = offsets_of(np.bincount(entry_rows[kept], minlength=len(used)))
        self._keep(used)

    def transitions(self, matrix: NDArray[np.float32]) -> None:
        self._arrays["transitions"] = matrix.copy()

    def history(self, codes: NDArray[np.uint32], starts: Offsets, weights: NDArray[np.float32]) -> None:
        places = np.flatnonzero(weights).astype(np.int32)
        self._arrays.update({"history.codes": codes, "history.starts": starts})
        self._arrays.update({"history.places": places, "history.weights": weights[places]})

    def model(self, search: str, beam: int | None = None, margin: float | None = None) -> Model:
        """At a token, keep at most ``beam`` candidates, and none that is over ``margin`` behind the best."""
        arrays, candidates, features = self._arrays, self._candidates, self._index.features
        arrays["candidates"] = candidates.table.slots
        arrays["candidates.starts"], arrays["candidates.members"] = candidates.starts, candidates.members
        params: dict[str, Any] = {
            "templates": [str(template) for template in features.templates],
            "tables": store_tables(features.attributes.tables, arrays),
            "rules": candidates.rules,
            "search": search,
            "beam": beam or len(self._tags),
            "margin": NO_MARGIN if margin is None else min(NO_MARGIN, round(margin / self._unit)),
            "unit": self._unit,
        }
        return Model("linear", self._tags, params, arrays, lang=features.attributes.lang)
