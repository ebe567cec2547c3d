"""A word's capitals, characters, length and frequency, and the tags of the words that share its affixes."""

from collections.abc import Iterator

import numpy as np

from weaktag_cli.corpus import Ids
from weaktag_cli.features.usage import Capitals, inner_tokens
from weaktag_cli.methods.weak.features.block import Block, columns
from weaktag_cli.methods.weak.features.links import LinkCounts
from weaktag_cli.methods.weak.tables import Table, numbered, shares, sums_of_others
from weaktag_cli.methods.weak.word_types import WordTypes
from weaktag_cli.spelling import is_small
from weaktag_cli.tagset import UPOS

_SHORTER_AFFIX_WORDS = 3  # an affix's tags are smoothed with this many words' worth of the next shorter one's


def casing(types: WordTypes, capitals: Capitals) -> Table:
    """[type, feature]: it has a name's capital; it usually has; it lacks one; its case tells nothing."""
    n_inner = types.by_form @ (types.by_type @ inner_tokens(types.text).astype(np.float32))
    n_capitals = types.by_form @ (types.counts * types.inner_capital)
    habit = ((n_capitals + 0.3) / (n_inner + 1))[types.form_ids]
    telling = types.capital & (capitals is Capitals.NAMES)
    name = telling * np.where(types.inner_capital, 1, habit)
    small = np.array([is_small(word[:1]) for word in types.spellings], bool) & (
        capitals is not Capitals.NOTHING
    )
    return columns(name, name * habit, small, types.lettered & ~telling & ~small)


def form_features(types: WordTypes, by_form: Table, case: Table) -> Block:
    """``by_form`` has the tags that a type's characters alone would give it."""
    words, counts = types.spellings, types.form_counts
    lengths = np.array(list(map(len, types.forms)), np.float32)
    frequency = np.log(1e6 * counts / counts.sum())
    rank = np.argsort(np.argsort(-counts, kind="stable"))
    of_form = columns(
        np.log(lengths / np.average(lengths, weights=counts)) / 2,
        lengths == 1,
        frequency / 8,
        np.maximum(frequency - 6, 0) / 3,
        1 / counts,
        1 / np.sqrt(1 + rank / 10),
    )
    of_type = columns(
        *(by_form[:, UPOS.ids[name]] for name in ("PUNCT", "SYM", "NUM")),
        types.lettered,
        [len(word) > 1 and word.isupper() for word in words],
        [any(map(str.isdigit, word)) for word in words],
        [word.endswith(".") for word in words],
        *([mark in word for word in words] for mark in "-' "),
    )
    return Block("form", None, np.hstack([case, of_type, of_form[types.form_ids]]))


def affix_features(types: WordTypes, links: LinkCounts, listed: Table, guesses: Table) -> Iterator[Block]:
    """``guesses`` are [form, tag]. A word's own tags are left out of its affixes'."""
    endings = [numbered(form[-length:] for form in types.forms) for length in (1, 2, 3, 4)]
    starts = [numbered(form[:length] for form in types.forms) for length in (1, 2, 3, 4, 5, 7)]
    projected, entries = shares(links.form_tags, 0.5), shares(types.by_form @ listed)
    for name, affixes, tags in (
        ("endings' links", endings, projected),
        ("endings' entries", endings, entries),
        ("endings' guesses", endings, guesses),
        ("prefixes", starts[:3], (projected + entries) / 2),
        ("stems", starts[3:], (projected + entries) / 2),
    ):
        yield Block(name, np.sqrt(_interpolated(affixes, tags))[types.form_ids])


def _interpolated(affixes: list[Ids], tags: Table) -> Table:
    found = np.zeros_like(tags)
    for groups in affixes:
        others = sums_of_others(groups, tags)
        found = (others + _SHORTER_AFFIX_WORDS * found) / (
            others.sum(axis=1, keepdims=True) + _SHORTER_AFFIX_WORDS
        )
    return found


def peer_features(types: WordTypes, links: LinkCounts, listed: Table, case: Table) -> Block:
    """The projected tags of the words with the same entry, casing and rough frequency."""
    frequent = types.form_counts[types.form_ids] > types.text.n_words / 5000
    traits = np.column_stack([listed > 0, case[:, [0, 2]] > 0.5, types.lettered, frequent])
    groups = numbered((traits @ (1 << np.arange(traits.shape[1]))).tolist())
    return Block("peers", np.sqrt(shares(sums_of_others(groups, links.tags), 2)))
