"""The training stage: files in, a model out."""

import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output, names_ordinary_file
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.annotation import Treebanks
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.questions import teaching_cuts
from weaktag_cli.formats.reading import TextFiles, read_corpus
from weaktag_cli.formats.scanning import SegmentationCheck
from weaktag_cli.languages import resolve_language
from weaktag_cli.lexicon.storage import read_dictionaries, read_overrides
from weaktag_cli.methods.training import check_request, train
from weaktag_cli.model import Model
from weaktag_cli.tagset import NAMED, TO_UNIVERSAL, UNIVERSAL, Tagset, standard
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.segmenter.settings import Learning, SegmenterSettings
from weaktag_cli.tokeniser.splits import read_splits
from weaktag_cli.transfer.inputs import check_coverage


def _new_names(tagset: str | None, tag_map: AnyPath | None, encoding: str | None) -> dict[str, str]:
    """Old tag -> new tag: first the map, then the step from UPOS to the 12 universal tags."""
    names = {}
    if tag_map:
        from weaktag_cli.lexicon.tagmaps import read_tag_map

        names = read_tag_map(tag_map, encoding)
    return _coarsened(names) if tagset == "universal" else names


def _coarsened(names: Mapping[str, str]) -> dict[str, str]:
    return TO_UNIVERSAL | {old: TO_UNIVERSAL.get(new, new) for old, new in names.items()}


def _renamed(corpus: Corpus, names: Mapping[str, str]) -> Corpus:
    new = {name: names.get(name, name) for name in corpus.tags}
    return corpus.retagged(Tagset(sorted(set(new.values()))), new.__getitem__)


def _checkpoint_path(given: AnyPath | None, output: AnyPath | None, wanted: bool) -> str | None:
    """The file given, or else one beside the model if that is a file."""
    if given:
        if not names_ordinary_file(given):
            raise UsageError("--checkpoint must be an ordinary file")
        if output and os.path.realpath(given) == os.path.realpath(output):
            raise UsageError("--checkpoint is removed when training ends, so it cannot be the model's file")
        return os.fspath(given)
    if not (wanted and output and names_ordinary_file(output)):
        return None
    return f"{os.path.realpath(output) if os.path.islink(output) else os.fspath(output)}.checkpoint"


def _check_corpus(corpus: Corpus, path: AnyPath, column: str, tagset: str | None, needs_tags: bool) -> None:
    if not corpus.n_words:
        raise InputError(path, None, "there are no words to train on")
    if needs_tags and not len(corpus.tags):
        cause = (
            f"no word has a tag in the {column} column; see how it is read with `weaktag info`, and check "
            "--column or --columns. Text that is meant to have no tags needs a dictionary"
        )
        raise InputError(path, None, cause)
    if tagset and (foreign := [name for name in corpus.tags if name not in NAMED[tagset]]):
        cause = f"the tag {foreign[0]!r:.40} has no counterpart in --tagset {tagset}; give one in --tag-map"
        raise InputError(path, None, cause)


def train_model(
    corpora: Paths = (),
    output: AnyPath | None = None,
    *,
    method: str = "auto",
    column: str = "upos",
    dictionary: Paths = (),
    override: Paths = (),
    raw: Paths = (),
    vectors: AnyPath | None = None,
    auto: Paths = (),
    dev: AnyPath | None = None,
    lang: str | None = None,
    tagset: str | None = None,
    tag_map: AnyPath | None = None,
    splits: Paths = (),
    segmenter: str = "auto",
    clitics: str | None = None,
    input_format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    seed: int = 0,
    jobs: int | None = None,
    **options: Any,
) -> Model:
    """Train a model, as ``weaktag train`` does, and write it to ``output`` if that is given.

    ``column`` is ``upos``, ``xpos`` or ``all``. ``options`` are the method's own, such as ``iterations`` (or
    its alias ``passes``).
    """
    corpora, raw, auto, splits = each_path(corpora), each_path(raw), each_path(auto), each_path(splits)
    dictionary, override = each_path(dictionary), each_path(override)
    if not corpora and not (raw and dictionary):
        raise UsageError("give a corpus to train on, or --raw text with --dict")
    cutting = SegmenterSettings.of(segmenter, clitics)
    if "passes" in options:
        options.setdefault("iterations", options.pop("passes"))
    if tagset not in (None, *NAMED):
        raise UsageError(f"--tagset is upos or universal, not {tagset!r}")
    if output == "-" and sys.stdout.isatty():
        raise UsageError("a model is binary; name a file with -o, or redirect standard output")
    check_request(
        method, options, {"dict": dictionary, "raw": raw, "vectors": vectors, "dev": dev, "auto": auto}
    )
    for path in auto:
        if os.fspath(path) == "-" or not os.path.isfile(path):
            cause = "--auto is read again and again, so it must be an ordinary file"
            raise InputError(path, None, cause if path == "-" or os.path.exists(path) else "no such file")
    if checkpoint := _checkpoint_path(options.get("checkpoint"), output, bool(auto)):
        options["checkpoint"] = checkpoint
    inputs = [*corpora, *raw, *auto, *dictionary, *override, vectors, dev, tag_map, *splits]
    for path in filter(None, (output, checkpoint)):
        check_output(path, [*inputs, options.get("features")])

    lang, reading = resolve_language(lang), ReadOptions(input_format, encoding, columns)
    others = reading.with_format(None)  # --input-format is that of the corpora, or else of the raw text
    names = _new_names(tagset, tag_map, encoding)
    own_splits = read_splits(splits, encoding)
    loaded: dict[str, Any] = {}
    corpus = Corpus.from_words([])
    corpus_files = Treebanks(corpora, reading, "upos" if column == "all" else column)
    raw_files, annotation = TextFiles(raw, others if corpora else reading), {}
    if column == "all":
        annotation = corpus_files.columns()
        if not annotation.keys() & {"upos", "xpos"}:
            raise UsageError("--column all needs a treebank in CoNLL-U, with UPOS or XPOS")
        column = "upos" if "upos" in annotation else "xpos"
        corpus_files.choose(column)
    if corpora:
        with SegmentationCheck.muted():  # running text is cut again below
            corpus = _renamed(corpus_files.corpus(build_tokeniser(lang, splits=own_splits)), names)
        _check_corpus(corpus, corpora[0], column, tagset, needs_tags=not dictionary)
    tags = NAMED[tagset] if tagset else (standard(corpus.tags) or corpus.tags) if len(corpus.tags) else None
    wanted = None if tag_map else tags
    if listed := read_dictionaries(
        dictionary, tags=wanted, lang=lang, encoding=encoding, analyses=bool(annotation)
    ):
        loaded["dictionary"] = listed.renamed(lambda name: names.get(name, name)) if tag_map else listed
        tags = tags or loaded["dictionary"].tagset()
    loaded["override"] = read_overrides(override, tags=tags, lang=lang, encoding=encoding)
    untagged = not len(corpus.tags)  # then the corpora may be running text, which is cut like the raw text
    cut, passages = teaching_cuts(corpus, corpus_files.passages(), column)
    tokeniser = build_tokeniser(
        lang,
        texts=[corpus_files, raw_files] if untagged else [raw_files],
        corpora=[] if untagged else [cut],
        dictionary=loaded.get("dictionary"),
        splits=own_splits,
        learning=Learning(cutting, passages, loaded["override"], seed=seed),
    )
    if corpora and untagged:
        corpus = corpus_files.corpus(tokeniser)
    if raw:
        loaded["raw"] = raw_files.corpus(tokeniser)
        if not loaded["raw"].n_words:
            raise InputError(raw[0], None, "there are no words in the raw text")
    if untagged:  # then the dictionary is all that there is to learn from
        check_coverage(corpus if corpora else loaded["raw"], loaded.get("dictionary"), dictionary)
    if vectors:
        from weaktag_cli.rawtext.vector_files import read_vectors

        loaded["vectors"] = read_vectors(vectors)
    if tags == UNIVERSAL:  # text in UPOS serves a tagger on the 12 tags
        names = _coarsened(names)
    if dev:
        loaded["dev"] = _renamed(read_corpus(dev, others, column=column, tokeniser=tokeniser), names)
        if not any(name in (tags or ()) for name in loaded["dev"].tags):
            raise InputError(dev, None, f"no word here has one of the training data's {column} tags")
    if auto:
        options["auto_names"] = names

    model = train(
        method,
        corpus,
        auto=[os.fspath(path) for path in auto],
        column=column,
        lang=lang,
        reading=others,
        tokeniser=tokeniser,
        seed=seed,
        jobs=jobs,
        **loaded,
        **options,
    )
    if annotation:
        from weaktag_cli.morphology.treebank import learn_columns

        learn_columns(model, corpus, annotation, loaded.get("dictionary"), seed)
    if output:
        model.save(output)
        log.info(
            "wrote %s: %s, %d tags, from %s words",
            output,
            method,
            len(model.tags),
            f"{model.settings['words']:,}",
        )
    if checkpoint:
        with suppress(FileNotFoundError):
            os.remove(checkpoint)
    return model
