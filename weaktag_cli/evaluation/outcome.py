"""One tagger's answer for each gold word, and the counts that follow from it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids, Offsets
from weaktag_cli.evaluation.results import (
    NO_TAG,
    NO_WORD,
    Confusion,
    CostlyWord,
    Group,
    Mistake,
    Score,
    share,
    shortened,
)
from weaktag_cli.spelling import lower, normalise

N_EXAMPLES = 3
N_COSTLIEST = 50
CONTEXT_WORDS = 7

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Outcome:
    gold: Corpus
    names: list[str]  # tag id -> name
    expected: Ids  # [gold word] its tag, or -1
    given: Ids  # [gold word] the predicted tag
    ignored: Mask  # [gold word] whether its confusion is left out
    unmatched: Ids  # the tags of predicted words that match no gold word

    @classmethod
    def of(
        cls,
        gold: Corpus,
        predicted: Corpus,
        partners: Offsets,
        rename: Callable[[str], str] = str,
        ignore: Collection[tuple[str, str]] = (),
    ) -> "Outcome":
        """``partners`` gives each gold word's place in ``predicted``, or -1."""
        names = sorted({NO_TAG, NO_WORD, *map(rename, gold.tags), *map(rename, predicted.tags)})
        ids = {name: tag for tag, name in enumerate(names)}

        def tags_of(corpus: Corpus, unlabelled: int) -> Ids:
            return np.array([*(ids[rename(n)] for n in corpus.tags), unlabelled], np.int32)[corpus.gold()]

        expected, answers = tags_of(gold, -1), tags_of(predicted, ids[NO_TAG])
        given = np.append(answers, ids[NO_WORD]).astype(np.int32)[partners]
        ignored = np.zeros(gold.n_words, bool)
        for right, wrong in ignore:
            if right != wrong and right in ids and wrong in ids:
                ignored |= (expected == ids[right]) & (given == ids[wrong])
        return cls(gold, names, expected, given, ignored, np.delete(answers, partners[partners >= 0]))

    @cached_property
    def counted(self) -> Mask:
        return (self.expected >= 0) & ~self.ignored

    @cached_property
    def right(self) -> Mask:
        return self.expected == self.given

    @cached_property
    def wrong(self) -> Mask:
        return self.counted & ~self.right

    @cached_property
    def matched(self) -> Mask:
        """The words that count and that the tagger's tokenisation has too."""
        return self.counted & (self.given != self.names.index(NO_WORD))

    def accuracy(self) -> float:
        return int(self.right.sum()) / int(self.counted.sum())

    def group(self, members: Mask) -> Group:
        """The results on these gold words."""
        words, errors = int((members & self.counted).sum()), int((members & self.wrong).sum())
        return Group(words, errors, share(words - errors, words), share(errors, int(self.wrong.sum())))

    def tag_scores(self) -> dict[str, Score]:
        answers = np.concatenate([self.given[self.counted], self.unmatched])
        gold, predicted, correct = (
            np.bincount(tags, minlength=len(self.names)).tolist()
            for tags in (self.expected[self.counted], answers, self.expected[self.right])
        )
        return {
            self.names[tag]: Score.of(gold[tag], predicted[tag], correct[tag])
            for tag in sorted(range(len(self.names)), key=lambda tag: (-gold[tag], -predicted[tag]))
            if gold[tag] or (predicted[tag] and self.names[tag] not in (NO_TAG, NO_WORD))
        }

    def confusions(self) -> list[Confusion]:
        words: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for token in np.flatnonzero(self.wrong).tolist():
            words[self._confusion(token)][self.gold.vocab[self.gold.words[token]]] += 1
        found = [
            Confusion(*pair, counts.total(), [word for word, _ in counts.most_common(N_EXAMPLES)])
            for pair, counts in sorted(words.items())
        ]
        return sorted(found, key=lambda confusion: -confusion.count)

    def costliest_words(self, lang: str | None = None) -> list[CostlyWord]:
        """The words with the most errors, in any casing, as an override file would match them."""
        folded = self.gold.respelled(lambda word: lower(normalise(word), lang))
        counts = np.bincount(folded.words[self.counted], minlength=len(folded.vocab))
        errors = np.bincount(folded.words[self.wrong], minlength=len(folded.vocab))
        return [
            CostlyWord(
                folded.vocab[word],
                int(counts[word]),
                int(errors[word]),
                self._examples(np.flatnonzero(self.wrong & (folded.words == word)).tolist()),
            )
            for word in np.argsort(-errors, kind="stable")[:N_COSTLIEST].tolist()
            if errors[word]
        ]

    def _confusion(self, token: int) -> tuple[str, str]:
        return self.names[self.expected[token]], self.names[self.given[token]]

    def _examples(self, tokens: list[int]) -> list[Mistake]:
        """Example errors: one for each of the commonest confusions first, then further ones."""
        by_confusion: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
        for token in tokens:
            by_confusion[self._confusion(token)].append(token)
        runs = sorted(by_confusion.values(), key=len, reverse=True)
        chosen = [run[turn] for turn in range(N_EXAMPLES) for run in runs if turn < len(run)]
        return [self._in_context(token) for token in chosen[:N_EXAMPLES]]

    def _in_context(self, token: int) -> Mistake:
        gold = self.gold
        sentence = int(np.searchsorted(gold.offsets, token, side="right")) - 1
        first = max(int(gold.offsets[sentence]), token - CONTEXT_WORDS)
        end = min(int(gold.offsets[sentence + 1]), token + 1 + CONTEXT_WORDS)
        before, word, after = (
            " ".join(shortened(gold.vocab[w]) for w in gold.words[a:b].tolist())
            for a, b in ((first, token), (token, token + 1), (token + 1, end))
        )
        return Mistake(*self._confusion(token), before, word, after)
