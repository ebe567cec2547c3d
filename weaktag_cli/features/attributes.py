"""The attributes of word types: those read off the spelling, and those looked up in a model's tables."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import offsets_of
from weaktag_cli.errors import DamagedModel
from weaktag_cli.features import _extract
from weaktag_cli.features.templates import form_kind
from weaktag_cli.fileio.container import Arrays, setting
from weaktag_cli.keytable import Keys, KeyTable
from weaktag_cli.languages import has_dotless_i

_FIRST_MARK = 0x300
_JOINER = 0x200D
_BOUNDARIES = np.array([[1 << 62], [1 << 61]], np.uint64)


@cache
def _joins_previous(point: int) -> bool:
    """Marks, joiners, skin tones and emoji tags belong to the character before them."""
    return (
        unicodedata.category(chr(point))[0] == "M"
        or point in (0x200C, _JOINER)
        or 0x1F3FB <= point <= 0x1F3FF
        or 0xE0020 <= point <= 0xE007F
    )


@lru_cache(64)
def _kinds(names: tuple[str, ...]) -> NDArray[np.int32]:
    return np.array([form_kind(name) for name in names], np.int32).reshape(-1, 2)


def form_attributes(words: Sequence[str], names: Sequence[str], lang: str | None, n_spare: int = 0) -> Keys:
    """[word, name] the value of each spelling attribute (0: absent), then ``n_spare`` columns to fill."""
    points = np.frombuffer(("".join(words) + "\0").encode("utf-32-le", "surrogatepass"), np.uint32)
    attached = np.zeros(len(points), np.uint8)
    if len(high := np.flatnonzero(points >= _FIRST_MARK)):
        distinct, places = np.unique(points[high], return_inverse=True)
        attached[high] = np.array([_joins_previous(point) for point in distinct.tolist()])[places]
        attached[1:] |= (points[:-1] == _JOINER) & (points[1:] >= 0x2600)  # inside an emoji sequence
    starts = offsets_of(np.fromiter(map(len, words), np.int64, len(words)))
    values = np.empty((len(words), len(names) + n_spare), np.uint64)
    _extract.form_attributes(points, attached, starts, _kinds(tuple(names)), has_dotless_i(lang), values)
    return values


@dataclass(frozen=True)
class WordTable:
    """Small codes for words. A name that heads several columns is a bag: each fires the same template."""

    names: tuple[str, ...]  # [column]
    spellings: tuple[str, ...]  # the forms of a word to look up, in turn: word, lower or norm
    index: KeyTable  # form -> row
    codes: NDArray[np.unsignedinteger]  # [row, column]; 0 is absent, and the last row is for other words

    @classmethod
    def of(
        cls,
        names: Sequence[str],
        spellings: Sequence[str],
        keys: Keys,
        codes: NDArray[Any],
        missing: Sequence[int],
    ) -> "WordTable":
        """A table of ``codes[key, column]``, with ``missing`` for other words. Equal rows are stored once."""
        mixers = np.random.default_rng(0).integers(1 << 63, size=len(names), dtype=np.uint64) * 2 + 1
        fingerprints = codes.astype(np.uint64) @ mixers
        _, firsts, rows = np.unique(fingerprints, return_index=True, return_inverse=True)
        distinct = np.vstack([codes[firsts], missing]).astype(np.int64)
        stored = distinct.astype(np.min_scalar_type(distinct.max()))
        return cls(tuple(names), tuple(spellings), KeyTable.of_keys(keys, rows), stored)

    def rows(self, forms: Mapping[str, Keys]) -> NDArray[np.int32]:
        rows = self.index.find_keys(forms[self.spellings[0]])
        for spelling in self.spellings[1:]:
            rows = np.where(rows >= 0, rows, self.index.find_keys(forms[spelling]))
        return rows


class Attributes:
    """Works out the named attributes of words, as one matrix."""

    def __init__(self, names: Iterable[str], tables: Sequence[WordTable], lang: str | None) -> None:
        wanted = set(names)
        self.tables = [table for table in tables if not wanted.isdisjoint(table.names)]
        self.lang = lang
        spellings = {spelling for table in self.tables for spelling in table.spellings}
        self._forms = sorted({name for name in wanted if form_kind(name)} | spellings)
        headings = self._forms + [name for table in self.tables for name in table.names]
        self.n_columns = len(headings)
        self.columns: dict[str, list[int]] = {}
        for column, name in enumerate(headings):
            self.columns.setdefault(name, []).append(column)
        if not wanted <= self.columns.keys():
            raise DamagedModel("a template uses an attribute that the model does not have")

    def of(self, words: Sequence[str]) -> Keys:
        """[word, column]."""
        column = len(self._forms)
        values = form_attributes(words, self._forms, self.lang, self.n_columns - column)
        forms = dict(zip(self._forms, values.T, strict=False))
        for table in self.tables:
            values[:, column : column + len(table.names)] = table.codes[table.rows(forms)]
            column += len(table.names)
        return values

    def of_boundaries(self) -> Keys:
        """The attributes of what lies before and after a sentence; a bag has one member there."""
        values = np.zeros((2, self.n_columns), np.uint64)
        values[:, [columns[0] for columns in self.columns.values()]] = _BOUNDARIES
        return values


def store_tables(tables: Sequence[WordTable], arrays: Arrays) -> list[dict[str, Any]]:
    """Put the tables' arrays in a model, and return their description."""
    for number, table in enumerate(tables):
        arrays[f"table{number}.index"], arrays[f"table{number}.codes"] = table.index.slots, table.codes
    return [{"names": list(table.names), "spellings": list(table.spellings)} for table in tables]


def load_tables(descriptions: list[Any], arrays: Arrays) -> list[WordTable]:
    tables = []
    for number, description in enumerate(descriptions):
        fields = description if isinstance(description, dict) else {}
        names, spellings = setting(fields, "names", list), setting(fields, "spellings", list)
        stored = arrays.get(f"table{number}.codes")
        dtype = stored.dtype if stored is not None and stored.dtype.kind == "u" else np.uint16
        codes = arrays.checked(f"table{number}.codes", dtype, (None, len(names)))
        if not (
            len(codes)
            and 0 < len(names) <= 256
            and all(isinstance(name, str) for name in names)
            and spellings
            and all(spelling in ("word", "lower", "norm") for spelling in spellings)
        ):
            raise DamagedModel("a word table is not described rightly")
        index = KeyTable(arrays.checked(f"table{number}.index", np.uint64), len(codes))
        tables.append(WordTable(tuple(names), tuple(spellings), index, codes))
    return tables
