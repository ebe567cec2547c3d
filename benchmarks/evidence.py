"""Fit the evidence model's weights: ``python -m benchmarks.evidence DATA``, or ``make weights DATA=folder``.

The gold is each language's speaker.conllu.gz; no dev file is read. Its sentences join the text without their
tags, and their word types are described once for each mix of inputs that the language allows, so that the
model learns to do without any one of them. The benchmarks score a language with weights that were fitted
without it and without the languages of its branch.
"""

import argparse
import logging
import pickle
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import bootstrapping
from benchmarks.harness import LOW_RESOURCE, PAPER, WORLD, Bench, Stage
from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.options import DETECT
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.protocol import TrainingData
from weaktag_cli.methods.training import harmonised
from weaktag_cli.methods.weak.data import WeakData
from weaktag_cli.methods.weak.fitting import Schedule, fit
from weaktag_cli.methods.weak.network import Inputs as Features
from weaktag_cli.methods.weak.network import Parameters, initial_parameters
from weaktag_cli.methods.weak.opinions import Opinions
from weaktag_cli.methods.weak.tables import N_TAGS, Table
from weaktag_cli.methods.weak.weights import BUILT_IN, SETTINGS, Weights
from weaktag_cli.stages.bootstrap.inputs import Inputs, Translation
from weaktag_cli.stages.bootstrap.run import Run
from weaktag_cli.stages.bootstrap.workdir import WorkDir
from weaktag_cli.tagset import UPOS

LANGUAGES = WORLD + PAPER + LOW_RESOURCE
BRANCHES = {
    "germanic": "af da de is nl pcm sv",
    "romance": "es ht pt",
    "celtic": "ga gv",
    "balto-slavic": "lv uk",
    "indo-iranian": "fa hi mr",
    "semitic": "am ar",
    "turkic": "kk tr ug",
    "malayo-polynesian": "id tl",
}
"""Close relatives, with each creole beside the language of its words. Any other language is alone."""

ENGLISH = "dictionary and English"
_HIDDEN_UNITS, _NETWORKS = 48, 3
_SCHEDULE = Schedule(steps=1200, batch=256, rate=0.005, decay=0.3)


@dataclass(frozen=True)
class Examples:
    """The word types of one language's gold, under one mix of inputs."""

    mix: str
    setting: str
    features: Features
    counts: Table  # [type, tag] gold tokens


def branch_of(lang: str) -> tuple[str, list[str]]:
    return next(
        ((name, row.split()) for name, row in BRANCHES.items() if lang in row.split()), (lang, [lang])
    )


def _training_data(bench: Bench, lang: str, gold: Corpus) -> WeakData:
    """What ``bootstrap`` would learn from, given every source. The gold's words end the text."""
    found = bootstrapping.english_source(bench, lang) + bootstrapping.other_sources(bench, lang)
    translations = [Translation(item.source, item.target, item.model, None, lang, DETECT) for item in found]
    inputs = Inputs(lang, bootstrapping.dictionaries(bench, lang), translations, [], [], [], [], DETECT)
    run = Run(inputs, WorkDir(bootstrapping.work_folder(bench, lang, "dict bitext")), 0, None)
    run.prepare()
    text, opinions = run.text_and_opinions()
    text = Corpus.concatenate([text, gold.without_labels()])
    data = TrainingData(UPOS, gold.head(0), text, opinions, run.dictionary, lang=lang)
    return WeakData.of(harmonised(data, run.cutting.tokeniser))


def _describe(bench: Bench, lang: str) -> list[Examples]:
    gold = read_corpus(bench.folder(lang) / "speaker.conllu.gz").retagged(UPOS)
    whole, tags = _training_data(bench, lang, gold), gold.gold()
    data, (english, *others) = whole.data, whole.opinions.sources
    mixes = {ENGLISH: ([english], True)}
    if data.dictionary:
        mixes |= {"English": ([english], False), "dictionary": ([], True)}
    if others:
        mixes["dictionary and all sources"] = [english, *others], True
        mixes["dictionary and another source"] = [others[LANGUAGES.index(lang) % len(others)]], True
    found = []
    for mix, (sources, listed) in mixes.items():
        given = data if listed else replace(data, dictionary=None, plain_dictionary=None)
        readings = replace(whole, data=given, opinions=Opinions(sources)).readings()
        for evidence in readings[:1] if sources else readings:  # the best source alone is a mix of its own
            rows, places = np.unique(evidence.types.of_token[-len(tags) :][tags >= 0], return_inverse=True)
            counts = np.zeros((len(rows), N_TAGS), np.float32)
            np.add.at(counts, (places, tags[tags >= 0]), 1)
            found.append(Examples(mix, "bitext" if sources else "dictionary", evidence.inputs(rows), counts))
    return found


def examples(bench: Bench, lang: str) -> list[Examples]:
    path = bench.path(f"evidence/{lang}.pickle")
    if not path.exists():
        path.write_bytes(pickle.dumps([vars(found) for found in _describe(bench, lang)]))
    return _stored_examples(path)


@cache
def _stored_examples(path: Path) -> list[Examples]:
    return [Examples(**fields) for fields in pickle.loads(path.read_bytes())]


def fit_networks(found: Sequence[Examples], n_networks: int = _NETWORKS) -> list[Parameters]:
    """The commonest mix of inputs counts twice."""
    found = [*found, *(item for item in found if item.mix == ENGLISH)]
    features = Features.concatenate([item.features for item in found])
    counts, random = np.vstack([item.counts for item in found]), np.random.default_rng(0)
    with threadpool_limits(1):
        return [
            fit(initial_parameters(features, _HIDDEN_UNITS, random), features, counts, _SCHEDULE, random)
            for _ in range(n_networks)
        ]


def gold_languages(bench: Bench) -> list[str]:
    """All that the data folder has, whichever were asked for."""
    return [lang for lang in LANGUAGES if bench.folder(lang).is_dir()]


def fit_weights(bench: Bench, languages: Iterable[str]) -> Weights:
    found = [item for lang in languages for item in examples(bench, lang)]
    ensembles = {name: fit_networks([item for item in found if item.setting == name]) for name in SETTINGS}
    return Weights(ensembles, found[0].features.blocks)


def held_out_weights(bench: Bench, lang: str) -> Path:
    name, relatives = branch_of(lang)
    if not (path := bench.path(f"evidence/without-{name}.weights")).exists():
        fit_weights(bench, [other for other in gold_languages(bench) if other not in relatives]).save(path)
    return path


def bootstrapped(bench: Bench, lang: str, names: str, label: str = "", *more: object) -> Stage:
    """``bootstrap`` on inputs named like ``dict bitext``, with weights that never saw the language."""
    options = [*bootstrapping.inputs(bench, lang, names), *more]
    if lang in LANGUAGES:
        options += ["--weights", held_out_weights(bench, lang)]
    if "--work-dir" not in more:
        options += ["--work-dir", bootstrapping.work_folder(bench, lang, names)]
    return bench.stage(
        f"bootstrap/{lang}.{names.replace(' ', '-')}{label}.wtag", "bootstrap", "--lang", lang, *options
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.evidence", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of corpora (see docs/benchmarks.md)")
    parser.add_argument("--cache", type=Path, default=Path(".benchmark-cache"), help="where stages are kept")
    parser.add_argument("-o", "--output", type=Path, default=BUILT_IN, help="default: the package's own file")
    args = parser.parse_args()
    bench = Bench(args.data.resolve(), args.cache.resolve())
    if not (languages := gold_languages(bench)):
        parser.error(f"{args.data} has no language with a speaker.conllu.gz")
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    fit_weights(bench, languages).save(args.output)
    print(f"wrote {args.output}, from {len(languages)} languages")


if __name__ == "__main__":
    main()
