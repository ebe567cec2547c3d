"""Build a tokeniser from what is known of a language. Every stage comes here, so all of them cut alike.

Each source corrects those before it: Wiktionary's contractions; our table for the language; the dictionary
and the texts' vocabulary, which tell a clitic from the end of an ordinary word; labelled corpora, gold ones
last; a learned segmenter, where it does better; and the user's own splits.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Protocol

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import log
from weaktag_cli.formats._block import Block
from weaktag_cli.formats.scanning import SegmentationCheck, TextScanner, Tokenising
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.spelling import normalise
from weaktag_cli.tokeniser.contractions import Pieces
from weaktag_cli.tokeniser.conventions import with_conventions
from weaktag_cli.tokeniser.gold_splits import with_gold_splits
from weaktag_cli.tokeniser.hosts import with_hosts
from weaktag_cli.tokeniser.letters import with_letters
from weaktag_cli.tokeniser.listed_splits import with_listed_splits
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.segmenter.settings import Learning
from weaktag_cli.tokeniser.splits import Splits, with_tables
from weaktag_cli.tokeniser.tables import has_cutting_table
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_PROJECTED_SHARE = 0.02  # a corpus in which more words than this lack a single tag is not gold
_SAMPLE_BYTES = 8_000_000  # of raw text, for the segmenter


class Text(Protocol):
    """Text that can be cut more than once, such as ``TextFiles`` or the ``Side`` of a bitext."""

    def corpus(self, tokeniser: Tokenising | None = None) -> Corpus: ...


def build_tokeniser(
    lang: str | None,
    *,
    texts: Iterable[Text] = (),
    corpora: Iterable[Corpus | None] = (),
    dictionary: Dictionary | None = None,
    listed_splits: Mapping[str, Pieces] | None = None,
    splits: Mapping[str, Pieces] | None = None,
    learning: Learning | None = None,
) -> Tokeniser:
    """The tokeniser for the language with this code.

    ``texts`` lend their vocabulary, and are read only if that matters. ``corpora`` are cut already; those
    with labels also show how their treebank tokenises. ``listed_splits`` are Wiktionary's. Without
    ``learning``, there is a segmenter only for a script that has no spaces.
    """
    texts = list(texts)
    given = [corpus.respelled(normalise) for corpus in corpora if corpus and corpus.n_words]
    neutral = Tokeniser(TokenRules.for_language(None))  # it leaves the language's clitics on their hosts
    vocabularies = chain((text.corpus(neutral).respelled(normalise) for text in texts), given)
    labelled = [corpus for corpus in given if corpus.candidates.any()]
    rules = TokenRules.for_language(lang)
    with SegmentationCheck.muted():
        if not has_cutting_table(lang):
            unlabelled = [corpus for corpus in given if corpus not in labelled]
            spaced = chain((text.corpus() for text in texts), unlabelled)
            rules = with_letters(rules, spaced, labelled, dictionary)
        rules = with_tables(rules, splits)
        tables = splits.tables if isinstance(splits, Splits) else []
        completions = [item for table in tables for item in table.get("host_completions", ())]
        contractions = with_hosts(rules.contractions, vocabularies, dictionary, completions)
        rules = replace(rules, contractions=contractions)
    projected = [corpus for corpus in labelled if (corpus.gold() < 0).mean() > _PROJECTED_SHARE]
    unlisted = rules.contractions  # without the corpora's multiword tokens, which a segmenter learns itself
    for group in projected, [corpus for corpus in labelled if corpus not in projected]:
        if group:
            corpus = Corpus.concatenate(group)
            rules = with_conventions(rules, corpus)
            rules = replace(rules, contractions=with_gold_splits(rules.contractions, corpus))
    if listed_splits:
        rules = with_listed_splits(rules, listed_splits, labelled)
        unlisted = with_listed_splits(
            replace(rules, contractions=unlisted), listed_splits, labelled
        ).contractions
    tokeniser = Tokeniser(rules)
    if (texts or learning) and not (learning and learning.settings.mode == "rules"):
        tokeniser = _learned(
            rules, replace(rules, contractions=unlisted), texts, labelled, dictionary, learning
        )
    return tokeniser.with_splits(splits or {})


def _learned(
    rules: TokenRules,
    unlisted: TokenRules,
    texts: list[Text],
    labelled: list[Corpus],
    dictionary: Dictionary | None,
    learning: Learning | None,
) -> Tokeniser:
    from weaktag_cli.tokeniser.segmenter.contest import learn_tokeniser
    from weaktag_cli.tokeniser.segmenter.evidence import Evidence
    from weaktag_cli.tokeniser.segmenter.gold import Gold
    from weaktag_cli.tokeniser.segmenter.unspaced import GUESSED, is_unspaced

    samples = [_Sample(Tokeniser(unlisted), _SAMPLE_BYTES // len(texts)).of(text) for text in texts]
    text = Corpus.concatenate(samples).respelled(normalise)
    if not learning and not is_unspaced(text):
        return Tokeniser(rules)
    gold = Gold.of(Corpus.concatenate(labelled), learning.gold_passages) if labelled and learning else None
    learning = learning or Learning()
    listed, given = (known.entries if known else {} for known in (dictionary, learning.override))
    source = learning.source if samples and samples[0].n_words else None
    tokeniser = learn_tokeniser(rules, Evidence(unlisted, text, listed, given, source), gold, learning)
    for finding in tokeniser.segmenter.findings if tokeniser.segmenter else ():
        (log.warning if finding == GUESSED else log.info)("segmenter: %s", finding)
    return tokeniser


class _Sample:
    """A tokeniser that cuts about so many bytes of running text, and skips the rest."""

    def __init__(self, tokeniser: Tokeniser, n_bytes: int) -> None:
        self._tokeniser, self._n_left = tokeniser, n_bytes
        self._is_running_text = False

    def of(self, text: Text) -> Corpus:
        """Nothing if the text is cut already: a segmenter would not be applied to it."""
        with SegmentationCheck.muted():
            corpus = text.corpus(self)
        return corpus.without_labels() if self._is_running_text else Corpus.from_words([])

    def text_scanner(self, block: Block) -> TextScanner:
        self._scanner = self._tokeniser.text_scanner(block)
        return self

    def scan(self, data: bytes, sentences: bool) -> None:
        self._is_running_text = True
        self._scanner.scan(data if self._n_left > 0 else b"", sentences)
        self._n_left -= len(data)
