"""The recipe for little or no labelled text, on UPOS (docs/methods/auto.md).

1. Every token gets a clue: from its link, or, without a bitext, from an HMM held to the dictionary.
2. Clues, entries, capitals and a speaker's answers give each word a weight for each tag.
3. A few rounds of EM turn those into probabilities for each token.
4. A CRF learns from them, with heavy dropout, so that it takes the pattern and leaves the noise.
5. If there are gold sentences, the same CRF goes on to learn from those.
"""

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.features.templates import named_features
from weaktag_cli.methods.linear.crf_learner import CrfLearner, Schedule, Supervision
from weaktag_cli.methods.linear.guesser import learn_candidates
from weaktag_cli.methods.linear.setup import BestPass, new_index, resource_tables
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.methods.supervised import MARGIN
from weaktag_cli.methods.weak.agreement import tag_probabilities
from weaktag_cli.methods.weak.clues import Clues
from weaktag_cli.methods.weak.word_weights import weigh_words
from weaktag_cli.model import Model
from weaktag_cli.tagset import UPOS

MAX_TEXT_WORDS = 2_000_000
"""Of text without clues of its own, at most this much is tagged by the HMM."""

_TAUGHT_WORDS = 300_000
_SOFTENING = 0.3  # EM is too sure of itself
_WEAK = Schedule(passes=2, rate=0.05, dropout=0.5)
_GOLD = Schedule(passes=15, rate=0.05, dropout=0.5)
_LEAST_TOKENS, _MAX_PASSES = 150_000, 10  # a very small text gets more passes


def train_weak(
    data: TrainingData, text: Corpus, clues: Clues, gold: Corpus | None, iterations: int | None = None
) -> Model:
    """``text`` has a clue for each token; word vectors come from ``data.raw``. Everything is in UPOS."""
    if len(clues.ids) != text.n_words:
        raise ValueError("the clues are not those of this text")
    words, clue_weights = weigh_words(text, clues, data.dictionary, data.override, gold, data.lang)
    probabilities = tag_probabilities(text, words, clues, clue_weights)

    chosen, tokens = text.sample(_TAUGHT_WORDS, data.seed)
    evidence = probabilities[tokens] ** _SOFTENING
    evidence /= evidence.max(axis=1, keepdims=True)
    del probabilities
    taught = Supervision(
        np.arange(len(tokens), dtype=np.int32), evidence, np.ones(chosen.n_sentences, np.float32)
    )

    features = named_features("weak")
    tables = resource_tables(data, text, features.attributes())
    index = new_index(features, tables, data.lang)
    gold_examples = index.examples(gold, grow=True) if gold else None
    examples = index.examples(chosen, grow=True, min_count=2)
    candidates = learn_candidates(text.head(0), "all", None, data.override, data.lang)
    learner = CrfLearner(UPOS, index, candidates, data.seed, MARGIN)
    best = BestPass(data.dev) if data.dev else None
    n_passes = min(_MAX_PASSES, max(_WEAK.passes, _LEAST_TOKENS // chosen.n_words))
    model = learner.fit(examples, taught, _WEAK.with_passes(iterations or n_passes), best)
    if gold and gold_examples:
        learner.forget_gradients()
        model = learner.fit(gold_examples, Supervision.of(gold), _GOLD, best)
    return model
