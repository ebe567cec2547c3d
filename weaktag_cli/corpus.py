"""The one corpus type: interned words, sentence offsets and a set of allowed tags for each token.

Gold tags are sets of one, a dictionary or a projection leaves several, and raw text has the empty
set, which stands for "nothing is known" and so allows every tag.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from weaktag_cli.tagset import Tagset

Ids = NDArray[np.int32]
Offsets = NDArray[np.int64]

UNLABELLED = 0
"""The id of the empty set in every TagSets."""


def offsets_of(lengths: ArrayLike) -> Offsets:
    """Where each of a run of pieces starts, and last of all where the run ends."""
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)]).astype(np.int64)


def spans(starts: NDArray[np.integer], lengths: NDArray[np.integer]) -> Offsets:
    """The ranges ``start .. start + length``, one after another."""
    packed = offsets_of(lengths)
    return np.repeat(starts - packed[:-1], lengths) + np.arange(packed[-1])


class TagSets:
    """Interned sets of tag ids. It only grows, so ids stay valid and corpora may share one."""

    def __init__(self, sets: Iterable[Iterable[int]] = ()) -> None:
        self._sets: list[tuple[int, ...]] = [()]
        self._ids: dict[tuple[int, ...], int] = {(): UNLABELLED}
        for tags in sets:
            self.intern(tags)

    def intern(self, tags: Iterable[int]) -> int:
        members = tuple(sorted(set(map(int, tags))))
        found = self._ids.setdefault(members, len(self._sets))
        if found == len(self._sets):
            self._sets.append(members)
        return found

    def intern_all(self, sets: Iterable[Iterable[int]]) -> Ids:
        return np.fromiter(map(self.intern, sets), np.int32)

    def __len__(self) -> int:
        return len(self._sets)

    def __getitem__(self, set_id: int) -> tuple[int, ...]:
        return self._sets[set_id]

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return iter(self._sets)

    def sizes(self) -> Ids:
        return np.fromiter(map(len, self._sets), np.int32, len(self._sets))

    def arrays(self, n_tags: int | None = None) -> tuple[Offsets, Ids]:
        """The form kernels take: set ``s`` is ``members[starts[s]:starts[s + 1]]``, ascending.

        With ``n_tags``, the empty set is spelled out as every tag.
        """
        sets = self._sets if n_tags is None else [tuple(range(n_tags)), *self._sets[1:]]
        return offsets_of([len(tags) for tags in sets]), np.fromiter(chain.from_iterable(sets), np.int32)

    def mask(self, n_tags: int) -> NDArray[np.bool_]:
        """[set, tag]: whether the set allows the tag. The empty set allows all."""
        starts, members = self.arrays(n_tags)
        allowed = np.zeros((len(self), n_tags), bool)
        allowed[np.repeat(np.arange(len(self)), np.diff(starts)), members] = True
        return allowed


@dataclass(frozen=True, eq=False)
class Corpus:
    """Sentences in flat arrays. Treat it as immutable: the methods return new corpora."""

    vocab: list[str]  # word id -> word
    words: Ids  # [token] word id
    offsets: Offsets  # [sentence + 1] the sentence's first token
    tags: Tagset
    sets: TagSets
    candidates: Ids  # [token] id in `sets`
    multiwords: dict[int, tuple[int, str]] = field(default_factory=dict)
    """First token of a contraction -> (how many tokens it covers, how it is written)."""

    @classmethod
    def unlabelled(cls, vocab: list[str], words: Ids, offsets: Offsets) -> "Corpus":
        return cls(vocab, words, offsets, Tagset(()), TagSets(), np.zeros(len(words), np.int32))

    @classmethod
    def from_words(cls, sentences: Iterable[Sequence[str]]) -> "Corpus":
        """Raw text from lists of words."""
        ids: dict[str, int] = {}
        words: list[int] = []
        lengths = []
        for sentence in sentences:
            words.extend([ids.setdefault(word, len(ids)) for word in sentence])
            lengths.append(len(sentence))
        return cls.unlabelled(list(ids), np.array(words, np.int32), offsets_of(lengths))

    @classmethod
    def from_tagged(cls, sentences: Iterable[Sequence[tuple[str, str | Iterable[str] | None]]]) -> "Corpus":
        """A corpus from (word, label) pairs; a label is a tag, several tags, or None."""
        rows = list(sentences)
        labels = [
            () if label is None else (label,) if isinstance(label, str) else tuple(label)
            for sentence in rows
            for _, label in sentence
        ]
        tags, sets = Tagset(sorted(set(chain.from_iterable(labels)))), TagSets()
        set_ids = {label: sets.intern(tags.ids[name] for name in label) for label in dict.fromkeys(labels)}
        candidates = np.fromiter(map(set_ids.__getitem__, labels), np.int32, len(labels))
        text = cls.from_words([word for word, _ in sentence] for sentence in rows)
        return replace(text, tags=tags, sets=sets, candidates=candidates)

    @classmethod
    def concatenate(cls, parts: Sequence["Corpus"]) -> "Corpus":
        """One corpus of all the parts, over the union of their words and of their tags."""
        if len(parts) <= 1:
            return parts[0] if parts else cls.from_words([])
        tags = parts[0].tags
        if any(name not in tags for part in parts for name in part.tags):
            tags = Tagset(sorted({name for part in parts for name in part.tags}))
        ids: dict[str, int] = {}
        sets = TagSets()
        words, candidates = [], []
        multiwords: dict[int, tuple[int, str]] = {}
        n_before = 0
        for part in parts:
            word_ids = np.array([ids.setdefault(word, len(ids)) for word in part.vocab], np.int32)
            set_ids = sets.intern_all([tags.ids[part.tags.names[t]] for t in old] for old in part.sets)
            words.append(word_ids[part.words])
            candidates.append(set_ids[part.candidates])
            multiwords.update((first + n_before, token) for first, token in part.multiwords.items())
            n_before += part.n_words
        offsets = offsets_of(np.concatenate([part.lengths() for part in parts]))
        return cls(
            list(ids), np.concatenate(words), offsets, tags, sets, np.concatenate(candidates), multiwords
        )

    @property
    def n_words(self) -> int:
        return len(self.words)

    @property
    def n_sentences(self) -> int:
        return len(self.offsets) - 1

    def lengths(self) -> Offsets:
        return np.diff(self.offsets)

    def counts(self) -> NDArray[np.int64]:
        """[word id] how often the word occurs."""
        return np.bincount(self.words, minlength=len(self.vocab))

    def gold(self) -> Ids:
        """[token] the tag id where exactly one tag is allowed, else -1."""
        only = np.array([tags[0] if len(tags) == 1 else -1 for tags in self.sets], np.int32)
        return only[self.candidates]

    def sentence(self, index: int) -> list[str]:
        return [self.vocab[w] for w in self.words[self.offsets[index] : self.offsets[index + 1]].tolist()]

    def sentences(self) -> Iterator[list[str]]:
        return map(self.sentence, range(self.n_sentences))

    def select(self, sentences: ArrayLike) -> "Corpus":
        """The sentences with these indices, in this order. Word ids stay as they are."""
        chosen = np.asarray(sentences, np.int64)
        lengths = self.offsets[chosen + 1] - self.offsets[chosen]
        tokens = spans(self.offsets[chosen], lengths)
        kept = np.flatnonzero(np.isin(tokens, list(self.multiwords))) if self.multiwords else tokens[:0]
        return replace(
            self,
            words=self.words[tokens],
            offsets=offsets_of(lengths),
            candidates=self.candidates[tokens],
            multiwords={
                new: self.multiwords[old]
                for new, old in zip(kept.tolist(), tokens[kept].tolist(), strict=True)
            },
        )

    def head(self, n_words: int) -> "Corpus":
        """The fewest leading sentences that hold ``n_words``."""
        return self.select(np.arange(min(int(np.searchsorted(self.offsets, n_words)), self.n_sentences)))

    def sample(self, n_words: int, seed: int) -> tuple["Corpus", Offsets]:
        """Random sentences that hold about ``n_words``, in their own order, and where their tokens were."""
        order = np.random.default_rng(seed).permutation(self.n_sentences)
        chosen = np.sort(order[: np.searchsorted(offsets_of(self.lengths()[order]), n_words)])
        return self.select(chosen), spans(self.offsets[chosen], self.lengths()[chosen])

    def batches(self, n_words: int) -> Iterator["Corpus"]:
        """Consecutive runs of whole sentences, of about ``n_words`` each."""
        cuts = np.searchsorted(self.offsets, np.arange(n_words, self.n_words, n_words))
        for first, end in pairwise(np.unique([0, *cuts, self.n_sentences]).tolist()):
            yield self.select(np.arange(first, end))

    def compact(self) -> "Corpus":
        """The same text with the words that do not occur dropped from the vocabulary."""
        used = self.counts() > 0
        if used.all():
            return self
        vocab = [self.vocab[w] for w in np.flatnonzero(used).tolist()]
        return replace(self, vocab=vocab, words=(np.cumsum(used, dtype=np.int32) - 1)[self.words])

    def respelled(self, spell: Callable[[str], str]) -> "Corpus":
        """Every word replaced by ``spell(word)``; words that become the same share an id."""
        ids: dict[str, int] = {}
        merged = np.array([ids.setdefault(spell(word), len(ids)) for word in self.vocab], np.int32)
        words = self.words if len(ids) == len(self.vocab) else merged[self.words]
        return replace(self, vocab=list(ids), words=words)

    def retagged(self, tags: Tagset, rename: Callable[[str], str] = str) -> "Corpus":
        """The same labels in another tagset. A tag that it lacks is dropped from its sets."""
        new = [tags.ids.get(rename(name), -1) for name in self.tags]
        sets = TagSets()
        set_ids = sets.intern_all([new[t] for t in old if new[t] >= 0] for old in self.sets)
        return replace(self, tags=tags, sets=sets, candidates=set_ids[self.candidates])

    def without_labels(self) -> "Corpus":
        return replace(Corpus.unlabelled(self.vocab, self.words, self.offsets), multiwords=self.multiwords)

    def labelled(self, tags: Tagset, tag_ids: NDArray[np.integer]) -> "Corpus":
        """The same text with one tag for each token; -1 leaves a token unlabelled."""
        sets = TagSets([tag] for tag in range(len(tags)))
        return replace(self, tags=tags, sets=sets, candidates=(tag_ids + 1).astype(np.int32))
