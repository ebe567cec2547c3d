"""Cells of a table that do not resemble its headword: suppletive forms, or the words that go with a form.

Tables show articles, negators and pronouns beside the forms (*keine Boten*), and a page may carry a table of
all the pronouns. Such a cell is told by its having an entry as a determiner or pronoun.
"""

from collections import Counter, defaultdict

from weaktag_cli.lexicon.tagmaps import Headings, folded

_COMPANIONS = frozenset({"DET", "PRON"})
_TOO_MANY = 3  # tables that share a suppletive form, or such forms in one table that are pronouns too


def is_unlike(form: str, headword: str) -> bool:
    form, headword = form.lower(), headword.lower()
    return (
        form[:2] != headword[:2]
        and form[-3:] != headword[-3:]
        and (len(headword) < 4 or headword[1:4] not in form)
    )


class UnlikeForms:
    """Holds the cells back until every entry has been read."""

    def __init__(self) -> None:
        self._headwords: defaultdict[str, set[str]] = defaultdict(set)  # by heading
        self._lemmas: dict[tuple[str, str], list[str]] = {}  # (heading, form) -> the first few lemmas

    def add_headword(self, word: str, heading: str) -> None:
        self._headwords[heading].add(word)

    def add(self, form: str, heading: str, lemma: str) -> None:
        lemmas = self._lemmas.setdefault((heading, form), [])
        if len(lemmas) < _TOO_MANY and lemma not in lemmas:
            lemmas.append(lemma)

    def settle(self, entries: dict[str, dict[str, str]], headings: Headings) -> int:
        """Add the true forms to ``entries`` (heading -> word -> lemma), and count the others.

        Verbs are often suppletive, so one keeps a form that is also a pronoun (Icelandic *er*), unless many
        verbs share it or the verb has many such. A word with an entry of its own in the class always stays.
        """
        tags = {heading: set(headings.get(folded(heading), ())) for heading in entries}
        closed = {heading for heading in entries if tags[heading] & _COMPANIONS}
        companions = {word for heading in closed for word in entries[heading]}
        companions.update(form for heading, form in self._lemmas if heading in closed)
        doubtful = {
            (heading, form): lemmas
            for (heading, form), lemmas in self._lemmas.items()
            if form in companions and heading not in closed and form not in self._headwords[heading]
        }
        n_in_table = Counter(
            (heading, lemma) for (heading, _), lemmas in doubtful.items() for lemma in lemmas
        )
        n_dropped = 0
        for (heading, form), lemmas in self._lemmas.items():
            if (heading, form) in doubtful and len(lemmas) == _TOO_MANY:
                entries[heading].pop(form, None)  # also where it happens to resemble: *die* beside *Dieb*
            elif (heading, form) not in doubtful or (
                "VERB" in tags[heading] and n_in_table[heading, lemmas[0]] < _TOO_MANY
            ):
                entries[heading].setdefault(form, lemmas[0])
                continue
            n_dropped += 1
        return n_dropped
