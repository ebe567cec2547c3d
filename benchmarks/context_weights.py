"""Fit the weights of contexts: ``python -m benchmarks.context_weights DATA``.

A model is trained on part of a training file, and the unknown words of the rest are the examples. The files
are EWT's, cut into consecutive parts so that genres differ, and the speaker files of languages that the suite
``contexts`` does not score. No dev file is read. English counts as much as the other languages together.
"""

import argparse
import pickle
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from benchmarks.harness import Bench
from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.predict import posteriors
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.methods.training import train
from weaktag_cli.methods.unknown_words import ContextSettings, with_contexts
from weaktag_cli.methods.unknown_words.weighing import CASINGS, TERMS, WEIGHTS_FILE, terms
from weaktag_cli.spelling import normalise

LANGUAGES = ("el", "nl", "pt", "ga", "id", "hu", "lv", "uk")

_ENGLISH = (("auto", "xpos"), ("auto", "upos"), ("maxent", "xpos"))
_MOST_TESTED = 30_000  # words of a part
_PRIOR = 1e-4

Examples = tuple[NDArray[np.float64], NDArray[np.bool_], NDArray[np.int32], NDArray[np.int32]]
"""For each token: [term, tag]; [tag] whether it is possible; the right one; its casing."""


def _held_out(corpus: Corpus, n_parts: int, method: str, lang: str, index: Path) -> list[Examples]:
    found = []
    parts = np.arange(corpus.n_sentences) * n_parts // corpus.n_sentences
    for part in range(n_parts):
        model = train(method, corpus.select(np.flatnonzero(parts != part)).compact(), lang=lang, jobs=1)
        test = corpus.select(np.flatnonzero(parts == part)).sample(_MOST_TESTED, 0)[0].compact()
        settings = ContextSettings(queries="sides" if part else "all")
        decoder = with_contexts(model, load_engine(model), str(index), settings).decoder()
        decoder.add_words(test.vocab)
        own, gold, first = posteriors(model, test), test.retagged(model.tags).gold(), 0
        for words, _, _, evidence in decoder.parts(test.words, test.offsets, None):
            tokens, first = first + evidence.tokens, first + len(words)
            kept = (gold[tokens] >= 0) & (own[tokens, gold[tokens]] > 0)
            tokens = tokens[kept]
            found.append(
                (
                    terms(own[tokens], evidence.sums[kept]),
                    own[tokens] > 0,
                    gold[tokens],
                    evidence.casings[kept],
                )
            )
    return found


def _examples(bench: Bench) -> list[list[Examples]]:
    """Those of English, and those of the other languages."""
    english, others = [], []
    index = bench.stage("contexts/fit.en.idx", "index", *bench.english_raw(), "--lang", "en").path
    for method, column in _ENGLISH:
        corpus = read_corpus(bench.english("ewt-train"), column=column).respelled(normalise)
        english += _held_out(corpus, 3, method, "en", index)
    for lang in bench.languages(LANGUAGES):
        folder = bench.folder(lang)
        index = bench.stage(
            f"contexts/fit.{lang}.idx", "index", folder / f"bitext.{lang}.gz", "--lang", lang
        ).path
        for method in "auto", "maxent":
            others += _held_out(
                read_corpus(folder / "speaker.conllu.gz").respelled(normalise), 3, method, lang, index
            )
    return [english, others]


def fit(groups: list[list[Examples]], casing: int) -> NDArray[np.float64]:
    batches: list[tuple[Any, ...]] = []
    for group in groups:
        share = 1 / sum(np.count_nonzero(item[3] == casing) for item in group)
        for values, possible, gold, casings in group:
            batches.append((*(array[casings == casing] for array in (values, possible, gold)), share))
    start = np.eye(len(TERMS))[0]  # the tagger alone

    def loss(weights: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        total, gradient = _PRIOR * ((weights - start) ** 2).sum(), 2 * _PRIOR * (weights - start)
        for values, possible, gold, share in batches:
            logs = special.log_softmax(np.where(possible, weights @ values, -np.inf), axis=1)
            errors = np.exp(logs) - np.eye(logs.shape[1])[gold]
            total -= share * logs[np.arange(len(gold)), gold].sum()
            gradient += share * np.einsum("nkt,nt->k", values, errors)
        return total, gradient

    return optimize.minimize(loss, start, jac=True, method="L-BFGS-B").x


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.context_weights", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of corpora (see docs/benchmarks.md)")
    parser.add_argument("--cache", type=Path, default=Path(".benchmark-cache"), help="where stages are kept")
    args = parser.parse_args()
    bench = Bench(args.data.resolve(), args.cache.resolve())
    if not (path := bench.path("contexts/examples.pickle")).exists():
        path.write_bytes(pickle.dumps(_examples(bench)))
    groups = pickle.loads(path.read_bytes())
    columns = [[f"{weight:.3f}" for weight in fit(groups, casing)] for casing in range(len(CASINGS))]
    rows = [("# term", *CASINGS), *zip(TERMS, *columns, strict=True)]
    WEIGHTS_FILE.write_text("".join("\t".join(row) + "\n" for row in rows))
    print(f"wrote {WEIGHTS_FILE}")


if __name__ == "__main__":
    main()
