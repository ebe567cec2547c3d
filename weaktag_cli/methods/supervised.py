"""The recipe for a treebank: a CRF, with features from a dictionary and raw text where there are any."""

from collections.abc import Callable, Sequence

from weaktag_cli._kernels import Examples
from weaktag_cli.corpus import Corpus
from weaktag_cli.features.attributes import WordTable
from weaktag_cli.features.templates import (
    USAGE_ATTRIBUTES,
    VECTOR_ATTRIBUTES,
    FeatureSet,
    Template,
    named_features,
)
from weaktag_cli.features.usage import usage_table
from weaktag_cli.methods.linear.crf_learner import LEAST_WEIGHT, CrfLearner, Schedule, Supervision, passes_for
from weaktag_cli.methods.linear.guesser import learn_candidates
from weaktag_cli.methods.linear.setup import BestPass, new_index, resource_tables
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.model import Model

MARGIN = 3.0
"""A tag whose own features put it this far (in nats) behind the best is not searched."""
FREQUENT = 100

_QUICK_TOKENS, _THOROUGH_TOKENS = 800_000, 1_000_000
_LARGE_WORDS, _LARGE_PRUNING = 100_000, (2.5, 0.1)  # a large treebank alone loses nothing by a harder pruning
_MAX_RAW_WORDS = 30_000_000

_LEXICAL = frozenset({"word", "norm", "end5", "end6", "stem1", "stem2", "stem3"})
_CASED = frozenset({"word", "casing", "shape"})
_FROM_RAW_TEXT = frozenset({*VECTOR_ATTRIBUTES, *USAGE_ATTRIBUTES})

_FEATURE_VIEWS: list[Callable[[Template], bool]] = [
    lambda template: _FROM_RAW_TEXT.isdisjoint(template.attributes()),
    lambda template: not any(name in _LEXICAL and at == 0 for name, at in template.terms),
    lambda template: _CASED.isdisjoint(template.attributes()),
]
"""Three CRFs, each without one group of features: those from raw text, the word's identity, its casing."""


def _prepare(
    data: TrainingData,
    features: FeatureSet,
    tables: Sequence[WordTable],
    margin: float = MARGIN,
    least_weight: float = LEAST_WEIGHT,
) -> tuple[CrfLearner, Examples]:
    index = new_index(features, tables, data.lang)
    examples = index.examples(data.corpus, grow=True, min_count=2)
    candidates = learn_candidates(data.corpus, "frequent", None, data.override, data.lang, FREQUENT)
    return CrfLearner(data.tags, index, candidates, data.seed, margin, least_weight), examples


def _usage(data: TrainingData, raw: Corpus, tables: Sequence[WordTable], schedule: Schedule) -> WordTable:
    """Self-training features: the tags that a first model, without them, gives each word of the raw text."""
    learner, examples = _prepare(data, named_features("thorough"), tables)
    first = learner.fit(examples, Supervision.of(data.corpus), schedule)
    text = raw.head(_MAX_RAW_WORDS) if raw.n_words > _MAX_RAW_WORDS else raw
    return usage_table(text, predict(first, text), len(data.tags), data.lang)


def train_supervised(data: TrainingData, iterations: int | None = None) -> Model:
    n_words, supervision = data.corpus.n_words, Supervision.of(data.corpus)
    best = BestPass(data.dev) if data.dev else None
    quick = Schedule(passes_for(n_words, _QUICK_TOKENS), rate=0.12, dropout=0.2)
    if not (data.dictionary or data.raw or data.vectors):
        pruning = _LARGE_PRUNING if n_words >= _LARGE_WORDS else (MARGIN, LEAST_WEIGHT)
        learner, examples = _prepare(data, named_features("quick"), [], *pruning)
        return learner.fit(examples, supervision, quick.with_passes(iterations), best)
    features = named_features("thorough")
    tables = resource_tables(data, data.corpus, features.attributes())
    schedule = Schedule(passes_for(n_words, _THOROUGH_TOKENS), rate=0.07, dropout=0.25, averaged=True)
    if data.raw:
        tables.append(_usage(data, data.raw, tables, schedule))
    learner, examples = _prepare(data, features, tables)
    return learner.fit_views(examples, supervision, schedule.with_passes(iterations), _FEATURE_VIEWS, best)
