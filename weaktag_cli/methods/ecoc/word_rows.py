"""The vectors inside a model, with stand-ins for the words that have none."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from weaktag_cli.corpus import Ids, Offsets
from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import KeyTable
from weaktag_cli.rawtext.vectors import BOUNDARY, MAX_DIMENSIONS, Vectors, find_rows, folded, unit_rows

MAX_FREQUENT_WORDS = 200_000
"""How many of a vector file's leading words a model keeps, besides those of its text and dictionary."""

BOUNDARY_ROW = 0
_ANY_WORD_ROW = 1
_LONGEST_ENDING = 4
_WORDS_PER_ENDING = 8  # the fewest


def _ending(word: str, length: int) -> str:
    """The last characters, marked with whether the word has a capital."""
    return ("A" if word[:1].isupper() else "a") + (folded(word[-length:]) if length else "")


def pack_vectors(vectors: Vectors, needed: Sequence[str], lang: str | None) -> Arrays:
    """The arrays ``vectors.*``. The rows are the boundary's, any word's, the endings' and the words'."""
    found = vectors.rows(needed, lang)
    kept = np.union1d(np.arange(min(len(vectors.words), MAX_FREQUENT_WORDS)), found[found >= 0])
    words, matrix = [vectors.words[row] for row in kept.tolist()], unit_rows(vectors.matrix[kept])
    sharing: defaultdict[str, list[int]] = defaultdict(list)
    for row, word in enumerate(words[:MAX_FREQUENT_WORDS]):
        for length in range(min(_LONGEST_ENDING + 1, len(word))):
            sharing[_ending(word, length)].append(row)
    endings = [ending for ending, rows in sharing.items() if len(rows) >= _WORDS_PER_ENDING]
    boundary = matrix[words.index(BOUNDARY)] if BOUNDARY in words else np.zeros(vectors.dimensions)
    means = [boundary, matrix.mean(axis=0), *(matrix[sharing[ending]].mean(axis=0) for ending in endings)]
    return Arrays(
        {
            "vectors.matrix": np.vstack([unit_rows(np.array(means)), matrix]).astype(np.float16),
            "vectors.endings": KeyTable.of_words(endings, _ANY_WORD_ROW + 1 + np.arange(len(endings))).slots,
            "vectors.words": KeyTable.of_words(words, len(means) + np.arange(len(words))).slots,
        }
    )


def with_random_stand_in(arrays: Arrays, rng: np.random.Generator) -> None:
    """Make one word's vector, drawn at random, stand for every word that has none."""
    matrix, n_endings = arrays["vectors.matrix"], len(KeyTable(arrays["vectors.endings"]))
    matrix[_ANY_WORD_ROW] = matrix[rng.integers(_ANY_WORD_ROW + 1 + n_endings, len(matrix))]
    arrays["vectors.endings"] = KeyTable.of_words([]).slots


class WordRows:
    """Checked arrays from ``pack_vectors``."""

    def __init__(self, arrays: Arrays, lang: str | None) -> None:
        self.matrix = arrays.checked("vectors.matrix", np.float16, (None, None))
        n_rows, self.dimensions = self.matrix.shape
        if n_rows <= _ANY_WORD_ROW or not 1 <= self.dimensions <= MAX_DIMENSIONS:
            raise DamagedModel(f"its vectors have the shape {self.matrix.shape}")
        self._words = KeyTable(arrays.checked("vectors.words", np.uint64), n_rows)
        self._endings = KeyTable(arrays.checked("vectors.endings", np.uint64), n_rows)
        self._lang = lang

    def listed(self, words: list[str]) -> Ids:
        """[word] the row of its own vector, else that of the part after its last hyphen, else -1."""
        rows = find_rows(self._words.find, words, self._lang)
        joined = [index for index in np.flatnonzero(rows < 0).tolist() if "-" in words[index][:-1]]
        last_parts = [words[index].rstrip("-").rpartition("-")[2] for index in joined]
        rows[joined] = find_rows(self._words.find, last_parts, self._lang)
        return rows

    def rows(self, words: list[str]) -> Ids:
        """[word] as ``listed``, else the row of its longest known ending, else that of any word."""
        rows = self.listed(words)
        for ignore_capital in False, True:  # some published vectors are all in lower case
            for length in range(_LONGEST_ENDING, -1, -1):
                missing = np.flatnonzero(rows < 0).tolist()
                spellings = [words[index].lower() if ignore_capital else words[index] for index in missing]
                rows[missing] = self._endings.find([_ending(word, length) for word in spellings])
        rows[rows < 0] = _ANY_WORD_ROW
        return rows


def windows_of(rows: Ids, offsets: Offsets) -> Ids:
    """[token, place] the rows of the word before, the word and the word after, from the [token] rows."""
    windows = np.empty((len(rows), 3), np.int32)
    windows[1:, 0], windows[:, 1], windows[:-1, 2] = rows[:-1], rows, rows[1:]
    windows[offsets[offsets < len(rows)], 0] = BOUNDARY_ROW
    windows[offsets[offsets > 0] - 1, 2] = BOUNDARY_ROW
    return windows
