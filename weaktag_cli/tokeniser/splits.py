"""The rules for tokenising a language, from our table for it and from whatever data there is.

Each source corrects those before it: the table; the dictionary and the vocabulary, which tell a clitic from
the end of an ordinary word; labelled corpora, gold ones last; and the user's own files.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.formats.files import AnyPath, read_lines
from weaktag_cli.spelling import normalise
from weaktag_cli.tokeniser.contractions import (
    MAX_PIECES,
    MAX_TOKEN_CHARACTERS,
    POSSIBLE,
    SHORTEST_HOST,
    SURE,
    Contractions,
    Pieces,
)
from weaktag_cli.tokeniser.conventions import with_conventions
from weaktag_cli.tokeniser.gold_splits import with_gold_splits
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.tables import language_table

if TYPE_CHECKING:
    from weaktag_cli.lexicon.dictionary import Dictionary

_HEADERS = frozenset({"surface", "token", "form", "contraction", "word"})


def token_rules(
    lang: str | None,
    *,
    corpora: Iterable[Corpus | None] = (),
    files: Iterable[AnyPath] = (),
    dictionary: "Dictionary | None" = None,
    encoding: str | None = None,
) -> TokenRules:
    """Labelled ``corpora`` show how their treebank tokenises; unlabelled ones only lend their vocabulary."""
    given = [corpus.respelled(normalise) for corpus in corpora if corpus and corpus.n_words]
    rules = TokenRules.for_language(lang)
    rules = replace(rules, contractions=_with_hosts(rules.contractions, given, dictionary))
    labelled = [corpus for corpus in given if corpus.candidates.any()]
    projected = [corpus for corpus in labelled if (corpus.gold() < 0).mean() > 0.02]
    for group in projected, [corpus for corpus in labelled if corpus not in projected]:
        if group:
            corpus = Corpus.concatenate(group)
            rules = with_conventions(rules, corpus)
            rules = replace(rules, contractions=with_gold_splits(rules.contractions, corpus))
    return with_splits(rules, files, encoding)


def with_splits(rules: TokenRules, files: Iterable[AnyPath], encoding: str | None = None) -> TokenRules:
    """The rules with the rows of these files in place of whatever they contradict."""
    return with_rows(rules, split_rows(files, encoding))


def split_rows(files: Iterable[AnyPath], encoding: str | None = None) -> dict[str, Pieces]:
    """The rows of these files, for a caller that needs them twice: a pipe can be read only once."""
    return {token: pieces for path in files for token, pieces in read_splits(path, encoding)}


def with_rows(rules: TokenRules, rows: dict[str, Pieces]) -> TokenRules:
    if not rows:
        return rules
    contractions = rules.contractions
    kept = {
        form: pieces for form, pieces in contractions.forms.items() if contractions.fold(form) not in rows
    }
    spellings = dict(rules.spellings)
    for token in rows:
        if not token.isalnum():  # the tokeniser must not cut it first
            role = "abbreviations" if token[-1] == "." and token[0].isalpha() else "whole"
            spellings[role] = spellings.get(role, frozenset()) | {token}
    return replace(rules, spellings=spellings, contractions=replace(contractions, forms=kept | rows))


def _unquoted(cell: str) -> str:
    """A cell without the quotation marks that a spreadsheet puts round it."""
    cell = cell.strip()
    return cell[1:-1].replace('""', '"').strip() if len(cell) > 2 and cell[0] == cell[-1] == '"' else cell


def read_splits(path: AnyPath, encoding: str | None = None) -> Iterator[tuple[str, Pieces]]:
    """The rows ``token TAB word word``. A token alone, or followed by itself, is never split."""
    first = True
    for line, text in read_lines(path, encoding):
        token, rest, *others = *map(_unquoted, normalise(text).strip().split("\t")), ""
        if not token or token == "#" or token.startswith("# "):
            continue
        pieces = tuple(rest.split())
        header, first = first and token.lower() in _HEADERS and len(pieces) < 2, False
        if header:
            continue
        if len(token.split()) > 1 or any(others):
            raise InputError(path, line, "a row is a token, a tab, and its words with spaces between them")
        if len(pieces) == 1 and pieces[0] != token:
            cause = (
                f"{token!r:.40} needs two or more words with spaces between them, or none to keep it whole"
            )
            raise InputError(path, line, cause)
        if len(pieces) > MAX_PIECES or max(map(len, [token, *pieces])) > MAX_TOKEN_CHARACTERS:
            cause = (
                f"a token has at most {MAX_PIECES} words, each of {MAX_TOKEN_CHARACTERS} characters or fewer"
            )
            raise InputError(path, line, cause)
        yield token, pieces if len(pieces) > 1 else ()


def _with_hosts(rules: Contractions, corpora: list[Corpus], dictionary: "Dictionary | None") -> Contractions:
    """List the hosts that clitics may have, and the ordinary words that only seem to end in one."""
    if all(ending.certainty == SURE for ending in rules.endings.values()):
        return rules
    counts: Counter[str] = Counter()
    for corpus in corpora:
        counts.update(dict(zip(corpus.vocab, corpus.counts().tolist(), strict=True)))
    entries = dictionary.entries if dictionary else {}
    completions = ["", *language_table(rules.lang).get("host_completions", ())]

    def is_ordinary(word: str, host: str, certainty: str) -> bool:
        host_tags = {tag for rest in completions for tag in entries.get(host + rest, ())}
        host_count = sum(counts[host + rest] for rest in completions)
        if not word.islower():  # a name, if it is never written small and has no host
            return not (rules.fold(word) in entries or counts[rules.fold(word)] or host_tags or host_count)
        if word in entries:  # an ordinary word has a use that its host lacks
            return not host_tags.issuperset(entries[word])
        return certainty == POSSIBLE and counts[word] > 2 * host_count + 2

    tails = tuple({ending.tail for ending in rules.endings.values() if ending.certainty == POSSIBLE})
    known = [*entries, *(word for word, count in counts.items() if count > 1)] if tails else []
    hosts = {
        host
        for word in known
        for rest in completions
        if (host := word.removesuffix(rest)).endswith(tails) and len(host) >= SHORTEST_HOST
        if host.islower() and host.replace("-", "").isalpha()
    }
    unsplit: dict[str, Pieces] = {}
    last_letters = {spelling[-2:] for spelling in rules.endings}
    words = [*entries, *(word for word, count in counts.items() if count > 2 or word.islower())]
    for word in [word for word in words if word[-2:] in last_letters]:
        for _, host, ending in rules.matches(rules.fold(word)):
            if ending.certainty != POSSIBLE or host in hosts:
                listed = rules.fold(word) in rules.forms or len(word.split()) > 1
                if ending.certainty != SURE and not listed and is_ordinary(word, host, ending.certainty):
                    unsplit[word] = ()
                break
    return replace(rules, forms={**unsplit, **rules.forms}, hosts=" ".join(sorted(hosts)))
