"""What a word's links say: their classes and tags, and how like a true translation they look."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from anyascii import anyascii

from weaktag_cli.methods.weak.features.block import Block, columns
from weaktag_cli.methods.weak.link_classes import TAG_OF_CLASS
from weaktag_cli.methods.weak.tables import Table, grouping, shares
from weaktag_cli.methods.weak.votes import Votes
from weaktag_cli.methods.weak.word_types import WordTypes

_FORM_VOTES = 2  # a type's own votes are smoothed with this many from all the casings of its form
_SOUNDS = str.maketrans("bdgcqzvjx", "ptkkksfik", "aeiouyhw'`")


@dataclass(frozen=True)
class LinkCounts:
    classes: Table  # [type, class] shares of its translated uses, UNLINKED included
    tags: Table  # [type, tag] shares of its links, shrunk towards nothing if there are few
    form_tags: Table  # [form, tag] links
    form_uses: Table  # [form] translated uses

    @classmethod
    def of(cls, types: WordTypes, votes: Votes) -> "LinkCounts":
        own = (types.by_type @ votes.by_token).toarray()
        by_form = types.by_form @ own
        classes = own + _FORM_VOTES * shares(by_form, 0.5)[types.form_ids]
        classes /= own.sum(axis=1, keepdims=True) + _FORM_VOTES
        form_tags = by_form @ TAG_OF_CLASS
        n_links = form_tags.sum(axis=1, keepdims=True)[types.form_ids]
        tags = shares(classes @ TAG_OF_CLASS) * n_links / (n_links + 0.5)
        return cls(classes, tags, form_tags, by_form.sum(axis=1))


def link_features(types: WordTypes, votes: Votes, links: LinkCounts) -> Iterator[Block]:
    rates = links.classes @ TAG_OF_CLASS
    n_links, n_uses = links.form_tags.sum(axis=1)[types.form_ids], links.form_uses[types.form_ids]
    amounts = columns(rates.sum(axis=1), np.log1p(n_links) / 5, np.log1p(n_uses) / 5, np.minimum(n_links, 1))
    yield Block("projected tags", np.sqrt(links.tags), amounts)
    yield Block("link rates", rates)
    yield Block("translations", None, _translations(types, votes)[types.form_ids])


def _consonants(word: str) -> str:
    """The first consonants of a word in any script, with like sounds merged: a rough key for names."""
    return (word if word.isascii() else anyascii(word).lower()).translate(_SOUNDS)[:4]


def _translations(types: WordTypes, votes: Votes) -> Table:
    """[form, feature] means over its links: how exclusive the pair is, how common, and how alike in sound."""
    sums = np.zeros((len(types.forms), 6), np.float32)
    sounds = list(map(_consonants, types.forms)) if votes.sources else []
    for weight, source in zip(votes.weights, votes.sources, strict=True):
        linked, n_words = source.partners >= 0, len(source.source_words)
        if not linked.any():
            continue
        pairs, counts = np.unique(
            types.token_forms[linked] * np.int64(n_words) + source.partners[linked], return_counts=True
        )
        forms, partners = np.divmod(pairs, n_words)
        source_sounds = list(map(_consonants, source.source_words))
        listed = list(zip(forms.tolist(), partners.tolist(), strict=True))
        traits = columns(
            1,
            counts / (np.bincount(forms, counts)[forms] + 0.5),
            counts / source.source_counts[partners],
            np.log1p(1e6 * source.source_counts[partners] / source.source_counts.sum()) / 10,
            [types.forms[form] == source.source_words[word] for form, word in listed],
            [len(key := source_sounds[word]) > 1 and sounds[form].startswith(key) for form, word in listed],
        )
        sums += grouping(forms, len(sums)) @ (traits * (weight * counts[:, None]).astype(np.float32))
    return sums[:, 1:] / (sums[:, :1] + 0.3)
