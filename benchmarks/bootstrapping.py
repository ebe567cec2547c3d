"""The runs of ``bootstrap`` that its two benchmarks share."""

import shutil

from benchmarks.harness import Bench, Stage


def english_tagger(bench: Bench, column: str = "upos") -> Stage:
    """``auto`` on EWT with the English raw text and dictionary."""
    raw = [arg for path in bench.english_raw() for arg in ("--raw", path)]
    resources = [
        *raw,
        "--dict",
        bench.data / "english" / "dictionary.tsv.gz",
        "--lang",
        "en",
        "--column",
        column,
    ]
    return bench.stage(f"bootstrap/en.{column}.wtag", "train", bench.english("ewt-train"), *resources)


def inputs(bench: Bench, lang: str, names: str) -> list[object]:
    """The options for inputs named like ``dict bitext words``."""
    folder = bench.folder(lang)

    def translated(kind: str) -> list[object]:
        sides = ["--source", folder / f"{kind}.en.gz", "--target", folder / f"{kind}.{lang}.gz"]
        return [*sides, "--source-model", english_tagger(bench).path]

    files = {
        "dict": ["--dict", folder / "dictionary.tsv.gz"],
        "raw": ["--raw", folder / f"bitext.{lang}.gz"],
        "words": ["--override", folder / "words100.tsv"],
        "gold": ["--gold", folder / "gold1000.conllu"],
    }
    return [arg for name in names.split() for arg in files.get(name) or translated(name)]


def bootstrapped(bench: Bench, lang: str, names: str, label: str = "", *more: object) -> Stage:
    """Runs that differ only in a speaker's words share a work folder; any other starts from an empty one."""
    shared_inputs = "-".join(name for name in names.split() if name != "words")
    name = f"bootstrap/{lang}.{names.replace(' ', '-')}{label}.wtag"
    work = bench.path(f"bootstrap/{lang}.{shared_inputs}.work")
    if "words" not in names and not more and not bench.path(name).exists():
        shutil.rmtree(work, ignore_errors=True)
    return bench.stage(
        name, "bootstrap", "--lang", lang, *inputs(bench, lang, names), *more, "--work-dir", work
    )
