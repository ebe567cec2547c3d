"""Build one dictionary from word lists, treebanks, analysers' lexicons and Wiktionary's own files."""

import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from weaktag_cli import progress
from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.languages import resolve_language
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.layout import Layout, named_layout
from weaktag_cli.lexicon.listing import Listing, SourceReport, commonest, to_dictionary
from weaktag_cli.lexicon.sources import Kind, Source, open_source, page_title
from weaktag_cli.lexicon.storage import read_overrides, write_dictionary
from weaktag_cli.lexicon.tagmaps import Headings, default_headings, read_headings, read_tag_map
from weaktag_cli.lexicon.treebanks import pooled, read_treebank
from weaktag_cli.lexicon.wiktionary.dump import pages
from weaktag_cli.lexicon.wiktionary.harvest import Contractions, Harvest
from weaktag_cli.lexicon.wiktionary.wikitext import read_page
from weaktag_cli.lexicon.wiktionary.wiktextract import read_wiktextract
from weaktag_cli.lexicon.wordlists import read_word_list
from weaktag_cli.tagset import NAMED, Tagset, standard
from weaktag_cli.tokeniser.splits import write_splits


@dataclass(frozen=True)
class BuiltDictionary:
    dictionary: Dictionary
    contractions: Contractions  # how it is written -> its words
    reports: list[SourceReport]


def build_dictionary(
    sources: Paths,
    output: AnyPath | None = None,
    *,
    lang: str | None = None,
    tagset: str | None = None,
    column: str = "upos",
    min_share: float = 0.0,
    override: Paths = (),
    tag_map: AnyPath | None = None,
    headings: AnyPath | None = None,
    columns: str | None = None,
    lemmas: bool = False,
    skip_labels: Collection[str] = (),
    encoding: str | None = None,
    splits_output: AnyPath | None = None,
) -> BuiltDictionary:
    """Unite what the sources say, and write the outputs that are named. The arguments are ``build-dict``'s.

    ``tagset`` is ``upos``, ``universal`` or ``keep``. It defaults to ``keep`` with a ``tag_map`` or the
    column ``xpos``, and else to ``upos``. A source may be a folder of pages saved as ``TITLE.wiki``.
    """
    paths, override = each_path(sources), each_path(override)
    tagset = tagset or ("keep" if tag_map or column == "xpos" else "upos")
    _check_settings(paths, tagset, column, min_share)
    _check_outputs(output, splits_output, [*paths, *override, tag_map, headings])
    tags = NAMED.get(tagset)
    mapping = read_tag_map(tag_map, encoding) if tag_map else None
    reader = _Reader(
        lang,
        column,
        read_headings(headings, encoding) if headings else default_headings(),
        named_layout(columns) if columns else None,
        Tagset(mapping) if mapping and not standard(mapping) else None,
        [skip_labels] if isinstance(skip_labels, str) else skip_labels,
        encoding,
    )
    lang = resolve_language(lang)  # the reader keeps the name too: Wiktionary's code may not be ISO's
    corrections = read_overrides(override, tags=tags, lang=lang, encoding=encoding) if tags else None

    listings = list(map(reader.listing, paths))
    counted = [listing for listing in listings if listing.counts is not None]
    if min_share and not counted:
        log.warning("--min-share has no effect: it needs the counts of a treebank")
    listings = [listing for listing in listings if listing.counts is None] + pooled(counted)
    dictionary = Dictionary({}, lang)
    for listing in listings:
        rows = listing if lemmas else replace(listing, lemmas=None)
        part = to_dictionary(rows, tags, lang=lang, keep=not tags, tag_map=mapping, min_share=min_share)
        _account_for(listing.report)
        dictionary = dictionary.united(part) if dictionary else part
    if not dictionary:  # before the override, whose rows would hide it
        _explain_emptiness([listing.report for listing in listings])
    if override and not tags:
        own = Tagset(sorted({*dictionary.tag_names(), *(mapping or {}).values()}))
        corrections = read_overrides(override, tags=own, lang=lang, encoding=encoding)
    if corrections:
        dictionary = dictionary.overridden(corrections if lemmas else replace(corrections, lemmas={}))
        log.info("%s: set the tags of %s words", ", ".join(map(str, override)), f"{len(corrections):,}")

    built = BuiltDictionary(dictionary, reader.contractions, [listing.report for listing in listings])
    _write(built, output, splits_output)
    return built


def _check_settings(paths: Sequence[AnyPath], tagset: str, column: str, min_share: float) -> None:
    if not paths:
        raise UsageError("a dictionary needs at least one source")
    if tagset not in (*NAMED, "keep") or column not in ("upos", "xpos"):
        raise UsageError("the tagset is upos, universal or keep, and the column upos or xpos")
    if not 0 <= min_share <= 1:
        raise UsageError(f"--min-share is a share from 0 to 1, such as 0.01, not {min_share}")


def _check_outputs(output: AnyPath | None, splits: AnyPath | None, inputs: Sequence[AnyPath | None]) -> None:
    if sum(str(path) == "-" for path in inputs) > 1:
        raise UsageError("standard input can be read only once")
    if output and splits and os.path.realpath(output) == os.path.realpath(splits):
        raise UsageError("--output and --splits-output name the same file")
    for path in filter(None, (output, splits)):
        check_output(path, inputs)
    for path in filter(None, inputs):
        if str(path) != "-" and not os.path.exists(path):  # say so before an hour goes into the first source
            raise InputError(path, None, "cannot read it: No such file or directory")


@dataclass(frozen=True)
class _Reader:
    lang: str | None
    column: str
    headings: Headings
    layout: Layout | None
    expected_tags: Tagset | None
    skip_labels: Collection[str]
    encoding: str | None
    contractions: Contractions = field(default_factory=dict)  # grows as sources are read

    def listing(self, path: AnyPath) -> Listing:
        if os.path.isdir(path):
            return self._harvested(path, f"{Kind.PAGE.value}s", self._saved_pages(path))
        source = _with_bar(open_source(path, self.encoding))
        match source.kind:
            case Kind.TABLE:
                data = source.read()
                return read_word_list(
                    data, source.path, self.headings, tags=self.expected_tags, layout=self.layout
                )
            case Kind.TREEBANK:
                return read_treebank(source, self.column, self.headings)
            case Kind.DUMP_INDEX:
                raise InputError(
                    path, None, "this is a multistream dump's index; give the .xml.bz2 file itself"
                )
            case Kind.DUMP:
                return self._harvested(path, source.kind.value, pages(source))
            case Kind.PAGE:
                return self._harvested(path, source.kind.value, [_page(source)])
        return self._harvested(path, source.kind.value, source)

    def _saved_pages(self, folder: AnyPath) -> Iterator[tuple[str, str]]:
        files = sorted(path for path in Path(folder).iterdir() if page_title(str(path)))
        if not files:
            raise InputError(folder, None, "this folder holds no pages saved as TITLE.wiki; name the files")
        return (_page(open_source(path, self.encoding)) for path in files)

    def _harvested(self, path: AnyPath, kind: str, content: Source | Iterable[tuple[str, str]]) -> Listing:
        harvest = Harvest(SourceReport(str(path), kind), self.lang, self.skip_labels)
        if isinstance(content, Source):
            read_wiktextract(content, harvest)
        else:
            for title, text in content:
                read_page(title, text, harvest, self.headings)
        listing = harvest.listing(self.headings)
        for word, parts in harvest.contractions.items():
            self.contractions.setdefault(word, parts)
        return listing


def _page(source: Source) -> tuple[str, str]:
    return page_title(source.path) or "", source.read().decode()


def _with_bar(source: Source) -> Source:
    if source.kind not in (Kind.WIKTEXTRACT, Kind.DUMP):
        return source
    return replace(source, blocks=iter(progress.track(source.blocks, os.path.basename(source.path), "block")))


def _account_for(report: SourceReport) -> None:
    log.info("%s", report.summary())
    if report.unmapped:
        log.warning("%s", report.warning())


def _explain_emptiness(reports: Sequence[SourceReport]) -> None:
    """An extract of Wiktionary may rightly hold only letters or affixes; any other source is at fault."""
    for report in reports:
        is_extract = report.kind in (Kind.WIKTEXTRACT.value, Kind.DUMP.value)
        if not report.kind.startswith(Kind.PAGE.value) and not (
            is_extract and report.dropped and not report.unmapped
        ):
            left_out = report.unmapped + report.dropped
            cause = "no word has a usable tag" + (f" ({commonest(left_out, 5)})" if left_out else "")
            raise InputError(report.path, None, cause)
    log.warning("the dictionary is empty: no entry has a word class")


def _write(built: BuiltDictionary, output: AnyPath | None, splits_output: AnyPath | None) -> None:
    if splits_output:
        write_splits(built.contractions, splits_output)
        log.info("%s contractions", f"{len(built.contractions):,}")
    if output:
        write_dictionary(built.dictionary, output)
    entries = built.dictionary.entries
    log.info("%s words with %s tags in all", f"{len(entries):,}", f"{sum(map(len, entries.values())):,}")
