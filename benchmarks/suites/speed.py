"""Tagging and training against other taggers, as whole processes that take turns on the same data."""

import json
import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from statistics import median

from benchmarks.english_text import EnglishText, count_words
from benchmarks.harness import WEAKTAG, Bench, Cost, evaluate, measure, percent, print_table
from weaktag_cli.formats.bitext import write_tokens
from weaktag_cli.formats.reading import read_corpus

ROUNDS, START_UP_ROUNDS = 5, 21
PEERS = {"rustling": 20, "crfsuite": 80, "nltk": 200, "udpipe": 400}
"""Peer -> the share of the sentences that it tags: one in this many."""
PEER_NAMES = {"crfsuite": "python-crfsuite", "nltk": "NLTK perceptron", "udpipe": "UDPipe 1"}

Command = Sequence[object]


def _medians(commands: Mapping[str, Command], n_rounds: int = ROUNDS) -> dict[str, Cost]:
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


def _columns(cost: Cost) -> list[object]:
    return [cost.cpu, cost.wall, round(cost.peak_mb)]


def _speed(n_words: int, seconds: float) -> int:
    return int(round(n_words / seconds, -3))


def _tag(model: Path, path: Path, input_format: str = "tokens", *options: object) -> Command:
    return [*WEAKTAG, "tag", "-m", model, path, "--input-format", input_format, *options]


def _peer(bench: Bench, name: str, action: str, path: Path) -> Command:
    return [sys.executable, "-m", "benchmarks.peers", name, action, bench.path(f"speed/{name}.model"), path]


def _one_sentence(bench: Bench) -> Path:
    path = bench.path("speed/sentence.tokens")
    path.write_text("The old man lost the boat .\n", encoding="utf-8")
    return path


def _peer_training(bench: Bench, name: str) -> Cost:
    """python-crfsuite, against which our training is judged, is trained in every run; the others once."""
    record = bench.path(f"speed/{name}.json")
    if name == "crfsuite" or not record.exists():
        cost = measure(_peer(bench, name, "train", bench.english("ewt-train")))
        record.write_text(json.dumps(asdict(cost)))
    return Cost(**json.loads(record.read_text()))


def _peer_accuracy(bench: Bench, name: str) -> float:
    gold, tokens, tagged = (
        bench.english("ewt-dev"),
        bench.path("speed/dev.tokens"),
        bench.path("speed/dev.inline"),
    )
    with open(tokens, "wb") as out:
        write_tokens(read_corpus([gold]), out)
    measure(_peer(bench, name, "tag", tokens), tagged)
    return 100 * evaluate(gold, tagged)["accuracy"]


def training(bench: Bench, model: Path) -> None:
    ours = _medians({"ours": [*WEAKTAG, "train", bench.english("ewt-train"), "-o", model]})["ours"]
    rows = [["weaktag", percent(bench.english("ewt-dev"), model), *_columns(ours), 1.0]]
    for name in sorted(PEERS):
        cost = _peer_training(bench, name)
        rows.append(
            [PEER_NAMES.get(name, name), _peer_accuracy(bench, name), *_columns(cost), cost.cpu / ours.cpu]
        )
    header = ["Tagger", "Dev UPOS", "CPU s", "Wall s", "Peak MB", "CPU, times weaktag's"]
    print_table("Training on EWT", header, rows, digits=2)


def tagging(bench: Bench, text: EnglishText) -> int:
    """Return python-crfsuite's words per CPU second."""
    inputs = {
        "tokens": text.tokens(),
        "text": text.text(),
        "vertical": text.vertical(),
        "conllu": text.conllu(),
    }
    commands = {name: _tag(text.model, path, name) for name, path in inputs.items()}
    commands["wc"] = ["wc", "-w", text.tokens()]
    for name, step in PEERS.items():
        commands[name] = _peer(bench, name, "tag", text.one_in(step))
        commands[f"{name} starting"] = _peer(bench, name, "tag", _one_sentence(bench))
    costs, n_words = _medians(commands), count_words(text.tokens())
    ours = costs["tokens"]

    timed = [("weaktag", n_words, ours, 0.0), ("`wc -w`", n_words, costs["wc"], 0.0)]
    for name, step in PEERS.items():
        start_up = costs[f"{name} starting"].cpu
        timed.append((PEER_NAMES.get(name, name), count_words(text.one_in(step)), costs[name], start_up))
    speeds = {name: _speed(n, cost.cpu - start_up) for name, n, cost, start_up in timed}
    rows = [
        [name, n, *_columns(cost), start_up, speeds[name], speeds["weaktag"] / speeds[name]]
        for name, n, cost, start_up in timed
    ]
    header = ["Tagger", "Words", "CPU s", "Wall s", "Peak MB", "Start-up left out, s", "Words per CPU s"]
    print_table("Tagging, tokens in and inline out", [*header, "weaktag is faster by"], rows, digits=2)

    rows = [
        [name, round(path.stat().st_size / 1e6), *_columns(costs[name]), costs[name].cpu / ours.cpu]
        for name, path in inputs.items()
    ]
    print_table("Input formats", ["Input", "MB", "CPU s", "Wall s", "Peak MB", "CPU, times tokens"], rows, 2)
    return speeds[PEER_NAMES["crfsuite"]]


def threads(text: EnglishText) -> None:
    """Wall times vary more than CPU times, so this takes more rounds."""
    commands = {str(n): _tag(text.model, text.tokens(), "tokens", "--jobs", n) for n in (1, 2)}
    costs = _medians(commands, 3 * ROUNDS)
    rows = [[n, *_columns(cost), costs["1"].wall / cost.wall] for n, cost in costs.items()]
    print_table("Threads", ["Jobs", "CPU s", "Wall s", "Peak MB", "Speed-up"], rows, digits=2)


def start_up(bench: Bench, model: Path) -> None:
    imports = "import typer, numpy"
    commands: dict[str, Command] = {
        f'`python -c "{imports}"`': [sys.executable, "-c", imports],
        "`weaktag tag`": [*WEAKTAG, "tag", "-m", model, _one_sentence(bench)],
    }
    costs = _medians(commands, START_UP_ROUNDS)
    floor = next(iter(costs.values()))
    rows = [
        [name, *_columns(cost), cost.cpu / floor.cpu, cost.wall / floor.wall] for name, cost in costs.items()
    ]
    print_table("One sentence", ["Command", "CPU s", "Wall s", "Peak MB", "CPU ratio", "Wall ratio"], rows, 3)


def memory(bench: Bench, text: EnglishText) -> None:
    tenfold, n_words = bench.path("speed/tenfold.tokens"), count_words(text.tokens())
    try:
        text.write_tenfold(tenfold)
        sizes = (n_words, text.tokens()), (10 * n_words, tenfold)
        rows = [[n, *_columns(measure(_tag(text.model, path)))] for n, path in sizes]
    finally:
        tenfold.unlink(missing_ok=True)
    print_table("Ten times the input", ["Words", "CPU s", "Wall s", "Peak MB"], rows, digits=2)


def _bootstrapped(bench: Bench) -> Path:
    """An English model made without English labels, from a Spanish tagger and the Spanish bitext."""
    spanish, dictionary = bench.folder("es"), bench.data / "english" / "dictionary.tsv.gz"
    source = bench.stage("speed/es.wtag", "train", spanish / "speaker.conllu.gz", "--lang", "es").path
    sides = ["--source", spanish / "bitext.es.gz", "--target", spanish / "bitext.en.gz"]
    knowledge = ["--source-model", source, "--dict", dictionary]
    return bench.stage("speed/bootstrap.wtag", "bootstrap", "--lang", "en", *sides, *knowledge).path


def _other_models(bench: Bench, text: EnglishText) -> dict[str, Path]:
    """English models of every method, with few passes: speed hardly depends on them."""
    gold, dictionary = bench.english("ewt-train"), ["--dict", bench.data / "english" / "dictionary.tsv.gz"]
    recipes: dict[str, list[object]] = {"auto --raw --dict": [gold, *dictionary, "--raw", text.one_in(10)]}
    for method in "crf", "perceptron", "hbal", "maxent":
        recipes[method] = [gold, "--method", method, "--iterations", 3]
    for method in "hmm", "shmm", "hmm-me", "shmm-me":
        recipes[method] = ["--method", method, *dictionary, "--raw", text.one_in(80), "--iterations", 3]
    recipes["ecoc"] = ["--method", "ecoc", *dictionary, "--raw", text.one_in(80)]
    return {
        name: bench.stage(f"speed/{name.split()[0]}.wtag", "train", *arguments, "--lang", "en").path
        for name, arguments in recipes.items()
    }


def other_methods(bench: Bench, text: EnglishText, crfsuite_speed: int) -> None:
    models = {"auto": text.model, "bootstrap": _bootstrapped(bench), **_other_models(bench, text)}
    tokens = text.one_in(10)
    costs = _medians({name: _tag(model, tokens) for name, model in models.items()}, 3)
    n_words = count_words(tokens)
    rows = [
        [f"`{name}`", *_columns(cost), _speed(n_words, cost.cpu), n_words / cost.cpu / crfsuite_speed]
        for name, cost in costs.items()
    ]
    header = ["Model", "CPU s", "Wall s", "Peak MB", "Words per CPU s", "Times python-crfsuite's"]
    print_table(f"Every method, on {n_words:,} words", header, rows, digits=2)


def run(bench: Bench) -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode
    os.environ.setdefault("PYTHONPYCACHEPREFIX", str(bench.path("speed/bytecode")))
    text = EnglishText(bench, bench.path("speed/ewt.wtag"))
    training(bench, text.model)
    crfsuite_speed = tagging(bench, text)
    threads(text)
    start_up(bench, text.model)
    memory(bench, text)
    other_methods(bench, text, crfsuite_speed)
