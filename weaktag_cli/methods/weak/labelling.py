"""Give each token of a text a probability for each tag, from all the evidence."""

from collections.abc import Sequence

import numpy as np

from weaktag_cli.corpus import Offsets
from weaktag_cli.methods.weak._marginals import marginals
from weaktag_cli.methods.weak.evidence import Evidence
from weaktag_cli.methods.weak.fitting import Schedule, fit
from weaktag_cli.methods.weak.network import Inputs, Parameters, link_scores, mixture, word_scores
from weaktag_cli.methods.weak.tables import N_TAGS, Table, shares
from weaktag_cli.methods.weak.weights import Weights

_ADAPTATION = Schedule(steps=200, batch=128, rate=0.001)
_SCALING_ROUNDS = 4


def token_probabilities(
    evidence: Evidence, weights: Weights, setting: str, tokens: Offsets, seed: int
) -> Table:
    """[those tokens, tag] from each token's word and its votes, without its neighbours."""
    answers, of_token = evidence.answers, evidence.types.of_token[tokens]
    examples = answers.examples(evidence.types)
    rows = np.union1d(of_token, np.flatnonzero(examples.any(axis=1)))
    inputs = evidence.inputs(rows)
    networks = weights.networks(setting, inputs)
    if examples.any():
        networks = _adapted(networks, inputs, examples[rows], seed)
    by_word = np.exp(np.mean([word_scores(network, inputs) for network in networks], axis=0)) + 1e-12
    by_link = np.exp(np.mean([link_scores(network) for network in networks], axis=0))
    wanted = answers.select(rows).applied(mixture(by_word, by_link, inputs.classes))
    for _ in range(_SCALING_ROUNDS):  # until the mixture gives each answered word the wanted shares
        by_word = shares(by_word * wanted / (mixture(by_word, by_link, inputs.classes) + 1e-20))

    places, votes = np.searchsorted(rows, of_token), evidence.votes.by_token[tokens]
    missing = np.maximum(1 - votes.sum(axis=1), 0)[:, None]
    votes.data /= (by_word @ by_link.T)[np.repeat(places, np.diff(votes.indptr)), votes.indices]
    return shares(by_word[places] * (votes @ by_link) + missing * wanted[places])


def _adapted(networks: Sequence[Parameters], inputs: Inputs, examples: Table, seed: int) -> list[Parameters]:
    """A few steps on the speaker's answers carry their conventions over to similar words."""
    answered, random = np.flatnonzero(examples.any(axis=1)), np.random.default_rng(seed)
    return [
        fit(start, inputs.select(answered), examples[answered], _ADAPTATION, random) for start in networks
    ]


def in_context(probabilities: Table, offsets: Offsets) -> Table:
    """The probabilities under a first-order HMM, whose transitions are counted from them."""
    prior = probabilities.mean(axis=0) + 1e-4
    emissions, independent = probabilities / prior, np.tile(np.log(prior), (N_TAGS + 1, 1))
    _, pairs = marginals(emissions, offsets, independent)
    return marginals(emissions, offsets, np.log(shares(pairs.astype(np.float32) + 0.1)))[0]
