"""`train --column all` on seven treebanks, scored from running text, and its speed beside UDPipe 1's.

Scores are the F1 of the CoNLL 2018 shared task on the dev files. For speed, both programs learn from the
Turkish treebank and write CoNLL-U for the same tokenised text, the target side of the Turkish bitext, with
their start-up counted. weaktag's time is the median of three runs, and UDPipe's is of one.
"""

import sys
from importlib.util import find_spec
from pathlib import Path
from statistics import mean

from benchmarks.harness import Bench, Stage, evaluate, measure, print_table
from benchmarks.timing import cache_bytecode, median_costs, tag_command, words_per_second
from weaktag_cli import Model
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.tokeniser.tokeniser import Tokeniser

TREEBANKS = {
    "cop": "Coptic-Scriptorium",
    "hu": "Hungarian-Szeged",
    "ko": "Korean-GSD",
    "ru": "Russian-Taiga",
    "tr": "Turkish-IMST",
    "ug": "Uyghur-UDT",
    "vi": "Vietnamese-VTB",
}


def _split(bench: Bench, lang: str, name: str) -> Path:
    return bench.data / "treebanks" / TREEBANKS[lang] / f"{name}.conllu.gz"


def _trained(bench: Bench, lang: str) -> Stage:
    return bench.stage(
        f"columns/{lang}.wtag", "train", _split(bench, lang, "train"), "--column", "all", "--lang", lang
    )


def accuracy(bench: Bench, languages: list[str]) -> None:
    rows = {}
    for lang in languages:
        stage = _trained(bench, lang)
        result = evaluate(_split(bench, lang, "dev"), "-m", stage.path, "--spans", "--column", "all")
        scores = [
            result["spans"]["words"],
            *(result["columns"][name] for name in ("upos", "xpos", "ufeats", "lemmas")),
        ]
        costs = [stage.cost.cpu, stage.cost.peak_mb, stage.path.stat().st_size / 1e6]
        rows[TREEBANKS[lang]] = [100 * score["f1"] for score in scores] + costs
    rows["**mean**"] = list(map(mean, zip(*rows.values(), strict=True)))
    header = [
        "Treebank",
        "Words",
        "UPOS",
        "XPOS",
        "UFeats",
        "Lemmas",
        "Training, CPU s",
        "Peak MB",
        "Model, MB",
    ]
    print_table("From running text", header, ([name, *row] for name, row in rows.items()), 2)


def speed(bench: Bench) -> None:
    cache_bytecode(bench)
    model, tokens = _trained(bench, "tr").path, bench.path("columns/tr.tokens")
    text = read_corpus(bench.folder("tr") / "bitext.tr.gz", tokeniser=Tokeniser.of_model(Model.load(model)))
    tokens.write_text("".join(" ".join(words) + "\n" for words in text.sentences()), "utf-8")
    costs = median_costs({"weaktag": tag_command(model, tokens, "tokens", "--output-format", "conllu")}, 3)
    if find_spec("ufal"):
        peer, peer_model = (
            [sys.executable, "-m", "benchmarks.peers.udpipe_columns"],
            bench.path("columns/tr.udpipe"),
        )
        if not peer_model.exists():
            measure([*peer, "train", peer_model, _split(bench, "tr", "train")])
        costs["UDPipe 1"] = measure([*peer, "tag", peer_model, tokens])
    rows = [
        [name, cost.cpu, words_per_second(text.n_words, cost.cpu), cost.cpu / costs["weaktag"].cpu]
        for name, cost in costs.items()
    ]
    title = f"All columns of {text.n_words:,} Turkish words, of {len(text.vocab):,} types"
    print_table(title, ["Tagger", "CPU s", "Words per CPU s", "Times weaktag's time"], rows, 2)


def run(bench: Bench) -> None:
    asked = [lang for lang in TREEBANKS if not bench.only or lang in bench.only]
    if languages := [lang for lang in asked if _split(bench, lang, "train").exists()]:
        accuracy(bench, languages)
    if "tr" in languages and bench.folder("tr").is_dir():
        speed(bench)
