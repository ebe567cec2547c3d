"""Table 2 of Li, Graça and Taskar (2012) on our data, and what the four HMMs cost to train.

The models train on the target side of the bitext, never on the dev text. Their settings were chosen on the
speaker files of the paper's languages. The treebank dictionaries have seen the answers, as in the paper, but
come from at most 40,000 words of another genre, so they are weaker bounds than the paper's. The supervised
rows train on the first sentences of the speaker file, with no dictionary or raw text.
"""

from collections import Counter
from pathlib import Path
from statistics import mean

from benchmarks.harness import LOW_RESOURCE, PAPER, Bench, Stage, percent, print_table
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.storage import read_dictionary, write_dictionary
from weaktag_cli.methods.predict import predict
from weaktag_cli.model import Model

METHODS = ("hmm", "shmm", "hmm-me", "shmm-me")


def run(bench: Bench) -> None:
    if languages := bench.languages(PAPER):
        accuracy_on_12_tags(bench, languages)
        costs(bench, languages)
    if languages := bench.languages():
        accuracy_on_upos(bench, languages)
    supervised(bench)


def wiktionary(bench: Bench, lang: str) -> Path:
    return bench.folder(lang) / "dictionary.tsv.gz"


def from_dictionary(
    bench: Bench, lang: str, method: str, dictionary: Path | None = None, tagset: str = "universal"
) -> Stage:
    """A model from the target side of the bitext and a dictionary, by default Wiktionary."""
    name = f"hmm/{lang}.{method}.{dictionary.stem if dictionary else 'wiktionary'}.{tagset}.wtag"
    inputs = [
        "--dict",
        dictionary or wiktionary(bench, lang),
        "--raw",
        bench.folder(lang) / f"bitext.{lang}.gz",
    ]
    return bench.stage(name, "train", "--method", method, *inputs, "--lang", lang, "--tagset", tagset)


def treebank_dictionaries(bench: Bench, lang: str) -> tuple[Path, Path]:
    """Upper bounds, as in the paper, made with the dev words: those that Wiktionary has, and all."""
    gold = [bench.folder(lang) / name for name in ("speaker.conllu.gz", "dev.conllu.gz")]
    whole = bench.stage(f"hmm/{lang}/all.tsv", "build-dict", *gold, "--tagset", "universal").path
    covered = bench.path(f"hmm/{lang}/covered.tsv")
    if not covered.exists():
        listed = read_dictionary(wiktionary(bench, lang), lang=lang)
        entries = {word: tags for word, tags in read_dictionary(whole).entries.items() if listed.lookup(word)}
        write_dictionary(Dictionary(entries), covered)
    return covered, whole


def from_sentences(bench: Bench, lang: str, n_sentences: int) -> Stage:
    gold = bench.path(f"hmm/{lang}/first-{n_sentences}.conllu")
    if not gold.exists():
        with gold.open("wb") as out:
            write_conllu(
                read_corpus([bench.folder(lang) / "speaker.conllu.gz"]).select(range(n_sentences)), out
            )
    options = ["--method", "shmm-me", "--lang", lang, "--tagset", "universal"]
    return bench.stage(f"hmm/{lang}.first-{n_sentences}.wtag", "train", gold, *options)


def accuracy_on_12_tags(bench: Bench, languages: list[str]) -> None:
    rows: dict[str, list[float]] = {}
    for lang in languages:
        covered, whole = treebank_dictionaries(bench, lang)
        models = {f"Wiktionary, {method}": from_dictionary(bench, lang, method) for method in METHODS}
        models["Covered treebank dictionary"] = from_dictionary(bench, lang, "shmm-me", covered)
        models["Whole treebank dictionary"] = from_dictionary(bench, lang, "shmm-me", whole)
        models |= {f"Supervised, {n} sentences": from_sentences(bench, lang, n) for n in (50, 100)}
        for name, model in models.items():
            rows.setdefault(name, []).append(percent(bench.folder(lang) / "dev.conllu.gz", model.path))
    table = [[name, *scores, mean(scores)] for name, scores in rows.items()]
    print_table("Accuracy on the 12 universal tags", ["Training", *languages, "Mean"], table)


def costs(bench: Bench, languages: list[str]) -> None:
    """Whole commands, reading included. Each column is the largest over the languages."""
    rows = []
    for method in METHODS:
        stages = [from_dictionary(bench, lang, method) for lang in languages]
        settings = [Model.load(stage.path).settings for stage in stages]
        words = [one["words"] for one in settings]
        rows.append(
            [
                method,
                f"{min(words):,} to {max(words):,}",
                max(len(one["likelihoods"]) for one in settings),
                max(stage.cost.cpu for stage in stages),
                round(max(stage.cost.peak_mb for stage in stages)),
            ]
        )
    header = ["Method", "Words", "Most iterations", "Most CPU s", "Most MB"]
    print_table("Cost of training from Wiktionary", header, rows)


def accuracy_on_upos(bench: Bench, languages: list[str]) -> None:
    scores: dict[str, float] = {}
    seconds = []
    confusions: Counter[tuple[str, str]] = Counter()
    n_words = 0
    for lang in languages:
        stage = from_dictionary(bench, lang, "shmm-me", tagset="upos")
        dev = bench.folder(lang) / "dev.conllu.gz"
        scores[lang] = percent(dev, stage.path)
        seconds.append(stage.cost.cpu)
        if lang in PAPER:
            model, gold = Model.load(stage.path), read_corpus([dev])
            pairs = zip(gold.gold(), predict(model, gold), strict=True)
            confusions.update((gold.tags.names[a], model.tags.names[b]) for a, b in pairs if a >= 0)
            n_words += gold.n_words
    groups = {"Paper mean": PAPER, "Low-resource mean": LOW_RESOURCE}
    for name, group in groups.items():
        if members := [scores[lang] for lang in group if lang in scores]:
            scores[name] = mean(members)
    print_table("shmm-me on UPOS", [*scores, "Most CPU s"], [[*scores.values(), max(seconds)]])
    errors = [[a, b, 100 * n / n_words] for (a, b), n in confusions.most_common() if a != b]
    print_table(
        "Its commonest confusions in the paper's languages", ["Gold", "Given", "% of words"], errors[:8]
    )


def supervised(bench: Bench) -> None:
    ewt, czech = bench.english("ewt-train"), bench.data / "czech" / "train.conllu.gz"
    tasks = [("EWT", ewt, column, method) for column in ("upos", "xpos") for method in METHODS]
    rows = []
    for name, gold, column, method in [*tasks, ("Czech", czech, "xpos", "hmm")]:
        if not gold.exists():
            continue
        stage = bench.stage(
            f"hmm/{name}.{column}.{method}.wtag", "train", gold, "--method", method, "--column", column
        )
        accuracy = percent(gold.with_name(gold.name.replace("train", "dev")), stage.path)
        n_tags = len(Model.load(stage.path).tags)
        rows.append([name, n_tags, method, accuracy, stage.cost.cpu])
    header = ["Treebank", "Tags", "Method", "Accuracy", "Training, CPU s"]
    print_table("Supervised on a whole treebank", header, rows)
