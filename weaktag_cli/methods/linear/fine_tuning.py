"""Teach a finished CRF a few more gold words, in a fraction of the time that it took to train.

Only the features of the gold sentences move. Their weights are taken out of the model, trained further as
in the last step of the weak recipe, and put back.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus
from weaktag_cli.features.feature_map import FeatureIndex
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.lexicon.orthography import Orthography
from weaktag_cli.methods.linear._crf import Trainer
from weaktag_cli.methods.linear.crf_learner import Schedule, Supervision
from weaktag_cli.methods.linear.engine import LinearEngine
from weaktag_cli.methods.linear.export import LARGEST_SUM
from weaktag_cli.methods.linear.setup import shuffled
from weaktag_cli.model import Model

_SCHEDULE = Schedule(passes=15, rate=0.08, dropout=0.5)


def can_fine_tune(model: Model) -> bool:
    return model.engine == "linear" and model.params["search"] == "bigram" and "outputs" not in model.arrays


def fine_tuned(model: Model, gold: Corpus, seed: int = 0) -> Model:
    """A new model. Gold tags that the model lacks are left out."""
    gold = gold.retagged(model.tags).compact().respelled(Orthography.of_model(model).spell)
    if not (can_fine_tune(model) and gold.candidates.any()):
        return model
    engine, n_tags, unit = LinearEngine(model), len(model.tags), model.params["unit"]
    index = FeatureIndex(engine.features)
    examples = index.examples(gold, grow=True)
    rows = engine.rows.find_keys(index.keys)
    stored, slack = np.split(model.arrays["weights"], [engine.weights.n_rows * n_tags])
    stored = stored.reshape(-1, n_tags)

    trainer, supervision = Trainer(len(index), n_tags, seed), Supervision.of(gold)
    weights, transitions = trainer.weights[:-1, :n_tags], trainer.transitions[:, :n_tags]
    weights[rows >= 0], transitions[:] = stored[rows[rows >= 0]] * unit, model.arrays["transitions"]
    before = weights.copy()
    for number in range(_SCHEDULE.passes):
        order = shuffled(gold.n_sentences, seed, number)
        trainer.train(
            examples,
            supervision.labels,
            supervision.evidence,
            order,
            supervision.sentence_weights,
            _SCHEDULE.rate,
            _SCHEDULE.dropout,
        )

    changes = np.abs(weights - before).max(axis=1)
    new_unit = float(np.float32(unit + _largest_sum(changes, index) / LARGEST_SUM))
    added = np.flatnonzero((rows < 0) & (changes > new_unit))
    rows[added] = len(stored) + np.arange(len(added))
    merged = np.zeros((len(stored) + len(added), n_tags), np.int16)
    merged[: len(stored)] = np.rint(stored * np.float32(unit / new_unit))
    merged[rows[rows >= 0]] = np.rint(weights[rows >= 0] / new_unit)
    arrays = Arrays(model.arrays)
    arrays["weights"], arrays["transitions"] = np.append(merged, slack), transitions.copy()
    arrays["features"] = engine.rows.extended(index.keys[added], rows[added]).slots
    margin = round(model.params["margin"] * unit / new_unit)
    return replace(model, params={**model.params, "unit": new_unit, "margin": margin}, arrays=arrays)


def _largest_sum(sizes: NDArray[np.float32], index: FeatureIndex) -> float:
    """Of the sizes of one token's rows. The members of a bag share their rows."""
    largest = np.zeros(len(index.features.sources))
    np.maximum.at(largest, index.sources, sizes)
    templates = np.array([str(template) for template in index.features.sources])
    return float(sum(largest[templates == template].max() for template in templates))
