from math import sqrt

import numpy as np
import pytest

from weaktag_cli.methods.ecoc._product import FixedMatrix
from weaktag_cli.methods.ecoc.decoding import DECODINGS, Code

CODEWORDS = np.array([[1, 1, 1, 1], [1, -1, -1, 1], [-1, -1, 1, -1]], np.int8)
OUTPUTS = np.array([[0.5, -1, 0, 0.25]], np.float32)

# For the three codewords, (x - y)^2 is (.25, 4, 1, .5625), (.25, 0, 1, .5625) and (2.25, 0, 1, 1.5625).
# Their Hamming distances are [[0 2 3] [2 0 3] [3 3 0]], which times (1/6, 2/3, 1/18) is (1.5, .5, 2.5).
BY_HAND = {
    "euclidean": [sqrt(5.8125), sqrt(1.8125), sqrt(4.8125)],
    "attenuated-euclidean": [sqrt(0.125 + 4 + 0.140625), sqrt(0.125 + 0.140625), sqrt(1.125 + 0.390625)],
    "hamming": [1.5, 0.5, 2.5],
    "inverse-hamming": [1 / 6, 2 / 3, 1 / 18],
    "laplacian": [(2 + 1) / (2 + 1 + 3), (3 + 1) / (3 + 0 + 3), (1 + 1) / (1 + 2 + 3)],
}


@pytest.mark.parametrize("name", DECODINGS)
def test_values_are_those_of_the_formula(name):
    code = Code(CODEWORDS)
    np.testing.assert_allclose(DECODINGS[name][0](code, OUTPUTS), [BY_HAND[name]], rtol=1e-5)
    assert code.closeness(name, OUTPUTS).argmax() == 1


@pytest.mark.parametrize("name", DECODINGS)
def test_a_codeword_decodes_to_its_tag(name):
    codewords = np.random.default_rng(0).choice(np.array([-1, 1], np.int8), (17, 41))
    assert Code(codewords).closeness(name, codewords.astype("f4")).argmax(axis=1).tolist() == list(range(17))


def test_inverse_hamming_with_more_tags_than_columns_uses_the_pseudo_inverse():
    rng = np.random.default_rng(0)
    codewords, x = rng.choice(np.array([-1, 1], np.int8), (60, 9)), rng.uniform(-1, 1, (5, 9)).astype("f4")
    between = (codewords[:, None] != codewords).sum(axis=2)
    from_x = (np.sign(x)[:, None] != codewords).sum(axis=2)
    expected = from_x @ np.linalg.pinv(between, rtol=1e-10)
    np.testing.assert_allclose(Code(codewords).inverse_hamming(x), expected, atol=1e-5)


def test_a_row_of_a_product_does_not_depend_on_its_batch():
    rng = np.random.default_rng(0)
    rows, matrix = rng.normal(size=(40, 70)).astype("f4"), rng.normal(size=(70, 33))
    fixed = FixedMatrix(matrix)
    np.testing.assert_allclose(fixed.times(rows), rows @ matrix, atol=1e-4)
    assert (fixed.times(rows)[7] == fixed.times(rows[7:8])).all()
    assert fixed.times(rows[:0]).shape == (0, 33)
    with pytest.raises(ValueError, match="height"):
        fixed.times(rows[:, :5].copy())
