"""``weaktag eval``"""

from enum import StrEnum
from typing import Annotated

import typer

from weaktag_cli.commands import context_options as context
from weaktag_cli.commands import options
from weaktag_cli.commands.options import InputFormatName, TagsetName, value_of
from weaktag_cli.errors import UsageError

EXAMPLE = """\
weaktag eval dev.conllu -m es.wtag --dict es.dict --report errors.html
weaktag eval dev.conllu tagged.conllu --compare other.conllu
weaktag eval dev.conllu -m es.wtag --spans --score-only"""


class ScoredColumn(StrEnum):
    upos = "upos"
    xpos = "xpos"
    lemma = "lemma"
    feats = "feats"
    all = "all"


def run(
    gold: Annotated[str, typer.Argument(metavar="GOLD", help="Text with the right tags.")],
    predicted: Annotated[
        str | None, typer.Argument(metavar="[PREDICTED]", help="The same text, tagged; else a model tags it.")
    ] = None,
    model: options.ModelPath = None,
    column: Annotated[
        ScoredColumn | None,
        typer.Option(help="The CoNLL-U column to score. [default: the model's, else upos]"),
    ] = None,
    tagset: Annotated[
        TagsetName | None,
        typer.Option(help="Score on UPOS or on the 12 tags. [default: the 12 if either side has them]"),
    ] = None,
    tag_map: Annotated[
        str | None, typer.Option(metavar="FILE", help="Rename every side's tags by rows of OLD TAB NEW.")
    ] = None,
    ignore: Annotated[
        list[str] | None,
        typer.Option(
            metavar="GOLD:PREDICTED",
            help="Leave out these confusions, as in NN,NNS:NNP,NNPS. May be repeated.",
        ),
    ] = None,
    unknown_threshold: Annotated[
        int,
        typer.Option(metavar="T", min=0, help="Count as unknown the words seen at most T times in training."),
    ] = 0,
    dictionary: Annotated[
        list[str] | None,
        typer.Option(
            "--dict",
            metavar="DICT",
            help="Break the errors down by this dictionary's entries. May be repeated.",
        ),
    ] = None,
    compare: Annotated[
        str | None,
        typer.Option(metavar="OTHER", help="Test the difference from another model or tagged file."),
    ] = None,
    spans: Annotated[
        bool,
        typer.Option(
            "--spans",
            "--tokenise",
            help="Match words by character spans, as CoNLL 2018 did. PREDICTED may then be tokenised "
            "differently, and a model tokenises GOLD's raw text itself.",
        ),
    ] = False,
    text: Annotated[
        str | None, typer.Option(metavar="FILE", help="The raw text for the model to tag. Implies --spans.")
    ] = None,
    as_json: options.Json = False,
    score_only: Annotated[
        bool, typer.Option("--score-only", help="Print only the accuracy in percent; with --spans, the F1.")
    ] = False,
    report: Annotated[
        str | None, typer.Option(metavar="FILE.html", help="Also write a page to study the errors in.")
    ] = None,
    top: Annotated[
        int | None, typer.Option(metavar="N", min=0, help="Rows of tags, confusions and words; 0 for all.")
    ] = None,
    contexts: context.Contexts = None,
    context_matches: context.ContextMatches = None,
    context_threshold: context.ContextThreshold = None,
    context_queries: context.ContextQueries = None,
    context_backoff: context.ContextBackoff = None,
    context_cache: context.ContextCache = None,
    context_rate: context.ContextRate = None,
    context_timeout: context.ContextTimeout = None,
    gold_format: Annotated[
        InputFormatName | None, typer.Option(help="The format of GOLD; detected if not given.")
    ] = None,
    input_format: Annotated[
        InputFormatName | None, typer.Option(help="The format of PREDICTED and OTHER; detected if not given.")
    ] = None,
    columns: options.Columns = None,
    lang: options.Lang = None,
    encoding: options.Encoding = None,
    seed: options.Seed = 0,
) -> None:
    """Score a model or a tagged file against gold tags."""
    import json

    from weaktag_cli.evaluation.report import write_report
    from weaktag_cli.evaluation.summary import tables
    from weaktag_cli.evaluation.terminal import print_tables
    from weaktag_cli.fileio.output import check_output
    from weaktag_cli.model import find_model
    from weaktag_cli.stages.evaluate import evaluate

    if as_json + score_only + (report == "-") > 1:
        raise UsageError("choose one of --json, --score-only and --report - for standard output")
    if predicted is None:
        model = find_model(model)
    if report is not None:
        check_output(report, [gold, predicted, model, compare, tag_map, *(dictionary or ()), text, contexts])
    result = evaluate(
        gold,
        predicted,
        model=model,
        compare=compare,
        column=value_of(column),
        tagset=value_of(tagset),
        tag_map=tag_map,
        ignore=ignore or (),
        unknown_threshold=unknown_threshold,
        dictionary=dictionary,
        spans=spans,
        text=text,
        contexts=contexts,
        context_settings=context.context_settings(
            contexts,
            matches=context_matches,
            threshold=context_threshold,
            queries=context_queries,
            backoff=context_backoff,
            cache=context_cache,
            rate=context_rate,
            timeout=context_timeout,
        ),
        gold_format=value_of(gold_format),
        input_format=value_of(input_format),
        columns=columns,
        lang=lang,
        encoding=encoding,
        seed=seed,
    )
    if report is not None:
        write_report(result, report)
    if as_json:
        print(json.dumps(result.to_json(), ensure_ascii=False, indent=2))
    elif score_only:
        print(f"{100 * result.score:.2f}")
    elif report != "-":
        print_tables(tables(result, top))
