"""Turn tagged text into histories, and fit a weight to each feature and tag that occur together."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids, Offsets, offsets_of
from weaktag_cli.errors import UsageError, WeaktagError, log
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import KeyTable
from weaktag_cli.methods.maxent import _maxent, features
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.model import Model
from weaktag_cli.progress import track

MAX_TAGS = 4096
_MIN_VARIANCE = 0.001
_FIRST_STEP = 0.5
_CUT_OFF = 10
PAPER = {"variance": 1e6, "beam": 5, "rare": 4}


@dataclass(frozen=True)
class Options:
    iterations: int = 12  # passes over the text
    variance: float = 2.0  # of the Gaussian prior on each weight
    beam: int = 10
    rare: int = 5  # a word seen at most this often is known by its spelling only
    paper: bool = False  # Ratnaparkhi's count cut-off

    def __post_init__(self) -> None:
        if self.iterations < 1 or self.rare < 0:
            raise UsageError("--iterations must be at least 1, and --rare at least 0")
        if not _MIN_VARIANCE <= self.variance < math.inf:
            raise UsageError(f"--variance must be a number of at least {_MIN_VARIANCE}")
        if not 1 <= self.beam <= _maxent.MAX_BEAM:
            raise UsageError(f"--beam must be from 1 to {_maxent.MAX_BEAM}")


def train(data: TrainingData, options: Options) -> Model:
    corpus, n_tags = data.corpus, len(data.tags)
    if n_tags > MAX_TAGS:
        raise WeaktagError(f"{n_tags:,} tags are over maxent's limit of {MAX_TAGS:,}; use the default method")
    gold = corpus.gold()
    tagged = np.flatnonzero(gold >= 0)
    if not len(tagged):
        raise WeaktagError("maxent learns from words with exactly one tag, and there is none; try crf")
    if len(tagged) < len(gold):
        log.info(f"{len(gold) - len(tagged):,} words without exactly one tag serve as context only")
    histories, arrays, n_rows = _histories(corpus, gold, tagged, options.rare)
    answers = gold[tagged]
    if options.paper:  # a frequent word is always a feature of its own
        is_rare = np.bincount(histories[histories >= 0], minlength=n_rows)[histories] < _CUT_OFF
        is_rare[:, features.CENTRE] = False
        histories[is_rare] = -1
    fires = histories >= 0
    starts, tags, _ = _tags_by_row(histories[fires], np.repeat(answers, fires.sum(axis=1)), n_rows, n_tags)
    learner = _maxent.Learner(histories, answers, starts, tags, n_tags, options.variance)
    random = np.random.default_rng(data.seed)
    for done in track(range(options.iterations), "training", "pass"):
        learner.run_pass(random.permutation(len(answers)), _FIRST_STEP * (1 - done / options.iterations))
    arrays.update(starts=starts, tags=tags, weights=learner.weights())
    arrays.update(_tag_dictionary(corpus, tagged, answers))
    return Model("maxent", data.tags, {"beam": options.beam}, arrays)


def _histories(corpus: Corpus, gold: Ids, tagged: Offsets, rare: int) -> tuple[Ids, Arrays, int]:
    """[example, template] a row of weights or -1; the arrays that name the rows; how many rows there are."""
    n_tags = len(corpus.tags)
    before = [_neighbours(corpus, gold, distance, n_tags)[tagged] for distance in (-2, -1)]
    both = (before[0] >= 0) & (before[1] >= 0)
    pairs = np.unique(before[0][both] * (n_tags + 1) + before[1][both])
    pairs = np.stack(np.divmod(pairs, n_tags + 1), axis=1).astype(np.int32)

    keys = features.word_keys([*corpus.vocab, features.EDGE])
    frequent = np.append(corpus.counts() > rare, True)
    keys[frequent, features.SPELLING] = 0
    keys[~frequent, features.CENTRE] = 0
    distinct, places = np.unique(keys[keys != 0], return_inverse=True)
    first = n_tags + 2 + len(pairs)
    word_rows = np.full(keys.shape, -1, np.int32)
    word_rows[keys != 0] = first + places

    histories = np.zeros((len(tagged), len(features.TEMPLATES) + 3), np.int32)  # the last is the bias
    histories[:, : len(features.TEMPLATES)] = word_rows[corpus.words[tagged]]
    for slot in range(len(features.WINDOW)):
        words = _neighbours(corpus, corpus.words, slot - features.CENTRE, len(corpus.vocab))
        histories[:, slot] = word_rows[words[tagged], slot]
    histories[:, -3] = np.where(both, features.tag_rows(n_tags, pairs)[before[0], before[1]], -1)
    histories[:, -2] = np.where(before[1] >= 0, 1 + before[1], -1)
    table = KeyTable.of_keys(distinct, first + np.arange(len(distinct)))
    return histories, Arrays(features=table.slots, pairs=pairs), first + len(distinct)


def _neighbours(corpus: Corpus, values: Ids, distance: int, outside: int) -> Ids:
    """[token] the value of the token that far to its right, or ``outside`` beyond its sentence."""
    lengths = corpus.lengths()
    other = np.arange(corpus.n_words) + distance
    inside = (other >= np.repeat(corpus.offsets[:-1], lengths)) & (
        other < np.repeat(corpus.offsets[1:], lengths)
    )
    return np.where(inside, values.take(other, mode="clip"), outside).astype(np.int32)


def _tags_by_row(rows: Ids, tags: Ids, n_rows: int, n_tags: int) -> tuple[Offsets, Ids, NDArray[np.int64]]:
    """Where each row starts, the different tags seen with it, and how often each was."""
    seen, counts = np.unique(rows.astype(np.int64) * n_tags + tags, return_counts=True)
    return offsets_of(np.bincount(seen // n_tags, minlength=n_rows)), (seen % n_tags).astype(np.int32), counts


def _tag_dictionary(corpus: Corpus, tagged: Offsets, answers: Ids) -> Arrays:
    """Each word's tags, the most frequent first."""
    n_types = len(corpus.vocab)
    starts, tags, counts = _tags_by_row(corpus.words[tagged], answers, n_types, len(corpus.tags))
    order = np.lexsort((-counts, np.repeat(np.arange(n_types), np.diff(starts))))
    return Arrays(words=KeyTable.of_words(corpus.vocab).slots, word_starts=starts, word_tags=tags[order])
