import numpy as np
import pytest

from weaktag_cli.rawtext.vectors import Vectors, unit_rows


def vectors_of(*words):
    return Vectors(list(words), np.zeros((len(words), 2), np.float32))


def test_a_word_is_found_as_written_then_in_lower_case_then_folded():
    vectors = vectors_of("bill", "Bill", "1984", "0000", "b00", "00_000", "bill")
    words = ["Bill", "BILL", "bill", "1984", "2001", "B52", "20 000", "٢٠٠١", "other", ""]
    assert vectors.rows(words).tolist() == [1, 0, 0, 2, 3, 4, 5, 3, -1, -1]
    assert vectors.rows([]).dtype == np.int32


def test_lower_case_follows_the_language():
    vectors = vectors_of("irmak", "ırmak")
    assert vectors.rows(["IRMAK"], "tr").tolist() == [1]
    assert vectors.rows(["IRMAK"]).tolist() == [0]


def test_a_matrix_must_fit_its_words():
    with pytest.raises(ValueError, match="a row for each word"):
        Vectors(["a"], np.zeros((2, 2), np.float32))


def test_unit_rows_survive_zeros_and_huge_numbers():
    rows = np.array([[3, 4], [0, 0], [3e37, -4e37]], np.float32)
    np.testing.assert_allclose(unit_rows(rows), [[0.6, 0.8], [0, 0], [0.6, -0.8]], rtol=1e-6)
