"""The records of word types that some thread has worked out, so that no other has to."""

import threading
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from weaktag_cli import _keys
from weaktag_cli.corpus import Ids

_MOST_BYTES = 32 << 20  # with more, all are forgotten
_N_SLOTS = 1 << 19

Records = NDArray[np.uint8]


class SharedTypes:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._slots = np.zeros(_N_SLOTS, np.uint64)
        self._keys, self._records, self._n_rows = np.empty(0, np.uint64), np.empty((0, 0), np.uint8), 0

    def records(self, words: list[str], work_out: Callable[[list[str]], Records]) -> tuple[Records, Ids]:
        """An array of records, and [word] its row there. Rows that are filled never change."""
        keys = _keys.keys_of(words)
        with self._lock:
            known, rows = self._records, _keys.find(self._slots, keys)
            found = np.flatnonzero(rows >= 0)
            rows[found[self._keys[rows[found]] != keys[found]]] = -1  # a slot holds only part of a key
        missing = np.flatnonzero(rows < 0)
        new = work_out([words[k] for k in missing.tolist()])
        with self._lock:
            if self._records is known and self._n_rows + len(new) <= len(known) and len(known):
                rows[missing] = self._append(keys[missing], new)
                return known, rows
            whole = np.empty((len(words), new.shape[1]), np.uint8)
            whole[missing] = new
            if len(missing) < len(words):
                whole[rows >= 0] = known[rows[rows >= 0]]
            if self._records is known:
                self._start_afresh(keys, whole)
        return whole, np.arange(len(words), dtype=np.int32)

    def _append(self, keys: NDArray[np.uint64], records: Records) -> Ids:
        rows = np.arange(self._n_rows, self._n_rows + len(keys), dtype=np.int32)
        place = slice(self._n_rows, self._n_rows + len(keys))
        self._keys[place], self._records[place], self._n_rows = keys, records, place.stop
        _keys.fill(self._slots, keys, rows)
        return rows

    def _start_afresh(self, keys: NDArray[np.uint64], records: Records) -> None:
        room = min(_N_SLOTS // 2, _MOST_BYTES // records.shape[1])
        self._slots.fill(0)
        self._keys, self._records = np.empty(room, np.uint64), np.empty((room, records.shape[1]), np.uint8)
        self._n_rows = 0
        self._append(keys[:room], records[:room])
