import gzip
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from weaktag_cli import InputError, ShardsFailed, UsageError, build_index, tag_files, tag_shards

TEXTS = {"a.txt": b"La casa es grande.\n", "b.txt.gz": gzip.compress(b"Vengo del mercado.\n"), "empty": b""}


@pytest.fixture
def model(sample_models, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, data in TEXTS.items():
        write(name, data)
    return shutil.copy(sample_models("es"), "model.wtag")


def write(name, data=b"Hola.\n"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(data)
    return name


def outputs(folder="out"):
    return sorted(str(path.relative_to(folder)) for path in Path(folder).rglob("*") if _is_output(path))


def _is_output(path):
    return path.is_file() and (path.parent.name, path.suffix) != (".weaktag", ".json")


@pytest.mark.parametrize("options", [{}, {"output_format": "conllu", "jobs": 2}])
def test_each_output_is_what_tagging_its_shard_alone_gives(model, options):
    report = tag_shards(TEXTS, "out", **options)
    assert report.tagged == {name: f"out/{name}" for name in TEXTS}
    assert outputs() == sorted(TEXTS)
    for name in TEXTS:
        tag_files(name, f"alone-{name}", **options)
        assert Path("out", name).read_bytes() == Path(f"alone-{name}").read_bytes()


def test_a_rerun_tags_only_what_is_missing_or_has_changed(model):
    tag_shards(TEXTS, "out")
    write("out/a.txt", b"corrected/VERB\n")
    assert list(tag_shards(TEXTS, "out", model=shutil.copy(model, "renamed"), jobs=2).skipped) == list(TEXTS)
    assert Path("out/a.txt").read_bytes() == b"corrected/VERB\n"
    os.remove("out/empty")
    write("a.txt", TEXTS["a.txt"].replace(b"casa", b"mesa"))
    os.utime("a.txt", ns=(1, 1))  # as long as before, and older than its output
    assert list(tag_shards(TEXTS, "out").tagged) == ["a.txt", "empty"]
    assert b"mesa/" in Path("out/a.txt").read_bytes()


def test_outputs_of_another_model_or_other_options_are_made_again(model, sample_models, samples):
    build_index([samples / "bitext.es"], "index", lang="es")
    for options in (
        {},
        {"model": sample_models("en")},
        {"dictionary": write("dict", b"casa\tVERB\n")},
        {"dictionary": write("other", b"casa\tADJ\n")},
        {"splits": write("splits", b"casa\tca sa\n")},
        {"contexts": "index"},
        {"input_format": "tokens"},
        {"output_format": "jsonl"},
    ):
        assert tag_shards("a.txt", "out", **options).tagged, options
        assert tag_shards("a.txt", "out", **options).skipped, options


@pytest.mark.parametrize("damage", [b"", b"[]", b'{"shard": 1}', b"\xff"])
def test_a_damaged_record_means_unfinished(model, damage):
    tag_shards("a.txt", "out")
    next(Path("out/.weaktag").iterdir()).write_bytes(damage)
    assert tag_shards("a.txt", "out").tagged


def test_shards_of_one_name_keep_their_folders(model):
    tag_shards([write("in/x/part", b"uno\n"), write("in/y/part", b"dos\n"), "in/y/../y/part"], "out")
    assert outputs() == ["x/part", "y/part"]
    assert Path("out/y/part").read_bytes().startswith(b"dos/")


def test_a_folder_stands_for_its_files_but_not_hidden_ones_or_outputs(model):
    for name in "in/x/part", "in/top", "in/.hidden", "in/.git/config":
        write(name)
    os.symlink("..", "in/x/loop")
    for _ in range(2):
        tag_shards("in", "in/out")
        assert outputs("in/out") == ["top", "x/part"]


def test_a_later_run_does_not_replace_the_output_of_another_shard(model):
    tag_shards(write("x/part", b"uno\n"), "out")
    with pytest.raises(ShardsFailed) as caught:
        tag_shards(write("y/part", b"dos\n"), "out")
    assert "output of another shard" in str(caught.value.report.failed["y/part"])
    assert Path("out/part").read_bytes().startswith(b"uno/")
    shutil.rmtree("x")
    assert tag_shards("y/part", "out").tagged


def test_bad_shards_are_reported_and_the_rest_finish_without_dask(weaktag, model):
    os.mkfifo("pipe")
    os.makedirs("out/taken")
    bad = [write("latin", b"bien\ncaf\xe9\n"), "absent", "pipe", write("taken")]
    write("site/distributed.py", b"raise ImportError")
    path = os.pathsep.join(filter(None, ["site", os.environ.get("PYTHONPATH")]))
    done = weaktag("tag", *bad, *TEXTS, "--output-dir", "out", code=1, env={"PYTHONPATH": path})
    places = [line.split(": ")[1] for line in done.stderr.splitlines()[:-1]]
    assert places == ["absent", "pipe", "latin:2", "out/taken"]
    assert done.stderr.endswith("shards: 3 tagged, 0 finished already, 4 failed\n")
    assert outputs() == sorted(TEXTS)


@pytest.mark.parametrize("kill_at", ["stream.Worker.decode", "shard_folder.os.replace"])
def test_a_kill_leaves_the_old_output_and_the_next_run_clears_up(model, kill_at):
    tag_shards("a.txt", "out")
    old = Path("out/a.txt").read_bytes()
    code = f"""if True:
        import os, weaktag_cli
        from weaktag_cli.tagging import shard_folder, stream
        {kill_at} = lambda *_: os.kill(os.getpid(), 9)
        weaktag_cli.tag_shards("a.txt", "out", output_format="jsonl")"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == -signal.SIGKILL
    assert Path("out/a.txt").read_bytes() == old
    assert sorted(os.listdir("out")) == [".weaktag", "a.txt"]
    assert len(outputs()) == 2
    assert tag_shards("a.txt", "out", output_format="jsonl").tagged
    assert outputs() == ["a.txt"]


@pytest.mark.parametrize(
    ("shards", "folder", "options", "error", "message"),
    [
        ("a.txt", ".", {}, InputError, "a.txt: this input is also an output"),
        ("in/model.wtag", ".", {}, InputError, "^model.wtag: this input is also an output"),
        ("a.txt", "empty", {}, InputError, "empty: cannot write in it"),
        ("-", "out", {}, UsageError, "not standard input"),
        ([], "out", {}, UsageError, "needs the shards"),
        ("a.txt", "out", {"confidence": True}, UsageError, "not probabilities"),
        ("a.txt", "out", {"encoding": "nonesuch"}, UsageError, "no encoding named"),
        ("a.txt", "out", {"cluster": ""}, UsageError, "--cluster is empty"),
    ],
)
def test_refusals(model, shards, folder, options, error, message):
    write("in/model.wtag")
    with pytest.raises(error, match=message):
        tag_shards(shards, folder, **options)
    assert Path("a.txt").read_bytes() == TEXTS["a.txt"]
    assert outputs() == []


def test_a_cluster_without_dask_names_the_extra(model, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(UsageError, match="extra named cluster"):
        tag_shards("a.txt", "out", cluster="tcp://127.0.0.1:8786")


def test_options_that_do_not_go_together(weaktag, model):
    assert "--output-dir" in weaktag("tag", "a.txt", "--cluster", "tcp://127.0.0.1:8786", code=2).stderr
    assert "either" in weaktag("tag", "a.txt", "--output-dir", "out", "-o", "file", code=2).stderr
