from enum import StrEnum
from typing import Annotated, Any

import typer

from weaktag_cli.commands import options, segmenter_options

EXAMPLE = """weaktag train treebank.conllu --raw text.txt --dict en.dict -o en.wtag
weaktag train treebank.conllu --column all --lang hu
weaktag train projected.conllu --method hbal --lang es
weaktag train --method shmm-me --dict es.dict --raw text.es --lang es"""


_SHARED = "Options of several methods"
_LINEAR = "Options of perceptron, hbal and crf"
_PERCEPTRON = "Options of perceptron"
_SEMI_SUPERVISED = "Options of perceptron with automatically tagged text"
_CRF = "Options of crf"
_HMM = "Options of hmm, shmm, hmm-me and shmm-me"
_MAXENT = "Options of maxent"
_ECOC = "Options of ecoc"


class TrainedColumn(StrEnum):
    upos = "upos"
    xpos = "xpos"
    all = "all"


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def _tuning(group: str, metavar: str, text: str, default: str, *names: str, **limits: Any) -> Any:
    """A method's own option. Its value is None unless it is given, so that the method's default holds."""
    return typer.Option(
        *names, metavar=metavar, help=f"{text}  [default: {default}]", rich_help_panel=group, **limits
    )


def _switch(group: str, name: str, text: str) -> Any:
    return typer.Option(name, help=text, rich_help_panel=group)


def run(
    corpora: Annotated[
        list[str] | None, typer.Argument(metavar="[CORPUS]...", help="Tagged or projected text.")
    ] = None,
    method: Annotated[
        str,
        _option(
            "NAME",
            "The method: auto, which chooses by the data, or one of perceptron, hbal, crf, hmm, shmm, "
            "hmm-me, shmm-me, maxent and ecoc.",
        ),
    ] = "auto",
    output: options.Output = "model.wtag",
    column: Annotated[
        TrainedColumn,
        typer.Option(
            help="The CoNLL-U column to learn; all is those of LEMMA, UPOS, XPOS and FEATS that it has."
        ),
    ] = TrainedColumn.upos,
    dictionary: options.Dict = None,
    override: options.Override = None,
    raw: Annotated[list[str] | None, _option("TEXT", "Untagged text. May be repeated.")] = None,
    vectors: Annotated[
        str | None, _option("FILE", "Word vectors. Without them, they are learnt from --raw.")
    ] = None,
    dev: Annotated[str | None, _option("GOLD", "Tagged text on which to choose the best pass.")] = None,
    lang: options.Lang = None,
    tagset: Annotated[
        options.TagsetName | None, typer.Option(help="Convert the tags to this tagset.")
    ] = None,
    tag_map: Annotated[str | None, _option("FILE", "Rename tags by rows of 'tag TAB new tag'.")] = None,
    splits: options.Splits = None,
    segmenter: segmenter_options.Mode = "auto",
    clitics: segmenter_options.Clitics = None,
    input_format: options.InputFormat = None,
    encoding: options.Encoding = None,
    columns: options.Columns = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = None,
    iterations: Annotated[
        int | None,
        _tuning(
            _SHARED,
            "N",
            "Passes over the text; for the HMMs, the most iterations of EM. Not for ecoc.",
            "12 for perceptron and maxent, 50 for the HMMs, else by the size of the text",
            *options.ITERATIONS,
            min=1,
        ),
    ] = None,
    paper: Annotated[
        bool,
        _switch(
            _SHARED,
            "--paper",
            "The setting of the method's paper, without our departures. Not for auto or crf.",
        ),
    ] = False,
    beam: Annotated[
        int | None,
        _tuning(
            _SHARED,
            "N",
            "How many candidates perceptron keeps for a word, or how many paths maxent keeps.",
            "4 for perceptron, or 8 with a large tagset; 10 for maxent",
            min=1,
            max=16384,
        ),
    ] = None,
    variance: Annotated[
        float | None,
        _tuning(
            _SHARED,
            "X",
            "Variance of the Gaussian prior on the weights.",
            "10 for hmm-me and shmm-me, 2 for maxent",
        ),
    ] = None,
    decoding: Annotated[
        str | None,
        _tuning(
            _SHARED,
            "NAME",
            "The HMMs decode by posterior or viterbi; ecoc by euclidean, attenuated-euclidean, hamming, "
            "inverse-hamming or laplacian.",
            "posterior for the HMMs, euclidean for ecoc",
        ),
    ] = None,
    features: Annotated[
        str | None,
        _tuning(
            _LINEAR,
            "NAME|FILE",
            "The feature set: a built-in one, or a file of templates.",
            "spoustova or positional for perceptron, by the tagset; else wisniewski",
        ),
    ] = None,
    candidates: Annotated[
        str | None,
        _tuning(
            _LINEAR,
            "FROM",
            "Where a word's candidate tags come from: dictionary, training, frequent or all.",
            "dictionary for perceptron, and for hbal with a large tagset; else all",
        ),
    ] = None,
    whole_tags: Annotated[
        bool, _switch(_PERCEPTRON, "--whole-tags", "Predict whole tags only, and not their parts as well.")
    ] = False,
    margin: Annotated[
        float | None,
        _tuning(_PERCEPTRON, "X", "Update the weights unless the right tags win by this much.", "40", min=0),
    ] = None,
    checkpoint: Annotated[
        str | None,
        _tuning(
            _PERCEPTRON,
            "FILE",
            "Save the state here after each pass, and resume from it.",
            "MODEL.checkpoint with --auto, else none",
        ),
    ] = None,
    auto: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CORPUS",
            help="Automatically tagged text to learn from too. May be repeated.",
            rich_help_panel=_SEMI_SUPERVISED,
        ),
    ] = None,
    chunk_size: Annotated[
        int | None,
        _tuning(_SEMI_SUPERVISED, "WORDS", "How many of its words each pass sees.", "1000000", min=1),
    ] = None,
    selection: Annotated[
        str | None,
        _tuning(
            _SEMI_SUPERVISED,
            "HOW",
            "How chunks are drawn: sequential, without-replacement or with-replacement.",
            "sequential",
        ),
    ] = None,
    gold_passes: Annotated[
        str | None,
        _tuning(_SEMI_SUPERVISED, "WHEN", "Which passes see the gold corpus: every, once or never.", "every"),
    ] = None,
    auto_features: Annotated[
        bool,
        _switch(_SEMI_SUPERVISED, "--auto-features", "Also learn the features that occur only in that text."),
    ] = False,
    dropout: Annotated[
        float | None,
        _tuning(_CRF, "P", "The share of features that are hidden in each update.", "0.2", min=0, max=0.9),
    ] = None,
    tolerance: Annotated[
        float | None,
        _tuning(
            _HMM, "X", "Stop when an iteration of EM gains less log likelihood per word.", "0.001", min=0
        ),
    ] = None,
    unknown: Annotated[
        str | None,
        _tuning(
            _HMM, "TAGS", "The word classes that a word outside the dictionary may take: open or all.", "open"
        ),
    ] = None,
    rare: Annotated[
        int | None,
        _tuning(_MAXENT, "N", "A word seen at most N times is known by its spelling only.", "5", min=0),
    ] = None,
    learner: Annotated[
        str | None, _tuning(_ECOC, "NAME", "The kind of SVM: linear or kernel.", "kernel")
    ] = None,
    unconstrained: Annotated[
        bool, _switch(_ECOC, "--unconstrained", "Let a word take tags outside its dictionary entry.")
    ] = False,
    code_length: Annotated[
        int | None,
        _tuning(_ECOC, "N", "The number of binary classifiers.", "10 log2 of the number of tags", min=1),
    ] = None,
    threshold: Annotated[
        int | None,
        _tuning(
            _ECOC, "N", "The fewest examples that a classifier must have.", "a tenth of the words", min=0
        ),
    ] = None,
) -> None:
    """Learn a model from tagged, projected or raw text.

    An option or input that belongs to another method is refused.
    """
    from weaktag_cli.stages.train import train_model

    tuning: dict[str, Any] = {
        "iterations": iterations, "features": features, "candidates": candidates, "whole_tags": whole_tags,
        "beam": beam, "margin": margin, "chunk_size": chunk_size, "selection": selection,
        "gold_passes": gold_passes, "auto_features": auto_features, "checkpoint": checkpoint,
        "dropout": dropout, "tolerance": tolerance, "unknown": unknown, "variance": variance,
        "decoding": decoding, "rare": rare, "learner": learner, "unconstrained": unconstrained,
        "code_length": code_length, "threshold": threshold, "paper": paper,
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
        segmenter=segmenter,
        clitics=clitics,
        input_format=options.value_of(input_format),
        encoding=encoding,
        columns=columns,
        seed=seed,
        jobs=jobs,
        **{name: value for name, value in tuning.items() if value is not None and value is not False},
    )
