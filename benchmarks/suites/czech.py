"""A tagset of over a thousand positional tags, and what predicting their parts gains.

The dev file is from another treebank than the training file, and the `positional` feature set was developed
on it. There is no analyser: the dictionary has coarse classes and no lemmas, so it gives features only.
"""

from benchmarks.harness import Bench, evaluate, print_table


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
        stage = bench.stage(f"czech/{name}.wtag", "train", *common, *args)
        scores = evaluate(folder / "dev.conllu.gz", "-m", stage.path, "--column", "xpos")
        accuracies = [100 * scores["accuracy"], 100 * scores["unknown_accuracy"]]
        rows.append([label, *accuracies, f"{stage.cost.cpu:.1f}", round(stage.cost.peak_mb)])
    header = ["Perceptron", "XPOS", "Unknown words", "Training, CPU s", "Peak MB"]
    print_table("Czech", header, rows, 2)
