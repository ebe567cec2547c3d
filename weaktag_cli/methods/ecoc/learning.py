"""Train an ECOC model: the examples of Algorithm 1, a code, and the banks of SVMs."""

from typing import TYPE_CHECKING

import numpy as np
from threadpoolctl import threadpool_limits

from weaktag_cli.corpus import UNLABELLED, Corpus
from weaktag_cli.errors import UsageError, WeaktagError, log
from weaktag_cli.lexicon.constraints import constrained
from weaktag_cli.lexicon.packed import pack_dictionary
from weaktag_cli.methods.ecoc.banks import CHOOSING, GUESSING
from weaktag_cli.methods.ecoc.columns import default_length, default_threshold, draw_columns
from weaktag_cli.methods.ecoc.svms import FITTERS, WindowExamples
from weaktag_cli.methods.ecoc.word_rows import WordRows, pack_vectors, windows_of, with_random_stand_in
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.model import Model
from weaktag_cli.rawtext.embedding import embed_corpus
from weaktag_cli.rawtext.vectors import Vectors

if TYPE_CHECKING:
    from weaktag_cli.methods.ecoc import Options

MAX_EXAMPLES = 200_000
"""A longer text is sampled: accuracy has levelled off well before."""

_OWN_SCALE = {CHOOSING: 0.15, GUESSING: 2.0}  # of a word's own vector, beside its neighbours'
_DAMPING = {CHOOSING: 0.35, GUESSING: 0.5}  # an example's weight falls by this power of its group's size
_TOKEN_LABELS_SHARE = 0.05
_SMOOTHING = 5


def learn_model(data: TrainingData, options: "Options") -> Model:
    if data.corpus.n_words and data.raw and data.vectors:
        raise UsageError("ecoc would not use --raw: it learns from the corpus, and --vectors are given")
    if len(data.tags) < 2:
        raise WeaktagError("ecoc needs at least two different tags")
    text = constrained(data.corpus if data.corpus.n_words or not data.raw else data.raw, data.dictionary)
    rng = np.random.default_rng(data.seed)
    threshold = default_threshold(text.n_words) if options.threshold is None else options.threshold
    columns = draw_columns(
        text, options.code_length or default_length(len(data.tags)), threshold, rng, options.paper
    )

    listed = list(data.dictionary.entries) if data.dictionary else []
    arrays = pack_vectors(data.vectors or _own_vectors(data), [*text.vocab, *listed], data.lang)
    arrays.update(pack_dictionary(data.dictionary, data.tags), codewords=columns.codewords)
    if options.paper:
        with_random_stand_in(arrays, rng)
    vectors = WordRows(arrays, data.lang)
    covered = text.counts()[vectors.listed(text.vocab) >= 0].sum() / text.n_words
    if covered < 0.5:
        log.warning(f"only {covered:.0%} of the words have a vector; is there enough text in this language?")

    tokens = np.flatnonzero(text.candidates != UNLABELLED)
    if len(tokens) > MAX_EXAMPLES:
        tokens = np.sort(rng.choice(tokens, MAX_EXAMPLES, replace=False))
    windows = windows_of(vectors.rows(text.vocab)[text.words], text.offsets)[tokens]
    examples = WindowExamples(vectors.matrix, windows, columns.sides[text.candidates[tokens]])
    length = columns.codewords.shape[1]
    log.info(
        f"{length} columns for {len(data.tags):,} tags, each with "
        f"{np.count_nonzero(examples.sides) // length:,} of {text.n_words:,} words as examples on average"
    )

    # Weight up rare candidate sets for the choosing bank, and rare words for the guessing bank.
    groups = {GUESSING: text.words[tokens]}
    if not (options.paper or _has_token_labels(text)):
        groups[CHOOSING] = text.candidates[tokens]
    with threadpool_limits(1):  # the order of the sums would otherwise depend on the machine
        for name, group in groups.items():
            weights = (np.bincount(group)[group] + _SMOOTHING) ** -(0.0 if options.paper else _DAMPING[name])
            scales = np.array([1, 1 if options.paper else _OWN_SCALE[name], 1], np.float32)
            fitted = FITTERS[options.learner](examples, weights, scales, rng, not options.paper)
            arrays.update({f"{name}.{part}": array for part, array in fitted.items()})
    params = {
        "learner": options.learner,
        "decoding": options.decoding,
        "unconstrained": options.unconstrained,
        "choosing": CHOOSING in groups,
    }
    return Model("ecoc", data.tags, params, arrays, settings={"code_length": length, "threshold": threshold})


def _own_vectors(data: TrainingData) -> Vectors:
    text = Corpus.concatenate([part for part in (data.corpus, data.raw) if part and part.n_words])
    return embed_corpus(text, seed=data.seed, lang=data.lang)


def _has_token_labels(text: Corpus) -> bool:
    """Whether words' candidates vary with the sentence, as gold and projected tags do.

    Then a word is an example for its own ambiguity, and its vector is wanted in full.
    """
    pairs = np.unique(text.words * np.int64(len(text.sets)) + text.candidates)
    varied = np.bincount(pairs // len(text.sets), minlength=len(text.vocab)) > 1
    return bool(text.counts()[varied].sum() > _TOKEN_LABELS_SHARE * text.n_words)
