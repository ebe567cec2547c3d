"""Read any source of a dictionary, whichever kind it turns out to be, and report what became of its rows."""

import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from weaktag_cli import progress
from weaktag_cli.errors import InputError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.columns import ColumnLayout
from weaktag_cli.languages import language_code
from weaktag_cli.lexicon.lexicons import read_lexicon
from weaktag_cli.lexicon.listing import Listing, SourceReport, commonest
from weaktag_cli.lexicon.sources import Source, SourceKind, open_source, page_title
from weaktag_cli.lexicon.tagmaps import Headings
from weaktag_cli.lexicon.treebanks import read_treebank
from weaktag_cli.lexicon.wiktionary.dump import pages
from weaktag_cli.lexicon.wiktionary.entries import ContractionTable, EntryCollector
from weaktag_cli.lexicon.wiktionary.wikitext import read_page
from weaktag_cli.lexicon.wiktionary.wiktextract import read_wiktextract
from weaktag_cli.tagset import Tagset


@dataclass(frozen=True)
class SourceReader:
    lang: str | None
    column: str
    headings: Headings
    layout: ColumnLayout | None
    expected_tags: Tagset | None
    skip_labels: Collection[str]
    encoding: str | None
    source_format: str | None = None
    analyses: bool = False  # keep Wiktionary's labels of each form
    contractions: ContractionTable = field(default_factory=dict)  # grows as sources are read

    def listing(self, path: AnyPath) -> Listing:
        if os.path.isdir(path):
            return self._collected(path, f"{SourceKind.PAGE.value}s", self._saved_pages(path))
        source = _with_bar(open_source(path, self.encoding, self.source_format))
        lang = language_code(self.lang)
        if rows := read_lexicon(
            source, self.headings, tags=self.expected_tags, layout=self.layout, lang=lang
        ):
            return rows
        match source.kind:
            case SourceKind.TREEBANK:
                return read_treebank(source, self.column, self.headings)
            case SourceKind.DUMP_INDEX:
                raise InputError(
                    path, None, "this is a multistream dump's index; give the .xml.bz2 file itself"
                )
            case SourceKind.DUMP:
                return self._collected(path, source.kind.value, pages(source))
            case SourceKind.PAGE:
                return self._collected(path, source.kind.value, [_page(source)])
        return self._collected(path, source.kind.value, source)

    def _saved_pages(self, folder: AnyPath) -> Iterator[tuple[str, str]]:
        files = sorted(path for path in Path(folder).iterdir() if page_title(str(path)))
        if not files:
            raise InputError(folder, None, "this folder holds no pages saved as TITLE.wiki; name the files")
        return (_page(open_source(path, self.encoding)) for path in files)

    def _collected(self, path: AnyPath, kind: str, content: Source | Iterable[tuple[str, str]]) -> Listing:
        collector = EntryCollector(SourceReport(str(path), kind), self.lang, self.skip_labels, self.analyses)
        if isinstance(content, Source):
            read_wiktextract(content, collector)
        else:
            for title, text in content:
                read_page(title, text, collector, self.headings)
        listing = collector.listing(self.headings)
        for word, parts in collector.contractions.items():
            self.contractions.setdefault(word, parts)
        return listing


def _page(source: Source) -> tuple[str, str]:
    return page_title(source.path) or "", source.read().decode()


def _with_bar(source: Source) -> Source:
    if source.kind not in (SourceKind.WIKTEXTRACT, SourceKind.DUMP):
        return source
    return replace(source, blocks=iter(progress.track(source.blocks, os.path.basename(source.path), "block")))


def log_report(report: SourceReport) -> None:
    log.info("%s", report.summary())
    if report.unmapped:
        log.warning("%s", report.warning())


def explain_emptiness(reports: Sequence[SourceReport]) -> None:
    """An extract of Wiktionary may rightly hold only letters or affixes; any other source is at fault."""
    for report in reports:
        is_extract = report.kind in (SourceKind.WIKTEXTRACT.value, SourceKind.DUMP.value)
        if not report.kind.startswith(SourceKind.PAGE.value) and not (
            is_extract and report.dropped and not report.unmapped
        ):
            left_out = report.unmapped + report.dropped
            cause = "no word has a usable tag" + (f" ({commonest(left_out, 5)})" if left_out else "")
            raise InputError(report.path, None, cause)
    log.warning("the dictionary is empty: no entry has a word class")
