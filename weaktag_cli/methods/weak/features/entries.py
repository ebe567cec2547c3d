"""What the dictionary says of a word, and of the entries that it may be an inflection or a compound of."""

from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.weak.features.block import Block, columns
from weaktag_cli.methods.weak.tables import N_TAGS, Table, shares, tag_masks
from weaktag_cli.methods.weak.word_types import WordTypes

_LONGEST_PART = 20


def entry_features(types: WordTypes, dictionary: Dictionary | None, listed: Table) -> Iterator[Block]:
    entries = dictionary.entries if dictionary else {}
    known = listed.any(axis=1)
    words, found = types.lettered, types.lettered & known
    coverage = found @ types.counts / (words @ types.counts + 1), found.sum() / (words.sum() + 1)
    exact = [word in entries for word in types.spellings]
    yield Block("entry", listed, np.hstack([shares(listed), columns(known, exact, *coverage)]))
    for name, at_start in ("listed start", True), ("listed end", False):
        tags, others = _listed_parts(types.forms, entries, at_start)
        yield Block(name, tags[types.form_ids], others[types.form_ids])
    tags, others = _nearest_entries(types.forms, entries)
    yield Block("nearest entries", tags[types.form_ids], others[types.form_ids])


def _listed_parts(
    forms: list[str], entries: dict[str, tuple[str, ...]], at_start: bool
) -> tuple[Table, Table]:
    """The tags of the longest entry that starts or ends each form, and how much of the form it is."""

    def longest(form: str) -> str:
        for length in range(min(len(form) - 1, _LONGEST_PART), len(form) // 3, -1):
            if (part := form[:length] if at_start else form[-length:]) in entries:
                return part
        return ""

    parts = list(map(longest, forms)) if entries else [""] * len(forms)
    lengths = np.array(list(map(len, parts)), np.float32)
    share = lengths / np.array(list(map(len, forms)), np.float32)
    tags = shares(tag_masks([entries.get(part, ()) for part in parts]))
    return tags * share[:, None], columns(share, np.minimum(lengths, 8) / 8)


def _shared_start(one: str, other: str) -> str:
    while not other.startswith(one):
        one = one[:-1]
    return one


def _nearest_entries(forms: list[str], entries: dict[str, tuple[str, ...]]) -> tuple[Table, Table]:
    """The tags of the other entries that start most like each form, such as its infinitive."""
    words = sorted(word for word in entries if " " not in word and word == word.lower())
    totals = np.zeros((len(words) + 1, N_TAGS))
    np.cumsum(shares(tag_masks([entries[word] for word in words])), axis=0, out=totals[1:])
    bounds, share = np.zeros((len(forms), 4), np.int64), np.zeros((len(forms), 1), np.float32)
    for index, form in enumerate(forms if words else ()):
        place = bisect_left(words, form)
        after = place + (words[place : place + 1] == [form])
        nearest = words[max(place - 1, 0) : place] + words[after : after + 1]
        start = max((_shared_start(word, form) for word in nearest), key=len, default="")
        if 3 * len(start) > len(form):
            bounds[index] = bisect_left(words, start), place, after, bisect_left(words, start + "\U0010ffff")
            share[index] = len(start) / len(form)
    others = np.maximum((totals[bounds[:, 1::2]] - totals[bounds[:, ::2]]).sum(axis=1), 0).astype(np.float32)
    return np.sqrt(shares(others, 1e-3)) * share, share
