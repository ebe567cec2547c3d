"""The tagging stage: files in, a file out."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output, open_output
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.model import Model, find_model
from weaktag_cli.rawtext.contexts.settings import ContextSettings
from weaktag_cli.tagging import stream
from weaktag_cli.tagging.worker import Pipeline
from weaktag_cli.tagset import standard
from weaktag_cli.tokeniser.splits import read_splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser

if TYPE_CHECKING:
    from weaktag_cli.lexicon.dictionary import Dictionary


def tag_files(
    files: Paths,
    output: AnyPath,
    *,
    model: AnyPath | Model | None = None,
    input_format: str | None = None,
    output_format: str | None = None,
    dictionary: Paths = (),
    splits: Paths = (),
    contexts: AnyPath | None = None,
    context_settings: ContextSettings | None = None,
    confidence: bool = False,
    encoding: str | None = None,
    columns: str | None = None,
    jobs: int = 1,
    fields: str | Sequence[str] | None = None,
    offsets: bool = False,
) -> None:
    """Tag the files into ``output``, as ``weaktag tag`` does. ``-`` is standard input or output."""
    files, splits, dictionary = each_path(files), each_path(splits), each_path(dictionary)
    reading = ReadOptions(input_format, encoding, columns)
    model = model if isinstance(model, Model) else find_model(model)
    check_output(
        output, [*files, *splits, None if isinstance(model, Model) else model, *dictionary, contexts]
    )
    pipeline = load_pipeline(
        model,
        dictionary=dictionary,
        splits=splits,
        contexts=None if contexts is None else os.fspath(contexts),
        context_settings=context_settings,
        encoding=encoding,
    )
    with open_output(output) as out:
        stream.tag_stream(
            pipeline,
            files,
            out,
            reading,
            output_format=output_format,
            confidence=confidence,
            jobs=jobs,
            fields=field_names(fields),
            offsets=offsets,
        )
    pipeline.report()


def field_names(fields: str | Sequence[str] | None) -> tuple[str, ...] | None:
    """Columns' names, from a list or from text such as ``lemma,feats``."""
    if fields is None:
        return None
    return tuple(
        name.lower() for name in (fields.replace(",", " ").split() if isinstance(fields, str) else fields)
    )


def load_pipeline(
    model: Model | AnyPath,
    *,
    dictionary: Paths = (),
    splits: Paths = (),
    contexts: str | None = None,
    context_settings: ContextSettings | None = None,
    encoding: str | None = None,
) -> Pipeline:
    """Read and check all that tagging needs. The arguments are those of ``tag_files``."""
    model = model if isinstance(model, Model) else Model.load(model)
    engine = load_engine(model)
    tokeniser = Tokeniser.of_model(model).with_splits(read_splits(each_path(splits), encoding))
    listed = _dictionary_for(model, each_path(dictionary), encoding)
    pipeline = Pipeline(model, engine, tokeniser, listed).with_contexts(contexts, context_settings)
    _ = pipeline.morphology  # damage is reported now, and not by a thread
    return pipeline


def _dictionary_for(model: Model, paths: list[AnyPath], encoding: str | None) -> "Dictionary | None":
    if not paths:
        return None
    from weaktag_cli.lexicon.storage import read_dictionaries

    def check(dictionary: "Dictionary", path: AnyPath) -> None:
        if not any(name in model.tags for name in dictionary.tag_names()):
            cause = "none of its tags is among the model's; do they use different tagsets?"
            raise InputError(path, None, cause)

    tags = standard(model.tags) or model.tags
    return read_dictionaries(paths, tags=tags, lang=model.lang, encoding=encoding, closed=True, check=check)
