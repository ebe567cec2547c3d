"""Time and memory of align, project and train on all of a corpus, against a tenth of it.

The corpora are the Portuguese bitext and EWT. A ratio of 10 would be linear growth with no fixed cost.
"""

import gzip
from pathlib import Path

from benchmarks.harness import WEAKTAG, Bench, Cost, measure, print_table

LANG = "pt"
PASSES = 4  # named, since a small corpus would by default get more


def _every_nth_sentence(bench: Bench, source: Path, separator: bytes, step: int) -> Path:
    """Every ``step``-th sentence of a gzipped file."""
    sentences = gzip.decompress(source.read_bytes()).removesuffix(separator).split(separator)
    path = bench.path(f"scaling/{step}.{source.stem}")
    path.write_bytes(separator.join(sentences[::step]) + separator)
    return path


def _costs(bench: Bench, source_model: Path, step: int) -> dict[str, Cost]:
    folder = bench.folder(LANG)
    source, target = (
        _every_nth_sentence(bench, folder / f"bitext.{side}.gz", b"\n", step) for side in ("en", LANG)
    )
    treebank = _every_nth_sentence(bench, bench.english("ewt-train"), b"\n\n", step)
    projected, scratch = bench.path("scaling/projected.conllu"), bench.path("scaling/output")
    sides = ["--source", source, "--target", target, "--lang", LANG]
    resources = ["--source-model", source_model, "--dict", folder / "dictionary.tsv.gz"]
    train = ["train", "--iterations", PASSES, "-o", scratch]
    commands = {
        "`align`": ["align", *sides, "-o", scratch],
        "`project`, which also aligns": ["project", *sides, *resources, "-o", projected],
        "`train --method hbal`, projected": [*train, projected, "--method", "hbal"],
        "`train --method crf`, projected": [*train, projected, "--method", "crf"],
        "`train`, EWT": [*train, treebank],
        "`train --method perceptron`, EWT": [*train, treebank, "--method", "perceptron"],
    }
    return {name: measure([*WEAKTAG, *arguments]) for name, arguments in commands.items()}


def run(bench: Bench) -> None:
    source_model = bench.stage("scaling/en.wtag", "train", bench.english("ewt-train"), "--lang", "en").path
    tenth, whole = (_costs(bench, source_model, step) for step in (10, 1))
    rows = []
    for name, small in tenth.items():
        large = whole[name]
        memory = [round(small.peak_mb), round(large.peak_mb), large.peak_mb / small.peak_mb]
        rows.append([name, small.cpu, large.cpu, large.cpu / small.cpu, *memory])
    header = ["Command", "A tenth, CPU s", "All, CPU s", "Ratio", "A tenth, peak MB", "All, peak MB", "Ratio"]
    print_table("Ten times the data", header, rows)
