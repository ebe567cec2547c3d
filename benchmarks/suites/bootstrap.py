"""``bootstrap`` with each combination of inputs, and ``auto`` on a treebank.

Scores are UPOS accuracy on the dev files, with gold tokens, and with weights for the evidence model that were
fitted without the language and its close relatives (benchmarks/evidence.py). The raw text is the target side
of the bitext, the 100 words are words100.tsv, and the gold is gold1000.conllu; a column with "+" adds to the
dictionary and the bitext. The Bibles are in old spelling, and the raw text beside them is modern. Some
languages have no gold tags, so "Tags used" counts the different tags in a model's output on its own text.

Nearly half of CRAFT's errors are gene names, which it tags NN where EWT teaches NNP.
"""

import shutil

from benchmarks.bootstrapping import english_tagger
from benchmarks.evidence import bootstrapped
from benchmarks.harness import UNSCORED, WEAKTAG, Bench, measure, percent, print_table, with_means

_INPUT_SETS = {
    "Dictionary, raw text": "dict raw",
    "Dictionary, bitext": "dict bitext",
    "+ 100 words": "dict bitext words",
    "+ 1,000 gold words": "dict bitext gold",
    "+ both": "dict bitext gold words",
    "Bitext alone": "bitext",
    "Gold alone": "gold",
    "Gold, dictionary, raw text": "dict raw gold",
}
_GAINS = {
    "A bitext, to a dictionary and raw text": ("dict raw", "dict bitext"),
    "A dictionary, to a bitext": ("bitext", "dict bitext"),
    "100 words, to both": ("dict bitext", "dict bitext words"),
    "1,000 gold words, to both": ("dict bitext", "dict bitext gold"),
    "100 words, to both and the gold": ("dict bitext gold", "dict bitext gold words"),
    "A dictionary and raw text, to the gold": ("gold", "dict raw gold"),
    "A bitext, to those three": ("dict raw gold", "dict bitext gold"),
}
_BIBLE = {
    "Bible alone": "bible",
    "Bible, dictionary": "dict bible",
    "Bible, dictionary, raw text": "dict bible raw",
}


def _score(bench: Bench, lang: str, names: str, *options: object) -> float:
    return percent(bench.folder(lang) / "dev.conllu.gz", bootstrapped(bench, lang, names).path, *options)


def _accuracy_by_inputs(bench: Bench) -> None:
    scores = {
        lang: {inputs: _score(bench, lang, inputs) for inputs in _INPUT_SETS.values()}
        for lang in bench.languages()
    }
    print_table(
        "UPOS by inputs", ["", *_INPUT_SETS], with_means({k: list(v.values()) for k, v in scores.items()})
    )

    gains = {
        lang: [row[after] - row[before] for before, after in _GAINS.values()] for lang, row in scores.items()
    }
    means = [row for row in with_means(gains) if "mean" in str(row[0])]
    header = ["Added", *(str(row[0]).strip("*") for row in means)]
    print_table("What each input adds", header, zip(_GAINS, *(row[1:] for row in means), strict=True))

    margins = {
        lang: row["dict bitext gold words"] - max(row["dict bitext words"], row["dict bitext gold"])
        for lang, row in scores.items()
    }
    title = "100 words and gold together, less the better of the two alone"
    print_table(title, list(margins), [list(margins.values())], digits=2)


def _costs(bench: Bench) -> None:
    rows = []
    for lang in bench.languages() + bench.languages(UNSCORED):
        shutil.rmtree(work := bench.path("bootstrap/fresh.work"), ignore_errors=True)
        stage = bootstrapped(bench, lang, "dict bitext", ".fresh", "--work-dir", work)
        text, tagged = bench.folder(lang) / f"bitext.{lang}.gz", bench.path("bootstrap/tagged.txt")
        measure([*WEAKTAG, "tag", text, "-m", stage.path], tagged)
        tags = {token.rpartition("/")[2] for token in tagged.read_text("utf-8").split()}
        rows.append([lang, stage.cost.wall, stage.cost.cpu, round(stage.cost.peak_mb), len(tags)])
    header = ["", "Wall s", "CPU s", "Peak MB", "Tags used"]
    print_table("Dictionary and bitext, from an empty work folder", header, rows)


def run(bench: Bench) -> None:
    if bench.languages():
        _accuracy_by_inputs(bench)
    bibles = [lang for lang in bench.languages() if (bench.folder(lang) / "bible.en.gz").exists()]
    if bibles:
        rows = [
            [label, *(_score(bench, lang, inputs) for lang in bibles)] for label, inputs in _BIBLE.items()
        ]
        print_table("A Bible as the only bitext", ["", *bibles], rows)
    _costs(bench)
    english = []
    for column, files in ("upos", ["ewt-dev", "gum-dev"]), ("xpos", ["ewt-dev", "gum-dev", "craft-dev"]):
        stage = english_tagger(bench, column)
        scores: list[object] = [percent(bench.english(name), stage.path) for name in files]
        english.append(
            [column.upper(), *[*scores, "-"][:3], round(stage.cost.cpu), round(stage.cost.peak_mb)]
        )
    seeds = [percent(bench.english("ewt-dev"), english_tagger(bench, seed=seed).path) for seed in range(3)]
    print_table("UPOS on EWT by seed", ["0", "1", "2", "Mean"], [[*seeds, sum(seeds) / 3]], digits=2)
    header = ["", "EWT", "GUM", "CRAFT", "CPU s", "Peak MB"]
    print_table("auto on EWT, with raw text and a dictionary", header, english, digits=2)
