"""The recipe for little or no labelled text, on UPOS (docs/methods/auto.md).

1. The evidence model gives each token of the text a probability for each tag.
2. Teachers' tags are weighed in, and an HMM brings each token's tag into line with its neighbours'.
3. A CRF learns from the result, with heavy dropout, so that it takes the pattern and leaves the noise.
4. If there are gold sentences, the same CRF goes on to learn from those.
"""

from dataclasses import replace
from importlib import import_module

import numpy as np
from threadpoolctl import threadpool_limits

from weaktag_cli.cores import meanwhile
from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import log
from weaktag_cli.features.templates import named_features
from weaktag_cli.methods.linear.crf_learner import CrfLearner, Schedule, Supervision
from weaktag_cli.methods.linear.guesser import learn_candidates
from weaktag_cli.methods.linear.setup import BestPass, new_index, resource_tables
from weaktag_cli.methods.supervised import MARGIN
from weaktag_cli.methods.training import known_words
from weaktag_cli.methods.weak.data import WeakData, sample
from weaktag_cli.methods.weak.labelling import in_context, token_probabilities
from weaktag_cli.methods.weak.tables import Table, shares
from weaktag_cli.methods.weak.teachers import teacher_odds
from weaktag_cli.methods.weak.weights import built_in_weights
from weaktag_cli.model import Model
from weaktag_cli.tagset import UPOS

_TAUGHT_WORDS = 300_000  # of translated text, and as many again of other text
_WEAK = Schedule(passes=2, rate=0.07, dropout=0.5)
_GOLD = Schedule(passes=15, rate=0.05, dropout=0.5)
_LEAST_TOKENS, _MAX_PASSES = 150_000, 10  # a very small text gets more passes


def label_text(given: WeakData) -> tuple[Corpus, Table]:
    """A sample of the text, and its [token, tag] probabilities."""
    data, opinions, readings = given.data, given.opinions, given.readings()
    weights, setting = opinions.weights or built_in_weights(), "bitext" if opinions.sources else "dictionary"
    text, tokens = sample(given.text, opinions, _TAUGHT_WORDS, data.seed)
    rest = np.mean([token_probabilities(e, weights, setting, tokens, data.seed) for e in readings], axis=0)
    if len(opinions.sources) > 1:
        named = zip(opinions.sources, readings[0].votes.weights, strict=True)
        log.info("Weights of the sources: %s.", ", ".join(f"{source.name} {w:.2f}" for source, w in named))
    probabilities, types = (rest + 1e-9) * text.sets.mask(len(UPOS))[text.candidates], readings[0].types
    informed = bool(opinions.sources or data.dictionary or data.override or given.gold.n_words)
    for teacher in opinions.at(np.arange(types.text.n_words)).teachers:
        odds, agreement = teacher_odds(teacher, types, tokens, rest if informed else None)
        probabilities *= odds
        if informed:
            log.info("%s agrees with the other evidence with a kappa of %.2f.", teacher.name, agreement)
    return text, in_context(shares(probabilities), text.offsets)


def train_weak(given: WeakData, iterations: int | None = None) -> Model:
    data, gold = replace(given.data, vectors=given.vectors), given.gold
    features = named_features("weak")
    import_module("sklearn.cluster")  # so that the limit covers its libraries too
    with threadpool_limits(1):
        tables = meanwhile(data.jobs, resource_tables, data, given.text, features.attributes())
        text, probabilities = label_text(given)
        index = new_index(features, tables(), data.lang)
    evidence = probabilities / probabilities.max(axis=1, keepdims=True)
    taught = Supervision(
        np.arange(text.n_words, dtype=np.int32), evidence, np.ones(text.n_sentences, np.float32)
    )

    gold_examples = index.examples(gold, grow=True) if gold.n_words else None
    examples = index.examples(text, grow=True, min_count=2)
    candidates = learn_candidates(gold, "all", None, data.override, data.lang, restrict_marks=True)
    learner = CrfLearner(UPOS, index, candidates, data.seed, MARGIN)
    best = BestPass(data.dev) if data.dev else None
    n_passes = min(_MAX_PASSES, max(_WEAK.passes, _LEAST_TOKENS // text.n_words))
    model = learner.fit(examples, taught, _WEAK.with_passes(iterations or n_passes), best)
    if gold_examples:
        learner.forget_gradients()
        model = learner.fit(gold_examples, Supervision.of(gold), _GOLD, best)
    seen = Corpus.concatenate([given.text, gold]).compact()
    model.arrays["known"] = known_words(seen)
    model.settings.update(words=seen.n_words, sentences=seen.n_sentences)
    return model
