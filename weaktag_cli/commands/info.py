"""weaktag info"""

from typing import Annotated

import typer

from weaktag_cli.commands import options

EXAMPLE = """\
weaktag info model.wtag
weaktag info es.dict.tsv --corpus es-dev.conllu"""


def run(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A model, dictionary, corpus, bitext, index or vector file.")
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
    source_lang: Annotated[
        str | None, typer.Option(metavar="LANG", help="The source's language, in a bitext that has several.")
    ] = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    as_json: options.Json = False,
) -> None:
    """Say what a file holds and how it is read, or how well a dictionary fits a corpus."""
    import json

    from weaktag_cli.evaluation.describe_tables import tables_of
    from weaktag_cli.evaluation.terminal import Table, print_tables
    from weaktag_cli.stages.info import describe

    facts = describe(
        file,
        corpus=corpus,
        column=column.value,
        tagset=options.value_of(tagset),
        input_format=options.value_of(input_format),
        lang=lang,
        source_lang=source_lang,
        encoding=encoding,
        columns=columns,
    )
    if as_json:
        print(json.dumps(facts, ensure_ascii=False, indent=2))
    else:
        summary, *details = tables_of(facts)
        items = [[item] for item in facts.get("first_items", ())]
        print_tables([summary, *[Table("First items, as read", (), items)] * bool(items), *details])
