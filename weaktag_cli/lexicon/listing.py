"""One source's rows with their tags as written, and their conversion to a dictionary in a given tagset."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import islice

from weaktag_cli.errors import InputError
from weaktag_cli.lexicon.dictionary import Dictionary, Row
from weaktag_cli.lexicon.notation import Notation, looks_like_tags
from weaktag_cli.tagset import MAX_TAGS, UNIVERSAL, UPOS, Tagset, standard, to_universal

_NAMES_SHOWN = 12
_LINES_SHOWN = 5


def commonest(counts: Mapping[str, int], limit: int = _NAMES_SHOWN) -> str:
    """``a 12, b 3 and 4 more``, for messages."""
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    shown = ", ".join(
        f"{name[:40] if name.isprintable() else ascii(name[:40])} {n:,}" for name, n in ranked[:limit]
    )
    return shown + (f" and {len(ranked) - limit:,} more" if len(ranked) > limit else "")


@dataclass
class SourceReport:
    """What became of a source's rows. A row is one word with one tag."""

    path: str
    kind: str
    notation: str = ""
    kept: int = 0
    dropped: Counter[str] = field(default_factory=Counter)  # by heading or reason
    unmapped: Counter[str] = field(default_factory=Counter)  # by unknown tag
    first_lines: dict[str, int] = field(default_factory=dict)  # of each unknown tag, where known

    def summary(self) -> str:
        text = f"{self.path}: {self.kind}, {self.notation}: kept {self.kept:,} rows"
        return text + (
            f"; dropped {self.dropped.total():,} ({commonest(self.dropped)})" if self.dropped else ""
        )

    def warning(self) -> str:
        names = commonest(self.unmapped)
        places = [
            f"line {line} has {tag!r:.40}" for tag, line in islice(self.first_lines.items(), _LINES_SHOWN)
        ]
        start = f"{self.path}:{min(self.first_lines.values())}" if places else self.path
        text = f"{start}: left out {self.unmapped.total():,} rows with unknown tags: {names}"
        return f"{text} ({', '.join(places)})" if len(places) > 1 else text

    def count_unknown(self, listing: "Listing", labels: Collection[str]) -> None:
        for index, label in enumerate(listing.labels if labels else ()):
            if label in labels:
                self.unmapped[label] += 1
                if listing.lines:
                    self.first_lines.setdefault(label, listing.lines[index])


@dataclass
class Listing:
    """Rows of a normalised word and one label, held by column."""

    words: Sequence[str]
    labels: Sequence[str]
    notation: Notation
    report: SourceReport
    lemmas: Sequence[str] | None = None  # "" where there is none
    counts: Sequence[int] | None = None  # how often a treebank has the row
    lines: Sequence[int] | None = None
    feats: Sequence[str] | None = None  # the source's own feature labels; "" where there are none


def to_dictionary(
    listing: Listing,
    tags: Tagset | None,
    *,
    lang: str | None = None,
    keep: bool = False,
    tag_map: Mapping[str, str] | None = None,
    min_share: float = 0.0,
    features: Callable[[str], str] | None = None,
) -> Dictionary:
    """The listing in UPOS or the 12 tags, as ``tags`` asks, with the outcome entered in its report.

    Without ``tags``, it stays in the family of its notation; with ``keep``, its labels stay as they are.
    With ``features``, which turns the source's labels into FEATS, it keeps every analysis.
    """
    report, family = listing.report, listing.notation.family
    n_rows = Counter(listing.labels)
    meanings = listing.notation.meanings
    wanted = standard(tags) if tags else None
    if tag_map is not None:
        meanings = _mapped(n_rows, meanings, tag_map)
        family = standard(tag_map.values())
    elif keep or (listing.notation.literal and not wanted):
        meanings, family = {label: (label,) for label in n_rows}, None
    if wanted and not family:
        remedy = (
            "build-dict converts them with --tag-map, or keeps them with --tagset keep"
            if looks_like_tags(n_rows)
            else "if the tags are in another column, name it in a header row or with build-dict --columns"
        )
        cause = f"its tags ({commonest(n_rows, 5)}) are not UPOS, the 12 universal tags or Wiktionary's"
        raise InputError(report.path, None, f"{cause}; {remedy}")
    if wanted is UNIVERSAL:
        meanings = {label: tuple(sorted(set(map(to_universal, own)))) for label, own in meanings.items()}
    if len({tag for own in meanings.values() for tag in own}) > MAX_TAGS:
        raise InputError(report.path, None, f"it has over {MAX_TAGS:,} different tags; is --columns needed?")
    report.notation = listing.notation.name
    report.count_unknown(listing, n_rows.keys() - meanings.keys())
    for label, n in n_rows.items():
        if meanings.get(label):
            report.kept += n
        elif label in meanings:
            report.dropped[label] += n
    entries = _entries(listing, meanings)
    if min_share and listing.counts is not None:
        _drop_rare_tags(entries, listing, meanings, min_share)
    analyses = _analyses(entries, listing, meanings, features) if features else ()
    dictionary = Dictionary(entries, lang, _lemmas(entries, listing, meanings), analyses=analyses)
    return dictionary.widened() if wanted is UPOS and family is UNIVERSAL else dictionary


Meanings = Mapping[str, tuple[str, ...]]


def _mapped(
    labels: Mapping[str, int], meanings: Meanings, tag_map: Mapping[str, str]
) -> dict[str, tuple[str, ...]]:
    """A label goes through the map as it is written, else through the tags that it stands for."""
    mapped: dict[str, tuple[str, ...]] = {}
    for label in labels:
        old = (label,) if label in tag_map else meanings.get(label, (label,))
        if (new := {tag_map[tag] for tag in old if tag in tag_map}) or not old:
            mapped[label] = tuple(sorted(new))
    return mapped


def _entries(listing: Listing, meanings: Meanings) -> dict[str, tuple[str, ...]]:
    @cache
    def union(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(sorted({*first, *second}))

    entries: dict[str, tuple[str, ...]] = {}
    for word, tags in zip(listing.words, map(meanings.get, listing.labels), strict=True):
        if tags and (earlier := entries.setdefault(word, tags)) is not tags:
            entries[word] = union(earlier, tags)
    return entries


def _drop_rare_tags(
    entries: dict[str, tuple[str, ...]], listing: Listing, meanings: Meanings, min_share: float
) -> None:
    """Keep the tags that have ``min_share`` of a word's uses, and always its commonest."""
    uses: defaultdict[str, Counter[str]] = defaultdict(Counter)
    totals: Counter[str] = Counter()
    for word, label, n in zip(listing.words, listing.labels, listing.counts or (), strict=True):
        if meanings.get(label) and len(entries[word]) > 1:
            totals[word] += n
            uses[word].update(dict.fromkeys(meanings[label], n))
    for word, counts in uses.items():
        most = max(counts.values())
        entries[word] = tuple(
            sorted(t for t, n in counts.items() if n == most or n / totals[word] >= min_share)
        )
    n_rare = sum(
        word in uses and set(tags).isdisjoint(entries[word])
        for word, tags in zip(listing.words, map(meanings.get, listing.labels), strict=True)
        if tags
    )
    if n_rare:
        listing.report.kept -= n_rare
        listing.report.dropped["under --min-share"] += n_rare


def _analyses(
    entries: Meanings, listing: Listing, meanings: Meanings, features: Callable[[str], str]
) -> list[Row]:
    """Where a source has lemmas and tags of its own but no features, the tags may hold them."""
    blank = [""] * len(listing.words)
    labels = listing.feats or (listing.labels if listing.lemmas and not listing.notation.family else blank)
    rows = zip(listing.words, listing.labels, listing.lemmas or blank, map(features, labels), strict=True)
    return [
        (word, tag, lemma, feats)
        for word, label, lemma, feats in dict.fromkeys(rows)
        if lemma or feats
        for tag in meanings.get(label, ())
        if tag in entries[word]
    ]


def _lemmas(entries: Meanings, listing: Listing, meanings: Meanings) -> dict[tuple[str, str], str]:
    """Each pair's first lemma."""
    lemmas: dict[tuple[str, str], str] = {}
    for word, label, lemma in zip(listing.words, listing.labels, listing.lemmas or (), strict=False):
        for tag in meanings.get(label, ()) if lemma else ():
            if tag in entries[word]:
                lemmas.setdefault((word, tag), lemma)
    return lemmas
