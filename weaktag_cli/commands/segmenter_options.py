"""The options with which ``train`` and ``bootstrap`` overrule the segmenter."""

from typing import Annotated

import typer

Mode = Annotated[
    str,
    typer.Option(
        "--segmenter",
        metavar="auto|learned|rules",
        help="What finds the words: whichever does better, the learned segmenter, or the rules alone.",
    ),
]
Clitics = Annotated[
    str | None,
    typer.Option(
        "--clitics",
        metavar="LIST",
        help="The clitics to cut off, in place of those found: 'wa- bi- -hum', or none.",
    ),
]
