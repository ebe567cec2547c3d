"""How much of a text each of ``bootstrap``'s sources covers, and what would improve the tagger most."""

from dataclasses import dataclass

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.spelling import lower, normalise

_FEW_ANSWERS, _LITTLE_GOLD = 300, 1000  # tagged words
_ENOUGH_ANSWERED = 0.75  # of the running text
_SMALL_BITEXT = 150_000
_LITTLE_TEXT = 100_000
_THIN_DICTIONARY = 0.7


@dataclass(frozen=True)
class Coverage:
    """Shares are of the text's running words, leaving out punctuation and numbers."""

    text_words: int
    translated_words: int
    gold_words: int
    listed: float  # in the dictionary
    linked: float  # of a word that is linked to a translation somewhere
    answered: float  # of a word in an override file or a gold sentence
    uncovered: float  # none of these

    @classmethod
    def of(
        cls,
        text: Corpus,
        linked_tokens: np.ndarray,
        dictionary: Dictionary | None,
        override: Dictionary | None,
        gold: Corpus | None,
        lang: str,
    ) -> "Coverage":
        """``text`` starts with the translation; ``linked_tokens`` has a flag for each of its tokens."""
        folded = text.respelled(lambda word: lower(normalise(word), lang))
        linked = np.zeros(len(folded.vocab), bool)
        linked[folded.words[: len(linked_tokens)][linked_tokens]] = True
        tagged = [gold.vocab[word] for word in gold.words[gold.candidates != 0].tolist()] if gold else []
        in_gold = {lower(normalise(word), lang) for word in set(tagged)}
        answered = np.array([word in in_gold for word in folded.vocab], bool)[folded.words]

        def found_in(listing: Dictionary | None) -> np.ndarray:
            return np.array([bool(listing and listing.lookup(word)) for word in text.vocab], bool)[text.words]

        counted = np.array([any(map(str.isalpha, word)) for word in text.vocab], bool)[text.words]
        flags = [found_in(dictionary), linked[folded.words], answered | found_in(override)]
        shares = [
            float((flag & counted).sum() / max(1, counted.sum())) for flag in (*flags, ~np.any(flags, axis=0))
        ]
        return cls(text.n_words, len(linked_tokens), len(tagged), *shares)

    def advice(self) -> list[str]:
        """Next steps, in the order of what they gained in our benchmarks for the effort they take."""
        steps = [
            (
                self.gold_words < _FEW_ANSWERS and self.answered < _ENOUGH_ANSWERED,
                "have a speaker answer 300 questions, in about half an hour: `weaktag annotate`",
            ),
            (
                not self.translated_words,
                "add a translation from a language that has a tagger: --source, --target",
            ),
            (not self.listed, "add a dictionary: `weaktag fetch wiktionary`, then --dict"),
            (0 < self.translated_words < _SMALL_BITEXT, "add more translated text"),
            (
                0 < self.listed < _THIN_DICTIONARY,
                "add a fuller dictionary, or inflection tables, as another --dict",
            ),
            (self.text_words < _LITTLE_TEXT, "add more text: --raw"),
            (
                _FEW_ANSWERS <= self.gold_words < _LITTLE_GOLD,
                "have a speaker answer more questions: `weaktag annotate`",
            ),
            (
                True,
                "correct more sentences, of the kind that you will tag: `weaktag suggest --sentences`",
            ),
        ]
        return [step for wanted, step in steps if wanted][:2]

    def __str__(self) -> str:
        first, *later = self.advice()
        return "\n".join([
            f"Text: {self.text_words:,} words, {self.translated_words:,} of them translated; "
            f"{self.gold_words:,} gold words.",
            f"Coverage: dictionary {self.listed:.0%}, links {self.linked:.0%}, "
            f"speaker {self.answered:.0%}, nothing {self.uncovered:.0%}.",
            f"What would help most: {first}.",
            *(f"After that: {step}." for step in later),
        ])  # fmt: skip


Account = Coverage
"""Its name in the public API."""
