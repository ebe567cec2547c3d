"""Run ``bootstrap`` again with the answers so far: ``python -m weaktag_cli.annotate.rebuild WORK COPY JOBS``.

It is a process of its own, so that the page stays quick, and it reads a copy of the answers, which may change
meanwhile. The model gets the time of that copy, so ``make`` sees any later answer as newer.
"""

import logging
import os
import sys
from pathlib import Path

from weaktag_cli.annotate.project import Project
from weaktag_cli.errors import WeaktagError, log
from weaktag_cli.stages.bootstrap.record import Arguments
from weaktag_cli.stages.bootstrap.run import run_arguments
from weaktag_cli.stages.bootstrap.workdir import WorkDir


def rebuild(folder: Path, answers: Path, jobs: int | None) -> None:
    work, copied = WorkDir(folder), answers.stat().st_mtime_ns
    with work.locked():
        project = Project(folder, Arguments.load(folder))
        model = run_arguments(project.with_answers(answers), work, jobs).model
        if project.output:
            model.save(project.output)
            os.utime(project.output, ns=(copied, copied))


if __name__ == "__main__":
    log.setLevel(logging.ERROR)
    os.nice(10)
    try:
        rebuild(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]) or None)
    except (WeaktagError, OSError) as error:
        sys.exit(str(error))
