"""The linear methods trained on EWT: feature sets, candidates, learners and word vectors.

Each method has its default feature set, and the vectors are those of ``embed`` on the English raw text. No
run uses ``--dev``, but the defaults were developed on these dev files. On gold tags, `hbal` is the paper's
HBSL.
"""

from pathlib import Path

from benchmarks.harness import Bench, Stage, percent, print_table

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


def run(bench: Bench) -> None:
    rows: list[list[object]] = []
    for column in "upos", "xpos":
        stage = ewt_model(bench, "perceptron", column, *PERCEPTRON)
        costs = [f"{stage.cost.cpu:.1f}", round(stage.cost.peak_mb)]
        rows.append([column.upper(), *dev_scores(bench, stage.path, column), *costs])
    header = ["Tags", "EWT", "GUM", "Training, CPU s", "Peak MB"]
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
        stage = ewt_model(bench, name, "xpos", *PERCEPTRON, *args)
        rows.append([label, *dev_scores(bench, stage.path, "xpos"), f"{stage.cost.cpu:.1f}"])
    print_table("Its settings, on XPOS", ["Setting", "EWT", "GUM", "Training, CPU s"], rows, 2)

    rows = []
    for method in "perceptron", "hbal", "crf":
        plain = ewt_model(bench, method, "upos", "--method", method)
        with_vectors = ewt_model(
            bench, f"{method}-vectors", "upos", "--method", method, "--vectors", english_vectors(bench)
        )
        scores = [score for stage in (plain, with_vectors) for score in dev_scores(bench, stage.path, "upos")]
        rows.append([method, *scores, f"{plain.cost.cpu:.1f}", f"{with_vectors.cost.cpu:.1f}"])
    header = ["Method", "EWT", "GUM", "EWT, vectors", "GUM, vectors", "Training, CPU s", "With vectors"]
    print_table("Learners and vectors, on UPOS", header, rows, 2)
