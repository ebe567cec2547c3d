"""Chunks of automatically tagged text, streamed from disk in memory that does not grow with the files."""

from collections.abc import Iterator
from itertools import count, islice

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, log
from weaktag_cli.formats.reading import stream_corpus
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.spelling import normalise

SELECTIONS = ("sequential", "without-replacement", "with-replacement")
_PIECE_WORDS = 200_000


def _pieces(data: TrainingData, n_words: int) -> Iterator[Corpus]:
    """One reading of the files. Tags that the gold data lacks leave their tokens unlabelled."""
    labelled = False
    for piece in stream_corpus(list(data.auto), n_words, column=data.column, encoding=data.encoding):
        known = piece.retagged(data.tags)
        if not labelled and not (labelled := bool(known.candidates.any())):
            break
        yield known.compact().respelled(normalise)
    if not labelled:
        raise InputError(data.auto[0], None, f"no word here has one of the gold data's {data.column} tags")


def _sequential(data: TrainingData, n_words: int) -> Iterator[Corpus]:
    """Consecutive chunks. One that meets the end of the text goes on from its start, unless that repeats it."""
    pending: list[Corpus] = []
    while True:
        n_read = 0
        for piece in _pieces(data, min(n_words, _PIECE_WORDS)):
            n_read += piece.n_words
            pending.append(piece)
            while sum(part.n_words for part in pending) >= n_words:
                text = Corpus.concatenate(pending)
                chunk = text.head(n_words)
                pending = [text.select(np.arange(chunk.n_sentences, text.n_sentences)).compact()]
                yield chunk.compact()
        if n_read < n_words:
            yield Corpus.concatenate(pending)
            pending = []


def _random(data: TrainingData, n_words: int, replace: bool, first: int) -> Iterator[Corpus]:
    """Without replacement, each sentence has a fixed random point on a circle, and each chunk is the next arc."""
    total = sum(piece.n_words for piece in _pieces(data, _PIECE_WORDS))
    share = min(1.0, n_words / total)
    log.info("each pass draws %.1f%% of the %s automatically tagged words", 100 * share, f"{total:,}")
    for number in count(first):
        random = np.random.default_rng([data.seed, 2, number if replace else 0])
        parts = []
        for piece in _pieces(data, _PIECE_WORDS):
            if replace:
                copies = random.poisson(share, piece.n_sentences)
            else:
                copies = ((random.random(piece.n_sentences) - number * share) % 1 < share).astype(np.int64)
            parts.append(piece.select(np.repeat(np.arange(piece.n_sentences), copies)).compact())
        yield Corpus.concatenate(parts)


def auto_chunks(data: TrainingData, n_words: int, selection: str, n_skipped: int = 0) -> Iterator[Corpus]:
    """An endless run of chunks of about ``n_words``, the same for the same seed, from chunk ``n_skipped`` on."""
    if selection == "sequential":
        return islice(_sequential(data, n_words), n_skipped, None)
    return _random(data, n_words, selection == "with-replacement", n_skipped)
