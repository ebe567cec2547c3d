"""An evaluation as tables, which the terminal and the HTML report both show."""

from collections.abc import Iterator, Mapping
from typing import Any

from weaktag_cli.evaluation.results import (
    ColumnScores,
    Comparison,
    Evaluation,
    Group,
    Score,
    SpanScores,
    share,
    shortened,
)
from weaktag_cli.evaluation.terminal import Table

TOP_ERRORS = 10
TOP_TAGS = 60


class Words(tuple[str, ...]):
    """A cell that lists words of the corpus."""

    def __str__(self) -> str:
        return "  ".join(self)


def percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def tables(result: Evaluation, top: int | None = None) -> Iterator[Table]:
    """Everything, with the long lists cut to ``top`` rows (0 for all) or else to what fits a screen."""
    n_tags, n_errors = (TOP_TAGS, TOP_ERRORS) if top is None else (top or None, top or None)
    yield from score_tables(result)
    yield tag_table(result, n_tags)
    if result.confusions:
        yield confusion_table(result, n_errors)
        rows = [[shortened(word.word), word.errors, word.count] for word in result.costliest_words[:n_errors]]
        yield Table("Costliest words", ["word", "errors", "uses"], rows)
    yield from morphology_tables(result, n_errors)
    yield from dictionary_tables(result)
    yield settings_table(result.settings)


def score_tables(result: Evaluation) -> Iterator[Table]:
    if result.spans:
        yield _span_table(result.spans)
    rows: list[list[object]] = [["all", result.words, percent(result.accuracy)]]
    if result.unknown_words is not None:
        rows.append(["unknown", result.unknown_words, percent(result.unknown_accuracy)])
    if result.unlabelled:
        rows.append(["left out: no gold tag", result.unlabelled, None])
    if result.ignored:
        rows.append(["left out: ignored confusions", result.ignored, None])
    yield Table("Accuracy", ["words", "count", "accuracy %"], rows)
    if result.columns:
        yield _column_table(result.columns)
    if result.comparison:
        yield from _comparison_tables(result.accuracy, result.comparison, result.settings)


def tag_table(result: Evaluation, limit: int | None = None) -> Table:
    rows = [[tag, score.gold, score.predicted, *_shares(score)] for tag, score in result.tags.items()]
    header = ["tag", "gold", "predicted", "precision %", "recall %", "F1 %"]
    return Table(_title("Tags", len(rows), limit), header, rows[:limit])


def confusion_table(result: Evaluation, limit: int | None = None) -> Table:
    n_errors = result.words - result.correct
    rows = [
        [c.gold, c.predicted, c.count, 100 * c.count / n_errors, Words(map(shortened, c.examples))]
        for c in result.confusions[:limit]
    ]
    header = ["gold", "predicted", "count", "% of errors", "examples"]
    return Table(_title("Confusions", len(result.confusions), limit), header, rows)


def morphology_tables(result: Evaluation, limit: int | None = None) -> Iterator[Table]:
    if (columns := result.columns) and columns.features.gold and columns.features.predicted:
        rows = [[name, own.gold, own.predicted, *_shares(own)] for name, own in columns.by_feature.items()]
        yield Table("Features", ["feature", "gold", "predicted", "precision %", "recall %", "F1 %"], rows)
    if columns and (errors := [error for error in columns.lemma_errors if error.predicted != "_"]):
        rows = [[*map(shortened, (e.word, e.gold, e.predicted)), e.count] for e in errors[:limit]]
        yield Table("Commonest wrong lemmas", ["word", "gold", "predicted", "count"], rows)


def dictionary_tables(result: Evaluation) -> Iterator[Table]:
    if result.dictionary:
        yield _group_table(
            "By the dictionary's tags against the gold tags", "entry", result.dictionary.classes
        )
        yield _group_table("By the number of tags in the dictionary", "tags", result.dictionary.candidates)


def settings_table(settings: Mapping[str, Any]) -> Table:
    def shown(value: Any) -> str:
        if isinstance(value, dict):
            return " ".join(f"{name}={item}" for name, item in value.items() if item is not None)
        return " ".join(value) if isinstance(value, list) else str(value)

    rows = [[name.replace("_", " "), shown(v)] for name, v in settings.items() if v not in (None, [])]
    return Table("Settings", [], rows)


def _title(name: str, n_rows: int, limit: int | None) -> str:
    return name if limit is None or n_rows <= limit else f"{name}: the {limit:,} commonest of {n_rows:,}"


def _shares(score: Score) -> list[float | None]:
    return [percent(score.precision), percent(score.recall), percent(score.f1)]


def _group_table(title: str, kind: str, groups: Mapping[str, Group]) -> Table:
    rows = [[n, g.words, percent(g.accuracy), g.errors, percent(g.error_share)] for n, g in groups.items()]
    return Table(title, [kind, "words", "accuracy %", "errors", "% of errors"], rows)


def _span_table(spans: SpanScores) -> Table:
    rows = [
        ["tokens", *_shares(spans.tokens), ""],
        ["sentences", *_shares(spans.sentences), ""],
        ["words", *_shares(spans.words), ""],
        ["tags", *_shares(spans.tags), percent(spans.aligned_accuracy)],
    ]
    return Table("By character spans", ["", "precision %", "recall %", "F1 %", "aligned accuracy %"], rows)


def _column_table(columns: ColumnScores) -> Table:
    measures = {
        "UPOS": columns.upos,
        "XPOS": columns.xpos,
        "UFeats": columns.ufeats,
        "AllTags": columns.alltags,
        "Lemmas": columns.lemmas,
        "lemmas, ignoring case": columns.lemmas_ignoring_case,
    }
    rows: list[list[object]] = [
        [name, *_shares(own), percent(share(own.correct, columns.matched_words))]
        for name, own in measures.items()
    ]
    rows.append(["single features", *_shares(columns.features), ""])
    return Table("Columns", ["", "precision %", "recall %", "F1 %", "aligned accuracy %"], rows)


def _comparison_tables(accuracy: float, found: Comparison, settings: Mapping[str, Any]) -> Iterator[Table]:
    figures = [
        (settings["model"] or settings["predicted"], accuracy, found.interval),
        (settings["compare"], found.other_accuracy, found.other_interval),
        ("difference", found.difference, found.difference_interval),
    ]
    rows = [[name, 100 * value, 100 * low, 100 * high] for name, value, (low, high) in figures]
    yield Table("Comparison, with 95% bootstrap intervals", ["tagger", "accuracy %", "from", "to"], rows)
    test: list[list[object]] = [
        ["fewer errors %", percent(found.error_reduction)],
        ["chunks better", found.chunks_better],
        ["chunks worse", found.chunks_worse],
        ["p, two-sided", f"{found.p_value:.2g}"],
    ]
    yield Table(f"Paired Wilcoxon test over {found.chunks} chunks", [], test)
