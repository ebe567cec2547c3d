"""The tag dictionary: which tags each word may take."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from weaktag_cli.lexicon.widening import widened
from weaktag_cli.spelling import (
    COMMON_VARIANTS,
    Variants,
    is_greek,
    is_small,
    lower,
    may_lack_accents,
    normalise,
    unaccented,
)
from weaktag_cli.tagset import UNIVERSAL, UPOS, Tagset, standard, to_universal

Entries = dict[str, tuple[str, ...]]
Row = tuple[str, str, str, str]
"""A word, a tag, a lemma and FEATS. The last two are "" where they are not known."""


def _merged(rows: Iterable[tuple[str, tuple[str, ...]]]) -> Entries:
    entries: Entries = {}
    for word, tags in rows:
        if entries.setdefault(word, tags) != tags:
            entries[word] = tuple(sorted({*entries[word], *tags}))
    return entries


@dataclass(frozen=True)
class Dictionary:
    """Words, in their normalised spelling, with their sorted tags. Lower-case entries match any casing."""

    entries: Entries
    lang: str | None = None
    lemmas: dict[tuple[str, str], str] = field(default_factory=dict)  # (word, tag) -> lemma, where known
    fixed: frozenset[str] = field(default=frozenset(), compare=False)  # the entries that an override gave
    variants: Variants = field(default=COMMON_VARIANTS, compare=False)  # what look-up falls back through
    analyses: Sequence[Row] = ()  # every lemma and set of features, if they were asked for

    @classmethod
    def from_pairs(cls, pairs: Iterable[tuple[str, str]], lang: str | None = None) -> "Dictionary":
        entries: Entries = {}
        shared: dict[tuple[str, ...], tuple[str, ...]] = {}
        for spelling, tag in pairs:
            word = normalise(spelling)
            tags = (tag,) if word not in entries else tuple(sorted({tag, *entries[word]}))
            entries[word] = shared.setdefault(tags, tags)
        return cls(entries, lang)

    def __len__(self) -> int:
        return len(self.entries)

    def lookup(self, word: str) -> tuple[str, ...]:
        """The tags of the word as written together with those of its lower-case form; () if it has none.

        If neither is listed, the entries of the word's other spellings count.
        """
        word = normalise(word)
        if tags := self._in_either_case(word, self.entries):
            return tags
        folded = self.variants.fold(word)
        if folded != word and (tags := self._in_either_case(folded, self.entries)):
            return tags
        if tags := self._in_either_case(folded, self._folded_entries):
            return tags
        return self._in_either_case(unaccented(word), self._greek_entries) if may_lack_accents(word) else ()

    def _in_either_case(self, word: str, entries: Entries) -> tuple[str, ...]:
        exact = entries.get(word, ())
        small = lower(word, self.lang)
        if small == word or small not in entries:
            return exact
        return tuple(sorted({*exact, *entries[small]}))

    @cached_property
    def _folded_entries(self) -> Entries:
        """The entries that ``variants`` spells otherwise, in that spelling."""
        return _merged((new, self.entries[word]) for word, new in self.variants.changes(self.entries).items())

    @cached_property
    def _greek_entries(self) -> Entries:
        return _merged((unaccented(word), tags) for word, tags in self.entries.items() if is_greek(word))

    def respelled(self, spell: Callable[[str], str]) -> "Dictionary":
        """Every word replaced by ``spell(word)``. Words that become the same share their tags."""
        new = {word: spelled for word in self.entries if (spelled := spell(word)) != word}
        if not new:
            return self
        entries = _merged((new.get(word, word), tags) for word, tags in self.entries.items())
        lemmas = {(new.get(word, word), tag): lemma for (word, tag), lemma in self.lemmas.items()}
        fixed = frozenset(new.get(word, word) for word in self.fixed)
        analyses = [(new.get(word, word), tag, lemma, feats) for word, tag, lemma, feats in self.analyses]
        return replace(self, entries=entries, lemmas=lemmas, fixed=fixed, analyses=analyses)

    def rows(self) -> Iterator[Row]:
        """The analyses, and the lemmas of the pairs that have none."""
        yield from self.analyses
        analysed = {row[:2] for row in self.analyses}
        yield from ((*pair, lemma, "") for pair, lemma in self.lemmas.items() if pair not in analysed)

    def tag_names(self) -> list[str]:
        return sorted({tag for tags in set(self.entries.values()) for tag in tags})

    def tagset(self) -> Tagset:
        """UPOS or the 12 universal tags if the dictionary keeps to one of them, else its own tags."""
        names = self.tag_names()
        return standard(names) or Tagset(names)

    def renamed(self, rename: Callable[[str], str]) -> "Dictionary":
        """The same entries with each tag under another name."""
        new = {tags: tuple(sorted(set(map(rename, tags)))) for tags in set(self.entries.values())}
        lemmas = {(word, rename(tag)): lemma for (word, tag), lemma in self.lemmas.items()}
        analyses = [(word, rename(tag), lemma, feats) for word, tag, lemma, feats in self.analyses]
        entries = {word: new[tags] for word, tags in self.entries.items()}
        return replace(self, entries=entries, lemmas=lemmas, analyses=analyses)

    def widened(self) -> "Dictionary":
        """Entries in the 12 universal tags, with every UPOS tag that those may stand for."""
        lemmas = {
            (word, wide): lemma
            for (word, tag), lemma in self.lemmas.items()
            for wide in widened(word, (tag,))
        }
        plain = {tags: widened("a", tags) for tags in set(self.entries.values())}  # any lower-case word
        entries = {
            word: plain[tags] if is_small(word) else widened(word, tags)
            for word, tags in self.entries.items()
        }
        analyses = [
            (word, wide, lemma, feats)
            for word, tag, lemma, feats in self.analyses
            for wide in widened(word, (tag,))
        ]
        return replace(self, entries=entries, lemmas=lemmas, analyses=analyses)

    def converted(self, tags: Tagset) -> "Dictionary":
        """From UPOS to the 12 universal tags or back, if ``tags`` is of the other kind; else unchanged."""
        wanted, own = standard(tags), standard(self.tag_names())
        if wanted is UNIVERSAL and own is UPOS:
            return self.renamed(to_universal)
        return self.widened() if wanted is UPOS and own is UNIVERSAL else self

    def united(self, other: "Dictionary") -> "Dictionary":
        """The entries of both. Where both give a lemma, this dictionary's stays."""
        entries = self.entries | other.entries
        for word in self.entries.keys() & other.entries.keys():
            if self.entries[word] != entries[word]:
                entries[word] = tuple(sorted({*self.entries[word], *entries[word]}))
        lemmas, fixed = other.lemmas | self.lemmas, self.fixed | other.fixed
        return replace(
            self,
            entries=entries,
            lang=self.lang or other.lang,
            lemmas=lemmas,
            fixed=fixed,
            analyses=[*self.analyses, *other.analyses],
        )

    def overridden(self, override: "Dictionary") -> "Dictionary":
        """With the override's entries in place of every entry that they match."""
        lang = override.lang or self.lang
        kept = {
            word: tags
            for word, tags in self.entries.items()
            if word not in override.entries and (word.islower() or lower(word, lang) not in override.entries)
        }
        entries = kept | override.entries
        lemmas = {pair: lemma for pair, lemma in self.lemmas.items() if pair[1] in entries.get(pair[0], ())}
        fixed = self.fixed.union(override.entries)
        analyses = [
            row
            for row in self.analyses
            if row[1] in entries.get(row[0], ()) and row[:2] not in override.lemmas
        ]
        analyses += override.analyses
        return replace(self, entries=entries, lemmas=lemmas | override.lemmas, fixed=fixed, analyses=analyses)
