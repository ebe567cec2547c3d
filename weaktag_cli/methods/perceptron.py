"""Collins's averaged perceptron, supervised and semi-supervised as in Spoustová et al. (2009).

Viterbi searches tag trigrams over each word's candidates. With automatically tagged text, each pass sees
the gold data and then a new chunk of that text.

    score(tags) = sum over i of w . f(words, i, tag i-2, tag i-1, tag i)
    update:  w += f(right path) - f(predicted path);  the model is the mean of w over all sentences

Departures: sentences are shuffled in each pass; the right path must win by a margin (0 gives Collins's
rule); a guesser learnt from rare words stands in for their hand-written analysers; and only the best few
candidates of a word, by its own features, enter the trellis, which is what makes a thousand tags tractable.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from weaktag_cli.corpus import Ids
from weaktag_cli.errors import UsageError, log, quietly
from weaktag_cli.features.tag_parts import is_positional
from weaktag_cli.methods.linear.checkpoint import Checkpoint
from weaktag_cli.methods.linear.checks import check_choice, check_range, flag
from weaktag_cli.methods.linear.chunks import SELECTIONS, auto_chunks
from weaktag_cli.methods.linear.export import DENSE_TAGS
from weaktag_cli.methods.linear.guesser import CANDIDATE_SOURCES, learn_candidates, training_candidates
from weaktag_cli.methods.linear.perceptron_learner import PerceptronLearner
from weaktag_cli.methods.linear.setup import BestPass, choose_features, labelled_text, shuffled
from weaktag_cli.methods.protocol import Method, TrainingData
from weaktag_cli.model import Model
from weaktag_cli.progress import track

GOLD_PASSES = ("every", "once", "never")
MAX_BEAM = 64
"""A word costs the cube of the beam."""
MAX_MARGIN = 100_000
_NEED_AUTO = ("chunk_size", "selection", "gold_passes", "auto_features")


@dataclass(frozen=True)
class Options:
    iterations: int = 12
    features: str | None = None  # default: positional for positional tags, else spoustova
    whole_tags: bool = False  # ignore the feature set's parts of tags
    candidates: str = "dictionary"
    beam: int | None = None
    margin: float = 40
    chunk_size: int = 1_000_000
    selection: str = "sequential"
    gold_passes: str = "every"
    auto_features: bool = False
    auto_names: Mapping[str, str] = field(default_factory=dict)  # automatic tag -> its name in the gold data
    checkpoint: str | None = None
    paper: bool = False  # sentences in their own order, and words in their own casing

    def __post_init__(self) -> None:
        check_range("iterations", self.iterations, 1)
        check_choice("candidates", self.candidates, CANDIDATE_SOURCES)
        check_range("beam", self.beam, 1, MAX_BEAM)
        check_range("margin", self.margin, 0, MAX_MARGIN)
        check_range("chunk_size", self.chunk_size, 1)
        check_choice("selection", self.selection, SELECTIONS)
        check_choice("gold_passes", self.gold_passes, GOLD_PASSES)


def train(data: TrainingData, options: Options) -> Model:
    for name in () if data.auto else _NEED_AUTO:
        if getattr(options, name) != getattr(Options, name):
            raise UsageError(f"{flag(name)} applies only with --auto")
    corpus = labelled_text(data)
    feature_set = options.features or ("positional" if is_positional(data.tags) else "spoustova")
    features, index = choose_features(
        data, corpus, feature_set, parts=not options.whole_tags, cased=options.paper
    )
    candidates = learn_candidates(corpus, options.candidates, data.dictionary, data.override, data.lang)
    in_training = training_candidates(corpus, options.candidates, data.override, data.lang)
    is_large = len(data.tags) > DENSE_TAGS
    beam = options.beam or ((16 if is_large else len(data.tags)) if options.paper else 8 if is_large else 4)
    learner = PerceptronLearner(
        data.tags,
        features,
        index,
        candidates,
        greedy=False,
        beam=beam,
        margin=options.margin,
        in_training=in_training,
    )
    gold = learner.prepare(corpus, new_features=True)
    best = BestPass(data.dev) if data.dev else None
    checkpoint, n_done = None, 0
    if options.checkpoint:
        settings = {**asdict(options), "iterations": None, "checkpoint": None, "features": repr(features)}
        checkpoint = Checkpoint(options.checkpoint, data, corpus, index, settings)
        n_done = checkpoint.resume(learner, best, options.iterations)
    chunks = None
    if data.auto:
        chunks = auto_chunks(data, options.chunk_size, options.selection, n_done, options.auto_names)

    def order(n_sentences: int, *seed: int) -> Ids:
        return (
            np.arange(n_sentences, dtype=np.int32)
            if options.paper
            else shuffled(n_sentences, data.seed, *seed)
        )

    for number in track(range(n_done + 1, options.iterations + 1), "training", "pass"):
        if options.gold_passes == "every" or (options.gold_passes == "once" and number == 1):
            learner.learn(gold, order(gold.n_sentences, number))
        if chunks:
            chunk = learner.prepare(next(chunks), options.auto_features)
            learner.learn(chunk, order(chunk.n_sentences, number, 1))
            del chunk
        if best:
            best.consider(learner.model(), number)
        if checkpoint:
            checkpoint.save(learner, best, number)
    model = best.model if best and best.model else learner.model()
    model.settings.update(features=feature_set, beam=beam)
    return _unless_worse(model, data, options) if data.auto else model


def _unless_worse(model: Model, data: TrainingData, options: Options) -> Model:
    """A student learns its teachers' errors too, and can fall behind the gold data alone."""
    if not data.dev:
        log.info("give --dev to be sure that the automatic tags help: weak teachers make the model worse")
        return model
    defaults = {name: getattr(Options, name) for name in _NEED_AUTO}
    with quietly():
        plain = train(
            replace(data, auto=()),
            replace(
                options, checkpoint=None, iterations=max(options.iterations, Options.iterations), **defaults
            ),
        )
    scores = [100 * each.settings["dev_accuracy"] for each in (model, plain)]
    if scores[0] >= scores[1]:
        log.info("on the dev corpus: %.2f%% with the automatic tags, and %.2f%% without", *scores)
        return model
    if options.paper:
        log.warning("on the dev corpus the automatic tags do harm: %.2f%%, and %.2f%% without", *scores)
        return model
    log.warning(
        "on the dev corpus the automatic tags do harm (%.2f%%, and %.2f%% without), so the model is made "
        "without them; use stronger teachers, or text that is more like yours",
        *scores,
    )
    plain.settings["auto"] = "left out"
    return plain


METHODS = {
    "perceptron": Method(
        Options,
        train,
        inputs=("dict", "raw", "vectors", "dev", "auto"),
        unrecorded=("checkpoint", "auto_names"),
        paper={"margin": 0},
    )
}
