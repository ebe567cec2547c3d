"""How well a dictionary fits a corpus: sections 3.3 and 3.4 of Li, Graça and Taskar (2012).

A word type is a normalised spelling, with its case. It is covered if ``Dictionary.lookup`` finds it; the
rules for punctuation and numbers do not count.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.spelling import normalise

CLASSES = ("identical", "superset", "subset", "overlap", "disjoint", "oov")
"""How the dictionary's tags for a word stand to those that the corpus gives it; oov: it has no entry."""
NO_CLASS = -1
"""A word that has an entry but no gold tag."""

BANDS = {"low": (0.0, 0.01), "medium": (0.01, 0.1), "high": (0.1, np.inf)}
"""A word's count over that of the commonest word: from, and up to but not including."""
MOST_TAGS_APART = 4


@dataclass(frozen=True)
class WordTypes:
    """Arrays by the word ids of the corpus given, so ``classes[corpus.words]`` is each token's class."""

    classes: Ids  # an index in CLASSES, or NO_CLASS
    n_tags: Ids  # how many tags the dictionary allows; 0 out of vocabulary
    listed: list[tuple[str, ...]]  # those tags, in the corpus's tagset


def word_types(corpus: Corpus, dictionary: Dictionary) -> WordTypes:
    """Compare each word's entry with its gold tags. UPOS and the 12 tags are converted to the corpus's."""
    if len(corpus.tags):
        dictionary = dictionary.converted(corpus.tags)
    spellings = list(map(normalise, corpus.vocab))
    gold: dict[str, set[str]] = {}
    n_tags, tag_ids = max(1, len(corpus.tags)), corpus.gold()
    for pair in np.unique((corpus.words.astype(np.int64) * n_tags + tag_ids)[tag_ids >= 0]).tolist():
        gold.setdefault(spellings[pair // n_tags], set()).add(corpus.tags.names[pair % n_tags])
    listed = list(map(dictionary.lookup, spellings))
    classes = [_class(set(tags), gold.get(word)) for word, tags in zip(spellings, listed, strict=True)]
    return WordTypes(np.array(classes, np.int32), np.array(list(map(len, listed)), np.int32), listed)


def _class(listed: set[str], gold: set[str] | None) -> int:
    if not listed:
        return CLASSES.index("oov")
    if not gold:
        return NO_CLASS
    holds = (listed == gold, listed > gold, listed < gold, bool(listed & gold), True)
    return holds.index(True)


def analyse(corpus: Corpus, dictionary: Dictionary) -> dict[str, Any]:
    """Coverage, ambiguity and, if the corpus has gold tags, agreement with them. Shares run from 0 to 1."""
    corpus = corpus.respelled(normalise).compact()
    types, counts = word_types(corpus, dictionary), corpus.counts()
    covered = types.n_tags > 0
    relative = counts / counts.max(initial=1)

    def coverage(chosen: NDArray[np.bool_]) -> dict[str, Any]:
        return {
            "types": int(chosen.sum()),
            "tokens": int(counts[chosen].sum()),
            "type_coverage": _ratio((chosen & covered).sum(), chosen.sum()),
            "token_coverage": _ratio(counts[chosen & covered].sum(), counts[chosen].sum()),
        }

    def shares(groups: Ids, names: Sequence[str], among: NDArray[np.bool_]) -> dict[str, Any]:
        members = {name: among & (groups == index) for index, name in enumerate(names)}
        return {
            name: {
                "types": int(chosen.sum()),
                "tokens": int(counts[chosen].sum()),
                "type_share": _ratio(chosen.sum(), among.sum()),
                "token_share": _ratio(counts[chosen].sum(), counts[among].sum()),
            }
            for name, chosen in members.items()
        }

    sizes = [*map(str, range(1, MOST_TAGS_APART + 1)), f"{MOST_TAGS_APART + 1}+"]
    missing = np.flatnonzero(~covered)
    result = {
        **coverage(counts > 0),
        "bands": {
            name: coverage((relative >= low) & (relative < high)) for name, (low, high) in BANDS.items()
        },
        "tags_per_type": _ratio(types.n_tags.sum(), covered.sum()),
        "tags_per_token": _ratio(types.n_tags @ counts, counts[covered].sum()),
        "ambiguity": shares(np.minimum(types.n_tags, len(sizes)) - 1, sizes, covered),
        "commonest_missing": {
            corpus.vocab[w]: int(counts[w]) for w in missing[np.argsort(-counts[missing], kind="stable")[:10]]
        },
    }
    if (corpus.gold() >= 0).any():
        result["agreement"] = shares(types.classes, CLASSES[:-1], covered & (types.classes != NO_CLASS))
        result["gold_tag_allowed"] = _gold_tag_allowed(corpus, types)
    return result


def _gold_tag_allowed(corpus: Corpus, types: WordTypes) -> float | None:
    """Among covered tokens with a gold tag, the share whose entry has it."""
    gold = corpus.gold()
    judged = (gold >= 0) & (types.n_tags[corpus.words] > 0)
    pairs = zip(corpus.words[judged].tolist(), gold[judged].tolist(), strict=True)
    return _ratio(sum(corpus.tags.names[tag] in types.listed[word] for word, tag in pairs), judged.sum())


def _ratio(part: Any, whole: Any) -> float | None:
    return float(part / whole) if whole else None
