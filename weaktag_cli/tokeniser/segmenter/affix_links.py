"""Which affixes of a text translate function words: a Poisson model of a bitext, fitted by EM.

Each word of the target, and each affix that leaves a known word, gives rise to each function word of the
source at its own rate, most of all at the same place in the sentence. Free function words explain their
translations away, so an affix is credited only with those that nothing else accounts for.
"""

from collections import Counter
from collections.abc import Callable, Container
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Corpus, Offsets, offsets_of, spans
from weaktag_cli.tokeniser.segmenter._letters import letters_of

FUNCTION_TAGS = ("ADP", "CCONJ", "SCONJ", "DET", "PRON", "AUX", "PART")

_LONGEST_AFFIX = 4
_SHORTEST_HOST = 3
_MOST_AFFIXES = 200
_FEWEST_HOSTS = 15
_MOST_PAIRS = 4000
_LONGEST_SENTENCE = 50
_PULL = 4  # towards the diagonal
_ITERATIONS = 12


@dataclass(frozen=True)
class Affix:
    spelling: str
    is_prefix: bool
    share: float  # of the text's tokens that are this affix on a known word
    listed: float  # the share of those tokens that the dictionary lists whole
    rates: dict[str, float]  # by tag: the source's function words for each such token

    def __str__(self) -> str:
        return f"{self.spelling}-" if self.is_prefix else f"-{self.spelling}"


def affixes_of(word: str, known: Container[str]) -> list[tuple[str, bool]]:
    """The prefixes (True) and suffixes whose removal leaves a known word."""
    letters = letters_of(word) if word[0].isalpha() else []
    found = []
    for size in range(1, min(_LONGEST_AFFIX + 1, len(letters) - 1)):
        prefix, suffix = "".join(letters[:size]), "".join(letters[-size:])
        if len(word) - len(prefix) >= _SHORTEST_HOST and word[len(prefix) :] in known:
            found.append((prefix, True))
        if len(word) - len(suffix) >= _SHORTEST_HOST and word[: -len(suffix)] in known:
            found.append((suffix, False))
    return found


def find_affixes(
    text: Corpus, listed: Container[str], known: Container[str], source: Callable[[], Corpus] | None
) -> list[Affix]:
    """The productive affixes of a text in small letters. ``source`` is a tagged translation."""
    counts = text.counts()
    analyses = [affixes_of(word, known) for word in text.vocab]
    n_hosts = Counter(affix for found in analyses for affix in found)
    ids = {affix: k for k, (affix, n) in enumerate(n_hosts.most_common(_MOST_AFFIXES)) if n >= _FEWEST_HOSTS}
    owned = [[ids[affix] for affix in found if affix in ids] for found in analyses]
    uses, uses_listed = np.zeros((2, len(ids)))
    for word, count, affixes in zip(text.vocab, counts.tolist(), owned, strict=True):
        if affixes:
            uses[affixes] += count
            uses_listed[affixes] += count * (word in listed)
    rates = np.zeros((len(ids), len(FUNCTION_TAGS)))
    if source and ids:
        own = np.where(counts >= 5, np.arange(len(counts)) + 1, 0) + len(ids)  # rare words share one cause
        causes = [[first, *rest] for first, rest in zip(own.tolist(), owned, strict=True)]
        rates = _rates(source(), text, causes, len(ids))
    return [
        Affix(
            *affix,
            uses[k] / text.n_words,
            uses_listed[k] / uses[k],
            dict(zip(FUNCTION_TAGS, rates[k].tolist(), strict=True)),
        )
        for affix, k in ids.items()
    ]


def _places(text: Corpus) -> tuple[Offsets, NDArray[np.float64]]:
    """[token] its sentence, and how far through that it is."""
    sentence = np.repeat(np.arange(text.n_sentences), text.lengths())
    return sentence, (np.arange(text.n_words) - text.offsets[sentence] + 0.5) / text.lengths()[sentence]


def _rates(source: Corpus, target: Corpus, causes: list[list[int]], n_affixes: int) -> NDArray[np.float64]:
    """[affix, function tag] the number of such source words for each use. ``causes`` is by word id."""
    n_pairs = min(source.n_sentences, target.n_sentences)
    lengths = np.stack([source.lengths()[:n_pairs], target.lengths()[:n_pairs]])
    usable = np.flatnonzero((lengths.min(0) > 0) & (lengths.max(0) <= _LONGEST_SENTENCE))
    usable = usable[:: len(usable) // _MOST_PAIRS + 1]
    source, target = source.select(usable).respelled(str.lower), target.select(usable)
    kinds = np.array([FUNCTION_TAGS.index(tag) if tag in FUNCTION_TAGS else -1 for tag in [*source.tags, ""]])
    kind = kinds[source.gold()]
    function = np.flatnonzero(kind >= 0)
    if not len(function):
        return np.zeros((n_affixes, len(FUNCTION_TAGS)))
    sentence, place = _places(source)
    sentence, place = sentence[function], place[function]
    words = np.unique(source.words[function], return_inverse=True)[1]
    sizes = np.array([len(found) for found in causes])
    cause = np.concatenate(causes)[spans(offsets_of(sizes)[target.words], sizes[target.words])]
    cause_sentence, cause_place = (np.repeat(column, sizes[target.words]) for column in _places(target))
    starts = np.searchsorted(cause_sentence, np.arange(target.n_sentences + 1))
    # A cell is a function word's token with one of the possible causes in its translation.
    n_cells = np.diff(starts)[sentence]
    cell_cause, cell_word = spans(starts[sentence], n_cells), np.repeat(np.arange(len(function)), n_cells)
    mass = (2 - np.exp(-_PULL * cause_place) - np.exp(-_PULL * (1 - cause_place))) / _PULL + 0.05
    nearness = (np.exp(-_PULL * np.abs(cause_place[cell_cause] - place[cell_word])) + 0.05) / mass[cell_cause]
    pairs, cell_pair = np.unique(
        cause[cell_cause] * (words.max() + 1) + words[cell_word], return_inverse=True
    )
    uses = np.bincount(cause, minlength=n_affixes) + 3.0
    rate, background = np.full(len(pairs), 0.001), 0.3 * np.bincount(words) / target.n_words
    for _ in range(_ITERATIONS):
        posterior, unlinked = nearness * rate[cell_pair], background[words] * target.lengths()[sentence]
        total = np.bincount(cell_word, posterior, len(function)) + unlinked
        posterior /= total[cell_word]
        links = np.bincount(cell_pair, posterior, len(pairs))
        rate = np.maximum(links - 0.5, 1e-4 * links) / uses[pairs // (words.max() + 1)]
        background = np.bincount(words, unlinked / total) / target.n_words
    n_kinds = len(FUNCTION_TAGS)
    by_kind = np.bincount(
        cause[cell_cause] * n_kinds + kind[function][cell_word], posterior, len(uses) * n_kinds
    )
    return (by_kind.reshape(-1, n_kinds) / uses[:, None])[:n_affixes]
