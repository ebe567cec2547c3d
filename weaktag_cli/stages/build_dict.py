"""Build one dictionary from word lists, treebanks, analysers' lexicons and Wiktionary's own files."""

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from weaktag_cli.errors import UsageError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output
from weaktag_cli.fileio.paths import Paths, each_path, require_existing
from weaktag_cli.formats.columns import named_layout
from weaktag_cli.languages import resolve_language
from weaktag_cli.lexicon.analyses import FeatureLabels
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.listing import SourceReport, to_dictionary
from weaktag_cli.lexicon.reader import SourceReader, explain_emptiness, log_report
from weaktag_cli.lexicon.storage import read_overrides, write_dictionary
from weaktag_cli.lexicon.tagmaps import default_headings, read_headings, read_tag_map
from weaktag_cli.lexicon.treebanks import pooled
from weaktag_cli.lexicon.wiktionary.entries import ContractionTable
from weaktag_cli.tagset import NAMED, Tagset, standard
from weaktag_cli.tokeniser.splits import write_splits


@dataclass(frozen=True)
class BuiltDictionary:
    dictionary: Dictionary
    contractions: ContractionTable  # how it is written -> its words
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
    source_format: str | None = None,
    feats: bool = False,
    feature_map: AnyPath | None = None,
) -> BuiltDictionary:
    """Unite what the sources say, and write the outputs that are named. The arguments are ``build-dict``'s.

    ``tagset`` is ``upos``, ``universal`` or ``keep``. It defaults to ``keep`` with a ``tag_map`` or the
    column ``xpos``, and else to ``upos``. A source may be a folder of pages saved as ``TITLE.wiki``.
    ``feats`` keeps every analysis of a word, with its lemma and its features.
    """
    paths, override = each_path(sources), each_path(override)
    tagset = tagset or ("keep" if tag_map or column == "xpos" else "upos")
    _check_settings(paths, tagset, column, min_share)
    _check_outputs(output, splits_output, [*paths, *override, tag_map, headings, feature_map])
    tags = NAMED.get(tagset)
    mapping = read_tag_map(tag_map, encoding) if tag_map else None
    features = FeatureLabels(feature_map, encoding) if feats or feature_map else None
    lemmas = lemmas or bool(features)
    reader = SourceReader(
        lang,
        column,
        read_headings(headings, encoding) if headings else default_headings(),
        named_layout(columns) if columns else None,
        Tagset(mapping) if mapping and not standard(mapping) else None,
        [skip_labels] if isinstance(skip_labels, str) else skip_labels,
        encoding,
        source_format,
        bool(features),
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
        part = to_dictionary(
            rows, tags, lang=lang, keep=not tags, tag_map=mapping, min_share=min_share, features=features
        )
        log_report(listing.report)
        dictionary = dictionary.united(part) if dictionary else part
    if not dictionary:  # before the override, whose rows would hide it
        explain_emptiness([listing.report for listing in listings])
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
    require_existing(filter(None, inputs))


def _write(built: BuiltDictionary, output: AnyPath | None, splits_output: AnyPath | None) -> None:
    if splits_output:
        write_splits(built.contractions, splits_output)
        log.info("%s contractions", f"{len(built.contractions):,}")
    if output:
        write_dictionary(built.dictionary, output)
    entries = built.dictionary.entries
    log.info("%s words with %s tags in all", f"{len(entries):,}", f"{sum(map(len, entries.values())):,}")
