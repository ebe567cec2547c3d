"""Every array and setting of every stored file is damaged in turn, under a right checksum."""

import random
from collections import Counter
from pathlib import Path

import pytest

from fuzz import targets
from fuzz.damage import every_damage
from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.fileio import container
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.registry import ENGINES
from weaktag_cli.methods.training import train
from weaktag_cli.model import Model
from weaktag_cli.stages.bootstrap.columns import FurtherColumns
from weaktag_cli.stages.bootstrap.inputs import Inputs
from weaktag_cli.stages.bootstrap.workdir import WorkDir

pytestmark = [pytest.mark.usefixtures("confined"), pytest.mark.filterwarnings("error::RuntimeWarning")]

MODELS = ["hbal", "word-tables", "tag-parts", "hmm-paper", "shmm-me", "maxent", "ecoc", "ecoc-linear"]


def check_every_damage(original, kind, use, path, spared=(), spared_arrays=()):
    """Each damaged file is either used without a fault, or refused in one line that names it."""
    meta, arrays = container.unpack(original.read_bytes(), kind, original)
    kept = {name: meta.pop(name) for name in spared}
    whole = {name: arrays.pop(name) for name in list(arrays) if name.startswith(spared_arrays)}
    outcomes, faults = Counter(), []
    for what, header, contents in every_damage(meta, arrays, random.Random(0)):
        path.unlink(missing_ok=True)
        path.write_bytes(b"".join(container.pack(kind, {**header, **kept}, {**contents, **whole})))
        try:
            use(path)
            outcomes["used"] += 1
        except InputError as error:
            outcomes["refused"] += 1
            if error.path != str(path) or len(error.cause) > 300:
                faults.append(f"{what}: {error!s:.400}")
        except Exception as error:
            faults.append(f"{what}: {error!r:.200}")
    assert not faults, "\n".join(faults)
    assert outcomes["refused"] > outcomes["used"] > 0


@pytest.mark.parametrize("name", MODELS)
def test_a_model(stored, tmp_path, name):
    shared = () if name == "hbal" else ("tokeniser", "settings", "method", "column", "engine")
    check_every_damage(stored / f"{name}.wtag", container.MODEL, targets.model, tmp_path / "m.wtag", shared)


def test_a_segmenter_with_every_part(stored, tmp_path):
    model = Model.load(stored / "segmenter.wtag")
    assert model.tokeniser["segmenter"].keys() == {"words", "spellings", "sentences"}
    spared = model.meta().keys() - {"tokeniser"}
    others = tuple(name for name in model.arrays if not name.startswith("segmenter."))
    check_every_damage(Path(model.path), container.MODEL, targets.model, tmp_path / "m.wtag", spared, others)


def test_those_models_cover_every_engine_and_array(stored):
    def parts(paths):
        files = [container.load(path, container.MODEL) for path in paths]
        names = ((meta["engine"], name) for meta, arrays in files for name in [*arrays, *meta["params"]])
        return {
            (engine, name) for engine, name in names if not name.startswith(("segmenter.", "morphology."))
        }

    covered = parts(stored / f"{name}.wtag" for name in MODELS)
    assert covered == parts(stored.glob("*.wtag"))
    assert {engine for engine, _ in covered} == ENGINES.keys() - {"stacked"}  # which the next test makes


def test_a_stacked_model_with_every_layer(samples, tmp_path):
    gold, table = tmp_path / "gold.conllu", tmp_path / "table.tsv"
    words = [
        ("La", "el", "DET", "Gender=Fem"),
        ("casa", "casa", "NOUN", "Number=Sing"),
        ("sol", "sol", "NOUN", "_"),
    ]
    rows = (
        f"{n}\t{w}\t{lemma}\t{tag}\t{tag[0]}{n}\t{feats}\t_\t_\t_\t_\n"
        for n, (w, lemma, tag, feats) in enumerate(words, 1)
    )
    gold.write_text("".join(rows) + "\n")
    table.write_text(
        "".join((samples / "inflections.es.tsv").read_text("utf-8").splitlines(True)[::9]), "utf-8"
    )
    further = FurtherColumns("es", "xpos", True, True, [table], [gold], [], ReadOptions())
    inputs = Inputs("es", [table], [], [], [gold], [], [], ReadOptions())
    train("crf", read_corpus(gold), iterations=1).save(tmp_path / "upos.wtag")
    model = further.added_to(Model.load(tmp_path / "upos.wtag"), inputs, WorkDir(tmp_path / "work"), 0)
    assert model.arrays.strings("morphology.layers") == ["tables", "feats tables", "lemma tables"]
    # The labellers are of one kind, so one stands for all.
    spared = ("tokeniser", "settings", "method", "column", "engine", "params", "lang")
    twins = (
        "morphology.tables.",
        "labeller.weights.",
        "labeller.sets.",
        "morphology.hints.",
        "morphology.lemma.weights.s",
    )
    check_every_damage(Path(model.path), container.MODEL, targets.model, tmp_path / "m.wtag", spared, twins)


def test_an_index(stored, tmp_path):
    check_every_damage(stored / "es.index", container.INDEX, targets.index, tmp_path / "damaged.index")


def test_a_checkpoint(tmp_path):
    corpus = Corpus.from_tagged([[("we", "P"), ("fish", "V")], [("a", "D"), ("fish", "N")]])
    (features := tmp_path / "features.txt").write_text("tag[-1]\nword[0]\nword[-1] word[0]\n")

    def resume(path, iterations=2):
        options = {"dev": corpus, "features": features, "checkpoint": path, "iterations": iterations}
        predict(train("perceptron", corpus, **options), corpus)

    resume(original := tmp_path / "first.checkpoint", 1)
    path = tmp_path / "damaged.checkpoint"
    check_every_damage(original, container.CHECKPOINT, resume, path)
