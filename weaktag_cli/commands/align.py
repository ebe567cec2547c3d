from typing import Annotated

import typer

from weaktag_cli.commands import bitext_options as shared
from weaktag_cli.commands import options

EXAMPLE = "weaktag align --source bitext.en --target bitext.es --lang es -o links.txt"


def run(
    source: shared.SourceFile = None,
    target: shared.TargetFile = None,
    bitext: shared.BitextFile = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="LINKS", help="Where to write; standard output by default."),
    ] = None,
    lang: options.Lang = None,
    source_lang: shared.SourceLang = None,
    source_model: Annotated[
        str | None,
        typer.Option("--source-model", metavar="MODEL", help="Tokenise the source as this model does."),
    ] = None,
    dictionary: options.CliticDict = None,
    splits: shared.Splits = None,
    symmetrise: shared.Symmetrise = None,
    iterations: Annotated[
        int,
        typer.Option(
            *options.ITERATIONS, metavar="N", min=1, max=100, help="Training passes of the aligner's HMM."
        ),
    ] = 2,
    source_tokens: Annotated[
        str | None,
        typer.Option("--source-tokens", metavar="FILE", help="Write the tokenised source side here."),
    ] = None,
    target_tokens: Annotated[
        str | None,
        typer.Option("--target-tokens", metavar="FILE", help="Write the tokenised target side here."),
    ] = None,
    input_format: options.InputFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
) -> None:
    """Link the words of a bitext, in Pharaoh format (0-0 1-2 ...), a line for each pair.

    The links count tokens, so give project the same --lang, --source-model, --dict and --splits.
    With --source-tokens or --target-tokens and no -o, the text is only tokenised, for another aligner.
    """
    from weaktag_cli.stages.project import align

    align(
        shared.first_file(source, target, bitext),
        target,
        output=output or (None if source_tokens or target_tokens else "-"),
        lang=lang,
        source_lang=source_lang,
        source_model=source_model,
        dictionary=dictionary,
        splits=splits or (),
        symmetrise=options.value_of(symmetrise) or "intersection",
        iterations=iterations,
        source_tokens=source_tokens,
        target_tokens=target_tokens,
        input_format=options.value_of(input_format),
        encoding=encoding,
        columns=columns,
        seed=seed,
        jobs=jobs,
    )
