"""The word types of a text, which are the units that evidence is gathered for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.features.usage import inner_tokens
from weaktag_cli.methods.weak.tables import Mask, Table, grouping, numbered
from weaktag_cli.rawtext.vectors import folded
from weaktag_cli.spelling import lower


@dataclass(frozen=True)
class WordTypes:
    """A *type* is a word as written; with a capital inside a sentence, it is a type of its own.

    Types that differ only in case or in digits share a *form*.
    """

    text: Corpus
    lang: str | None
    of_token: Ids  # [token] its type
    spellings: list[str]  # [type]
    capital: Mask  # [type]
    inner_capital: Mask  # [type] the capital is not due to the start of a sentence
    form_ids: Ids  # [type]
    forms: list[str]  # [form] in small letters

    @classmethod
    def of(cls, text: Corpus, lang: str | None) -> "WordTypes":
        capital = np.array([word[:1].isupper() for word in text.vocab], bool)
        keys = text.words * np.int64(2) + (capital[text.words] & inner_tokens(text))
        used = np.bincount(keys) > 0
        words, inner = np.divmod(np.flatnonzero(used), 2)
        spellings = [text.vocab[word] for word in words.tolist()]
        small = [folded(lower(word, lang)) for word in spellings]
        of_token = (np.cumsum(used, dtype=np.int32) - 1)[keys]
        forms = list(dict.fromkeys(small))
        return cls(text, lang, of_token, spellings, capital[words], inner == 1, numbered(small), forms)

    def __len__(self) -> int:
        return len(self.spellings)

    @cached_property
    def token_forms(self) -> Ids:
        return self.form_ids[self.of_token]

    @cached_property
    def counts(self) -> Table:
        """[type]"""
        return np.bincount(self.of_token).astype(np.float32)

    @cached_property
    def form_counts(self) -> Table:
        """[form]"""
        return self.by_form @ self.counts

    @cached_property
    def lettered(self) -> Mask:
        """[type] whether it has a letter."""
        return np.array([any(map(str.isalpha, word)) for word in self.spellings], bool)

    @cached_property
    def by_type(self) -> sparse.csc_array:
        """Adds up the rows of tokens."""
        return grouping(self.of_token, len(self))

    @cached_property
    def by_form(self) -> sparse.csc_array:
        """Adds up the rows of types."""
        return grouping(self.form_ids, len(self.forms))

    def form_means(self, table: Table) -> Table:
        """[form] the mean of its types' rows, over its tokens."""
        return self.by_form @ (table * self.counts[:, None]) / self.form_counts[:, None]

    def neighbours(self, shift: int) -> Ids:
        """[token] the form that stands before (-1) or after (1) it; ``len(forms)`` at a sentence's edge."""
        found = np.roll(self.token_forms, -shift)
        filled = self.text.lengths() > 0
        found[self.text.offsets[:-1][filled] if shift < 0 else self.text.offsets[1:][filled] - 1] = len(
            self.forms
        )
        return found
