"""The default English model on long input: each input format, two threads, start-up and memory.

The text is all of the English raw text. Every figure is of a whole process whose output goes to /dev/null.
The speed-up from threads is in wall time, so it needs an idle machine.
"""

import sys
from pathlib import Path

from benchmarks.english_text import EnglishText, count_words
from benchmarks.harness import WEAKTAG, Bench, measure, print_table
from benchmarks.timing import (
    Command,
    cache_bytecode,
    cost_cells,
    median_costs,
    one_sentence,
    tag_command,
    words_per_second,
)

ROUNDS, START_UP_ROUNDS = 5, 21


def input_formats(text: EnglishText) -> None:
    """Each format with its default output, and `wc -w` as the cost of merely reading the tokens."""
    inputs = {
        "tokens": text.tokens(),
        "text": text.text(),
        "vertical": text.vertical(),
        "conllu": text.conllu(),
    }
    commands = {name: tag_command(text.model, path, name) for name, path in inputs.items()}
    costs = median_costs({**commands, "`wc -w`": ["wc", "-w", text.tokens()]}, ROUNDS)
    n_words = count_words(text.tokens())
    rows = [
        [name, *cost_cells(cost), words_per_second(n_words, cost.cpu), cost.cpu / costs["tokens"].cpu]
        for name, cost in costs.items()
    ]
    header = ["Input", "CPU s", "Wall s", "Peak MB", "Words per CPU s", "CPU, times tokens"]
    print_table(f"Input formats, on {n_words:,} words", header, rows, digits=2)


def threads(text: EnglishText) -> None:
    """Wall times vary more than CPU times, so this takes more rounds."""
    commands = {str(n): tag_command(text.model, text.tokens(), "tokens", "--jobs", n) for n in (1, 2)}
    costs = median_costs(commands, 3 * ROUNDS)
    rows = [[n, *cost_cells(cost), costs["1"].wall / cost.wall] for n, cost in costs.items()]
    print_table("Threads", ["Jobs", "CPU s", "Wall s", "Peak MB", "Speed-up"], rows, digits=2)


def start_up(bench: Bench, model: Path) -> None:
    imports = "import typer, numpy"
    commands: dict[str, Command] = {
        f'`python -c "{imports}"`': [sys.executable, "-c", imports],
        "`weaktag tag`": [*WEAKTAG, "tag", "-m", model, one_sentence(bench)],
    }
    costs = median_costs(commands, START_UP_ROUNDS)
    floor = next(iter(costs.values()))
    rows = [
        [name, *cost_cells(cost), cost.cpu / floor.cpu, cost.wall / floor.wall]
        for name, cost in costs.items()
    ]
    print_table("One sentence", ["Command", "CPU s", "Wall s", "Peak MB", "CPU ratio", "Wall ratio"], rows, 3)


def memory(bench: Bench, text: EnglishText) -> None:
    tenfold, n_words = bench.path("speed/tenfold.tokens"), count_words(text.tokens())
    try:
        text.write_tenfold(tenfold)
        runs = (n_words, text.tokens(), 1), (10 * n_words, tenfold, 1), (10 * n_words, tenfold, 2)
        rows = [
            [n, jobs, *cost_cells(measure(tag_command(text.model, path, "tokens", "--jobs", jobs)))]
            for n, path, jobs in runs
        ]
    finally:
        tenfold.unlink(missing_ok=True)
    print_table("Ten times the input", ["Words", "Jobs", "CPU s", "Wall s", "Peak MB"], rows, digits=2)


def run(bench: Bench) -> None:
    cache_bytecode(bench)
    text = EnglishText(bench, bench.stage("streaming/ewt.wtag", "train", bench.english("ewt-train")).path)
    input_formats(text)
    threads(text)
    start_up(bench, text.model)
    memory(bench, text)
