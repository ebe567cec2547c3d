"""Learn a labeller: a finer label for each word that already has a tag.

It labels from left to right, with the tags of the whole sentence as evidence. A label is scored by its parts
as well as whole, so rare labels share what is known about Case=Gen or a compound tag's last morpheme.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from weaktag_cli.corpus import Corpus, Ids, Offsets, TagSets
from weaktag_cli.features.tag_parts import is_positional
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import KeyTable, keys_of
from weaktag_cli.methods.stacked import _labeller
from weaktag_cli.methods.stacked._ranker import Lists, Recorder, Text, pair_keys
from weaktag_cli.methods.stacked.ranker import Examples, fit
from weaktag_cli.methods.stacked.stored import Labeller, Speller, list_arrays, ragged
from weaktag_cli.spelling import lower
from weaktag_cli.tagset import Tagset

ANY_TAG = -1
_PARTS, _WHOLE = 1, 2  # the kinds of output
_ROLES = {"ADP": 1, "VERB": 2, "PUNCT": 4, ".": 4}
_MOST_PARTS = 31
_MOST_SHARED_PARTS = 30_000
_SMALL_TAGSET = 300
_FREQUENT = 10  # uses of a word with a tag, after which it keeps to the labels that it has had
_FREQUENT_EVIDENCE = 40
_BETWEEN_FIELDS = re.compile(r"[-+|;:._/,]")

Splitter = Callable[[Tagset], list[list[str]]]


def feature_parts(labels: Tagset) -> list[list[str]]:
    """The parts of FEATS, which are its features by name."""
    return [[] if label == "_" else label.split("|") for label in labels]


def tag_parts(labels: Tagset) -> list[list[str]]:
    """The parts of a tagset about which nothing is known: its fields, or else its characters."""
    positional = is_positional(labels)

    def parts(label: str) -> list[str]:
        if positional:
            return [f"1-2 {label[:2]}", *(f"{k} {mark}" for k, mark in enumerate(label) if mark != "-")]
        fields = [name for name in _BETWEEN_FIELDS.split(label) if name]
        if len(fields) > 1:
            return [
                f"first {fields[0]}",
                f"last {fields[-1]}",
                *fields[1:],
                f"pair {fields[-2]} {fields[-1]}",
            ]
        later = [f"{label[0]} {k} {mark}" for k, mark in enumerate(label) if k]
        return [f"first {label}", f"start {label[0]}", *later]

    own = [parts(label) for label in labels]
    uses = Counter(part for found in own for part in found)
    if len(labels) > _SMALL_TAGSET:
        return [[part for part in found if uses[part] > 1] for found in own]
    return [
        [f"={label}", *(p for p in found if uses[p] > 1)] for label, found in zip(labels, own, strict=True)
    ]


@dataclass(frozen=True)
class TaggedText:
    """Normalised sentences with all that a layer reads."""

    vocab: list[str]
    words: Ids
    offsets: Offsets
    tags: Ids
    tagset: Tagset
    lang: str | None
    speller: Speller
    layers: tuple[tuple[Ids, Lists], ...] = ()

    @classmethod
    def of(
        cls, corpus: Corpus, tags: Ids, tagset: Tagset, lang: str | None, speller: Speller
    ) -> "TaggedText":
        return cls(corpus.vocab, corpus.words, corpus.offsets, tags, tagset, lang, speller)

    def compiled(self) -> Text:
        spellings = self.speller.spellings(self.vocab)
        return Text(spellings, self.words, self.offsets, self.tags, len(self.tagset), self.layers)

    def evidence(self) -> Offsets:
        """[token] its tag and earlier labels as one number, as the kernels have it."""
        numbers = self.tags.astype(np.int64) << 40
        for shift, (labels, _) in zip((20, 0), self.layers, strict=False):
            numbers |= (labels.astype(np.int64) + 1) << shift
        return numbers

    def lowered(self) -> list[str]:
        """[word id] the word in lower case."""
        return [lower(word, self.lang) for word in self.vocab]

    def with_layer(self, labeller: Labeller, labels: Ids | None = None) -> "TaggedText":
        """With one more layer as evidence: these labels, and the labeller's own where they are -1."""
        guessed = labeller.decoder().decode(self.compiled())[0]
        labels = guessed if labels is None else np.where(labels < 0, guessed, labels)
        return replace(self, layers=(*self.layers, (labels, labeller.parts)))


@dataclass(frozen=True)
class Labelling:
    """What to learn. ``listed`` holds a lower-cased word, with a tag or with ``ANY_TAG``, to some labels."""

    labels: Tagset
    sets: TagSets
    right: Ids  # [token] id in `sets`; the empty set teaches nothing
    split: Splitter
    by_tag: bool = True  # a tag allows only the labels that it has had
    listed: Mapping[tuple[str, int], Sequence[int]] = field(default_factory=dict)
    threshold: float = 0.0  # the least probability of a part that is written; 0 writes the best label whole

    @classmethod
    def of(cls, labels: Sequence[str | None], split: Splitter) -> "Labelling":
        """From one label, or None, for each token."""
        names = Tagset(sorted({label for label in labels if label is not None}))
        ids = np.array([0 if label is None else names.ids[label] + 1 for label in labels], np.int32)
        return cls(names, TagSets([k] for k in range(len(names))), ids, split)

    def gold(self) -> Ids:
        """[token] its label if it has exactly one, else -1."""
        return np.array([own[0] if len(own) == 1 else -1 for own in self.sets], np.int32)[self.right]


def frequent_words(text: TaggedText, labelling: Labelling) -> dict[tuple[str, int], list[int]]:
    """The labels that each frequent word has had with each tag; and the empty word, with earlier labels."""
    lowered, seen = text.lowered(), defaultdict[tuple[str, int], list[int]](list)
    for word, tag, label in zip(
        text.words.tolist(), text.tags.tolist(), labelling.gold().tolist(), strict=True
    ):
        if label >= 0:
            seen[lowered[word], tag].append(label)
    listed = {word: sorted(set(labels)) for word, labels in seen.items() if len(labels) >= _FREQUENT}
    if text.layers:
        evidence, gold = text.evidence(), labelling.gold()
        numbers, counts = np.unique(evidence[gold >= 0], return_counts=True)
        for number in numbers[counts >= _FREQUENT_EVIDENCE].tolist():
            listed["", number] = np.unique(gold[(evidence == number) & (gold >= 0)]).tolist()
    return listed


def _numbered_parts(labelling: Labelling) -> list[list[int]]:
    numbers: dict[str, int] = {}
    parts = [list(dict.fromkeys(own))[:_MOST_PARTS] for own in labelling.split(labelling.labels)]
    return [[numbers.setdefault(part, len(numbers)) % _MOST_SHARED_PARTS for part in own] for own in parts]


def _candidates(text: TaggedText, labelling: Labelling) -> list[Sequence[int]]:
    """[tag] the labels that a word with it may get."""
    seen: list[set[int]] = [set() for _ in text.tagset]
    if labelling.by_tag:
        for pair in np.unique(text.tags.astype(np.int64) << 32 | labelling.right).tolist():
            seen[pair >> 32].update(labelling.sets[pair & 0xFFFFFFFF])
    return [sorted(own) or range(len(labelling.labels)) for own in seen]


def learn_labeller(text: TaggedText, labelling: Labelling, seed: int, title: str) -> Arrays:
    """The arrays of a ``Labeller``."""
    parts, by_tag, n_tags = _numbered_parts(labelling), _candidates(text, labelling), len(text.tagset)
    n_parts = max((part + 1 for own in parts for part in own), default=0)
    roles = np.array([_ROLES.get(name, 0) for name in text.tagset], np.uint8)
    n_allowed = np.array(list(map(len, by_tag)))[text.tags]
    wanted = (labelling.right != 0) & (labelling.sets.sizes()[labelling.right] < n_allowed)
    recorder = Recorder()
    _labeller.record(
        text.compiled(),
        labelling.gold(),
        wanted.view(np.uint8),
        Lists(*ragged(parts), n_parts),
        roles,
        recorder,
    )
    examples = Examples(
        recorder,
        ragged([*by_tag, *labelling.sets]),
        text.tags[wanted],
        labelling.right[wanted] + np.int32(n_tags),
        ragged([[*own, n_parts + label] for label, own in enumerate(parts)]),
        np.array([_PARTS] * n_parts + [_WHOLE] * len(parts), np.uint8),
    )
    arrays = fit(examples, seed, title)

    narrower: dict[tuple[int, ...], int] = {}
    set_ids = [narrower.setdefault(tuple(own), n_tags + len(narrower)) for own in labelling.listed.values()]
    keys = keys_of([word for word, _ in labelling.listed])
    tags = np.array([tag for _, tag in labelling.listed], np.int64)
    arrays["listed"] = KeyTable.of_keys(np.where(tags == ANY_TAG, keys, pair_keys(keys, tags)), set_ids).slots
    arrays.update(list_arrays("sets", ragged([*by_tag, *narrower])) | list_arrays("parts", ragged(parts)))
    arrays.update(roles=roles, threshold=np.array([labelling.threshold], np.float32))
    arrays.put_strings("labels", list(labelling.labels))
    return arrays
