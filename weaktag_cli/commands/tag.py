from enum import StrEnum
from typing import Annotated

import typer

from weaktag_cli.commands import context_options, options

EXAMPLE = """\
weaktag tag -m es.wtag < input.txt
weaktag tag -m es.wtag corpus.conllu.gz --jobs 4 -o tagged.conllu.gz"""


class OutputFormatName(StrEnum):
    conllu = "conllu"
    vertical = "vertical"
    inline = "inline"
    jsonl = "jsonl"


def run(
    files: Annotated[
        list[str] | None,
        typer.Argument(metavar="[FILE]...", help="The text; standard input if none is given."),
    ] = None,
    model: options.ModelPath = None,
    output: options.Output = "-",
    input_format: options.InputFormat = None,
    output_format: Annotated[
        OutputFormatName | None,
        typer.Option(
            "--output-format", help="By default inline for text and tokens, else the input's format."
        ),
    ] = None,
    encoding: options.Encoding = None,
    dictionary: Annotated[
        str | None, typer.Option("--dict", metavar="DICT", help="Hold the words that it lists to their tags.")
    ] = None,
    splits: Annotated[
        list[str] | None,
        typer.Option(
            "--splits", metavar="FILE", help="Tokens to split (del TAB de el) or to keep whole in text."
        ),
    ] = None,
    confidence: Annotated[
        bool,
        typer.Option("--confidence", help="Add each tag's posterior probability, if the model has them."),
    ] = False,
    jobs: options.Jobs = 1,
    contexts: context_options.Contexts = None,
    context_matches: context_options.ContextMatches = None,
    context_threshold: context_options.ContextThreshold = None,
    context_queries: context_options.ContextQueries = None,
    context_backoff: context_options.ContextBackoff = None,
    context_cache: context_options.ContextCache = None,
    context_rate: context_options.ContextRate = None,
    context_timeout: context_options.ContextTimeout = None,
) -> None:
    """Tag text with a model."""
    from weaktag_cli.formats.model import find_model
    from weaktag_cli.formats.output import check_output, open_output
    from weaktag_cli.tagging.stream import tag_files
    from weaktag_cli.tagging.worker import Pipeline

    settings = context_options.context_settings(
        contexts,
        matches=context_matches,
        threshold=context_threshold,
        queries=context_queries,
        backoff=context_backoff,
        cache=context_cache,
        rate=context_rate,
        timeout=context_timeout,
    )
    files, splits, model = files or ["-"], splits or [], find_model(model)
    check_output(output, [*files, *splits, model, dictionary, contexts])
    pipeline = Pipeline.load(
        model,
        dictionary=dictionary,
        splits=splits,
        contexts=contexts,
        context_settings=settings,
        encoding=encoding,
    )
    with open_output(output) as out:
        tag_files(
            pipeline,
            files,
            out,
            input_format=options.value_of(input_format),
            output_format=options.value_of(output_format),
            encoding=encoding,
            confidence=confidence,
            jobs=jobs or 1,
        )
