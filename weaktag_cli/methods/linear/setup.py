"""What the linear methods do before and after learning: choose the features, and keep the best pass."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.errors import UsageError, log
from weaktag_cli.features.attributes import Attributes, WordTable
from weaktag_cli.features.feature_map import FeatureIndex, FeatureMap
from weaktag_cli.features.templates import DICTIONARY_ATTRIBUTES, VECTOR_ATTRIBUTES, FeatureSet, load_features
from weaktag_cli.lexicon.constraints import constrained, open_classes
from weaktag_cli.methods.linear import word_tables
from weaktag_cli.methods.predict import accuracy
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.model import Model


def labelled_text(data: TrainingData) -> Corpus:
    """The corpus; or, if it has no labels, all the text under the dictionary's type constraints."""
    if data.corpus.candidates.any():
        return data.corpus
    text = Corpus.concatenate([data.corpus, data.raw]) if data.raw else data.corpus
    return constrained(text, data.dictionary, open_classes(data.tags))


def resource_tables(data: TrainingData, corpus: Corpus, wanted: set[str]) -> list[WordTable]:
    """The word tables behind the wanted attributes, as far as the data can supply them."""
    tables = []
    if data.dictionary and not wanted.isdisjoint(DICTIONARY_ATTRIBUTES):
        tables.append(word_tables.dictionary_table(data.dictionary))
        if data.dictionary.lemmas and "lemma" in wanted:
            tables.append(word_tables.lemma_table(data.dictionary))
    if "verb_tag" in wanted:
        tables.append(word_tables.verb_table(corpus, data.dictionary))
    if (data.vectors or data.raw) and not wanted.isdisjoint(VECTOR_ATTRIBUTES):
        vectors = data.vectors
        if vectors is None and data.raw:
            from weaktag_cli.rawtext.embedding import embed_corpus

            text = Corpus.concatenate([data.raw, data.corpus])
            vectors = embed_corpus(text, method="svd", seed=data.seed, lang=data.lang)
        if vectors:
            tables.append(word_tables.vector_table(vectors, data.seed))
    return tables


def new_index(features: FeatureSet, tables: Sequence[WordTable], lang: str | None) -> FeatureIndex:
    """An empty index for those of the templates that the tables can serve."""
    usable = features.limited_to({name for table in tables for name in table.names})
    if not usable.observed:
        raise UsageError("every template of the feature set needs --dict or --vectors")
    return FeatureIndex(FeatureMap(usable.observed, Attributes(usable.attributes(), tables, lang)))


def choose_features(
    data: TrainingData, corpus: Corpus, name_or_path: str, parts: bool = True, cased: bool = False
) -> tuple[FeatureSet, FeatureIndex]:
    features = load_features(
        name_or_path, bool(data.dictionary), bool(data.vectors or data.raw), data.reading.encoding
    )
    only_for_vectors = data.vectors or (data.raw and corpus is data.corpus)
    if only_for_vectors and features.attributes().isdisjoint(VECTOR_ATTRIBUTES):
        log.warning("%s has no template on word vectors, so --vectors and --raw go unused", name_or_path)
    features = features if parts else features.whole_tags_only()
    features = features.cased() if cased else features
    return features, new_index(features, resource_tables(data, corpus, features.attributes()), data.lang)


def shuffled(n: int, *seed: int) -> Ids:
    return np.random.default_rng(seed).permutation(n).astype(np.int32)


@dataclass
class BestPass:
    """Keeps the model that scores best on the dev corpus; the earliest, if several do."""

    dev: Corpus
    model: Model | None = None

    def consider(self, model: Model, number: int) -> None:
        score = accuracy(model, self.dev)
        log.info("pass %d: %.2f%% on the dev corpus", number, 100 * score)
        if self.model is None or score > self.model.settings["dev_accuracy"]:
            model.settings = {"best_pass": number, "dev_accuracy": score}
            self.model = model
