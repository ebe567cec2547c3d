"""The inputs of ``bootstrap`` for a language of the data folder, which its benchmarks and the fit share."""

import gzip
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from itertools import compress
from pathlib import Path

from benchmarks.harness import Bench, Stage


def english_tagger(bench: Bench, column: str = "upos", seed: int = 0) -> Stage:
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
        *(["--seed", str(seed)] if seed else []),
    ]
    return bench.stage(
        f"bootstrap/en.{column}{seed or ''}.wtag", "train", bench.english("ewt-train"), *resources
    )


@dataclass(frozen=True)
class Translation:
    source: Path
    target: Path
    model: Path

    def options(self) -> list[object]:
        return ["--source", self.source, "--target", self.target, "--source-model", self.model]


def _lines(path: Path) -> list[str]:
    return gzip.decompress(path.read_bytes()).decode().split("\n")[:-1] if path.exists() else []


def _written(path: Path, lines: Iterable[str]) -> Path:
    if not path.exists():
        path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
    return path


def english_source(bench: Bench, lang: str, kind: str = "bitext") -> list[Translation]:
    folder = bench.folder(lang)
    sides = folder / f"{kind}.en.gz", folder / f"{kind}.{lang}.gz"
    return [Translation(*sides, english_tagger(bench).path)] if sides[0].exists() else []


def new_testament(bench: Bench, lang: str) -> list[Translation]:
    """The verses of a world language's bitext, if it has any."""
    folder = bench.folder(lang)
    verses = [name.startswith("nt:") for name in _lines(folder / "bitext.ids.gz")]
    if not any(verses):
        return []
    source, target = (
        _written(
            bench.path(f"bootstrap/{lang}.nt.{side}"), compress(_lines(folder / f"bitext.{side}.gz"), verses)
        )
        for side in ("en", lang)
    )
    return [Translation(source, target, english_tagger(bench).path)]


def other_sources(bench: Bench, lang: str) -> list[Translation]:
    """Each other language that translates some of the bitext's lines, with empty lines for the rest."""
    folder, found = bench.folder(lang), []
    names = _lines(folder / "bitext.ids.gz")
    for home in sorted((bench.data / "sources").glob("*")):
        texts = _source_texts(home)
        if home.name != lang and not texts.keys().isdisjoint(names):
            raw = _written(bench.path(f"bootstrap/source.{home.name}.txt"), texts.values())
            arguments = [home / "train.conllu.gz", "--raw", raw, "--lang", home.name]
            model = bench.stage(f"bootstrap/source.{home.name}.wtag", "train", *arguments)
            side = _written(
                bench.path(f"bootstrap/{lang}.from.{home.name}"), (texts.get(n, "") for n in names)
            )
            found.append(Translation(side, folder / f"bitext.{lang}.gz", model.path))
    return found


@cache
def _source_texts(home: Path) -> dict[str, str]:
    return {name: text for name, _, text in (line.partition("\t") for line in _lines(home / "text.tsv.gz"))}


def dictionaries(bench: Bench, lang: str) -> list[Path]:
    return [path for path in [bench.folder(lang) / "dictionary.tsv.gz"] if path.exists()]


def inputs(bench: Bench, lang: str, names: str) -> list[object]:
    """The options for inputs named like ``dict bitext words``. One that the language lacks is left out."""
    folder, options = bench.folder(lang), []
    files: dict[str, list[object]] = {
        "dict": [arg for path in dictionaries(bench, lang) for arg in ("--dict", path)],
        "raw": ["--raw", folder / f"bitext.{lang}.gz"],
        "words": ["--override", folder / "words100.tsv"],
        "gold": ["--gold", folder / "gold1000.conllu"],
        "speaker": ["--gold", folder / "speaker.conllu.gz"],
    }
    makers = {"nt": new_testament, "sources": other_sources}
    for name in names.split():
        if name in files:
            options += files[name]
        else:
            found = makers[name](bench, lang) if name in makers else english_source(bench, lang, name)
            options += [arg for translation in found for arg in translation.options()]
    return options


def work_folder(bench: Bench, lang: str, names: str) -> Path:
    """Runs with the same text and dictionary share a folder, and with it their alignments."""
    kept = [name for name in names.split() if name not in ("sources", "words", "gold", "speaker")]
    return bench.path(f"bootstrap/{lang}.{'-'.join(kept) or 'gold'}.work")
