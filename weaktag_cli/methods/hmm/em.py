"""Training by expectation maximisation."""

import numpy as np
from threadpoolctl import threadpool_limits

from weaktag_cli import progress
from weaktag_cli.errors import WeaktagError, log
from weaktag_cli.formats.container import Arrays
from weaktag_cli.formats.model import Model
from weaktag_cli.methods.hmm import Options
from weaktag_cli.methods.hmm.emissions import FLOOR
from weaktag_cli.methods.hmm.estimators import MaxEnt, Multinomial, Transitions
from weaktag_cli.methods.hmm.lattice import Lattice
from weaktag_cli.methods.hmm.table import Floats
from weaktag_cli.methods.protocol import TrainingData

MAX_TAGS_FIRST_ORDER = 4096  # for hmm
MAX_TAGS = 200  # for the others: transitions grow with its cube, and weights with features times tags
CLOSED_CLASS_BIAS = 2.0


def train(data: TrainingData, options: Options, order: int, max_ent: bool) -> Model:
    _check_size(len(data.tags), order == 1 and not max_ent)
    lattice = Lattice(data, order, options.unknown)
    emissions = MaxEnt(lattice, options.variance) if max_ent else Multinomial(lattice)
    with threadpool_limits(1):  # a threaded BLAS would round its sums differently on each machine
        transitions = _initialise(lattice, emissions, order, data.jobs)
        history = _climb(lattice, transitions, emissions, options, data.jobs)
    log.info("EM ran for %d iterations; log likelihood per word %.4f", len(history), history[-1])
    arrays = Arrays(lattice.arrays | emissions.arrays())
    arrays["transitions"] = np.maximum(transitions.probabilities, FLOOR)
    params = {
        "decoding": options.decoding,
        "emissions": "max-ent" if max_ent else "multinomial",
        "lang": lattice.lang,
    }
    # "likelihoods": per word and with the log prior, as each iteration began
    return Model("hmm", data.tags, params, arrays, settings={"likelihoods": [round(x, 8) for x in history]})


def _check_size(n_tags: int, is_plain: bool) -> None:
    limit = MAX_TAGS_FIRST_ORDER if is_plain else MAX_TAGS
    if n_tags > limit:
        other = "perceptron" if n_tags > MAX_TAGS_FIRST_ORDER else "hmm or perceptron"
        raise WeaktagError(
            f"{n_tags:,} tags are over this method's limit of {limit:,}; "
            f"use --method {other}, or merge tags with --tag-map"
        )


def _initialise(lattice: Lattice, emissions: MaxEnt | Multinomial, order: int, jobs: int) -> Transitions:
    """Fit a first-order model to a guess at each word's tags. A second-order model starts out equal to it."""
    side = len(lattice.tags) + 1
    counts = lattice.expect(np.ones((1, side, side)), _first_guess(lattice), jobs)
    emissions.maximise(counts.pairs)
    unigrams = counts.transitions.sum(axis=(0, 1)) + 0.5
    transitions = Transitions(unigrams / unigrams.sum(), 1)
    transitions.maximise(counts.transitions)
    return transitions if order == 1 else Transitions(transitions.probabilities, 2)


def _first_guess(lattice: Lattice) -> Floats:
    """[pair] p(tag | form), from the form's labels and either its spelling or its entry."""
    forms, tags, listed = lattice.pair_forms, lattice.pair_tags, lattice.pair_listed
    n_types = np.bincount(tags[listed], minlength=len(lattice.tags)) + 1.0
    guess = np.where(listed, n_types[tags] ** -CLOSED_CLASS_BIAS, lattice.pair_guesses)
    guess = guess / np.bincount(forms, guess)[forms] + lattice.pair_labels
    return guess / np.bincount(forms, guess)[forms]


def _climb(
    lattice: Lattice, transitions: Transitions, emissions: MaxEnt | Multinomial, options: Options, jobs: int
) -> list[float]:
    history: list[float] = []
    for _ in progress.track(range(options.iterations), "EM"):
        counts = lattice.expect(transitions.probabilities, emissions.probabilities, jobs)
        history.append(
            (counts.likelihood + transitions.log_prior() + emissions.log_prior()) / lattice.n_words
        )
        transitions.maximise(counts.transitions)
        emissions.maximise(counts.pairs)
        if options.tolerance and len(history) > 1 and history[-1] - history[-2] < options.tolerance:
            break
    return history
