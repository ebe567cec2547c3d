"""The perceptron with and without automatically tagged text, after Spoustová et al. (2009).

Three teachers trained on EWT are combined to tag the English raw text. The student has the supervised
perceptron's features, and neither has a dictionary or vectors. No pass is chosen on a dev file: every model
is that of its last pass. The teachers were picked on the dev files, as in the paper. p is that of
``eval --compare``.
"""

from collections.abc import Sequence
from pathlib import Path
from statistics import mean

from benchmarks.harness import Bench, Stage, evaluate, print_table
from benchmarks.suites.supervised import DEV_FILES, PERCEPTRON, dev_scores, english_vectors, ewt_model

COLUMNS = ("upos", "xpos")
SETTINGS = {
    "without-replacement": ("--selection", "without-replacement"),
    "with-replacement": ("--selection", "with-replacement"),
    "gold-once": ("--gold-passes", "once"),
    "gold-never": ("--gold-passes", "never"),
    "auto-features": ("--auto-features",),
}


def _teachers(bench: Bench, column: str) -> dict[str, Path]:
    """Two members, and the final tagger."""
    resources = ("--dict", bench.data / "english" / "dictionary.tsv.gz", "--vectors", english_vectors(bench))
    raw: list[object] = [word for path in bench.english_raw() for word in ("--raw", path)]

    def teacher(name: str, *args: object) -> Path:
        return ewt_model(bench, f"teacher-{name}", column, *args).path

    auto = ("--method", "auto", *resources, *raw)
    return {
        "Member: `crf`": teacher("crf", "--method", "crf", *resources),
        "Member: `auto`": teacher("auto", *auto),
        "Final: `auto`, seed 1": teacher("final", *auto, "--seed", 1),
    }


def _combined(bench: Bench, name: str, column: str, texts: Sequence[Path]) -> Stage:
    first, second, final = _teachers(bench, column).values()
    taggers = ("-m", first, "-m", second, "--final", final)
    return bench.stage(f"semisupervised/{column}-{name}.conllu.zst", "combine", *texts, *taggers)


def _tagged_raw_text(bench: Bench, column: str) -> Stage:
    return _combined(bench, "raw", column, bench.english_raw())


def _student(bench: Bench, name: str, column: str, *args: object, passes: int = 10) -> Stage:
    auto = ("--auto", _tagged_raw_text(bench, column).path, "--iterations", passes)
    return ewt_model(bench, f"semi-{name}", column, *PERCEPTRON, *auto, *args)


def _gain(bench: Bench) -> None:
    rows = []
    for column in COLUMNS:
        base, student = (
            ewt_model(bench, "perceptron", column, *PERCEPTRON),
            _student(bench, "default", column),
        )
        pairs = []
        for name in DEV_FILES:
            args = ("-m", student.path, "--compare", base.path, "--column", column)
            scores = evaluate(bench.english(name), *args)
            pairs.append((100 * scores["comparison"]["other_accuracy"], 100 * scores["accuracy"]))
            p_value = f"{scores['comparison']['p_value']:.2g}"
            rows.append(
                [f"{column.upper()}, {name[:3].upper()}", *pairs[-1], _error_reduction(*pairs[-1]), p_value]
            )
        means = [mean(values) for values in zip(*pairs, strict=True)]
        rows.append([f"{column.upper()}, mean", *means, _error_reduction(*means), ""])
    print_table(
        "The gain", ["Tags and text", "Supervised", "Semi-supervised", "Fewer errors %", "p"], rows, 2
    )


def _ordinary_teachers(bench: Bench) -> None:
    """Teachers with the treebank alone, as in the paper. ``--dev`` is EWT's, so GUM is the fair score."""
    final, *members = (
        ewt_model(bench, f"plain-{name}", "upos", "--method", name).path for name in ("auto", "maxent", "crf")
    )
    taggers = [word for path in members for word in ("-m", path)]
    rows: list[list[object]] = []
    tagged = bench.stage(
        "semisupervised/plain.conllu.zst", "combine", *bench.english_raw(), *taggers, "--final", final
    )
    for label, args in (
        ("Combined teachers", ()),
        ("Combined, a fifth of the words in a pass", ("--chunk-size", 200_000)),
        ("Combined, with `--dev`", ("--dev", bench.english("ewt-dev"))),
    ):
        auto = ("--auto", tagged.path, "--iterations", 10, *args)
        rows.append(
            [
                label,
                *dev_scores(
                    bench,
                    ewt_model(bench, f"semi-plain-{len(rows)}", "upos", *PERCEPTRON, *auto).path,
                    "upos",
                ),
            ]
        )
    combined = [
        bench.stage(
            f"semisupervised/plain-{name}.conllu", "combine", bench.english(name), *taggers, "--final", final
        ).path
        for name in DEV_FILES
    ]
    teachers = [
        100 * evaluate(bench.english(name), path)["accuracy"]
        for name, path in zip(DEV_FILES, combined, strict=True)
    ]
    alone = dev_scores(bench, ewt_model(bench, "perceptron", "upos", *PERCEPTRON).path, "upos")
    print_table(
        "Ordinary teachers, UPOS",
        ["", "EWT", "GUM"],
        [["The teachers", *teachers], ["No automatic tags", *alone], *rows],
        2,
    )


def _error_reduction(before: float, after: float) -> str:
    return f"{100 * (after - before) / (100 - before):.1f}"


def _teacher_scores(bench: Bench) -> None:
    rows: dict[str, list[float]] = {}
    for column in COLUMNS:
        for label, model in _teachers(bench, column).items():
            rows.setdefault(label, []).extend(dev_scores(bench, model, column))
        for name in DEV_FILES:
            tagged = _combined(bench, name, column, [bench.english(name)]).path
            score = 100 * evaluate(bench.english(name), tagged, "--column", column)["accuracy"]
            rows.setdefault("Combined", []).append(score)
    header = ["Tagger", "EWT UPOS", "GUM UPOS", "EWT XPOS", "GUM XPOS"]
    print_table("The teachers", header, [[name, *scores] for name, scores in rows.items()], 2)


def _settings(bench: Bench) -> None:
    rows = []
    for name, args in {"default": (), **SETTINGS}.items():
        stage = _student(bench, name, "upos", *args)
        scores = dev_scores(bench, stage.path, "upos")
        label = f"`{' '.join(args)}`" if args else "Defaults"
        rows.append([label, *scores, round(stage.cost.cpu), round(stage.cost.peak_mb)])
    print_table("Settings, on UPOS", ["Setting", "EWT", "GUM", "Training, CPU s", "Peak MB"], rows, 2)


def _costs(bench: Bench) -> None:
    tagged = _tagged_raw_text(bench, "upos")
    random, twice_more = SETTINGS["without-replacement"], ("--auto", tagged.path) * 2
    stages = {
        "`combine`, UPOS, the biomedical tenth": _combined(bench, "part", "upos", bench.english_raw()[:1]),
        "`combine`, UPOS, all the raw text": tagged,
        "Ten passes, XPOS": _student(bench, "default", "xpos"),
        "One pass, UPOS, drawn from the text": _student(bench, "small", "upos", *random, passes=1),
        "One pass, UPOS, drawn from three copies": _student(
            bench, "large", "upos", *random, *twice_more, passes=1
        ),
    }
    rows = [[label, round(stage.cost.cpu), round(stage.cost.peak_mb)] for label, stage in stages.items()]
    print_table("Time and memory", ["Run", "CPU s", "Peak MB"], rows)


def run(bench: Bench) -> None:
    _gain(bench)
    _ordinary_teachers(bench)
    _teacher_scores(bench)
    _settings(bench)
    _costs(bench)
