from typing import Annotated

import typer

from weaktag_cli.commands import options

EXAMPLE = """weaktag check
weaktag check sample.conllu -m es.wtag --json"""


def run(
    answers: Annotated[
        str | None,
        typer.Argument(
            metavar="[ANSWERS]", help="An answered file from suggest --check; else the check from annotate."
        ),
    ] = None,
    model: options.ModelPath = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a sentence.")] = False,
    encoding: options.Encoding = None,
) -> None:
    """Estimate accuracy from a speaker's tags for random words."""
    import json

    from weaktag_cli.stages.check import check

    estimate = check(answers, model=model, encoding=encoding)
    unsure = f", and {estimate.unsure:,} more that the speaker was unsure of" if estimate.unsure else ""
    sentence = (
        f"Accuracy is {estimate} (95% interval; {estimate.right:,} of {estimate.words:,} words{unsure})."
    )
    print(json.dumps(estimate.to_json(), indent=2) if as_json else sentence)
