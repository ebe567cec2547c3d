"""The commands other than ``tag`` in a shell's hands: a closed pipe, a signal, the C locale."""

import os
import signal
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "weaktag_cli", "-q"]
C_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


@pytest.mark.parametrize(
    "line",
    [
        "build-dict wordlist.es.tsv -o -",
        "align --source bitext.en --target bitext.es -o -",
        "eval es-dev.conllu es-dev.conllu",
        "info es-dev.conllu",
    ],
)
def test_a_closed_pipe_is_a_silent_stop(line, samples):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        done = subprocess.run([*COMMAND, *line.split()], cwd=samples, stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (-signal.SIGPIPE, b"")


@pytest.mark.parametrize(
    ("command", "stop"), [("train", signal.SIGINT), ("index", signal.SIGTERM), ("build-dict", signal.SIGKILL)]
)
def test_a_signal_is_a_silent_stop_that_leaves_the_old_output(command, stop, tmp_path):
    os.mkfifo(tmp_path / "in")
    (tmp_path / "out").write_text("old")
    process = subprocess.Popen(
        [*COMMAND, command, "in", "-o", "out"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    )
    with open(tmp_path / "in", "w"):  # this waits until the command is reading
        process.send_signal(stop)
        assert (process.communicate(timeout=60)[1], process.returncode) == (b"", -stop)
    assert {path.name for path in tmp_path.iterdir()} == {"in", "out"}
    assert (tmp_path / "out").read_text() == "old"


def test_reports_are_utf_8_in_the_c_locale(weaktag, tmp_path):
    for name, tag in ("gold", "AÑO"), ("other", "Y"):
        (tmp_path / name).write_text(f"niño\t{tag}\nél\tY\n", "utf-8")
    assert "AÑO" in weaktag("eval", "gold", "other", env=C_LOCALE, cwd=tmp_path).stdout
    assert "AÑO" in weaktag("info", "gold", env=C_LOCALE, cwd=tmp_path).stdout
