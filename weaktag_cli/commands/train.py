from typing import Annotated, Any

import typer

from weaktag_cli.commands import options

EXAMPLE = """weaktag train treebank.conllu --raw text.txt --dict en.dict -o en.wtag
weaktag train projected.conllu --method hbal --lang es
weaktag train --method shmm-me --dict es.dict --raw text.es --lang es"""


def _option(metavar: str, text: str, **limits: Any) -> Any:
    return typer.Option(metavar=metavar, help=text, **limits)


def run(
    corpora: Annotated[
        list[str] | None, typer.Argument(metavar="[CORPUS]...", help="Tagged or projected text.")
    ] = None,
    method: Annotated[
        str, _option("NAME", "auto, perceptron, hbal, crf, hmm, shmm, hmm-me, shmm-me, maxent or ecoc.")
    ] = "auto",
    output: options.Output = "model.wtag",
    column: options.Column = options.ColumnName.upos,
    dictionary: options.Dict = None,
    override: options.Override = None,
    raw: Annotated[list[str] | None, _option("TEXT", "Untagged text. May be repeated.")] = None,
    vectors: Annotated[str | None, _option("FILE", "Word vectors; --raw alone makes its own.")] = None,
    auto: Annotated[list[str] | None, _option("CORPUS", "perceptron: automatically tagged text.")] = None,
    dev: Annotated[str | None, _option("GOLD", "Tagged text on which to choose the best pass.")] = None,
    lang: options.Lang = None,
    tagset: Annotated[
        options.TagsetName | None, typer.Option(help="Convert the tags to this tagset.")
    ] = None,
    tag_map: Annotated[str | None, _option("FILE", "Rename tags by rows of 'tag TAB new tag'.")] = None,
    splits: options.Splits = None,
    input_format: options.InputFormat = None,
    encoding: options.Encoding = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
    iterations: Annotated[int | None, _option("N", "Passes, or iterations of EM or L-BFGS.", min=1)] = None,
    features: Annotated[str | None, _option("NAME|FILE", "perceptron, hbal, crf: the feature set.")] = None,
    candidates: Annotated[
        str | None, _option("FROM", "perceptron, hbal, crf: dictionary, training, frequent or all.")
    ] = None,
    whole_tags: Annotated[
        bool, typer.Option("--whole-tags", help="perceptron: predict no parts of tags.")
    ] = False,
    beam: Annotated[
        int | None, _option("N", "perceptron: candidates kept for a word; maxent: paths.", min=1, max=16384)
    ] = None,
    margin: Annotated[
        float | None, _option("X", "perceptron: by how much the right tag must win.", min=0)
    ] = None,
    chunk_size: Annotated[
        int | None, _option("WORDS", "perceptron: how much of --auto a pass sees.", min=1)
    ] = None,
    selection: Annotated[
        str | None, _option("HOW", "perceptron: sequential, without-replacement or with-replacement.")
    ] = None,
    gold_passes: Annotated[str | None, _option("WHEN", "perceptron: every, once or never.")] = None,
    auto_features: Annotated[
        bool, typer.Option("--auto-features", help="perceptron: take features from --auto too.")
    ] = False,
    checkpoint: Annotated[
        str | None, _option("FILE", "perceptron: where a run resumes from; with --auto, MODEL.checkpoint.")
    ] = None,
    dropout: Annotated[
        float | None, _option("P", "crf: the share of features hidden.", min=0, max=0.9)
    ] = None,
    tolerance: Annotated[
        float | None, _option("X", "HMMs: stop when EM gains less than this.", min=0)
    ] = None,
    unknown: Annotated[str | None, _option("TAGS", "HMMs: unlisted words take open or all classes.")] = None,
    variance: Annotated[float | None, _option("X", "HMMs, maxent: the Gaussian prior's.")] = None,
    decoding: Annotated[str | None, _option("NAME", "HMMs: posterior or viterbi; ecoc: a distance.")] = None,
    rare: Annotated[int | None, _option("N", "maxent: words seen up to N times are rare.", min=0)] = None,
    learner: Annotated[str | None, _option("NAME", "ecoc: linear or kernel.")] = None,
    unconstrained: Annotated[
        bool, typer.Option("--unconstrained", help="ecoc: let a word take tags outside its entry.")
    ] = False,
    code_length: Annotated[int | None, _option("N", "ecoc: the number of binary classifiers.", min=1)] = None,
    threshold: Annotated[
        int | None, _option("N", "ecoc: the fewest examples for a classifier.", min=0)
    ] = None,
) -> None:
    """Learn a model from tagged, projected or raw text."""
    from weaktag_cli.stages.train import train_model

    tuning: dict[str, Any] = {
        "iterations": iterations, "features": features, "candidates": candidates, "whole_tags": whole_tags,
        "beam": beam, "margin": margin, "chunk_size": chunk_size, "selection": selection,
        "gold_passes": gold_passes, "auto_features": auto_features, "checkpoint": checkpoint,
        "dropout": dropout, "tolerance": tolerance, "unknown": unknown, "variance": variance,
        "decoding": decoding, "rare": rare, "learner": learner, "unconstrained": unconstrained,
        "code_length": code_length, "threshold": threshold,
    }  # fmt: skip
    train_model(
        corpora or (),
        output,
        method=method,
        column=column.value,
        dictionary=dictionary,
        override=override,
        raw=raw or (),
        vectors=vectors,
        auto=auto or (),
        dev=dev,
        lang=lang,
        tagset=options.value_of(tagset),
        tag_map=tag_map,
        splits=splits,
        input_format=options.value_of(input_format),
        encoding=encoding,
        seed=seed,
        jobs=jobs,
        **{name: value for name, value in tuning.items() if value is not None and value is not False},
    )
