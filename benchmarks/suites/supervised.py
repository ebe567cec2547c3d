"""The linear methods trained on EWT: feature sets, candidates, learners and word vectors."""

from pathlib import Path

from benchmarks.harness import WEAKTAG, Bench, Stage, measure, percent, print_table

DEV_FILES = ("ewt-dev", "gum-dev")
PERCEPTRON = ("--method", "perceptron")


def english_vectors(bench: Bench) -> Path:
    arguments = (*bench.english_raw(), "--lang", "en", "--method", "svd")
    return bench.stage("vectors/en.svd.vec", "embed", *arguments).path


def ewt_model(bench: Bench, name: str, column: str, *args: object) -> Stage:
    common = (bench.english("ewt-train"), "--column", column, "--lang", "en")
    return bench.stage(f"ewt/{column}-{name}.wtag", "train", *common, *args)


def dev_scores(bench: Bench, model: Path, column: str) -> list[float]:
    return [percent(bench.english(name), model, "--column", column) for name in DEV_FILES]


def words_per_second(bench: Bench, model: Path, text: Path) -> int:
    """Of the whole process: start-up, decompression, tokenisation, tagging and output."""
    output = bench.path("tagged.txt")
    cost = measure([*WEAKTAG, "tag", text, "-m", model, "--output-format", "inline"], output)
    n_words = len(output.read_bytes().split())
    output.unlink()
    return int(round(n_words / cost.cpu, -3))


def run(bench: Bench) -> None:
    rows: list[list[object]] = []
    for column in "upos", "xpos":
        made = ewt_model(bench, "perceptron", column, *PERCEPTRON)
        speed = words_per_second(bench, made.path, bench.data / "english" / "raw-general.txt.gz")
        costs = [f"{made.cost.cpu:.1f}", round(made.cost.peak_mb), speed]
        rows.append([column.upper(), *dev_scores(bench, made.path, column), *costs])
    header = ["Tags", "EWT", "GUM", "Training, CPU s", "Peak MB", "Words tagged a CPU second"]
    print_table("The perceptron", header, rows, 2)

    rows = []
    for label, name, *args in [
        ("Defaults", "perceptron"),
        ("`--features collins`", "collins", "--features", "collins"),
        ("`--candidates training`", "training", "--candidates", "training"),
        ("`--candidates frequent`", "frequent", "--candidates", "frequent"),
        ("`--candidates all`", "all", "--candidates", "all"),
        ("`--margin 0`", "no-margin", "--margin", "0"),
    ]:
        made = ewt_model(bench, name, "xpos", *PERCEPTRON, *args)
        rows.append([label, *dev_scores(bench, made.path, "xpos"), f"{made.cost.cpu:.1f}"])
    print_table("Its settings, on XPOS", ["Setting", "EWT", "GUM", "Training, CPU s"], rows, 2)

    rows = []
    for method in "perceptron", "hbal", "crf":
        plain = ewt_model(bench, method, "upos", "--method", method)
        helped = ewt_model(
            bench, f"{method}-vectors", "upos", "--method", method, "--vectors", english_vectors(bench)
        )
        scores = [score for made in (plain, helped) for score in dev_scores(bench, made.path, "upos")]
        rows.append([method, *scores, f"{plain.cost.cpu:.1f}", f"{helped.cost.cpu:.1f}"])
    header = ["Method", "EWT", "GUM", "EWT, vectors", "GUM, vectors", "Training, CPU s", "With vectors"]
    print_table("Learners and vectors, on UPOS", header, rows, 2)
