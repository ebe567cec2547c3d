"""``weaktag new`` against the imitation of the services, beside ``bootstrap`` on the same data.

The imitation serves each language's dictionary as wiktextract's lines, and its bitext as the corpora that it
came from. Bambara has its speaker.conllu.gz as a treebank with one split, Irish has inflection tables,
and Manx has nothing but its New Testament. ``bootstrap`` has the benchmarks' English tagger, the part of the
treebank that ``new`` trains on, and the same built-in weights, whose fit included these languages.

Time is that of the whole command with an empty cache; on loopback, downloads take almost none. If
WEAKTAG_INSTALLED names the command of another installation, such as one from a wheel, that is measured too.
"""

import gzip
import os
import shutil
from collections import defaultdict
from pathlib import Path

from benchmarks import bootstrapping
from benchmarks.harness import WEAKTAG, Bench, measure, percent, print_table
from benchmarks.services import Services

_LANGUAGES = {
    "ga": ("Irish", "gle"),
    "bm": ("Bambara", "bam"),
    "zh": ("Chinese", "cmn"),
    "gv": ("Manx", "glv"),
}
_BIBLE_ALONE = "gv"


def _bytes(path: Path) -> bytes:
    return gzip.decompress(path.read_bytes())


def _rows(path: Path) -> list[str]:
    return _bytes(path).decode().split("\n")[:-1]


def _stock(services: Services, bench: Bench, lang: str) -> list[object]:
    """Returns the same data as options of ``bootstrap``."""
    (name, code), folder = _LANGUAGES[lang], bench.folder(lang)
    services.add_treebank("English-EWT", {"train": _bytes(bench.english("ewt-train"))})
    pairs = list(zip(*(_rows(folder / f"bitext.{side}.gz") for side in ("en", lang)), strict=True))
    ids = _rows(folder / "bitext.ids.gz") if (folder / "bitext.ids.gz").exists() else ["Tatoeba"] * len(pairs)
    corpora = defaultdict(list)
    for line, pair in zip(ids, pairs, strict=True):
        corpora[line.partition(":")[0]].append(pair)
    if verses := corpora.pop("nt", None):
        services.add_bible(code, f"{code}NT", verses)
    if lang == _BIBLE_ALONE:
        return bootstrapping.inputs(bench, lang, "nt")
    if news := corpora.pop("ntrex", None):
        services.add_ntrex("zho-TW" if lang == "zh" else code, news)
    for corpus, part in corpora.items():
        services.add_opus(corpus, lang, part)
    listed = (row.split("\t") for row in _rows(folder / "dictionary.tsv.gz"))
    services.add_wiktionary(
        name, ({"word": row[0], "pos": row[1], "lang": name, "lang_code": lang} for row in listed)
    )
    options = bootstrapping.inputs(bench, lang, "dict bitext")
    if lang == "ga":
        services.add_unimorph(code, {code: _bytes(tables := bench.data / "wiktionary/unimorph/gle.tsv.gz")})
        options += ["--dict", tables]
    if lang == "bm":
        services.add_treebank("Bambara-CRB", {"test": _bytes(folder / "speaker.conllu.gz")})
    return options


def run(bench: Bench) -> None:
    programs = {"checkout": list(WEAKTAG)}
    if installed := os.environ.get("WEAKTAG_INSTALLED"):
        programs["installed"] = [installed]
    rows = []
    for lang in bench.languages(_LANGUAGES):
        dev = bench.folder(lang) / "dev.conllu.gz"
        with Services() as services:
            options = _stock(services, bench, lang)
            for label, program in programs.items():
                shutil.rmtree(home := bench.path(f"newcomer/{lang}.{label}"), ignore_errors=True)
                home.mkdir()
                settings = [f"{name}={value}" for name, value in services.environment.items()]
                settings += [
                    f"WEAKTAG_CACHE={home}/cache",
                    f"PYTHONPATH={Path.cwd() if label == 'checkout' else ''}",
                ]
                command = [*program, "new", _LANGUAGES[lang][0], "project"]
                cost = measure(["env", "-C", home, *settings, *command], home / "output.txt")
                gold = [arg for path in (home / "project/gold").iterdir() for arg in ("--gold", path)]
                usual = bench.stage(f"newcomer/{lang}.wtag", "bootstrap", "--lang", lang, *options, *gold)
                scores = [percent(dev, model) for model in (home / "project/model.wtag", usual.path)]
                rows.append([_LANGUAGES[lang][0], label, *scores, cost.wall, cost.cpu, round(cost.peak_mb)])
    print_table("One command", ["", "From", "`new`", "`bootstrap`", "Wall s", "CPU s", "Peak MB"], rows)
