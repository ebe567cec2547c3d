"""A first-order CRF trained on the marginal likelihood of each token's candidates.

This is the partially observed CRF of Täckström et al. (2013), the baseline of Wisniewski et al. (2014).
With gold tags it is an ordinary CRF.

Departures: AdaGrad with feature dropout takes the place of batch optimisation with an L2 penalty, as it
needs a few passes instead of a hundred. Of a feature set's templates on tags, only the previous tag is used.
"""

from dataclasses import dataclass

from weaktag_cli.formats.model import Model
from weaktag_cli.methods.linear.crf_learner import CrfLearner, Supervision, check_tagset
from weaktag_cli.methods.linear.guesser import learn_candidates
from weaktag_cli.methods.linear.perceptron_learner import shuffled
from weaktag_cli.methods.linear.setup import BestPass, choose_features, labelled_text
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.progress import track

_RATE = 0.2
_TOKENS = 1_500_000
_MIN_PASSES, _MAX_PASSES = 3, 30


@dataclass(frozen=True)
class Options:
    iterations: int | None = None
    features: str = "wisniewski"
    candidates: str = "all"
    dropout: float = 0.2


def passes_for(n_words: int, budget: int = _TOKENS) -> int:
    """Small corpora need more passes, and can afford them."""
    return min(_MAX_PASSES, max(_MIN_PASSES, round(budget / n_words)))


def train(data: TrainingData, options: Options) -> Model:
    check_tagset(data.tags)
    corpus = labelled_text(data)
    _, index = choose_features(data, corpus, options.features)
    candidates = learn_candidates(corpus, options.candidates, data.dictionary, data.override, data.lang)
    examples, taught = index.examples(corpus, grow=True, min_count=2), Supervision.of(corpus)
    learner = CrfLearner(data.tags, index, data.seed)
    best = BestPass(data.dev, data.lang) if data.dev else None
    for number in track(range(1, (options.iterations or passes_for(corpus.n_words)) + 1), "training", "pass"):
        learner.learn(
            examples, taught, shuffled(corpus.n_sentences, data.seed, number), _RATE, options.dropout
        )
        if best:
            best.consider(learner.model(candidates), number)
    return best.model if best and best.model else learner.model(candidates)
