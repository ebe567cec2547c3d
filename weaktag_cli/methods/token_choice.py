"""Choose single words in their sentences, by the errors that an answer should remove from the whole text.

An answer teaches the tagger about the token's word, most of all where it has the same tag, and about rare
words that end alike. Each of those groups is worth its expected errors, and less with each answer in it.
Within a group, a typical token teaches as much as a doubtful one.
The constants were chosen on the paper and low-resource languages, and are scored on the world languages.
"""

from collections.abc import Iterable, Iterator
from copy import copy
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from weaktag_cli.corpus import Corpus, Offsets
from weaktag_cli.methods.uncertainty import Uncertainty
from weaktag_cli.model import Model
from weaktag_cli.spelling import lower, normalise


@dataclass(frozen=True)
class Reach:
    share: float  # of a group's errors that its first answer removes
    discount: float  # what the group is still worth after each answer


_WORD, _WORD_AND_TAG, _LIKE_WORDS = Reach(0.2, 0.2), Reach(0.5, 0.3), Reach(0.2, 0.6)
_ENDING = 2  # letters
_RARE = 5  # uses; a commoner word is learnt for itself and not by its ending
_OTHER_TEXT = 0.5  # the weight of the model's training text beside the text that is asked about
_LONG_SENTENCE = 40  # words; it takes longer to read


@dataclass
class _Groups:
    of_token: Offsets
    worth: NDArray[np.floating]  # [group]
    discount: float

    @classmethod
    def of(cls, keys: NDArray[np.integer], errors: NDArray[np.float64], reach: Reach) -> "_Groups":
        of_token = np.unique(keys, return_inverse=True)[1]
        return cls(of_token, reach.share * np.bincount(of_token, errors), reach.discount)


class TokenChooser:
    """Greedy: tell it of each answer, and ask it for the best token that is left."""

    def __init__(self, model: Model, uncertainty: Uncertainty) -> None:
        self._lang, types, tags = model.lang, uncertainty.types, uncertainty.tags
        errors, counts, words = uncertainty.token_errors, types.counts(), types.words.astype(np.int64)
        uses = counts.astype(float)
        trained = model.training_counts(types.vocab)
        if trained.any():
            uses += _OTHER_TEXT * trained * (counts[trained > 0].sum() / trained.sum())
        weighed = errors * (uses / np.maximum(counts, 1))[words]
        endings = types.respelled(lambda word: word[-_ENDING:]).words.astype(np.int64)
        text, n_tags = uncertainty.text, len(model.tags)
        capital = np.array([word[:1].isupper() for word in text.vocab], bool)[text.words]
        capital[text.offsets[:-1][text.lengths() > 0]] = False
        self._groups = [
            _Groups.of(words, weighed, _WORD),
            _Groups.of(words * n_tags + tags, weighed, _WORD_AND_TAG),
            _Groups.of(
                np.where(capital, -1, endings) * n_tags + tags, errors * (uses < _RARE)[words], _LIKE_WORDS
            ),
        ]
        lengths = np.repeat(text.lengths(), text.lengths())
        self._preference = np.minimum(1, _LONG_SENTENCE / lengths) ** 0.25
        self._word_ids = {word: number for number, word in enumerate(types.vocab)}
        self._words = words

    def copy(self) -> "TokenChooser":
        twin = copy(self)
        twin._groups = [replace(groups, worth=groups.worth.copy()) for groups in self._groups]
        twin._preference = self._preference.copy()
        return twin

    def answered(self, tokens: ArrayLike) -> None:
        """These tokens have been asked about."""
        tokens = np.asarray(tokens, np.int64)
        self.avoid(tokens)
        for groups in self._groups:
            np.multiply.at(groups.worth, groups.of_token[tokens], groups.discount)

    def answered_elsewhere(self, gold: Corpus) -> None:
        """The words that have tags in sentences of another text."""
        found = self._ids(gold.vocab)[gold.words[gold.candidates != 0]]
        times = np.bincount(found[found >= 0], minlength=len(self._word_ids))
        for groups in self._groups[:2]:
            word_of_group = np.zeros(len(groups.worth), np.int64)
            word_of_group[groups.of_token] = self._words
            groups.worth *= groups.discount ** times[word_of_group]

    def settled(self, words: Iterable[str]) -> None:
        """These words have one tag wherever they stand."""
        self._preference[np.isin(self._words, self._ids(words))] = 0

    def avoid(self, tokens: ArrayLike) -> None:
        self._preference[np.asarray(tokens, np.int64)] = 0

    def best(self) -> int | None:
        scores = self._preference * sum(groups.worth[groups.of_token] for groups in self._groups)
        token = int(scores.argmax()) if len(scores) else None
        return token if token is not None and scores[token] > 0 else None

    def __iter__(self) -> Iterator[int]:
        """The best tokens, each on the understanding that those before it are answered."""
        while (token := self.best()) is not None:
            self.answered([token])
            yield token

    def _ids(self, words: Iterable[str]) -> Offsets:
        found = (self._word_ids.get(lower(normalise(word), self._lang), -1) for word in words)
        return np.fromiter(found, np.int64)
