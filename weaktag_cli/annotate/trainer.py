"""Keeps the model up with the answers, in the background.

After each few answers the last full model is fine-tuned, which takes a moment. Beside that, ``bootstrap``
runs again in full, which takes longer and gives the model that ``make`` would.
"""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from weaktag_cli.annotate.project import Project
from weaktag_cli.annotate.store import Store
from weaktag_cli.errors import WeaktagError, log
from weaktag_cli.methods.linear.fine_tuning import fine_tuned
from weaktag_cli.model import Model
from weaktag_cli.stages.answer_files import SPLITS
from weaktag_cli.stages.pool import Line, Pool
from weaktag_cli.stages.questions import Questions
from weaktag_cli.tokeniser.splits import read_splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_TICK = 0.2  # seconds
_QUICK_PAUSE = 1.0  # seconds between two fine-tunings
_FULL_ANSWERS, _FULL_IDLE = 25, 20.0  # a full run starts after so many changes, or seconds without one


@dataclass(frozen=True, eq=False)
class View:
    """A model, and the text as it cuts and tags it."""

    questions: Questions
    tokeniser: Tokeniser
    version: int  # of the answers that it knows

    @property
    def model(self) -> Model:
        return self.questions.model

    @property
    def pool(self) -> Pool:
        return self.questions.pool

    @cached_property
    def cutting(self) -> bytes:
        return self.tokeniser.to_bytes()


class Trainer:
    """``lock`` guards the store. Whoever holds it may call ``update``, and ``view`` is then up to date."""

    def __init__(
        self, project: Project, store: Store, lines: Sequence[Line], lock: threading.RLock, jobs: int | None
    ) -> None:
        self._project, self._store, self._lock, self._jobs = project, store, lock, jobs
        self._base = project.model()
        self._lines = Pool.distinct(lines)
        self._stopping = threading.Event()
        self._process: subprocess.Popen[str] | None = None
        self._threads = [
            threading.Thread(target=loop, daemon=True) for loop in (self._quick_loop, self._full_loop)
        ]
        self._n_views = 0
        self.problem: str | None = None  # why the last training failed
        self.saved_version = 0  # of the answers in the user's model
        self.is_rebuilding = False
        self.view = self._new_view(None)

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def update(self) -> None:
        """Learn from the answers now. Of two updates at once, that which began later stands."""
        with self._lock:
            self._n_views += 1
            number = self._n_views
        view = self._new_view(self.view)
        with self._lock:
            if number == self._n_views:
                self.view = view

    def stop(self) -> None:
        self._stopping.set()
        with self._lock:
            if self._process:
                self._process.kill()
        for thread in filter(threading.Thread.is_alive, self._threads):
            thread.join()

    def rebuild(self) -> bool:
        """Run ``bootstrap`` in full, and wait for it."""
        with tempfile.TemporaryDirectory(prefix="weaktag-answers-") as copy:
            with self._lock:
                version, now = self._store.version, time.time_ns()
                for name, data in self._store.trained_on().items():
                    Path(copy, name).write_bytes(data)
                os.utime(copy, ns=(now, now))
                if self._stopping.is_set() and threading.current_thread() in self._threads:
                    return False
                command = [
                    sys.executable,
                    "-P",
                    "-m",
                    "weaktag_cli.annotate.rebuild",
                    str(self._project.work),
                ]
                process = self._process = subprocess.Popen(
                    [*command, copy, str(self._jobs or 0)],
                    stdin=subprocess.DEVNULL,
                    stderr=subprocess.PIPE,
                    encoding="utf-8",
                    errors="replace",
                    start_new_session=True,  # Ctrl-C is the server's to handle
                    env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                )
            try:
                messages = process.communicate()[1].replace(copy, str(self._project.answers))
            finally:
                process.kill()
        if process.returncode == 0:
            self.saved_version, self.problem = version, None
        elif process.returncode > 0 or not self._stopping.is_set():
            self._fail(messages.strip().rpartition("\n")[2] or "the run was killed")
        return process.returncode == 0

    def _new_view(self, old: View | None) -> View:
        with self._lock:
            base, version, gold = self._base, self._store.version, self._store.gold()
            splits = read_splits([self._store.folder / SPLITS] if self._store.rows(SPLITS) else [])
        tokeniser, inputs = Tokeniser.of_model(base).with_splits(splits), self._project.inputs
        pool = old.pool if old and old.cutting == tokeniser.to_bytes() else Pool.cut(self._lines, tokeniser)
        questions = Questions(fine_tuned(base, gold), pool, inputs.gold, inputs.override)
        questions.chooser()  # the slow part, which a request should not wait for
        with self._lock:
            asked = [place for name in self._store.answered_files for place in self._store.answers(name)]
        pool.tokens_at(asked)
        return View(questions, tokeniser, version)

    def _quick_loop(self) -> None:
        tried = self.view.version
        while not self._stopping.wait(_TICK):
            if tried != self._store.version:
                tried = self._store.version
                try:
                    self.update()
                except (WeaktagError, OSError) as error:
                    self._fail(str(error))
                self._stopping.wait(_QUICK_PAUSE)

    def _full_loop(self) -> None:
        tried, seen, since = self.saved_version, self._store.version, time.monotonic() - _FULL_IDLE
        while not self._stopping.wait(_TICK):
            if seen != self._store.version:
                seen, since = self._store.version, time.monotonic()
            if seen - tried >= _FULL_ANSWERS or (seen != tried and time.monotonic() - since > _FULL_IDLE):
                tried, self.is_rebuilding = seen, True
                try:
                    if self.rebuild():
                        self._base = self._project.model()
                        self.update()
                except (WeaktagError, OSError) as error:
                    self._fail(str(error))
                finally:
                    self.is_rebuilding = False

    def _fail(self, cause: str) -> None:
        self.problem = cause
        log.warning("the answers are saved, but training failed: %s", cause)
