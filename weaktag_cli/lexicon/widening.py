"""From the 12 universal tags to UPOS: every finer tag that a word's coarse tag may stand for."""

import unicodedata
from functools import lru_cache

from weaktag_cli.spelling import is_small

_SYMBOLS_FILED_AS_PUNCTUATION = frozenset("%‰§#&@")
_QUOTES_FILED_AS_SYMBOLS = frozenset("`´")

FINER = {
    ".": ("PUNCT", "SYM"),
    "CONJ": ("CCONJ", "SCONJ"),
    "PRT": ("INTJ", "PART"),  # the lists of Li et al. file interjections here
    "VERB": ("AUX", "VERB"),
    "X": ("INTJ", "SYM", "X"),
}
"""The universal tags that stand for several UPOS tags in any word. NOUN does so in capitalised words."""


def is_punctuation(word: str) -> bool:
    return all(
        c in _QUOTES_FILED_AS_SYMBOLS
        or (unicodedata.category(c)[0] == "P" and c not in _SYMBOLS_FILED_AS_PUNCTUATION)
        for c in word
    )


def widened(word: str, tags: tuple[str, ...]) -> tuple[str, ...]:
    """A noun may be a name unless it is in lower case, and punctuation marks are not symbols."""
    return _widened(tags, not is_small(word), "." in tags and is_punctuation(word))


@lru_cache(maxsize=1 << 14)
def _widened(tags: tuple[str, ...], may_be_name: bool, punctuation: bool) -> tuple[str, ...]:
    finer = dict(FINER)
    if may_be_name:
        finer["NOUN"] = ("NOUN", "PROPN")
    if punctuation:
        finer["."] = ("PUNCT",)
    return tuple(sorted({name for tag in tags for name in finer.get(tag, (tag,))}))
