"""Word and sentence F1 of the tokeniser on the text of the dev files, by what its rules were made from.

"Nothing" and "1,000 gold words" name no language. The last three columns add, in turn, our table for the
language, its dictionary with the target side of its bitext, and the gold words. "Treebank" is the training
file with no language named. The rules were developed on the speaker files and the English and Czech training
files.

Joining the sentences makes their ends harder to find than in real files, where many fall at a line's end.
"""

from statistics import mean

from benchmarks.harness import LOW_RESOURCE, PAPER, Bench, print_table
from benchmarks.running_text import RunningText
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.tagset import UPOS
from weaktag_cli.tokeniser.build import build_tokeniser

SENTENCES_PER_LINE = 10


def _languages(bench: Bench) -> None:
    words, sentences = [], []
    for lang in bench.languages(PAPER + LOW_RESOURCE):
        folder = bench.folder(lang)
        gold, labelled = (
            RunningText(folder / "dev.conllu.gz", SENTENCES_PER_LINE),
            read_corpus(folder / "gold1000.conllu"),
        )
        raw = read_corpus(folder / f"bitext.{lang}.gz", ReadOptions("text"), tokeniser=build_tokeniser(None))
        dictionary = read_dictionary(folder / "dictionary.tsv.gz", tags=UPOS, lang=lang)
        scores = [
            gold.scores(build_tokeniser(None)),
            gold.scores(build_tokeniser(None, corpora=[labelled])),
            gold.scores(build_tokeniser(lang)),
            gold.scores(build_tokeniser(lang, corpora=[raw], dictionary=dictionary)),
            gold.scores(build_tokeniser(lang, corpora=[raw, labelled], dictionary=dictionary)),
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
        gold, corpus = RunningText(dev, SENTENCES_PER_LINE), read_corpus(train)
        tokenisers = (
            build_tokeniser(lang),
            build_tokeniser(None, corpora=[corpus]),
            build_tokeniser(lang, corpora=[corpus]),
        )
        rows.append([name, *("{:.2f} / {:.1f}".format(*gold.scores(tokeniser)) for tokeniser in tokenisers)])
    print_table("With a treebank: word F1 / sentence F1", ["Text", "--lang", "Treebank", "Both"], rows)


def run(bench: Bench) -> None:
    _languages(bench)
    _treebanks(bench)
