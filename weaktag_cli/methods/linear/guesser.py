"""Learn each word's candidates from its training tags, a dictionary and the endings of rare words."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from weaktag_cli.corpus import Corpus, Ids, TagSets
from weaktag_cli.features.attributes import Attributes
from weaktag_cli.keytable import Keys, KeyTable
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.linear.candidates import CandidateRules, Candidates, attribute_names, first_match
from weaktag_cli.methods.linear.checks import check_choice

CANDIDATE_SOURCES = ("dictionary", "training", "frequent", "all")

_FREQUENT = 100  # a word seen this often is taken to have shown all its tags
_RARE = 10  # words seen up to this often teach the guesser
_WORDS_PER_ENDING = 120  # an ending counts once this many rare words have it
_TRUSTED_RECALL = 0.97  # with the tags of this share of the words it lists, a dictionary is an analyser's

_TAGS_OF_MARKS = ("PUNCT", "SYM")

_OVERRIDE, _OVERRIDE_LOWER, _WORD, _LOWER, _FIRST_GUESS = range(5)
_RULES = [
    ["word"], ["lower"], ["word"], ["lower"],
    ["casing", "end4"], ["casing", "end3"], ["casing", "end2"], ["casing", "end1"], ["casing"],
]  # fmt: skip


def _labels_of(corpus: Corpus, wanted: np.ndarray) -> dict[int, set[int]]:
    """For each wanted word type, every tag that one of its tokens is labelled with."""
    pairs = corpus.words.astype(np.int64) * len(corpus.sets) + corpus.candidates
    labels: dict[int, set[int]] = defaultdict(set)
    for pair in np.unique(pairs[wanted[corpus.words] & (corpus.candidates != 0)]).tolist():
        word, set_id = divmod(pair, len(corpus.sets))
        labels[word].update(corpus.sets[set_id])
    return labels


class _Builder:
    def __init__(self, corpus: Corpus, lang: str | None) -> None:
        self.corpus = corpus
        self.counts = np.bincount(corpus.words[corpus.candidates != 0], minlength=len(corpus.vocab))
        self.sets = TagSets()
        self._attributes = Attributes(attribute_names(_RULES), [], lang)
        self._rules = CandidateRules(_RULES, self._attributes)
        self._keys: list[Keys] = [np.empty(0, np.uint64)]
        self._values: list[Ids] = [np.empty(0, np.int32)]
        self._used: set[int] = set()

    def keys_of(self, words: Sequence[str]) -> Keys:
        return self._rules.keys(self._attributes.of(words))

    def add(self, rule: int, keys: Keys, set_ids: Ids) -> None:
        """Of two sets for one key, the first stays."""
        if len(keys):
            self._used.add(rule)
            self._keys.append(keys)
            self._values.append(set_ids)

    def add_words(self, rule: int, words: Sequence[str], set_ids: Ids) -> None:
        self.add(rule, self.keys_of(words)[:, rule], set_ids)

    def table(self) -> KeyTable:
        return KeyTable.of_keys(np.concatenate(self._keys), np.concatenate(self._values))

    def ids(self, names: Sequence[str]) -> list[int]:
        return [self.corpus.tags.ids[name] for name in names if name in self.corpus.tags]

    def add_override(self, override: Dictionary) -> None:
        words = [word for word, names in override.entries.items() if self.ids(names)]
        self.add_words(_OVERRIDE, words, self.sets.intern_all(self.ids(override.lookup(w)) for w in words))
        small = [word for word in words if word.islower()]
        self.add_words(
            _OVERRIDE_LOWER, small, self.sets.intern_all(self.ids(override.entries[w]) for w in small)
        )

    def add_guesser(self, labels: dict[int, set[int]]) -> None:
        rare = [word for word in labels if self.counts[word] <= _RARE]
        keys = self.keys_of([self.corpus.vocab[word] for word in rare])
        for rule in range(_FIRST_GUESS, len(_RULES)):
            endings: dict[int, list[set[int]]] = defaultdict(list)
            for key, word in zip(keys[:, rule].tolist(), rare, strict=True):
                endings[key].append(labels[word])
            common = {key: seen for key, seen in endings.items() if key and len(seen) >= _WORDS_PER_ENDING}
            set_ids = self.sets.intern_all(set().union(*seen) for seen in common.values())
            self.add(rule, np.array(list(common), np.uint64), set_ids)

    def add_known(self, labels: dict[int, set[int]], dictionary: Dictionary | None) -> None:
        """Training and dictionary words. Unless frequent or analysed, they also get the guesser's tags."""
        vocab = self.corpus.vocab
        own = {vocab[word]: tags for word, tags in labels.items()}
        frequent = {vocab[word] for word in np.flatnonzero(self.counts >= _FREQUENT).tolist()}
        usable = dictionary if dictionary and self.ids(dictionary.tag_names()) else Dictionary({})
        listed = {word: self.ids(usable.lookup(word)) for word in own}
        hits = [
            tags <= set(listed[word]) for word, tags in own.items() if listed[word] and word not in frequent
        ]
        trusted = bool(hits) and np.mean(hits) >= _TRUSTED_RECALL
        words = list(dict.fromkeys([*own, *usable.entries]))
        guesses = first_match(self.table(), self.keys_of(words)[:, _FIRST_GUESS:]).tolist()
        known: dict[tuple[object, ...], int] = {}
        set_ids = np.empty(len(words), np.int32)
        for k, word in enumerate(words):
            entry, seen = usable.lookup(word), frozenset(own.get(word, ()))
            guess = None if word in frequent or (trusted and self.ids(entry)) else guesses[k]
            if (entry, seen, guess) not in known:
                tags = () if guess == 0 else (*seen, *self.ids(entry), *self.sets[guess or 0])
                known[entry, seen, guess] = self.sets.intern(tags)
            set_ids[k] = known[entry, seen, guess]
        self.add_words(_WORD, words, set_ids)
        if trusted:
            small = [k for k, word in enumerate(words) if word.islower() and word in usable.entries]
            self.add_words(_LOWER, [words[k] for k in small], set_ids[small])

    def add_marks(self) -> None:
        """Tokens with no letter or digit, which share one value of ``casing``, the last rule's attribute."""
        if allowed := self.ids(_TAGS_OF_MARKS):
            vocab = self.corpus.vocab
            labels = _labels_of(self.corpus, np.array([not any(map(str.isalnum, w)) for w in vocab], bool))
            set_ids = self.sets.intern_all([*allowed, *tags] for tags in labels.values())
            self.add_words(_WORD, [vocab[word] for word in labels], set_ids)
            self.add_words(len(_RULES) - 1, ["."], self.sets.intern_all([allowed]))

    def finish(self) -> Candidates:
        n_rules = max(self._used, default=-1) + 1
        return Candidates(_RULES[:n_rules], self.table(), *self.sets.arrays(len(self.corpus.tags)))


def learn_candidates(
    corpus: Corpus,
    source: str,
    dictionary: Dictionary | None = None,
    override: Dictionary | None = None,
    lang: str | None = None,
    frequent: int = _FREQUENT,
    restrict_marks: bool = False,
) -> Candidates:
    """Candidates from one of CANDIDATE_SOURCES. An override's words get exactly its tags, whichever it is.

    dictionary  training tags and the dictionary's, with a guesser for rare and unknown words
    training    training tags for known words, and every tag for the others
    frequent    training tags for words seen ``frequent`` times, and every tag for the others
    all         every tag

    With ``restrict_marks``, a token with no letter or digit is PUNCT, SYM or what the corpus has it as.
    """
    check_choice("candidates", source, CANDIDATE_SOURCES)
    builder = _Builder(corpus, lang)
    if override:
        builder.add_override(override)
    if restrict_marks:
        builder.add_marks()
    if source != "all":
        labels = _labels_of(corpus, builder.counts >= (frequent if source == "frequent" else 1))
        if source == "dictionary":
            builder.add_guesser(labels)
            builder.add_known(labels, dictionary)
        else:
            words = [corpus.vocab[word] for word in labels]
            builder.add_words(_WORD, words, builder.sets.intern_all(labels.values()))
    return builder.finish()


def training_candidates(
    corpus: Corpus, source: str, override: Dictionary | None, lang: str | None
) -> Candidates | None:
    """The candidates to use in training, if they differ from those for tagging.

    A rare word held to its training tags is never wrong, so it would teach nothing about unknown words.
    """
    if source != "training":
        return None
    return learn_candidates(corpus, "frequent", None, override, lang, _RARE + 1)
