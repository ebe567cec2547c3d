"""The facts of ``describe`` as tables for people."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from weaktag_cli.evaluation.summary import percent
from weaktag_cli.evaluation.terminal import Table

_MOST_TAGS_SHOWN = 50
_TITLES = {"index": "Context index", "vectors": "Word vectors"}
_LABELS = {"lang": "language", "types": "word types", "training_types": "word types in training"}


def tables_of(facts: Mapping[str, Any]) -> Iterator[Table]:
    plain = [
        (_LABELS.get(name, name.replace("_", " ")), value)
        for name, value in facts.items()
        if name != "kind" and value is not None and not isinstance(value, dict | list)
    ]
    tags = facts.get("tags", ())
    if isinstance(tags, list):
        more = f" and {len(tags) - _MOST_TAGS_SHOWN:,} more" if len(tags) > _MOST_TAGS_SHOWN else ""
        plain.append((f"tags ({len(tags):,})", " ".join(tags[:_MOST_TAGS_SHOWN]) + more))
    yield Table(_TITLES.get(facts["kind"], facts["kind"].capitalize()), (), plain)
    if settings := facts.get("settings"):
        rows = [
            (name.replace("_", " "), _setting(value)) for name, value in settings.items() if value is not None
        ]
        yield Table("Training", (), rows)
    if tags and isinstance(tags, dict):
        total = facts["words"]
        shown = [(tag, n, 100 * n / total) for tag, n in tags.items()][:_MOST_TAGS_SHOWN]
        title = "Tags" if len(shown) == len(tags) else f"The commonest of {len(tags):,} tags"
        yield Table(title, ("tag", "words", "% of words"), shown)
    if "corpus" in facts:
        yield from _fit_tables(facts["corpus"])


def _setting(value: object) -> object:
    """Small numbers such as a tolerance would be lost in a table's two decimals."""
    if isinstance(value, float):
        return f"{value:g}"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else value


def _fit_tables(fit: Mapping[str, Any]) -> Iterator[Table]:
    def rows(groups: Mapping[str, Any], measure: str) -> list[tuple[object, ...]]:
        return [
            (name, g["types"], percent(g[f"type_{measure}"]), g["tokens"], percent(g[f"token_{measure}"]))
            for name, g in groups.items()
        ]

    shares = ("types", "%", "tokens", "%")
    header = ("frequency", "types", "% covered", "tokens", "% covered")
    yield Table("Coverage of the corpus", header, rows({"all": fit, **fit["bands"]}, "coverage"))
    yield Table("Ambiguity of covered words", ("tags", *shares), rows(fit["ambiguity"], "share"))
    means = [("tags per type", fit["tags_per_type"]), ("tags per token", fit["tags_per_token"])]
    if "agreement" in fit:
        title = f"Entries against the gold tags ({fit['tagset']})"
        yield Table(title, ("entry is", *shares), rows(fit["agreement"], "share"))
        means.append(("% of tokens whose gold tag is allowed", percent(fit["gold_tag_allowed"])))
    yield Table("Covered words", (), means)
    if missing := fit["commonest_missing"]:
        yield Table("Commonest missing words", ("word", "tokens"), list(missing.items()))
