"""A treebank's words, tags, lemmas and features, with their counts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from weaktag_cli.errors import InputError
from weaktag_cli.formats.conllu import read_sentences, words_of
from weaktag_cli.lexicon.listing import Listing, SourceReport
from weaktag_cli.lexicon.notation import Notation, is_own_tagset, known_notation, own_notation
from weaktag_cli.lexicon.sources import Source
from weaktag_cli.lexicon.tagmaps import Headings
from weaktag_cli.spelling import normalise

Row = tuple[str, str, str, str]  # word, tag, lemma, features


def read_treebank(source: Source, column: str, headings: Headings) -> Listing:
    """The words of a CoNLL-U file, with their tags, lemmas and features."""
    report = SourceReport(source.path, source.kind.value)
    rows: Counter[Row] = Counter()
    for (word, tag, lemma, feats), n in Counter(_rows(source, column)).items():
        if tag in ("_", ""):
            report.dropped["no tag"] += n
        else:
            rows[normalise(word), tag, "" if lemma == "_" and word != "_" else normalise(lemma), feats] += n
    if not rows:
        raise InputError(source.path, None, f"no word has a tag in the column {column}; is --column right?")
    labels = Counter(tag for _, tag, _, _ in rows)
    own = is_own_tagset(labels, headings)
    return _listing(
        rows, own_notation(labels) if own else known_notation(labels, headings, exact=True), report
    )


def _rows(source: Source, column: str) -> Iterator[Row]:
    for sentence in read_sentences(source.blocks, source.path):
        for word in words_of(sentence):
            yield word["form"], word[column], word["lemma"], word["feats"]


def _listing(rows: Mapping[Row, int], notation: Notation, report: SourceReport) -> Listing:
    """The commonest rows come first, and so give their lemmas."""
    uses: Counter[tuple[str, ...]] = Counter()
    for row, n in rows.items():
        uses[row[:3]] += n
    ranked = sorted(rows, key=lambda row: (-uses[row[:3]], row))
    words, tags, lemmas, feats = zip(*ranked, strict=True)
    return Listing(words, tags, notation, report, lemmas, [rows[row] for row in ranked], feats=feats)


def pooled(listings: Sequence[Listing]) -> list[Listing]:
    """Counted listings, those of one notation as one, so that shares are of all the uses of a word."""
    groups: dict[str, list[Listing]] = {}
    for listing in listings:
        groups.setdefault(listing.notation.name, []).append(listing)
    return [_sum(group) for group in groups.values()]


def _sum(listings: Sequence[Listing]) -> Listing:
    rows: Counter[Row] = Counter()
    meanings: dict[str, tuple[str, ...]] = {}
    report = SourceReport(", ".join(listing.report.path for listing in listings), "treebank")
    for listing in listings:
        blank = [""] * len(listing.words)
        columns = listing.words, listing.labels, listing.lemmas or blank, listing.feats or blank
        for row, n in zip(zip(*columns, strict=True), listing.counts or (), strict=True):
            rows[row] += n
        meanings |= listing.notation.meanings
        report.dropped += listing.report.dropped
    first = listings[0].notation
    return _listing(rows, Notation(first.name, first.family, meanings), report)
