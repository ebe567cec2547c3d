import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from weaktag_cli import Model, Tagger, evaluate


@pytest.fixture
def run(tmp_path):
    """Run a program in ``tmp_path``, with this Python's weaktag on the PATH and outside any other make."""
    command = tmp_path / "bin" / "weaktag"
    command.parent.mkdir()
    command.write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m weaktag_cli "$@"\n')
    command.chmod(0o755)
    env = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    env["PATH"] = f"{command.parent}{os.pathsep}{env['PATH']}"

    def run(*args, code=0):
        done = subprocess.run(args, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=600)
        assert done.returncode == code, done.stderr
        return done.stdout

    return run


ROOT = Path(__file__).resolve().parent.parent
# Today's demo, and each release's own, which must run unchanged. Equal scripts are run once.
SCRIPTS = [*sorted(ROOT.glob("tests/compatibility/demo-*.sh")), ROOT / "examples" / "demo.sh"]
DEMOS = list({script.read_bytes(): script for script in reversed(SCRIPTS)}.values())


@pytest.mark.parametrize("script", DEMOS, ids=lambda script: script.name)
def test_the_demo_ends_with_a_spanish_tagger_and_says_what_its_score_is_worth(script, run, samples, tmp_path):
    shown = run("sh", script, samples, "demo")
    score = evaluate(samples / "es-dev.conllu", model=tmp_path / "demo" / "model.wtag").accuracy
    assert score > 0.8
    assert f"\n{100 * score:.2f}\n" in shown
    assert "not a measure of accuracy" in shown
    tagger = Tagger.load(tmp_path / "demo" / "model.wtag")
    first = tagger.tag_text((samples / "input.txt").read_text("utf-8"))[0]
    assert " ".join(f"{token.word}/{token.tag}" for token in first) in shown


@pytest.mark.skipif(not shutil.which("make"), reason="there is no make")
def test_the_experiment_runs_in_parallel_and_redoes_only_what_has_changed(run, samples, tmp_path):
    data, out = shutil.copytree(samples, tmp_path / "data"), tmp_path / "out"
    # English is the second language: its own translation, with the treebank as its word list.
    shutil.copy(data / "en-train.conllu", data / "wordlist.en.tsv")
    makefile = samples.parent / "examples" / "experiment" / "Makefile"
    make = "make", "-j4", "-f", makefile, "DATA=data", "LANGS=es en", "METHODS=hbal hmm"
    run(*make)
    header, *rows = (line.split("\t") for line in (out / "scores.tsv").read_text().splitlines())
    assert header == ["language", "method", "accuracy"]
    assert [row[:2] for row in rows] == [["es", "hbal"], ["es", "hmm"], ["en", "hbal"], ["en", "hmm"]]
    for lang, method, score in rows:
        model = Model.load(out / lang / f"{method}.wtag")
        assert (model.lang, model.method) == (lang, method)
        assert score == f"{100 * evaluate(data / f'{lang}-dev.conllu', model=model).accuracy:.2f}"

    assert "weaktag" not in run(*make)
    (data / "wordlist.es.tsv").write_bytes(b"caf\xe9\tnoun\n")
    before = (out / "es" / "dict.tsv").read_bytes()
    redone = run(*make, code=2)
    assert redone.count("weaktag") == redone.count("build-dict data/wordlist.es.tsv") == 1
    assert (out / "es" / "dict.tsv").read_bytes() == before
