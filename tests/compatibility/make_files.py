"""Make one small stored file of every kind from data_samples/, and record what weaktag does with each.

    python -m tests.compatibility.make_files tests/compatibility/VERSION

Run it for a release that changes a format. The folders of earlier releases are never made again.
"""

import json
import shutil
import sys
import tempfile
from contextlib import chdir
from itertools import pairwise
from pathlib import Path

from weaktag_cli import build_dictionary, build_index, embed_text, project, tag_files, train_model
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.methods.predict import posteriors
from weaktag_cli.methods.registry import load_engine
from weaktag_cli.model import Model
from weaktag_cli.rawtext.contexts.index import ContextIndex
from weaktag_cli.tokeniser.build import build_tokeniser

SAMPLES = Path(__file__).resolve().parents[2] / "data_samples"
N_PAIRS = 30

_GOLD = {"corpora": "gold.conllu", "iterations": 3}
_RAW = {"raw": "raw.txt", "dictionary": "es.dict.tsv"}
MODELS = {
    "auto": {"method": "auto", **_GOLD},
    "perceptron": {"method": "perceptron", **_GOLD, "override": SAMPLES / "override.es.tsv"},
    "hbal": {"method": "hbal", "corpora": "projected.conllu", "iterations": 3},
    "crf": {"method": "crf", "corpora": "projected.conllu", "iterations": 3},
    "hmm": {"method": "hmm", **_RAW, "iterations": 3, "decoding": "viterbi"},
    "shmm": {"method": "shmm", **_RAW, "iterations": 3, "tagset": "universal"},
    "hmm-me": {"method": "hmm-me", **_RAW, **_GOLD},
    "shmm-me": {"method": "shmm-me", **_RAW, "iterations": 3, "tagset": "universal"},
    "maxent": {"method": "maxent", **_GOLD},
    "ecoc": {"method": "ecoc", **_RAW, "vectors": "es.vec", "code_length": 9},
    "ecoc-linear": {"method": "ecoc", **_RAW, "vectors": "es.vec", "code_length": 9, "learner": "linear"},
    "word-tables": {"method": "crf", **_GOLD, "dictionary": "es.dict.tsv", "vectors": "es.vec"},
    "segmenter": {"method": "hbal", **_GOLD, "corpora": "fused.conllu", "segmenter": "learned"},
    "segmenter-raw": {"method": "hmm", **_RAW, "iterations": 3, "clitics": "des- re- -s -mente"},
    "columns": {"method": "auto", **_GOLD, "corpora": "analysed.conllu", "column": "all"},
    "hmm-paper": {"method": "hmm", **_RAW, "iterations": 3, "paper": True},
    "tag-parts": {"method": "perceptron", **_GOLD, "corpora": "positional.conllu", "column": "xpos"},
}
"""File name -> how it is trained. The last has over 64 tags, so its weights are sparse."""


def _positional(line):
    """A word's row with an invented positional tag: its class, then some facts of its spelling."""
    cells = line.split("\t")
    if cells[0].isdigit():
        word, upos = cells[1].lower(), cells[3]
        cells[4] = f"{upos[0]}{upos[-1]}{'F' if 'a' in word else 'M'}{'SP'[word[-1] == 's']}{len(word) % 7}"
    return "\t".join(cells)


def _analysed(line):
    """A word's row with an invented lemma and number."""
    cells = line.split("\t")
    if cells[0].isdigit():
        word = cells[1].lower()
        cells[2], cells[5] = word.removesuffix("s") or word, "Number=Plur" if word.endswith("s") else "_"
    return "\t".join(cells)


def _fused(sentence):
    """A sentence whose first article is a letter on the next word, as in a language with proclitics."""
    rows = [line for line in sentence.split("\n") if line[:1].isdigit() and "-" not in line.split("\t")[0]]
    for place, (one, other) in enumerate(pairwise(row.split("\t") for row in rows)):
        if one[3] == "DET" and other[1].isalpha():
            rows.insert(place, f"{one[0]}-{other[0]}\t{one[1][0]}{other[1]}" + "\t_" * 8)
            break
    return "\n".join(rows) + "\n\n"


def _write_inputs():
    """Slices of the samples, in the current folder."""
    lines = (SAMPLES / "bitext.es").read_bytes().splitlines(keepends=True)
    Path("raw.txt").write_bytes(b"".join(lines[:N_PAIRS]))
    gold = (SAMPLES / "es-gold.conllu").read_text("utf-8")
    Path("gold.conllu").write_text(gold, "utf-8")
    Path("positional.conllu").write_text("\n".join(map(_positional, gold.split("\n"))), "utf-8")
    Path("analysed.conllu").write_text("\n".join(map(_analysed, gold.split("\n"))), "utf-8")
    sentences = (SAMPLES / "es-dev.conllu").read_text("utf-8").split("\n\n")[:N_PAIRS]
    Path("fused.conllu").write_text("".join(map(_fused, sentences)), "utf-8")
    source = (SAMPLES / "en-train.conllu").read_bytes().split(b"\n\n")[:N_PAIRS]
    Path("source.conllu").write_bytes(b"\n\n".join(source) + b"\n\n")
    embed_text(["raw.txt"], "es.vec", dimensions=4, min_count=1, lang="es")


def make_files(folder):
    """Write the models, the index, the dictionary, the projected corpus and the text to tag."""
    folder = Path(folder).resolve()
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(SAMPLES / "input.txt", folder / "input.txt")
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):  # so that no model records a path
        _write_inputs()
        build_dictionary(SAMPLES / "wordlist.es.tsv", lang="es", output="es.dict.tsv")
        project("source.conllu", "raw.txt", dictionary="es.dict.tsv", lang="es", output="projected.conllu")
        build_index(["raw.txt"], "es.index", lang="es")
        for name in "es.dict.tsv", "projected.conllu", "es.index":
            shutil.copyfile(name, folder / name)
        for name, how in MODELS.items():
            train_model(output=folder / f"{name}.wtag", lang="es", jobs=1, **how)


def behaviour(path):
    """What weaktag makes of a stored file, as lines of text and perhaps some probabilities."""
    if path.suffix == ".wtag":
        return _model_behaviour(path)
    if path.suffix == ".index":
        index = ContextIndex(path, lambda words: [True] * len(words))
        patterns = ("la", None), (None, "."), ("en", None, None), (None, "de", None)
        return {"lines": [f"{pattern} {index.matches(pattern, 5)}" for pattern in patterns]}
    if path.suffix == ".tsv":
        entries = read_dictionary(path).entries
        lines = [f"{word} {' '.join(tags)}" for word, tags in entries.items()]
        return {"lines": [f"{len(lines)} words", *lines[::25]]}
    corpus = read_corpus(path)
    labels = (",".join(corpus.tags.names[tag] for tag in corpus.sets[s]) for s in corpus.candidates)
    lines = [" ".join(f"{word}/{next(labels)}" for word in words) for words in corpus.sentences()]
    return {"lines": [*lines, f"multiword tokens {sorted(corpus.multiwords.items())}"]}


def _model_behaviour(path):
    text, model = path.with_name("input.txt"), Model.load(path)
    with tempfile.TemporaryDirectory() as scratch:
        tag_files(text, output := Path(scratch, "tagged"), model=path)
        found = {"lines": output.read_text("utf-8").splitlines()}
        if path.stem == "columns":
            tag_files(text, output, model=path, fields="lemma,feats")
            found["lines"] += output.read_text("utf-8").splitlines()
    if load_engine(model).has_posteriors:
        best = posteriors(model, read_corpus(text, tokeniser=build_tokeniser(None)).head(1)).max(axis=1)
        found["probabilities"] = [round(probability, 4) for probability in best.tolist()]
    return found


def stored_files(folder):
    return [path for path in sorted(folder.iterdir()) if path.name not in ("input.txt", "expected.json")]


def main(folder):
    make_files(folder)
    expected = {path.name: behaviour(path) for path in stored_files(folder)}
    (folder / "expected.json").write_text(json.dumps(expected, ensure_ascii=False, indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
