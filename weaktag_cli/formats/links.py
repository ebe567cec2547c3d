"""Word links, and their Pharaoh files: a line a pair, with ``i-j`` for source word i and target word j."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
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
            pair + 1,
            f"{'1 link points' if n_links == 1 else f'{n_links} links point'} past the {side} sentence's "
            f"{corpus.lengths()[pair]} words; was the text tokenised differently when it was aligned? "
            "Links are source-target, counted from 0",
        )


def read_links(path: AnyPath, bitext: Bitext, encoding: str | None = None) -> LinkFile:
    """Read a line of links for each pair. Blank lines and empty pairs at the very end need not match."""
    lines = []
    for number, line in read_lines(path, encoding):
        links = line.partition("|||")[0]  # fast_align can add a score
        if not _LINE.fullmatch(links):
            bad = next((word for word in line.split() if not _LINK.fullmatch(word)), line)
            raise InputError(path, number, f"{bad!r:.40} is not a link; expected links such as 0-0 1-2")
        lines.append(links)
    extra_links = any(map(str.strip, lines[bitext.n_pairs :]))
    if extra_links or not bitext.empty_pairs()[len(lines) :].all():
        cause = f"{len(lines):,} lines of links, but {bitext.name} has {bitext.n_pairs:,} sentence pairs"
        raise InputError(path, None, cause)
    counts = [line.count("-") for line in lines]
    numbers = np.fromstring(" ".join(["0", *lines]).replace("-", " ").strip(), np.int64, sep=" ")[1:]
    return LinkFile(path, np.repeat(np.arange(len(lines)), counts), numbers[::2], numbers[1::2])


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
