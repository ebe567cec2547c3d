"""Type constraints: the tags that a word may take, from a dictionary and from its form."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from weaktag_cli.corpus import Corpus, Ids, TagSets
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.widening import is_punctuation
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.tagset import UNIVERSAL, UPOS, Tagset, standard, to_universal

_OPEN_CLASSES = ("ADJ", "ADV", "NOUN", "PROPN", "VERB")
_TAGS_OF_LETTERS = frozenset({"NOUN", "PROPN", "NUM", "SYM", "X", "INTJ"})


def _in_tagset(names: Sequence[str], tags: Tagset) -> tuple[str, ...]:
    """UPOS names as ``tags`` spells them. Rules know no other tagset, so there they give nothing."""
    family = standard(tags)
    spelled = names if family is UPOS else map(to_universal, names) if family is UNIVERSAL else ()
    return tuple(sorted({name for name in spelled if name in tags}))


def open_classes(tags: Tagset) -> tuple[str, ...]:
    """The tags that a word missing from a dictionary is likely to have; () in a tagset of the user's own."""
    return _in_tagset(_OPEN_CLASSES, tags)


def tags_by_form(word: str, tags: Tagset) -> tuple[str, ...]:
    """The tag of punctuation, symbols and numbers, which dictionaries rarely list; else ()."""
    if word.isalpha() or any(character.isalpha() for character in word):
        return ()
    if any(character.isnumeric() for character in word):
        return _in_tagset(["NUM"], tags)
    return _in_tagset(["PUNCT" if is_punctuation(word) else "SYM"], tags)


def listed_tags(word: str, dictionary: Dictionary | None, tags: Tagset) -> tuple[str, ...]:
    """Those of the word's entry that ``tags`` has; () if the entry only names a letter.

    A letter listed as a noun or a numeral says nothing of the elided word or clitic that is spelled the
    same, such as Greek σ in στο. An override's entry always counts.
    """
    if not dictionary:
        return ()
    listed = tuple(name for name in dictionary.lookup(word) if name in tags)
    if _TAGS_OF_LETTERS.issuperset(listed):
        word = normalise(word)
        is_letter = len(word) == 1 and word.lower() != word.upper()
        if is_letter and dictionary.fixed.isdisjoint((word, lower(word, dictionary.lang))):
            return ()
    return listed


def type_constraints(
    vocab: Sequence[str],
    dictionary: Dictionary | None,
    tags: Tagset,
    sets: TagSets,
    unknown: Sequence[str] = (),
) -> Ids:
    """[word id] an id in ``sets``: the dictionary's tags, else those of the word's form, else ``unknown``.

    A dictionary in UPOS serves the 12 universal tags, and the other way round.
    """
    dictionary = dictionary and dictionary.converted(tags)
    set_ids: dict[tuple[str, ...], int] = {}
    found = np.empty(len(vocab), np.int32)
    for index, word in enumerate(vocab):
        names = listed_tags(word, dictionary, tags) or tags_by_form(word, tags) or tuple(unknown)
        if names not in set_ids:
            set_ids[names] = sets.intern(tags.ids[name] for name in names)
        found[index] = set_ids[names]
    return found


def constrained(corpus: Corpus, dictionary: Dictionary | None, unknown: Sequence[str] = ()) -> Corpus:
    """The corpus with type constraints on its unlabelled tokens. Labels that it has are kept."""
    sets = TagSets(corpus.sets)
    by_type = type_constraints(corpus.vocab, dictionary, corpus.tags, sets, unknown)
    return replace(
        corpus, sets=sets, candidates=np.where(corpus.candidates, corpus.candidates, by_type[corpus.words])
    )
