"""python -m benchmarks.peers NAME (train | tag) MODEL FILE: learn from gzipped CoNLL-U, or tag tokens."""

import gzip
import os
import sys
from importlib import import_module
from itertools import islice

from benchmarks.peers import Tagged, Tagger

_LINES_AT_ONCE = 1000


def _treebank(path: str) -> Tagged:
    with gzip.open(path, "rt", encoding="utf-8") as file:
        blocks = file.read().strip().split("\n\n")
    rows = ([line.split("\t") for line in block.split("\n")] for block in blocks)
    return [[(row[1], row[3]) for row in sentence if row[0].isdigit()] for sentence in rows]


def _write_inline(tagger: Tagger, path: str) -> None:
    with open(path, encoding="utf-8", newline="\n") as file:
        while batch := [line[:-1].split(" ") for line in islice(file, _LINES_AT_ONCE)]:
            pairs = (zip(words, tags, strict=True) for words, tags in zip(batch, tagger(batch), strict=True))
            sys.stdout.buffer.write("".join(" ".join(map("/".join, line)) + "\n" for line in pairs).encode())


def main() -> None:
    name, action, model, path = sys.argv[1:]
    os.environ.update(RAYON_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # idle threads would count as CPU time
    peer = import_module(f"benchmarks.peers.{name}_peer")
    if action == "train":
        peer.train(_treebank(path), model)
    else:
        _write_inline(peer.load(model), path)


main()
