"""What dictionaries say about lemmas and features, in a tagger's tag ids."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice, product

from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.annotation import sorted_features
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.stacked.learning import ANY_TAG
from weaktag_cli.morphology.lemmatiser import Listed, edit_between
from weaktag_cli.spelling import lower
from weaktag_cli.tagset import Tagset

Entry = tuple[str, int]
"""A word and a tag."""

_MOST_READINGS = 12
_ROUNDS = 3


@cache
def readings(feats: str) -> tuple[str, ...]:
    """The cells that a table has merged: ``Case=Acc,Nom`` is one or the other."""
    named = [feature.partition("=") for feature in feats.split("|")]
    choices = [[f"{name}={value}" for value in values.split(",")] for name, _, values in named]
    return tuple(map(sorted_features, islice(product(*choices), _MOST_READINGS)))


class Paradigms:
    def __init__(self, dictionary: Dictionary | None, tags: Tagset, lang: str | None) -> None:
        self.tags, self.lang = tags, lang
        self.dictionary = dictionary = dictionary.converted(tags) if dictionary else Dictionary({})
        self.lemmas: dict[Entry, tuple[str, ...]] = {}
        self.cells: dict[Entry, list[tuple[str, str]]] = {}  # a lower-cased word's lemmas with their FEATS
        for word, name, lemma, feats in dictionary.rows():
            if (tag := tags.ids.get(name)) is None:
                continue
            if lemma and lemma not in (earlier := self.lemmas.get((word, tag), ())):
                self.lemmas[word, tag] = (*earlier, lemma)
            if feats:
                cells = self.cells.setdefault((lower(word, lang), tag), [])
                cells += [(lemma, reading) for reading in readings(feats)]

    def hints(self, with_features: bool) -> dict[str, set[str]]:
        """For each lower-cased word, its tags and how it differs from its lemmas, and perhaps its FEATS."""
        hints: defaultdict[str, set[str]] = defaultdict(set)
        for word, names in self.dictionary.entries.items():
            hints[lower(word, self.lang)].update(names)
        shared: dict[str, str] = {}
        for (word, tag), lemmas in self.lemmas.items():
            own = hints[lower(word, self.lang)]
            for lemma in lemmas:
                lost, front, ending, back = edit_between(word, lemma)
                for fact in f"{tag} {lost[:2]}>{front[:2]} {ending[-4:]}>{back[-2:]}", f"{tag} -{lemma[-1:]}":
                    own.add(shared.setdefault(fact, fact))
        for (word, _), cells in self.cells.items() if with_features else ():
            hints[word].update(feature for _, feats in cells for feature in feats.split("|"))
        return hints

    def entry_of(self, word: str, tag: int) -> Entry | None:
        """The entry with lemmas that matches the word: as it is written, else in lower case."""
        if (word, tag) in self.lemmas:
            return word, tag
        return entry if (entry := (lower(word, self.lang), tag)) in self.lemmas else None

    def likeliest(self, uses: Iterable[tuple[str, int, int]]) -> tuple[dict[Entry, str], Counter[Entry]]:
        """Each entry's likeliest lemma, and how often each lemma is used, from words with tags and counts.

        A word's uses are shared among its lemmas by how common their other forms are.
        """
        counts: Counter[Entry] = Counter()
        for word, tag, n in uses:
            if entry := self.entry_of(word, tag):
                counts[entry] += n
        n_forms = Counter((lemma, tag) for (_, tag), lemmas in self.lemmas.items() for lemma in lemmas)
        totals: Counter[Entry] = Counter()

        def weight(lemma: str, tag: int) -> float:
            return totals[lemma, tag] + 1 - 1 / (1 + n_forms[lemma, tag])

        for _ in range(_ROUNDS):
            shared: Counter[Entry] = Counter()
            for (word, tag), n in counts.items():
                weights = {lemma: weight(lemma, tag) for lemma in self.lemmas[word, tag]}
                for lemma, own in weights.items():
                    shared[lemma, tag] += n * own / sum(weights.values())  # type: ignore[assignment]
            totals = shared
        chosen = {
            entry: lemmas[0] if len(lemmas) == 1 else max(lemmas, key=lambda lemma: weight(lemma, entry[1]))
            for entry, lemmas in self.lemmas.items()
        }
        return chosen, totals

    def listed(self, corpus: Corpus) -> Listed:
        """The dictionary as advice to a lemmatiser that learns from this corpus."""
        return Listed(*lookup_tables(*self.likeliest(uses_of(corpus.retagged(self.tags)))))


def uses_of(corpus: Corpus) -> Iterator[tuple[str, int, int]]:
    """Each word with each of its tags, and how often it has that tag."""
    for (word, tag), n in Counter(zip(corpus.words.tolist(), corpus.gold().tolist(), strict=True)).items():
        yield corpus.vocab[word], tag, n


def lookup_tables(chosen: dict[Entry, str], totals: Counter[Entry]) -> tuple[dict[Entry, str], list[Entry]]:
    """The entries together with each word's commonest lemma under ``ANY_TAG``; and the headwords."""
    best: dict[str, Entry] = {}
    for (word, tag), lemma in chosen.items():
        if word not in best or totals[lemma, tag] > totals[best[word]]:
            best[word] = lemma, tag
    headwords = list(dict.fromkeys((lemma, tag) for (_, tag), lemma in chosen.items()))
    return chosen | {(word, ANY_TAG): lemma for word, (lemma, _) in best.items()}, headwords
