"""The class of a link: the source word's tag or, for English, a finer class of function words.

English treebanks give one tag to words that other languages tell apart (*my* and *me*, *not* and *to*).
The classes only draw the lines. What each says about the target's tag is fitted.
"""

import numpy as np

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.tagset import UPOS

UNTRANSLATED, UNLINKED, FIRST_TAG = -1, 0, 1

_ENGLISH_WORDS = [
    ("ADJ", "many few several much more most"),
    ("ADJ", "other such same own"),
    ("ADJ", "first second third last next"),
    ("ADP", "of"),
    ("ADP", "to"),
    ("ADP", "up out down off"),
    ("ADP", "as like than"),
    ("ADP", "before after between among under over above around against"),
    ("ADV", "when"),
    ("ADV", "where how why"),
    ("ADV", "also even only just too"),
    ("ADV", "so then therefore however"),
    ("ADV", "very more most"),
    ("ADV", "here there now"),
    ("AUX", "is are am 's 're 'm"),
    ("AUX", "was were"),
    ("AUX", "be been being"),
    ("AUX", "have has had 've having"),
    ("AUX", "do does did"),
    ("AUX", "will shall 'll would"),
    ("AUX", "can could may might must should"),
    ("CCONJ", "and or"),
    ("DET", "the"),
    ("DET", "a an"),
    ("DET", "this that these those"),
    ("DET", "all every each both"),
    ("DET", "some any no another"),
    ("NOUN", "today yesterday tomorrow"),
    ("NUM", "one"),
    ("PART", "not n't"),
    ("PART", "to"),
    ("PART", "'s '"),
    ("PRON", "this that these those"),
    ("PRON", "my your his its our their whose"),
    ("PRON", "her"),
    ("PRON", "i you he she we they"),
    ("PRON", "it"),
    ("PRON", "me him us them"),
    ("PRON", "who which what whom"),
    ("PRON", "there"),
    ("SCONJ", "that"),
    ("SCONJ", "of for by in on with without about from at to into"),
    ("VERB", "is are was were be been 's"),
    ("VERB", "have has had having"),
    ("VERB", "do does did done make makes made"),
    ("VERB", "become became becomes get got want wants need let"),
]
_ENGLISH_USES = [
    ("ADJ", "with a capital"),
    ("ADJ", "as a predicate"),
    ("NOUN", "before a noun"),
    ("PROPN", "before a noun"),
    ("VERB", "in -ing"),
    ("VERB", "as a participle"),
]
_ENGLISH = _ENGLISH_WORDS + _ENGLISH_USES
_FIRST_ENGLISH = FIRST_TAG + len(UPOS)

CLASS_NAMES = ["unlinked", *UPOS, *(f"{tag} {words}" for tag, words in _ENGLISH)]
TAG_OF_CLASS = np.array([[name.split()[0] == tag for tag in UPOS] for name in CLASS_NAMES], np.float32)
"""[class, tag] 1 at the source word's tag; the row of UNLINKED is empty."""


def link_classes(source: Corpus, english: bool) -> Ids:
    """[source token] the class of a link to it, or UNLINKED if it has no tag. The tags are UPOS."""
    tags = source.gold()
    if not english:
        return tags + FIRST_TAG
    small = [word.lower().replace("\u2019", "'") for word in source.vocab]
    listed: dict[str, list[tuple[int, int]]] = {}
    for number, (tag, words) in enumerate(_ENGLISH_WORDS, _FIRST_ENGLISH):
        for word in words.split():
            listed.setdefault(word, []).append((UPOS.ids[tag], number))
    by_word = np.tile(np.arange(FIRST_TAG + len(UPOS), dtype=np.int32), (len(small), 1))
    for index, word in enumerate(small):
        for tag_id, number in listed.get(word, ()):
            by_word[index, FIRST_TAG + tag_id] = number
    classes = by_word[source.words, tags + FIRST_TAG]

    def beside(shift: int, *names: str) -> np.ndarray:
        return np.isin(np.roll(tags, -shift), [UPOS.ids[name] for name in names])

    def ending(*endings: str) -> np.ndarray:
        return np.array([word.endswith(endings) for word in small], bool)[source.words]

    uses = {
        "with a capital": np.array([word[:1].isupper() for word in source.vocab], bool)[source.words],
        "as a predicate": ~beside(1, "ADJ", "NOUN", "PROPN"),
        "before a noun": beside(1, "NOUN", "PROPN"),
        "in -ing": ending("ing"),
        "as a participle": ending("ed", "en") & beside(-1, "AUX", "DET", "NOUN"),
    }
    for number, (tag, use) in enumerate(_ENGLISH_USES, _FIRST_ENGLISH + len(_ENGLISH_WORDS)):
        classes[(classes == FIRST_TAG + UPOS.ids[tag]) & uses[use]] = number
    return classes


def looks_english(source: Corpus) -> bool:
    """The last resort, for a source whose language nobody has named."""
    counts = dict(zip(source.vocab, source.counts().tolist(), strict=True))
    return all(counts.get(word, 0) >= 0.002 * source.n_words for word in ("the", "and", "to"))
