"""HBAL: a history-based tagger learnt from ambiguous labels (Wisniewski et al. 2014, Algorithm 1).

Tags are chosen greedily from left to right, with the model's own earlier choices as history. A choice
outside the token's labels loses weight, and every label gains it (their equation 3). With gold tags this
is their HBSL, a greedy averaged perceptron.

    choice = argmax over tags of w . f(words, i, earlier choices, tag)
    if the choice is not a label:  w += sum over labels of f(..., label) - f(..., choice)

Departures: the paper draws 100,000 sentences at random; we make shuffled passes that add up to about as
many, so that no sentence is missed. Its feature set is in a supplement, so ours follows its description.
"""

import math
from dataclasses import dataclass

import numpy as np

from weaktag_cli.methods.linear.checks import check_choice, check_range
from weaktag_cli.methods.linear.export import DENSE_TAGS
from weaktag_cli.methods.linear.guesser import CANDIDATE_SOURCES, learn_candidates, training_candidates
from weaktag_cli.methods.linear.perceptron_learner import PerceptronLearner
from weaktag_cli.methods.linear.setup import BestPass, choose_features, labelled_text, shuffled
from weaktag_cli.methods.protocol import Method, TrainingData
from weaktag_cli.model import Model
from weaktag_cli.progress import track

_SENTENCES = 100_000
_MIN_PASSES, _MAX_PASSES = 2, 15


@dataclass(frozen=True)
class Options:
    iterations: int | None = None
    features: str = "wisniewski"
    candidates: str | None = None  # default: every tag, unless the tagset is large
    paper: bool = False  # each pass draws 100,000 sentences at random

    def __post_init__(self) -> None:
        check_range("iterations", self.iterations, 1)
        check_choice("candidates", self.candidates, CANDIDATE_SOURCES)


def train(data: TrainingData, options: Options) -> Model:
    corpus = labelled_text(data)
    features, index = choose_features(data, corpus, options.features)
    source = options.candidates or ("all" if len(data.tags) <= DENSE_TAGS else "dictionary")
    candidates = learn_candidates(corpus, source, data.dictionary, data.override, data.lang)
    in_training = training_candidates(corpus, source, data.override, data.lang)
    learner = PerceptronLearner(
        data.tags, features, index, candidates, greedy=True, beam=len(data.tags), in_training=in_training
    )
    batch = learner.prepare(corpus, new_features=True)
    n_passes = options.iterations or min(
        _MAX_PASSES, max(_MIN_PASSES, math.ceil(_SENTENCES / corpus.n_sentences))
    )
    best = BestPass(data.dev) if data.dev else None
    for number in track(range(1, n_passes + 1), "training", "pass"):
        if options.paper:
            order = np.random.default_rng([data.seed, number]).integers(
                batch.n_sentences, size=_SENTENCES, dtype=np.int32
            )
        else:
            order = shuffled(batch.n_sentences, data.seed, number)
        learner.learn(batch, order)
        if best:
            best.consider(learner.model(), number)
    model = best.model if best and best.model else learner.model()
    model.settings.update(iterations=n_passes, candidates=source)
    return model


METHODS = {
    "hbal": Method(
        Options, train, inputs=("dict", "raw", "vectors", "dev"), paper={"iterations": 1, "candidates": "all"}
    )
}
