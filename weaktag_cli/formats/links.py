"""Word links, and their Pharaoh files: a line a pair, with ``i-j`` for source word i and target word j."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Offsets, offsets_of
from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath, read_lines
from weaktag_cli.formats.bitext import Bitext

_LINK = re.compile(r"[0-9]{1,9}-[0-9]{1,9}")
_LINE = re.compile(rf"[ \t]*+(?:{_LINK.pattern}(?:[ \t]++|$))*+")
_PAIRS_PER_WRITE = 10_000


@dataclass(frozen=True, eq=False)
class Links:
    """Links between the tokens of a bitext, as positions in its two corpora, ordered by source."""

    source: Offsets  # [link]
    target: Offsets  # [link]
    confidence: NDArray[np.float32]  # [link] its posterior probability; 1 for a link from a file

    @classmethod
    def certain(cls, source: Offsets, target: Offsets) -> "Links":
        return cls.merged([cls(source, target, np.ones(len(source), np.float32))])

    @classmethod
    def merged(cls, parts: Sequence["Links"]) -> "Links":
        """The links of all the parts, in order, each once."""
        source = np.concatenate([np.empty(0, np.int64), *(part.source for part in parts)])
        target = np.concatenate([np.empty(0, np.int64), *(part.target for part in parts)])
        confidence = np.concatenate([np.empty(0, np.float32), *(part.confidence for part in parts)])
        _, order = np.unique(source * (target.max(initial=0) + 1) + target, return_index=True)
        return cls(source, target, confidence).select(order)

    def __len__(self) -> int:
        return len(self.source)

    def select(self, which: NDArray[np.bool_] | NDArray[np.int64]) -> "Links":
        return Links(self.source[which], self.target[which], self.confidence[which])


@dataclass(frozen=True, eq=False)
class LinkFile:
    """A Pharaoh file as it is written: positions count from each sentence's start, and are unchecked."""

    path: AnyPath
    pairs: Offsets  # [link] its line, from 0
    source: Offsets
    target: Offsets
    n_before: int = 0  # lines, if this is a part

    def placed(self, bitext: Bitext) -> Links:
        """The links in this bitext's tokens, unless one points past a sentence's end."""
        source_past = self.source >= bitext.source.lengths()[self.pairs]
        target_past = self.target >= bitext.target.lengths()[self.pairs]
        if (past := source_past | target_past).any():
            link = past.argmax()
            if source_past[link]:
                raise self._past_the_end(int(self.pairs[link]), source_past, "source", bitext.source)
            raise self._past_the_end(int(self.pairs[link]), target_past, "target", bitext.target)
        source_starts, target_starts = bitext.source.offsets[self.pairs], bitext.target.offsets[self.pairs]
        return Links.certain(source_starts + self.source, target_starts + self.target)

    def _past_the_end(self, pair: int, past: NDArray[np.bool_], side: str, corpus: Corpus) -> InputError:
        n_links = np.count_nonzero(past[self.pairs == pair])
        return InputError(
            self.path,
            self.n_before + pair + 1,
            f"{'1 link points' if n_links == 1 else f'{n_links} links point'} past the {side} sentence's "
            f"{corpus.lengths()[pair]} words; was the text tokenised differently when it was aligned? "
            "Links are source-target, counted from 0",
        )


class LinkReader:
    """Gives each part of a bitext its lines. Blank lines and empty pairs at the very end need not match."""

    def __init__(self, path: AnyPath, encoding: str | None = None) -> None:
        self._path, self._lines = path, read_lines(path, encoding)
        self._n_lines = self._n_pairs = 0
        self._name = "the bitext"

    def take(self, bitext: Bitext) -> LinkFile:
        lines, n_before = list(map(self._links_of, islice(self._lines, bitext.n_pairs))), self._n_pairs
        self._name, self._n_pairs = bitext.name, n_before + bitext.n_pairs
        if not bitext.empty_pairs()[len(lines) :].all():
            raise self._uneven()
        counts = [line.count("-") for line in lines]
        numbers = np.fromstring(" ".join(["0", *lines]).replace("-", " ").strip(), np.int64, sep=" ")[1:]
        return LinkFile(
            self._path, np.repeat(np.arange(len(lines)), counts), numbers[::2], numbers[1::2], n_before
        )

    def finish(self) -> None:
        if sum(bool(self._links_of(line).strip()) for line in self._lines):
            raise self._uneven()

    def _links_of(self, numbered: tuple[int, str]) -> str:
        self._n_lines, line = numbered
        links = line.partition("|||")[0]  # fast_align can add a score
        if not _LINE.fullmatch(links):
            bad = next((word for word in line.split() if not _LINK.fullmatch(word)), line)
            raise InputError(
                self._path, self._n_lines, f"{bad!r:.40} is not a link; expected links such as 0-0 1-2"
            )
        return links

    def _uneven(self) -> InputError:
        cause = f"{self._n_lines:,} lines of links, but {self._name} has {self._n_pairs:,} sentence pairs"
        return InputError(self._path, None, cause)


def read_links(path: AnyPath, bitext: Bitext, encoding: str | None = None) -> LinkFile:
    reader = LinkReader(path, encoding)
    found = reader.take(bitext)
    reader.finish()
    return found


def write_links(links: Links, bitext: Bitext, out: BinaryIO) -> None:
    """Write a line for every pair, so that the file stays in step with the bitext."""
    pairs = np.searchsorted(bitext.source.offsets, links.source, side="right") - 1
    source, target = links.source - bitext.source.offsets[pairs], links.target - bitext.target.offsets[pairs]
    line_starts = offsets_of(np.bincount(pairs, minlength=bitext.n_pairs))
    for first in range(0, bitext.n_pairs, _PAIRS_PER_WRITE):
        starts = line_starts[first : first + _PAIRS_PER_WRITE + 1]
        run = slice(starts[0], starts[-1])
        words = [f"{i}-{j}" for i, j in zip(source[run].tolist(), target[run].tolist(), strict=True)]
        lines = [" ".join(words[start:end]) + "\n" for start, end in pairwise((starts - starts[0]).tolist())]
        out.write("".join(lines).encode())
