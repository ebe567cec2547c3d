"""The tests run on the kind of build that was asked for, and so do the commands that they start."""

import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import weaktag_cli

SOURCE = Path(__file__).resolve().parent.parent / "weaktag_cli"
PACKAGE = Path(weaktag_cli.__file__).parent
BOUNDS_MESSAGE = b"Out of bounds on buffer access"  # Cython puts it in a module that checks an index


def test_modules_that_index_arrays_check_bounds_exactly_when_that_is_asked_for():
    checking = set()
    for source in SOURCE.rglob("*.pyx"):
        name = ".".join(source.relative_to(SOURCE.parent).with_suffix("").parts)
        binary = Path(import_module(name).__file__)
        assert binary.is_relative_to(PACKAGE)
        if BOUNDS_MESSAGE in binary.read_bytes():
            checking.add(source.stem)
    if os.environ.get("WEAKTAG_BOUNDSCHECK") == "1":
        assert checking >= {"_kernels", "_decoder", "_crf", "_trellis", "_maxent", "_aligner"}
    else:
        assert not checking


def test_commands_load_the_same_package(tmp_path):
    command = [sys.executable, "-c", "import weaktag_cli; print(weaktag_cli.__file__)"]
    for folder in SOURCE.parent, tmp_path:
        found = subprocess.check_output(command, cwd=folder, text=True).strip()
        assert os.path.samefile(found, weaktag_cli.__file__)


def test_windows_is_pointed_to_wsl_before_anything_is_compiled():
    script = (
        "import Cython.Build, setuptools.command.build_ext, runpy, sys; "
        "sys.platform = 'win32'; runpy.run_path('setup.py')"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[1], capture_output=True)
    assert (done.returncode, b"wsl --install" in done.stderr) == (1, True)
