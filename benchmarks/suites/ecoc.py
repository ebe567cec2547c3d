"""The experiments of Zhou et al. on constrained ECOC.

In the paper's set-up, the dictionary comes from the treebank's train and dev files with ``--min-share 0.01``,
the training text U is the first 50,000 words of train without their tags, and the vectors come from the raw
text. The bigram HMM gets the same dictionary and U. "Random" is the expected accuracy of a uniform choice
among a word's candidates. Spanish uses Wiktionary, and the target side of the bitext for U and the vectors.

ECOC's settings were chosen on EWT's dev file, and checked on Czech UPOS.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.harness import Bench, Stage, print_table
from benchmarks.suites.vectors import U_WORDS, ewt_dictionary, ewt_ecoc, first_words, treebank_dictionary
from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.constraints import constrained
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.methods.ecoc.decoding import DECODINGS
from weaktag_cli.methods.predict import predict
from weaktag_cli.model import Model
from weaktag_cli.tagset import UNIVERSAL, to_universal


class Scorer:
    """Each word's score, from 0 to 100, so that any group of words can be averaged."""

    def __init__(self, gold: Path, dictionary: Path, column: str = "xpos", universal: bool = False) -> None:
        self.gold = read_corpus(gold, column=column)
        if universal:
            self.gold = self.gold.retagged(UNIVERSAL, to_universal)
        self._names = np.array([*self.gold.tags, ""])[self.gold.gold()]
        entries = read_dictionary(dictionary, tags=UNIVERSAL if universal else None)
        text = Corpus.unlabelled(self.gold.vocab, self.gold.words, self.gold.offsets)
        self._text = constrained(text.retagged(entries.tagset()), entries)
        self.n_candidates = self._text.sets.sizes()[self._text.candidates]  # 0: the word is not listed

    def random(self) -> NDArray[np.float64]:
        """The expected score of a uniform choice among the candidates."""
        text = self._text
        allowed = text.sets.mask(len(text.tags))
        right = np.array([text.tags.ids.get(name, -1) for name in self._names])
        return 100 * (allowed[text.candidates, right] & (right >= 0)) / allowed.sum(axis=1)[text.candidates]

    def of(self, trained: Stage, **params: object) -> NDArray[np.float64]:
        """``params`` change the settings that matter only in tagging, which saves training again."""
        model = Model.load(trained.path)
        found = predict(replace(model, params=model.params | params), self.gold)
        return 100.0 * (np.array(model.tags.names)[found] == self._names)


def _hmm(bench: Bench, name: str, dictionary: Path, raw: Path, *options: object) -> Stage:
    return bench.stage(
        f"ecoc/{name}.hmm.wtag", "train", "--method", "hmm", "--dict", dictionary, "--raw", raw, *options
    )


def _ewt_hmm(
    bench: Bench, name: str, dictionary: Path, n_words: int = U_WORDS, column: str = "xpos"
) -> Stage:
    raw = first_words(bench, bench.english("ewt-train"), n_words)
    return _hmm(bench, name, dictionary, raw, "--column", column, "--lang", "en")


def _paper_set_up(bench: Bench) -> None:
    dictionary = ewt_dictionary(bench)
    scorer = Scorer(bench.english("ewt-dev"), dictionary)
    ecoc, hmm = ewt_ecoc(bench, "svd"), _ewt_hmm(bench, f"ewt{U_WORDS}", dictionary)
    systems = {
        "Bigram HMM": hmm,
        "ECOC, linear": ewt_ecoc(bench, "linear", "--learner", "linear"),
        "ECOC, kernel (the default)": ecoc,
        **{f"the same, seed {seed}": ewt_ecoc(bench, f"seed{seed}", "--seed", seed) for seed in (1, 2)},
    }
    rows: list[list[object]] = [["Random candidate", scorer.random().mean(), "", ""]]
    for name, stage in systems.items():
        rows.append([name, scorer.of(stage).mean(), round(stage.cost.cpu), round(stage.cost.peak_mb)])
    print_table("EWT XPOS", ["Tagger", "Accuracy", "Training CPU s", "Peak MB"], rows, 2)

    rows = [
        [
            name,
            scorer.of(ecoc, decoding=name).mean(),
            scorer.of(ecoc, decoding=name, unconstrained=True).mean(),
        ]
        for name in DECODINGS
    ]
    print_table("By decoding", ["Decoding", "Constrained", "Unconstrained"], rows)

    scores, bands = [scorer.random(), scorer.of(hmm), scorer.of(ecoc)], np.minimum(scorer.n_candidates, 5)
    rows = [
        [label, 100 * (bands == n).mean(), *(score[bands == n].mean() for score in scores)]
        for n, label in enumerate(["1", "2", "3", "4", "5 or more"], 1)
    ]
    print_table("By number of candidates", ["Candidates", "% of words", "Random", "HMM", "ECOC"], rows)

    rows = []
    for n_words in 10_000, U_WORDS, 100_000, 200_000:
        ecoc_of_size = ecoc if n_words == U_WORDS else ewt_ecoc(bench, f"u{n_words}", n_words=n_words)
        hmm = _ewt_hmm(bench, f"ewt{n_words}", dictionary, n_words)
        rows.append(
            [n_words, scorer.of(hmm).mean(), scorer.of(ecoc_of_size).mean(), round(ecoc_of_size.cost.cpu)]
        )
    print_table("By size of U", ["Words", "HMM", "ECOC", "ECOC's training CPU s"], rows)


def _comparison(label: str, scorer: Scorer, hmm: Stage, ecoc: Stage) -> list[object]:
    scores, unlisted = [scorer.random(), scorer.of(hmm), scorer.of(ecoc)], scorer.n_candidates == 0
    of_unlisted = [score[unlisted].mean() if unlisted.any() else "" for score in scores[1:]]
    return [label, *(score.mean() for score in scores), 100 * unlisted.mean(), *of_unlisted]


def _other_set_ups(bench: Bench) -> None:
    train, dev = bench.english("ewt-train"), bench.english("ewt-dev")
    rows = []
    for label, name, column, dictionary in (
        (
            "EWT XPOS, dictionary from train only",
            "partial",
            "xpos",
            treebank_dictionary(bench, "partial", "xpos", train),
        ),
        ("EWT UPOS", "upos", "upos", ewt_dictionary(bench, "upos")),
    ):
        ecoc = ewt_ecoc(bench, name, dictionary=dictionary, column=column)
        hmm = _ewt_hmm(bench, name, dictionary, column=column)
        rows.append(_comparison(label, Scorer(dev, dictionary, column), hmm, ecoc))

    czech = bench.data / "czech"
    train, dev = czech / "train.conllu.gz", czech / "dev.conllu.gz"
    dictionary, raw = treebank_dictionary(bench, "cs", "xpos", train, dev), first_words(bench, train, U_WORDS)
    vectors = bench.stage("ecoc/cs.vec", "embed", czech / "raw.txt.gz", "--lang", "cs").path
    options = ["--column", "xpos", "--lang", "cs"]
    inputs = ["--dict", dictionary, "--raw", raw, "--vectors", vectors]
    ecoc = bench.stage("ecoc/cs.wtag", "train", "--method", "ecoc", *inputs, *options)
    hmm = _hmm(bench, "cs", dictionary, raw, *options)
    rows.append(_comparison("Czech positional tags", Scorer(dev, dictionary), hmm, ecoc))

    for lang in bench.languages(["es"]):
        folder, options = bench.folder(lang), ["--lang", lang, "--tagset", "universal"]
        dictionary, raw = folder / "dictionary.tsv.gz", folder / f"bitext.{lang}.gz"
        ecoc = bench.stage(
            f"ecoc/{lang}.wtag", "train", "--method", "ecoc", "--dict", dictionary, "--raw", raw, *options
        )
        scorer = Scorer(folder / "dev.conllu.gz", dictionary, "upos", universal=True)
        rows.append(
            _comparison(
                "Spanish, Wiktionary, 12 tags", scorer, _hmm(bench, lang, dictionary, raw, *options), ecoc
            )
        )
    header = ["Set-up", "Random", "HMM", "ECOC", "% unlisted", "HMM, unlisted", "ECOC, unlisted"]
    print_table("Other dictionaries and languages", header, rows)


def run(bench: Bench) -> None:
    _paper_set_up(bench)
    _other_set_ups(bench)
