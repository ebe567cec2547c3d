"""The two ways to make word vectors: their cost on 9 million words, and the taggers that they give."""

from pathlib import Path

from benchmarks.harness import Bench, Stage, percent, print_table
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.writing import write_conllu

U_WORDS = 50_000


def english_vectors(bench: Bench, method: str = "svd") -> Stage:
    return bench.stage(
        f"vectors/en.{method}.vec", "embed", *bench.english_raw(), "--lang", "en", "--method", method
    )


def treebank_dictionary(
    bench: Bench, name: str, column: str, *treebanks: Path, min_share: float = 0.01
) -> Path:
    options = ["--column", column, "--min-share", min_share]
    return bench.stage(f"vectors/{name}.dict.tsv", "build-dict", *treebanks, *options).path


def ewt_dictionary(bench: Bench, column: str = "xpos") -> Path:
    """The paper's kind of dictionary: from the text that is scored as well as from the rest."""
    return treebank_dictionary(bench, f"ewt-{column}", column, *map(bench.english, ("ewt-train", "ewt-dev")))


def first_words(bench: Bench, source: Path, n_words: int, tagged: bool = False) -> Path:
    """The leading sentences of a treebank as CoNLL-U, without tags or with XPOS."""
    path = bench.path(f"vectors/{source.parent.name}.{n_words}.{'tagged' if tagged else 'raw'}.conllu")
    if not path.exists():
        text = read_corpus(source, column="xpos").head(n_words)
        with open(path, "wb") as out:
            write_conllu(
                text if tagged else text.unlabelled(text.vocab, text.words, text.offsets), out, "xpos"
            )
    return path


def ewt_ecoc(
    bench: Bench,
    name: str,
    *options: object,
    n_words: int = U_WORDS,
    dictionary: Path | None = None,
    column: str = "xpos",
    vectors: str = "svd",
) -> Stage:
    """ECOC in the paper's set-up, but for what the arguments change."""
    inputs = ["--dict", dictionary or ewt_dictionary(bench, column), "--column", column, "--lang", "en"]
    inputs += ["--raw", first_words(bench, bench.english("ewt-train"), n_words)]
    inputs += ["--vectors", english_vectors(bench, vectors).path]
    return bench.stage(f"vectors/{name}.wtag", "train", "--method", "ecoc", *inputs, *options)


def _english(bench: Bench) -> None:
    dev, gold = bench.english("ewt-dev"), first_words(bench, bench.english("ewt-train"), 5000, tagged=True)
    supervised = ["train", gold, "--method", "perceptron", "--column", "xpos", "--lang", "en"]
    without = bench.stage("vectors/perceptron.wtag", *supervised)
    rows: list[list[object]] = [["none", "", "", "", percent(dev, without.path)]]
    for method in "svd", "ranking":
        vectors = english_vectors(bench, method)
        ecoc = ewt_ecoc(bench, method, vectors=method)
        perceptron = bench.stage(f"vectors/perceptron.{method}.wtag", *supervised, "--vectors", vectors.path)
        accuracies = [percent(dev, model.path) for model in (ecoc, perceptron)]
        rows.append([method, vectors.cost.cpu, round(vectors.cost.peak_mb), *accuracies])
    header = ["Vectors", "CPU s", "Peak MB", "ECOC", "Perceptron, 5,000 tagged words"]
    print_table("Vectors from the English raw text, and XPOS accuracy on EWT dev", header, rows)


def _small_texts(bench: Bench) -> None:
    rows = []
    for lang in bench.languages(["es", "id", "tr", "wo"]):
        folder = bench.folder(lang)
        supervised = ["train", folder / "speaker.conllu.gz", "--method", "perceptron", "--lang", lang]
        models = [bench.stage(f"vectors/{lang}.wtag", *supervised)]
        for method in "svd", "ranking":
            options = [folder / f"bitext.{lang}.gz", "--lang", lang, "--method", method]
            vectors = bench.stage(f"vectors/{lang}.{method}.vec", "embed", *options)
            models.append(
                bench.stage(f"vectors/{lang}.{method}.wtag", *supervised, "--vectors", vectors.path)
            )
        rows.append([lang, *(percent(folder / "dev.conllu.gz", model.path) for model in models)])
    title = "Vectors from a bitext's target side: UPOS accuracy of a perceptron on 4,000 tagged words"
    print_table(title, ["Language", "none", "svd", "ranking"], rows)


def run(bench: Bench) -> None:
    _english(bench)
    _small_texts(bench)
