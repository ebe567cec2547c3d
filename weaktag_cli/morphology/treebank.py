"""Learn a treebank's other columns, for a tagger that has learnt its tags: FEATS, then XPOS, then LEMMA."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.annotation import Columns
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.stacked.learning import (
    Labelling,
    feature_parts,
    frequent_words,
    learn_labeller,
    tag_parts,
)
from weaktag_cli.methods.stacked.stored import Labeller
from weaktag_cli.model import Model
from weaktag_cli.morphology.layers import Layers
from weaktag_cli.morphology.lemmatiser import Lemmas, learn_lemmatiser
from weaktag_cli.morphology.paradigms import Paradigms
from weaktag_cli.spelling import normalise

_LEAST_GAP = 60  # words
_GAP_CHANCE = 1e-9


def annotated(values: Sequence[str | None]) -> list[str | None]:
    """The column with ``_`` for a word that has no value, and None where nobody has filled it in.

    Many treebanks have a column in some documents only. Such a gap is a run of blanks too long for chance.
    """
    filled = np.flatnonzero([value not in (None, "_") for value in values])
    gaps = np.diff(filled, prepend=-1, append=len(values)) - 1
    usual = max(1.0, float(np.percentile(gaps, 75)))
    longest = max(_LEAST_GAP, math.log(_GAP_CHANCE) / math.log(usual / (usual + 1)))
    result: list[str | None] = [value or "_" for value in values]
    for end, gap in zip([*filled.tolist(), len(values)], gaps.tolist(), strict=True):
        if gap > longest:
            result[end - gap : end] = [None] * gap
    return result


def learn_columns(
    model: Model, corpus: Corpus, columns: Columns, dictionary: Dictionary | None = None, seed: int = 0
) -> None:
    """Add a layer to the model for each of the corpus's columns but its own."""
    corpus = corpus.compact().respelled(normalise)
    paradigms = Paradigms(dictionary, model.tags, model.lang)
    layers = Layers(model, paradigms.hints(with_features=True))
    text = layers.text(corpus, predict(model, corpus, constrain=True))
    for name, split in ("feats", feature_parts), ("xpos", tag_parts):
        if name in columns and name != model.column:
            labelling = Labelling.of(annotated(columns[name]), split)
            arrays = learn_labeller(
                text, replace(labelling, listed=frequent_words(text, labelling)), seed, name
            )
            layers.add(name, arrays, layers.reads)
            text = text.with_layer(Labeller(arrays, len(model.tags), name), labelling.gold())
    if "lemma" in columns:
        values = [lemma and normalise(lemma) for lemma in columns["lemma"]]
        lemmas = Lemmas(values, np.ones(len(values), bool))
        layers.add("lemma", learn_lemmatiser(text, lemmas, paradigms.listed(corpus), seed), layers.reads)
    layers.store_in(model)
