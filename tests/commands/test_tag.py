import gzip
import re
import select
import signal
import subprocess
import sys

import pytest

from weaktag_cli import build_index
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.training import train
from weaktag_cli.tokeniser.build import build_tokeniser


@pytest.fixture(scope="module")
def trained(samples):
    corpus = read_corpus(samples / "en-train.conllu")
    return train("perceptron", corpus, tokeniser=build_tokeniser(None, corpora=[corpus]))


@pytest.fixture(scope="module")
def model(trained, tmp_path_factory):
    path = tmp_path_factory.mktemp("tag") / "model.wtag"
    trained.save(path)
    return path


def test_a_saved_model_streams_the_tags_that_it_predicts_in_memory(
    weaktag, trained, model, samples, tmp_path
):
    weaktag("tag", samples / "en-dev.conllu", "-m", model, "-o", tmp_path / "out.gz", "--jobs", 2)
    found = read_corpus(tmp_path / "out.gz")
    expected = predict(trained, read_corpus(samples / "en-dev.conllu"))
    assert [found.tags.names[tag] for tag in found.gold()] == [trained.tags.names[tag] for tag in expected]


def test_compressed_standard_input_in_the_c_locale_with_the_default_model(weaktag, model):
    done = weaktag(
        "tag", stdin=gzip.compress("Zoë doesn’t.\n".encode()), env={"LC_ALL": "C"}, cwd=model.parent
    )
    assert [item.rpartition("/")[0] for item in done.stdout.decode().split()] == ["Zoë", "does", "n’t", "."]


def test_dictionary_splits_and_encoding(weaktag, model, tmp_path):
    (tmp_path / "dict").write_text("thé\tVERB\nof\tNOUN\n", "utf-8")
    (tmp_path / "splits").write_text("ofthé\tof thé\n", "utf-8")
    options = "--dict", tmp_path / "dict", "--splits", tmp_path / "splits", "--encoding", "latin-1"
    done = weaktag("tag", "-m", model, *options, stdin="Ofthé\n".encode("latin-1"))
    assert done.stdout.decode() == "Of/NOUN thé/VERB\n"


def test_errors_leave_files_alone(weaktag, model, tmp_path):
    (tmp_path / "in").write_bytes(b"fine\ncaf\xe9\n")
    done = weaktag("tag", tmp_path / "in", "-m", model, "-o", tmp_path / "out", code=1)
    assert done.stderr.count("\n") == 1
    assert "in:2: " in done.stderr
    assert (
        "also the output"
        in weaktag("tag", tmp_path / "in", "-m", model, "-o", tmp_path / "in", code=1).stderr
    )
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGPIPE])
def test_an_open_pipe_is_answered_at_once_and_stops_silently(model, jobs, stop):
    command = [sys.executable, "-m", "weaktag_cli", "tag", "-m", model, "--jobs", jobs]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)

    def default_interrupt():  # a shell's background jobs ignore it
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, bufsize=0, preexec_fn=default_interrupt, **pipes) as process:
        for word in b"one", b"two":
            process.stdin.write(word + b"\n")
            assert select.select([process.stdout], [], [], 60)[0]
            assert process.stdout.readline().startswith(word + b"/")
        if stop == signal.SIGINT:
            process.send_signal(stop)
        else:
            process.stdout.close()
            process.stdin.write(b"three\n")
        assert process.wait(60) == -stop
        assert process.stderr.read() == b""


def test_no_heavy_module_is_imported(weaktag, model):
    done = weaktag("tag", "-m", model, stdin="A dog.\n", env={"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {
        "regex",
        "scipy",
        "conllu",
        "rich",
        "tqdm",
        "xopen",
        "concurrent",
        "tomllib",
        "sklearn",
    }


def test_contexts_are_reported(weaktag, model, samples, tmp_path):
    build_index([samples / "bitext.en"], tmp_path / "index")
    done = weaktag("tag", "-m", model, "--contexts", tmp_path / "index", stdin="I saw the zorb.\n")
    assert re.fullmatch(r"contexts were found for \d of [1-9] unknown words\n", done.stderr)
