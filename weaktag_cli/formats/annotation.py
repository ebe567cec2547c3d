"""The LEMMA, UPOS, XPOS and FEATS of a file's words, as text."""

from collections.abc import Iterable

import numpy as np

from weaktag_cli.formats import _scanner
from weaktag_cli.formats._block import Block
from weaktag_cli.formats.passages import Passage
from weaktag_cli.formats.reading import CorpusBuilder, TextFiles
from weaktag_cli.formats.scanning import Scanner

PLACES = {"lemma": 2, "upos": 3, "xpos": 4, "feats": 5}
"""Each column's place in CoNLL-U, from 0."""

Columns = dict[str, list[str | None]]
"""[column][word] its value, or None where it has none."""

_NO_KEY = b"\t"  # no item of MISC starts with it


def sorted_features(features: Iterable[str]) -> str:
    """FEATS as UD orders it."""
    return (
        "|".join(sorted(set(features) - {"", "_"}, key=lambda item: (item.lower().split("="), item))) or "_"
    )


def read_columns(passages: Iterable[Passage]) -> Columns:
    """The columns of one file, word for word with its corpus. A column that no word has is left out.

    Only CoNLL-U has any. In a file with features, ``_`` in FEATS is a value: the word has none.
    """
    blocks = {name: Block() for name in PLACES}
    ids = {name: [np.empty(0, np.int32)] for name in PLACES}
    for passage in passages:
        if passage.input_format != "conllu":
            return {}
        Scanner().scan(passage.data, "conllu", passage.path, passage.line)  # it names the line of a fault
        for name, block in blocks.items():
            _scanner.scan_conllu(block, passage.data, PLACES[name], _NO_KEY)
            ids[name].append(block.label_ids())
    columns = {}
    for name, block in blocks.items():
        values: list[str | None] = [*block.labels.since(0), None]
        if name == "feats":
            values = [sorted_features((value or "").replace(" ", "").split("|")) for value in values]
        if len(values) > 1:
            columns[name] = [values[k] for k in np.concatenate(ids[name]).tolist()]
    return columns


class Treebanks(TextFiles):
    """Tagged files, whose other columns can be read too."""

    def choose(self, column: str) -> None:
        """Take the tags of ``corpus()`` from this column."""
        self._column = column

    def columns(self) -> Columns:
        """Word for word with ``corpus()``. The words of a file that lacks a column have None there."""
        parts = []
        for number in range(len(self.paths)):
            builder = CorpusBuilder(None, "upos")
            for passage in self._passages(number):
                builder.add(passage)
            parts.append((builder.n_words, read_columns(self._passages(number))))
        return _joined(parts)


def _joined(parts: list[tuple[int, Columns]]) -> Columns:
    return {
        name: [value for n_words, columns in parts for value in columns.get(name) or [None] * n_words]
        for name in PLACES
        if any(name in columns for _, columns in parts)
    }
