"""Score a model or a tagged file against gold tags."""

import os
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import TYPE_CHECKING

import numpy as np

from weaktag_cli import __version__
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.evaluation.breakdown import by_dictionary, converted_dictionary
from weaktag_cli.evaluation.columns import score_columns
from weaktag_cli.evaluation.conversion import choose_conversion, confusions_of
from weaktag_cli.evaluation.document import Document
from weaktag_cli.evaluation.outcome import Outcome
from weaktag_cli.evaluation.results import ColumnScores, Evaluation
from weaktag_cli.evaluation.scoring import Prediction, summarise
from weaktag_cli.evaluation.significance import compare_outcomes
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.languages import resolve_language
from weaktag_cli.lexicon.storage import read_dictionaries
from weaktag_cli.lexicon.tagmaps import read_tag_map
from weaktag_cli.methods.protocol import Engine
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.model import Model, find_model
from weaktag_cli.morphology import LAYERS, load_morphology
from weaktag_cli.rawtext.contexts.settings import ContextSettings, without_login
from weaktag_cli.stages.inputs import RereadableInputs
from weaktag_cli.tagset import Tagset

if TYPE_CHECKING:
    from weaktag_cli.methods.unknown_words import ContextEngine

_FURTHER = ("lemma", "feats", "all")


def evaluate(
    gold: AnyPath,
    predicted: AnyPath | None = None,
    *,
    model: AnyPath | Model | None = None,
    compare: AnyPath | Model | None = None,
    column: str | None = None,
    tagset: str | None = None,
    tag_map: AnyPath | None = None,
    ignore: Sequence[str] = (),
    unknown_threshold: int = 0,
    dictionary: Paths = (),
    spans: bool = False,
    text: AnyPath | None = None,
    contexts: AnyPath | None = None,
    context_settings: ContextSettings | None = None,
    gold_format: str | None = None,
    input_format: str | None = None,
    lang: str | None = None,
    encoding: str | None = None,
    seed: int = 0,
    columns: str | None = None,
) -> Evaluation:
    """Score the file ``predicted``, or else a model, against ``gold``. The arguments are those of ``eval``.

    ``column`` is ``upos`` or ``xpos``; or ``lemma``, ``feats`` or ``all``, which ask for the scores of all.
    ``columns`` names those of a gold table.
    ``compare`` is a second model or tagged file. ``contexts`` helps the first model only, and ``dictionary``
    sorts the errors without changing any tag.
    """
    if predicted is not None:
        _refuse_without_model({"-m": model, "--contexts": contexts, "--unknown-threshold": unknown_threshold})
    elif not isinstance(model, Model):
        model = find_model(model)
    files = {"gold": gold, "predicted": predicted, "model": model, "compare": compare, "text": text}
    files |= {"tag_map": tag_map}
    files["contexts"] = contexts and without_login(os.fspath(contexts))
    names: dict[str, object] = {role: _name_of(given) for role, given in files.items()}
    dictionaries = [os.fspath(path) for path in each_path(dictionary)]
    if [*names.values(), *dictionaries].count("-") > 1:
        raise UsageError("only one input can be standard input")
    names["dictionary"] = dictionaries if len(dictionaries) > 1 else next(iter(dictionaries), None)

    lang = resolve_language(lang)
    further, column = (column, None) if column in _FURTHER else (None, column)
    with RereadableInputs(ReadOptions(encoding=encoding)) as inputs:
        tagger = inputs.model(model) if model else None
        other = inputs.model(compare) if compare and inputs.is_model(compare) else compare
        if first_model := tagger or (other if isinstance(other, Model) else None):
            column, lang = column or first_model.column, lang or first_model.lang
        else:
            _refuse_without_model({"--text": text})
        column = column or "upos"
        reference = inputs.tagged(gold, column, gold_format, columns)
        sides = [
            side if isinstance(side, Model) else inputs.tagged(side, column, input_format)
            for side in (tagger or predicted, other)
            if side is not None
        ]
        tags = [_tags_of(side, column) for side in (reference, *sides)]
        conversion = choose_conversion(tags, tagset, read_tag_map(tag_map, encoding) if tag_map else {})
        ignored = confusions_of(ignore, {conversion(name) for side in tags for name in side})
        wanted = None if conversion.tag_map else tags[0]
        listed = read_dictionaries(dictionaries, tags=wanted, lang=lang, encoding=encoding)
        entries = converted_dictionary(listed, tags[0], conversion) if listed else None
        context_engine = _with_contexts(tagger, contexts, context_settings) if tagger and contexts else None
        raw = text or (reference if spans else None)
        predictions = [_prediction(reference, sides[0], inputs, raw, context_engine)]
        predictions += [_prediction(reference, side, inputs, raw) for side in sides[1:]]
        scores = _column_scores(reference, sides[0], predictions[0], further, lang)
        predictions = [_in_column(*pair, column) for pair in zip(predictions, sides, strict=True)]

    if context_engine:
        context_engine.report()
    outcome, *others = (
        Outcome.of(reference.corpus, p.corpus, p.partners, conversion, ignored) for p in predictions
    )
    if not np.all([each.counted for each in (outcome, *others)], axis=0).any():
        raise InputError(gold, None, "--ignore leaves no word to score")
    settings = {
        "method": tagger.method if tagger else None,
        "column": further or column,
        "tagset": conversion.tagset,
        "matching": "spans" if raw else "words",
        "ignore": list(ignore),
        "unknown_threshold": unknown_threshold if tagger else None,
        "context_settings": asdict(context_settings or ContextSettings()) if contexts else None,
        "lang": lang,
        "seed": seed if others else None,
        "version": __version__,
    }
    return replace(
        summarise(outcome, tagger, unknown_threshold, lang),
        spans=predictions[0].match.scores(outcome) if predictions[0].match else None,
        dictionary=by_dictionary(outcome, entries, conversion) if entries else None,
        comparison=compare_outcomes(outcome, others[0], seed) if others else None,
        contexts=context_engine.counts() if context_engine else None,
        settings=names | settings,
        columns=scores,
    )


def _layer_tags(side: Model | Document, column: str) -> Tagset | None:
    """The tags of a model's further column, if it has that one."""
    morphology = load_morphology(side) if isinstance(side, Model) and side.column != column else None
    if not morphology or column not in morphology.columns:
        return None
    return morphology.tags if column == "upos" else Tagset(morphology.labellers[column].labels)


def _tags_of(side: Model | Document, column: str) -> Tagset:
    return _layer_tags(side, column) or (side.tags if isinstance(side, Model) else side.corpus.tags)


def _in_column(prediction: Prediction, side: Model | Document, column: str) -> Prediction:
    if isinstance(side, Model) and _layer_tags(side, column):
        return prediction.in_column(prediction.columns_of(side)[column])
    return prediction


def _column_scores(
    gold: Document, side: Model | Document, prediction: Prediction, asked: str | None, lang: str | None
) -> ColumnScores | None:
    """None unless they are asked for, or both sides have lemmas or features."""
    if not asked and isinstance(side, Model) and LAYERS not in side.arrays:
        return None
    expected = gold.columns()
    found = prediction.columns_of(side) if isinstance(side, Model) else side.columns()
    for name, columns in (gold.name, expected), (side.path if isinstance(side, Model) else side.name, found):
        if asked and not (columns if asked == "all" else asked in columns):
            what = "CoNLL-U columns" if asked == "all" else asked.upper()
            raise InputError(name, None, f"it has no {what} for --column {asked} to score")
    if not asked and not expected.keys() & found.keys() & {"lemma", "feats"}:
        return None
    return score_columns(gold.corpus, expected, found, prediction.corpus.n_words, prediction.partners, lang)


def _prediction(
    gold: Document,
    side: Model | Document,
    inputs: RereadableInputs,
    raw: AnyPath | Document | None,
    engine: Engine | None = None,
) -> Prediction:
    """With ``raw``, words are matched by their spans, and a model has to find them in that text."""
    if isinstance(side, Document):
        return Prediction.of(gold, side, by_spans=bool(raw))
    document = inputs.tokenised(raw, side) if raw else gold
    return Prediction.of(gold, document, by_spans=bool(raw)).tagged_by(side, engine)


def _with_contexts(model: Model, source: AnyPath, settings: ContextSettings | None) -> "ContextEngine":
    from weaktag_cli.methods.unknown_words import with_contexts

    return with_contexts(model, load_engine(model), os.fspath(source), settings)


def _refuse_without_model(options: dict[str, object]) -> None:
    for name, value in options.items():
        if value:
            raise UsageError(f"{name} does not go with a PREDICTED file, whose words are tagged already")


def _name_of(given: AnyPath | Model | None) -> str | None:
    return given.path if isinstance(given, Model) else None if given is None else os.fspath(given)
