"""weaktag build-dict"""

from enum import StrEnum
from typing import Annotated

import typer

from weaktag_cli.commands import options

EXAMPLE = """\
weaktag build-dict raw-wiktextract-data.jsonl.gz --lang es -o es.dict.tsv
weaktag build-dict train.conllu --column xpos --min-share 0.01 -o xpos.dict.tsv"""


class TagsetChoice(StrEnum):
    upos = "upos"
    universal = "universal"
    keep = "keep"


class SourceFormat(StrEnum):
    table = "table"
    conllu = "conllu"
    wiktextract = "wiktextract"
    mediawiki = "mediawiki"
    lift = "lift"
    toolbox = "toolbox"
    hfst = "hfst"
    apertium = "apertium"


def _show_headings(wanted: bool) -> None:
    if wanted:
        from weaktag_cli.lexicon.tagmaps import HEADINGS_FILE

        print(HEADINGS_FILE.read_text(encoding="utf-8"), end="")
        raise typer.Exit


def run(
    sources: Annotated[
        list[str],
        typer.Argument(
            metavar="SOURCE...",
            help="Word lists, treebanks, Wiktionary, UniMorph, LIFT, Toolbox or analysers' output.",
        ),
    ],
    output: options.Output = "-",
    lang: options.Lang = None,
    tagset: Annotated[
        TagsetChoice | None,
        typer.Option(help="The tags to write. Default: upos, or keep with --column xpos or --tag-map."),
    ] = None,
    column: options.Column = options.ColumnName.upos,
    min_share: Annotated[
        float,
        typer.Option(metavar="P", help="Drop tags with less than this share of a word's uses in treebanks."),
    ] = 0.0,
    override: options.Override = None,
    tag_map: Annotated[
        str | None, typer.Option(metavar="FILE", help="Rename tags by these `tag TAB new tag` rows.")
    ] = None,
    headings: Annotated[
        str | None, typer.Option(metavar="FILE", help="Your own map from headings or categories to UPOS.")
    ] = None,
    show_headings: Annotated[
        bool,
        typer.Option(
            "--show-headings", callback=_show_headings, is_eager=True, help="Print the built-in map."
        ),
    ] = False,
    columns: options.Columns = None,
    lemmas: Annotated[bool, typer.Option("--lemmas", help="Keep lemmas, in a third column.")] = False,
    feats: Annotated[
        bool, typer.Option("--feats", help="Write a row for each analysis, with its lemma and UD's features.")
    ] = False,
    feature_map: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="Your own `label TAB features` rows for --feats, which it implies."
        ),
    ] = None,
    skip_label: Annotated[
        list[str] | None,
        typer.Option(
            metavar="LABEL", help="Leave out Wiktionary's senses with this label, such as obsolete."
        ),
    ] = None,
    splits_output: Annotated[
        str | None, typer.Option(metavar="FILE", help="Also write Wiktionary's contractions and their words.")
    ] = None,
    source_format: Annotated[
        SourceFormat | None, typer.Option(help="The format of the sources; detected if not given.")
    ] = None,
    encoding: options.Encoding = None,
) -> None:
    """Make a tag dictionary from Wiktionary, word lists or treebanks."""
    from weaktag_cli.stages.build_dict import build_dictionary

    build_dictionary(
        sources,
        output,
        lang=lang,
        tagset=options.value_of(tagset),
        column=column.value,
        min_share=min_share,
        override=override,
        tag_map=tag_map,
        headings=headings,
        columns=columns,
        lemmas=lemmas,
        feats=feats,
        feature_map=feature_map,
        skip_labels=skip_label or (),
        encoding=encoding,
        splits_output=splits_output,
        source_format=options.value_of(source_format),
    )
