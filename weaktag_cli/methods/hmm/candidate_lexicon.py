"""The tags that a word may take, in training and in tagging alike."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import UNLABELLED
from weaktag_cli.errors import DamagedModel
from weaktag_cli.features.usage import Capitals
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import keys_of
from weaktag_cli.lexicon.constraints import open_classes
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.packed import PackedDictionary, pack_dictionary
from weaktag_cli.methods.hmm.forms import Forms, Guesser, pack_guesser
from weaktag_cli.methods.hmm.table import CountTable, Floats, LabelledForms, Mask, members_of, pack_counts
from weaktag_cli.spelling import is_small
from weaktag_cli.tagset import Tagset

RARE = 10  # words up to this count stand in for unseen ones
TRUSTED = 5  # a word with this many labels takes no tag by guess
OPEN_COVERAGE = 0.99  # learnt open classes hold this share of the rare words
MOST_GUESSES = {1: 64, 2: 20}  # by order: how many tags an unknown word may take
BLOCK_CELLS = 1 << 20  # forms are described in blocks of this many [form, tag] cells


@dataclass(frozen=True)
class FormCandidates:
    """What is known about some forms before any training."""

    span: slice  # their place among all the forms that were asked about
    forms: Forms
    allowed: Mask  # [form, tag]; at least one for each form
    guess: Floats  # [form, tag] p(tag | spelling)
    listed: Mask  # [form] whether the dictionary or a rule gave its tags


class CandidateLexicon:
    """Checked arrays from ``pack_candidate_lexicon``."""

    def __init__(self, arrays: Arrays, tags: Tagset, lang: str | None, order: int) -> None:
        self._n_tags = len(tags)
        self._dictionary = PackedDictionary(arrays, tags, lang)
        self._sets = self._dictionary.sets.arrays()
        self._labels = CountTable(arrays, "labels", len(tags))
        self._guesser = Guesser(arrays, len(tags))
        self._open = arrays.checked("open", np.uint8, (len(tags),)) > 0
        self._names = arrays.checked("names", np.uint8, (len(tags),)) > 0
        if not self._open.any():
            raise DamagedModel("it allows unknown words no tag")
        self._proper = tags.ids.get("PROPN") if self._names.any() else None
        self._most_guesses = MOST_GUESSES[order]
        self._caseless = "caseless" in arrays and bool(arrays.checked("caseless", np.uint8).any())

    def describe(self, forms: Forms) -> Iterator[FormCandidates]:
        step = BLOCK_CELLS // self._n_tags
        for first in range(0, len(forms), step):
            span = slice(first, first + step)
            yield self._describe(span, forms.part(span))

    def _describe(self, span: slice, forms: Forms) -> FormCandidates:
        guess = self._guesser.guess(forms)
        labels = self._labels.counts(keys_of(forms.folded))
        set_ids = self._dictionary.set_ids(forms.words)
        listed = set_ids != UNLABELLED
        allowed = np.zeros(guess.shape, bool)
        allowed[members_of(*self._sets, set_ids)] = True
        guessed = ~listed & (labels.sum(axis=1) < TRUSTED)
        if len(self._labels) and not self._names.any():  # any labelled word may turn up as a name
            guessed |= forms.capital & (self._labels.counts(keys_of(forms.words)).sum(axis=1) < TRUSTED)
        allowed[guessed] |= self._likeliest(guess[guessed])
        if self._names.any():
            self._apply_capitals(forms, allowed, listed)
        return FormCandidates(span, forms, allowed | (labels > 0), guess, listed)

    def _likeliest(self, guess: Floats) -> Mask:
        """[form, tag] the open classes, or the likeliest of them if they are many."""
        if self._open.sum() <= self._most_guesses:
            return self._open
        scores = guess * self._open
        cut = np.partition(scores, -self._most_guesses, axis=1)[:, -self._most_guesses, None]
        above, tied = scores > cut, scores == cut
        return above | (tied & (np.cumsum(tied, axis=1) + above.sum(axis=1)[:, None] <= self._most_guesses))

    def _apply_capitals(self, forms: Forms, allowed: Mask, listed: Mask) -> None:
        """A capital makes an unknown word a noun or a name, and lets a noun be a name. Names need one."""
        allowed[forms.capital & ~listed] = self._names
        if self._proper is not None and not self._caseless:
            allowed[forms.capital & allowed[:, self._names].any(axis=1), self._proper] = True
            small = np.array([is_small(word) for word in forms.words])
            allowed[small & (allowed.sum(axis=1) > 1), self._proper] = False


def pack_candidate_lexicon(
    forms: Forms,
    counts: NDArray[np.int64],
    labels: LabelledForms,
    dictionary: Dictionary | None,
    tags: Tagset,
    lang: str | None,
    unknown: str,
    capitals: Capitals = Capitals.NAMES,
) -> Arrays:
    """The arrays of a ``CandidateLexicon``, for a text with these forms, [form] counts and labels."""
    arrays = pack_dictionary(dictionary and replace(dictionary, lang=lang), tags)
    packed = PackedDictionary(arrays, tags, lang)
    # Labels are filed under the lower-case spelling, and those of a meaningful capital also as written.
    folded, written = keys_of(forms.folded), keys_of(forms.words)
    cells = np.append(np.arange(len(labels.forms)), np.flatnonzero(forms.capital[labels.forms]))
    keys = np.append(folded[labels.forms], written[labels.forms[forms.capital[labels.forms]]])
    arrays |= pack_counts("labels", keys, labels.tags[cells], labels.counts[cells], len(tags))

    # The guesser learns from rare forms: from their labels if they have any, else from the dictionary.
    n_labels = np.bincount(labels.forms, labels.counts, len(forms))
    set_ids = np.where(n_labels > 0, UNLABELLED, packed.set_ids(forms.words))
    listed, listed_tags = members_of(*packed.sets.arrays(), set_ids)
    examples, example_tags = np.append(labels.forms, listed), np.append(labels.tags, listed_tags)
    shares = np.append(labels.counts / n_labels[labels.forms], 1 / packed.sets.sizes()[set_ids[listed]])
    uses = np.where(n_labels > 0, n_labels, counts)[examples]
    rare = (uses > 0) & (uses <= RARE)
    arrays |= pack_guesser(forms, examples[rare], example_tags[rare], shares[rare], len(tags))

    mostly_labelled = 2 * labels.counts.sum() > counts.sum()
    is_open = np.isin(tags.names, open_classes(tags))
    by_rule = unknown == "open" and is_open.any() and not mostly_labelled and len(packed) > 0
    arrays["names"] = (np.isin(tags.names, ["NOUN", "PROPN"]) & by_rule).astype(np.uint8)
    if by_rule and capitals is Capitals.NOTHING:
        arrays["caseless"] = np.ones(1, np.uint8)
    if not by_rule:
        is_open |= _commonest(np.bincount(example_tags[rare], shares[rare], len(tags)).astype(float))
    arrays["open"] = (is_open | (unknown == "all")).astype(np.uint8)
    return arrays


def _commonest(counts: Floats) -> Mask:
    """The fewest tags that cover OPEN_COVERAGE of the counts, with their equals; all if there are none."""
    ranked = np.sort(counts)[::-1]
    return counts >= ranked[np.searchsorted(np.cumsum(ranked), OPEN_COVERAGE * ranked.sum())]
