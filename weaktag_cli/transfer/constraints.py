"""Token and type constraints from word links: section 2 of Wisniewski et al. (2014).

A word type may take the tags that are both in the dictionary and among the two most often projected onto
it; if there are none, the dictionary's; failing that, the projected ones; failing that, any. A token takes
the tag of the source word that it is linked to if its type allows that tag, and else keeps its type's tags.

We add a rule for punctuation, symbols and numbers, which dictionaries rarely list, and pass over entries
that only name a letter. Overrides are the paper's "matched POS".
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from weaktag_cli.corpus import Corpus, Ids, TagSets
from weaktag_cli.errors import UsageError
from weaktag_cli.formats.links import Links
from weaktag_cli.lexicon.constraints import listed_tags, tags_by_form
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.tagset import MAX_TAGS, Tagset

TAGS_PER_TYPE = 2

Combination = Callable[[set[str], set[str]], set[str]]
COMBINATIONS: dict[str, Combination] = {
    "intersection": lambda listed, projected: listed & projected or listed or projected,
    "union": lambda listed, projected: listed | projected,
    "dictionary": lambda listed, _: listed,
    "projected": lambda _, projected: projected,
}


def combination_named(name: str) -> Combination:
    if name not in COMBINATIONS:
        raise UsageError(f"there are no type constraints {name!r}; choose from {', '.join(COMBINATIONS)}")
    return COMBINATIONS[name]


def projected_tags(source_tags: Ids, links: Links, n_target_words: int) -> Ids:
    """[target token] the tag at the other end of its most confident link.

    -1 where it has no link to a tagged word, or where equally confident links disagree.
    """
    links = links.select(source_tags[links.source] >= 0)
    best = np.zeros(n_target_words, np.float32)
    np.maximum.at(best, links.target, links.confidence)
    links = links.select(links.confidence == best[links.target])
    tags = source_tags[links.source]
    projected = np.full(n_target_words, -1, np.int32)
    projected[links.target] = tags
    projected[links.target[projected[links.target] != tags]] = -1
    return projected


class ProjectedCounts:
    """How often each tag has been projected onto each word, in lower case unless ``cased``."""

    def __init__(self, lang: str | None, cased: bool = False) -> None:
        self._lang, self._spell = lang, normalise if cased else lambda word: lower(normalise(word), lang)
        self._ids: dict[str, int] = {}
        self._pairs, self._counts = np.empty(0, np.int64), np.empty(0)  # word * MAX_TAGS + tag, ascending

    def add(self, target: Corpus, projected: Ids) -> None:
        ids, linked = self._ids, projected >= 0
        words = np.array([ids.setdefault(self._spell(w), len(ids)) for w in target.vocab], np.int64)
        pairs, counts = np.unique(
            words[target.words[linked]] * MAX_TAGS + projected[linked], return_counts=True
        )
        self._pairs, places = np.unique(np.append(self._pairs, pairs), return_inverse=True)
        self._counts = np.bincount(places, np.append(self._counts, counts)).astype(float)

    def dictionary(self, tags: Tagset) -> Dictionary:
        """Each word with its two commonest tags. Ties go to tags that are commoner overall."""
        (words, tag_ids), vocab = np.divmod(self._pairs, MAX_TAGS), list(self._ids)
        order = np.lexsort((-np.bincount(tag_ids, self._counts)[tag_ids], -self._counts, words))
        kept = order[np.arange(len(words)) - np.searchsorted(words, words) < TAGS_PER_TYPE]
        rows = zip(words[kept].tolist(), tag_ids[kept].tolist(), strict=True)
        return Dictionary.from_pairs(((vocab[word], tags.names[tag]) for word, tag in rows), self._lang)


@dataclass(frozen=True)
class TypeConstraints:
    """The tags that any word may take, whether or not the bitext has it."""

    tags: Tagset
    projected: Dictionary
    dictionary: Dictionary | None = None
    override: Dictionary | None = None
    combination: str = "intersection"
    paper: bool = False  # without our rules for marks and letters

    def allowed(self, word: str) -> set[str]:
        """The word's tags; none if nothing is known about it."""
        if fixed := self._lookup(self.override, word) or set(
            () if self.paper else tags_by_form(word, self.tags)
        ):
            return fixed
        listed = (
            self._lookup(self.dictionary, word)
            if self.paper
            else set(listed_tags(word, self.dictionary, self.tags))
        )
        return combination_named(self.combination)(listed, self._lookup(self.projected, word))

    def set_ids(self, vocab: Sequence[str], sets: TagSets) -> Ids:
        """[word id] the id in ``sets`` of its tags."""
        return sets.intern_all(map(self.tags.ids.__getitem__, self.allowed(word)) for word in vocab)

    def apply(self, corpus: Corpus) -> Corpus:
        """The same text with each token labelled by its type's tags alone."""
        sets = TagSets()
        return replace(
            corpus, tags=self.tags, sets=sets, candidates=self.set_ids(corpus.vocab, sets)[corpus.words]
        )

    def _lookup(self, dictionary: Dictionary | None, word: str) -> set[str]:
        return {name for name in dictionary.lookup(word) if name in self.tags} if dictionary else set()


def allows(corpus: Corpus, tag_ids: Ids) -> np.ndarray:
    """[token] whether its candidates allow the tag given for it; never where that is -1."""
    return corpus.sets.mask(len(corpus.tags))[corpus.candidates, tag_ids] & (tag_ids >= 0)


def with_token_constraints(by_type: Corpus, projected: Ids) -> Corpus:
    """Narrow each token's candidates to its projected tag, where they allow it."""
    sets = TagSets(by_type.sets)
    single = sets.intern_all([tag] for tag in range(len(by_type.tags)))
    candidates = np.where(allows(by_type, projected), single[projected], by_type.candidates)
    return replace(by_type, sets=sets, candidates=candidates)
