"""One set of links from those of two directions (Och and Ney 2003; Koehn et al. 2003).

*Forward* links give each target word at most one source word; *reverse* links do the opposite.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.errors import UsageError
from weaktag_cli.formats.bitext import Bitext
from weaktag_cli.formats.links import Links

Symmetriser = Callable[[Links, Links, Bitext], Links]

_NEIGHBOURS = [(di, dj) for di in (-1, 0, 1) for dj in (-1, 0, 1) if di or dj]


def _among(links: Links, choices: Links, bitext: Bitext) -> NDArray[np.bool_]:
    """[link] whether the forward links ``choices`` have it."""
    partner = np.full(bitext.target.n_words, -1)
    partner[choices.target] = choices.source
    return partner[links.target] == links.source


def _intersection(forward: Links, reverse: Links, bitext: Bitext) -> Links:
    return reverse.select(_among(reverse, forward, bitext))


def _grow_diag_final_and(forward: Links, reverse: Links, bitext: Bitext) -> Links:
    """Grow the intersection into neighbouring links of the union that cover a new word, then add the
    links that cover two new words."""
    shared = _intersection(forward, reverse, bitext)
    union = Links.merged([forward, reverse])
    kept = _among(union, shared, bitext)
    source_linked, target_linked = set(shared.source.tolist()), set(shared.target.tolist())
    links = set(zip(shared.source.tolist(), shared.target.tolist(), strict=True))
    pair_of = np.repeat(np.arange(bitext.n_pairs), bitext.source.lengths()).tolist()
    rest = np.flatnonzero(~kept)
    waiting = list(zip(rest.tolist(), union.source[rest].tolist(), union.target[rest].tolist(), strict=True))

    def add(link: int, i: int, j: int) -> None:
        kept[link] = True
        links.add((i, j))
        source_linked.add(i)
        target_linked.add(j)

    n_before = -1
    while n_before != len(links):
        n_before = len(links)
        waiting = [(link, i, j) for link, i, j in waiting if i not in source_linked or j not in target_linked]
        for link, i, j in waiting:
            if (i not in source_linked or j not in target_linked) and any(
                (i + di, j + dj) in links and pair_of[i + di] == pair_of[i] for di, dj in _NEIGHBOURS
            ):
                add(link, i, j)
    for link, i, j in waiting:
        if i not in source_linked and j not in target_linked:
            add(link, i, j)
    return union.select(kept)


SYMMETRISERS: dict[str, Symmetriser] = {
    "intersection": _intersection,
    "union": lambda forward, reverse, _: Links.merged([forward, reverse]),
    "grow-diag-final-and": _grow_diag_final_and,
    "forward": lambda forward, _reverse, _: forward,
    "reverse": lambda _forward, reverse, _: reverse,
}


def symmetriser(name: str) -> Symmetriser:
    if name not in SYMMETRISERS:
        raise UsageError(f"there is no symmetrisation {name!r}; choose from {', '.join(SYMMETRISERS)}")
    return SYMMETRISERS[name]
