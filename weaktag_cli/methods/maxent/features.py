"""The features of Ratnaparkhi's Table 1 that depend on one word. Models store their keys."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.keytable import Keys, keys_of

WINDOW = ("w-2", "w-1", "w", "w+1", "w+2")
CENTRE = WINDOW.index("w")
AFFIX_LENGTHS = (1, 2, 3, 4)
FLAGS: dict[str, Callable[[str], bool]] = {
    "digit": lambda word: any(map(str.isdigit, word)),
    "capital": lambda word: word != word.lower(),
    "hyphen": lambda word: "-" in word,
}
TEMPLATES = (
    *WINDOW,
    *(f"prefix{n}" for n in AFFIX_LENGTHS),
    *(f"suffix{n}" for n in AFFIX_LENGTHS),
    *FLAGS,
)
SPELLING = slice(len(WINDOW), None)
"""The templates that stand in for the word itself when it is rare."""

EDGE = ""
"""The word beyond either end of a sentence."""

_AFFIX_CODE_POINTS = 64
_PRESENT = np.uint64(1 << 63)


def _characters(word: str) -> Sequence[str]:
    """The word's characters as a reader counts them: marks stay with their letters."""
    if word.isalpha():
        return word
    if len(word) > 2 * _AFFIX_CODE_POINTS:
        word = word[:_AFFIX_CODE_POINTS] + word[-_AFFIX_CODE_POINTS:]
    if word.isascii():
        return word
    import regex

    return regex.findall(r"\X", word)


def word_keys(words: list[str]) -> Keys:
    """[word, template] the feature's key, or 0 where the word does not have it."""
    letters = [_characters(word) for word in words]
    lengths = np.fromiter(map(len, letters), np.int64, len(words))
    columns = [keys_of(words)] * len(WINDOW)
    for cuts in ([slice(n) for n in AFFIX_LENGTHS], [slice(-n, None) for n in AFFIX_LENGTHS]):
        for n, cut in zip(AFFIX_LENGTHS, cuts, strict=True):
            affixes = [word[cut] if isinstance(word, str) else "".join(word[cut]) for word in letters]
            columns.append(keys_of(affixes) * (lengths >= n))
    columns += [np.fromiter(map(test, words), np.uint64, len(words)) for test in FLAGS.values()]
    values = np.stack(columns, axis=1)
    return ((values ^ keys_of(list(TEMPLATES))) | _PRESENT) * (values != 0)


def tag_rows(n_tags: int, pairs: NDArray[np.int32]) -> NDArray[np.int32]:
    """[tag two back, tag one back] the row of that pair's weights, or -1. Tag ``n_tags`` is the start.

    Row 0 is the bias, row ``1 + t`` is "the previous tag is t", and the pairs' rows follow.
    """
    rows = np.full((n_tags + 1, n_tags + 1), -1, np.int32)
    rows[pairs[:, 0], pairs[:, 1]] = n_tags + 2 + np.arange(len(pairs))
    return rows
