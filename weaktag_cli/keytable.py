"""A map from words or features to small integers that is one plain array, ready as soon as it is mapped."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from weaktag_cli import _keys
from weaktag_cli.errors import DamagedModel, WeaktagError

MAX_VALUE = (1 << 24) - 1

Keys = NDArray[np.uint64]
keys_of = _keys.keys_of


class KeyTable:
    """Open addressing over 64-bit keys. The strings themselves are not kept."""

    def __init__(self, slots: Keys, n_values: int = MAX_VALUE + 1) -> None:
        """Take stored slots, checking that every search ends and every value is under ``n_values``."""
        if slots.dtype != np.uint64 or slots.ndim != 1 or len(slots) < 2 or len(slots) & (len(slots) - 1):
            raise DamagedModel("a key table's size is not a power of two")
        n_free, largest = _keys.survey(slots)
        if not n_free or (n_free < len(slots) and largest >= n_values):
            raise DamagedModel("a key table is full or points past the end of its rows")
        self.slots = slots
        self._n_keys = len(slots) - n_free

    @classmethod
    def of_keys(cls, keys: Keys, values: ArrayLike | None = None) -> "KeyTable":
        """Map each key to its value, by default to its place among the keys."""
        stored = np.arange(len(keys)) if values is None else np.asarray(values)
        if len(stored) and not 0 <= stored.min() <= stored.max() <= MAX_VALUE:
            raise WeaktagError(f"a model holds at most {MAX_VALUE + 1:,} words or features")
        slots = np.zeros(1 << max(1, (len(keys) * 5 // 3).bit_length()), np.uint64)
        _keys.fill(slots, np.ascontiguousarray(keys), stored.astype(np.int32))
        return cls(slots)

    @classmethod
    def of_words(cls, words: list[str], values: ArrayLike | None = None) -> "KeyTable":
        return cls.of_keys(keys_of(words), values)

    def extended(self, keys: Keys, values: ArrayLike) -> "KeyTable":
        """With further keys. Slots keep too little of a key to move it, so the table grows by repeating."""
        slots = self.slots.copy()
        while 2 * len(keys) >= np.count_nonzero(slots == 0):
            slots = np.tile(slots, 2)
        _keys.fill(slots, np.ascontiguousarray(keys), np.asarray(values, np.int32))
        return KeyTable(slots)

    def __len__(self) -> int:
        return self._n_keys

    def find_keys(self, keys: Keys) -> NDArray[np.int32]:
        """Each key's value, or -1."""
        return _keys.find(self.slots, np.ascontiguousarray(keys))

    def find(self, words: list[str]) -> NDArray[np.int32]:
        """Each word's value, or -1."""
        return self.find_keys(keys_of(words))
