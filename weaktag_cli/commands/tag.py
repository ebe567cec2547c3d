from enum import StrEnum
from typing import Annotated, Any

import typer

from weaktag_cli.commands import context_options, options
from weaktag_cli.errors import UsageError

EXAMPLE = """\
weaktag tag -m es.wtag < input.txt
weaktag tag -m es.wtag corpus.conllu.gz --jobs 4 -o tagged.conllu.gz
weaktag tag -m es.wtag shards/*.gz --output-dir tagged --cluster tcp://head:8786"""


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
    output_dir: Annotated[
        str | None,
        typer.Option(
            "--output-dir",
            metavar="DIR",
            help="Tag each FILE, or each file in a folder, into its own file here; a rerun resumes.",
        ),
    ] = None,
    cluster: Annotated[
        str | None,
        typer.Option("--cluster", metavar="ADDRESS", help="A Dask scheduler whose workers tag the files."),
    ] = None,
    input_format: options.InputFormat = None,
    output_format: Annotated[
        OutputFormatName | None,
        typer.Option(
            "--output-format", help="By default inline for text and tokens, else the input's format."
        ),
    ] = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    dictionary: Annotated[
        list[str] | None,
        typer.Option(
            "--dict", metavar="DICT", help="Limit the words that it lists to their tags. May be repeated."
        ),
    ] = None,
    splits: options.Splits = None,
    confidence: Annotated[
        bool,
        typer.Option("--confidence", help="Add each tag's posterior probability, if the model has them."),
    ] = False,
    fields: Annotated[
        str | None,
        typer.Option(
            metavar="NAMES",
            help="The model's columns to write after the tag, such as lemma,feats. "
            "By default all in conllu and jsonl, the lemma in vertical, and none inline.",
        ),
    ] = None,
    offsets: Annotated[
        bool, typer.Option("--offsets", help="Write jsonl, with each word's characters in its file.")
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
    if output_dir is None and cluster is not None:
        raise UsageError("--cluster needs --output-dir")
    if output_dir is not None and output != "-":
        raise UsageError("give either -o or --output-dir")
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
    arguments: dict[str, Any] = {
        "model": model,
        "input_format": options.value_of(input_format),
        "output_format": options.value_of(output_format),
        "dictionary": dictionary,
        "splits": splits,
        "contexts": contexts,
        "context_settings": settings,
        "confidence": confidence,
        "fields": fields,
        "offsets": offsets,
        "encoding": encoding,
        "columns": columns,
        "jobs": jobs or 1,
    }
    if output_dir is None:
        from weaktag_cli.stages.tag import tag_files

        tag_files(files or "-", output, **arguments)
    else:
        from weaktag_cli.integrations.tag_shards import tag_shards

        tag_shards(files, output_dir, cluster=cluster, **arguments)
