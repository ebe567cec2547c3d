"""Word alignment: IBM Model 1, then the HMM of Vogel et al. (1996), in both directions at once.

The directions are trained by agreement (Liang et al. 2006): they share one table, in which a link counts
for the product of its two posteriors. We depart from those papers in four ways.

- A pair is scored from the counts of all the *other* pairs, as in collapsed sampling, so that rare words
  cannot collect links by vouching for themselves.
- A word's translations back off to those of its first letters, and these to the target word's frequency
  plus a bonus for similar spelling. That carries small bitexts and rich morphology.
- Frequent words have jump distributions of their own, and every word its own chance of NULL.
- Counts are brought up to date several times a pass, in an order drawn from the seed, so few passes do.

Counts are integers, so the result does not depend on how threads share the work.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat

import numpy as np
from anyascii import anyascii
from numpy.typing import NDArray

from weaktag_cli import progress
from weaktag_cli.cores import available_cores
from weaktag_cli.corpus import Corpus, Ids, spans
from weaktag_cli.errors import UsageError, log
from weaktag_cli.formats.bitext import Bitext
from weaktag_cli.formats.links import Links
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.transfer import _aligner, _cells
from weaktag_cli.transfer.symmetrise import symmetriser

LONGEST_SENTENCE = _aligner.LONGEST_SENTENCE
PART_CELLS = 32_000_000
"""A bitext with more cells (source word x target word) is aligned in parts, which bounds the memory."""
HMM_PASSES = 2

_MODEL1_PASSES = 2
_UPDATES_PER_PASS = 8
_PREFIX_LETTERS = 4
_BACKOFF = (20.0, 20.0)  # in links: the weight of spelling against prefixes, and of prefixes against words
_SPELLING_WEIGHT = 1.0
_MIN_CONFIDENCE = 0.35
_FREQUENT_WORDS = 100
_LONGEST_JUMP = 10  # longer ones share its count
_JUMP_BACKOFF = 30.0  # in jumps: the weight of all words' jumps against one word's

_JUMPS = np.arange(_aligner.JUMP_COLUMNS) - _aligner.JUMP_COLUMNS // 2
_BUCKETS = np.clip(_JUMPS, -_LONGEST_JUMP, _LONGEST_JUMP) + _LONGEST_JUMP
_FIRST_JUMPS = 1 / (1 + np.abs(_JUMPS - 1)) ** 2
_SHARE_OF_BUCKET = _FIRST_JUMPS / np.bincount(_BUCKETS, _FIRST_JUMPS)[_BUCKETS]


def align_bitext(
    bitext: Bitext,
    *,
    symmetrise: str = "intersection",
    passes: int = HMM_PASSES,
    lang: str | None = None,
    source_lang: str | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Links:
    """Link the words of each pair. Pairs with an empty or over-long side get no links, and are counted.

    ``passes`` are those of the HMM. The languages, the target's and the source's, only decide lower-casing.
    """
    combine = symmetriser(symmetrise)
    if passes < 1:
        raise UsageError("--iterations must be at least 1")
    source, target = _folded(bitext.source, source_lang), _folded(bitext.target, lang)
    random = np.random.default_rng(seed)
    forward, reverse = [], []
    for pairs in _parts(bitext):
        sides = _train(source.select(pairs), target.select(pairs), passes, random, jobs or available_cores())
        in_source, in_target = (spans(c.offsets[pairs], c.lengths()[pairs]) for c in (source, target))
        tokens, partners, confidence = _confident(sides[0])
        reverse.append(Links(in_source[tokens], in_target[partners], confidence))
        tokens, partners, confidence = _confident(sides[1])
        forward.append(Links(in_source[partners], in_target[tokens], confidence))
    return combine(Links.merged(forward), Links.merged(reverse), bitext)


def _folded(corpus: Corpus, lang: str | None) -> Corpus:
    text = Corpus.unlabelled(corpus.vocab, corpus.words, corpus.offsets)
    return text.respelled(lambda word: lower(normalise(word), lang))


def _parts(bitext: Bitext) -> Iterator[NDArray[np.int64]]:
    """The pairs that can be aligned, in consecutive runs of about equal size."""
    source_lengths, target_lengths = bitext.source.lengths(), bitext.target.lengths()
    cells = source_lengths * target_lengths
    too_long = (np.maximum(source_lengths, target_lengths) > LONGEST_SENTENCE) & (cells > 0)
    if too_long.any():
        log.warning(
            f"pairs not aligned because a side has over {LONGEST_SENTENCE} words: {too_long.sum():,} "
            f"(the first is pair {bitext.n_before + too_long.argmax() + 1})"
        )
    pairs = np.flatnonzero((cells > 0) & ~too_long)
    if len(pairs):
        ends = np.cumsum(cells[pairs])
        n_parts = -(-ends[-1] // PART_CELLS)
        cuts = np.searchsorted(ends, np.arange(1, n_parts) * ends[-1] // n_parts, side="right")
        yield from filter(len, np.split(pairs, cuts))


def _train(
    source: Corpus, target: Corpus, passes: int, random: np.random.Generator, jobs: int
) -> tuple[_aligner.Side, _aligner.Side]:
    source, target = source.compact(), target.compact()
    sides = _side(source), _side(target)
    likeness = _cells.compare_spellings(
        source.words, source.offsets, _romanised(source), target.words, target.offsets, _romanised(target)
    )
    aligner = _aligner.Aligner(*sides, likeness, _BACKOFF, _SPELLING_WEIGHT)
    jumps = [np.zeros((side.n_kinds, len(_JUMPS)), np.int64) for side in sides]
    with ThreadPoolExecutor(jobs) as pool:
        for hmm, batch in progress.track(_schedule(source.n_sentences, passes, random), "aligning", "batch"):
            shares = np.array_split(batch, min(jobs, len(batch)))
            results = list(pool.map(aligner.infer, shares, repeat(hmm)))
            for share, (links, source_jumps, target_jumps) in zip(shares, results, strict=True):
                aligner.commit(share, links)
                jumps[0] += source_jumps
                jumps[1] += target_jumps
            if hmm:
                for side, counts in zip(sides, jumps, strict=True):
                    side.set_jumps(_jump_weights(counts))
                    counts -= counts // _UPDATES_PER_PASS  # older, worse counts fade
    return sides


def _schedule(n_pairs: int, passes: int, random: np.random.Generator) -> list[tuple[bool, NDArray[np.int64]]]:
    """Batches of pairs, each with whether the HMM aligns it. The first pass has no counts to update."""
    batches = [(False, np.arange(n_pairs))]
    for hmm in [False] * (_MODEL1_PASSES - 1) + [True] * passes:
        shuffled = np.array_split(random.permutation(n_pairs), min(_UPDATES_PER_PASS, n_pairs))
        batches += [(hmm, np.sort(batch)) for batch in shuffled]
    return batches


def _side(corpus: Corpus) -> _aligner.Side:
    prefixes = corpus.respelled(lambda word: word[:_PREFIX_LETTERS])
    side = _aligner.Side(np.stack([prefixes.words, corpus.words]), corpus.offsets, _jump_kinds(corpus))
    side.set_jumps(np.tile(_FIRST_JUMPS, (side.n_kinds, 1)))
    return side


def _jump_kinds(corpus: Corpus) -> Ids:
    """[token] which jump distribution leads to it.

    0 is for a sentence's end, 1 for its start and 2 for most words. A frequent word has one kind for
    itself, and another for a word after it that is not frequent.
    """
    start, other = 1, 2
    by_word = np.full(len(corpus.vocab), other, np.int32)
    frequent = np.argsort(-corpus.counts(), kind="stable")[:_FREQUENT_WORDS]
    by_word[frequent] = other + 1 + np.arange(len(frequent))
    own = by_word[corpus.words]
    previous = np.roll(own, 1)
    kinds = np.where((own == other) & (previous != other), previous + len(frequent), own)
    kinds[corpus.offsets[:-1]] = start
    return kinds


def _jump_weights(counts: NDArray[np.int64]) -> NDArray[np.float64]:
    """[kind, jump] smoothed weights from expected counts."""
    bucket_starts = np.flatnonzero(np.diff(_BUCKETS, prepend=-1))
    by_bucket = np.add.reduceat(counts, bucket_starts, axis=1) / _aligner.COUNT_OF_ONE
    overall = by_bucket.sum(axis=0) + _JUMP_BACKOFF * np.bincount(_BUCKETS, _FIRST_JUMPS)
    return (by_bucket + _JUMP_BACKOFF * overall / overall.sum())[:, _BUCKETS] * _SHARE_OF_BUCKET


def _romanised(corpus: Corpus) -> list[bytes]:
    """[word id] its spelling in ASCII, so that names and loans are alike across scripts and accents."""
    return [(word if word.isascii() else anyascii(word).lower() or word).encode() for word in corpus.vocab]


def _confident(side: _aligner.Side) -> tuple[NDArray[np.int64], Ids, NDArray[np.float32]]:
    """The tokens that have a likely partner, those partners, and how likely they are."""
    partners, confidence = side.choices()
    tokens = np.flatnonzero(confidence > _MIN_CONFIDENCE)
    return tokens, partners[tokens], confidence[tokens]
