"""What a word's spelling says about its tag: capitals, the suffix guesser, and max-ent features."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import Keys, keys_of
from weaktag_cli.methods.hmm.table import CountTable, Floats, Mask, pack_counts
from weaktag_cli.spelling import lower

SUFFIX_LENGTHS = (1, 2, 3, 4)
BACKOFF = 5.0  # a suffix needs this many word types to count as much as the next shorter one
NO_FEATURE = keys_of([""])[0]
_OPENERS = frozenset(".!?…:\"'“”„«»¿¡-–—•*")


@dataclass(frozen=True)
class Forms:
    """Words in a kind of place. A capitalised word has two forms, as a capital may only open a sentence."""

    words: list[str]
    folded: list[str]  # in lower case
    initial: Mask  # the word has a capital, in a place where any word would
    capital: Mask  # the word has a capital, in any other place

    def __len__(self) -> int:
        return len(self.words)

    def part(self, span: slice) -> "Forms":
        return Forms(self.words[span], self.folded[span], self.initial[span], self.capital[span])


def forms_of(words: list[str], lang: str | None, openers: bool = True) -> tuple[Forms, NDArray[np.int32]]:
    """The words' forms, and [word, 3]: its form inside a sentence, its initial form, and if it is an opener.

    Word w's form inside a sentence is form w. A capital means nothing after an opener, such as a quote.
    Without ``openers`` it counts everywhere, and a word has one form.
    """
    capital = np.array([word[:1].isupper() for word in words], bool)
    twice = np.flatnonzero(capital & openers)
    folded = [lower(word, lang) for word in words]
    forms = Forms(
        words + [words[w] for w in twice.tolist()],
        folded + [folded[w] for w in twice.tolist()],
        np.arange(len(words) + len(twice)) >= len(words),
        np.append(capital, np.zeros(len(twice), bool)),
    )
    table = np.empty((len(words), 3), np.int32)
    table[:, 0] = table[:, 1] = np.arange(len(words))
    table[twice, 1] = np.arange(len(words), len(forms))
    table[:, 2] = [_OPENERS.issuperset(word) for word in words]
    return forms, table


def token_forms(table: NDArray[np.int32], words: Ids, offsets: Offsets) -> Ids:
    """[token] its form, given the table of ``forms_of``."""
    initial = np.append(np.int32(1), table[words, 2])
    initial[offsets] = 1
    return table[words, initial[:-1]]


def _has_digit(word: str) -> bool:
    return not word.isalpha() and any(map(str.isdigit, word))


def _guesser_keys(forms: Forms) -> list[Keys]:
    """The forms' contexts, from the widest to the narrowest."""
    shapes = [
        "9" if _has_digit(word) else "A" if capital else "a" if any(map(str.isalpha, word)) else "."
        for word, capital in zip(forms.words, forms.capital.tolist(), strict=True)
    ]
    suffixes = (
        keys_of([f"{n}{shape}{word[-n:]}" for shape, word in zip(shapes, forms.folded, strict=True)])
        for n in SUFFIX_LENGTHS
    )
    return [np.full(len(forms), NO_FEATURE), keys_of(shapes), *suffixes]


def pack_guesser(forms: Forms, examples: NDArray[np.intp], tags: Ids, shares: Floats, n_tags: int) -> Arrays:
    """Learn that the form ``examples[i]`` has the tag ``tags[i]`` in ``shares[i]`` of its uses."""
    levels = _guesser_keys(forms)
    keys = np.concatenate([level[examples] for level in levels])
    return pack_counts("guesser", keys, np.tile(tags, len(levels)), np.tile(shares, len(levels)), n_tags)


class Guesser:
    """p(tag | shape and suffix), with each suffix smoothed towards the next shorter one."""

    def __init__(self, arrays: Arrays, n_tags: int) -> None:
        self._table = CountTable(arrays, "guesser", n_tags)
        self._n_tags = n_tags

    def guess(self, forms: Forms) -> Floats:
        """[form, tag] positive probabilities."""
        found = np.full((len(forms), self._n_tags), 1 / self._n_tags)
        for keys in _guesser_keys(forms):
            found *= BACKOFF
            found += self._table.counts(keys)
            found /= found.sum(axis=1, keepdims=True)
        return found


def feature_keys(forms: Forms) -> dict[str, Keys]:
    """Each max-ent template's [form] keys; NO_FEATURE where it does not apply."""
    templates = {
        "word": ["word " + word for word in forms.folded],
        "capital": ["capital" if capital else "" for capital in forms.capital.tolist()],
        "hyphen": ["hyphen" if "-" in word else "" for word in forms.words],
        "digit": ["digit" if _has_digit(word) else "" for word in forms.words],
    }
    for n in SUFFIX_LENGTHS:
        templates[f"suffix {n}"] = ["suffix " + word[-n:] if len(word) > n else "" for word in forms.folded]
    return {name: keys_of(features) for name, features in templates.items()}
