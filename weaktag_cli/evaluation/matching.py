"""Pair each gold word with a predicted one, or say where the two files diverge."""

from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from weaktag_cli.corpus import Offsets
from weaktag_cli.errors import InputError
from weaktag_cli.evaluation.document import Document
from weaktag_cli.evaluation.outcome import Outcome
from weaktag_cli.evaluation.results import Score, SpanScores, share, shortened
from weaktag_cli.evaluation.spans import Layout, Span, characters, match_words


def match_in_order(gold: Document, predicted: Document) -> Offsets:
    """[gold word] its own index, given that both files have the same words. Sentences may end elsewhere."""
    ids: dict[str, int] = {}
    ours, theirs = (
        np.array([ids.setdefault(characters(word), len(ids)) for word in corpus.vocab])[corpus.words]
        for corpus in (gold.corpus, predicted.corpus)
    )
    n_shared = min(len(ours), len(theirs))
    first = int(np.append(ours[:n_shared] != theirs[:n_shared], True).argmax())
    if first == len(ours) == len(theirs):
        return np.arange(first)
    same_text = Layout.of(gold.corpus).text == Layout.of(predicted.corpus).text
    advice = "the text is the same, so --spans can score it" if same_text else "both need the same words"
    raise _difference(gold, first, predicted, first, advice)


@dataclass(frozen=True)
class SpanMatch:
    gold: Layout
    predicted: Layout
    partners: Offsets  # [gold word] the predicted word that matches it, or -1

    @classmethod
    def of(cls, gold: Document, predicted: Document) -> "SpanMatch":
        ours, theirs = Layout.of(gold.corpus), Layout.of(predicted.corpus)
        if ours.text != theirs.text:
            place = next(n for n, (a, b) in enumerate(zip_longest(ours.text, theirs.text)) if a != b)
            advice = "scoring by spans needs the same text, apart from spaces"
            raise _difference(gold, ours.word_at(place), predicted, theirs.word_at(place), advice)
        return cls(ours, theirs, match_words(ours, theirs))

    def scores(self, outcome: Outcome) -> SpanScores:
        n_right, n_matched = int(outcome.right.sum()), int(outcome.matched.sum())
        return SpanScores(
            tokens=_overlap(set(self.gold.spans), set(self.predicted.spans)),
            sentences=_overlap(self.gold.sentences, self.predicted.sentences),
            words=Score.of(len(self.gold.spans), len(self.predicted.spans), int((self.partners >= 0).sum())),
            tags=Score.of(int(outcome.counted.sum()), n_matched + len(outcome.unmatched), n_right),
            aligned_accuracy=share(n_right, n_matched),
        )


def _overlap(gold: set[Span], predicted: set[Span]) -> Score:
    return Score.of(len(gold), len(predicted), len(gold & predicted))


def _difference(gold: Document, gold_word: int, predicted: Document, word: int, advice: str) -> InputError:
    place = InputError(gold.name, gold.line_of(gold_word), "")
    wanted = f"{place.path}:{place.line} has {_quoted(gold, gold_word)}"
    found = f"this file has {_quoted(predicted, word)}"
    return InputError(predicted.name, predicted.line_of(word), f"{found} where {wanted}; {advice}")


def _quoted(document: Document, word: int) -> str:
    corpus = document.corpus
    if word == corpus.n_words:
        return "no more words"
    form = corpus.multiwords[word][1] if word in corpus.multiwords else ""
    written = f" (in {shortened(form)!r})" if form else ""
    return repr(shortened(corpus.vocab[corpus.words[word]])) + written
