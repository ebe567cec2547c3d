"""Use the contractions that Wiktionary lists, where nothing better is known.

Wiktionary calls more things contractions than treebanks split, and some are ordinary words as well
(Portuguese *nos*). So they rank below our tables, the gold sentences and the user's files.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from weaktag_cli.corpus import Corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.tokeniser.contractions import Pieces
from weaktag_cli.tokeniser.rules import TokenRules


def unambiguous_splits(
    contractions: Mapping[str, Sequence[str]], dictionary: Dictionary, lang: str | None
) -> dict[str, Sequence[str]]:
    """Those made of listed words, and not listed in any class that their words lack.

    There are none for a language whose table of ours splits nothing, since its treebanks do not.
    """
    ours = TokenRules.for_language(lang)
    has_table = ours.to_json()["spellings"] != TokenRules.for_language("und").to_json()["spellings"]
    if has_table and not (ours.contractions.forms or ours.contractions.endings):
        return {}
    return {
        token: words
        for token, words in contractions.items()
        if token.isalpha()
        and all(map(dictionary.lookup, words))
        and set(dictionary.lookup(token)) <= set(dictionary.lookup(words[0]))
    }


def with_listed_splits(
    rules: TokenRules, listed: Mapping[str, Pieces], labelled: Sequence[Corpus]
) -> TokenRules:
    """The rules, and those of the listed splits on which neither they nor the gold sentences have a view."""
    contractions = rules.contractions
    whole = {contractions.fold(word) for corpus in labelled for word in corpus.vocab}
    rows = {contractions.fold(token): words for token, words in listed.items()}
    new = {token: words for token, words in rows.items() if token not in whole}
    return replace(rules, contractions=replace(contractions, forms={**new, **contractions.forms}))
