"""What dictionaries say about lemmas and features, in a tagger's tag ids."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import islice, product, repeat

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
_REGULAR = 20  # forms that share an edit
_SUPPLETION, _STRAY = 0.05, 2e-4
_USAGE = 0.4  # the power of how many words of the text have the edit
_MOST_LEMMAS = 8
_HEADWORD_PRIORS = dict.fromkeys(["ADP", "ADV", "CCONJ", "INTJ", "PART", "SCONJ"], 100.0) | {"PRON": 10.0}


@cache
def readings(feats: str) -> tuple[str, ...]:
    """The cells that a table has merged: ``Case=Acc,Nom`` is one or the other."""
    named = [feature.partition("=") for feature in feats.split("|")]
    choices = [[f"{name}={value}" for value in values.split(",")] for name, _, values in named]
    return tuple(map(sorted_features, islice(product(*choices), _MOST_READINGS)))


@cache
def _vague(bundles: frozenset[str]) -> set[str]:
    """Those that only say less than another, as a headword line's *genitive* does beside its table."""
    features = {feats: set(feats.split("|")) for feats in bundles}
    return {feats for feats, own in features.items() if any(own < other for other in features.values())}


def _parents(lemmas: Mapping[Entry, tuple[str, ...]]) -> dict[Entry, str]:
    """The lemmas of those lemmas that are forms themselves, such as participles with tables of their own.

    Homonyms look the same, so an edit counts only if it leads on from most of the lemmas that it fits.
    """
    headwords = dict.fromkeys((lemma, tag) for (_, tag), own in lemmas.items() for lemma in own)
    steps = [
        (word, tag, parent, edit_between(word, parent))
        for word, tag in headwords
        for parent in lemmas.get((word, tag), ())
        if parent != word
    ]
    counts = Counter((tag, edit) for _, tag, _, edit in steps)
    systematic = {
        (tag, edit)
        for (tag, edit), n in counts.items()
        if n >= _REGULAR
        and 2 * n
        > sum(own == tag and word.endswith(edit[2]) and word.startswith(edit[0]) for word, own in headwords)
    }
    return {(word, tag): parent for word, tag, parent, edit in steps if (tag, edit) in systematic}


class Paradigms:
    def __init__(self, dictionary: Dictionary | None, tags: Tagset, lang: str | None) -> None:
        self.tags, self.lang = tags, lang
        self.dictionary = dictionary = dictionary.converted(tags) if dictionary else Dictionary({})
        self.lemmas: dict[Entry, tuple[str, ...]] = {}
        self.cells: dict[Entry, list[tuple[str, str]]] = {}  # a lower-cased word's lemmas with their FEATS
        for word, name, lemma, feats in dictionary.rows():
            if (tag := tags.ids.get(name)) is None:
                continue
            if ("/" in lemma and "/" not in word) or (" " in lemma and " " not in word):
                lemma = ""  # a phrase whose table has the word
            if lemma and lemma not in (earlier := self.lemmas.get((word, tag), ())):
                self.lemmas[word, tag] = (*earlier, lemma)
            if feats:
                cells = self.cells.setdefault((lower(word, lang), tag), [])
                cells += [(lemma, reading) for reading in readings(feats)]
        for word, tag in [entry for entry in self.lemmas if entry[0][0].isupper()]:
            small = lower(word, lang)  # a capital at a sentence's start must not pick another entry
            if tags.names[tag] != "PROPN" and small != word and (small, tag) in self.lemmas:
                del self.lemmas[word, tag]
        if parents := _parents(self.lemmas):
            for (word, tag), lemmas in self.lemmas.items():
                self.lemmas[word, tag] = tuple(
                    dict.fromkeys([parents.get((own, tag), own) for own in lemmas])
                )
        for cells in self.cells.values():
            if len(cells) > 1:
                vague = _vague(frozenset(feats for _, feats in cells))
                cells[:] = dict.fromkeys(cell for cell in cells if cell[1] not in vague)

    def hints(self, with_features: bool) -> dict[str, set[str]]:
        """For each lower-cased word, its tags and how it differs from its lemmas, and perhaps its FEATS."""
        hints: defaultdict[str, set[str]] = defaultdict(set)
        for word, names in self.dictionary.entries.items():
            hints[lower(word, self.lang)].update(names)
        shared: dict[str, str] = {}
        for (word, tag), lemmas in self.lemmas.items():
            own = hints[lower(word, self.lang)]
            for lemma in lemmas if len(lemmas) <= _MOST_LEMMAS else ():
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

    def likeliest(
        self, uses: Iterable[tuple[str, int, int]]
    ) -> tuple[dict[Entry, str], Mapping[Entry, float]]:
        """Each entry's likeliest lemma, and how often each lemma is used, from words with tags and counts.

        A word's uses are shared among its lemmas by how common their other forms are, and by how regular
        the step from the word to each is.
        """
        counts: Counter[Entry] = Counter()
        for word, tag, n in uses:
            if entry := self.entry_of(word, tag):
                counts[entry] += n
        priors = self._priors(counts)
        totals: defaultdict[Entry, float] = defaultdict(float)
        shares: dict[Entry, list[float]] = {}

        def weights(entry: Entry) -> list[float]:
            lemmas = self.lemmas[entry]
            if len(lemmas) == 1:
                return [1.0]
            rows = zip(lemmas, priors[entry], shares.get(entry) or repeat(0.0), strict=False)
            return [prior * (1 + totals.get((lemma, entry[1]), 0) - own) for lemma, prior, own in rows]

        for _ in range(_ROUNDS):
            found = {entry: weights(entry) for entry in counts}
            shares = {entry: [counts[entry] * w / sum(own) for w in own] for entry, own in found.items()}
            totals = defaultdict(float)
            for entry, own in shares.items():
                for lemma, share in zip(self.lemmas[entry], own, strict=True):
                    totals[lemma, entry[1]] += share
        chosen = {entry: lemmas[0] for entry, lemmas in self.lemmas.items()}
        for entry in priors:
            own = weights(entry)
            chosen[entry] = self.lemmas[entry][own.index(max(own))]
        return chosen, totals

    def _priors(self, in_text: Iterable[Entry]) -> dict[Entry, list[float]]:
        """For each entry with several lemmas, how plausible each is.

        Tables list auxiliaries, spelling variants and whole sets of pronouns, so an irregular step is
        doubtful; but UD gives all the forms of an article one lemma. A word that is in many tables is
        an auxiliary, and so is its lemma.
        """
        pairs = ((word, lemma) for (word, _), lemmas in self.lemmas.items() for lemma in lemmas)
        counts = Counter(edit_between(*pair) for pair in dict.fromkeys(pairs))
        unambiguous = (entry for entry in in_text if len(self.lemmas[entry]) == 1)
        usage = Counter((tag, edit_between(word, self.lemmas[word, tag][0])) for word, tag in unambiguous)

        def is_stray(word: str, tag: int) -> bool:
            return len(self.lemmas.get((word, tag), ())) > _MOST_LEMMAS

        def prior(word: str, tag: int, lemma: str) -> float:
            if self.tags.names[tag] == "DET":
                return 1.0
            if word != lemma and is_stray(word, tag) and word[:2] != lemma[:2]:
                return _STRAY if is_stray(lemma, tag) else _STRAY**2
            edit = edit_between(word, lemma)
            regular = min(counts[edit], _REGULAR) / _REGULAR * (1 + usage[tag, edit]) ** _USAGE
            if word == lemma:
                return regular * _HEADWORD_PRIORS.get(self.tags.names[tag], 1.0)
            return regular if len(edit[0]) + len(edit[2]) < len(word) else regular * _SUPPLETION

        return {
            (word, tag): [prior(word, tag, lemma) for lemma in lemmas]
            for (word, tag), lemmas in self.lemmas.items()
            if len(lemmas) > 1
        }

    def listed(self, corpus: Corpus) -> Listed:
        """The dictionary as advice to a lemmatiser that learns from this corpus."""
        lemmas, headwords = lookup_tables(*self.likeliest(uses_of(corpus.retagged(self.tags))))
        return Listed(lemmas, headwords, other_words=self.other_words())

    def other_words(self) -> list[str]:
        """Those that are listed without any lemma, in lower case."""
        with_lemmas = {word for word, _ in self.lemmas}
        return [lower(word, self.lang) for word in self.dictionary.entries if word not in with_lemmas]


def uses_of(corpus: Corpus) -> Iterator[tuple[str, int, int]]:
    """Each word with each of its tags, and how often it has that tag."""
    for (word, tag), n in Counter(zip(corpus.words.tolist(), corpus.gold().tolist(), strict=True)).items():
        yield corpus.vocab[word], tag, n


def lookup_tables(
    chosen: dict[Entry, str], totals: Mapping[Entry, float]
) -> tuple[dict[Entry, str], list[Entry]]:
    """The entries together with each word's commonest lemma under ``ANY_TAG``; and the headwords."""
    best: dict[str, Entry] = {}
    for (word, tag), lemma in chosen.items():
        if word not in best or totals.get((lemma, tag), 0) > totals.get(best[word], 0):
            best[word] = lemma, tag
    headwords = list(dict.fromkeys((lemma, tag) for (_, tag), lemma in chosen.items()))
    return chosen | {(word, ANY_TAG): lemma for word, (lemma, _) in best.items()}, headwords
