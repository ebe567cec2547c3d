"""A real Dask cluster on loopback: a scheduler in this process, and two worker processes."""

import glob
import json
import logging
import os
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dask
import pytest
from distributed import LocalCluster

from weaktag_cli import ShardsFailed, UsageError, WeaktagError, tag_shards
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.integrations import cluster as runner
from weaktag_cli.tagging.shard_folder import Shard
from weaktag_cli.tagging.shards import ShardOptions, Task

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
NO_PAGES = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}

# Run in each worker. It logs each pipeline that arrives and each shard that starts. A shard named "slow"
# stops halfway, the first time, until its worker is killed; one named "deadly" kills every worker it meets.
PRELOAD = """
import os, pathlib, time
from weaktag_cli.integrations.cluster import PipelinePlugin
from weaktag_cli.tagging.shards import ShardOptions

notes, setup, tag = pathlib.Path({notes!r}), PipelinePlugin.setup, ShardOptions.tag

def noting_setup(self, worker):
    with open(notes / "received", "a") as file:
        print(self.name, os.getpid(), file=file)
    setup(self, worker)

def troubled_tag(self, pipeline, paths, out):
    with open(notes / "started", "a") as file:
        print(os.path.basename(paths[0]), file=file)
    if paths[0].endswith("deadly"):
        os._exit(1)
    if paths[0].endswith("slow") and not (notes / "stalled").exists():
        out.write(b"half/NOUN of/ADP " * 10_000)
        out.flush()
        (notes / "stalled").symlink_to(notes)
        (notes / "pid").symlink_to(str(os.getpid()))
        time.sleep(120)
    tag(self, pipeline, paths, out)

def dask_setup(worker):
    PipelinePlugin.setup, ShardOptions.tag = noting_setup, troubled_tag
"""


@pytest.fixture(scope="module")
def notes(tmp_path_factory):
    return tmp_path_factory.mktemp("notes")


@pytest.fixture(scope="module")
def cluster(notes):
    (notes / "preload.py").write_text(PRELOAD.format(notes=str(notes)))
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 1, "temporary-directory": str(notes)}),
        LocalCluster(
            n_workers=2, threads_per_worker=1, preload=[str(notes / "preload.py")], **LOOPBACK, **NO_PAGES
        ) as running,
    ):
        yield running


@pytest.fixture
def shards(sample_models, samples, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WEAKTAG_MODEL", str(sample_models("es")))
    lines = (samples / "bitext.es").read_bytes().splitlines(keepends=True)
    Path("in").mkdir()
    for n in range(8):
        Path(f"in/part{n}").write_bytes(b"".join(lines[n::8]))
    return Path("in")


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_the_command_gives_the_local_output_and_sends_the_model_once_to_each_worker(
    weaktag, cluster, shards, notes
):
    (shards / "bad").write_bytes(b"bien\ncaf\xe9\n")
    Path("dict").write_text("casa\tVERB\n")
    (notes / "received").write_text("")
    address = "--cluster", cluster.scheduler_address
    done = weaktag("tag", shards, "--dict", "dict", "--output-dir", "out", *address, code=1)
    first, last = done.stderr.splitlines()
    assert "in/bad:2: byte 0xE9" in first
    assert last == "shards: 8 tagged, 0 finished already, 1 failed"
    received = (notes / "received").read_text().splitlines()
    assert len(received) == len(set(received)) == 2
    assert not [name for name in cluster.scheduler.worker_plugins if name.startswith("weaktag")]

    (shards / "bad").write_bytes(b"bien\n")
    again = tag_shards(shards, "out", dictionary="dict", cluster=cluster.scheduler_address)
    assert (list(again.tagged), len(again.skipped)) == (["in/bad"], 8)
    tag_shards(shards, "local", dictionary="dict")
    assert contents("out") == contents("local")


def test_a_worker_killed_in_the_middle_of_a_shard_changes_nothing(cluster, shards, notes):
    (shards / "part3").rename(shards / "part3-slow")
    (notes / "started").write_text("")
    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(tag_shards, shards, "out", cluster=cluster.scheduler_address)
        wait_for(lambda: (notes / "pid").is_symlink() or run.done())
        # Path.rglob would fail when the other worker removes a folder.
        drafts = glob.glob("out/**/.part3*.part", recursive=True, include_hidden=True)
        assert any(Path(draft).read_bytes().startswith(b"half/") for draft in drafts)
        assert not Path("out/part3-slow").exists()
        os.kill(int(os.readlink(notes / "pid")), signal.SIGKILL)
        assert len(run.result(120).tagged) == 8
    assert sorted((notes / "started").read_text().split()) == sorted([*os.listdir(shards), "part3-slow"])
    tag_shards(shards, "local")
    assert contents("out") == contents("local")


def test_a_shard_that_kills_every_worker_is_reported_and_their_replacements_finish(cluster, shards):
    (shards / "deadly").write_text("Hola.\n")
    with pytest.raises(ShardsFailed) as caught:
        tag_shards(shards, "out", cluster=cluster.scheduler_address)
    assert "died" in caught.value.report.failed["in/deadly"].cause
    assert (list(caught.value.report.failed), len(caught.value.report.tagged)) == (["in/deadly"], 8)
    assert not list(Path("out").rglob("*.work"))
    (shards / "deadly").unlink()
    tag_shards(shards, "local")
    assert contents("out") == contents("local")


def test_a_task_that_dask_repeats_leaves_its_finished_output_alone(cluster, shards):
    tag_shards(shards / "part0", "out", cluster=cluster.scheduler_address)
    [record] = Path("out/.weaktag").glob("*.json")
    task = Task(
        Shard("in/part0", "out", "part0"), json.loads(record.read_bytes()), ShardOptions(ReadOptions())
    )
    before = Path("out/part0").stat()
    # Without a pipeline, any attempt to tag would raise.
    assert list(runner.run_on_cluster(cluster.scheduler_address, None, [task])) == [(task, None)]
    assert os.path.samestat(before, Path("out/part0").stat())


def test_workers_with_another_version_are_refused(cluster, shards, monkeypatch):
    monkeypatch.setattr(runner, "__version__", "0.0.0")
    with pytest.raises(WeaktagError, match=r"install 0\.0\.0 on all"):
        tag_shards(shards, "out", cluster=cluster.scheduler_address)
    assert os.listdir("out") == [".weaktag"]


def test_a_scheduler_without_workers_is_waited_for_until_it_is_lost(shards, caplog):
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "2s"}),
        ThreadPoolExecutor(1) as pool,
        LocalCluster(n_workers=0, **LOOPBACK, **NO_PAGES) as empty,
    ):
        run = pool.submit(tag_shards, shards, "out", cluster=empty.scheduler_address)
        wait_for(lambda: empty.scheduler.tasks or run.done())
    assert "no workers yet" in caplog.text
    with pytest.raises(WeaktagError, match="the scheduler was lost"):
        run.result(120)


def test_addresses_that_lead_nowhere(shards):
    with pytest.raises(UsageError, match="takes an address"):
        tag_shards(shards, "out", cluster="tcp://127.0.0.1:port")
    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "200ms"}):
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(WeaktagError, match="no Dask scheduler answers"):
            tag_shards(shards, "out", cluster=f"tcp://127.0.0.1:{closed.getsockname()[1]}")
