"""Training by expectation maximisation: the likelihood of the text, summed over each token's candidates.

Departures from Li et al., for the reasons that docs/methods/hmm.md gives at more length:

- EM starts from a fixed guess that favours closed classes, not at random, and stops when it converges.
- Unknown words keep to the open classes, and capitals count only where a sentence does not start.
- Transitions and multinomial emissions have Dirichlet priors, so that small corpora and unseen words work.
- Suffix features have one to four letters, and an M-step takes only a few steps of L-BFGS.
"""

import numpy as np
from threadpoolctl import threadpool_limits

from weaktag_cli import progress
from weaktag_cli.errors import WeaktagError, log
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.methods.hmm import Options
from weaktag_cli.methods.hmm.emissions import FLOOR
from weaktag_cli.methods.hmm.estimators import MaxEnt, Multinomial, Transitions
from weaktag_cli.methods.hmm.initialisation import first_counts, random_counts, tag_pair_priors
from weaktag_cli.methods.hmm.lattice import CorpusLattice
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.model import Model

_PAPER_SMOOTHING = 1e-3  # of our priors; with none, an unseen word would have no tag
MAX_TAGS_PLAIN = 2048  # for hmm
MAX_TAGS = 200  # for the others: transitions grow with its cube, and weights with features times tags


def train(data: TrainingData, options: Options, order: int, max_ent: bool) -> Model:
    """The model's setting "likelihoods" is the objective, per word, as each iteration began."""
    _check_size(len(data.tags), MAX_TAGS if order > 1 or max_ent else MAX_TAGS_PLAIN)
    lattice = CorpusLattice(data, order, options.unknown, openers=not options.paper)
    smoothing = _PAPER_SMOOTHING if options.paper else 1.0
    emissions = (
        MaxEnt(lattice, options.variance, options.paper) if max_ent else Multinomial(lattice, smoothing)
    )
    with threadpool_limits(1):  # a threaded BLAS would round its sums by the number of cores
        transitions, history = _run_em(lattice, emissions, order, options, smoothing, data)
    log.info("EM stopped after iteration %d, at a log likelihood of %.4f per word", len(history), history[-1])
    arrays = Arrays(lattice.arrays | emissions.arrays())
    arrays["transitions"] = np.maximum(transitions.probabilities, FLOOR)
    params: dict[str, object] = {
        "decoding": options.decoding,
        "emissions": "max-ent" if max_ent else "multinomial",
        "lang": lattice.lang,
    }
    if options.paper:
        params |= {"openers": False, "smoothing": smoothing}
    return Model("hmm", data.tags, params, arrays, settings={"likelihoods": [round(x, 8) for x in history]})


def _check_size(n_tags: int, limit: int) -> None:
    if n_tags > limit:
        other = "perceptron" if n_tags > MAX_TAGS_PLAIN else "hmm or perceptron"
        raise WeaktagError(
            f"{n_tags:,} tags are over this method's limit of {limit:,}; "
            f"use --method {other}, or merge tags with --tag-map"
        )


def _run_em(
    lattice: CorpusLattice,
    emissions: MaxEnt | Multinomial,
    order: int,
    options: Options,
    smoothing: float,
    data: TrainingData,
) -> tuple[Transitions, list[float]]:
    jobs, priors = data.jobs, np.ones(len(lattice.pair_tags)) if options.paper else tag_pair_priors(lattice)
    counts = random_counts(lattice, data.seed, jobs) if options.paper else first_counts(lattice, priors, jobs)
    emissions.maximise(counts.pairs)
    unigrams = counts.transitions.sum(axis=(0, 1)) + 0.5
    transitions = Transitions(unigrams / unigrams.sum(), 1, smoothing)
    transitions.maximise(counts.transitions)
    if order == 2:
        transitions = Transitions(transitions.probabilities, 2, smoothing)

    history: list[float] = []
    for _ in progress.track(range(options.iterations), "EM"):
        counts = lattice.expect(transitions.probabilities, emissions.probabilities * priors, jobs)
        objective = counts.likelihood + transitions.log_prior() + emissions.log_prior()
        history.append(objective / lattice.n_words)
        transitions.maximise(counts.transitions)
        emissions.maximise(counts.pairs)
        if options.tolerance and len(history) > 1 and history[-1] - history[-2] < options.tolerance:
            break
    return transitions, history
