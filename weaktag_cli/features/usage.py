"""What a large text shows about each word: the tags it usually gets, and how often it has a capital."""

from enum import Enum
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.features.attributes import WordTable, form_attributes
from weaktag_cli.keytable import Keys
from weaktag_cli.spelling import is_small

if TYPE_CHECKING:
    from weaktag_cli.lexicon.dictionary import Dictionary

_SHARES = [0.02, 0.1, 0.3, 0.6, 0.9]  # shares are told apart only by the band that they fall in
_SECOND_TAG_SHARE = 0.1
_TAGS_KEPT = 4
_FEWEST_CAPITALS = 0.005  # of the words with letters; ordinary text has 5 to 30 times as many
_INNER_CAPITALS_OF_NOUNS = 0.22  # names alone give up to 0.2 of the words inside a sentence a capital
_FEWEST_NOUNS = 100


class Capitals(Enum):
    """What a capital inside a sentence marks."""

    NOTHING = "nothing"  # a script without capitals, Georgian, a text all in one case
    NAMES = "names"
    NOUNS = "nouns"  # every noun, as in German


def folded_types(text: Corpus, lang: str | None) -> tuple[Keys, Ids]:
    """The distinct ``norm`` attributes of the vocabulary, and which of them each word id has."""
    keys, types = np.unique(form_attributes(text.vocab, ["norm"], lang)[:, 0], return_inverse=True)
    return keys, types.astype(np.int32)


def inner_tokens(text: Corpus) -> NDArray[np.bool_]:
    """[token] whether a capital there would be the word's own: it follows a word, a number or a comma."""
    continues = np.array(
        [word[-1:].isalnum() or word in (",", "(") or word[:1].isalpha() for word in text.vocab], bool
    )
    inner = np.zeros(text.n_words + 1, bool)
    inner[1:] = continues[text.words]
    inner[text.offsets] = False
    return inner[:-1]


def capital_counts(text: Corpus, types: Ids, n_types: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """[type] how often it has a capital inside a sentence, and how often it stands there."""
    capitalised = np.array([word[:1].isupper() for word in text.vocab], bool)
    inner = text.words[inner_tokens(text)]
    return (
        np.bincount(types[inner[capitalised[inner]]], minlength=n_types),
        np.bincount(types[inner], minlength=n_types),
    )


def capitals_of(text: Corpus, dictionary: "Dictionary | None" = None) -> Capitals:
    """Whether the text's capitals carry information, and which. Ask this before trusting a word's case."""
    counts = text.counts()
    lettered = np.array([word[:1].isalpha() for word in text.vocab], bool)
    titled = np.array([word[:1].isupper() and not word.isupper() for word in text.vocab], bool)
    small = np.array([is_small(word[:1]) for word in text.vocab], bool)
    n_words, n_titled = counts[lettered].sum(), counts[titled].sum()
    # The second test is for a caseless script that quotes foreign names.
    if n_titled <= _FEWEST_CAPITALS * n_words or 2 * (n_titled + counts[small].sum()) < n_words:
        return Capitals.NOTHING
    inner = np.bincount(text.words[inner_tokens(text)], minlength=len(text.vocab))
    entries = dictionary.entries if dictionary else {}
    nouns = [word[:1].isupper() for word, tags in entries.items() if "NOUN" in tags]
    share = inner[titled].sum() / max(1, inner[lettered].sum())
    if len(nouns) >= _FEWEST_NOUNS:
        return Capitals.NOUNS if np.mean(nouns) > 0.7 else Capitals.NAMES
    return Capitals.NOUNS if share > _INNER_CAPITALS_OF_NOUNS else Capitals.NAMES


def usage_table(text: Corpus, tag_ids: Ids, n_tags: int, lang: str | None, min_count: int = 3) -> WordTable:
    """``usual``: a word's one or two main tags; ``usual_tag``: each tag with its share; ``caps``."""
    keys, types = folded_types(text, lang)
    pairs = types[text.words].astype(np.int64) * n_tags + tag_ids
    counts = np.bincount(pairs, minlength=len(keys) * n_tags).reshape(-1, n_tags)
    kept = np.flatnonzero(counts.sum(axis=1) >= min_count)
    shares = np.pad(counts[kept] / counts[kept].sum(axis=1, keepdims=True), ((0, 0), (0, _TAGS_KEPT)))
    tags = np.argsort(-shares, axis=1, kind="stable")[:, :_TAGS_KEPT]
    shares = np.take_along_axis(shares, tags, axis=1)
    bands = np.digitize(shares, _SHARES)
    usual = 2 + tags[:, 0] + n_tags * np.where(shares[:, 1] >= _SECOND_TAG_SHARE, tags[:, 1] + 1, 0)
    n_capitals, n_inner = capital_counts(text, types, len(keys))
    caps = 2 + np.digitize((n_capitals[kept] + 0.15) / (n_inner[kept] + 0.5), _SHARES)
    codes = np.column_stack([usual, caps, np.where(bands > 0, tags * (len(_SHARES) + 1) + bands, 0)])
    names = ["usual", "caps", *["usual_tag"] * _TAGS_KEPT]
    return WordTable.of(names, ["norm"], keys[kept], codes, [1, 1] + [0] * _TAGS_KEPT)
