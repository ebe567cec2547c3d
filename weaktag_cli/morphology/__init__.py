"""Lemmas and features, for words that have their tags."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from weaktag_cli.model import Model
    from weaktag_cli.morphology.analyser import Morphology

COLUMNS = ("lemma", "upos", "xpos", "feats")
"""The columns that a model may fill, in the order of CoNLL-U."""

LAYERS = "morphology.layers"
"""The array that names a model's layers, if it has any."""


def load_morphology(model: "Model") -> "Morphology | None":
    """The model's further columns, checked. A model without any costs no import."""
    if LAYERS not in model.arrays:
        return None
    from weaktag_cli.morphology.analyser import Morphology

    with model.checking():
        return Morphology(model)
