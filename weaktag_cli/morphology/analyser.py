"""Fill a model's further columns, one layer after another.

Each layer reads the words, their tags and up to two earlier layers. The array ``morphology.layers`` has a
line for each: its name, then those that it reads. The layer ``tables`` is only ever evidence.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from weaktag_cli.corpus import Corpus, Ids, Offsets
from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.formats._block import Vocabulary
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.methods.stacked._ranker import Text
from weaktag_cli.methods.stacked.engine import inner_tagger
from weaktag_cli.methods.stacked.stored import Labeller, Speller, load_lists, load_weights, loading, section
from weaktag_cli.model import Model
from weaktag_cli.morphology import COLUMNS, LAYERS, _lemmatiser
from weaktag_cli.spelling import normalise

_LABELLERS = ("tables", "feats", "xpos")
_CHARACTERS = 0x110000


class Column(NamedTuple):
    """[token] an id among the names. In the column of lemmas, -1 stands for the word itself."""

    ids: Ids
    names: Vocabulary


def vocabulary_of(names: Collection[str]) -> Vocabulary:
    vocabulary = Vocabulary()
    for name in names:
        vocabulary.add(name)
    return vocabulary


def load_edits(arrays: Arrays, n_tags: int) -> tuple[_lemmatiser.Edits, int]:
    """A lemmatiser's tables, and the number of its outputs."""
    letters = arrays.checked("strings.members", np.int32)
    if np.isin(letters, (9, 10, 13)).any() or (letters >> 11 == 0xD800 >> 11).any():
        raise DamagedModel("an edit adds a tab, a line end or half a character")
    fronts = arrays.checked("fronts", np.uint64)
    outputs = arrays.checked("outputs", np.int32, (None, 3))
    n_outputs = int(outputs.max(initial=2)) + 1
    edits = _lemmatiser.Edits(
        arrays.checked("edits", np.int32, (None, 4)),
        load_lists(arrays, "strings", _CHARACTERS),
        fronts,
        outputs,
        load_lists(arrays, "groups", len(fronts)),
        arrays.checked("endings", np.uint64),
        arrays.checked("remembered", np.uint64),
        arrays.checked("listed", np.uint64),
        arrays.checked("known", np.uint64),
        arrays.checked("trust", np.uint8, (n_tags,)),
        int(arrays.checked("cuts", np.int32, (1,))[0]),
        n_outputs,
    )
    return edits, n_outputs


class Morphology:
    """A model's layers, all checked. It never changes, so threads may share it."""

    def __init__(self, model: Model) -> None:
        arrays = section(model.arrays, "morphology")
        tagger = inner_tagger(model) if model.engine == "stacked" else model
        self.tags = tagger.tags
        self.inner = None if tagger is model else load_engine(tagger)  # it gives the tags that layers read
        self.speller = Speller(arrays, model.lang)
        self.reads: dict[str, list[str]] = {}
        self.labellers: dict[str, Labeller] = {}
        for line in model.arrays.strings(LAYERS):
            name, *earlier = line.split(" ")
            known = name in (*_LABELLERS, "lemma") and name not in (*self.reads, model.column)
            if not known or len(earlier) > 2 or not self.labellers.keys() >= set(earlier):
                raise DamagedModel(f"it has an unknown layer, or one out of order: {line!r:.40}")
            self.reads[name] = earlier
            if name in _LABELLERS:
                self.labellers[name] = Labeller(section(arrays, name), len(self.tags), name)
            else:
                with loading("lemmatiser"):
                    self.edits, n_outputs = load_edits(section(arrays, name), len(self.tags))
                    self.weights = load_weights(section(arrays, name), n_outputs)
        filled = {*self.reads, *(["upos"] if self.inner else [])} - {model.column}
        self.columns = tuple(name for name in COLUMNS if name in filled)

    def analyser(self) -> "Analyser":
        return Analyser(self)

    def analyse_corpus(self, corpus: Corpus, tags: Ids) -> dict[str, list[str]]:
        """[column][token] its value, for words that have these tags of the model."""
        analyser = self.analyser()
        analyser.add_words([normalise(word) for word in corpus.vocab])
        columns = analyser.analyse(corpus.words, corpus.offsets, tags, self.columns)
        return analyser.spelled(columns, [corpus.vocab[word] for word in corpus.words.tolist()])


class Analyser:
    """One thread's state. Like a decoder, it keeps what it works out about each word type."""

    def __init__(self, morphology: Morphology) -> None:
        self._morphology = morphology
        self._spellings = morphology.speller.spellings()
        self._inner = morphology.inner.decoder() if morphology.inner else None
        self._decoders = {name: labeller.decoder() for name, labeller in morphology.labellers.items()}
        self._names = {name: vocabulary_of(layer.labels) for name, layer in morphology.labellers.items()}
        self._names["upos"] = vocabulary_of(morphology.tags.names)
        if "lemma" in morphology.reads:
            self._lemmatiser = _lemmatiser.Decoder(morphology.edits, morphology.weights)
            self._names["lemma"] = self._lemmatiser.lemmas
        self._shortened: dict[int, int] = {}  # a label and its unsure features -> the id of the rest
        self._strings: dict[str, list[str]] = {name: [] for name in self._names}

    def add_words(self, words: list[str]) -> None:
        """Give the next word ids to these normalised words."""
        self._morphology.speller.add(self._spellings, words)
        if self._inner:
            self._inner.add_words(words)

    def analyse(self, words: Ids, offsets: Offsets, tags: Ids, wanted: Collection[str]) -> dict[str, Column]:
        """Some of the model's further columns, in the order in which they are wanted."""
        morphology = self._morphology
        if self._inner and len(words):
            tags = np.ascontiguousarray(self._inner.decode(words, offsets), np.int32)
        needed = set(wanted)
        for name in reversed(morphology.reads):
            needed.update(morphology.reads[name] if name in needed else ())
        labels: dict[str, Ids] = {}
        written = {"upos": tags}
        for name, earlier in morphology.reads.items():
            if name not in needed:
                continue
            layers = [(labels[layer], morphology.labellers[layer].parts) for layer in earlier]
            text = Text(self._spellings, words, offsets, tags, len(morphology.tags), layers)
            if name == "lemma":
                written[name] = self._lemmatiser.decode(text)
            else:
                labels[name], unsure = self._decoders[name].decode(text)
                written[name] = self._without(labels[name], unsure) if name == "feats" else labels[name]
        return {name: Column(written[name], self._names[name]) for name in wanted}

    def _without(self, labels: Ids, unsure: Ids) -> Ids:
        """The ids of these FEATS without the features that have a bit in ``unsure``."""
        places = np.flatnonzero(unsure)
        cases, inverse = np.unique(
            labels[places].astype(np.int64) << 32 | unsure[places], return_inverse=True
        )
        for case in cases.tolist():
            if case not in self._shortened:
                features = self._morphology.labellers["feats"].labels[case >> 32].split("|")
                kept = [feature for k, feature in enumerate(features) if k > 30 or not case >> k & 1]
                self._shortened[case] = self._names["feats"].add("|".join(kept) or "_")
        ids = labels.copy()
        ids[places] = np.array([self._shortened[case] for case in cases.tolist()], np.int32)[inverse]
        return ids

    def spelled(self, columns: dict[str, Column], words: list[str]) -> dict[str, list[str]]:
        """The columns of ``analyse`` as strings, given [token] its word as it is written."""
        found = {}
        for name, (ids, vocabulary) in columns.items():
            names = self._strings[name]
            names += vocabulary.since(len(names))
            found[name] = [word if k < 0 else names[k] for word, k in zip(words, ids.tolist(), strict=True)]
        return found
