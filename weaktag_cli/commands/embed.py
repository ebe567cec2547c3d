from typing import Annotated

import typer

from weaktag_cli.commands import options

EXAMPLE = """\
weaktag embed articles.txt.gz --lang es -o es.vec
weaktag train --method ecoc --dict es.dict --raw text.es --vectors es.vec --lang es"""


def run(
    texts: Annotated[list[str], typer.Argument(metavar="TEXT...", help="Raw text; - is standard input.")],
    output: options.Output = "-",
    method: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="How to learn them: svd, from counts, or ranking, a much slower neural model.",
        ),
    ] = "svd",
    dimensions: Annotated[int, typer.Option(metavar="N", help="The length of a vector.")] = 50,
    min_count: Annotated[int, typer.Option(metavar="N", help="Rarer words get no vector.")] = 2,
    iterations: Annotated[
        int | None,
        typer.Option(
            *options.ITERATIONS, metavar="N", help="Passes of the ranking model over the text.  [default: 5]"
        ),
    ] = None,
    lang: options.Lang = None,
    model: Annotated[
        str | None,
        typer.Option("--model", "-m", metavar="MODEL", help="Cut the text into words as this model does."),
    ] = None,
    dictionary: options.CliticDict = None,
    splits: options.Splits = None,
    input_format: options.InputFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    seed: options.Seed = 0,
) -> None:
    """Learn word vectors from raw text, and write them as word2vec text."""
    from weaktag_cli.stages.embed import embed_text

    embed_text(
        texts,
        output,
        method=method,
        dimensions=dimensions,
        min_count=min_count,
        iterations=iterations,
        lang=lang,
        model=model,
        dictionary=dictionary,
        splits=splits,
        input_format=options.value_of(input_format),
        encoding=encoding,
        columns=columns,
        seed=seed,
    )
