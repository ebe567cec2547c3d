"""Score a model or a tagged file against gold tags."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from weaktag_cli import __version__
from weaktag_cli.corpus import Corpus, Offsets
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.evaluation.breakdown import by_dictionary, dictionary_on_scale
from weaktag_cli.evaluation.inputs import Document, Inputs
from weaktag_cli.evaluation.matching import SpanMatch, match_in_order
from weaktag_cli.evaluation.outcome import Outcome
from weaktag_cli.evaluation.results import Evaluation
from weaktag_cli.evaluation.scale import choose_scale, confusions_of
from weaktag_cli.evaluation.significance import compare_outcomes
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.languages import resolve_language
from weaktag_cli.lexicon.tagmaps import read_tag_map
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.protocol import Engine
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.model import Model, find_model
from weaktag_cli.rawtext.contexts.settings import ContextSettings, without_login

if TYPE_CHECKING:
    from weaktag_cli.methods.unknown_words import ContextEngine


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
    dictionary: AnyPath | None = None,
    spans: bool = False,
    text: AnyPath | None = None,
    contexts: AnyPath | None = None,
    context_settings: ContextSettings | None = None,
    gold_format: str | None = None,
    input_format: str | None = None,
    lang: str | None = None,
    encoding: str | None = None,
    seed: int = 0,
) -> Evaluation:
    """Score the file ``predicted``, or else a model, against ``gold``. The arguments are those of ``eval``.

    ``compare`` is a second model or tagged file. ``contexts`` helps the first model only, and ``dictionary``
    sorts the errors without changing any tag.
    """
    if predicted is not None:
        _refuse_without_model({"-m": model, "--contexts": contexts, "--unknown-threshold": unknown_threshold})
    elif not isinstance(model, Model):
        model = find_model(model)
    files = {"gold": gold, "predicted": predicted, "model": model, "compare": compare, "text": text}
    files |= {"tag_map": tag_map, "dictionary": dictionary}
    files["contexts"] = contexts and without_login(os.fspath(contexts))
    names = {role: _name_of(given) for role, given in files.items()}
    if list(names.values()).count("-") > 1:
        raise UsageError("only one input can be standard input")

    lang = resolve_language(lang)
    with Inputs(ReadOptions(encoding=encoding)) as inputs:
        tagger = inputs.model(model) if model else None
        rival = inputs.model(compare) if compare and inputs.is_model(compare) else compare
        if first_model := tagger or (rival if isinstance(rival, Model) else None):
            column, lang = column or first_model.column, lang or first_model.lang
        else:
            _refuse_without_model({"--text": text})
        column = column or "upos"
        reference = inputs.tagged(gold, column, gold_format)
        sides = [
            side if isinstance(side, Model) else inputs.tagged(side, column, input_format)
            for side in (tagger or predicted, rival)
            if side is not None
        ]
        tags = [side.tags if isinstance(side, Model) else side.corpus.tags for side in (reference, *sides)]
        scale = choose_scale(tags, tagset, read_tag_map(tag_map, encoding) if tag_map else {})
        excused = confusions_of(ignore, {scale(name) for side in tags for name in side})
        entries = dictionary_on_scale(dictionary, tags[0], scale, lang, encoding) if dictionary else None
        helped = _with_contexts(tagger, contexts, context_settings) if tagger and contexts else None
        raw = text or (reference if spans else None)
        answers = [_answer(reference, sides[0], inputs, raw, helped)]
        answers += [_answer(reference, side, inputs, raw) for side in sides[1:]]

    if helped:
        helped.report()
    outcome, *others = (Outcome.of(reference.corpus, a.corpus, a.partners, scale, excused) for a in answers)
    if not np.all([each.counted for each in (outcome, *others)], axis=0).any():
        raise InputError(gold, None, "--ignore leaves no word to score")
    settings = {
        "method": tagger.method if tagger else None,
        "column": column,
        "tagset": scale.tagset,
        "matching": "spans" if raw else "words",
        "ignore": list(ignore),
        "unknown_threshold": unknown_threshold if tagger else None,
        "context_settings": asdict(context_settings or ContextSettings()) if contexts else None,
        "lang": lang,
        "seed": seed if others else None,
        "version": __version__,
    }
    return replace(
        _summarise(outcome, tagger, unknown_threshold, lang),
        spans=answers[0].match.scores(outcome) if answers[0].match else None,
        dictionary=by_dictionary(outcome, entries, scale) if entries else None,
        comparison=compare_outcomes(outcome, others[0], seed) if others else None,
        contexts=helped.counts() if helped else None,
        settings=names | settings,
    )


def _summarise(outcome: Outcome, model: Model | None, unknown_threshold: int, lang: str | None) -> Evaluation:
    unknown = None
    if model:
        rare = model.training_counts(outcome.gold.vocab) <= unknown_threshold
        unknown = outcome.group(rare[outcome.gold.words])
    return Evaluation(
        accuracy=outcome.accuracy(),
        words=int(outcome.counted.sum()),
        correct=int(outcome.right.sum()),
        unlabelled=int((outcome.expected < 0).sum()),
        ignored=int(outcome.ignored.sum()),
        unknown_accuracy=unknown.accuracy if unknown else None,
        unknown_words=unknown.words if unknown else None,
        tags=outcome.tag_scores(),
        confusions=outcome.confusions(),
        costliest_words=outcome.costliest_words(lang),
    )


@dataclass(frozen=True)
class _Answer:
    corpus: Corpus  # with the predicted tags
    partners: Offsets  # [gold word] its place in that corpus, or -1
    match: SpanMatch | None


def _answer(
    gold: Document,
    side: Model | Document,
    inputs: Inputs,
    raw: AnyPath | Document | None,
    engine: Engine | None = None,
) -> _Answer:
    """With ``raw``, words are matched by their spans, and a model has to find them in that text."""
    document = side if isinstance(side, Document) else inputs.tokenised(raw, side) if raw else gold
    match = SpanMatch.of(gold, document) if raw else None
    partners = match.partners if match else match_in_order(gold, document)
    corpus = document.corpus
    if isinstance(side, Model):
        corpus = corpus.labelled(side.tags, predict(side, corpus, engine=engine))
    return _Answer(corpus, partners, match)


def _with_contexts(model: Model, source: AnyPath, settings: ContextSettings | None) -> "ContextEngine":
    from weaktag_cli.methods.unknown_words import with_contexts

    return with_contexts(model, load_engine(model), os.fspath(source), settings)


def _refuse_without_model(options: dict[str, object]) -> None:
    for name, value in options.items():
        if value:
            raise UsageError(f"{name} does not go with a PREDICTED file, whose words are tagged already")


def _name_of(given: AnyPath | Model | None) -> str | None:
    return given.path if isinstance(given, Model) else None if given is None else os.fspath(given)
