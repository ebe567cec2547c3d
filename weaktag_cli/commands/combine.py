from typing import Annotated

import typer

from weaktag_cli.commands import options

EXAMPLE = """\
weaktag combine raw.txt -m crf.wtag -m perceptron.wtag --final maxent.wtag -o auto.conllu.gz
weaktag combine --tagged udpipe.conllu --tagged treetagger.tsv --final en.wtag -o auto.conllu"""


def run(
    files: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE]...", help="The text; else the first --tagged file, else standard input."
        ),
    ] = None,
    models: Annotated[
        list[str] | None, typer.Option("--model", "-m", metavar="MODEL", help="A member. May be repeated.")
    ] = None,
    tagged: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE", help="A member: the same words, tagged by another tool. May be repeated."
        ),
    ] = None,
    final: Annotated[
        str | None,
        typer.Option(metavar="MODEL", help="Chooses among the members' tags; without it, all are written."),
    ] = None,
    output: options.Output = "-",
    column: Annotated[
        options.ColumnName | None,
        typer.Option(help="The CoNLL-U column to read and write; by default the models', else upos."),
    ] = None,
    input_format: options.InputFormat = None,
    tagged_format: Annotated[
        options.InputFormatName | None,
        typer.Option(
            metavar="FORMAT", help="Of the --tagged files: conllu, vertical or inline; else detected."
        ),
    ] = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
) -> None:
    """Tag text with several taggers, and unite their tags or choose among them."""
    from weaktag_cli.stages.combine import combine_taggers

    combine_taggers(
        files,
        output,
        models=models,
        tagged=tagged,
        final=final,
        column=options.value_of(column),
        input_format=options.value_of(input_format),
        tagged_format=options.value_of(tagged_format),
        encoding=encoding,
        columns=columns,
    )
