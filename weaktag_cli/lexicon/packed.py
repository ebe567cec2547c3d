"""A dictionary inside a model: plain arrays that answer look-ups without being parsed."""

from itertools import pairwise

import numpy as np

from weaktag_cli.corpus import UNLABELLED, Ids, TagSets
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import KeyTable
from weaktag_cli.lexicon.constraints import listed_tags, tags_by_form
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.spelling import lower
from weaktag_cli.tagset import Tagset

_ONE_WORD_OF_EACH_FORM = ("1", ".", "+")


def pack_dictionary(dictionary: Dictionary | None, tags: Tagset) -> Arrays:
    """The arrays ``dictionary.*`` of a model. Tags that ``tags`` lacks, even in translation, are left out.

    An entry with capitals is stored together with the tags of its lower-case form, so a look-up
    stops at the first spelling that it finds.
    """
    dictionary = dictionary.converted(tags) if dictionary else Dictionary({})
    sets = TagSets()
    set_ids: dict[tuple[str, ...], int] = {}
    words, values = [], []
    for word in sorted(dictionary.entries):
        plain = len(word) > 1 and word.islower()
        names = dictionary.entries[word] if plain else listed_tags(word, dictionary, tags)
        if names not in set_ids:
            set_ids[names] = sets.intern(tags.ids[name] for name in names if name in tags)
        if set_ids[names] != UNLABELLED:
            words.append(word)
            values.append(set_ids[names])
    starts, members = sets.arrays()
    slots = KeyTable.of_words(words, values).slots
    return Arrays({"dictionary.words": slots, "dictionary.starts": starts, "dictionary.members": members})


class PackedDictionary:
    """Checked arrays from ``pack_dictionary``. Look-ups change nothing, so threads may share it.

    Words are given normalised, and the answers are ids in ``sets``.
    """

    def __init__(self, arrays: Arrays, tags: Tagset, lang: str | None = None) -> None:
        members = arrays.indices("dictionary.members", np.int32, len(tags)).tolist()
        starts = arrays.offsets("dictionary.starts", len(members)).tolist()
        self.sets = TagSets()
        self._stored = self.sets.intern_all(members[start:end] for start, end in pairwise(starts))
        self._words = KeyTable(arrays.checked("dictionary.words", np.uint64), len(self._stored))
        self._by_form = {
            names: self.sets.intern(tags.ids[name] for name in names)
            for names in (tags_by_form(word, tags) for word in _ONE_WORD_OF_EACH_FORM)
        }
        self._tags, self._lang = tags, lang

    def __len__(self) -> int:
        return len(self._words)

    def listed(self, words: list[str]) -> Ids:
        """[word] the set that ``listed_tags`` gives; UNLABELLED for a word that is not listed."""
        rows = self._words.find(words)
        missing = np.flatnonzero(rows < 0)
        rows[missing] = self._words.find([lower(words[index], self._lang) for index in missing.tolist()])
        return np.append(self._stored, np.int32(UNLABELLED))[rows]

    def set_ids(self, words: list[str], unknown: int = UNLABELLED) -> Ids:
        """[word] the dictionary's set, else that of the word's form, else ``unknown``."""
        found = self.listed(words)
        missing = np.flatnonzero(found == UNLABELLED)
        found[missing] = [
            self._by_form.get(tags_by_form(words[index], self._tags), UNLABELLED) or unknown
            for index in missing.tolist()
        ]
        return found
