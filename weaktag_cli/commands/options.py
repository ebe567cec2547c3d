"""Options that several commands share, so that they are spelled and explained alike."""

from enum import StrEnum
from typing import Annotated

import typer


class ColumnName(StrEnum):
    upos = "upos"
    xpos = "xpos"


class TagsetName(StrEnum):
    upos = "upos"
    universal = "universal"


class InputFormatName(StrEnum):
    text = "text"
    paragraphs = "paragraphs"
    tokens = "tokens"
    vertical = "vertical"
    conllu = "conllu"
    inline = "inline"
    underscore = "underscore"
    table = "table"
    cwb = "cwb"
    conllup = "conllup"
    xml = "xml"
    keyed = "keyed"
    usfm = "usfm"
    tmx = "tmx"


ITERATIONS = "--iterations", "--passes"
"""The option's name, and its alias."""


def value_of(choice: StrEnum | None) -> str | None:
    return None if choice is None else choice.value


LANG_HELP = "The language: its name or any of its ISO 639 codes, such as Spanish, es or spa."

Lang = Annotated[str | None, typer.Option("--lang", metavar="LANG", help=LANG_HELP)]
Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="The encoding of text that is neither UTF-8 nor UTF-16."),
]
InputFormat = Annotated[
    InputFormatName | None, typer.Option("--input-format", help="The text's format; detected if not given.")
]
Column = Annotated[ColumnName, typer.Option("--column", help="The CoNLL-U column that holds the tags.")]
Columns = Annotated[
    str | None,
    typer.Option(
        "--columns",
        metavar="NAMES",
        help="A table's columns in order, such as id,word,lemma,tag; _ skips one.",
    ),
]
Dict = Annotated[
    list[str] | None, typer.Option("--dict", metavar="DICT", help="A tag dictionary. May be repeated.")
]
CliticDict = Annotated[
    list[str] | None,
    typer.Option(
        "--dict",
        metavar="DICT",
        help="The language's dictionary, for splitting off clitics. May be repeated.",
    ),
]
Override = Annotated[
    list[str] | None,
    typer.Option(
        "--override",
        metavar="FILE",
        help="Words whose tags replace those of every other source. May be repeated; the later file wins.",
    ),
]
Splits = Annotated[
    list[str] | None,
    typer.Option(
        "--splits",
        "--spelling",
        metavar="FILE",
        help="Tokens to split (del TAB de el) or to keep whole, or a spelling table. May be repeated.",
    ),
]
ModelPath = Annotated[
    str | None,
    typer.Option("--model", "-m", metavar="MODEL", help="The model; else $WEAKTAG_MODEL, else ./model.wtag."),
]
Output = Annotated[
    str, typer.Option("--output", "-o", metavar="FILE", help="Where to write; - is standard output.")
]
Seed = Annotated[
    int, typer.Option("--seed", metavar="N", min=0, max=2**31 - 1, help="The seed of every random choice.")
]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs", "-j", metavar="N", min=1, max=256, help="Threads. The result does not depend on it."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")]
