from enum import StrEnum
from typing import Annotated

import typer

from weaktag_cli.commands import bitext_options as shared
from weaktag_cli.commands import options

EXAMPLE = """\
weaktag project --source bitext.en --target bitext.es --source-model en.wtag \\
    --dict es.dict --lang es -o es.conllu"""


class CombinationName(StrEnum):
    intersection = "intersection"
    union = "union"
    dictionary = "dictionary"
    projected = "projected"


def run(
    source: shared.SourceFile = None,
    target: shared.TargetFile = None,
    bitext: shared.BitextFile = None,
    source_model: Annotated[
        str | None,
        typer.Option(
            "--source-model", metavar="MODEL", help="Tags the source, unless that has its own tags."
        ),
    ] = None,
    alignments: Annotated[
        str | None,
        typer.Option("--alignments", metavar="LINKS", help="Pharaoh links to use instead of aligning."),
    ] = None,
    dictionary: options.Dict = None,
    override: options.Override = None,
    output: options.Output = "-",
    lang: options.Lang = None,
    source_lang: shared.SourceLang = None,
    splits: shared.Splits = None,
    type_constraints: Annotated[
        CombinationName,
        typer.Option(
            "--type-constraints",
            help="How the dictionary's tags and a word's two most often projected tags are combined.",
        ),
    ] = CombinationName.intersection,
    tagset: Annotated[
        options.TagsetName | None,
        typer.Option("--tagset", help="The tags to write; by default the source's."),
    ] = None,
    column: Annotated[
        options.ColumnName, typer.Option("--column", help="The column that holds a CoNLL-U source's tags.")
    ] = options.ColumnName.upos,
    tag_map: Annotated[
        str | None, typer.Option("--tag-map", metavar="FILE", help="Rename the source's tags first.")
    ] = None,
    dev: Annotated[
        str | None,
        typer.Option("--dev", metavar="GOLD", help="Report how well the type constraints cover this text."),
    ] = None,
    paper: Annotated[
        bool, typer.Option("--paper", help="The 12 tags, without our rules for marks and casing.")
    ] = False,
    symmetrise: shared.Symmetrise = None,
    input_format: options.InputFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
) -> None:
    """Carry tags across a bitext, and write the target as CoNLL-U with candidate tags to train on.

    A word with one tag left has it in the UPOS column; any other has _, and its candidates in MISC.
    """
    from weaktag_cli.stages.project import project

    project(
        shared.first_file(source, target, bitext),
        target,
        output=output,
        source_model=source_model,
        alignments=alignments,
        dictionary=dictionary,
        override=override,
        lang=lang,
        source_lang=source_lang,
        splits=splits or (),
        type_constraints=type_constraints.value,
        tagset=options.value_of(tagset),
        column=column.value,
        tag_map=tag_map,
        dev=dev,
        symmetrise=options.value_of(symmetrise),
        input_format=options.value_of(input_format),
        encoding=encoding,
        columns=columns,
        seed=seed,
        jobs=jobs,
        paper=paper,
        keep_corpus=False,
    )
