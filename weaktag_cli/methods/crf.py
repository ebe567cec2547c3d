"""A first-order CRF trained on the marginal likelihood of each token's candidates.

This is the partially observed CRF of Täckström et al. (2013), the baseline of Wisniewski et al. (2014).
With gold tags it is an ordinary CRF.

    p(tags | words) = exp(sum over i of w . f(words, i, tag i) + transition[tag i-1, tag i]) / Z(words)
    loss = -log of the sum of p(tags | words) over the paths that the candidates allow

Departures: AdaGrad with feature dropout takes the place of batch optimisation with an L2 penalty, as it
needs a few passes instead of a hundred. Of a feature set's templates on tags, only the previous tag is used.
"""

from dataclasses import dataclass

from weaktag_cli.methods.linear.checks import check_choice, check_range
from weaktag_cli.methods.linear.crf_learner import CrfLearner, Schedule, Supervision, check_tagset, passes_for
from weaktag_cli.methods.linear.guesser import CANDIDATE_SOURCES, learn_candidates
from weaktag_cli.methods.linear.setup import BestPass, choose_features, labelled_text
from weaktag_cli.methods.protocol import Method, TrainingData
from weaktag_cli.model import Model

_RATE = 0.12
_TOKENS = 1_500_000


@dataclass(frozen=True)
class Options:
    iterations: int | None = None
    features: str = "wisniewski"
    candidates: str = "all"
    dropout: float = 0.2

    def __post_init__(self) -> None:
        check_range("iterations", self.iterations, 1)
        check_choice("candidates", self.candidates, CANDIDATE_SOURCES)
        check_range("dropout", self.dropout, 0, 0.9)


def train(data: TrainingData, options: Options) -> Model:
    check_tagset(data.tags)
    corpus = labelled_text(data)
    _, index = choose_features(data, corpus, options.features)
    candidates = learn_candidates(corpus, options.candidates, data.dictionary, data.override, data.lang)
    examples = index.examples(corpus, grow=True, min_count=2)
    schedule = Schedule(options.iterations or passes_for(corpus.n_words, _TOKENS), _RATE, options.dropout)
    learner = CrfLearner(data.tags, index, candidates, data.seed)
    model = learner.fit(examples, Supervision.of(corpus), schedule, BestPass(data.dev) if data.dev else None)
    model.settings.update(iterations=schedule.passes)
    return model


METHODS = {"crf": Method(Options, train, inputs=("dict", "raw", "vectors", "dev"))}
