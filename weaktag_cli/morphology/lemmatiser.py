"""Learn a lemmatiser: edits of both ends of a word, and a ranker that chooses among those that fit.

As in Lemming (Müller et al. 2015), the ranker sees the lemma that an edit would give, so it prefers one that
a treebank or a dictionary knows. Departures: an edit leaves the middle of the word alone, and the tags and
features are chosen first, not jointly.

A word's lemma is, in this order:
1. ``remembered``: the one that gold text gave it with the same tag, and if need be the same features;
2. ``listed``: a dictionary's, if ``trust`` says to follow the dictionary for that tag;
3. the best of the ranked edits that fit it, and of the dictionary's lemma.

Among the ranked edits are cuts, which take off any ending as long as a known lemma is left. They serve
agglutinative languages, whose endings no table or treebank lists in full.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, offsets_of
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import Keys, KeyTable, keys_of
from weaktag_cli.methods.stacked._ranker import LONGEST_WORD, Recorder, pair_keys
from weaktag_cli.methods.stacked.learning import ANY_TAG, TaggedText
from weaktag_cli.methods.stacked.ranker import Examples, fit, roomy_table
from weaktag_cli.methods.stacked.stored import list_arrays, ragged
from weaktag_cli.morphology import _lemmatiser
from weaktag_cli.morphology.analyser import load_edits
from weaktag_cli.spelling import lower

Edit = tuple[str, str, str, str]
"""What the lower-cased word loses and gains at its beginning, and what it loses and gains at its end."""

# These numbers are the kernel's.
_LOWER, _AS_WRITTEN, _CAPITALISED = range(3)
_ENDING, _BEGINNING, _CASING = 1, 2, 4
_WITH_CASING, _AS_A_WORD, _BACKWARDS = -2, -3, 1 << 16
_MOST_FORMS, _HEADWORD = 7, 8
_WITH_EVIDENCE = 1 << 62
OWN_USE, LISTING, EVERYTHING = 1, 2, 4
SAME_TAG, OTHER_TAG = 1, 2

_NO_EDIT: Edit = ("", "", "", "")
_FEW_EDITS, _MOST_EDITS = 500, 15_000
_MOST_EDITS_OF_AN_ENDING = 25
_MOST_EXAMPLES, _MOST_LISTED_EXAMPLES = 60_000, 25_000
_ANY_LETTER = "\t"  # in the ending of a cut
_LONGEST_CUT, _CUT_ENDINGS = 14, 3
_UNSEEN_ENDINGS, _UNSEEN_LEMMAS = 0.1, 0.65  # the shares of listed words that are learnt as if those were new


def edit_between(word: str, lemma: str) -> Edit:
    start, lemma_start, n = _lemmatiser.shared_stem(word, lemma)
    return word[:start], lemma[:lemma_start], word[start + n :], lemma[lemma_start + n :]


def cased_edit(word: str, lemma: str, lang: str | None) -> tuple[Edit, int]:
    """The edit and the casing that turn the word into the lemma."""
    small, small_lemma = lower(word, lang), lower(lemma, lang)
    if len(small) != len(word):
        return (word, lemma, "", ""), _LOWER
    if small != word and small_lemma != lemma:
        edit = lost, front, ending, back = edit_between(small, small_lemma)
        stem = word[len(lost) : len(word) - len(ending)]
        first = stem[0] if stem and not front and stem[0] != small[len(lost)] else small_lemma[0].upper()
        if first + small_lemma[1:] == lemma:
            return edit, _CAPITALISED
        if front + stem + back == lemma:
            return edit, _AS_WRITTEN
    return edit_between(small, lemma), _LOWER


@dataclass(frozen=True)
class Listed:
    """What dictionaries say. A tag is an id, or ``ANY_TAG``."""

    lemmas: Mapping[tuple[str, int], str] = field(default_factory=dict)  # by word and tag
    headwords: Collection[tuple[str, int]] = ()
    trust: NDArray[np.uint8] | None = None  # [tag] which of SAME_TAG and OTHER_TAG are followed unasked
    other_words: Collection[str] = ()  # in lower case, and listed without a lemma
    by_label: Mapping[tuple[str, int, int], str] = field(default_factory=dict)  # with the first layer's label


@dataclass(frozen=True)
class Lemmas:
    """[token] the lemma to learn, or None; and whether it is gold, and not a dictionary's."""

    values: Sequence[str | None]
    is_gold: NDArray[np.bool_]


def _table(words: Iterable[str], numbers: Iterable[int], values: Iterable[int]) -> Keys:
    keys = pair_keys(keys_of(list(words)), np.fromiter(numbers, np.int64))
    return roomy_table(keys, np.fromiter(values, np.int64))


class _Learner:
    def __init__(self, text: TaggedText, lemmas: Lemmas, listed: Listed, seed: int) -> None:
        self.text, self.listed, self.lang, self.seed = text, listed, text.lang, seed
        self.uses: Counter[tuple[str, int, str]] = Counter()  # of gold words: word, evidence, lemma
        places: dict[tuple[str, int, str], int] = {}
        rows = zip(text.words.tolist(), text.evidence().tolist(), lemmas.values, lemmas.is_gold, strict=True)
        for token, (word_id, evidence, lemma, is_gold) in enumerate(rows):
            word = text.vocab[word_id]
            if lemma and max(len(word), len(lemma)) <= LONGEST_WORD:
                places.setdefault((word, evidence, lemma), token)
                if is_gold:
                    self.uses[word, evidence, lemma] += 1
        self.examples = {token: (word, lemma) for (word, _, lemma), token in places.items()}
        self.is_gold = lemmas.is_gold
        self.edit_of = {pair: cased_edit(*pair, self.lang)[0] for pair in self.examples.values()}
        self.counts = Counter(self.edit_of.values())
        self.cuts = self._cuts()
        self.ranked = self._commonest_edits() + self.cuts
        self.edits = {edit: number for number, edit in enumerate(self.ranked)}

    def _cuts(self) -> list[Edit]:
        """With nothing added, and with each of the citation endings that replace many other endings."""
        gained = Counter(back for lost, _, ending, back in self.counts if ending and back and not lost)
        backs = ["", *(back for back, n in gained.most_common(_CUT_ENDINGS) if 20 * n > len(self.counts))]
        return [("", "", _ANY_LETTER * n, back) for back in backs for n in range(1, _LONGEST_CUT + 1)]

    def _commonest_edits(self) -> list[Edit]:
        """An edit seen once counts only if it is gold."""
        gold = {self.edit_of[word, lemma] for word, _, lemma in self.uses}
        ranked, n_by_ending = [_NO_EDIT], Counter[tuple[str, str]]()
        for edit, n in self.counts.most_common():
            if n == 1 and edit not in gold and len(self.counts) > _FEW_EDITS:
                continue
            n_by_ending[edit[0], edit[2]] += 1
            if edit != _NO_EDIT and n_by_ending[edit[0], edit[2]] <= _MOST_EDITS_OF_AN_ENDING:
                ranked.append(edit)
        return ranked[:_MOST_EDITS]

    def _entries(self, lemmas: Mapping[tuple[str, int], str]) -> Keys:
        """A table from a word and a number to an edit and a casing."""
        words, numbers, values = [], [], []
        for (word, number), lemma in lemmas.items():
            if max(len(word), len(lemma)) <= LONGEST_WORD:
                edit, casing = cased_edit(word, lemma, self.lang)
                words.append(word)
                numbers.append(number)
                values.append(self.edits.setdefault(edit, len(self.edits)) << 2 | casing)
        return _table(words, numbers, values)

    def _remembered(self) -> dict[tuple[str, int], str]:
        by_tag: Counter[tuple[str, int, str]] = Counter()
        for (word, evidence, lemma), n in self.uses.items():
            by_tag[word, evidence >> 40, lemma] += n
        usual = {(word, tag): lemma for (word, tag, lemma), _ in reversed(by_tag.most_common())}
        exact = {(word, evidence): lemma for (word, evidence, lemma), _ in reversed(self.uses.most_common())}
        for (word, tag, label), lemma in self.listed.by_label.items():
            if (word, tag) not in usual:
                exact[word, tag << 40 | label + 1 << 20] = lemma
        for (word, evidence), lemma in exact.items():
            inherited = lower(word, self.lang) != word and (lower(word, self.lang), evidence) in exact
            if inherited or usual.get((word, evidence >> 40)) != lemma:
                usual[word, evidence | _WITH_EVIDENCE] = lemma
        return usual

    def _known(self) -> Keys:
        """Lemmas with how many forms they have among the examples, and whether they are headwords."""
        known: defaultdict[tuple[str, int], int] = defaultdict(int)
        forms = {
            (lower(word, self.lang), int(self.text.tags[token]), lemma)
            for token, (word, lemma) in self.examples.items()
        }
        for _, tag, lemma in sorted(forms):
            small = lower(lemma, self.lang)
            for key in (small, tag), (small, ANY_TAG), (lemma, _WITH_CASING):
                known[key] = min(known[key] + 1, _MOST_FORMS)
        for lemma, tag in self.listed.headwords:
            small = lower(lemma, self.lang)
            for key in (small, tag), (small, ANY_TAG), (lemma, _WITH_CASING):
                known[key] |= _HEADWORD
        heads = [(lemma[::-1], tag + _BACKWARDS) for lemma, tag in known if tag >= 0 and len(lemma) > 3]
        known.update(dict.fromkeys(heads, 1))
        known.update(((word, _AS_A_WORD), 1) for word in [*self.text.lowered(), *self.listed.other_words])
        return _table((word for word, _ in known), (tag for _, tag in known), known.values())

    def tables(self) -> tuple[Arrays, NDArray[np.uint8]]:
        """All but the weights, and [output] its kind."""
        trust = self.listed.trust
        arrays = Arrays(
            remembered=self._entries(self._remembered()),
            listed=self._entries(self.listed.lemmas),
            known=self._known(),
            trust=np.zeros(len(self.text.tagset), np.uint8) if trust is None else trust,
            cuts=np.array([len(self.cuts)], np.int32),
            fronts=keys_of([edit[0] for edit in self.ranked]),
        )
        strings: dict[str, int] = {}
        rows = [
            (
                len(lost),
                len(ending),
                strings.setdefault(front, len(strings)),
                strings.setdefault(back, len(strings)),
            )
            for lost, front, ending, back in self.edits
        ]
        arrays["edits"] = np.array(rows, np.int32)
        arrays.update(list_arrays("strings", ragged([list(map(ord, text)) for text in strings])))
        groups: dict[str, list[int]] = {}
        for number, edit in enumerate(self.ranked[: -len(self.cuts)]):
            groups.setdefault(edit[2], []).append(number)
        arrays["endings"] = KeyTable.of_words(list(groups)).slots
        arrays.update(list_arrays("groups", ragged(list(groups.values()))))
        outputs: dict[tuple[int, object], int] = {(_CASING, casing): casing for casing in range(3)}
        shared = [
            [(_BEGINNING, edit[:2]), (_ENDING, edit[2:]), (_ENDING, len(edit[2]))] for edit in self.ranked
        ]
        numbers = [[outputs.setdefault(output, len(outputs)) for output in own] for own in shared]
        arrays["outputs"] = np.array(numbers, np.int32)
        return arrays, np.array([kind for kind, _ in outputs], np.uint8)

    def _recorded(self, arrays: Arrays, features: Recorder, own: Recorder) -> tuple[Ids, NDArray[np.bool_]]:
        """The kernel's rows of candidates, and [example] whether it stands for a word whose edit is new."""
        random, n_tokens = np.random.default_rng(self.seed), len(self.text.words)
        tokens = random.permutation(np.fromiter(self.examples, np.int64))
        is_gold = self.is_gold[tokens]
        tokens = np.sort(
            np.append(tokens[is_gold][:_MOST_EXAMPLES], tokens[~is_gold][:_MOST_LISTED_EXAMPLES])
        )
        lemmas: list[str | None] = [None] * n_tokens
        for token in tokens.tolist():
            lemmas[token] = self.examples[token][1]
        lowered = [lemma and lower(lemma, self.lang) for lemma in lemmas]
        # A listed word stands for an unlisted one, whose lemma the dictionary often lacks.
        hidden = np.where(
            self.is_gold, OWN_USE, OWN_USE | LISTING | EVERYTHING * (random.random(n_tokens) < _UNSEEN_LEMMAS)
        )
        edits, _ = load_edits(arrays, len(self.text.tagset))
        text = self.text.compiled()
        once = np.array(
            [self.counts[self.edit_of[self.examples[token]]] == 1 for token in tokens.tolist()], bool
        )
        is_new = once | (~self.is_gold[tokens] & (random.random(len(tokens)) < _UNSEEN_ENDINGS))
        return _lemmatiser.record(
            edits, text, lemmas, lowered, hidden.astype(np.uint8), features, own
        ), is_new

    def learn(self) -> Arrays:
        arrays, kinds = self.tables()
        features, own = Recorder(), Recorder()
        rows, is_new = self._recorded(arrays, features, own)
        example, edit, casing, right = rows.T
        n_examples, right = len(is_new), right != 0
        is_cut = (edit >= len(self.ranked) - len(self.cuts)) & (edit < len(self.ranked))
        by_cut_alone = is_new & (np.bincount(example[right & is_cut], minlength=n_examples) > 0)
        kept = ~(by_cut_alone[example] & right & ~is_cut)
        sets = np.flatnonzero(kept), np.flatnonzero(kept & right)
        n_allowed, n_right = (np.bincount(example[chosen], minlength=n_examples) for chosen in sets)
        members = np.concatenate(sets).astype(np.int32)
        is_ranked = edit < len(self.ranked)
        outputs = np.column_stack([casing, arrays["outputs"][edit * is_ranked]])
        has_output = np.column_stack([np.ones_like(is_ranked), is_ranked, is_ranked, is_ranked])
        examples = Examples(
            features,
            (offsets_of(np.concatenate([n_allowed, n_right])), members),
            np.arange(n_examples, dtype=np.int32),
            np.arange(n_examples, 2 * n_examples, dtype=np.int32),
            (offsets_of(has_output.sum(1)), outputs[has_output]),
            kinds,
            own,
            np.flatnonzero((n_right > 0) & (n_right < n_allowed)),
        )
        arrays.update(fit(examples, self.seed, "lemmas"))
        return arrays


def learn_lemmatiser(text: TaggedText, lemmas: Lemmas, listed: Listed, seed: int) -> Arrays:
    return _Learner(text, lemmas, listed, seed).learn()
