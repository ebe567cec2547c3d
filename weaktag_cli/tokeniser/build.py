"""Build a tokeniser from what is known of a language. Every stage comes here, so all of them cut alike.

Each source corrects those before it: Wiktionary's contractions; our table for the language; the dictionary
and the texts' vocabulary, which tell a clitic from the end of an ordinary word; labelled corpora, gold ones
last; and the user's own splits.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Protocol

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.scanning import Tokenising
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.spelling import normalise
from weaktag_cli.tokeniser.contractions import Pieces
from weaktag_cli.tokeniser.conventions import with_conventions
from weaktag_cli.tokeniser.gold_splits import with_gold_splits
from weaktag_cli.tokeniser.hosts import with_hosts
from weaktag_cli.tokeniser.listed_splits import with_listed_splits
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_PROJECTED_SHARE = 0.02  # a corpus in which more words than this lack a single tag is not gold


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
) -> Tokeniser:
    """The tokeniser for the language with this code.

    ``texts`` lend their vocabulary, and are read only if that matters. ``corpora`` are cut already; those
    with labels also show how their treebank tokenises. ``listed_splits`` are Wiktionary's.
    """
    given = [corpus.respelled(normalise) for corpus in corpora if corpus and corpus.n_words]
    neutral = Tokeniser(TokenRules.for_language(None))  # it leaves the language's clitics on their hosts
    vocabularies = chain((text.corpus(neutral).respelled(normalise) for text in texts), given)
    rules = TokenRules.for_language(lang)
    rules = replace(rules, contractions=with_hosts(rules.contractions, vocabularies, dictionary))
    labelled = [corpus for corpus in given if corpus.candidates.any()]
    projected = [corpus for corpus in labelled if (corpus.gold() < 0).mean() > _PROJECTED_SHARE]
    for group in projected, [corpus for corpus in labelled if corpus not in projected]:
        if group:
            corpus = Corpus.concatenate(group)
            rules = with_conventions(rules, corpus)
            rules = replace(rules, contractions=with_gold_splits(rules.contractions, corpus))
    if listed_splits:
        rules = with_listed_splits(rules, listed_splits, labelled)
    return Tokeniser(rules).with_splits(splits or {})
