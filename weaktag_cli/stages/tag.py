"""The tagging stage: files in, a file out."""

import os

from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output, open_output
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.model import Model, find_model
from weaktag_cli.rawtext.contexts.settings import ContextSettings
from weaktag_cli.tagging import stream
from weaktag_cli.tagging.worker import Pipeline, report_contexts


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
    jobs: int = 1,
) -> None:
    """Tag the files into ``output``, as ``weaktag tag`` does. ``-`` is standard input or output."""
    files, splits, dictionary = each_path(files), each_path(splits), each_path(dictionary)
    reading = ReadOptions(input_format, encoding)
    model = model if isinstance(model, Model) else find_model(model)
    check_output(
        output, [*files, *splits, None if isinstance(model, Model) else model, *dictionary, contexts]
    )
    pipeline = Pipeline.load(
        model,
        dictionary=dictionary,
        splits=splits,
        contexts=None if contexts is None else os.fspath(contexts),
        context_settings=context_settings,
        encoding=encoding,
    )
    with open_output(output) as out:
        stream.tag_files(
            pipeline,
            files,
            out,
            reading,
            output_format=output_format,
            confidence=confidence,
            jobs=jobs,
        )
    report_contexts(pipeline)
