"""Chunks of automatically tagged text, streamed from disk in memory that does not grow with the files."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import count, islice

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, log
from weaktag_cli.formats.reading import stream_corpus
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.methods.training import overridden

SELECTIONS = ("sequential", "without-replacement", "with-replacement")
_PIECE_WORDS = 200_000


class _Pool:
    """The files. Each iteration reads them once, in pieces that use the gold data's tags."""

    def __init__(self, data: TrainingData, names: Mapping[str, str]) -> None:
        self._data = data
        self._names = {old: new for old, new in names.items() if old not in data.tags}
        self._warned: set[str] = set()

    def __iter__(self) -> Iterator[Corpus]:
        data = self._data
        for path in data.auto:
            labelled = False
            for piece in stream_corpus(path, _PIECE_WORDS, data.reading, column=data.column):
                known = piece.retagged(data.tags, self._rename).respelled(data.orthography.spell)
                if not (labelled := labelled or bool(known.candidates.any())):
                    break
                self._warn_of_foreign_tags(path, piece)
                yield overridden(known, data.override).retagged(data.tags) if data.override else known
            if not labelled:
                raise InputError(path, None, f"no word here has one of the gold data's {data.column} tags")

    def _rename(self, name: str) -> str:
        return self._names.get(name, name)

    def _warn_of_foreign_tags(self, path: str, piece: Corpus) -> None:
        foreign = [name for name in piece.tags if self._rename(name) not in self._data.tags]
        if foreign and path not in self._warned:
            self._warned.add(path)
            log.warning("%s: tags that the gold data lacks, such as %.40r, are not learnt", path, foreign[0])


def _sequential(pool: Iterable[Corpus], n_words: int) -> Iterator[Corpus]:
    """Consecutive chunks. At the end of the text one goes on from the start, unless that would repeat."""
    pending: list[Corpus] = []
    while True:
        n_read = 0
        for piece in pool:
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


def _random(pool: Iterable[Corpus], n_words: int, replace: bool, seed: int, first: int) -> Iterator[Corpus]:
    """Each chunk takes one reading of the text, and no sentence needs to be remembered.

    With replacement, a sentence is drawn a Poisson number of times. Without, it has a fixed random point
    on a circle, and each chunk is the next arc.
    """
    total = sum(piece.n_words for piece in pool)
    share = min(1.0, n_words / total)
    log.info("each pass draws %.1f%% of the %s automatically tagged words", 100 * share, f"{total:,}")
    for number in count(first):
        random = np.random.default_rng([seed, 2, number if replace else 0])
        parts = []
        for piece in pool:
            if replace:
                copies = random.poisson(share, piece.n_sentences)
            else:
                copies = ((random.random(piece.n_sentences) - number * share) % 1 < share).astype(np.int64)
            parts.append(piece.select(np.repeat(np.arange(piece.n_sentences), copies)).compact())
        yield Corpus.concatenate(parts)


def auto_chunks(
    data: TrainingData,
    n_words: int,
    selection: str,
    n_skipped: int = 0,
    names: Mapping[str, str] | None = None,
) -> Iterator[Corpus]:
    """An endless run of chunks of about ``n_words``, the same for the same seed, from chunk ``n_skipped`` on.

    A tag that the gold data lacks is renamed by ``names``, or else leaves its token unlabelled.
    """
    pool = _Pool(data, names or {})
    if selection == "sequential":
        return islice(_sequential(pool, n_words), n_skipped, None)
    return _random(pool, n_words, selection == "with-replacement", data.seed, n_skipped)
