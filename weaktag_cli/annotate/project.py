"""A work folder of ``bootstrap``, as the page needs it: its model, its text and what was known before."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from weaktag_cli.errors import InputError, UsageError, quietly
from weaktag_cli.fileio.paths import require_existing
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.passages import read_passages
from weaktag_cli.model import Model
from weaktag_cli.stages.answer_files import TRAINED_ON, answers_folder
from weaktag_cli.stages.bootstrap.budget import within_budget
from weaktag_cli.stages.bootstrap.inputs import Inputs
from weaktag_cli.stages.bootstrap.record import RECORD_FILE, Arguments
from weaktag_cli.stages.bootstrap.run import inputs_of
from weaktag_cli.stages.bootstrap.workdir import WorkDir
from weaktag_cli.stages.pool import Line, lines_of_bitext, lines_of_passages
from weaktag_cli.tokeniser.tokeniser import Tokeniser


@dataclass(frozen=True)
class Project:
    work: Path
    arguments: Arguments

    @classmethod
    def open(cls, folder: str | Path) -> "Project":
        """``folder`` may also be the model, or the folder that holds one work folder."""
        folder = Path(folder)
        require_existing([folder])
        if folder.is_file():
            folder = Path(f"{folder}.work")
        found = [folder] if (folder / "stages.json").exists() else []
        found = found or sorted(path.parent for path in folder.glob("*/stages.json"))
        if not found:
            raise InputError(folder, None, "there is no work folder here; `weaktag bootstrap` makes one")
        if len(found) > 1:
            raise UsageError(f"name one of the work folders: {', '.join(map(str, found))}")
        project = cls(found[0], Arguments.load(found[0]))
        for option, paths in project._without_answers.files.items():
            if option != "output" and (gone := next((p for p in paths if not Path(p).exists()), None)):
                cause = f"--{option} {gone} is no longer there; run bootstrap again"
                raise InputError(project.work / RECORD_FILE, None, cause)
        return project

    @property
    def output(self) -> Path | None:
        return next(iter(self.arguments.paths("output")), None)

    @property
    def answers(self) -> Path:
        return answers_folder(self.output or self.work.resolve())

    def model(self) -> Model:
        """The UPOS tagger that was built last."""
        return Model.load(self.work / "model.wtag")

    def with_answers(self, folder: Path | None) -> Arguments:
        """The files of answers in ``folder`` take the place of the project's own, or else come last."""
        arguments = self.arguments
        for option, name in TRAINED_ON.items():
            paths, own = arguments.paths(option), self.answers / name
            place = paths.index(own) if own in paths else len(paths)
            paths = [path for path in paths if path != own]
            paths[place:place] = [folder / name] if folder and (folder / name).exists() else []
            arguments = arguments.with_paths(option, paths)
        return arguments

    @cached_property
    def _without_answers(self) -> Arguments:
        return self.with_answers(None)

    @cached_property
    def inputs(self) -> Inputs:
        """All but the page's own answers."""
        return inputs_of(self._without_answers)[0]

    def lines(self, texts: Sequence[str], encoding: str | None, tokeniser: Tokeniser) -> list[Line]:
        """The sentences of ``texts`` or, without any, of the text that the tagger learnt from."""
        inputs, settings, work = self.inputs, self.arguments.settings, WorkDir(self.work)
        if not texts:
            with work.locked(), quietly():
                inputs = within_budget(inputs, work, settings.budget, settings.seed)
        paths, reading = (texts, ReadOptions(None, encoding)) if texts else (inputs.raw, inputs.raw_reading)
        passages = (passage for path in paths for passage in read_passages(path, reading))
        found = list(lines_of_passages(passages, tokeniser))
        if not texts:
            found += [line for item in inputs.translations for line in lines_of_bitext(*item.sides)]
        if not any(line.text.strip() for line in found):
            if texts:
                raise InputError(texts[0], None, "there are no words to ask about")
            raise UsageError("this tagger was made without text to ask about; give some with --text")
        return found
