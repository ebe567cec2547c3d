from typing import Annotated, Any

import typer

from weaktag_cli.commands import options, segmenter_options

EXAMPLE = """weaktag bootstrap --lang es --dict kaikki.jsonl.gz --raw text.es
weaktag bootstrap --lang es --dict es.tsv --source bitext.en --target bitext.es --source-model en.wtag"""

Files = list[str] | None


def _repeated(flag: str, metavar: str, text: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=f"{text} May be repeated.")


def run(
    lang: Annotated[str, typer.Option("--lang", metavar="LANG", help=options.LANG_HELP)],
    dictionary: Annotated[Files, _repeated("--dict", "SOURCE", "Anything that build-dict reads.")] = None,
    source: Annotated[
        Files, _repeated("--source", "FILE", "A bitext's source; without --target, both sides.")
    ] = None,
    target: Annotated[Files, _repeated("--target", "FILE", "Its translation into the language.")] = None,
    bitext: Annotated[
        Files, _repeated("--bitext", "FILE", "A bitext in one file, or a folder of bitexts.")
    ] = None,
    source_model: Annotated[
        Files, _repeated("--source-model", "MODEL", "A UPOS tagger for the source.")
    ] = None,
    source_lang: Annotated[
        list[str] | None, _repeated("--source-lang", "LANG", "The source's language, if no model names it.")
    ] = None,
    raw: Annotated[Files, _repeated("--raw", "TEXT", "Untagged text in the language.")] = None,
    override: Annotated[
        Files, _repeated("--override", "FILE", "Words with their tags, or a sheet from suggest.")
    ] = None,
    gold: Annotated[Files, _repeated("--gold", "CORPUS", "Tagged sentences, however few.")] = None,
    teacher: Annotated[
        Files, _repeated("--teacher", "MODEL|TAGGED", "Another UPOS tagger, or text that one has tagged.")
    ] = None,
    splits: options.Splits = None,
    segmenter: segmenter_options.Mode = "auto",
    clitics: segmenter_options.Clitics = None,
    lemmas: Annotated[
        bool, typer.Option("--lemmas", help="Also learn lemmas, from --dict and --gold.")
    ] = False,
    feats: Annotated[
        bool, typer.Option("--feats", help="Also learn features, from --dict and --gold.")
    ] = False,
    column: Annotated[
        options.ColumnName,
        typer.Option(help="With xpos, learn your own tagset, from --gold or a --dict in it."),
    ] = options.ColumnName.upos,
    weights: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Weights for the evidence model, in place of the built-in ones."),
    ] = None,
    budget: Annotated[
        int | None,
        typer.Option(
            metavar="WORDS",
            min=0,
            help="Use at most this of a bitext, and thrice this of raw text; 0 is all.  [default: 1500000]",
        ),
    ] = None,
    work_dir: Annotated[
        str | None,
        typer.Option(metavar="DIR", help="Where each stage's file is kept.  [default: MODEL.work]"),
    ] = None,
    output: options.Output = "model.wtag",
    input_format: options.InputFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
) -> None:
    """Make the best tagger that your files allow."""
    from weaktag_cli.stages.bootstrap.budget import DEFAULT_BUDGET
    from weaktag_cli.stages.bootstrap.run import bootstrap

    bootstrap(
        lang,
        dictionary=dictionary,
        source=source,
        target=target,
        bitext=bitext,
        source_model=source_model,
        source_lang=source_lang,
        raw=raw,
        override=override,
        gold=gold,
        teacher=teacher,
        splits=splits,
        segmenter=segmenter,
        clitics=clitics,
        lemmas=lemmas,
        feats=feats,
        column=column.value,
        weights=weights,
        budget=DEFAULT_BUDGET if budget is None else budget,
        work_dir=work_dir,
        output=output,
        input_format=options.value_of(input_format),
        encoding=encoding,
        columns=columns,
        seed=seed,
        jobs=jobs,
    )
