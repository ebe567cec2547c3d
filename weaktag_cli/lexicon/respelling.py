"""Bring texts and dictionaries to one spelling, keeping apart the words that they tell apart."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import log
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.orthography import Orthography
from weaktag_cli.lexicon.scripts import script_of
from weaktag_cli.spelling import Variants, is_greek, lower, unaccented

_SCRIPT_SHARE = 0.002  # of the words; a few quotations teach a model nothing of their script
_SAMPLED_ENTRIES = 5000

_Tags = frozenset[str]


def learn_orthography(
    texts: Sequence[Corpus], dictionaries: Sequence[Dictionary | None], variants: Variants, lang: str | None
) -> Orthography:
    """From normalised texts, with or without labels, and dictionaries; the first of these is the main one."""
    given = [dictionary for dictionary in dictionaries if dictionary]
    distinct: set[str] = set()
    for dictionary in given:
        distinct |= _told_apart(dictionary.entries, variants, lang, frozenset.__ne__)
    counts: Counter[str] = Counter()
    for text in texts:
        counts.update(dict(zip(text.vocab, text.counts().tolist(), strict=True)))
        # A text shows only some of a word's tags, so that a mere difference proves nothing.
        distinct |= _told_apart(_gold_tags(text), variants, lang, frozenset.isdisjoint)
    changes = variants.changes(counts)
    scripts = _scripts((changes.get(word, word), n) for word, n in counts.items())
    if dictionaries and (main := dictionaries[0]):
        sample = islice(main.entries, 0, None, 1 + len(main) // _SAMPLED_ENTRIES)
        listed = _scripts((variants.fold(word), 1) for word in sample)
        if scripts and listed and scripts.isdisjoint(listed):
            log.warning(
                "the dictionary is in the %s script and the text in %s, so none of its words will be found; "
                "transliterate one of them, or list their letters under `equal` in a --spelling table",
                min(listed),
                min(scripts),
            )
    return Orthography(variants, frozenset(distinct), _accented(counts, given), scripts, lang)


def _gold_tags(text: Corpus) -> dict[str, tuple[str, ...]]:
    gold = text.gold()
    pairs = np.unique((text.words * np.int64(len(text.tags)) + gold)[gold >= 0])
    tags: dict[str, tuple[str, ...]] = defaultdict(tuple)
    for word, tag in (divmod(pair, len(text.tags)) for pair in pairs.tolist()):
        tags[text.vocab[word]] += (text.tags.names[tag],)
    return tags


def _told_apart(
    entries: dict[str, tuple[str, ...]],
    variants: Variants,
    lang: str | None,
    differ: Callable[[_Tags, _Tags], bool],
) -> set[str]:
    """The words, in lower case, whose tags differ from those of another word that folds as they do."""
    groups: dict[str, dict[str, _Tags]] = defaultdict(dict)
    for word, folded in variants.changes(entries).items():
        groups[folded][word] = frozenset(entries[word])
    return {
        lower(word, lang)
        for folded, members in groups.items()
        if len(members) > 1 or folded in entries
        for word, tags in members.items()
        if any(differ(tags, other) for other in (_plain_tags(entries, folded) or members.values()))
    }


def _plain_tags(entries: dict[str, tuple[str, ...]], word: str) -> list[_Tags]:
    return [frozenset(entries[word])] if word in entries else []


def _scripts(counts: Iterable[tuple[str, int]]) -> frozenset[str]:
    totals: Counter[str] = Counter()
    for word, count in counts:
        totals[script_of(word)] += count
    del totals[""]
    return frozenset(script for script, n in totals.items() if n >= _SCRIPT_SHARE * totals.total())


def _accented(counts: Counter[str], dictionaries: Sequence[Dictionary]) -> tuple[str, ...]:
    """For each Greek word without its accents, the most frequent word that it may be, unless it is one."""
    listed = [word for dictionary in dictionaries for word in dictionary.entries if is_greek(word)]
    written = sorted(filter(is_greek, counts), key=lambda word: -counts[word])
    found: dict[str, str] = {}
    for word in (*written, *listed):
        if (bare := unaccented(word)) != word:
            found.setdefault(bare.lower(), word.lower())
    for word in (*filter(str.islower, written), *listed):
        found.pop(word.lower(), None)
    return tuple(sorted(word for word in found.values() if word.isprintable()))


def in_spelling(dictionary: Dictionary, orthography: Orthography) -> Dictionary:
    """The dictionary with an entry under every spelling that ``orthography`` gives to its words' variants."""
    assert orthography.variants is not None
    variants, distinct = orthography.variants, orthography.distinct
    changes = variants.changes(dictionary.entries)
    new = {word: folded for word, folded in changes.items() if lower(word, orthography.lang) not in distinct}
    respelled = replace(dictionary, variants=variants).respelled(lambda word: new.get(word, word))
    related = {*distinct, *map(variants.fold, distinct)}
    apart = {word: tags for word, tags in respelled.entries.items() if word in related or word in changes}
    lookup = replace(respelled, entries=apart).lookup
    missing = {word: lookup(word) for word in sorted(related) if word not in respelled.entries}
    missing = {word: tags for word, tags in missing.items() if tags}
    return replace(respelled, entries=respelled.entries | missing) if missing else respelled


def for_any_case(dictionary: Dictionary) -> Dictionary:
    """For a text whose capitals say nothing: ``london`` finds the entry of ``London``, if it has none."""
    capitalised = {word: tags for word, tags in dictionary.entries.items() if word != word.lower()}
    small = Dictionary(capitalised).respelled(lambda word: lower(word, dictionary.lang))
    return replace(dictionary, entries=small.entries | dictionary.entries) if small else dictionary
