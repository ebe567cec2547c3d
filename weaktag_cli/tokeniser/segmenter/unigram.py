"""A lattice with no gold text behind it: each word is drawn on its own, and unknown ones letter by letter."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats._block import Block
from weaktag_cli.tokeniser import _sentences
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.segmenter import _lattice, _letters
from weaktag_cli.tokeniser.segmenter.word_model import N_ROLES, Scores, Statuses, WordModel, lexicon_of

IMPOSSIBLE = -60.0


def distinct(words: Iterable[str]) -> list[str]:
    """The first of each group of words that the lattice takes for the same."""
    listed = list(words)
    return [listed[k] for k in np.sort(np.unique(_letters.word_keys(listed), return_index=True)[1]).tolist()]


def no_weights() -> Scores:
    return np.zeros((_lattice.FIRST_GAP_ROW, N_ROLES), np.float32)


def length_rows(weights: Scores) -> Scores:
    """A view: [shape, length, role]. Length 0, in the first column, is the cost of each letter."""
    rows = weights[_lattice.FIRST_LENGTH_ROW :][: 2 * _letters.CLASSES * _lattice.LENGTHS]
    return rows.reshape(-1, _lattice.LENGTHS, N_ROLES)


def spelling_weights(words: Iterable[str], scale: float = 1) -> Scores:
    """Weights that give an unknown word the log probability of its letters, by these word types."""
    spellings = [_letters.letters_of(word) for word in words]
    inner = Counter(letter for letters in spellings for letter in letters)
    edges = [Counter(letters[end] for letters in spellings) for end in (0, -1)]
    letters = distinct(letter for letter, _ in inner.most_common())
    rows = _lattice.letter_rows(_letters.word_keys(letters))
    counts, n_letters = np.array([inner[letter] for letter in letters]), inner.total() + 1
    weights = no_weights()
    length_rows(weights)[:, 0, 0] = -np.log(n_letters)
    weights[rows[::-1, 2], 0] = np.log1p(counts)[::-1]  # where two letters share a row, the commoner has it
    for column, edge in enumerate(edges):
        expected = counts * len(spellings) / n_letters
        odds = (np.array([edge[letter] for letter in letters]) + 1) / (expected + 1)
        weights[rows[:, column]] += np.log(odds)[:, None]
    return weights * np.float32(scale)


@dataclass(frozen=True, eq=False)
class Unigrams:
    statuses: Statuses
    words: list[str]  # no two with the same key
    scores: Scores  # [word, role] log probabilities
    weights: Scores  # of transitions and unknown words
    longest: int
    findings: tuple[str, ...] = ()

    @cached_property
    def model(self) -> WordModel:
        lexicon = lexicon_of(self.words, np.arange(1, len(self.words) + 1))
        return WordModel.of(self.statuses, lexicon, self.scores, self.weights, self.longest, ranges=True)


class Estimator:
    """Cuts one text again and again with a fixed list of words, for Viterbi training."""

    def __init__(self, rules: TokenRules, lines: Iterable[str], words: list[str]) -> None:
        self._rules, self._block = rules, Block()
        self._data = "".join(line + "\n" for line in lines).encode("utf-8", "surrogatepass")
        self.words = words

    @cached_property
    def _lexicon(self) -> NDArray[np.uint64]:
        return lexicon_of(self.words, np.arange(1, len(self.words) + 1))

    @cached_property
    def _places(self) -> Mapping[int, int]:
        return dict(zip(_letters.word_keys(self.words).tolist(), range(len(self.words)), strict=True))

    def places(self, words: list[str]) -> NDArray[np.int64]:
        """[word] its place in the list, or -1."""
        return np.array([self._places.get(key, -1) for key in _letters.word_keys(words).tolist()], np.int64)

    def counts(self, text: Corpus) -> NDArray[np.float64]:
        """[place in the list] the word's uses in a text."""
        return np.bincount(self.places(text.vocab) + 1, text.counts(), len(self.words) + 1)[1:].astype(float)

    def cut(self, unigrams: Unigrams) -> tuple[Corpus, NDArray[np.uint8]]:
        """The text with a sentence for each line, and [word] its role."""
        weights, block = np.concatenate([unigrams.weights, unigrams.scores]), self._block
        cutter = _lattice.WordCutter(unigrams.statuses, self._lexicon, weights, 0, unigrams.longest)
        _sentences.scan_text(block, self._data, self._rules.cutter, False, False)
        cutter.cut(block)
        text = Corpus.unlabelled(block.vocabulary.since(0), block.words(), block.offsets())
        return text.compact(), cutter.roles() % N_ROLES
