"""MXPOST, the context index, and what contexts do for unknown words in and out of domain.

The English models are trained on EWT XPOS, and the index holds the English raw text. The index is checked
against a scan of that text, which must give the same matches, counts and order.

T is the most times that an unknown word was seen in training. The queries are the paper's four settings:
N_web, without (-) or with (+) the replacement query. "Helped" is the share of unknown words that got any
context, and "ms a word" the time added for each unknown word. CRAFT tags gene names NN where EWT teaches NNP.
As in the paper, "NNP excluded" leaves out the tokens whose NN or NNS a run tagged NNP or NNPS, so each run
has its own denominator. Each "Fewer errors" belongs to the accuracy on its left.

The back-off's weights were fitted on no dev file, and on none of the other languages here. Their model is
maxent on the speaker file, and their index holds the target side of the bitext.
"""

import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.harness import Bench, print_table
from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.reading import read_corpus, stream_corpus
from weaktag_cli.methods.predict import accuracy
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.methods.unknown_words import ContextSettings, with_contexts
from weaktag_cli.model import Model
from weaktag_cli.rawtext.contexts.index import ContextIndex
from weaktag_cli.rawtext.contexts.queries import QUERIES
from weaktag_cli.rawtext.contexts.source import EDGE, Match, Pattern
from weaktag_cli.spelling import normalise
from weaktag_cli.tokeniser.tokeniser import Tokeniser

PAPER_SETTINGS = {"Unlimited (-)": (0, "sides"), "Top 5 (-)": (5, "sides"), "Top 10 (-)": (10, "sides"),
                  "Top 10 (+)": (10, "all")}  # fmt: skip
COLUMNS = [
    "Unknown right %",
    "Fewer errors %",
    "Right %, NNP excluded",
    "Fewer errors %",
    "Helped %",
    "ms a word",
]
N_SCANNED_WORDS = 300


@dataclass(frozen=True)
class TaggingRun:
    error: float  # on unknown words
    error_excluded: float  # without the tokens where a common noun was tagged as a proper one
    n_unknown: int
    cpu: float
    counts: dict[str, int]

    def compared_with(self, baseline: "TaggingRun") -> list[object]:
        return [
            100 * (1 - self.error),
            100 * (1 - self.error / baseline.error),
            100 * (1 - self.error_excluded),
            100 * (1 - self.error_excluded / baseline.error_excluded),
            100 * self.counts.get("helped", 0) / self.n_unknown,
            f"{1000 * (self.cpu - baseline.cpu) / self.n_unknown:.2f}",
        ]


def _tagging_run(
    model: Model, gold: Corpus, settings: ContextSettings, index: Path | None = None
) -> TaggingRun:
    """The time includes opening the index, and nothing is remembered from an earlier run."""
    engine = load_engine(model)
    start = time.process_time()
    contextual = with_contexts(model, engine, str(index), settings) if index else None
    decoder = (contextual or engine).decoder()
    decoder.add_words(gold.vocab)
    tags = decoder.decode(gold.words, gold.offsets)
    cpu = time.process_time() - start
    unknown = (model.training_counts(gold.vocab)[gold.words] <= settings.threshold) & (gold.gold() >= 0)
    found, right = np.array(model.tags.names)[tags[unknown]], np.array(gold.tags.names)[gold.gold()[unknown]]
    excluded = np.isin(found, ["NNP", "NNPS"]) & np.isin(right, ["NN", "NNS"])
    wrong = found != right
    return TaggingRun(
        wrong.mean(), wrong[~excluded].mean(), len(found), cpu, contextual.counts() if contextual else {}
    )


def _gold(path: Path, column: str = "xpos") -> Corpus:
    return read_corpus([path], column=column).compact().respelled(normalise)


def _maxent(bench: Bench) -> Path:
    rows, paths = [], []
    czech = bench.data / "czech"
    for name, lang, column, train, dev in [
        ("EWT XPOS", "en", "xpos", bench.english("ewt-train"), bench.english("ewt-dev")),
        ("EWT UPOS", "en", "upos", bench.english("ewt-train"), bench.english("ewt-dev")),
        ("Czech XPOS", "cs", "xpos", czech / "train.conllu.gz", czech / "dev.conllu.gz"),
    ]:
        options = ("--method", "maxent", "--column", column, "--lang", lang)
        stage = bench.stage(f"contexts/maxent-{lang}-{column}.wtag", "train", train, *options)
        model, gold = Model.load(stage.path), _gold(dev, column)
        right = f"{100 * accuracy(model, gold):.2f}"
        rows.append([name, len(model.tags), right, stage.cost.cpu, int(stage.cost.peak_mb)])
        paths.append(stage.path)
    print_table("maxent", ["Data", "Tags", "Dev accuracy", "Training CPU s", "Peak MB"], rows)
    return paths[0]


def _matches_by_scanning(bench: Bench, model: Model, patterns: set[Pattern]) -> dict[Pattern, Counter[Match]]:
    """The matches of each pattern, found by reading the text from end to end."""
    by_word: dict[str, list[tuple[int, Pattern]]] = defaultdict(list)
    for pattern in patterns:
        words = [(place, word) for place, word in enumerate(pattern) if word]
        place, word = max(words, key=lambda pair: len(pair[1]))  # long words are rare
        by_word[word].append((place, pattern))
    found: dict[Pattern, Counter[Match]] = {pattern: Counter() for pattern in patterns}
    for part in stream_corpus(bench.english_raw(), 500_000, tokeniser=Tokeniser.of_model(model)):
        for sentence in part.respelled(normalise).sentences():
            padded = [EDGE, EDGE, *sentence, EDGE, EDGE]
            for at, word in enumerate(padded):
                for place, pattern in by_word.get(word, ()):
                    window = padded[at - place : at - place + len(pattern)]
                    if len(window) == len(pattern):
                        pairs = list(zip(pattern, window, strict=True))
                        if all(sought in (None, there) for sought, there in pairs):
                            found[pattern][tuple(there for sought, there in pairs if sought is None)] += 1
    for counts in found.values():
        del counts[EDGE,]
    return found


def _index(bench: Bench, model: Model, gold: Corpus) -> Path:
    stage = bench.stage("contexts/english.idx", "index", *bench.english_raw(), "-m", Path(model.path))
    index = ContextIndex(stage.path, lambda words: np.ones(len(words), bool))
    windows = [
        [EDGE, EDGE, *sentence, EDGE, EDGE][at : at + 5]
        for sentence in gold.sentences()
        for at in np.flatnonzero(model.training_counts(sentence) == 0)
    ]
    patterns = {
        tuple(None if mark == "*" else word for mark, word in zip(marks, window, strict=True) if mark != ".")
        for window in windows[:: len(windows) // N_SCANNED_WORDS]
        for marks in QUERIES.values()
    }
    scanned = _matches_by_scanning(bench, model, {pattern for pattern in patterns if any(pattern)})
    n_equal = sum(
        index.matches(pattern, 10**9) == counts.most_common() for pattern, counts in scanned.items()
    )
    n_answered = sum(map(bool, scanned.values()))
    cost, size = stage.cost, stage.path.stat().st_size >> 20
    print_table(
        "The index",
        ["Words", "CPU s", "Peak MB", "File MB", "Queries", "With matches", "Equal to a plain scan"],
        [[index.n_words, cost.cpu, int(cost.peak_mb), size, len(scanned), n_answered, n_equal]],
    )
    return stage.path


def _paper_settings(model: Model, craft: Corpus, index: Path) -> None:
    for backoff in (False, True):
        rows = []
        for threshold in (0, 5, 8):
            baseline = _tagging_run(model, craft, ContextSettings(threshold=threshold))
            rows.append(
                [threshold, f"none ({baseline.n_unknown:,} words)", *baseline.compared_with(baseline)]
            )
            for name, (matches, queries) in PAPER_SETTINGS.items():
                contextual = _tagging_run(
                    model, craft, ContextSettings(matches, threshold, queries, backoff), index
                )
                rows.append([threshold, name, *contextual.compared_with(baseline)])
                if (threshold, queries) == (0, "all"):
                    counts = contextual.counts
        rule = "back-off" if backoff else "the paper's rule"
        print_table(f"maxent on CRAFT: {rule}", ["T", "Queries", *COLUMNS], rows)
        answers = [
            [query, n, *(100 * counts.get(f"{query}: {what}", 0) / n for what in ("answered", "enough"))]
            for query, _, outcome in (name.partition(": ") for name in counts)
            if outcome == "asked" and (n := counts[f"{query}: asked"])
        ]
        print_table(f"Answers at T = 0: {rule}", ["Query", "Asked", "Any match %", "10 matches %"], answers)


def run(bench: Bench) -> None:
    maxent = Model.load(_maxent(bench))
    english = {name: _gold(bench.english(f"{name.lower()}-dev")) for name in ("CRAFT", "GUM", "EWT")}
    index = _index(bench, maxent, english["CRAFT"])
    _paper_settings(maxent, english["CRAFT"], index)

    _defaults(bench, maxent, english, index)


def _defaults(bench: Bench, maxent: Model, english: dict[str, Corpus], index: Path) -> None:
    halves = np.array_split(np.arange(english["CRAFT"].n_sentences), 2)
    english = {
        f"CRAFT, half {k}": english["CRAFT"].select(half) for k, half in enumerate(halves, 1)
    } | english
    options = ("--column", "xpos", "--lang", "en")
    default = bench.stage("contexts/auto-en-xpos.wtag", "train", bench.english("ewt-train"), *options)
    rows = []
    for model in (maxent, Model.load(default.path)):
        for name, gold in english.items():
            baseline, contextual = (
                _tagging_run(model, gold, ContextSettings(), source) for source in (None, index)
            )
            rows.append([model.method, name, 100 * (1 - baseline.error), *contextual.compared_with(baseline)])
    print_table("Default settings", ["Method", "Text", "Without contexts %", *COLUMNS], rows)

    rows = []
    for lang in bench.languages(("de", "es", "sv", "tr")):
        folder = bench.folder(lang)
        options = ("--method", "maxent", "--lang", lang)
        small = bench.stage(f"contexts/{lang}.wtag", "train", folder / "speaker.conllu.gz", *options).path
        raw = bench.stage(f"contexts/{lang}.idx", "index", folder / f"bitext.{lang}.gz", "-m", small).path
        model, gold = Model.load(small), _gold(folder / "dev.conllu.gz", "upos")
        baseline, contextual = (
            _tagging_run(model, gold, ContextSettings(), source) for source in (None, raw)
        )
        right, fewer_errors, _, _, helped, _ = contextual.compared_with(baseline)
        rows.append([lang, 100 * (1 - baseline.error), right, fewer_errors, helped])
    rows.append(
        ["**mean**", *np.array([row[1:] for row in rows], float).mean(axis=0).tolist()] if rows else ["none"]
    )
    print_table("Other languages", ["Language", "Without contexts %", *COLUMNS[:2], "Helped %"], rows)
