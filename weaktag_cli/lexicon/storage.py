"""Dictionary files: sorted ``word TAB tag`` rows, with a lemma and features in optional further columns."""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import pairwise

from weaktag_cli.errors import InputError, WeaktagError, log
from weaktag_cli.fileio.compression import MAGIC_BYTES, codec_of
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import open_output
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.tables import parse_table
from weaktag_cli.lexicon.analyses import FeatureLabels
from weaktag_cli.lexicon.dictionary import Dictionary, Row
from weaktag_cli.lexicon.lexicons import read_lexicon
from weaktag_cli.lexicon.listing import Listing, commonest, to_dictionary
from weaktag_cli.lexicon.sources import Source, SourceKind, kind_of_text, open_source
from weaktag_cli.lexicon.tagmaps import default_headings
from weaktag_cli.lexicon.wordlists import DECLARATION, read_word_list
from weaktag_cli.tagset import UPOS, Tagset, standard

_LEADING_WORDS = 3000
_LIKE_ANOTHER_FILE = (b"%PDF", b"WTAG", b"PK\x03")  # as the first bytes


def read_dictionary(
    path: AnyPath,
    *,
    tags: Tagset | None = None,
    lang: str | None = None,
    encoding: str | None = None,
    closed: bool = False,
    analyses: bool = False,
) -> Dictionary:
    """Read a dictionary or a word list. Rows with unknown tags are left out, with a warning.

    If ``tags`` is UPOS or the 12 universal tags, or a part of either, the result is in those. Otherwise
    UPOS, the 12 and tagsets of the user's own stay as they are, and Wiktionary's names become UPOS.
    With ``closed``, the warning also names those that are not among ``tags``, as a trained model needs.
    With ``analyses``, every lemma and set of features is kept.
    """
    source = open_source(path, encoding)
    listing = _listing(source, tags, lang)
    dictionary = to_dictionary(listing, tags, lang=lang, features=FeatureLabels() if analyses else None)
    if not dictionary:
        left_out = listing.report.unmapped + listing.report.dropped
        cause = (
            f"no row has a usable tag ({commonest(left_out, 5)})" if left_out else "the dictionary is empty"
        )
        raise InputError(source.path, None, cause)
    if closed and tags and not standard(tags) and any(name in tags for name in dictionary.tag_names()):
        labels = listing.notation.meanings.items()
        foreign = {label for label, own in labels if own and not any(name in tags for name in (label, *own))}
        listing.report.count_unknown(listing, foreign)
    if listing.report.unmapped:
        log.warning("%s", listing.report.warning())
    if n_blank := listing.report.dropped["no tag"] + listing.report.dropped["no word"]:
        log.warning("%s: left out %s rows that lack a word or a tag", source.path, f"{n_blank:,}")
    return dictionary


def read_override(
    path: AnyPath, *, tags: Tagset | None = None, lang: str | None = None, encoding: str | None = None
) -> Dictionary:
    """As ``read_dictionary``, but a tag that is unknown, or foreign to the user's ``tags``, is an error."""
    listing = _listing(open_source(path, encoding), tags, override=True)
    own = tags if tags and not standard(tags) else None
    for index, label in enumerate(listing.labels):
        meaning = listing.notation.meanings.get(label)
        if not meaning or (own and not all(tag in own for tag in meaning)):
            names = list(own or listing.notation.family or ())
            hint = ", ".join(names[:17]) + (f" and {len(names) - 17:,} more" if len(names) > 17 else "")
            line = listing.lines[index] if listing.lines else None
            raise InputError(path, line, f"{label!r:.40} is not a known tag; the tags are {hint}")
    return to_dictionary(listing, tags, lang=lang)


def read_dictionaries(
    paths: Paths,
    *,
    tags: Tagset | None = None,
    lang: str | None = None,
    encoding: str | None = None,
    closed: bool = False,
    check: Callable[[Dictionary, AnyPath], None] | None = None,
    analyses: bool = False,
) -> Dictionary | None:
    """The union of the files' entries; None without a file. UPOS and the 12 tags meet in UPOS.

    ``check`` sees each file's dictionary, and may refuse it.
    """
    parts = []
    for path in each_path(paths):
        parts.append(
            read_dictionary(path, tags=tags, lang=lang, encoding=encoding, closed=closed, analyses=analyses)
        )
        if check:
            check(parts[-1], path)
    if len(parts) > 1 and not standard({name for part in parts for name in part.tag_names()}):
        families = [standard(part.tag_names()) for part in parts]
        parts = [part.converted(UPOS) for part in parts] if all(families) else parts
    return reduce(Dictionary.united, parts) if parts else None


def read_overrides(
    paths: Paths, *, tags: Tagset | None = None, lang: str | None = None, encoding: str | None = None
) -> Dictionary | None:
    """The entries of all the files; None without a file. Of two that list a word, the later wins."""
    parts = [read_override(path, tags=tags, lang=lang, encoding=encoding) for path in each_path(paths)]
    return reduce(Dictionary.overridden, parts) if parts else None


def _listing(source: Source, tags: Tagset | None, lang: str | None = None, override: bool = False) -> Listing:
    if override and source.kind is SourceKind.TABLE:
        return read_word_list(source.read(), source.path, default_headings(), tags=tags, override=True)
    if not override and (listing := read_lexicon(source, default_headings(), tags=tags, lang=lang)):
        return listing
    article = "an" if source.kind in (SourceKind.HFST, SourceKind.APERTIUM) else "a"
    cause = f"this is {article} {source.kind.value}, not a dictionary; make one with weaktag build-dict"
    raise InputError(source.path, None, cause)


def is_dictionary(source: Source) -> bool:
    """Rows of words and tags are a dictionary, unless blank lines cut them into sentences."""
    if source.kind is not SourceKind.TABLE:
        return source.kind is not SourceKind.TREEBANK  # reading the others suggests build-dict
    try:
        grid = parse_table(source.head, source.path)
        if len(grid.columns) < 2:
            return False
        listing = read_word_list(source.head, source.path, default_headings())
    except InputError:
        return source.head.count(b"\t") * 2 > source.head.count(b"\n")
    if grid.separator != "\t":
        return bool(listing.words) and listing.notation.family is not None
    in_order = all(word.lower() <= following.lower() for word, following in pairwise(listing.words))
    in_order = in_order or all(word <= following for word, following in pairwise(listing.words))
    has_sentences = grid.n_gaps > 0 and len(grid.columns) == 2 and not in_order
    return bool(listing.words) and listing.counts is None and not has_sentences


def write_dictionary(dictionary: Dictionary, path: AnyPath) -> None:
    """Write a file that ``read_dictionary`` reads back as the same entries and lemmas."""
    words = sorted(dictionary.entries)
    data = _rows(dictionary, words)
    with open_output(path) as out:
        disguised = data.startswith(_LIKE_ANOTHER_FILE) or codec_of(data[:MAGIC_BYTES])
        if disguised or (data and not _reads_back(dictionary, words, data)):
            out.write(DECLARATION.encode())
        out.write(data)


def _rows(dictionary: Dictionary, words: Iterable[str]) -> bytes:
    entries, lemmas = dictionary.entries, dictionary.lemmas
    if dictionary.analyses:
        rows = ["\t".join(row) + "\n" for row in _analysed_rows(dictionary)]
    elif lemmas:
        rows = [f"{word}\t{tag}\t{lemmas.get((word, tag), '')}\n" for word in words for tag in entries[word]]
    else:
        rows = [f"{word}\t{tag}\n" for word in words for tag in entries[word]]
    data, n_tabs = "".join(rows).encode(), 3 if dictionary.analyses else 2 if lemmas else 1
    if data.count(b"\n") != len(rows) or data.count(b"\t") != len(rows) * n_tabs:
        raise WeaktagError("a word, tag or lemma holds a tab or a line break, which a dictionary cannot")
    return data


def _analysed_rows(dictionary: Dictionary) -> list[Row]:
    """A row for each analysis, and for each pair without one. A pair's usual lemma comes first."""
    rows = set(dictionary.rows())
    with_features = {row[:3] for row in rows if row[3]}
    rows = {row for row in rows if row[3] or row[:3] not in with_features}
    analysed = {row[:2] for row in rows}
    pairs = ((word, tag) for word, tags in dictionary.entries.items() for tag in tags)
    rows.update((*pair, "", "") for pair in pairs if pair not in analysed)
    ordered = sorted(rows, key=lambda row: (row[:2], row[2] != dictionary.lemmas.get(row[:2]), row))
    return [(word, tag, lemma, feats or "_") for word, tag, lemma, feats in ordered]


def _reads_back(dictionary: Dictionary, words: list[str], data: bytes) -> bool:
    """Whether the tolerant reader takes the rows literally: no word for a header, no quotes for quoting."""
    if (
        len(words) > _LEADING_WORDS
        and standard(dictionary.tag_names())
        and not (dictionary.lemmas or dictionary.analyses)
    ):
        # Further plain words with standard tags cannot change what the reader detects.
        words = words[:_LEADING_WORDS] + [word for word in words[_LEADING_WORDS:] if not word.isalpha()]
        data = _rows(dictionary, words)
    try:
        listing = read_word_list(data, "", default_headings())
        read = to_dictionary(listing, None)
    except WeaktagError:
        return False
    return (
        kind_of_text("", data) is SourceKind.TABLE
        and read.entries == {word: dictionary.entries[word] for word in words}
        and read.lemmas == dictionary.lemmas
        and (listing.feats is not None or not dictionary.analyses)
    )
