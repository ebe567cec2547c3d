"""The evidence model: from a word type's features x, and the class c of a token's link, to its tag t.

    h = max(0, x W + b)
    score(t) = (h U)[t] + a[t] + sum over k of (g[k] + (h G)[k]) * x[k, t]
    p(t | x, c) is proportional to exp(score(t) + B[c, t] + d * [t is the tag of c])

x[k, t] is how much evidence of kind k speaks for the tag t. Its weight depends on the word but not on the
tag, so what is learnt about one tag carries over to the others. Gold sentences have no translation, so the
model is fitted through p(t | x) = sum over c of p(c | word) p(t | x, c), with p(c | word) counted in the
bitext.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.methods.weak.features.block import Block
from weaktag_cli.methods.weak.link_classes import TAG_OF_CLASS
from weaktag_cli.methods.weak.tables import N_TAGS, Table

Parameters = dict[str, Table]

_LINK_SCALE = np.float32(3)  # B is stored divided by this, so that it learns faster than the other weights


@dataclass(frozen=True)
class Inputs:
    features: Table  # [type, column]; the first `n_kinds * N_TAGS` columns are x[k, t]
    classes: Table  # [type, class] p(c | word)
    blocks: tuple[str, ...]  # [column] the name of its block
    n_kinds: int

    @classmethod
    def of(cls, blocks: Sequence[Block], classes: Table) -> "Inputs":
        parts = [(block.name, block.by_tag) for block in blocks if block.by_tag is not None]
        n_kinds = len(parts)
        parts += [(block.name, block.others) for block in blocks if block.others is not None]
        names = tuple(name for name, table in parts for _ in range(table.shape[1]))
        return cls(np.hstack([table for _, table in parts], dtype=np.float32), classes, names, n_kinds)

    @classmethod
    def concatenate(cls, parts: Sequence["Inputs"]) -> "Inputs":
        features, classes = np.vstack([p.features for p in parts]), np.vstack([p.classes for p in parts])
        return replace(parts[0], features=features, classes=classes)

    def select(self, rows: NDArray[np.integer]) -> "Inputs":
        return replace(self, features=self.features[rows], classes=self.classes[rows])

    def by_tag(self) -> Table:
        """[type, kind, tag]"""
        return self.features[:, : self.n_kinds * N_TAGS].reshape(-1, self.n_kinds, N_TAGS)


def shapes(n_columns: int, n_kinds: int, n_hidden: int) -> dict[str, tuple[int, ...]]:
    return {
        "W": (n_columns, n_hidden),
        "b": (n_hidden,),
        "U": (n_hidden, N_TAGS),
        "a": (N_TAGS,),
        "G": (n_hidden, n_kinds),
        "g": (n_kinds,),
        "B": TAG_OF_CLASS.shape,
        "d": (1,),
    }


def initial_parameters(inputs: Inputs, n_hidden: int, random: np.random.Generator) -> Parameters:
    """A model that mildly trusts every kind of evidence, and a link's own tag."""
    found = {
        name: np.zeros(shape) for name, shape in shapes(len(inputs.blocks), inputs.n_kinds, n_hidden).items()
    }
    for name, scale in ("W", 1), ("U", 0.3), ("G", 0.1):
        found[name] = random.normal(0, scale / np.sqrt(len(found[name])), found[name].shape)
    found["g"] += 0.3
    found["d"] += 3
    return {name: values.astype(np.float32) for name, values in found.items()}


def _hidden(parameters: Parameters, inputs: Inputs) -> Table:
    return np.maximum(inputs.features @ parameters["W"] + parameters["b"], 0)


def _scores(parameters: Parameters, inputs: Inputs, hidden: Table) -> Table:
    gates = parameters["g"] + hidden @ parameters["G"]
    scores = hidden @ parameters["U"] + parameters["a"] + np.matmul(gates[:, None], inputs.by_tag())[:, 0]
    return scores - scores.max(axis=1, keepdims=True)


def word_scores(parameters: Parameters, inputs: Inputs) -> Table:
    """[type, tag] score(t), with each row's largest at 0."""
    return _scores(parameters, inputs, _hidden(parameters, inputs))


def link_scores(parameters: Parameters) -> Table:
    """[class, tag]"""
    return _LINK_SCALE * parameters["B"] + parameters["d"] * TAG_OF_CLASS


def mixture(by_word: Table, by_link: Table, classes: Table) -> Table:
    """[row, tag] p(t | x), from the exponentials of the two scores and [row, class] p(c)."""
    return by_word * ((classes / (by_word @ by_link.T)) @ by_link)


def gradient(parameters: Parameters, inputs: Inputs, targets: Table, kept: Table) -> Parameters:
    """Of the loss -sum(targets * log p(t | x)). The hidden units are multiplied by ``kept``, for dropout."""
    hidden = _hidden(parameters, inputs) * kept
    by_word, by_link = np.exp(_scores(parameters, inputs, hidden)), np.exp(link_scores(parameters))
    sums = by_word @ by_link.T
    scaled = inputs.classes / sums
    mixed = scaled @ by_link
    wanted = targets * by_word / (by_word * mixed + np.float32(1e-6))
    expected = (wanted @ by_link.T) * scaled / sums
    scores = by_word * (expected @ by_link) - wanted * mixed
    links = (expected.T @ by_word - scaled.T @ wanted) * by_link
    gates = np.matmul(inputs.by_tag(), scores[:, :, None])[:, :, 0]
    units = (scores @ parameters["U"].T + gates @ parameters["G"].T) * kept * (hidden > 0)
    return {
        "W": inputs.features.T @ units,
        "b": units.sum(axis=0),
        "U": hidden.T @ scores,
        "a": scores.sum(axis=0),
        "G": hidden.T @ gates,
        "g": gates.sum(axis=0),
        "B": _LINK_SCALE * links,
        "d": (links * TAG_OF_CLASS).sum(keepdims=True)[0],
    }
