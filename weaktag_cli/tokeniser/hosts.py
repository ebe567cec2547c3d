"""Tell a clitic from the end of an ordinary word, by a dictionary and by the vocabulary of texts."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from weaktag_cli.corpus import Corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.tokeniser.contractions import POSSIBLE, SHORTEST_HOST, SURE, Contractions, Pieces
from weaktag_cli.tokeniser.tables import language_table


def with_hosts(
    rules: Contractions,
    corpora: Iterable[Corpus],
    dictionary: Dictionary | None,
    own_completions: Sequence[str] = (),
) -> Contractions:
    """List the hosts that clitics may have, and the ordinary words that only seem to end in one."""
    if all(ending.certainty == SURE for ending in rules.endings.values()):
        return rules
    counts: Counter[str] = Counter()
    for corpus in corpora:
        counts.update(dict(zip(corpus.vocab, corpus.counts().tolist(), strict=True)))
    entries = dictionary.entries if dictionary else {}
    completions = sorted({"", *language_table(rules.lang).get("host_completions", ()), *own_completions})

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
