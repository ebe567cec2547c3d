"""Reading Wiktionary: speed and memory, every sample file, and the word lists' coverage.

The timed file is the wiktextract samples, repeated and uncompressed. Every line in the chosen language is
parsed, so the rate falls as that language's share grows. Each sample is read for its own language, and most
of the dropped rows are forms of several words.

Coverage is that of ``info DICT --corpus FILE --tagset universal``. The lists of Li et al. hold punctuation,
and the others next to none. "Gold tag allowed" is a share of the covered tokens.
"""

import json
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import WEAKTAG, Bench, measure, print_table
from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import read_blocks
from weaktag_cli.lexicon.analysis import CLASSES
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.stages.build_dict import build_dictionary
from weaktag_cli.stages.info import describe
from weaktag_cli.tagset import UPOS

_SIZES = (10**8, 10**9)
_TIMED_LANGUAGES = ("es", "de")  # a small part of the samples, and the largest


def run(bench: Bench) -> None:
    _speed(bench)
    _samples(bench.data / "wiktionary")
    _coverage_and_agreement(bench)


def _speed(bench: Bench) -> None:
    files = sorted((bench.data / "wiktionary" / "kaikki").iterdir())
    samples = b"".join(block for path in files for block in read_blocks(path))
    lines = [(json.loads(line).get("lang_code"), len(line)) for line in samples.split(b"\n") if line.strip()]
    rows = []
    with tempfile.NamedTemporaryFile(dir=bench.path("wiktionary").parent, suffix=".jsonl") as file:
        for size in _SIZES:
            while file.tell() < size:
                file.write(samples)
            file.flush()
            megabytes = file.tell() / 1e6
            for lang in _TIMED_LANGUAGES:
                cost = measure([*WEAKTAG, "build-dict", file.name, "--lang", lang])
                share = 100 * sum(n for code, n in lines if code == lang) / len(samples)
                rates = round(megabytes / cost.cpu), round(megabytes / cost.wall)
                rows.append((round(megabytes), lang, share, cost.cpu, *rates, round(cost.peak_mb)))
    header = ("File, MB", "Language", "% of the bytes", "CPU s", "MB per CPU s", "MB per s", "Peak MB")
    print_table("One language out of a wiktextract file", header, rows)


def _sample_groups(folder: Path) -> Iterator[tuple[str, list[tuple[Path, str | None]]]]:
    """Each kind of sample, with the language to pick from each file."""
    yield (
        "wiktextract",
        [
            (path, path.name.removeprefix("bench-").split("-")[0].replace("simple", "en"))
            for path in sorted((folder / "kaikki").iterdir())
        ],
    )
    dumps = [path for path in sorted((folder / "xml").iterdir()) if "-index" not in path.name]
    yield "XML dumps", [(path, _edition(path)) for path in dumps]
    for pages in sorted((folder / "wikitext").iterdir()):
        yield f"Pages, {pages.name} edition", [(pages, pages.name)]
    yield "UniMorph", [(path, None) for path in sorted((folder / "unimorph").iterdir())]


def _edition(dump: Path) -> str:
    return next(
        code for code in ("de", "es", "en") if f"{code}wiktionary" in dump.name or f"_{code}_" in dump.name
    )


def _samples(folder: Path) -> None:
    rows = []
    for name, sources in _sample_groups(folder):
        n_files = n_refused = kept = dropped = unmapped = 0
        for path, lang in sources:
            n_files += len(list(path.iterdir())) if path.is_dir() else 1
            try:
                (report,) = build_dictionary(path, lang=lang).reports
            except InputError:
                n_refused += 1
                continue
            kept += report.kept
            dropped += report.dropped.total()
            unmapped += report.unmapped.total()
        rows.append((name, n_files, n_refused, kept, dropped, unmapped))
    print_table("The sample files", ("Source", "Files", "Refused", "Rows kept", "Dropped", "Unmapped"), rows)


def _coverage_and_agreement(bench: Bench) -> None:
    coverage, agreement = [], []
    for lang in bench.languages():
        words, gold = bench.folder(lang) / "dictionary.tsv.gz", bench.folder(lang) / "dev.conllu.gz"
        start = time.process_time()
        n_words = len(read_dictionary(words, tags=UPOS, lang=lang))
        seconds = time.process_time() - start
        analysis = describe(words, corpus=gold, tagset="universal", lang=lang)["corpus"]
        by_band = [100 * analysis["bands"][band]["type_coverage"] for band in ("low", "medium", "high")]
        shares = 100 * analysis["type_coverage"], 100 * analysis["token_coverage"]
        coverage.append((lang, n_words, f"{seconds:.2f}", *shares, *by_band))
        by_class = [100 * analysis["agreement"][name]["type_share"] for name in CLASSES[:-1]]
        agreement.append(
            (lang, f"{analysis['tags_per_token']:.2f}", *by_class, 100 * analysis["gold_tag_allowed"])
        )
    header = ("Language", "Words", "CPU s to read", "Types", "Tokens", "Low", "Medium", "High")
    print_table("Coverage of the dev files, %", header, coverage)
    names = ("Language", "Tags per token", *map(str.capitalize, CLASSES[:-1]), "Gold tag allowed")
    print_table("Entries against the gold tags, % of covered types, on the 12 tags", names, agreement)
