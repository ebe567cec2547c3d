import os
import subprocess
import sys

import pytest

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import open_binary
from weaktag_cli.fileio.output import check_output, open_output


def write(path, *parts, **options):
    with open_output(path, **options) as out:
        for part in parts:
            out.write(part)
            out.flush()


@pytest.mark.parametrize("suffix", [".gz", ".bz2", ".xz", ".zst"])
def test_a_name_asks_for_compression_and_the_bytes_are_reproducible(tmp_path, suffix):
    one, other, plain = (tmp_path / (name + suffix) for name in ("one", "other", "plain"))
    write(one, b"abc\n" * 1000)
    write(other, b"abc\n" * 300, b"abc\n" * 700)
    write(plain, b"abc", compress=False)
    assert one.read_bytes() == other.read_bytes()
    assert one.stat().st_size < 200
    assert plain.read_bytes() == b"abc"
    with open_binary(one) as file:
        assert file.read() == b"abc\n" * 1000


def test_an_error_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "out").write_bytes(b"old")
    with pytest.raises(TypeError):
        write(tmp_path / "out", b"new", None)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("out", b"old")]


@pytest.mark.parametrize(
    ("before", "during", "left"),
    [
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))", "pass", 1),
        ("pass", "os.kill(os.getpid(), 9)", 2),
    ],
    ids=["full disk", "kill"],
)
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, before, during, left):
    (tmp_path / "out").write_bytes(b"old")
    script = (
        f"import os, resource\nfrom weaktag_cli.fileio.output import open_output\n{before}\n"
        f"with open_output({str(tmp_path / 'out')!r}) as out:\n out.write(bytes(1 << 20))\n {during}"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert done.returncode == -9 or b"out: cannot write it: File too large" in done.stderr
    assert (tmp_path / "out").read_bytes() == b"old"
    assert len(list(tmp_path.iterdir())) == left


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_unbuffered_standard_output_is_named():
    script = (
        "from weaktag_cli.fileio.output import open_output\nwith open_output('-') as out: out.write(b'a')"
    )
    with open("/dev/full", "wb") as full:
        done = subprocess.run([sys.executable, "-u", "-c", script], stdout=full, stderr=subprocess.PIPE)
    assert b"<stdout>: cannot write it: No space" in done.stderr


def test_links_and_permissions_are_kept(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    write(tmp_path / "link", b"new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").read_bytes() == b"new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_devices_pipes_and_descriptors_are_written_in_place(tmp_path, capfdbinary):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write(tmp_path / "pipe", b"piped")
    assert os.read(reader, 10) == b"piped"
    os.close(reader)
    for path in "-", "/dev/stdout", "/dev/fd/1", os.devnull:
        write(path, b"x")
    assert capfdbinary.readouterr().out == b"xxx"


def test_a_bad_output_is_refused_before_any_work(tmp_path):
    (tmp_path / "in").touch()
    os.link(tmp_path / "in", tmp_path / "same")
    for name, cause in ("no/such", "No such file"), (".", "folder"), ("same", "also the output"):
        with pytest.raises(InputError, match=cause):
            check_output(tmp_path / name, [None, tmp_path / "in"])
    check_output(tmp_path / "new", [tmp_path / "in"])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "same"]
