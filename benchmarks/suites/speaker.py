"""Accuracy against the number of words that a speaker is asked about: ``suggest``, or plain frequency.

A gold file stands in for the speaker. It gives each tag that has a tenth of a word's uses there, and leaves a
word that it lacks unanswered; that word still counts as asked.
"""

import csv
from collections import Counter, defaultdict
from statistics import mean

from benchmarks.evidence import bootstrapped
from benchmarks.harness import LOW_RESOURCE, PAPER, Bench, percent, print_table
from benchmarks.plots import plot_curves
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.model import Model
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_SIZES = (25, 100, 400)
_BASE_INPUTS = "dict bitext"


def _answers(bench: Bench, lang: str) -> dict[str, list[str]]:
    gold = read_corpus(bench.folder(lang) / "speaker.conllu.gz")
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for word, tag in zip(gold.words.tolist(), gold.gold().tolist(), strict=True):
        if tag >= 0:
            uses[lower(normalise(gold.vocab[word]), lang)][gold.tags.names[tag]] += 1
    return {word: [tag for tag, n in seen.items() if 10 * n >= seen.total()] for word, seen in uses.items()}


def _questions(bench: Bench, lang: str) -> dict[str, list[str]]:
    """Each strategy's words, the first to ask first. Both choose from the target side of the bitext."""
    model, text = bootstrapped(bench, lang, _BASE_INPUTS).path, bench.folder(lang) / f"bitext.{lang}.gz"
    sheet = bench.stage(f"speaker/{lang}.csv", "suggest", text, "-m", model, "--words", max(_SIZES)).path
    with open(sheet, encoding="utf-8-sig", newline="") as rows:
        suggested = [row["word"].removeprefix("'") for row in csv.DictReader(rows)]
    corpus = read_corpus(text, tokeniser=Tokeniser.of_model(Model.load(model)))
    folded = corpus.respelled(lambda word: lower(normalise(word), lang))
    frequent = [folded.vocab[word] for word in (-folded.counts()).argsort(kind="stable")]
    return {"suggest": suggested, "frequency": [word for word in frequent if any(map(str.isalpha, word))]}


def _curves(bench: Bench, lang: str) -> dict[str, list[float]]:
    dev, answers = bench.folder(lang) / "dev.conllu.gz", _answers(bench, lang)
    curves = {}
    for strategy, words in _questions(bench, lang).items():
        models = [bootstrapped(bench, lang, _BASE_INPUTS).path]
        for size in _SIZES:
            rows = "".join(
                f"{word}\t{tag}\n" for word in words[:size] for tag in answers.get(lower(word, lang), ())
            )
            override = bench.path(f"speaker/{lang}.{strategy}{size}.tsv")
            if not override.exists() or override.read_text("utf-8") != rows:
                override.write_text(rows, "utf-8")
            models.append(
                bootstrapped(bench, lang, _BASE_INPUTS, f".{strategy}{size}", "--override", override).path
            )
        curves[strategy] = [percent(dev, model) for model in models]
    return curves


def run(bench: Bench) -> None:
    curves = {lang: _curves(bench, lang) for lang in bench.languages()}
    means = {
        group: {
            strategy: [
                mean(scores) for scores in zip(*(curves[lang][strategy] for lang in members), strict=True)
            ]
            for strategy in ("suggest", "frequency")
        }
        for group, codes in (("paper", PAPER), ("low-resource", LOW_RESOURCE))
        if (members := bench.languages(codes))
    }
    rows = [[group, strategy, *scores] for group, both in means.items() for strategy, scores in both.items()]
    print_table(
        "Mean UPOS by words asked", ["Languages", "Chosen by", "0", *map(str, _SIZES)], rows, digits=2
    )
    if means:
        panels = {f"{group} languages": both for group, both in means.items()}
        plot_curves(panels, (0, *_SIZES), "words asked", bench.path("speaker/speaker.svg"))
        print("The plot is speaker/speaker.svg in the cache.\n")
