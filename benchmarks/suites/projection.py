"""From a bitext and a dictionary to a tagger: Tables 1 and 2 of Wisniewski et al. (2014).

``project`` runs with its defaults, with a perceptron trained on EWT as the source model, and the learners see
only its output. "12" is the same output mapped to the 12 universal tags. "+ 100 words" gives words100.tsv as
``--override``, like the paper's "matched POS". docs/methods/projection.md defines the constraints'
statistics.
"""

import re

from benchmarks.harness import Bench, Stage, percent, print_table, with_means

_STATISTICS = {
    "Covered %": "% of test tokens covered (type)",
    "Correctly %": "% of those correctly covered (type)",
    "Labels, type": "average labels per token (type)",
    "Labels, type+token": "average labels per token (type+token)",
    "Aligned %": "% of aligned tokens",
    "Violating %": "% of token constraints violating type constraints",
    "Informative %": "% of informative token constraints",
}


def source_model(bench: Bench) -> Stage:
    options = ["--method", "perceptron", "--lang", "en"]
    return bench.stage("projection/en.wtag", "train", bench.english("ewt-train"), *options)


def projected(bench: Bench, lang: str, name: str = "plain", *options: object) -> Stage:
    """The language's bitext, aligned and projected in one command."""
    folder = bench.folder(lang)
    sides = ["--source", folder / "bitext.en.gz", "--target", folder / f"bitext.{lang}.gz", "--lang", lang]
    resources = ["--source-model", source_model(bench).path, "--dict", folder / "dictionary.tsv.gz"]
    return bench.stage(f"projection/{lang}.{name}.conllu", "project", *sides, *resources, *options)


def _trained(bench: Bench, lang: str, corpus: Stage, method: str) -> Stage:
    name = f"projection/{corpus.path.stem}.{method}.wtag"
    return bench.stage(name, "train", corpus.path, "--method", method, "--lang", lang)


def _statistics(report: str) -> list[float]:
    printed = dict(re.findall(r"(?m)^(.+?) {2,}([\d.]+)$", report))
    return [float(printed[name]) for name in _STATISTICS.values()]


def run(bench: Bench) -> None:
    accuracy, statistics, costs = {}, {}, {}
    for lang in bench.languages():
        dev = bench.folder(lang) / "dev.conllu.gz"
        plain = projected(bench, lang, "plain", "--dev", dev)
        matched = projected(bench, lang, "matched", "--override", bench.folder(lang) / "words100.tsv")
        hbal, crf = (_trained(bench, lang, plain, method) for method in ("hbal", "crf"))
        accuracy[lang] = [
            percent(dev, model.path, *tagset)
            for model in (hbal, crf, _trained(bench, lang, matched, "hbal"))
            for tagset in ([], ["--tagset", "universal"])
        ]
        statistics[lang] = _statistics(plain.cost.messages)
        both = plain.cost, hbal.cost
        totals = [sum(cost.wall for cost in both), max(cost.peak_mb for cost in both)]
        costs[lang] = [plain.cost.cpu, hbal.cost.cpu, *totals, crf.cost.cpu]
    systems = [f"{name}, {tags}" for name in ("HBAL", "CRF", "HBAL + 100 words") for tags in ("UPOS", "12")]
    print_table("Accuracy", ["Language", *systems], with_means(accuracy))
    print_table("Constraints", ["Language", *_STATISTICS], with_means(statistics), digits=2)
    header = ["Language", "project, CPU s", "HBAL, CPU s", "Both, wall s", "Both, peak MB", "CRF, CPU s"]
    print_table("From bitext to model", header, with_means(costs))
