"""Score LEMMA, UPOS, XPOS and FEATS together, by the measures of the CoNLL 2018 shared task and two more."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

from weaktag_cli.corpus import Corpus, Offsets
from weaktag_cli.evaluation.results import ColumnScores, LemmaError, Score
from weaktag_cli.formats.annotation import Columns
from weaktag_cli.spelling import lower, normalise

UNIVERSAL_FEATURES = frozenset(
    {"PronType", "NumType", "Poss", "Reflex", "Foreign", "Abbr", "Gender", "Animacy", "Number", "Case",
     "Definite", "Degree", "VerbForm", "Mood", "Tense", "Aspect", "Voice", "Evident", "Polarity", "Person",
     "Polite"}
)  # fmt: skip
"""UFeats counts only these."""

_LEMMA_ERRORS = 50


def _name(feature: str) -> str:
    return feature.partition("=")[0]


def score_columns(
    corpus: Corpus, gold: Columns, predicted: Columns, n_predicted: int, partners: Offsets, lang: str | None
) -> ColumnScores:
    """``partners`` has the place of each gold word among the predicted ones, or -1."""
    pairs = [(place, partner) for place, partner in enumerate(partners.tolist()) if partner >= 0]

    def sides(name: str) -> tuple[list[str], list[str]]:
        ours, theirs = gold.get(name) or [None] * corpus.n_words, predicted.get(name) or [None] * n_predicted
        return [value or "_" for value in ours], [value or "_" for value in theirs]

    def agreement(name: str, agree: Callable[[str, str], bool] = str.__eq__) -> list[bool]:
        ours, theirs = sides(name)
        return [agree(ours[place], theirs[partner]) for place, partner in pairs]

    def score(right: Sequence[bool]) -> Score:
        return Score.of(corpus.n_words, n_predicted, sum(right))

    @cache
    def universal(feats: str) -> list[str]:
        return [feature for feature in feats.split("|") if _name(feature) in UNIVERSAL_FEATURES]

    def small(lemma: str) -> str:
        return lower(normalise(lemma), lang)

    upos, xpos = agreement("upos"), agreement("xpos")
    ufeats = agreement("feats", lambda ours, theirs: universal(ours) == universal(theirs))
    lemmas, found = sides("lemma")
    errors = Counter(
        (corpus.vocab[corpus.words[place]], lemmas[place], found[partner])
        for place, partner in pairs
        if lemmas[place] not in ("_", found[partner])
    )
    by_name = _by_feature(*sides("feats"), pairs)
    return ColumnScores(
        upos=score(upos),
        xpos=score(xpos),
        ufeats=score(ufeats),
        alltags=score(list(map(all, zip(upos, xpos, ufeats, strict=True)))),
        lemmas=score(agreement("lemma", lambda ours, theirs: ours in ("_", theirs))),
        lemmas_ignoring_case=score(agreement("lemma", lambda a, b: a == "_" or small(a) == small(b))),
        features=Score.of(
            *(sum(getattr(own, n) for own in by_name.values()) for n in ("gold", "predicted", "correct"))
        ),
        matched_words=len(pairs),
        by_feature=by_name,
        lemma_errors=[LemmaError(*error, n) for error, n in errors.most_common(_LEMMA_ERRORS)],
    )


def _by_feature(gold: list[str], predicted: list[str], pairs: list[tuple[int, int]]) -> dict[str, Score]:
    """The commonest in the gold file first."""
    n_gold, n_predicted, n_right = Counter[str](), Counter[str](), Counter[str]()
    for counts, side in (n_gold, gold), (n_predicted, predicted):
        for feats, n in Counter(side).items():
            counts.update({_name(feature): n for feature in feats.split("|") if feature != "_"})
    for (ours, theirs), n in Counter((gold[place], predicted[partner]) for place, partner in pairs).items():
        n_right.update({_name(feature): n for feature in set(ours.split("|")) & set(theirs.split("|"))})
    names = sorted(n_gold | n_predicted, key=lambda name: (-n_gold[name], name))
    return {name: Score.of(n_gold[name], n_predicted[name], n_right[name]) for name in names}
