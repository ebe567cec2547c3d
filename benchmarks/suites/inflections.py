"""`bootstrap --lemmas --feats` without a treebank, and with 1,000 gold words; and `bootstrap --column xpos`.

Each run has the language's word list and the first 10,000 pairs of its bitext; those for lemmas and features
have its inflection tables too. Scores are on the dev files' gold words. For a tagset of the user's own, the
gold words keep only their XPOS, and `train --column xpos` on the same words is the baseline.
"""

import gzip
from itertools import islice
from pathlib import Path
from statistics import mean

from benchmarks.bootstrapping import english_tagger
from benchmarks.harness import Bench, Stage, evaluate, percent, print_table

LANGUAGES = ("da", "el", "es", "pt", "ga", "id", "tr", "hy", "is", "lv", "fa")
_PAIRS = 10_000
_FEWEST_TAGS = 10  # of an XPOS column worth the name


def _bootstrapped(bench: Bench, lang: str, name: str, *more: object) -> Stage:
    folder, sides = bench.folder(lang), []
    for option, side in ("--source", "en"), ("--target", lang):
        if not (path := bench.path(f"inflections/{lang}.bitext.{side}")).exists():
            with gzip.open(folder / f"bitext.{side}.gz") as file:
                path.write_bytes(b"".join(islice(file, _PAIRS)))
        sides += [option, path]
    listed = ["--dict", folder / "dictionary.tsv.gz"] if (folder / "dictionary.tsv.gz").exists() else []
    common = ["--lang", lang, *listed, *sides, "--source-model", english_tagger(bench).path, "--jobs", 1]
    work = bench.path(f"inflections/{lang}.work")
    return bench.stage(f"inflections/{lang}.{name}.wtag", "bootstrap", *common, *more, "--work-dir", work)


def _print(title: str, header: list[str], rows: dict[str, list[float]]) -> None:
    if rows:
        rows["**mean**"] = list(map(mean, zip(*rows.values(), strict=True)))
        print_table(title, ["Language", *header], ([name, *row] for name, row in rows.items()))


def lemmas_and_features(bench: Bench) -> None:
    rows = {}
    for lang in bench.languages(LANGUAGES):
        folder, paths = bench.folder(lang), sorted((bench.data / "inflections" / lang).glob("*.tsv.gz"))
        tables = [arg for path in paths for arg in ("--dict", path)]
        row = []
        for name, gold in ("tables", []), ("gold", ["--gold", folder / "gold1000.conllu"]):
            stage = _bootstrapped(bench, lang, name, *tables, *gold, "--lemmas", "--feats")
            scores = evaluate(folder / "dev.conllu.gz", "-m", stage.path)["columns"]
            row += [100 * scores[name]["f1"] for name in ("upos", "lemmas_ignoring_case", "features")]
        rows[lang] = [*row, stage.cost.cpu, stage.cost.peak_mb]
    measures = ["UPOS", "Lemmas", "Features"]
    header = [*measures, *(f"{name} with gold" for name in measures), "CPU s", "Peak MB"]
    _print("Lemmas ignoring case, and micro F1 of features", header, rows)


def _only_xpos(bench: Bench, lang: str) -> Path | None:
    lines = (bench.folder(lang) / "gold1000.conllu").read_text("utf-8").split("\n")
    rows = [line.split("\t") for line in lines]
    if len({row[4] for row in rows if len(row) == 10}) < _FEWEST_TAGS:
        return None
    if not (path := bench.path(f"inflections/{lang}.xpos.conllu")).exists():
        kept = ([*row[:2], "_", "_", row[4], "_", *row[6:]] if len(row) == 10 else row for row in rows)
        path.write_text("\n".join(map("\t".join, kept)), "utf-8")
    return path


def own_tagset(bench: Bench) -> None:
    rows = {}
    for lang in bench.languages(path.parent.name for path in sorted(bench.data.glob("*/*/gold1000.conllu"))):
        if gold := _only_xpos(bench, lang):
            alone = bench.stage(
                f"inflections/{lang}.train.wtag", "train", gold, "--column", "xpos", "--lang", lang
            )
            stacked = _bootstrapped(bench, lang, "xpos", "--gold", gold, "--column", "xpos")
            before, after = (
                percent(bench.folder(lang) / "dev.conllu.gz", stage.path) for stage in (alone, stacked)
            )
            rows[lang] = [before, after, after - before]
    _print("XPOS from 1,000 gold words", ["`train`", "`bootstrap`", "Gain"], rows)


def run(bench: Bench) -> None:
    lemmas_and_features(bench)
    own_tagset(bench)
