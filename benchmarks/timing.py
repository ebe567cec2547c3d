"""What the `speed` and `streaming` suites share: repeated timings, and the commands that they time."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import median

from benchmarks.harness import WEAKTAG, Bench, Cost, measure

Command = Sequence[object]


def cache_bytecode(bench: Bench) -> None:
    """Let the timed processes keep their bytecode, as an installed program does."""
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ.setdefault("PYTHONPYCACHEPREFIX", str(bench.path("speed/bytecode")))


def median_costs(commands: Mapping[str, Command], n_rounds: int) -> dict[str, Cost]:
    """The commands take turns, so that a busy spell slows them all alike."""
    rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(n_rounds)]
    return {
        name: Cost(
            cpu=median(costs[name].cpu for costs in rounds),
            wall=median(costs[name].wall for costs in rounds),
            peak_mb=median(costs[name].peak_mb for costs in rounds),
            messages="",
        )
        for name in commands
    }


def cost_cells(cost: Cost) -> list[object]:
    return [cost.cpu, cost.wall, round(cost.peak_mb)]


def words_per_second(n_words: int, seconds: float) -> int:
    return int(round(n_words / seconds, -3))


def tag_command(model: Path, path: Path, input_format: str = "tokens", *options: object) -> Command:
    return [*WEAKTAG, "tag", "-m", model, path, "--input-format", input_format, *options]


def one_sentence(bench: Bench) -> Path:
    path = bench.path("speed/sentence.tokens")
    path.write_text("The old man lost the boat .\n", encoding="utf-8")
    return path
