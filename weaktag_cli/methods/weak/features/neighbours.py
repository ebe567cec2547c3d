"""What a word's place in the text says, given a first guess at every other word's tag.

Word order differs between languages, so the main features ask which tags the text itself puts in the
same places, and not which tags stand on a given side.
"""

from collections.abc import Iterator

import numpy as np

from weaktag_cli.methods.weak.features.block import Block, columns
from weaktag_cli.methods.weak.tables import N_TAGS, Table, grouping, shares
from weaktag_cli.methods.weak.word_types import WordTypes
from weaktag_cli.rawtext.vectors import Vectors

_CLASS_WORDS = 3  # a neighbour's own counts are smoothed with this many from neighbours with its tag
_COMPARED_WORDS = 2000
_SHARPNESS = 12  # of the softmax over cosines
_ROWS_AT_ONCE = 4000


def neighbour_features(types: WordTypes, guesses: Table) -> Iterator[Block]:
    """``guesses`` are [form, tag]."""
    n_forms, counts = len(types.forms), types.form_counts
    padded = np.vstack([guesses, np.zeros((1, N_TAGS), np.float32)])  # the last row is the sentence's edge
    all_counts = np.append(counts, np.float32(types.text.n_sentences))
    frequency = np.log(1e6 * all_counts / types.text.n_words) / 8
    sides = []
    for side, shift in ("left", -1), ("right", 1):
        pairs, n_uses = np.unique(
            types.neighbours(shift) * np.int64(n_forms) + types.token_forms, return_counts=True
        )
        beside, forms = np.divmod(pairs, n_forms)
        n, by_form = n_uses.astype(np.float32)[:, None], grouping(forms, n_forms)

        # The log odds of each tag beside this neighbour, going by the other words that stand there.
        own = guesses[forms] * np.sqrt(n)
        prior, totals = shares(own.sum(axis=0)) + 1e-6, grouping(beside, n_forms + 1) @ own
        by_class = shares(padded @ (padded.T @ totals) + 1e-3 * prior)
        expected = shares(np.maximum(totals[beside] - own, 0) + _CLASS_WORDS * by_class[beside])
        odds = by_form @ (np.log(expected / prior + 0.05) * np.sqrt(n)) / (by_form @ np.sqrt(n) + 0.5)
        yield Block(f"{side} context", odds[types.form_ids] / 2)

        tags = by_form @ (np.column_stack([padded[beside], beside == n_forms]) * n) / (counts[:, None] + 1)
        variety = columns(
            -np.log(n_uses / counts[forms]) / np.log(counts[forms] + 2),
            frequency[beside],
            (n_uses - 1) / all_counts[beside],
        )
        sides += [np.sqrt(tags), by_form @ (variety * n) / counts[:, None]]
    tags = np.hstack([*sides[::2], (sides[0] * sides[2]).sum(axis=1, keepdims=True)])
    yield Block("neighbours' tags", None, tags[types.form_ids])
    yield Block("neighbours' variety", None, np.hstack(sides[1::2])[types.form_ids])


def similar_word_features(types: WordTypes, vectors: Vectors, guesses: Table) -> Block:
    """The guessed tags of the frequent words whose vectors are nearest. ``guesses`` are [type, tag]."""
    rows = vectors.rows(types.spellings, types.lang)
    found = np.zeros((len(types), N_TAGS), np.float32)
    if (has_vector := rows >= 0).sum() > 1:
        used, places = np.unique(rows[has_vector], return_inverse=True)
        tags = shares(grouping(places, len(used)) @ (guesses * types.counts[:, None])[has_vector])
        found[has_vector] = _weighted_by_likeness(vectors.matrix[used], tags[:_COMPARED_WORDS])[places]
    return Block("similar words", np.sqrt(found))


def _weighted_by_likeness(matrix: Table, tags: Table) -> Table:
    """[row] the mean of the leading rows' ``tags``, without its own."""
    matrix = matrix / np.maximum(np.linalg.norm(matrix, axis=1, keepdims=True), 1e-9)
    parts = []
    for first in range(0, len(matrix), _ROWS_AT_ONCE):
        cosines = matrix[first : first + _ROWS_AT_ONCE] @ matrix[: len(tags)].T
        np.fill_diagonal(cosines[:, first:], -1)
        cosines -= cosines.max(axis=1, keepdims=True)
        parts.append(shares(np.exp(_SHARPNESS * cosines) @ tags))
    return np.vstack(parts)
