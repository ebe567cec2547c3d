"""An evaluation as one HTML page that needs no script and no other file.

Whatever comes from the user's files goes through ``_text``, which escapes it and spells out control
characters, and then into an element that keeps its writing direction to itself.
"""

import html
import math
import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from importlib.resources import files

from weaktag_cli.evaluation import summary
from weaktag_cli.evaluation.results import CostlyWord, Evaluation, Mistake, shortened
from weaktag_cli.evaluation.terminal import Table, cell_text, harmless
from weaktag_cli.fileio.output import open_output

HEAT_MAP_TAGS = 30
N_CONFUSIONS = 30
_SHADES = 6
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def write_report(result: Evaluation, output: str | os.PathLike[str]) -> None:
    with open_output(output) as out:
        out.write(render_report(result).encode())


def render_report(result: Evaluation) -> str:
    settings = result.settings
    tagger, gold = (
        os.path.basename(p) for p in (settings["model"] or settings["predicted"], settings["gold"])
    )
    measure = {"lemma": "Lemmas F1", "feats": "UFeats F1"}.get(settings.get("column", ""))
    measure = measure or ("tag F1" if result.spans else "accuracy")
    style = files("weaktag_cli.evaluation").joinpath("report.css").read_text(encoding="utf-8")
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_text(tagger)} on {_text(gold)}</title>\n<style>\n{style}</style>\n</head>\n<body>",
        f"<h1>{_isolated(tagger)} on {_isolated(gold)}</h1>",
        f'<p class="score"><b>{100 * result.score:.2f}%</b> {measure} on {result.words:,} words</p>',
        _side_by_side(map(_section, summary.score_tables(result))),
        _heat_map(result) if result.confusions else "<p>There are no errors.</p>",
        _side_by_side(_detail_sections(result)),
        _costliest(result.costliest_words) if result.confusions else "",
        _section(summary.settings_table(settings)),
        "</body>\n</html>\n",
    ]
    return "\n".join(parts)


def _text(text: str) -> str:
    return html.escape(harmless(text))


def _isolated(text: str) -> str:
    return f"<bdi>{_text(text)}</bdi>"


def _side_by_side(sections: Iterable[str]) -> str:
    return f'<div class="columns">\n{"".join(sections)}</div>'


def _detail_sections(result: Evaluation) -> Iterator[str]:
    rest = ""
    if len(result.tags) > N_CONFUSIONS:
        everything = _table(summary.tag_table(result))
        rest = f"<details><summary>All {len(result.tags):,} tags</summary>{everything}</details>"
    yield _section(summary.tag_table(result, N_CONFUSIONS), rest)
    if result.confusions:
        yield _section(summary.confusion_table(result, min(N_CONFUSIONS, max(len(result.tags), 10))))
    yield from map(_section, summary.morphology_tables(result, N_CONFUSIONS))
    yield from map(_section, summary.dictionary_tables(result))


def _section(table: Table, rest: str = "") -> str:
    return f"<section>\n<h2>{_text(table.title)}</h2>\n{_table(table)}{rest}</section>\n"


def _table(table: Table) -> str:
    kinds = [' class="figure"' if figure else "" for figure in table.figure_columns()]
    lines = [
        "".join(f"<td{k}>{_cell(v)}</td>" for k, v in zip(kinds, row, strict=True)) for row in table.rows
    ]
    if table.header:
        names = zip(kinds, table.header, strict=True)
        lines.insert(0, "".join(f'<th scope="col"{kind}>{_text(name)}</th>' for kind, name in names))
    return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>\n"


def _cell(value: object) -> str:
    if isinstance(value, summary.Words):
        return " ".join(f'<bdi class="word">{_text(word)}</bdi>' for word in value)
    return _isolated(value) if isinstance(value, str) else cell_text(value)


def _heat_map(result: Evaluation) -> str:
    """Gold against predicted tags. In a large tagset, all but the most confused tags count as one."""
    involved = Counter(dict.fromkeys(result.tags, 0))
    for confusion in result.confusions:
        involved.update({confusion.gold: confusion.count, confusion.predicted: confusion.count})
    shown = sorted(tag for tag, _ in involved.most_common(HEAT_MAP_TAGS))
    place = {tag: index for index, tag in enumerate(shown)}
    labels, note = shown, ""
    if len(involved) > len(shown):
        labels = [*shown, "(others)"]
        note = f" Of {len(result.tags):,} tags, the {len(shown)} in the most errors are shown apart."
    errors: Counter[tuple[int, int]] = Counter()
    for c in result.confusions:
        errors[place.get(c.gold, len(shown)), place.get(c.predicted, len(shown))] += c.count
    # The cell of other tags against other tags is a sum of many, and would wash out the rest.
    most = max((n for (row, column), n in errors.items() if row != column), default=1)

    def cell(row: int, column: int) -> str:
        if row == column < len(shown):
            score = result.tags.get(shown[row])
            return f'<td class="right">{score.correct if score else ""}</td>'
        if not (count := errors[row, column]):
            return "<td></td>"
        shade = min(_SHADES, math.ceil(_SHADES * math.sqrt(count / most)))
        title = f"{_text(labels[row])} tagged {_text(labels[column])}"
        return f'<td class="shade{shade}" title="{title}">{count}</td>'

    indices = range(len(labels))
    head = "".join(f'<th scope="col"><span>{_isolated(label)}</span></th>' for label in labels)
    body = "".join(
        f'<tr><th scope="row">{_isolated(labels[row])}</th>{"".join(cell(row, c) for c in indices)}</tr>\n'
        for row in indices
    )
    return (
        "<section>\n<h2>Confusion heat map</h2>\n"
        f"<p>Rows are gold tags and columns predicted ones. Grey cells count right answers.{note}</p>\n"
        f'<table class="heat">\n<tr><th></th>{head}</tr>\n{body}</table>\n</section>'
    )


def _costliest(words: list[CostlyWord]) -> str:
    groups = []
    for word in words:
        cell = f'<td rowspan="{len(word.examples)}"'
        opening = f'{cell} class="costly">{_isolated(shortened(word.word))}</td>' + "".join(
            f'{cell} class="figure">{count:,}</td>' for count in (word.errors, word.count)
        )
        rows = (f"<tr>{'' if n else opening}{_mistake(m)}</tr>\n" for n, m in enumerate(word.examples))
        groups.append(f"<tbody>\n{''.join(rows)}</tbody>\n")
    return (
        '<section>\n<h2>Costliest words</h2>\n<table class="mistakes">\n<tr><th>word</th>'
        '<th class="figure">errors</th><th class="figure">uses</th><th>gold</th><th>predicted</th>'
        f"<th>in context</th></tr>\n{''.join(groups)}</table>\n</section>"
    )


def _mistake(mistake: Mistake) -> str:
    direction = _direction(mistake.before + mistake.word + mistake.after)
    line = f"{_text(mistake.before)} <mark>{_text(mistake.word)}</mark> {_text(mistake.after)}"
    tags = f"<td>{_isolated(mistake.gold)}</td><td>{_isolated(mistake.predicted)}</td>"
    return f'{tags}<td class="context" dir="{direction}">{line}</td>'


def _direction(text: str) -> str:
    """The writing direction of most letters. A browser would use the first, perhaps a foreign name's."""
    kinds = Counter(map(unicodedata.bidirectional, text))
    return "rtl" if kinds["R"] + kinds["AL"] > kinds["L"] else "ltr"
