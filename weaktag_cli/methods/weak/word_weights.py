"""How well each tag suits each word, from its entry, its capitals, its clues and what a speaker has said."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.features.usage import capital_counts, folded_types, inner_tokens
from weaktag_cli.lexicon.constraints import listed_tags, tags_by_form
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.weak.clues import Clues, Weights, upos_weights
from weaktag_cli.methods.weak.knowledge import CLOSED, LISTED_MAY_BE, UNLISTED
from weaktag_cli.spelling import lower
from weaktag_cli.tagset import UPOS

Mask = NDArray[np.bool_]
AUX, NOUN, PART, PROPN, VERB = (UPOS.ids[name] for name in ("AUX", "NOUN", "PART", "PROPN", "VERB"))

_OUTSIDE_ENTRY = 0.02  # the weight of a tag that nothing in the word's entry suggests
_RARE, _RARE_AND_CLOSED = 5e-5, 0.05  # under this share of the text, an unlisted closed class has this weight
_AUX_FREQUENCY, _AUX_OF_VERB_VOTES, _AUX_OF_TOKENS = 2e-5, 0.3, 0.2  # what a word needs to be an auxiliary
_NAME_AS_NOUN = 0.4  # the weight of NOUN for a word with a capital of its own
_COMMON = 1e-3  # over this share of the text, clues weigh more against a closed class of the entry
_PRIOR_VOTES = 0.5
_ENOUGH = 0.5  # a tag with this share of the best one's support has full weight
_GOLD_DOUBT = 0.3  # each gold token of a word multiplies the weight of the tags that it never has by this
_CONVENTION_VOTES = 1.0


@dataclass(frozen=True)
class Uses:
    """A text's words, with each counted twice if it stands both as a name and not."""

    of_token: Ids  # [token] its use
    words: Ids  # [use] word id
    named: Mask  # [use] it has a capital of its own, in a language that does not give all nouns one
    pools: Ids  # [use] uses that differ only in case or digits share a pool of votes
    counts: NDArray[np.intp]  # [use] the tokens in its pool


@dataclass(frozen=True)
class WordWeights:
    uses: Uses
    weights: Weights  # [use, tag], with each row's largest at 1
    answered: Mask  # [use, tag] a speaker or a gold sentence has given the word this tag


def _capitalises_nouns(text: Corpus, dictionary: Dictionary | None) -> bool:
    """As German does. Without a dictionary, it shows in capitals on a fifth of the inner words."""
    nouns = [
        word[0].isupper()
        for word, tags in (dictionary.entries if dictionary else {}).items()
        if "NOUN" in tags
    ]
    if len(nouns) >= 100:
        return bool(np.mean(nouns) > 0.7)
    n_capitals, n_inner = capital_counts(text, np.zeros(len(text.vocab), np.int32), 1)
    return bool(n_capitals[0] > 0.2 * n_inner[0])


def find_uses(text: Corpus, nouns_have_capitals: bool, lang: str | None) -> Uses:
    keys, types = folded_types(text, lang)
    n_capitals, n_inner = capital_counts(text, types, len(keys))
    mostly_capital = ((n_capitals + 0.5) / (n_inner + 1) >= 0.5)[types]
    capital = np.array([word[0].isupper() and not nouns_have_capitals for word in text.vocab], bool)
    named = capital[text.words] & (inner_tokens(text) | mostly_capital[text.words])
    pairs, of_token, sizes = np.unique(
        text.words * np.int64(2) + named, return_inverse=True, return_counts=True
    )
    pools = (types[pairs // 2] * 2 + pairs % 2).astype(np.int32)
    counts = np.bincount(pools, sizes).astype(np.intp)[pools]
    return Uses(of_token.astype(np.int32), (pairs // 2).astype(np.int32), pairs % 2 == 1, pools, counts)


def _masks(entries: list[tuple[str, ...]]) -> Mask:
    rows = {entry: upos_weights(" ".join(entry)) > 0 for entry in set(entries)}
    return np.array([rows[entry] for entry in entries], bool).reshape(-1, len(UPOS))


def _clue_counts(uses: Uses, clues: Clues) -> Weights:
    """[use, clue] summed over the use's pool."""
    n_clues = len(clues.weights)
    cells = uses.pools[uses.of_token].astype(np.int64) * n_clues + clues.ids
    counts = np.bincount(cells, clues.confidence, (uses.pools.max() + 1) * n_clues)
    return counts.reshape(-1, n_clues).astype(np.float32)[uses.pools]


def _gold_counts(text: Corpus, uses: Uses, gold: Corpus | None, capitals: bool, lang: str | None) -> Weights:
    """[use, tag] how often the gold sentences give the word each tag."""
    counts = np.zeros((len(uses.words), len(UPOS)), np.float32)
    if gold is None:
        return counts
    own, tags = find_uses(gold, capitals, lang), gold.gold()
    by_use = np.zeros((len(own.words), len(UPOS)), np.float32)
    np.add.at(by_use, (own.of_token[tags >= 0], tags[tags >= 0]), 1)
    seen: dict[tuple[str, bool], Weights] = {}
    for word, named, row in zip(own.words.tolist(), own.named.tolist(), by_use, strict=True):
        key = lower(gold.vocab[word], lang), named
        seen[key] = seen[key] + row if key in seen else row
    for use, (word, named) in enumerate(zip(uses.words.tolist(), uses.named.tolist(), strict=True)):
        counts[use] = seen.get((lower(text.vocab[word], lang), named), 0)
    return counts


def _with_conventions(clues: Clues, clue_counts: Weights, uses: Uses, answered: Mask) -> Weights:
    """[clue, tag] shares. Answers about words that mostly have one clue tell how that clue is to be read."""
    shares = clues.weights / clues.weights.sum(axis=1, keepdims=True)
    _, firsts = np.unique(uses.pools, return_index=True)
    for use in firsts[answered[firsts].any(axis=1)].tolist():
        clue = int(clue_counts[use].argmax())
        fits = answered[use] * clues.weights[clue] > 0
        if clues.conventional[clue] and clue_counts[use, clue] > 0.5 * clue_counts[use].sum() and fits.any():
            shares[clue] += _CONVENTION_VOTES * fits / fits.sum()
    return shares / shares.sum(axis=1, keepdims=True)


def _prior(listed: Mask, frequency: NDArray[np.floating]) -> Weights:
    prior = np.full(listed.shape, _OUTSIDE_ENTRY, np.float32)
    for tag, row in enumerate(LISTED_MAY_BE):
        prior[listed[:, tag]] = np.maximum(prior[listed[:, tag]], row)
    known = listed.any(axis=1)
    prior[(frequency > _COMMON)[:, None] & CLOSED & (prior > _OUTSIDE_ENTRY)] **= 0.4
    prior[~known] = UNLISTED
    prior[(frequency < _RARE)[:, None] & CLOSED & ~listed] *= _RARE_AND_CLOSED
    prior[known & ~listed[:, [AUX, VERB, PART]].any(axis=1), AUX] = _OUTSIDE_ENTRY / 5
    return prior


def _move(votes: Weights, where: Mask, source: int, target: int, share: float = 1) -> None:
    votes[where, target] += share * votes[where, source]
    votes[where, source] *= 1 - share


def _close_auxiliaries(prior: Weights, votes: Weights, listed: Mask, uses: Uses, n_words: int) -> None:
    """AUX is a short list of words. Many a full verb is now and then translated by "be" or "have"."""
    never = (
        (votes[:, AUX] < _AUX_OF_VERB_VOTES * (votes[:, AUX] + votes[:, VERB]))
        | (votes[:, AUX] < _AUX_OF_TOKENS * uses.counts)
        | (uses.counts < _AUX_FREQUENCY * n_words)
    )
    _move(votes, never & listed[:, VERB], AUX, VERB)
    votes[never, AUX] = 0
    prior[never, AUX] *= _OUTSIDE_ENTRY


def _heed_capitals(prior: Weights, votes: Weights, uses: Uses, text: Corpus, capitals: bool) -> None:
    """The target's own capitals, not those of English, tell a name."""
    small = np.array([word.islower() for word in text.vocab], bool)[uses.words]
    capital = np.array([word[0].isupper() for word in text.vocab], bool)[uses.words]
    prior[small, PROPN] *= _OUTSIDE_ENTRY
    _move(votes, small, PROPN, NOUN)
    prior[uses.named, PROPN] = 1
    prior[uses.named, NOUN] *= _NAME_AS_NOUN
    _move(votes, uses.named, NOUN, PROPN, 1 - _NAME_AS_NOUN)
    if not capitals:
        prior[capital & ~uses.named, PROPN] = 0.1


def weigh_words(
    text: Corpus,
    clues: Clues,
    dictionary: Dictionary | None,
    override: Dictionary | None,
    gold: Corpus | None,
    lang: str | None,
) -> tuple[WordWeights, Weights]:
    """Also return the [clue, tag] weights, as the answers have corrected them."""
    capitals = _capitalises_nouns(text, dictionary)
    uses = find_uses(text, capitals, lang)
    listed = _masks([listed_tags(word, dictionary, UPOS) for word in text.vocab])[uses.words]
    by_form = _masks([tags_by_form(word, UPOS) for word in text.vocab])[uses.words]
    imposed = _masks([override.lookup(word) if override else () for word in text.vocab])[uses.words]
    gold_counts = _gold_counts(text, uses, gold, capitals, lang)
    answered = np.where(imposed.any(axis=1, keepdims=True), imposed, gold_counts > 0)

    clue_counts = _clue_counts(uses, clues)
    shares = _with_conventions(clues, clue_counts, uses, answered)
    votes = clue_counts @ shares
    prior = _prior(listed, uses.counts / text.n_words)
    _close_auxiliaries(prior, votes, listed, uses, text.n_words)
    _heed_capitals(prior, votes, uses, text, capitals)
    support = (votes + _PRIOR_VOTES * prior / prior.sum(axis=1, keepdims=True)) * prior
    weights = np.minimum(1, support / (_ENOUGH * support.max(axis=1, keepdims=True)))

    weights = np.where(by_form.any(axis=1, keepdims=True), by_form, weights)
    weights = np.where(gold_counts > 0, 1, weights * _GOLD_DOUBT ** gold_counts.sum(axis=1, keepdims=True))
    weights = np.where(imposed.any(axis=1, keepdims=True), imposed, weights)
    return WordWeights(uses, weights.astype(np.float32), answered), shares / shares.max(axis=1, keepdims=True)
