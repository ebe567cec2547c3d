from typing import Annotated

import typer

from weaktag_cli.commands import options
from weaktag_cli.errors import UsageError

EXAMPLE = """weaktag annotate
weaktag annotate es.wtag.work --text stories.es --port 8000"""


def run(
    folder: Annotated[
        str,
        typer.Argument(metavar="[FOLDER]", help="A work folder of bootstrap, or the folder that holds it."),
    ] = ".",
    text: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE", help="Ask about this text, and not that of bootstrap. May be repeated."),
    ] = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, show_default=False, help="[default: any free one]")
    ] = 0,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="This machine's address, to let a phone on the network in.")
    ] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the page, when run on a terminal.")] = True,
    encoding: options.Encoding = None,
    jobs: options.Jobs = None,
) -> None:
    """Let a speaker improve the tagger, on a page in a browser."""
    try:
        from weaktag_cli.annotate.serving import annotate
    except ModuleNotFoundError as error:
        if error.name not in ("flask", "waitress", "werkzeug"):
            raise
        raise UsageError(
            "annotate needs an extra: in weaktag's checkout, run pip install '.[annotate]'"
        ) from None

    annotate(folder, text or [], host=host, port=port, browser=browser, encoding=encoding, jobs=jobs)
