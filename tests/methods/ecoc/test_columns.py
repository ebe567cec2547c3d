import numpy as np
import pytest

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import WeaktagError
from weaktag_cli.methods.ecoc import columns
from weaktag_cli.methods.ecoc.columns import default_length, default_threshold, draw_columns


def drawn(labels, length, threshold):
    text = Corpus.from_tagged([[("w", label and list(label)) for label in labels]])
    return text, draw_columns(text, length, threshold, np.random.default_rng(0))


def test_the_papers_settings():
    assert [default_length(n) for n in (2, 16, 17, 45, 1261)] == [10, 40, 41, 55, 104]
    assert default_threshold(50_000) == 5000


def test_a_word_is_an_example_only_if_all_its_candidates_are_on_one_side():
    text, code = drawn(["A", "B", "C", "D", "E", "AB", "BCD", "ABCDE", None], 20, 6)
    assert code.codewords.shape == (5, 20)
    for column, sides in zip(code.codewords.T, code.sides.T, strict=True):
        signs = [set(column[list(tags)]) for tags in text.sets]
        assert sides.tolist() == [found.pop() if len(found) == 1 else 0 for found in signs]
        assert np.count_nonzero(sides[text.candidates]) >= 6
        assert {-1, 1} <= set(sides[text.candidates])


def test_codewords_are_further_apart_than_chance_leaves_them():
    _, code = drawn("ABCDEFGHIJKLMNOPQ", 41, 1)
    overlaps = code.codewords.astype(int) @ code.codewords.T - 41 * np.eye(17)
    assert np.abs(overlaps).max() <= 9  # about 17 for a random code


@pytest.mark.parametrize(
    ("labels", "threshold", "cause"),
    [(["A", "B", "AB", None], 3, "random ones has 2"), (["AB", "BC"], 0, "none has a word on each side")],
)
def test_an_unreachable_threshold_stops_the_search(labels, threshold, cause):
    with pytest.raises(WeaktagError, match=f"no column of the code reaches.*{cause}"):
        drawn(labels, 5, threshold)


def test_too_few_columns_and_shared_codewords_are_reported(monkeypatch, caplog):
    monkeypatch.setattr(columns, "MAX_DRAWS", 128)
    _, code = drawn(["ABC", "DEF"], 50, 2)
    assert 0 < code.codewords.shape[1] < 50
    assert f"only {code.codewords.shape[1]} of 50 columns" in caplog.text
    assert "4 tags have the codeword of another" in caplog.text
