import numpy as np

from weaktag_cli.methods.ecoc import word_rows
from weaktag_cli.methods.ecoc.word_rows import WordRows, pack_vectors, windows_of
from weaktag_cli.rawtext.vectors import Vectors


def packed(kinds, needed=()):
    """Each word's vector lies along the axis that ``kinds`` gives it."""
    return WordRows(
        pack_vectors(Vectors(list(kinds), np.eye(5, dtype="f4")[list(kinds.values())]), needed, None), None
    )


def axes(table, *words):
    return table.matrix[table.rows(list(words))].argmax(axis=1).tolist()


def test_an_unseen_word_goes_by_its_last_part_then_by_its_ending_and_capital():
    kinds = {f"{start}{end}": axis for axis, end in enumerate(["ing", "ness"]) for start in "abcdefgh"}
    assert axes(packed(kinds), "Zorbness", "Zorbing") == [1, 0]
    table = packed(kinds | {"thing": 2, "</s>": 4} | {f"{start}ading": 3 for start in "ABCDEFGH"})
    assert axes(table, "zorbing", "zorbness", "no-such-thing", "x-zorbness", "Zorbing") == [0, 1, 2, 1, 3]
    assert table.matrix[word_rows.BOUNDARY_ROW].argmax() == 4
    assert (table.rows(["", "-", "--", "é" * 100_000]) > word_rows.BOUNDARY_ROW).all()


def test_past_the_frequent_words_only_needed_ones_are_kept(monkeypatch):
    monkeypatch.setattr(word_rows, "MAX_FREQUENT_WORDS", 1)
    table = packed({"a": 0, "b": 1, "c": 2}, needed=["C"])
    assert (table.listed(["a", "b", "c"]) >= 0).tolist() == [True, False, True]


def test_windows_stop_at_sentence_ends():
    windows = windows_of(np.array([5, 6, 7], "i4"), np.array([0, 0, 2, 2, 3, 3]))
    assert windows.tolist() == [[0, 5, 6], [5, 6, 0], [0, 7, 0]]
