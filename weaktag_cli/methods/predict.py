"""Run a model over a corpus that is in memory."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.errors import UsageError
from weaktag_cli.methods.protocol import Allowed, Decoder, Engine
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.model import Model
from weaktag_cli.spelling import normalise

_BATCH_WORDS = 500_000


def _batches(
    model: Model, engine: Engine, corpus: Corpus, constrain: bool
) -> Iterator[tuple[Decoder, Corpus, Allowed | None]]:
    if constrain and corpus.tags != model.tags:
        corpus = corpus.retagged(model.tags)
    for part in corpus.batches(_BATCH_WORDS):
        batch = part.compact()
        decoder = engine.decoder()
        decoder.add_words([normalise(word) for word in batch.vocab])
        yield decoder, batch, Allowed(batch.sets, batch.candidates) if constrain else None


def predict(model: Model, corpus: Corpus, constrain: bool = False, *, engine: Engine | None = None) -> Ids:
    """[token] the id of its tag in ``model.tags``. With ``constrain``, labelled tokens keep to their sets.

    ``engine`` is the model's engine, if it is loaded already or has been wrapped.
    """
    batches = _batches(model, engine or load_engine(model), corpus, constrain)
    found = [decoder.decode(batch.words, batch.offsets, allowed) for decoder, batch, allowed in batches]
    return np.concatenate([np.empty(0, np.int32), *found])


def require_posteriors(model: Model, engine: Engine) -> None:
    if not engine.has_posteriors:
        raise UsageError(
            f"{model.path} is a {model.method} model, whose scores are not probabilities; "
            "train with crf, maxent or one of the HMMs to get them"
        )


def posterior_batches(
    model: Model, corpus: Corpus, constrain: bool = False
) -> Iterator[tuple[Corpus, NDArray[np.float32]]]:
    """Consecutive parts of the corpus, each with its [token, tag] probabilities."""
    engine = load_engine(model)
    require_posteriors(model, engine)
    for decoder, batch, allowed in _batches(model, engine, corpus, constrain):
        yield batch, decoder.posteriors(batch.words, batch.offsets, allowed)


def posteriors(model: Model, corpus: Corpus, constrain: bool = False) -> NDArray[np.float32]:
    """[token, tag] probabilities."""
    found = [probabilities for _, probabilities in posterior_batches(model, corpus, constrain)]
    return np.concatenate([np.empty((0, len(model.tags)), np.float32), *found])


def accuracy(model: Model, gold: Corpus) -> float:
    """The share of labelled tokens whose predicted tag is among their labels."""
    labelled = gold.candidates != 0
    known = gold.retagged(model.tags)
    right = known.sets.mask(len(model.tags))[known.candidates, predict(model, gold)] & (known.candidates != 0)
    return float(right.sum() / max(1, labelled.sum()))
