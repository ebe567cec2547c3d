"""Our aligner against eflomal, on the languages that have gold links.

Each aligner trains on a language's bitext plus the text of the gold pairs, and is scored on those pairs. Both
get the same tokenised, lower-cased files and run with their defaults. AER is the alignment error rate. Many
gold links join one word to several, which limits an intersection's recall. Our aligner's settings were chosen
on these gold pairs, with 4,000 pairs of each bitext.
"""

import gzip
import json
import shutil
import sys
from dataclasses import asdict
from pathlib import Path
from statistics import mean

from benchmarks.harness import WEAKTAG, Bench, Cost, Stage, measure, print_table

SMALL_PAIRS = 3000
SYMMETRISATIONS = ("intersection", "union", "grow-diag-final-and", "forward", "reverse")

LinkSet = set[tuple[int, str]]  # (line, "i-j")


def _lines(path: Path) -> list[str]:
    data = path.read_bytes()
    return (gzip.decompress(data) if path.suffix == ".gz" else data).decode().removesuffix("\n").split("\n")


def _links(lines: list[str]) -> LinkSet:
    return {(number, link) for number, line in enumerate(lines) for link in line.split()}


def _gold(bench: Bench, lang: str) -> list[list[str]]:
    return [line.split("\t") for line in _lines(bench.folder(lang) / "gold-links.tsv")]


def _scores(gold: list[list[str]], found: LinkSet) -> tuple[float, float, float]:
    """Precision, recall and alignment error rate on the first lines. Every gold link is a sure one."""
    sure = _links([row[2] for row in gold])
    scored = {link for link in found if link[0] < len(gold)}
    right = 100 * len(sure & scored)
    return right / len(scored), right / len(sure), 100 - 2 * right / (len(scored) + len(sure))


def _training_text(bench: Bench, lang: str, n_pairs: int | None = None) -> list[Path]:
    """What both aligners get: the gold file's sentences and then the bitext, tokenised and lower-cased."""
    paths = [bench.path(f"alignment/{lang}-{n_pairs or 'all'}.{side}") for side in ("en", lang)]
    if all(path.exists() for path in paths):
        return paths
    folder, tokens = bench.folder(lang), bench.path(f"alignment/{lang}.tokens.{lang}")
    english = bench.path(f"alignment/{lang}.tokens.en")
    if not tokens.exists():
        # Without --lang, because the gold file keeps contractions whole.
        sides = ["--source", folder / "bitext.en.gz", "--target", folder / f"bitext.{lang}.gz"]
        outputs = ["--source-tokens", english, "--target-tokens", tokens]
        measure([*WEAKTAG, "align", *sides, "--source-lang", "en", *outputs])
    for column, (path, side) in enumerate(zip(paths, (english, tokens), strict=True)):
        lines = [row[column] for row in _gold(bench, lang)] + _lines(side)[:n_pairs]
        path.write_text("".join(line.lower() + "\n" for line in lines), encoding="utf-8")
    return paths


def _weaktag_links(bench: Bench, text: list[Path], symmetrise: str = "intersection") -> Stage:
    options = [
        "--source",
        text[0],
        "--target",
        text[1],
        "--input-format",
        "tokens",
        "--symmetrise",
        symmetrise,
    ]
    return bench.stage(f"alignment/{text[0].stem}.{symmetrise}", "align", *options)


def _eflomal(program: str, text: list[Path]) -> tuple[LinkSet, Cost]:
    """Its two directions intersected, with its defaults."""
    forward, reverse, record = (text[0].with_suffix(f".eflomal-{end}") for end in ("f", "r", "json"))
    if not record.exists():
        cost = measure([program, "-s", text[0], "-t", text[1], "-f", forward, "-r", reverse, "--overwrite"])
        record.write_text(json.dumps(asdict(cost)))
    return _links(_lines(forward)) & _links(_lines(reverse)), Cost(**json.loads(record.read_text()))


def _rows_with_mean(rows: dict[str, list[float]]) -> list[list[object]]:
    means = [mean(column) for column in zip(*rows.values(), strict=True)]
    return [[name, *row] for name, row in {**rows, "mean": means}.items()]


def run(bench: Bench) -> None:
    languages = [lang for lang in bench.languages() if (bench.folder(lang) / "gold-links.tsv").exists()]
    if not languages:
        print("None of these languages has gold links.\n")
        return
    eflomal = shutil.which("eflomal-align", path=Path(sys.executable).parent) or shutil.which("eflomal-align")
    whole, small = {}, {}
    for lang in languages:
        gold, text = _gold(bench, lang), _training_text(bench, lang)
        ours = _weaktag_links(bench, text)
        whole[lang] = [*_scores(gold, _links(_lines(ours.path))), ours.cost.cpu, ours.cost.peak_mb]
        if eflomal:
            links, cost = _eflomal(eflomal, text)
            whole[lang] += [_scores(gold, links)[2], cost.cpu, 100 * ours.cost.cpu / cost.cpu]
        text = _training_text(bench, lang, SMALL_PAIRS)
        stages = [_weaktag_links(bench, text, name) for name in SYMMETRISATIONS]
        small[lang] = [_scores(gold, _links(_lines(stage.path)))[2] for stage in stages]
    header = ["Language", "Precision", "Recall", "AER", "CPU s", "Peak MB"]
    header += ["eflomal AER", "eflomal CPU s", "CPU, % of eflomal"] if eflomal else []
    print_table("Whole bitext, intersection", header, _rows_with_mean(whole))
    print_table(f"AER with {SMALL_PAIRS:,} pairs", ["Language", *SYMMETRISATIONS], _rows_with_mean(small))
