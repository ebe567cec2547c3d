"""Linear models over a window of words: what the perceptron, HBAL, the CRF and ``auto`` share."""
