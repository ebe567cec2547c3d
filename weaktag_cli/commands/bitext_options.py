"""Options that ``align`` and ``project`` share, so that both read and tokenise a bitext alike."""

from enum import StrEnum
from typing import Annotated

import typer

from weaktag_cli.errors import UsageError


class SymmetrisationName(StrEnum):
    intersection = "intersection"
    union = "union"
    grow_diag_final_and = "grow-diag-final-and"
    forward = "forward"
    reverse = "reverse"


SourceFile = Annotated[
    str | None,
    typer.Option("--source", metavar="FILE", help="The source side; without --target, the whole bitext."),
]
TargetFile = Annotated[
    str | None, typer.Option("--target", metavar="FILE", help="Its translation, sentence by sentence.")
]
BitextFile = Annotated[
    str | None,
    typer.Option("--bitext", metavar="FILE", help="Both sides in one file: TMX, a table, or lines with |||."),
]
SourceLang = Annotated[
    str | None,
    typer.Option("--source-lang", metavar="LANG", help="The source's language, if no model names it."),
]
Splits = Annotated[
    list[str] | None,
    typer.Option("--splits", metavar="FILE", help="The target's contractions and clitics; may be repeated."),
]
Symmetrise = Annotated[
    SymmetrisationName | None,
    typer.Option("--symmetrise", help="How the two directions' links are combined.  [default: intersection]"),
]


def first_file(source: str | None, target: str | None, bitext: str | None) -> str:
    """The file that holds the source side."""
    path = bitext or source
    if not path or (bitext and (source or target)):
        raise UsageError("give either --source and --target, or --bitext with both sides in one file")
    return path
