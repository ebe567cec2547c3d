"""Tagging speed of every method and of other taggers, all on the same text. No other suite times a method.

The text is every tenth sentence of the English raw text, already tokenised; the output is ``word/TAG``.
Every figure is of a whole process on one thread, start-up included. weaktag's runs are short, so each is the
median of three. A peer's run takes many seconds, and is made once.

Each peer has the most accurate settings that we found for it (see benchmarks/peers/). UDPipe takes about 25
CPU minutes to train, so it runs only with ``--udpipe``.
"""

import json
import sys
from dataclasses import asdict
from pathlib import Path

from benchmarks.english_text import EnglishText, count_words
from benchmarks.harness import WEAKTAG, Bench, Cost, evaluate, measure, percent, print_table
from benchmarks.timing import (
    Command,
    cache_bytecode,
    cost_cells,
    median_costs,
    one_sentence,
    tag_command,
    words_per_second,
)
from weaktag_cli.formats.bitext import write_tokens
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.tokeniser.build import build_tokeniser

ROUNDS = 3
PEERS = {
    "crfsuite": "python-crfsuite",
    "nltk": "NLTK perceptron",
    "rustling": "rustling",
    "udpipe": "UDPipe 1",
}


def _peer_command(bench: Bench, name: str, action: str, path: Path) -> Command:
    return [sys.executable, "-m", "benchmarks.peers", name, action, bench.path(f"speed/{name}.model"), path]


def _peer_training(bench: Bench, name: str) -> Cost:
    """Train the peer on EWT, unless the cache holds its model."""
    record = bench.path(f"speed/{name}.json")
    if not record.exists():
        cost = measure(_peer_command(bench, name, "train", bench.english("ewt-train")))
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
    measure(_peer_command(bench, name, "tag", tokens), tagged)
    return 100 * evaluate(gold, tagged)["accuracy"]


def _bootstrapped(bench: Bench) -> Path:
    """An English model made without English labels, from a Spanish tagger and the Spanish bitext."""
    spanish, dictionary = bench.folder("es"), bench.data / "english" / "dictionary.tsv.gz"
    source = bench.stage("speed/es.wtag", "train", spanish / "speaker.conllu.gz", "--lang", "es").path
    sides = ["--source", spanish / "bitext.es.gz", "--target", spanish / "bitext.en.gz"]
    resources = ["--source-model", source, "--dict", dictionary]
    return bench.stage("speed/bootstrap.wtag", "bootstrap", "--lang", "en", *sides, *resources).path


def _other_models(bench: Bench, text: EnglishText) -> dict[str, Path]:
    """English models of every method, with few passes: speed hardly depends on them."""
    gold, dictionary = bench.english("ewt-train"), ["--dict", bench.data / "english" / "dictionary.tsv.gz"]
    recipes: dict[str, list[object]] = {"auto --raw --dict": [gold, *dictionary, "--raw", text.one_in(10)]}
    for method in "crf", "perceptron", "hbal", "maxent":
        recipes[method] = [gold, "--method", method, "--iterations", 3]
    for method in "hmm", "shmm", "hmm-me", "shmm-me":
        recipes[method] = ["--method", method, *dictionary, "--raw", text.one_in(80), "--iterations", 3]
    recipes["ecoc"] = ["--method", "ecoc", *dictionary, "--raw", text.one_in(200)]
    return {
        name: bench.stage(f"speed/{name.split()[0]}.wtag", "train", *arguments, "--lang", "en").path
        for name, arguments in recipes.items()
    }


def _czech(bench: Bench, n_words: int) -> tuple[Command, int]:
    """The command that tags up to ``n_words`` of Czech with over a thousand tags, and its number of words."""
    folder, tokens = bench.data / "czech", bench.path("speed/czech.tokens")
    options = ["--column", "xpos", "--lang", "cs"]
    model = bench.stage("speed/czech.wtag", "train", folder / "train.conllu.gz", *options).path
    text = read_corpus([folder / "raw.txt.gz"], ReadOptions("text"), tokeniser=build_tokeniser(None))
    with open(tokens, "wb") as out:
        write_tokens(text.head(n_words), out)
    return tag_command(model, tokens), count_words(tokens)


def peers(bench: Bench, tokens: Path, model: Path, training: Cost, tagging: Cost) -> None:
    """``training`` and ``tagging`` are the costs of weaktag's default model."""
    n_words, sentence = count_words(tokens), one_sentence(bench)

    def row(name: str, accuracy: float, trained: Cost, start_up: Cost, tagged: Cost) -> list[object]:
        speed = words_per_second(n_words, tagged.cpu)
        times = [trained.cpu, tagged.cpu, start_up.cpu]
        return [name, accuracy, *times, round(tagged.peak_mb), speed, tagged.cpu / tagging.cpu]

    accuracy = percent(bench.english("ewt-dev"), model)
    rows = [row("weaktag", accuracy, training, measure(tag_command(model, sentence)), tagging)]
    for name, label in PEERS.items():
        if name != "udpipe" or bench.udpipe:
            trained, accuracy = _peer_training(bench, name), _peer_accuracy(bench, name)
            start_up, tagged = (
                measure(_peer_command(bench, name, "tag", path)) for path in (sentence, tokens)
            )
            rows.append(row(label, accuracy, trained, start_up, tagged))
    header = ["Tagger", "Dev UPOS", "Training, CPU s", "Tagging, CPU s", "Of which start-up", "Peak MB"]
    header += ["Words per CPU s", "CPU, times weaktag's"]
    print_table(f"Beside other taggers, on {n_words:,} words", header, rows, digits=2)


def run(bench: Bench) -> None:
    cache_bytecode(bench)
    text = EnglishText(bench, bench.path("speed/ewt.wtag"))
    train: Command = [*WEAKTAG, "train", bench.english("ewt-train"), "-o", text.model]
    training = median_costs({"auto": train}, ROUNDS)["auto"]

    tokens = text.one_in(10)
    models = {"auto": text.model, "bootstrap": _bootstrapped(bench), **_other_models(bench, text)}
    commands = {f"`{name}`": tag_command(model, tokens) for name, model in models.items()}
    n_words = dict.fromkeys(commands, count_words(tokens))
    commands["Czech XPOS"], n_words["Czech XPOS"] = _czech(bench, count_words(tokens))
    costs = median_costs(commands, ROUNDS)
    rows = [
        [name, n_words[name], *cost_cells(cost), words_per_second(n_words[name], cost.cpu)]
        for name, cost in costs.items()
    ]
    header = ["Model", "Words", "CPU s", "Wall s", "Peak MB", "Words per CPU s"]
    print_table("Every method", header, rows, digits=2)
    peers(bench, tokens, text.model, training, costs["`auto`"])
