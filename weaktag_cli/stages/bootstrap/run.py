"""From whatever exists to the best tagger we can make of it, one cached stage after another.

Later stages read the files that earlier ones wrote, so a resumed run gives the same model as a fresh one.
"""

import json
import os
import shlex
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import asdict, astuple, dataclass, replace
from functools import cached_property, partial
from pathlib import Path

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.evaluation.coverage import Coverage
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_paths, names_ordinary_file, open_output
from weaktag_cli.fileio.paths import Paths, each_path, require_existing
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import TextFiles
from weaktag_cli.languages import resolve_language
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.methods.training import train
from weaktag_cli.methods.weak.opinions import Opinions
from weaktag_cli.methods.weak.weights import BUILT_IN
from weaktag_cli.model import Model
from weaktag_cli.stages.answer_files import TRAINED_ON, answers_folder
from weaktag_cli.stages.bootstrap.bitexts import AlignedBitext
from weaktag_cli.stages.bootstrap.budget import DEFAULT_BUDGET, within_budget
from weaktag_cli.stages.bootstrap.columns import FurtherColumns
from weaktag_cli.stages.bootstrap.cutting import Cutting
from weaktag_cli.stages.bootstrap.folders import without_folders
from weaktag_cli.stages.bootstrap.inputs import NOTHING_TO_LEARN_FROM, Inputs, Teacher, pair_files
from weaktag_cli.stages.bootstrap.opinions import gather
from weaktag_cli.stages.bootstrap.record import Arguments, Settings
from weaktag_cli.stages.bootstrap.workdir import WorkDir
from weaktag_cli.stages.build_dict import build_dictionary
from weaktag_cli.tagset import UPOS
from weaktag_cli.tokeniser.listed_splits import unambiguous_splits
from weaktag_cli.tokeniser.segmenter.settings import SegmenterSettings
from weaktag_cli.tokeniser.splits import write_splits
from weaktag_cli.transfer.inputs import check_coverage


@dataclass(frozen=True)
class Bootstrapped:
    model: Model
    account: Coverage


def bootstrap(
    lang: str,
    *,
    dictionary: Paths = (),
    source: Paths = (),
    target: Paths = (),
    bitext: Paths = (),
    source_model: Paths = (),
    source_lang: str | Iterable[str] | None = (),
    raw: Paths = (),
    override: Paths = (),
    gold: Paths = (),
    teacher: Paths = (),
    splits: Paths = (),
    segmenter: str = "auto",
    clitics: str | None = None,
    lemmas: bool = False,
    feats: bool = False,
    column: str = "upos",
    weights: AnyPath | None = None,
    budget: int = DEFAULT_BUDGET,
    work_dir: AnyPath | None = None,
    output: AnyPath | None = None,
    input_format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Bootstrapped:
    """Make a UPOS tagger, as ``weaktag bootstrap`` does. Every input may be one path or several.

    The stages' files stay in ``work_dir``: by default ``OUTPUT.work``, or nowhere if there is no output file.
    """
    if budget < 0:
        raise UsageError("--budget is a number of words, or 0 for no limit")
    given = {"dict": dictionary, "source": source, "target": target, "bitext": bitext}
    given |= {"source-model": source_model, "raw": raw, "gold": gold, "override": override}
    given |= {"splits": splits, "teacher": teacher, "weights": weights or ()}
    files = without_folders({option: each_path(paths) for option, paths in given.items()})
    if not (everything := [path for paths in files.values() for path in paths]):
        raise UsageError(NOTHING_TO_LEARN_FROM)
    require_existing(everything)
    check_paths(everything, [output])
    named = [source_lang] if isinstance(source_lang, str) else source_lang or ()
    settings = Settings(
        resolve_language(lang),
        tuple(resolve_language(name, "--source-lang") for name in named),
        segmenter, clitics, lemmas, feats, column, input_format, encoding, columns, seed, budget,
    )  # fmt: skip
    # Bad settings are refused before any folder is made.
    ReadOptions(input_format, encoding, columns)
    SegmenterSettings.of(segmenter, clitics)
    model_file = output if output and names_ordinary_file(output) else None
    with ExitStack() as cleanup:
        if not work_dir:
            work_dir = (
                f"{output}.work" if model_file else cleanup.enter_context(tempfile.TemporaryDirectory())
            )
        work = WorkDir(work_dir)
        cleanup.enter_context(work.locked())
        adopted = {option: [str(work.adopt(path)) for path in paths] for option, paths in files.items()}
        arguments = Arguments({**adopted, "output": [os.fspath(model_file)] if model_file else []}, settings)
        result = run_arguments(arguments, work, jobs)
        arguments.save(work.path)
    if output:
        result.model.save(output)
        log.info("wrote %s", output)
    log.info("%s", result.account)
    if model_file and (unused := _unused_answers(arguments, model_file)):
        log.warning("a speaker's answers were left out; to learn from them, add %s", shlex.join(unused))
    return result


def _unused_answers(arguments: Arguments, model_file: AnyPath) -> list[str]:
    options = []
    for option, name in TRAINED_ON.items():
        path = answers_folder(model_file) / name
        if path.exists() and not any(map(path.samefile, filter(Path.exists, arguments.paths(option)))):
            options += [f"--{option}", str(path)]
    return options


def inputs_of(arguments: Arguments) -> tuple[Inputs, FurtherColumns]:
    settings, paths = arguments.settings, arguments.paths
    lang, reading = settings.lang, ReadOptions(settings.input_format, settings.encoding, settings.columns)
    translations = pair_files(
        paths("source"), paths("target"), paths("bitext"), paths("source-model"),
        list(settings.source_lang), lang, reading,
    )  # fmt: skip
    further = FurtherColumns(
        lang, settings.column, settings.lemmas, settings.feats,
        paths("dict"), paths("gold"), paths("override"), reading,
    )  # fmt: skip
    dictionaries, golds, overrides = further.for_upos()
    inputs = Inputs(
        lang, dictionaries, translations, paths("raw"), golds, overrides, paths("splits"), reading,
        SegmenterSettings.of(settings.segmenter, settings.clitics),
        teachers=[Teacher(path, reading) for path in paths("teacher")],
        weights_file=next(iter(paths("weights")), None),
    )  # fmt: skip
    return inputs, further


def run_arguments(arguments: Arguments, work: WorkDir, jobs: int | None) -> Bootstrapped:
    """Every stage, in a folder that the caller has locked."""
    (inputs, further), seed = inputs_of(arguments), arguments.settings.seed
    further.check(inputs)
    inputs.check()
    inputs = within_budget(inputs, work, arguments.settings.budget, seed)
    result = Run(inputs, work, seed, jobs).finish()
    return replace(result, model=further.added_to(result.model, inputs, work, seed))


class Run:
    def __init__(self, inputs: Inputs, work: WorkDir, seed: int, jobs: int | None) -> None:
        self.inputs, self.work, self.seed, self.jobs = inputs, work, seed, jobs
        self.settings = [inputs.lang, *astuple(inputs.reading)]
        self.raw_files = TextFiles(inputs.raw, inputs.raw_reading)
        self.dictionary_files = (
            [work / "dictionary.tsv", work / "contractions.tsv"] if inputs.dictionaries else []
        )
        self.cutting = Cutting(inputs, work, self.dictionary_files, lambda: self.dictionary, seed)
        self.bitexts = [AlignedBitext(item, k, work) for k, item in enumerate(inputs.translations, 1)]

    def prepare(self) -> None:
        """Run the stages that come before the tagger."""
        inputs, work = self.inputs, self.work
        if inputs.dictionaries:
            work.stage(
                "dictionary",
                self.dictionary_files,
                [inputs.dictionaries, self.settings],
                self.make_dictionary,
            )
        self.cutting.run(self.settings)
        for item in self.bitexts:
            item.run(self.cutting, self.settings, self.seed, self.jobs)

    def finish(self) -> Bootstrapped:
        self.prepare()
        inputs, work = self.inputs, self.work
        outputs = [work / "model.wtag", work / "account.json"]
        dependencies = [[(item.files, item.translation.source_lang) for item in self.bitexts], inputs.raw]
        files = [self.dictionary_files, self.cutting.files, inputs.gold_files, inputs.override_files]
        opinions = [teacher.path for teacher in inputs.teachers], inputs.weights_file or BUILT_IN
        everything = [dependencies, files, opinions, self.settings, self.seed]
        work.stage("tagger", outputs, everything, partial(self.make_tagger, *outputs))
        try:
            account = Coverage(**json.loads(outputs[1].read_bytes()))
        except (ValueError, TypeError):
            raise InputError(
                outputs[1], None, "this is not a record of coverage; delete it and run again"
            ) from None
        return Bootstrapped(Model.from_bytes(outputs[0].read_bytes(), str(outputs[0])), account)

    def make_dictionary(self) -> None:
        inputs, (entries, contractions) = self.inputs, self.dictionary_files
        built = build_dictionary(
            inputs.dictionaries, lang=inputs.lang, encoding=inputs.reading.encoding, output=entries
        )
        write_splits(unambiguous_splits(built.contractions, built.dictionary, inputs.lang), contractions)

    @cached_property
    def dictionary(self) -> Dictionary | None:
        files = self.dictionary_files
        return read_dictionary(files[0], tags=UPOS, lang=self.inputs.lang) if files else None

    def raw_text(self) -> list[Corpus]:
        inputs = self.inputs
        if not inputs.raw:
            return []
        text = self.raw_files.corpus(self.cutting.tokeniser)
        if not text.n_words:
            raise InputError(inputs.raw[0], None, "there are no words in the raw text")
        return [text.without_labels()]

    def text_and_opinions(self) -> tuple[Corpus, Opinions]:
        return gather(self.bitexts, self.inputs.teachers, self.raw_text(), self.inputs.weights)

    def make_tagger(self, model_file: Path, account_file: Path) -> None:
        inputs = self.inputs
        text, opinions = self.text_and_opinions()
        check_coverage(text, self.dictionary, inputs.dictionaries)
        is_weak = self.bitexts or inputs.teachers or self.dictionary
        model = train(
            "auto",
            inputs.gold,
            raw=text if text.n_words else None,
            opinions=opinions if text.n_words and is_weak else None,
            dictionary=self.dictionary,
            override=inputs.override,
            lang=inputs.lang,
            tokeniser=self.cutting.tokeniser,
            seed=self.seed,
            jobs=self.jobs,
        )
        model.save(model_file)
        flags = opinions.linked(max((len(source.classes) for source in opinions.sources), default=0))
        covered = text if text.n_words or not inputs.gold else inputs.gold
        account = Coverage.of(covered, flags, self.dictionary, inputs.override, inputs.gold, inputs.lang)
        with open_output(account_file) as out:
            out.write(json.dumps(asdict(replace(account, text_words=text.n_words)), indent=1).encode())
