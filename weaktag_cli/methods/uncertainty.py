"""How many errors a model is expected to make on each word of a text.

A weakly trained model is surest where it is most systematically wrong: on function words whose tag is a
matter of convention. So its own uncertainty is only one term; the other is a risk that goes with the tag.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.methods.predict import posterior_batches, predict
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.model import Model
from weaktag_cli.spelling import lower, normalise

_RISK = {
    "PART": 0.3, "PRT": 0.3, "SCONJ": 0.3, "X": 0.3, "INTJ": 0.3, "DET": 0.2, "ADV": 0.2, "PRON": 0.15,
    "AUX": 0.15, "ADJ": 0.12, "CCONJ": 0.05, "ADP": 0.05, "PROPN": 0.05, "NUM": 0.03, "NOUN": 0.03,
    "PUNCT": 0.002, ".": 0.002,
}  # fmt: skip
_OTHER_RISK = 0.08


@dataclass(frozen=True)
class Uncertainty:
    text: Corpus
    tags: Ids  # [token] as predicted
    confidence: NDArray[np.float32]  # [token] that tag's posterior; 1 if the model has none
    types: Corpus  # the text in lower case
    token_errors: NDArray[np.float64]  # [token] how likely the tag is to be wrong

    @property
    def errors(self) -> NDArray[np.float64]:
        """[lower-case word] expected over the whole text; none for a word without letters."""
        types = self.types
        has_letters = np.array([any(map(str.isalpha, word)) for word in types.vocab], bool)
        return np.bincount(types.words, self.token_errors, len(types.vocab)) * has_letters


def assess(model: Model, text: Corpus) -> Uncertainty:
    engine = load_engine(model)
    tags = predict(model, text, engine=engine)
    confidence = np.ones(text.n_words, np.float32)
    first = 0
    for batch, probabilities in posterior_batches(model, text) if engine.has_posteriors else ():
        end = first + batch.n_words
        confidence[first:end] = probabilities[np.arange(batch.n_words), tags[first:end]]
        first = end
    risks = np.array([_RISK.get(name, _OTHER_RISK) for name in model.tags])
    types = text.respelled(lambda word: lower(normalise(word), model.lang))
    return Uncertainty(text, tags, confidence, types, 1 - confidence * (1 - risks[tags]))
