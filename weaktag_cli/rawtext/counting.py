"""Word vectors by counting: a truncated SVD of how often each word has each neighbour at each position.

Contexts are narrow and keep their position, which makes the vectors tell syntax rather than topic.
Counts are damped by a square root and scaled by their row's and column's totals, as in canonical
correlation analysis (Stratos, Collins and Hsu 2015).
"""

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from weaktag_cli.rawtext.vectors import Matrix, unit_rows
from weaktag_cli.rawtext.wordstream import REACH, WordStream

_CONTEXT_WORDS = 1000
_CONTEXT_POOLS = 200
_FAR_WEIGHT = 0.5  # of a word that is not adjacent
_COLUMN_POWER = 0.25
_SINGULAR_POWER = 0.5
_EXTRA_DIMENSIONS = 16
_ITERATIONS = 4
_BLOCK_TOKENS = 1 << 22


def count_vectors(stream: WordStream, dimensions: int, seed: int) -> Matrix:
    """[kept word, dimension] vectors of length 1."""
    contexts, n_contexts = stream.pooled(_CONTEXT_WORDS, _CONTEXT_POOLS)
    blocks = []
    for shift in (*range(-REACH, 0), *range(1, REACH + 1)):
        block = _neighbour_counts(stream, contexts, n_contexts, shift).sqrt()
        scale = np.maximum(block.sum(axis=0), 1) ** -_COLUMN_POWER * (1 if abs(shift) == 1 else _FAR_WEIGHT)
        block.data *= scale[block.indices]
        blocks.append(block)
    table = sparse.hstack(blocks, format="csr")
    table.data /= np.repeat(np.sqrt(np.maximum(table.sum(axis=1), 1e-6)), np.diff(table.indptr))
    with threadpool_limits(1):  # the order of the sums would otherwise depend on the machine
        return unit_rows(_leading_components(table, dimensions, seed))


def _neighbour_counts(
    stream: WordStream, contexts: np.ndarray, n_contexts: int, shift: int
) -> sparse.csr_array:
    """[kept word, context] how often the context stands ``shift`` places after the word."""
    counts = sparse.csr_array((stream.n_kept, n_contexts), dtype=np.float32)
    end = len(stream.tokens) - REACH
    for first in range(REACH, end, _BLOCK_TOKENS):
        last = min(first + _BLOCK_TOKENS, end)
        words, neighbours = stream.tokens[first:last], stream.tokens[first + shift : last + shift]
        kept = words < stream.n_kept
        cells, n = np.unique(
            words[kept] * np.int64(n_contexts) + contexts[neighbours[kept]], return_counts=True
        )
        counts += sparse.csr_array((n.astype(np.float32), np.divmod(cells, n_contexts)), shape=counts.shape)
    return counts


def _leading_components(table: sparse.csr_array, dimensions: int, seed: int) -> Matrix:
    """The rows in the basis of the leading singular vectors, padded with zeros if the rank is too low.

    Subspace iteration on the side of the contexts, which is short whatever the vocabulary.
    """
    width = min(dimensions + _EXTRA_DIMENSIONS, *table.shape)
    basis = np.random.default_rng(seed).standard_normal((table.shape[1], width), np.float32)
    for _ in range(_ITERATIONS):
        basis = np.linalg.qr(table.T @ (table @ basis))[0]
    rows = table @ basis
    squares, rotation = np.linalg.eigh((rows.T @ rows).astype(np.float64))
    leading = np.flatnonzero(squares > 1e-6 * squares[-1])[::-1][:dimensions]
    scaled = rotation[:, leading] * squares[leading] ** ((_SINGULAR_POWER - 1) / 2)
    return np.pad(rows @ scaled.astype(np.float32), ((0, 0), (0, dimensions - len(leading))))
