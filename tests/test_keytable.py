import numpy as np
import pytest

from weaktag_cli.errors import DamagedModel, WeaktagError
from weaktag_cli.keytable import MAX_VALUE, KeyTable, keys_of


@pytest.mark.parametrize("n", [0, 1, 2, 3, 5, 20_000])
def test_a_stored_table_finds_its_words_and_no_others(n):
    words = [f"w{k}" for k in range(n)]
    table = KeyTable(KeyTable.of_words(words).slots.copy(), n)
    assert len(table) == n
    assert table.find(words).tolist() == list(range(n))
    assert (table.find(["", *(word.upper() for word in words)]) == -1).all()


def test_odd_words_repeats_and_the_largest_value():
    table = KeyTable.of_words(["", "\0", "👍", "\ud800", ""], [0, 1, MAX_VALUE, 3, 4])
    assert table.find(["", "\0", "👍", "\ud800"]).tolist() == [0, 1, MAX_VALUE, 3]


def test_a_key_depends_on_the_order_of_characters():
    assert len(set(keys_of(["ab", "ba", "a", "aa", "a\0"]))) == 5


@pytest.mark.parametrize("value", [-1, MAX_VALUE + 1])
def test_a_value_must_fit(value):
    with pytest.raises(WeaktagError, match="at most"):
        KeyTable.of_words(["a"], [value])


@pytest.mark.parametrize(
    "slots",
    [
        np.zeros(0, np.uint64),
        np.zeros(3, np.uint64),
        np.zeros(4, np.int64),
        np.zeros((2, 2), np.uint64),
        np.full(4, 1 << 40, np.uint64),
        KeyTable.of_words(["a"], [5]).slots,
    ],
)
def test_faulty_slots_are_refused(slots):
    with pytest.raises(DamagedModel):
        KeyTable(slots, n_values=5)
