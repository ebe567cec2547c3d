"""The evidence model without each group of its features.

One network is fitted for each branch of languages, on all the others, and gives each word type of the
branch's speaker.conllu.gz its likeliest tag. The inputs are the dictionary and English. The score is the mean
accuracy over languages, before the HMM and the CRF bring in a token's own context.
"""

from dataclasses import replace
from statistics import mean

import numpy as np

from benchmarks.evidence import ENGLISH, Examples, branch_of, examples, fit_networks, gold_languages
from benchmarks.harness import Bench, print_table
from weaktag_cli.methods.weak.link_classes import FIRST_TAG, TAG_OF_CLASS
from weaktag_cli.methods.weak.network import link_scores, mixture, word_scores
from weaktag_cli.methods.weak.tables import N_TAGS

_CLASSES = "classes of English words"
_GROUPS = {
    "nothing": (),
    "context": ("left context", "right context", "neighbours' tags", "neighbours' variety", "similar words"),
    "affixes": ("endings' links", "endings' entries", "endings' guesses", "prefixes", "stems"),
    "entry": ("entry", "peers", "listed start", "listed end", "nearest entries"),
    "form": ("form",),
    _CLASSES: (),
}


def _without(group: str, item: Examples) -> Examples:
    features, classes = (
        item.features.features * ~np.isin(item.features.blocks, _GROUPS[group]),
        item.features.classes,
    )
    if group == _CLASSES:
        merged = np.zeros_like(classes)
        merged[:, :FIRST_TAG] = classes[:, :FIRST_TAG]
        merged[:, FIRST_TAG : FIRST_TAG + N_TAGS] = classes @ TAG_OF_CLASS
        classes = merged
    return replace(item, features=replace(item.features, features=features, classes=classes))


def _accuracy(bench: Bench, group: str) -> float:
    found = {
        lang: next(_without(group, item) for item in examples(bench, lang) if item.mix == ENGLISH)
        for lang in gold_languages(bench)
    }
    scores = []
    for relatives in dict(map(branch_of, bench.languages(found))).values():
        (network,) = fit_networks([item for lang, item in found.items() if lang not in relatives], 1)
        for item in (found[lang] for lang in bench.languages(relatives)):
            by_word, by_link = np.exp(word_scores(network, item.features)), np.exp(link_scores(network))
            best = mixture(by_word, by_link, item.features.classes).argmax(axis=1)
            scores.append(100 * float(item.counts[np.arange(len(best)), best].sum() / item.counts.sum()))
    return mean(scores)


def run(bench: Bench) -> None:
    if bench.languages(gold_languages(bench)):
        print_table(
            "Accuracy by word type", ["Without", "UPOS"], [[g, _accuracy(bench, g)] for g in _GROUPS], 2
        )
