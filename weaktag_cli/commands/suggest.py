from typing import Annotated

import typer

from weaktag_cli.commands import options

EXAMPLE = """weaktag suggest text.es --tokens 100 -o questions.conllu
weaktag suggest text.es --words 100 -o words.tsv
weaktag suggest text.es --sentences 60 -o gold.conllu"""


def run(
    texts: Annotated[
        list[str], typer.Argument(metavar="TEXT...", help="Text of the kind that you will tag.")
    ],
    output: options.Output,
    model: options.ModelPath = None,
    tokens: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Ask about N single words, each in its sentence.")
    ] = None,
    check: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Ask about N random words, for weaktag check.")
    ] = None,
    words: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="Write a sheet of N words (.tsv, .csv, .xlsx, .ods).  [default: 100]"
        ),
    ] = None,
    sentences: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Write N pre-tagged sentences.")
    ] = None,
    override: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Words that are already answered. May be repeated."),
    ] = None,
    gold: Annotated[
        list[str] | None, typer.Option(metavar="CORPUS", help="Earlier answers, or corrected sentences.")
    ] = None,
    input_format: options.InputFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
) -> None:
    """Choose the words or sentences that a speaker should check."""
    from weaktag_cli.stages.suggest import suggest

    suggest(
        texts,
        output,
        model=model,
        tokens=tokens,
        check=check,
        words=words,
        sentences=sentences,
        override=override,
        gold=gold,
        input_format=options.value_of(input_format),
        encoding=encoding,
        columns=columns,
    )
