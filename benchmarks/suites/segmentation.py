"""Word and sentence F1 of the learned segmenter, from running text, and what it costs in time and memory.

Treebanks: the segmenter is learnt from the training file, as by ``train``. The dev file's text has a line for
each paragraph, as in published scores. The other languages have ten sentences to a line, and learn as
``bootstrap`` does, from the dictionary and the bitext, whose English is tagged by a model of EWT.

Speed is that of whole processes on one thread, which take turns. If WEAKTAG_BASELINE names the folder of
another built version of weaktag, English is timed against that too.
"""

import gzip
import os
import sys
import time
from functools import cache
from pathlib import Path
from statistics import mean

from benchmarks.english_text import EnglishText
from benchmarks.harness import LOW_RESOURCE, PAPER, WEAKTAG, Bench, measure, print_table
from benchmarks.running_text import RunningText
from benchmarks.timing import cache_bytecode, median_costs, tag_command, words_per_second
from weaktag_cli.corpus import Corpus
from weaktag_cli.formats.bitext_files import read_sides
from weaktag_cli.formats.passages import read_passages
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.storage import read_dictionary, read_overrides
from weaktag_cli.methods.predict import predict
from weaktag_cli.model import Model
from weaktag_cli.tagset import UPOS
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.segmenter.settings import Learning, SegmenterSettings
from weaktag_cli.tokeniser.tokeniser import Tokeniser

SEVEN = {
    "Coptic-Scriptorium": "cop",
    "Hungarian-Szeged": "hu",
    "Korean-GSD": "ko",
    "Russian-Taiga": "ru",
    "Turkish-IMST": "tr",
    "Uyghur-UDT": "ug",
    "Vietnamese-VTB": "vi",
}
UNSPACED = {"Chinese-GSD": "zh", "Thai-TUD": "th", "Classical_Chinese-Kyoto": "lzh"}
RULES, AUTO = SegmenterSettings("rules"), SegmenterSettings()
ROUNDS = 3

# It does less than `tag`, which also writes its words.
_JIEBA = """
import sys, jieba
jieba.setLogLevel(40)
print(sum(len(jieba.lcut(line)) for line in open(sys.argv[1], encoding="utf-8")))
"""


def _with_mean(rows: list[list]) -> list[list]:
    return [*rows, ["**mean**", *map(mean, list(zip(*rows, strict=True))[1:])]]


def _english(bench: Bench) -> Path:
    return bench.stage("segmentation/en.wtag", "train", bench.english("ewt-train"), "--lang", "en").path


def treebanks(bench: Bench) -> None:
    header = ["Treebank", "Words, rules", "Words", "Sentences, rules", "Sentences", "Learning, CPU s"]
    for title, group in ("Seven treebanks", SEVEN), ("Treebanks without spaces", UNSPACED):
        rows = []
        for name, lang in group.items():
            train = bench.data / "treebanks" / name / "train.conllu.gz"
            if train.exists() and (not bench.only or lang in bench.only):
                corpus, dev = read_corpus(train), RunningText(train.with_name("dev.conllu.gz"))
                by_rules = dev.scores(build_tokeniser(lang, corpora=[corpus]))
                start = time.process_time()
                learned = build_tokeniser(
                    lang, corpora=[corpus], learning=Learning(AUTO, read_passages(train))
                )
                seconds, scores = time.process_time() - start, dev.scores(learned)
                rows.append([name, by_rules[0], scores[0], by_rules[1], scores[1], seconds])
        if rows:
            print_table(title, header, _with_mean(rows))


def _language(bench: Bench, folder: Path) -> list[object]:
    lang, gold, listed = folder.name, folder / "gold1000.conllu", folder / "dictionary.tsv.gz"
    english, target = read_sides(folder / "bitext.en.gz", folder / f"bitext.{lang}.gz")
    dictionary = read_dictionary(listed, tags=UPOS, lang=lang) if listed.exists() else None
    dev, override = (
        RunningText(folder / "dev.conllu.gz", 10),
        read_overrides([folder / "words100.tsv"], tags=UPOS, lang=lang),
    )

    @cache
    def source() -> Corpus:
        model = Model.load(_english(bench))
        text = english.corpus(Tokeniser.of_model(model)).head(400_000)
        return text.labelled(model.tags, predict(model, text))

    row: list[object] = [lang]
    for settings, words, corpora in [
        (RULES, None, []),
        (AUTO, None, []),
        (AUTO, override, []),
        (RULES, None, [read_corpus(gold)]),
        (AUTO, None, [read_corpus(gold)]),
    ]:
        start, learning = time.process_time(), Learning(settings, read_passages(gold), words, source)
        tokeniser = build_tokeniser(
            lang, texts=[target], corpora=corpora, dictionary=dictionary, learning=learning
        )
        seconds = time.process_time() - start
        row.append(dev.scores(tokeniser)[0])
    return [*row, seconds]


def languages(bench: Bench) -> None:
    header = [
        "Language",
        "Rules",
        "No gold",
        "100 words",
        "1,000 gold words, rules",
        "1,000 gold words",
        "CPU s",
    ]
    world = [
        path for path in sorted(bench.data.glob("world/*/")) if not bench.only or path.name in bench.only
    ]
    first = [bench.folder(lang) for lang in bench.languages(PAPER + LOW_RESOURCE)]
    for title, folders in ("World languages: word F1", world), ("The first eleven: word F1", first):
        if folders:
            print_table(title, header, _with_mean([_language(bench, folder) for folder in folders]))


def chinese_speed(bench: Bench) -> None:
    train = bench.data / "treebanks" / "Chinese-GSD" / "train.conllu.gz"
    model = bench.stage("segmentation/zh.wtag", "train", train, "--lang", "zh").path
    text, short, output = (bench.path(f"segmentation/zh.{name}") for name in ("text", "short", "inline"))
    data = gzip.decompress((bench.data / "world" / "zh" / "bitext.zh.gz").read_bytes())
    text.write_bytes(4 * data)
    short.write_bytes(data[: data.index(b"\n") + 1])
    measure(tag_command(model, text, "text"), output)
    n_words = len(output.read_bytes().split())
    commands = {
        "weaktag, segmenting and tagging": lambda path: tag_command(model, path, "text", "--jobs", 1),
        "jieba, segmenting": lambda path: [sys.executable, "-c", _JIEBA, path],
    }
    start_up, whole = (
        median_costs({name: command(path) for name, command in commands.items()}, ROUNDS)
        for path in (short, text)
    )
    rows = [
        [
            name,
            cost.cpu,
            start_up[name].cpu,
            words_per_second(n_words, cost.cpu - start_up[name].cpu),
            round(cost.peak_mb),
        ]
        for name, cost in whole.items()
    ]
    header = ["Program", "CPU s", "Of which start-up", "Words per CPU s, after it", "Peak MB"]
    print_table(f"Chinese, {n_words:,} words", header, rows, 2)
    rows = []
    for n_copies in 1, 4, 16:  # each copy's characters are shifted, so that new words keep coming
        shifts = ({code: code + shift for code in range(0x4E00, 0x9F00)} for shift in range(4 * n_copies))
        text.write_bytes(b"".join(data.decode().translate(shift).encode() for shift in shifts))
        rows.append(
            [text.stat().st_size >> 20, round(measure(tag_command(model, text, "text", "--jobs", 1)).peak_mb)]
        )
    print_table("Chinese, memory", ["MB of text", "Peak MB"], rows)


def english_speed(bench: Bench) -> None:
    text = EnglishText(bench, model := _english(bench)).text()
    commands = {"This version": tag_command(model, text, "text", "--jobs", 1)}
    if baseline := os.environ.get("WEAKTAG_BASELINE"):
        old, program = (
            bench.path("segmentation/baseline.wtag"),
            ["env", "-C", baseline, f"PYTHONPATH={baseline}", *WEAKTAG],
        )
        measure([*program, "train", bench.english("ewt-train"), "--lang", "en", "-o", old])
        commands["The baseline"] = [*program, "tag", "-m", old, text, "--input-format", "text", "--jobs", 1]
    rows = [
        [name, cost.cpu, round(cost.peak_mb)] for name, cost in median_costs(commands, 2 * ROUNDS + 1).items()
    ]
    print_table("English running text", ["weaktag", "CPU s", "Peak MB"], rows, 2)


def run(bench: Bench) -> None:
    treebanks(bench)
    languages(bench)
    cache_bytecode(bench)
    if not bench.only or "zh" in bench.only:
        chinese_speed(bench)
    if not bench.only or "en" in bench.only:
        english_speed(bench)
