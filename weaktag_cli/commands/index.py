from typing import Annotated

import typer

from weaktag_cli.commands import options

EXAMPLE = """\
weaktag index articles.txt.gz --lang en -o articles.idx
weaktag tag --contexts articles.idx input.txt"""


def run(
    texts: Annotated[list[str], typer.Argument(metavar="TEXT...", help="Raw text; - is standard input.")],
    output: Annotated[str, typer.Option("--output", "-o", metavar="INDEX", help="Where to write the index.")],
    lang: options.Lang = None,
    model: Annotated[
        str | None,
        typer.Option("--model", "-m", metavar="MODEL", help="Cut the text into words as this model does."),
    ] = None,
    input_format: options.InputFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
) -> None:
    """Index raw text, so that `tag --contexts` can look up unknown words in it."""
    from weaktag_cli.stages.index import build_index

    build_index(
        texts,
        output,
        lang=lang,
        model=model,
        input_format=options.value_of(input_format),
        encoding=encoding,
        columns=columns,
    )
