"""Links from a file, for a text that may have been tokenised differently when it was aligned.

A Pharaoh file does not say what its words are. If ``del`` was one word to the aligner and is two to us,
every later link of the sentence is one word off, yet none points past its end. So the links are held
against the other likely tokenisations too. Where one of those clearly fits better, they are read in that
one and carried over to ours.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from weaktag_cli.corpus import Corpus, Offsets, offsets_of
from weaktag_cli.errors import log
from weaktag_cli.formats.bitext import Bitext
from weaktag_cli.formats.links import LinkFile, Links

_LEAST_EVIDENCE = 3  # sentences whose last word is linked in the other tokenisation and not in ours

Alternatives = Iterable[tuple[str, Corpus]]
"""Other tokenisations of a side, each with words that say how it was made."""


def fitted_links(file: LinkFile, bitext: Bitext, sources: Alternatives, targets: Alternatives) -> Links:
    """The file's links as positions in ``bitext``. Links to a word that we split or join are dropped."""
    source = _best_fit(file, "source", file.source, bitext.source, sources)
    target = _best_fit(file, "target", file.target, bitext.target, targets)
    links = file.placed(replace(bitext, source=source, target=target))
    in_source = _counterparts(source, bitext.source)[links.source]
    in_target = _counterparts(target, bitext.target)[links.target]
    kept = (in_source >= 0) & (in_target >= 0)
    return Links.certain(in_source[kept], in_target[kept])


def _best_fit(file: LinkFile, side: str, positions: Offsets, ours: Corpus, others: Alternatives) -> Corpus:
    """The tokenisation that holds every link, and in which most sentences have their last word linked."""
    reach = np.zeros(ours.n_sentences, np.int64)
    np.maximum.at(reach, file.pairs, positions + 1)

    def fit(corpus: Corpus) -> int:
        return -1 if (reach > corpus.lengths()).any() else int(np.count_nonzero(reach == corpus.lengths()))

    how, best = max(others, key=lambda other: fit(other[1]), default=("", ours))
    evidence = np.count_nonzero((reach == best.lengths()) & (reach != ours.lengths()))
    if fit(best) <= fit(ours) or evidence < _LEAST_EVIDENCE:
        return ours
    log.warning(
        f"{file.path} fits the {side} {how}, so it is read that way, and links to words that are now split "
        "differently are dropped; to keep them, give align the same options as project"
    )
    return best


def _counterparts(theirs: Corpus, ours: Corpus) -> Offsets:
    """[their token] our token that has the same letters and digits, or else the same characters; or -1."""
    if theirs is ours:
        return np.arange(ours.n_words)
    found = np.full(theirs.n_words, -1)
    for letters_only in (False, True):
        (their_tokens, their_spans), (our_tokens, our_spans) = (
            _spans(c, letters_only) for c in (theirs, ours)
        )
        _, in_theirs, in_ours = np.intersect1d(
            their_spans, our_spans, assume_unique=True, return_indices=True
        )
        found[their_tokens[in_theirs]] = our_tokens[in_ours]
    return found


def _spans(corpus: Corpus, letters_only: bool) -> tuple[Offsets, np.ndarray]:
    """Tokens, and a key for the span of its sentence that each covers. Contractions are left out."""

    def size(word: str) -> int:
        return sum(c.isalnum() if letters_only else not c.isspace() for c in word)

    sizes = np.array([size(word) for word in corpus.vocab], np.int64)[corpus.words]
    whole = np.ones(corpus.n_words, bool)
    for first, (n_words, written) in corpus.multiwords.items():
        sizes[first : first + n_words], whole[first : first + n_words] = 0, False
        sizes[first] = size(written)
    starts = offsets_of(sizes)
    tokens = np.flatnonzero(whole & (sizes > 0))
    sentences = np.repeat(np.arange(corpus.n_sentences), corpus.lengths())[tokens]
    keys = np.stack([sentences, starts[tokens] - starts[corpus.offsets[sentences]], sizes[tokens]], axis=1)
    return tokens, keys.astype(">u4").view("V12").ravel()
