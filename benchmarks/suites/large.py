"""``bootstrap``, ``align`` and ``project`` on millions of pairs; the choice of pairs; and two jobs.

No real bitext here is so long. A made pair is a Dutch one with the same made-up name at the end of each side,
so pairs differ and new words keep coming, but a sample loses less than it would of real text. The choice of
pairs is therefore also scored on the real bitexts, cut to a small budget. Wall times need an idle machine.
"""

import gzip
import shutil
from pathlib import Path
from statistics import mean

import numpy as np

from benchmarks import bootstrapping
from benchmarks.evidence import held_out_weights
from benchmarks.harness import PAPER, WEAKTAG, Bench, Stage, measure, percent, print_table
from weaktag_cli.rawtext.selection import rough_lengths

LANG = "nl"
_SMALL_BUDGET = 60_000
_LETTERS = np.frombuffer(b"abdegiklmnoprstu", np.uint8)


def _lines(bench: Bench, lang: str) -> list[list[bytes]]:
    return [
        gzip.decompress((bench.folder(lang) / f"bitext.{side}.gz").read_bytes()).split(b"\n")[:-1]
        for side in ("en", lang)
    ]


def _made(bench: Bench, n_pairs: int) -> list[Path]:
    paths = [bench.path(f"large/{n_pairs}.{side}") for side in ("en", LANG)]
    for path, lines in zip(paths, _lines(bench, LANG), strict=True) if not paths[1].exists() else ():
        random = np.random.default_rng(0)
        with open(path, "wb") as out:
            for first in range(0, n_pairs, len(lines)):
                names = _LETTERS[random.integers(16, size=(len(lines), 4))].view("S4").ravel().tolist()
                named = zip(lines[: n_pairs - first], names, strict=False)
                out.writelines(b"%s (%s)\n" % (line, name.title()) for line, name in named)
    return paths


def _bootstrapped(bench: Bench, lang: str, name: str, sides: list[Path], *more: object) -> Stage:
    bitext = bootstrapping.Translation(sides[0], sides[1], bootstrapping.english_tagger(bench).path)
    options = [
        *bootstrapping.inputs(bench, lang, "dict"),
        *bitext.options(),
        "--weights",
        held_out_weights(bench, lang),
    ]
    stage = bench.stage(f"large/{lang}.{name}.wtag", "bootstrap", "--lang", lang, *options, *more)
    shutil.rmtree(f"{stage.path}.work", ignore_errors=True)  # so that no later run is a resumed one
    return stage


def millions(bench: Bench) -> None:
    rows = []
    for n_pairs, label, more in (
        (10**5, "all", ("--budget", 0)),
        (10**6, "all", ("--budget", 0)),
        (10**6, "default", ()),
        (10**7, "default", ()),
    ):
        stage = _bootstrapped(bench, LANG, f"{n_pairs}.{label}", _made(bench, n_pairs), "--jobs", 1, *more)
        score = percent(bench.folder(LANG) / "dev.conllu.gz", stage.path)
        rows.append([n_pairs, label, score, stage.cost.cpu, round(stage.cost.peak_mb)])
    print_table("bootstrap", ["Pairs", "Budget", "UPOS", "CPU s", "Peak MB"], rows, 2)


def parts(bench: Bench) -> None:
    rows = []
    for n_pairs in 250_000, 10**6:
        source, target = _made(bench, n_pairs)
        options = [
            "--source",
            source,
            "--target",
            target,
            "--lang",
            LANG,
            "--source-model",
            bootstrapping.english_tagger(bench).path,
        ]
        links = bench.stage(f"large/{n_pairs}.links", "align", *options)
        projected = bench.stage(
            f"large/{n_pairs}.conllu.zst", "project", *options, "--alignments", links.path
        )
        rows.append(
            [n_pairs, *(figure for s in (links, projected) for figure in (s.cost.cpu, round(s.cost.peak_mb)))]
        )
    print_table(
        "In parts", ["Pairs", "`align`, CPU s", "Peak MB", "`project` on its links, CPU s", "Peak MB"], rows
    )


def choice(bench: Bench) -> None:
    """The bitexts are shuffled, so their first lines are a random sample."""
    rows = []
    for lang in bench.languages(PAPER):
        lines, whole = (
            _lines(bench, lang),
            [bench.folder(lang) / f"bitext.{side}.gz" for side in ("en", lang)],
        )
        n_pairs = np.searchsorted(
            np.cumsum(rough_lengths([line.decode() for line in lines[1]])), _SMALL_BUDGET
        )
        heads = [bench.path(f"large/{lang}.head.{side}") for side in ("en", lang)]
        for path, side in zip(heads, lines, strict=True):
            if not path.exists():
                path.write_bytes(b"".join(line + b"\n" for line in side[:n_pairs]))
        models = (
            _bootstrapped(bench, lang, "head", heads),
            _bootstrapped(bench, lang, "chosen", whole, "--budget", _SMALL_BUDGET),
        )
        rows.append([percent(bench.folder(lang) / "dev.conllu.gz", stage.path) for stage in models])
    if rows:
        print_table(
            f"Mean UPOS from {_SMALL_BUDGET:,} words",
            ["Random", "Chosen"],
            [list(map(mean, zip(*rows, strict=True)))],
            2,
        )


def threads(bench: Bench) -> None:
    costs = {}
    for jobs in 1, 2:
        shutil.rmtree(work := bench.path("large/jobs.work"), ignore_errors=True)
        options = [*bootstrapping.inputs(bench, LANG, "dict bitext"), "--work-dir", work, "--jobs", jobs]
        costs[jobs] = measure(
            [*WEAKTAG, "bootstrap", "--lang", LANG, *options, "-o", bench.path(f"large/jobs{jobs}.wtag")]
        )
    is_same = bench.path("large/jobs1.wtag").read_bytes() == bench.path("large/jobs2.wtag").read_bytes()
    rows = [
        [jobs, cost.wall, cost.cpu, costs[1].wall / cost.wall, str(is_same)] for jobs, cost in costs.items()
    ]
    print_table(
        "bootstrap on the real bitext", ["Jobs", "Wall s", "CPU s", "Speed-up", "Same bytes"], rows, 2
    )


def run(bench: Bench) -> None:
    choice(bench)
    if bench.languages([LANG]):
        millions(bench)
        parts(bench)
        threads(bench)
