"""``align`` and ``project``, from files to files."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, nullcontext
from dataclasses import replace

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_paths, open_output
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.bitext import Bitext, Side, write_tokens
from weaktag_cli.formats.links import LinkReader, Links, write_links
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.languages import language_code, resolve_language
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.storage import read_dictionaries, read_overrides
from weaktag_cli.lexicon.tagmaps import read_tag_map
from weaktag_cli.methods.predict import predict
from weaktag_cli.model import Model
from weaktag_cli.stages.parallel_text import Parts
from weaktag_cli.tagset import NAMED, UNIVERSAL, UPOS, Tagset, standard, to_universal
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.splits import read_splits, with_tables
from weaktag_cli.transfer.aligner import HMM_PASSES, align_bitext
from weaktag_cli.transfer.constraints import combination_named
from weaktag_cli.transfer.inputs import check_coverage
from weaktag_cli.transfer.projection import Projection, project_parts
from weaktag_cli.transfer.symmetrise import symmetriser


def align(
    source: AnyPath,
    target: AnyPath | None = None,
    *,
    output: AnyPath | None,
    lang: str | None = None,
    source_lang: str | None = None,
    source_model: AnyPath | None = None,
    dictionary: Paths = (),
    splits: Paths = (),
    symmetrise: str = "intersection",
    iterations: int | None = None,
    passes: int = HMM_PASSES,
    source_tokens: AnyPath | None = None,
    target_tokens: AnyPath | None = None,
    input_format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> None:
    """Write a bitext's links to ``output``, unless it is None. Without ``target``, ``source`` has both sides.

    ``source_model``, ``dictionary`` and ``splits`` only decide the tokens, as they do in ``project``.
    ``source_tokens`` and ``target_tokens`` are files to write those tokens to.
    ``passes`` is an alias of ``iterations``.
    """
    symmetriser(symmetrise)
    splits, dictionary = each_path(splits), each_path(dictionary)
    check_paths([source, target, source_model, *dictionary, *splits], [output, source_tokens, target_tokens])
    model = Model.load(source_model) if source_model else None
    lang, reading = resolve_language(lang), ReadOptions(input_format, encoding, columns)
    source_lang = resolve_language(source_lang, "--source-lang") or language_code(
        model.lang if model else None
    )
    parts = Parts(source, target, reading, "upos", model, source_lang, lang)
    listed = _read_listed(dictionary, model.tags if model else UPOS, lang, encoding)
    own_splits, n_links, n_pairs = read_splits(splits, encoding), 0, 0
    with ExitStack() as outputs:
        *token_files, link_file = (
            outputs.enter_context(open_output(path)) if path else None
            for path in (source_tokens, target_tokens, output)
        )
        for bitext in parts.tokenised(listed, own_splits):
            for out, corpus in zip(token_files, (bitext.source, bitext.target), strict=True):
                if out:
                    write_tokens(corpus, out)
            if link_file:
                links = align_bitext(
                    bitext,
                    symmetrise=symmetrise,
                    passes=passes if iterations is None else iterations,
                    lang=lang,
                    source_lang=source_lang,
                    seed=seed,
                    jobs=jobs,
                )
                write_links(links, bitext, link_file)
                n_links, n_pairs = n_links + len(links), n_pairs + bitext.n_pairs
    if output:
        log.info(f"{n_links:,} links in {n_pairs:,} sentence pairs")


def project(
    source: AnyPath,
    target: AnyPath | None = None,
    *,
    output: AnyPath | None = None,
    source_model: AnyPath | None = None,
    alignments: AnyPath | None = None,
    dictionary: Paths = (),
    override: Paths = (),
    lang: str | None = None,
    source_lang: str | None = None,
    splits: Paths = (),
    type_constraints: str = "intersection",
    tagset: str | None = None,
    column: str = "upos",
    tag_map: AnyPath | None = None,
    dev: AnyPath | None = None,
    symmetrise: str | None = None,
    input_format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    seed: int = 0,
    jobs: int | None = None,
    paper: bool = False,
    keep_corpus: bool = True,
) -> Projection:
    """Give the target's words candidate tags, and write them to ``output`` as CoNLL-U if it is given.

    Without ``target``, ``source`` has both sides. The source's tags come from ``source_model``, or else from
    its own ``column``; the links from ``alignments``, or else from our aligner. ``dev`` is gold text for the
    statistics, and changes nothing else. Without ``keep_corpus`` the result's corpus is empty, and memory
    does not grow with the number of pairs.
    """
    splits, dictionary, override = each_path(splits), each_path(dictionary), each_path(override)
    _check_choices(type_constraints, tagset, symmetrise, alignments, dictionary)
    check_paths(
        [source, target, source_model, alignments, *dictionary, *override, tag_map, dev, *splits], [output]
    )
    model = Model.load(source_model) if source_model else None
    lang, reading = resolve_language(lang), ReadOptions(input_format, encoding, columns)
    source_lang = resolve_language(source_lang, "--source-lang") or language_code(
        model.lang if model else None
    )
    parts = Parts(source, target, reading, column, model, source_lang, lang)
    mapping = read_tag_map(tag_map, encoding) if tag_map else {}
    given = model.tags if model else _own_tags(parts.current.source)
    tagset = tagset or ("universal" if paper and standard(mapping.values() or given) else None)
    tags, rename = _projected_tagset(given, mapping, tagset, source_model or source)
    column = "upos" if standard(tags) else model.column if model else column

    listed = _read_listed(dictionary, tags, lang, encoding)
    fixed = read_overrides(override, tags=tags, lang=lang, encoding=encoding)
    gold = _read_gold(dev, tags, rename, column, reading.with_format(None)) if dev else None
    own_splits = read_splits(splits, encoding)
    variants = with_tables(TokenRules.for_language(lang), own_splits).variants
    listed, fixed = (found and replace(found, variants=variants) for found in (listed, fixed))

    def linked_parts() -> Iterator[tuple[Bitext, Links]]:
        reader, n_links = LinkReader(alignments, encoding) if alignments else None, 0
        for bitext in parts.tokenised(listed, own_splits):
            if not bitext.n_before:
                check_coverage(bitext.target, listed, dictionary)
            tagged = (
                bitext.source.labelled(model.tags, predict(model, bitext.source)) if model else bitext.source
            )
            bitext = replace(bitext, source=tagged.retagged(tags, rename))
            if reader:
                links = parts.current.links(reader.take(bitext), bitext)
            else:
                how = symmetrise or "intersection"
                links = align_bitext(
                    bitext, symmetrise=how, lang=lang, source_lang=source_lang, seed=seed, jobs=jobs
                )
            n_links += len(links)
            yield bitext, links
        if reader:
            reader.finish()
        if not n_links:
            log.warning("no word is linked, so no tag is projected")

    projections = project_parts(
        linked_parts(),
        dictionary=listed.renamed(to_universal) if listed and tags == UNIVERSAL else listed,
        override=fixed,
        type_constraints=type_constraints,
        dev=gold,
        paper=paper,
        lang=lang,
    )
    kept, next_id = [], 1
    with open_output(output) if output else nullcontext() as out:
        for projection in projections:
            next_id = write_conllu(projection.corpus, out, column, next_id) if out else 1
            kept.append(projection if keep_corpus else replace(projection, corpus=Corpus.from_words([])))
    whole = Projection.joined(kept)
    log.info(whole.statistics.report())
    return whole


def _check_choices(
    type_constraints: str,
    tagset: str | None,
    symmetrise: str | None,
    alignments: AnyPath | None,
    dictionary: list[AnyPath],
) -> None:
    combination_named(type_constraints)
    if type_constraints == "dictionary" and not dictionary:
        raise UsageError("--type-constraints dictionary needs --dict")
    if tagset not in (None, *NAMED):
        raise UsageError(f"there is no tagset {tagset!r}; choose from {', '.join(NAMED)}")
    if symmetrise:
        symmetriser(symmetrise)
        if alignments:
            raise UsageError("--symmetrise is for our own aligner; --alignments are used as they are")


def _own_tags(source: Side) -> Tagset:
    if source.input_format in ("text", "tokens"):
        raise UsageError(f"{source.path} has no tags; give --source-model, or a tagged CoNLL-U source")
    if not (tags := source.corpus().tags):
        raise InputError(source.path, None, "no word has a tag; give --source-model, or another --column")
    return tags


def _projected_tagset(
    given: Tagset, mapping: dict[str, str], tagset: str | None, path: AnyPath
) -> tuple[Tagset, Callable[[str], str]]:
    """The tags to project, and what each of the source's is called among them."""
    if mapping and (missing := [name for name in given if name not in mapping]):
        raise InputError(
            path, None, f"the tag map lacks {len(missing)} of its tags: {' '.join(missing[:10])}"
        )

    def mapped(name: str) -> str:
        return mapping.get(name, name)

    own = Tagset(sorted(set(map(mapped, given))))
    family = standard(own)
    if tagset == "universal" and family:
        return UNIVERSAL, lambda name: to_universal(mapped(name))
    if tagset and family != NAMED[tagset]:
        found = "the 12 universal tags, which are coarser" if family else "others; --tag-map can convert them"
        raise InputError(path, None, f"--tagset is {tagset}, but its tags are {found}")
    return family or own, mapped


def _read_listed(paths: Paths, tags: Tagset, lang: str | None, encoding: str | None) -> Dictionary | None:
    """The dictionary. It stays in UPOS for the 12 tags too, so that --tagset cannot change the tokens."""

    def check(listed: Dictionary, path: AnyPath) -> None:
        if not standard(tags) and not any(name in tags for name in listed.tag_names()):
            cause = f"it has none of the source's tags ({' '.join(tags.names[:5])} ...); see --tag-map"
            raise InputError(path, None, cause)

    wanted = UPOS if standard(tags) else tags
    return read_dictionaries(paths, tags=wanted, lang=lang, encoding=encoding, check=check)


def _read_gold(
    path: AnyPath, tags: Tagset, rename: Callable[[str], str], column: str, reading: ReadOptions
) -> Corpus:
    gold = read_corpus(path, reading, column=column)
    gold = gold.retagged(tags, to_universal if tags == UNIVERSAL else str if standard(gold.tags) else rename)
    if not gold.candidates.any():
        raise InputError(path, None, "no word has one of the tags that are projected")
    return gold
