"""Every command's library call with small inputs for each of its files, so that tests can cross the two."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from unittest.mock import patch

import weaktag_cli as wt
from tests.compatibility.make_files import SAMPLES
from weaktag_cli.methods.weak import labelling
from weaktag_cli.tagset import UPOS


def _head(name, n_pieces, end="\n"):
    return end.join((SAMPLES / name).read_text("utf-8").split(end)[:n_pieces]) + end


GOLD = _head("es-gold.conllu", 8, "\n\n")
TEXTS = {
    "gold": GOLD,
    "other": GOLD.replace("\tADV\t", "\tADJ\t"),
    "treebank": _head("en-train.conllu", 12, "\n\n"),
    "source": _head("bitext.en", 12),
    "text": _head("bitext.es", 12),
    "links": "0-0 1-1\n" * 12,
    "dictionary": "casa\tNOUN\ncasa\tVERB\nel\tDET\nen\tADP\nestá\tAUX\nestá\tVERB\nla\tDET\nniño\tNOUN\n",
    "override": "más\tADV\nla\tPRON\n",
    "splits": "está\test á\n",
    "tag_map": "AÑO\tNOUN\n" + "".join(f"{tag}\t{tag.replace('AUX', 'VERB')}\n" for tag in UPOS),
    "features": "# según Collins\ntag[-1]\nword[0]\nend1-2[0]\n",
    "vectors": "3 2\nel 1 0\nla 1 0.5\nestá 0 1\n",
}


@dataclass(frozen=True)
class Stage:
    """``call`` takes the files by the names in ``TEXTS``, then the output, a model and an encoding."""

    files: str
    call: Callable
    uses_model: bool = False
    writes: bool = True

    def inputs(self, folder, change=str.encode, **changed):
        """Write the inputs, each through ``change``, or as given by name."""
        folder.mkdir(exist_ok=True)
        for name in self.files.split():
            (folder / name).write_bytes(changed[name] if name in changed else change(TEXTS[name]))
        return {name: folder / name for name in self.files.split()}

    def run(self, files, output, model, encoding=None):
        """What the command writes or prints."""
        result = self.call(SimpleNamespace(**files), output, model, {"encoding": encoding})
        if self.writes:
            return Path(output).read_bytes()
        facts = result if isinstance(result, dict) else {**asdict(result), "settings": None}
        return json.dumps(facts, ensure_ascii=False).encode()


# fmt: off
STAGES = {
    "build-dict": Stage("dictionary gold override", lambda f, out, _, more: wt.build_dictionary(
        [f.dictionary, f.gold], override=f.override, output=out, **more)),
    "align": Stage("source text dictionary splits", lambda f, out, model, more: wt.align(
        f.source, f.text, dictionary=f.dictionary, splits=f.splits, source_model=model, output=out, **more
    ), uses_model=True),
    "project": Stage("source text dictionary override other", lambda f, out, model, more: wt.project(
        f.source, f.text, source_model=model, dictionary=f.dictionary, override=f.override, dev=f.other,
        output=out, **more), uses_model=True),
    "project-links": Stage("treebank text links tag_map", lambda f, out, _, more: wt.project(
        f.treebank, f.text, alignments=f.links, tag_map=f.tag_map, output=out, **more)),
    "train": Stage("gold other override splits tag_map features", lambda f, out, _, more: _train(
        f.gold, out, method="crf", dev=f.other, override=f.override, splits=f.splits, tag_map=f.tag_map,
        features=f.features, **more)),
    "train-raw": Stage("text dictionary", lambda f, out, _, more: _train(
        (), out, method="hmm", raw=f.text, dictionary=f.dictionary, **more)),
    "train-vectors": Stage("gold vectors", lambda f, out, _, more: _train(
        f.gold, out, method="hbal", vectors=f.vectors, **more)),
    "tag": Stage("text dictionary splits", lambda f, out, model, more: wt.tag_files(
        f.text, out, model=model, dictionary=f.dictionary, splits=f.splits, **more), uses_model=True),
    "eval": Stage("gold other dictionary tag_map", lambda f, _, __, more: wt.evaluate(
        f.gold, f.other, dictionary=f.dictionary, tag_map=f.tag_map, **more), writes=False),
    "eval-model": Stage("gold", lambda f, _, model, more: wt.evaluate(
        f.gold, model=model, **more), uses_model=True, writes=False),
    "embed": Stage("text splits", lambda f, out, _, more: wt.embed_text(
        f.text, out, splits=f.splits, dimensions=3, min_count=1, **more)),
    "index": Stage("text", lambda f, out, model, more: wt.build_index(
        f.text, out, model=model, **more), uses_model=True),
    "combine": Stage("gold other", lambda f, out, model, more: wt.combine_taggers(
        [f.gold], out, models=[model], tagged=[f.other], final=model, **more), uses_model=True),
    "bootstrap": Stage("text dictionary override gold splits", lambda f, out, _, more: _bootstrap(
        raw=f.text, dictionary=f.dictionary, override=f.override, gold=f.gold, splits=f.splits, output=out,
        **more)),
    "suggest": Stage("text override gold", lambda f, out, model, more: wt.suggest(
        f.text, out, model=model, override=f.override, gold=f.gold, **more), uses_model=True),
    "info": Stage("dictionary gold", lambda f, _, __, more: wt.describe(
        f.dictionary, corpus=f.gold, **more), writes=False),
    "info-corpus": Stage("gold", lambda f, _, __, more: wt.describe(f.gold, **more), writes=False),
}
# fmt: on


def _train(corpora, output, **options):
    return wt.train_model(corpora, output, iterations=1, jobs=1, **options)


def _bootstrap(**options):
    briefly = patch.object(labelling, "_ADAPTATION", replace(labelling._ADAPTATION, steps=3))
    with briefly, TemporaryDirectory() as work_dir:
        return wt.bootstrap("es", work_dir=work_dir, jobs=1, **options)
