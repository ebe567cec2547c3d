"""Run the targets under Atheris, one after another, each in a process of its own. Start it with run.sh."""

import argparse
import hashlib
import io
import logging
import os
import random
import shutil
import sys
import time
import traceback
import warnings
from contextlib import redirect_stderr
from pathlib import Path
from typing import TYPE_CHECKING, Any

import atheris

from fuzz.damage import random_damage, with_a_header_byte_changed

if TYPE_CHECKING:
    from fuzz.targets import Target

_SHARES = {"model": 4, "scanner": 2, "conllu": 2}  # of the time; the others have one
_RECIPE_BYTES = 13
_FOUND_ERRORS = 3  # an exit code that neither the sanitizer nor the fuzzer uses
_LIMITS = ["-timeout=60", "-rss_limit_mb=3000", "-malloc_limit_mb=1000", "-detect_leaks=0"]


class Session:
    """One target's run. A Python error is saved and the run goes on; the sanitizer's ends it."""

    def __init__(self, target: "Target", folder: Path) -> None:
        self._target, self._folder = target, folder
        self._seeds = target.seeds()
        self._places: set[tuple[str, int | None]] = set()  # where errors were raised
        self._n_runs = self._n_accepted = 0
        self._deadline = 0.0

    def fuzz(self, seconds: float, seed: int) -> None:
        corpus = self._folder / "corpus" / self._target.name
        corpus.mkdir(parents=True, exist_ok=True)
        for number, data in enumerate(self._seeds):
            (corpus / f"seed-{number}").write_bytes(bytes([number]) if self._target.kind else data)
        flags = [
            *_LIMITS,
            f"-seed={seed}",
            f"-max_len={_RECIPE_BYTES if self._target.kind else 2048}",
            f"-dict={Path(__file__).with_name('words.dict')}",
            f"-artifact_prefix={self._folder}/scratch/",
            "-len_control=0",
        ]
        self._deadline = time.process_time() + seconds
        atheris.Setup([sys.argv[0], *flags, str(corpus)], self._try)
        atheris.Fuzz()

    def _try(self, data: bytes) -> None:
        self._n_runs += 1
        data = self._stored_file(data) if self._target.kind else data
        try:
            self._n_accepted += self._target.run(data, self._folder / "scratch")
        except Exception as error:
            self._keep(data, error)
        if time.process_time() > self._deadline:
            counts = f"{self._n_runs:,} inputs, {self._n_accepted:,} accepted, {len(self._places)} findings"
            print(f"{self._target.name}: {counts}", flush=True)
            os._exit(_FOUND_ERRORS if self._places else 0)

    def _keep(self, data: bytes, error: Exception) -> None:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        if (place := (frame.filename, frame.lineno)) not in self._places:
            self._places.add(place)
            path = self._folder / "findings" / f"{self._target.name}-{hashlib.sha1(data).hexdigest()[:10]}"
            path.write_bytes(data)
            print(f"{path}: {error!r:.200} at {frame.filename}:{frame.lineno}", flush=True)

    def _stored_file(self, recipe: bytes) -> bytes:
        """The first byte picks a file, and each further four seed one damage to it."""
        from weaktag_cli.fileio import container

        kind = self._target.kind
        assert kind
        meta, arrays = container.unpack(self._seeds[sum(recipe[:1]) % len(self._seeds)], kind, "")
        damaged: tuple[Any, Any] = meta, arrays
        with warnings.catch_warnings(action="ignore"):
            for first in range(1, len(recipe), 4):
                damaged = random_damage(*damaged, random.Random(recipe[first : first + 4]))
        data, rng = b"".join(container.pack(kind, *damaged)), random.Random(recipe)
        return with_a_header_byte_changed(data, rng) if rng.random() < 0.1 else data


def _instrumented_targets(names: list[str], scratch: Path) -> list["Target"]:
    """The targets, tried on their seeds, so that all that they import on first use is instrumented."""
    with atheris.instrument_imports(include=["weaktag_cli"]), redirect_stderr(io.StringIO()):
        from fuzz.targets import TARGETS

        if unknown := set(names) - TARGETS.keys():
            sys.exit(f"there is no target {min(unknown)}; choose from {', '.join(TARGETS)}")
        targets = [TARGETS[name] for name in names or TARGETS]
        for target in targets:
            for data in target.seeds():
                target.run(data, scratch)
    return targets


def _passes(target: "Target", seconds: float, seed: int, folder: Path) -> bool:
    log = folder / f"{target.name}.log"
    if not (child := os.fork()):
        try:
            os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 2)
            Session(target, folder).fuzz(seconds, seed)
        finally:
            os._exit(2)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if code not in (0, _FOUND_ERRORS):
        finding = shutil.copyfile(folder / "scratch" / "input", folder / "findings" / f"{target.name}-crash")
        print(f"{finding}: a crash, a hang or a huge allocation; see {log}", flush=True)
    elif b"INITED cov:" not in log.read_bytes():
        print(f"{target.name}: the fuzzer was not guided by coverage; see {log}", flush=True)
        return False
    return code == 0


def main() -> None:
    parser = argparse.ArgumentParser(prog="fuzz/run.sh")
    parser.add_argument("seconds", nargs="?", type=float, default=600, help="CPU time, for all the targets")
    parser.add_argument("targets", nargs="*")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--folder", type=Path, default=Path("build/fuzz"))
    options = parser.parse_args()
    for name in "findings", "scratch":
        (options.folder / name).mkdir(parents=True, exist_ok=True)
    logging.disable()
    warnings.simplefilter("error", RuntimeWarning)
    targets = _instrumented_targets(options.targets, options.folder / "scratch")
    shares = [_SHARES.get(target.name, 1) for target in targets]
    passed = [
        _passes(target, options.seconds * share / sum(shares), options.seed, options.folder)
        for target, share in zip(targets, shares, strict=True)
    ]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
