"""The recipe for a treebank: a CRF, with features from a dictionary and raw text where there are any."""

from collections.abc import Sequence

from weaktag_cli.corpus import Corpus
from weaktag_cli.features.attributes import WordTable
from weaktag_cli.features.templates import FeatureSet, named_features
from weaktag_cli.features.usage import usage_table
from weaktag_cli.formats.model import Model
from weaktag_cli.methods.linear.crf_learner import CrfLearner, Schedule, Supervision, passes_for
from weaktag_cli.methods.linear.guesser import learn_candidates
from weaktag_cli.methods.linear.setup import BestPass, new_index, resource_tables
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.protocol import TrainingData

MARGIN = 3.0
"""A tag whose own features put it this far (in nats) behind the best is not searched."""
FREQUENT = 100

_QUICK_TOKENS, _THOROUGH_TOKENS = 800_000, 1_000_000
_MAX_RAW_WORDS = 30_000_000


def _fit(
    data: TrainingData,
    features: FeatureSet,
    tables: Sequence[WordTable],
    schedule: Schedule,
    dev: Corpus | None,
) -> Model:
    corpus = data.corpus
    index = new_index(features, tables, data.lang)
    examples = index.examples(corpus, grow=True, min_count=2)
    candidates = learn_candidates(corpus, "frequent", None, data.override, data.lang, FREQUENT)
    learner = CrfLearner(data.tags, index, candidates, data.seed, MARGIN)
    return learner.fit(examples, Supervision.of(corpus), schedule, BestPass(dev) if dev else None)


def train_supervised(data: TrainingData, iterations: int | None = None) -> Model:
    n_words = data.corpus.n_words
    quick = Schedule(passes_for(n_words, _QUICK_TOKENS), rate=0.12, dropout=0.2)
    if not (data.dictionary or data.raw or data.vectors):
        return _fit(data, named_features("quick"), [], quick.with_passes(iterations), data.dev)
    features = named_features("thorough")
    tables = resource_tables(data, data.corpus, features.attributes())
    if data.raw:
        first = _fit(
            data,
            named_features("rich") + named_features("dictionary") + named_features("vectors"),
            tables,
            quick,
            None,
        )
        raw = data.raw.head(_MAX_RAW_WORDS) if data.raw.n_words > _MAX_RAW_WORDS else data.raw
        tables.append(usage_table(raw, predict(first, raw), len(data.tags), data.lang))
    schedule = Schedule(passes_for(n_words, _THOROUGH_TOKENS), rate=0.07, dropout=0.25, averaged=True)
    return _fit(data, features, tables, schedule.with_passes(iterations), data.dev)
