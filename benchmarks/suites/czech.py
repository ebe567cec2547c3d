"""A tagset of over a thousand positional tags, and what predicting their parts gains."""

from benchmarks.harness import Bench, evaluate, print_table
from benchmarks.suites.supervised import words_per_second


def run(bench: Bench) -> None:
    folder = bench.data / "czech"
    common = (folder / "train.conllu.gz", "--method", "perceptron", "--column", "xpos", "--lang", "cs")
    resources = ("--dict", folder / "dictionary.tsv.gz", "--raw", folder / "raw.txt.gz")
    rows = []
    for label, name, *args in [
        ("Defaults: parts of tags", "parts"),
        ("`--whole-tags`", "whole", "--whole-tags"),
        ("With `--dict` and `--raw`", "resources", *resources),
    ]:
        made = bench.stage(f"czech/{name}.wtag", "train", *common, *args)
        scores = evaluate(folder / "dev.conllu.gz", "-m", made.path, "--column", "xpos")
        speed = words_per_second(bench, made.path, folder / "raw.txt.gz")
        accuracies = [100 * scores["accuracy"], 100 * scores["unknown_accuracy"]]
        rows.append([label, *accuracies, f"{made.cost.cpu:.1f}", round(made.cost.peak_mb), speed])
    header = [
        "Perceptron",
        "XPOS",
        "Unknown words",
        "Training, CPU s",
        "Peak MB",
        "Words tagged a CPU second",
    ]
    print_table("Czech", header, rows, 2)
