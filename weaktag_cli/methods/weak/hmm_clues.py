"""Clues for text that has no translation: an HMM's tags, with UD's finer distinctions drawn afterwards.

A dictionary has one kind of conjunction, and files most determiners as pronouns or adjectives. UD defines
these classes by where they stand, so they can be told apart by counting neighbours.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.features.usage import folded_types
from weaktag_cli.methods import hmm
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.methods.weak.clues import Clues, labelled_clues, upos_weights
from weaktag_cli.tagset import UPOS

_FUNCTION_WORD = 1e-4  # the least share of the text for a word to be judged by its neighbours
_COORDINATES = 0.15  # a coordinator has like open classes on both sides at least this often
_DETERMINES = 0.6  # a determiner stands before a noun, or its adjective, at least this often
_INSIDE_PHRASE = 0.2  # and, unlike an adjective, follows a determiner, noun or adverb less often than this
_HAS_ARTICLES = 0.02  # the share of DET from which a language is taken to have articles


def _among(tags: Ids, names: str) -> NDArray[np.bool_]:
    return (upos_weights(names) > 0)[tags]


def _refined(text: Corpus, tags: Ids, settled: NDArray[np.bool_], lang: str | None) -> Ids:
    """``settled`` marks the tokens of words that a speaker or a gold sentence has tagged."""
    keys, types = folded_types(text, lang)
    words = types[text.words]
    edge = UPOS.ids["PUNCT"]
    before, after = np.insert(tags[:-1], 0, edge), np.append(tags[1:], edge)
    firsts = text.offsets[:-1][text.lengths() > 0]
    before[firsts], after[firsts - 1] = edge, edge

    def rate(tokens: NDArray[np.bool_], event: NDArray[np.bool_]) -> NDArray[np.float64]:
        """[token] how often the event goes with these tokens of its word; NaN for a word with few."""
        n = np.bincount(words[tokens], minlength=len(keys))
        share = np.bincount(words[tokens & event], minlength=len(keys)) / np.maximum(n, 1)
        return np.where(n >= max(5, _FUNCTION_WORD * text.n_words), share, np.nan)[words]

    refined = tags.copy()
    conjunction = _among(tags, "CCONJ SCONJ") & ~settled
    alike = rate(conjunction, (before == after) & _among(after, "NOUN PROPN ADJ"))
    refined[conjunction & (alike >= _COORDINATES)] = UPOS.ids["CCONJ"]

    attributive = _among(after, "NOUN ADJ")
    pronoun, adjective = _among(tags, "PRON") & ~settled, _among(tags, "ADJ") & ~settled
    determiner = pronoun & attributive & (rate(pronoun, attributive) >= _DETERMINES)
    if _among(tags, "DET").mean() >= _HAS_ARTICLES:
        opens_phrase = rate(adjective, _among(before, "DET NOUN ADV")) < _INSIDE_PHRASE
        determiner |= adjective & opens_phrase & (rate(adjective, attributive) >= _DETERMINES)
    refined[determiner] = UPOS.ids["DET"]
    return refined


def hmm_clues(data: TrainingData, text: Corpus, gold: Corpus | None) -> Clues:
    model = hmm.train_shmm(replace(data, corpus=gold or text.head(0), raw=text), hmm.Options())
    in_gold = set(gold.vocab if gold else ())
    settled = [word in in_gold or bool(data.override and data.override.lookup(word)) for word in text.vocab]
    tags = _refined(text, predict(model, text), np.array(settled, bool)[text.words], data.lang)
    return labelled_clues(text.labelled(UPOS, tags))
