"""Learn lemmas and features without a treebank, from inflection tables, raw text and perhaps a little gold.

The tagger tags the text. Its listed words, and a sample of the tables' own rows, are then the examples: a
word's analyses under its tag are all right, so the unambiguous words teach what context says about the
others, and spelling carries the tables' patterns over to unlisted words. Gold features are learnt by a second
layer, which has the first as evidence.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

import numpy as np

from weaktag_cli.corpus import Corpus, TagSets
from weaktag_cli.formats.annotation import Columns, sorted_features
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.stacked.learning import Labelling, feature_parts, learn_labeller
from weaktag_cli.methods.stacked.stored import Labeller
from weaktag_cli.model import Model
from weaktag_cli.morphology.habits import Habits
from weaktag_cli.morphology.layers import Layers
from weaktag_cli.morphology.lemmatiser import OTHER_TAG, SAME_TAG, Lemmas, Listed, learn_lemmatiser
from weaktag_cli.morphology.paradigms import Entry, Paradigms, lookup_tables
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.tagset import MAX_TAGS, Tagset

_TEXT_WORDS = 200_000
_TABLE_ROWS = 10_000
_USES_OF_A_WORD = 5  # the most that are learnt from
_THRESHOLD, _THRESHOLD_WITH_GOLD = 0.5, 0.35
_OPEN_CLASSES = ("ADJ", "NOUN", "PROPN", "VERB")
_INVARIABLE = ("PUNCT", "SYM", "X")
_UNLISTED_FEATURES = {"NUM": "NumType=Card"}
_KINDRED = {"DET": ("PRON", "ADJ", "NUM"), "PRON": ("DET",), "NUM": ("ADJ", "NOUN"), "AUX": ("VERB",)}
"""A closed class -> those whose entries serve its words. A word of an open class may take any entry."""
_CONTRASTS = ("Animacy", "Case", "Gender")
_NEARLY_ALL = 0.95


@cache
def _completed(feats: str, tag: str, idle: frozenset[str]) -> str:
    """With what UD marks and tables take for granted: a verb with a person or tense is finite."""
    names = {feature.partition("=")[0] for feature in feats.split("|")}
    features = [feature for feature in feats.split("|") if feature not in idle]
    if tag in ("VERB", "AUX") and "VerbForm" not in names and names & {"Person", "Tense"}:
        features += ["VerbForm=Fin", "Mood=Ind"]
    return sorted_features(features)


class TableLearner:
    def __init__(
        self, tagger: Model, text: Corpus, paradigms: Paradigms, gold: Corpus, columns: Columns, seed: int
    ) -> None:
        """``columns`` are those of ``gold``, whose words keep any tags that they have."""
        self._tags, self._lang, self._seed = tagger.tags, tagger.lang, seed
        self._random = np.random.default_rng(seed)
        self.paradigms = paradigms
        self.layers = Layers(tagger, self.paradigms.hints(with_features=False))
        self._cells = self._feature_cells()
        rows = [*self._sample(self.paradigms.lemmas), *self._sample(self._cells)]
        rows += [(".", tag) for tag in range(len(tagger.tags))]  # so that no tag is without an example
        running = Corpus.concatenate([gold, text.sample(_TEXT_WORDS, seed)[0].without_labels()]).compact()
        tags = np.append(predict(tagger, running, constrain=True), [tag for _, tag in rows]).astype(np.int32)
        corpus = Corpus.concatenate([running, Corpus.from_words([word] for word, _ in rows)])
        self._text = self.layers.text(corpus.respelled(normalise), tags)
        self._entries = [
            (self._text.vocab[word], tag) for word, tag in zip(self._text.words, tags.tolist(), strict=True)
        ]
        self._n_running = running.n_words
        self._gold = {
            name: [*values, *[None] * (len(tags) - len(values))] for name, values in columns.items()
        }
        self._labels: Tagset | None = None

    def _sample(self, entries: Iterable[Entry]) -> list[Entry]:
        rows = list(entries)
        return [rows[k] for k in np.sort(self._random.permutation(len(rows))[:_TABLE_ROWS]).tolist()]

    def _feature_cells(self) -> dict[Entry, list[tuple[str, str]]]:
        """The tables' cells, without a gender or case that nearly all of them have.

        Where the tables have no nouns, a headword is singular; where they have no names, those are as nouns.
        """
        names, features = self._tags.names, Counter[str]()
        for feats, n in Counter(feats for own in self.paradigms.cells.values() for _, feats in own).items():
            features.update(dict.fromkeys(feats.split("|"), n))
        rivals = [[own for own in features if own.startswith(f"{name}=")] for name in _CONTRASTS]
        idle = frozenset(
            own
            for group in rivals
            for own in group
            if features[own] > _NEARLY_ALL * sum(map(features.__getitem__, group))
        )
        cells = {
            (word, tag): [(lemma, _completed(feats, names[tag], idle)) for lemma, feats in own]
            for (word, tag), own in self.paradigms.cells.items()
        }
        noun, name = self._tags.ids.get("NOUN"), self._tags.ids.get("PROPN")
        if "Number=Plur" in features and not any(tag == noun for _, tag in cells):
            cells |= {
                (lower(word, self._lang), tag): [(lemmas[0], "Number=Sing" if word in lemmas else "_")]
                for (word, tag), lemmas in self.paradigms.lemmas.items()
                if tag == noun
            }
        if name is not None and not any(tag == name for _, tag in cells):
            cells |= {(word, name): own for (word, tag), own in cells.items() if tag == noun}
        return cells

    def _table_labelling(self) -> Labelling:
        counts = Counter(feats for own in self._cells.values() for _, feats in own)
        commonest = [feats for feats, _ in counts.most_common(MAX_TAGS // 4)]
        labels = Tagset(sorted({"_", *_UNLISTED_FEATURES.values(), *commonest}))
        listed = {
            entry: ids
            for entry, own in self._cells.items()
            if (ids := sorted({labels.ids[feats] for _, feats in own if feats in labels}))
        }
        inflected = {tag for _, tag in listed}
        unlisted = [
            [] if tag in inflected else [labels.ids[_UNLISTED_FEATURES.get(name, "_")]]
            for tag, name in enumerate(self._tags)
        ]
        sets, uses, right = TagSets(), Counter[Entry](), []
        for word, tag in self._entries:
            uses[word, tag] += 1
            ids = listed.get((lower(word, self._lang), tag), unlisted[tag])
            right.append(sets.intern(ids if uses[word, tag] <= _USES_OF_A_WORD else ()))
        return Labelling(
            labels, sets, np.array(right, np.int32), feature_parts, listed=listed, threshold=_THRESHOLD
        )

    def _add_labeller(self, name: str, labelling: Labelling) -> Labeller:
        arrays = learn_labeller(self._text, labelling, self._seed, name)
        self.layers.add(name, arrays, self.layers.reads)
        return Labeller(arrays, len(self._tags), name)

    def learn_features(self) -> None:
        if self._cells:
            labelling = self._table_labelling()
            labeller = self._add_labeller("tables" if "feats" in self._gold else "feats", labelling)
            self._text, self._labels = self._text.with_layer(labeller), labelling.labels
        if "feats" in self._gold:
            labelling = Labelling.of(self._gold["feats"], feature_parts)
            self._add_labeller("feats", replace(labelling, threshold=_THRESHOLD_WITH_GOLD))

    def _by_label(self, habits: Habits) -> dict[tuple[str, int, int], str]:
        """For a word with several lemmas under one tag, the lemma that each set of features shows."""
        found: dict[tuple[str, int, int], set[str]] = {}
        for (word, tag), own in self._cells.items():
            if self._labels and len(self.paradigms.lemmas.get((word, tag), ())) > 1:
                for lemma, feats in own:
                    if lemma and feats in self._labels:
                        found.setdefault((word, tag, self._labels.ids[feats]), set()).add(lemma)
        several = Counter((word, tag) for word, tag, _ in found)
        return {
            case: habits.lemma(*case[:2], lemmas.pop())
            for case, lemmas in found.items()
            if len(lemmas) == 1
            and several[case[:2]] > 1
            and len({lemma for lemma, _ in self._cells[case[:2]]}) > 1
        }

    def _from_kindred_classes(self, chosen: dict[Entry, str]) -> dict[Entry, str]:
        """Lemmas for the text's function words that a dictionary files under another class."""
        found: dict[Entry, str] = {}
        for word, tag in dict.fromkeys(self._entries):
            if not self.paradigms.entry_of(word, tag):
                for name in _KINDRED.get(self._tags.names[tag], ()):
                    if entry := self.paradigms.entry_of(word, self._tags.ids.get(name, -1)):
                        found.setdefault((entry[0], tag), chosen[entry])
        return found

    def learn_lemmas(self) -> None:
        paradigms, names = self.paradigms, self._tags.names
        uses = Counter(self._entries[: self._n_running])
        chosen, totals = paradigms.likeliest((word, tag, n) for (word, tag), n in uses.items())
        gold = [
            lemma and normalise(lemma) for lemma in self._gold.get("lemma") or [None] * len(self._entries)
        ]
        examples = [
            (word, tag, chosen[entry], lemma)
            for (word, tag), lemma in zip(self._entries, gold, strict=True)
            if lemma and (entry := paradigms.entry_of(word, tag))
        ]
        habits = Habits(examples, self._lang)
        chosen |= self._from_kindred_classes(chosen)
        chosen = {entry: habits.lemma(*entry, lemma) for entry, lemma in chosen.items()}

        @cache
        def listed_lemma(word: str, tag: int) -> str | None:
            if entry := paradigms.entry_of(word, tag):
                return chosen[entry]
            if names[tag] in _INVARIABLE or not any(map(str.isalpha, word)):
                return word
            return None if names[tag] in _OPEN_CLASSES else lower(word, self._lang)

        values = [lemma or listed_lemma(*entry) for entry, lemma in zip(self._entries, gold, strict=True)]
        trust = np.array([SAME_TAG | OTHER_TAG * (name in _OPEN_CLASSES) for name in names], np.uint8)
        listed = Listed(
            *lookup_tables(chosen, totals), trust, paradigms.other_words(), self._by_label(habits)
        )
        lemmas = Lemmas(values, np.array([lemma is not None for lemma in gold]))
        arrays = learn_lemmatiser(self._text, lemmas, listed, self._seed)
        self.layers.add("lemma", arrays, list(self.layers.reads)[: len(self._text.layers)])
