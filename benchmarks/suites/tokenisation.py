"""Word and sentence F1 of the tokeniser on the text of the dev files, by what its rules were made from."""

from pathlib import Path
from statistics import mean

from benchmarks.harness import LOW_RESOURCE, PAPER, Bench, print_table
from weaktag_cli.corpus import Corpus
from weaktag_cli.evaluation.spans import Layout, match_words
from weaktag_cli.formats.files import read_lines
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.scanning import Scanner
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.tagset import UPOS
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.splits import token_rules

SENTENCES_PER_LINE = 10


class Gold:
    """A treebank, and its ``# text`` lines run together into paragraphs."""

    def __init__(self, path: Path) -> None:
        texts = [
            line.partition("=")[2].strip() for _, line in read_lines(path) if line.startswith("# text =")
        ]
        starts = range(0, len(texts), SENTENCES_PER_LINE)
        self.text = "".join(" ".join(texts[first : first + SENTENCES_PER_LINE]) + "\n" for first in starts)
        self.layout = Layout.of(read_corpus(path))

    def tokenised(self, rules: TokenRules) -> Corpus:
        scanner = Scanner(rules)
        scanner.scan(self.text.encode(), "text")
        return scanner.corpus()

    def scores(self, rules: TokenRules) -> tuple[float, float]:
        """Word F1 and sentence F1, in percent."""
        gold, found = self.layout, Layout.of(self.tokenised(rules))
        if found.text != gold.text:
            raise SystemExit("the tokens do not spell the treebank's text")
        n_words = int((match_words(gold, found) >= 0).sum())
        n_sentences = len(gold.sentences & found.sentences)
        return (
            200 * n_words / (len(gold.spans) + len(found.spans)),
            200 * n_sentences / (len(gold.sentences) + len(found.sentences)),
        )


def _languages(bench: Bench) -> None:
    words, sentences = [], []
    for lang in bench.languages(PAPER + LOW_RESOURCE):
        folder = bench.folder(lang)
        gold, labelled = Gold(folder / "dev.conllu.gz"), read_corpus(folder / "gold1000.conllu")
        raw = read_corpus(folder / f"bitext.{lang}.gz", input_format="text")
        dictionary = read_dictionary(folder / "dictionary.tsv.gz", tags=UPOS, lang=lang)
        scores = [
            gold.scores(token_rules(None)),
            gold.scores(token_rules(None, corpora=[labelled])),
            gold.scores(token_rules(lang)),
            gold.scores(token_rules(lang, corpora=[raw], dictionary=dictionary)),
            gold.scores(token_rules(lang, corpora=[raw, labelled], dictionary=dictionary)),
        ]
        words.append([lang, *(word for word, _ in scores)])
        sentences.append([lang, *(sentence for _, sentence in scores)])
    header = [
        "Language",
        "Nothing",
        "1,000 gold words",
        "--lang",
        "+ dictionary, raw text",
        "+ 1,000 gold words",
    ]
    for title, rows, digits in ("Word F1", words, 2), ("Sentence F1", sentences, 1):
        if rows:
            means = [mean(column) for column in list(zip(*rows, strict=True))[1:]]
            print_table(title, header, [*rows, ["mean", *means]], digits)


def _treebanks(bench: Bench) -> None:
    czech = bench.data / "czech"
    rows = []
    for name, lang, train, dev in [
        ("English EWT", "en", bench.english("ewt-train"), bench.english("ewt-dev")),
        ("English GUM", "en", bench.english("ewt-train"), bench.english("gum-dev")),
        ("Czech CAC", "cs", czech / "train.conllu.gz", czech / "dev.conllu.gz"),
    ]:
        gold, corpus = Gold(dev), read_corpus(train)
        made = token_rules(lang), token_rules(None, corpora=[corpus]), token_rules(lang, corpora=[corpus])
        rows.append([name, *("{:.2f} / {:.1f}".format(*gold.scores(rules)) for rules in made)])
    print_table("With a treebank: word F1 / sentence F1", ["Text", "--lang", "Treebank", "Both"], rows)


def run(bench: Bench) -> None:
    _languages(bench)
    _treebanks(bench)
