"""Bring word weights and clues to agree with the tag sequences of the whole text, by a few rounds of EM.

A discriminative tagger can memorise a frequent word's commonest clue. A generative model cannot: if articles
never stand before verbs, a word that does stand there is something else, though no link says so.
"""

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.methods.weak._expect import expect
from weaktag_cli.methods.weak.clues import UNLINKED, Clues, Weights
from weaktag_cli.methods.weak.knowledge import NEIGHBOURS
from weaktag_cli.methods.weak.word_weights import WordWeights
from weaktag_cli.tagset import UPOS

_ROUNDS = 2
_NEIGHBOUR, _STRANGER = 0.3, 0.05  # how far a clue supports a tag next to its own, and any other
_ANSWERED_SHARE = 0.3  # of its word's tokens, the least that each tag a speaker gave is assumed to have


def tag_probabilities(text: Corpus, words: WordWeights, clues: Clues, clue_weights: Weights) -> Weights:
    """[token, UPOS tag]."""
    near = (clue_weights[:, :, None] * NEIGHBOURS).max(axis=1)
    channel = np.maximum(np.maximum(clue_weights, _NEIGHBOUR * near), _STRANGER)
    prior = words.weights / words.weights.sum(axis=1, keepdims=True)
    by_word, by_clue = words.weights, channel
    transitions = np.zeros((len(UPOS) + 1, len(UPOS)), np.float32)
    for _ in range(_ROUNDS):
        word_counts, clue_counts, pairs = expect(
            words.uses.of_token, by_word, clues.ids, by_clue, text.offsets, transitions
        )
        least = _ANSWERED_SHARE * words.answered * word_counts.sum(axis=1, keepdims=True)
        word_counts = np.maximum(word_counts, least)
        by_word = (word_counts + prior) / (word_counts.sum(axis=0) + 10) * words.weights
        transitions = np.log((pairs + 0.1) / (pairs + 0.1).sum(axis=1, keepdims=True)).astype(np.float32)
        unlinked = (clue_counts[UNLINKED] + 5) / (clue_counts.sum(axis=0) + 10)
        by_clue = channel * (1 - unlinked)
        by_clue[UNLINKED] = unlinked
    probabilities = np.empty((text.n_words, len(UPOS)), np.float32)
    expect(words.uses.of_token, by_word, clues.ids, by_clue, text.offsets, transitions, probabilities)
    return probabilities
