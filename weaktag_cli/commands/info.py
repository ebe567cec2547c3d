"""weaktag info"""

from typing import Annotated

import typer

from weaktag_cli.commands import options

EXAMPLE = """\
weaktag info model.wtag
weaktag info es.dict.tsv --corpus es-dev.conllu"""


def run(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A model, dictionary, corpus, context index or vector file.")
    ],
    corpus: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="Show how well the dictionary covers this text, and fits its tags."
        ),
    ] = None,
    column: options.Column = options.ColumnName.upos,
    tagset: Annotated[
        options.TagsetName | None, typer.Option(help="Convert a dictionary to these tags first.")
    ] = None,
    input_format: options.InputFormat = None,
    lang: options.Lang = None,
    encoding: options.Encoding = None,
    as_json: options.Json = False,
) -> None:
    """Say what a file holds, or how well a dictionary fits a corpus."""
    import json

    from weaktag_cli.evaluation.describe_tables import tables_of
    from weaktag_cli.evaluation.terminal import print_tables
    from weaktag_cli.stages.info import describe

    facts = describe(
        file,
        corpus=corpus,
        column=column.value,
        tagset=options.value_of(tagset),
        input_format=options.value_of(input_format),
        lang=lang,
        encoding=encoding,
    )
    if as_json:
        print(json.dumps(facts, ensure_ascii=False, indent=2))
    else:
        print_tables(tables_of(facts))
