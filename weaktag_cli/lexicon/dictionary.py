"""The tag dictionary: which tags each word may take."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from weaktag_cli.lexicon.widening import widened
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.tagset import UNIVERSAL, UPOS, Tagset, standard, to_universal


@dataclass(frozen=True)
class Dictionary:
    """Words, in their normalised spelling, with their sorted tags. Lower-case entries match any casing."""

    entries: dict[str, tuple[str, ...]]
    lang: str | None = None
    lemmas: dict[tuple[str, str], str] = field(default_factory=dict)  # (word, tag) -> lemma, where known
    fixed: frozenset[str] = field(default=frozenset(), compare=False)  # the entries that an override gave

    @classmethod
    def from_pairs(cls, pairs: Iterable[tuple[str, str]], lang: str | None = None) -> "Dictionary":
        entries: dict[str, tuple[str, ...]] = {}
        shared: dict[tuple[str, ...], tuple[str, ...]] = {}
        for spelling, tag in pairs:
            word = normalise(spelling)
            tags = (tag,) if word not in entries else tuple(sorted({tag, *entries[word]}))
            entries[word] = shared.setdefault(tags, tags)
        return cls(entries, lang)

    def __len__(self) -> int:
        return len(self.entries)

    def lookup(self, word: str) -> tuple[str, ...]:
        """The tags of the word as written together with those of its lower-case form; () if it has none."""
        word = normalise(word)
        exact = self.entries.get(word, ())
        folded = lower(word, self.lang)
        if folded == word or folded not in self.entries:
            return exact
        return tuple(sorted({*exact, *self.entries[folded]}))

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
        return replace(self, entries={word: new[tags] for word, tags in self.entries.items()}, lemmas=lemmas)

    def widened(self) -> "Dictionary":
        """Entries in the 12 universal tags, with every UPOS tag that those may stand for."""
        lemmas = {
            (word, wide): lemma
            for (word, tag), lemma in self.lemmas.items()
            for wide in widened(word, (tag,))
        }
        plain = {tags: widened("a", tags) for tags in set(self.entries.values())}  # any lower-case word
        entries = {
            word: plain[tags] if word.islower() else widened(word, tags)
            for word, tags in self.entries.items()
        }
        return replace(self, entries=entries, lemmas=lemmas)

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
        return Dictionary(
            entries, self.lang or other.lang, other.lemmas | self.lemmas, self.fixed | other.fixed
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
        return replace(self, entries=entries, lemmas=lemmas | override.lemmas, fixed=fixed)
