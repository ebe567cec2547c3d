"""The best tagger that we know how to make from the data given. docs/methods/auto.md has the table."""

from dataclasses import dataclass

import numpy as np

from weaktag_cli.errors import UsageError
from weaktag_cli.features.tag_parts import is_positional
from weaktag_cli.methods.linear.crf_learner import MAX_CRF_TAGS
from weaktag_cli.methods.protocol import Method, TrainingData
from weaktag_cli.methods.registry import method_named
from weaktag_cli.methods.supervised import train_supervised
from weaktag_cli.model import Model
from weaktag_cli.tagset import UPOS, standard

TREEBANK_WORDS = 15_000
"""From this many gold words on, weak sources serve only as features."""

_PROJECTED_SHARE = 0.01  # of tokens with several tags


@dataclass(frozen=True)
class Options:
    iterations: int | None = None


def _delegate(name: str, reason: str, data: TrainingData, options: Options) -> Model:
    method = method_named(name)
    if unused := method.unused_input(data.optional_inputs()):
        raise UsageError(
            f"--{unused} does not apply to {name}, which --method auto chooses for {reason}; "
            "leave it out, or name another method"
        )
    settings = method.options(iterations=options.iterations) if options.iterations else method.options()
    model = method.train(data, settings)
    model.settings["recipe"] = name
    return model


def _is_projected(data: TrainingData) -> bool:
    """Gold text may have a few sets of tags too: doubtful cases, or an override's words."""
    corpus, override = data.corpus, data.override
    several = corpus.words[corpus.sets.sizes()[corpus.candidates] > 1]
    n_own = sum(
        n
        for word, n in zip(*np.unique(several, return_counts=True), strict=True)
        if not (override and override.lookup(corpus.vocab[word]))
    )
    return not data.opinions and n_own > _PROJECTED_SHARE * corpus.n_words


def _train_weak(data: TrainingData, ambiguous: bool, options: Options) -> Model:
    from weaktag_cli.methods.weak.data import WeakData
    from weaktag_cli.methods.weak.recipe import train_weak

    model = train_weak(WeakData.of(data, ambiguous), options.iterations)
    model.settings["recipe"] = "weak"
    return model


def train(data: TrainingData, options: Options) -> Model:
    ambiguous, n_labelled = _is_projected(data), np.count_nonzero(data.corpus.candidates)
    upos = standard(data.tags) is UPOS and (
        not data.dictionary or standard(data.dictionary.tag_names()) is UPOS
    )
    weak_sources = data.opinions or (data.dictionary and (data.raw or not n_labelled))
    if upos and (ambiguous or (weak_sources and n_labelled < TREEBANK_WORDS)):
        return _train_weak(data, ambiguous, options)
    large = len(data.tags) > MAX_CRF_TAGS or is_positional(data.tags)
    if not n_labelled:
        return _delegate(
            "hmm" if len(data.tags) > 100 else "shmm", "untagged text outside UPOS", data, options
        )
    if large:
        return _delegate("perceptron", "a large tagset", data, options)
    model = train_supervised(data, options.iterations)
    model.settings["recipe"] = "supervised"
    return model


METHODS = {"auto": Method(Options, train, inputs=("dict", "raw", "vectors", "dev", "teacher"))}
