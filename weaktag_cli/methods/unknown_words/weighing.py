"""How much each kind of context counts, as a log-linear model over a token's tags.

An average lets a few contexts from another domain outvote a tagger that is sure, and right. Here the token's
own probabilities are multiplied by those of the contexts. ``python -m benchmarks.context_weights`` fits the
weights on held-out unknown words of training data. They know no word, tag or language.
"""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.rawtext.contexts.queries import KINDS

WEIGHTS_FILE = Path(__file__).with_name("weights.tsv")
TERMS = ["own", *(f"{kind}: {term}" for term in ("log", "share", "own") for kind in KINDS)]

CASINGS = ("no capital", "a first word's capital", "a lone capital", "a capital beside another")
"""Each has weights of its own: how other text uses *Power* says little about *Power Source*."""

_LEAST_OWN, _LEAST_SHARE = 1e-5, 0.01


def casings(capitals: NDArray[np.bool_], offsets: NDArray[np.int64]) -> NDArray[np.int32]:
    """[token] its place in ``CASINGS``."""
    opens = np.zeros(len(capitals) + 1, bool)
    opens[offsets] = True
    inner = np.append(capitals & ~opens[:-1], False)
    beside = inner[1:] | (np.roll(inner, 1)[:-1] & ~opens[:-1])
    return (capitals * np.where(beside, 3, np.where(opens[:-1], 1, 2))).astype(np.int32)


def terms(own: NDArray[np.floating], sums: NDArray[np.float64]) -> NDArray[np.float64]:
    """[token, term, tag] from [token, tag] probabilities and the [token, kind, tag] sums of the contexts'."""
    totals, own_logs = sums.sum(axis=2, keepdims=True), np.log(own + _LEAST_OWN)[:, None]
    shares, amounts = sums / np.maximum(totals, 1e-9), totals / (1 + totals)
    parts = own_logs, amounts * np.log(shares + _LEAST_SHARE), amounts * shares, amounts * own_logs
    return np.concatenate(parts, axis=1)


@cache
def _weights() -> NDArray[np.float64]:
    """[casing, term]"""
    return np.loadtxt(WEIGHTS_FILE, delimiter="\t", usecols=range(1, 1 + len(CASINGS))).T


def weighed(
    own: NDArray[np.float32], sums: NDArray[np.float64], casing: NDArray[np.int32]
) -> NDArray[np.float64]:
    """[token, tag] probabilities, over the tags that the model or the caller has not ruled out."""
    scores = np.einsum("nkt,nk->nt", terms(own, sums), _weights()[casing])
    scores = np.where(own > 0, scores, -np.inf)
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)
