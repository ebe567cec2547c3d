"""``suggest --tokens`` on the world languages, the honesty of ``check``, and how quick the page is.

speaker.conllu.gz is the text that is asked about, and its tags are the answers. They come in three rounds of
100. Between rounds, and for the curves, the model is fine-tuned as on the page. "In full" is ``bootstrap``
with the answers as ``--gold``, which also learns from how their sentences are cut, as it does from the 1,000
gold words. A wrong answer is another tag, drawn by how common each is. Scores are on the dev files.
"""

import json
import shutil
import subprocess
import time
from collections.abc import Callable, Iterable
from http.client import HTTPConnection
from itertools import islice
from pathlib import Path
from statistics import mean, median
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from benchmarks import bootstrapping
from benchmarks.evidence import bootstrapped
from benchmarks.harness import WEAKTAG, WORLD, Bench, measure, percent, print_table, with_means
from benchmarks.plots import plot_curves
from weaktag_cli import Estimate, Model
from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.passages import read_passages
from weaktag_cli.formats.questions import Answer, Asked, Sentence
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.linear.fine_tuning import fine_tuned
from weaktag_cli.methods.predict import accuracy, predict
from weaktag_cli.stages.pool import Pool, lines_of_passages
from weaktag_cli.stages.questions import Questions
from weaktag_cli.tagset import UPOS
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_INPUTS = "dict bitext"
_ROUNDS, _ROUND = 3, 100
_CHECK_SIZES, _CHECKS = (50, 200, 400), 400

Strategy = Callable[[Questions, int], Iterable[int]]
"""The tokens to ask about, given how many have been."""

STRATEGIES: dict[str, tuple[Strategy, float]] = {
    "chosen": (lambda questions, _: questions.chooser(), 0),
    "chosen, one in ten wrong": (lambda questions, _: questions.chooser(), 0.1),
    "random": (lambda questions, _: questions.random_tokens(), 0),
    "running": (lambda questions, done: range(done, questions.pool.corpus.n_words), 0),
}


class Speaker:
    def __init__(self, bench: Bench, lang: str) -> None:
        path = bench.folder(lang) / "speaker.conllu.gz"
        self.base = Model.load(bootstrapped(bench, lang, _INPUTS).path)
        self.dev, gold = read_corpus(path.with_name("dev.conllu.gz")), read_corpus(path).retagged(UPOS)
        tokeniser = Tokeniser.of_model(self.base)
        self.pool = Pool.of(lines_of_passages(read_passages(path), tokeniser), tokeniser)
        places = (place for index in range(gold.n_sentences) for place in Sentence.of(gold, index).places)
        self.truth = np.full(self.pool.corpus.n_words, -1)
        for place, tag in zip(places, gold.gold().tolist(), strict=True):
            self.truth[self.pool.tokens_at([place])] = tag

    def sitting(self, strategy: Strategy, error_rate: float) -> tuple[list[float], Corpus]:
        """The score before and after each round, and the sentences with their answers."""
        model, gold, random = self.base, None, np.random.default_rng(0)
        text, tags, scores = self.pool.corpus, np.full_like(self.truth, -1), [accuracy(model, self.dev)]
        for done in range(0, _ROUNDS * _ROUND, _ROUND):
            for token in islice(strategy(Questions(model, self.pool, gold, None), done), _ROUND):
                is_wrong, right = random.random() < error_rate, self.truth[token]
                tags[token] = random.choice(self.truth[self.truth != right]) if is_wrong else right
            sentences = np.unique(np.searchsorted(text.offsets, np.flatnonzero(tags >= 0), "right") - 1)
            gold = text.labelled(UPOS, tags).select(sentences)
            model = fine_tuned(self.base, gold)
            scores.append(accuracy(model, self.dev))
        assert gold is not None
        return [100 * score for score in scores], gold

    def write(self, gold: Corpus, path: Path) -> Path:
        """As ``suggest`` writes them, with the speaker's tags."""
        parts = []
        for index, tags in enumerate(np.split(gold.gold(), gold.offsets[1:-1])):
            sentence = self.pool.sentence(self.pool.index_of(Sentence.of(gold, index).letters) or 0)
            answers = {word: Answer(UPOS.names[tag]) for word, tag in enumerate(tags) if tag >= 0}
            parts.append(Asked.of(sentence).with_answers(answers).text)
        if not path.exists() or path.read_text("utf-8") != "".join(parts):
            path.write_text("".join(parts), "utf-8")
        return path

    def intervals(self, size: int) -> list[float]:
        """Over random samples of the dev file: how often the interval holds its accuracy, and its width."""
        right = predict(self.base, self.dev) == self.dev.retagged(self.base.tags).gold()
        random = np.random.default_rng(0)
        samples = (random.choice(right, size, replace=False) for _ in range(_CHECKS))
        found = [Estimate.of_counts(int(sample.sum()), size) for sample in samples]
        held = mean(item.low <= float(right.mean()) <= item.high for item in found)
        return [100.0 * held, 100 * mean(item.high - item.low for item in found)]


def _accuracy(bench: Bench, speakers: dict[str, Speaker]) -> None:
    curves: dict[str, list[list[float]]] = {name: [] for name in STRATEGIES}
    rows = {}
    for lang, speaker in speakers.items():
        sittings = {name: speaker.sitting(*how) for name, how in STRATEGIES.items()}
        for name, (scores, _) in sittings.items():
            curves[name].append(scores)
        answers = speaker.write(sittings["chosen"][1], bench.path(f"questions/{lang}.conllu"))
        full = bootstrapped(bench, lang, _INPUTS, ".answers", "--gold", answers)
        models = full, bootstrapped(bench, lang, f"{_INPUTS} gold")
        dev, chosen = bench.folder(lang) / "dev.conllu.gz", sittings["chosen"][0]
        rows[lang] = [chosen[0], chosen[-1], *(percent(dev, model.path) for model in models)]
    header = ["", "No answers", "300, fine-tuned", "300, in full", "1,000 running gold words"]
    print_table("UPOS with chosen words", header, with_means(rows), 2)
    means = {name: np.mean(scores, axis=0).tolist() for name, scores in curves.items()}
    sizes = range(0, _ROUNDS * _ROUND + 1, _ROUND)
    print_table("Mean UPOS by answers", ["Words", *map(str, sizes)], ([k, *v] for k, v in means.items()), 2)
    plot_curves({"world languages": means}, sizes, "answers", bench.path("questions/questions.svg"))
    print("The plot is questions/questions.svg in the cache.\n")


def _checks(speakers: Iterable[Speaker]) -> None:
    found = np.array([[speaker.intervals(size) for size in _CHECK_SIZES] for speaker in speakers])
    rows = zip(_CHECK_SIZES, found[..., 0].mean(0), found[..., 0].min(0), found[..., 1].mean(0), strict=True)
    print_table("The check", ["Words", "Intervals that hold, %", "In the worst language", "Width"], rows)


def _page(bench: Bench, lang: str) -> None:
    """A client answers with the first tag, once a second, and then waits for the full run."""
    shutil.rmtree(folder := bench.path("questions/page"), ignore_errors=True)
    folder.mkdir()
    options = ["--lang", lang, *bootstrapping.inputs(bench, lang, _INPUTS), "-o", folder / "model.wtag"]
    measure([*WEAKTAG, "bootstrap", *options])
    with subprocess.Popen([*WEAKTAG, "-q", "annotate", folder], stdout=subprocess.PIPE, text=True) as server:
        assert server.stdout
        url = urlsplit(server.stdout.readline().strip())

        def call(name: str, **body: object) -> Any:
            connection = HTTPConnection(url.netloc)
            data, headers = json.dumps({"tab": "", **body}), {"Content-Type": "application/json"}
            connection.request(
                "GET" if name == "status" else "POST", f"/api/{name}?{url.query}", data, headers
            )
            return json.load(connection.getresponse())

        try:
            state, waits, quick = call("state"), [], []
            for _ in range(60):
                question, start = state["question"], time.perf_counter()
                place = {"sentence": question["sentence"]["id"], "word": question["word"]}
                state = call("answer", **place, answer=question["tags"][0])
                waits.append(1000 * (time.perf_counter() - start))
                while call("status")["is_learning"]:
                    time.sleep(0.1)
                quick.append(time.perf_counter() - start)
                time.sleep(max(0, 1 - quick[-1]))
            while not (status := call("status"))["is_saved"] and not status["problem"]:
                time.sleep(0.2)
            full = time.perf_counter() - start
        finally:
            server.terminate()
    rows = [
        ["The next question, ms", median(waits), max(waits)],
        ["A model that knows the answer, s", median(quick), max(quick)],
        ["The model file after the last answer, s", full, full],
    ]
    print_table(f"The page, on {lang}", ["Wait for", "Median", "Longest"], rows)


def run(bench: Bench) -> None:
    if speakers := {lang: Speaker(bench, lang) for lang in bench.languages(WORLD)}:
        _accuracy(bench, speakers)
        _checks(speakers.values())
    if "uk" in speakers:
        _page(bench, "uk")
