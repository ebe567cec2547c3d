"""What a link says about a target word's tag: not one tag, but a weight for each.

English treebanks settle some questions in a way of their own, so their tags are read through a table that
says what UD's guidelines would make of the same word in another language.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.formats.links import Links
from weaktag_cli.tagset import UPOS

Weights = NDArray[np.float32]

UNLINKED = 0
"""The first clue, which allows every tag."""

_TRANSLATED_AS = {
    "ADJ": "NOUN:.05 VERB:.05",
    "ADV": "ADJ:.1",
    "AUX": "VERB:.2",
    "NOUN": "ADJ:.05",
    "PROPN": "NOUN:.2",
    "SCONJ": "ADP:.1",
    "VERB": "NOUN:.05",
}

_ENGLISH = {
    ("PART", "not n't"): "ADV PART",
    ("PART", "to"): "PART ADP:.6 SCONJ:.2",
    ("PART", "'s '"): "ADP",
    ("PRON", "my your his its our their whose"): "DET PRON:.3",
    ("PRON", "her"): "PRON DET:.7",
    ("ADJ", "many few several"): "DET ADJ:.5 PRON:.2",
    ("ADJ", "other such much"): "ADJ DET:.7 PRON:.2",
    ("SCONJ", "of for by in on with without about from at to into"): "ADP SCONJ:.3",
    ("ADP", "up out down off"): "ADV ADP:.5",
    ("ADV", "when"): "SCONJ ADV:.4",
}
_ENGLISH_NOUN_BEFORE_NOUN = "NOUN ADJ:.6"


def upos_weights(text: str) -> Weights:
    """[UPOS tag] from text like ``NOUN ADJ:.5``; a tag without a number has weight 1."""
    weights = np.zeros(len(UPOS), np.float32)
    for item in text.split():
        name, _, weight = item.partition(":")
        weights[UPOS.ids[name]] = float(weight or 1)
    return weights


def upos_matrix(rows: dict[str, str]) -> Weights:
    """[tag, tag] with 1 on the diagonal and these weights off it."""
    return np.array([upos_weights(f"{rows.get(name, '')} {name}") for name in UPOS])


@dataclass(frozen=True)
class Clues:
    """One clue for each token of a text."""

    ids: Ids  # [token]
    confidence: Weights  # [token] 0 for UNLINKED
    weights: Weights  # [clue, UPOS tag], with each row's largest at 1
    conventional: NDArray[np.bool_]  # [clue] whether treebanks are known to disagree about it

    @classmethod
    def of(cls, ids: Ids, confidence: Weights, rows: Weights, conventional: Sequence[bool] = ()) -> "Clues":
        """``ids`` count UNLINKED before ``rows``; ``conventional`` describes the last rows."""
        weights = np.vstack([np.ones((1, len(UPOS)), np.float32), rows])
        flags = np.array([*[False] * (len(weights) - len(conventional)), *conventional])
        return cls(ids.astype(np.int32), (confidence * (ids > UNLINKED)).astype(np.float32), weights, flags)

    @classmethod
    def concatenate(cls, parts: Sequence["Clues"]) -> "Clues":
        """The parts must come from ``linked_clues``, so that they share their weights."""
        ids, confidence = (
            np.concatenate([p.ids for p in parts]),
            np.concatenate([p.confidence for p in parts]),
        )
        return cls(ids, confidence, parts[0].weights, parts[0].conventional)


def _english_classes(source: Corpus, tags: Ids) -> Ids:
    """[token] the row of its rule, counted after the plain tags; or its tag."""
    rules = {(UPOS.ids[tag], word): k for k, (tag, words) in enumerate(_ENGLISH) for word in words.split()}
    listed = {word for _, word in rules}
    table = np.tile(np.arange(len(UPOS), dtype=np.int32), (len(source.vocab), 1))
    for index, word in enumerate(source.vocab):
        if (small := word.lower().replace("\u2019", "'")) in listed:
            for tag in range(len(UPOS)):
                table[index, tag] = len(UPOS) + rules[tag, small] if (tag, small) in rules else tag
    classes = np.where(tags >= 0, table[source.words, tags], -1)
    nouns = tags == UPOS.ids["NOUN"]
    followed = np.append(nouns[1:], False)
    followed[source.offsets[1:][source.lengths() > 0] - 1] = False
    classes[nouns & followed] = len(UPOS) + len(_ENGLISH)
    return classes


def looks_english(source: Corpus) -> bool:
    counts = dict(zip(source.vocab, source.counts().tolist(), strict=True))
    return all(counts.get(word, 0) >= 0.002 * source.n_words for word in ("the", "and", "to"))


def linked_clues(source: Corpus, links: Links, n_target_words: int, english: bool) -> Clues:
    """Each target token's clue, from its most confident link. ``source`` is tagged with UPOS."""
    tags = source.gold()
    classes = _english_classes(source, tags) if english else tags
    links = links.select(classes[links.source] >= 0)
    order = np.lexsort((links.confidence, links.target))
    best = order[np.diff(links.target[order], append=-1) != 0]
    ids, confidence = np.full(n_target_words, UNLINKED, np.int32), np.zeros(n_target_words, np.float32)
    ids[links.target[best]] = classes[links.source[best]] + 1
    confidence[links.target[best]] = links.confidence[best]
    special = [upos_weights(text) for text in (*_ENGLISH.values(), _ENGLISH_NOUN_BEFORE_NOUN)]
    rows = np.vstack([upos_matrix(_TRANSLATED_AS), *special])
    return Clues.of(ids, confidence, rows, [True] * len(_ENGLISH) + [False])


def labelled_clues(corpus: Corpus) -> Clues:
    """The labels of a corpus in UPOS, taken as clues: a single tag says more than a set."""
    rows = corpus.sets.mask(len(UPOS))[1:].astype(np.float32)
    shares = (1 / np.maximum(corpus.sets.sizes(), 1)).astype(np.float32)
    return Clues.of(corpus.candidates, shares[corpus.candidates], rows)
