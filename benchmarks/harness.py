"""What benchmarks share: measured processes, cached stages, the data folder's layout and tables."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import mean
from typing import Any

PAPER = ("da", "de", "el", "es", "nl", "pt", "sv")
LOW_RESOURCE = ("ga", "id", "tr", "wo")
UNSCORED = ("cy", "eu", "fo", "fr", "mt")
WORLD = (
    "af", "am", "ar", "bm", "cop", "fa", "gv", "ha", "hi", "ht", "hu", "hy", "is",
    "kk", "ko", "lv", "mr", "pcm", "te", "th", "tl", "ug", "uk", "vi", "zh",
)  # fmt: skip
WORLD_UNSCORED = ("be", "br", "gd", "he", "ja", "jv", "ka", "kmr", "ky", "lt", "quc", "ta", "ur", "yo")
WEAKTAG = (sys.executable, "-m", "weaktag_cli")

# A child's peak memory starts from its parent's, so a bare interpreter stands in between.
_MEASURING_SCRIPT = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)
with open(sys.argv[1], "w") as out:
    print(usage.ru_utime + usage.ru_stime, time.perf_counter() - start, usage.ru_maxrss, file=out)
sys.exit(os.waitstatus_to_exitcode(status) != 0)
"""


@dataclass(frozen=True)
class Cost:
    """What one whole process took."""

    cpu: float  # seconds, user and system
    wall: float  # seconds
    peak_mb: float
    messages: str  # its standard error


def measure(command: Sequence[object], stdout: Path | str = os.devnull) -> Cost:
    words = [str(word) for word in command]
    with tempfile.NamedTemporaryFile("r") as usage_file, open(stdout, "wb") as out:
        done = subprocess.run(
            [sys.executable, "-S", "-c", _MEASURING_SCRIPT, usage_file.name, *words],
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )
        if done.returncode:
            raise SystemExit(f"{' '.join(words)} failed:\n{done.stderr}")
        cpu, wall, peak = map(float, usage_file.read().split())
    return Cost(cpu, wall, peak / (1 << 20 if sys.platform == "darwin" else 1 << 10), done.stderr)


@dataclass(frozen=True)
class Stage:
    path: Path
    cost: Cost


@dataclass(frozen=True)
class Bench:
    data: Path
    cache: Path
    only: Sequence[str] | None = None  # the languages asked for
    udpipe: bool = False  # whether the speed suite also trains UDPipe

    def languages(self, group: Iterable[str] = PAPER + LOW_RESOURCE) -> list[str]:
        """The languages of the group that were asked for and that the data folder has."""
        return [lang for lang in group if (not self.only or lang in self.only) and self.folder(lang).is_dir()]

    def folder(self, lang: str) -> Path:
        places = [self.data / group / lang for group in ("languages", "world", "world-unscored", "unscored")]
        return next(filter(Path.is_dir, places), places[-1])

    def english(self, name: str) -> Path:
        """A treebank split, such as ``ewt-train``."""
        return self.data / "english" / f"{name}.conllu.gz"

    def english_raw(self) -> list[Path]:
        return sorted((self.data / "english").glob("raw-*.txt.gz"))

    def path(self, name: str) -> Path:
        """A place in the cache."""
        (self.cache / name).parent.mkdir(parents=True, exist_ok=True)
        return self.cache / name

    def stage(self, name: str, *args: object) -> Stage:
        """Run ``weaktag ARGS -o name``, unless it has been run with the same arguments and files.

        The cache does not notice changes to weaktag itself: empty it before measuring new code.
        """
        output, record = self.path(name), self.path(name + ".stage.json")
        key = [
            [str(arg), arg.stat().st_mtime_ns if isinstance(arg, Path) and arg.is_file() else 0]
            for arg in args
        ]
        if output.exists() and record.exists() and (cached := json.loads(record.read_text()))["key"] == key:
            return Stage(output, Cost(**cached["cost"]))
        cost = measure([*WEAKTAG, *args, "-o", output])
        record.write_text(json.dumps({"key": key, "cost": asdict(cost)}))
        return Stage(output, cost)


def evaluate(gold: Path, *args: object) -> dict[str, Any]:
    """The result of ``weaktag eval GOLD ARGS --json``."""
    with tempfile.NamedTemporaryFile("r", encoding="utf-8") as out:
        measure([*WEAKTAG, "eval", gold, *args, "--json"], out.name)
        return json.load(out)


def percent(gold: Path, model: Path, *args: object) -> float:
    return 100 * evaluate(gold, "-m", model, *args)["accuracy"]


def with_means(rows: Mapping[str, Sequence[float]]) -> list[list[object]]:
    """A row for each language, and after each group of languages its mean."""
    table: list[list[object]] = []
    for label, group in ("world", WORLD), ("paper", PAPER), ("low-resource", LOW_RESOURCE):
        if members := [lang for lang in group if lang in rows]:
            table += [[lang, *rows[lang]] for lang in members]
            columns = zip(*(rows[lang] for lang in members), strict=True)
            table.append([f"**mean, {label}**", *map(mean, columns)])
    return table


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]], digits: int = 1) -> None:
    def cell(value: object) -> str:
        return (
            f"{value:,.{digits}f}"
            if isinstance(value, float)
            else f"{value:,}"
            if isinstance(value, int)
            else str(value)
        )

    lines = [header, ["---"] * len(header), *([cell(value) for value in row] for row in rows)]
    print(f"## {title}\n", *("| " + " | ".join(line) + " |" for line in lines), "", sep="\n", flush=True)
