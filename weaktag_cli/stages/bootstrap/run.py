"""From whatever exists to the best tagger we can make of it, one cached stage after another.

Later stages read the files that earlier ones wrote, so a resumed run gives the same model as a fresh one.
"""

import json
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import asdict, astuple, dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import xxhash

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.evaluation.coverage import Coverage
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_paths, names_ordinary_file, open_output
from weaktag_cli.fileio.paths import Paths, each_path, require_existing
from weaktag_cli.formats.bitext import Bitext, pair_up
from weaktag_cli.formats.links import read_links, write_links
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import TextFiles, read_corpus
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.languages import base_language, resolve_language
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.training import train
from weaktag_cli.methods.weak.clues import UNLINKED, Clues, linked_clues, looks_english
from weaktag_cli.model import Model
from weaktag_cli.stages.bootstrap.columns import FurtherColumns
from weaktag_cli.stages.bootstrap.cutting import Cutting
from weaktag_cli.stages.bootstrap.inputs import Inputs, Translation, pair_files
from weaktag_cli.stages.bootstrap.workdir import WorkDir
from weaktag_cli.stages.build_dict import build_dictionary
from weaktag_cli.tagset import UPOS
from weaktag_cli.tokeniser.listed_splits import unambiguous_splits
from weaktag_cli.tokeniser.segmenter.settings import SegmenterSettings
from weaktag_cli.tokeniser.splits import write_splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser
from weaktag_cli.transfer.aligner import align_bitext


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
    source_model: Paths = (),
    source_lang: str | Iterable[str] | None = (),
    raw: Paths = (),
    override: Paths = (),
    gold: Paths = (),
    splits: Paths = (),
    segmenter: str = "auto",
    clitics: str | None = None,
    lemmas: bool = False,
    feats: bool = False,
    column: str = "upos",
    work_dir: AnyPath | None = None,
    output: AnyPath | None = None,
    input_format: str | None = None,
    encoding: str | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Bootstrapped:
    """Make a UPOS tagger, as ``weaktag bootstrap`` does. Every input may be one path or several.

    The stages' files stay in ``work_dir``: by default ``OUTPUT.work``, or nowhere if there is no output file.
    """
    given = [
        each_path(paths) for paths in (dictionary, source, target, source_model, raw, gold, override, splits)
    ]
    everything = [path for paths in given for path in paths]
    if not everything:
        raise UsageError("give a bitext (--source, --target), --dict with --raw text, or --gold sentences")
    require_existing(everything)
    check_paths(everything, [output])
    lang, reading = resolve_language(lang), ReadOptions(input_format, encoding)
    named = [source_lang] if isinstance(source_lang, str) else source_lang or ()
    source_langs = [resolve_language(name, "--source-lang") for name in named]
    cutting = SegmenterSettings.of(segmenter, clitics)
    with ExitStack() as cleanup:
        if not work_dir:
            is_file = output and names_ordinary_file(output)
            work_dir = f"{output}.work" if is_file else cleanup.enter_context(tempfile.TemporaryDirectory())
        work = WorkDir(work_dir)
        dictionaries, sources, targets, models, *others = [list(map(work.adopt, paths)) for paths in given]
        translations = pair_files(sources, targets, models, source_langs, reading)
        raws, golds, overrides, split_files = others
        further = FurtherColumns(lang, column, lemmas, feats, dictionaries, golds, overrides, reading)
        dictionaries, golds, overrides = further.for_upos()
        inputs = Inputs(
            lang, dictionaries, translations, raws, golds, overrides, split_files, reading, cutting
        )
        further.check(inputs)
        inputs.check()
        result = _Run(inputs, work, seed, jobs).finish()
        result = replace(result, model=further.added_to(result.model, inputs, work, seed))
    if output:
        result.model.save(output)
        log.info("wrote %s", output)
    log.info("%s", result.account)
    return result


class _Run:
    def __init__(self, inputs: Inputs, work: WorkDir, seed: int, jobs: int | None) -> None:
        self.inputs, self.work, self.seed, self.jobs = inputs, work, seed, jobs
        self.settings = [inputs.lang, *astuple(inputs.reading)]
        self.raw_files = TextFiles(inputs.raw, inputs.reading)
        self.dictionary_files = (
            [work / "dictionary.tsv", work / "contractions.tsv"] if inputs.dictionaries else []
        )
        self.cutting = Cutting(inputs, work, self.dictionary_files, lambda: self.dictionary, seed)

    def finish(self) -> Bootstrapped:
        inputs, work = self.inputs, self.work
        if inputs.dictionaries:
            work.stage(
                "dictionary",
                self.dictionary_files,
                [inputs.dictionaries, self.settings],
                self.make_dictionary,
            )
        self.cutting.run(self.settings)
        aligned = [self.prepare(number, item) for number, item in enumerate(inputs.translations, 1)]
        outputs = [work / "model.wtag", work / "account.json"]
        dependencies = [aligned, inputs.raw, self.dictionary_files, self.cutting.files, inputs.gold_files]
        dependencies += [inputs.override_files, self.settings, self.seed]
        dependencies += [item.source_lang for item in inputs.translations]
        work.stage("tagger", outputs, dependencies, partial(self.make_tagger, aligned, *outputs))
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

    def prepare(self, number: int, item: Translation) -> list[Path]:
        """Tokenise, tag and align one bitext, and return its source, target and links."""
        files = [
            self.work / f"bitext-{number}.{name}" for name in ("source.conllu", "target.conllu", "links")
        ]
        dependencies = [item.files(), self.cutting.files, self.settings]
        self.work.stage(
            f"bitext {number}", files[:2], dependencies, partial(self.make_sides, item, *files[:2])
        )
        bitext = _read_bitext(*files[:2])
        # Only the words count here, so another source tagger or more gold does not cost a new alignment.
        words = xxhash.xxh3_128()
        for side in bitext.source, bitext.target:
            words.update("\n".join(side.vocab).encode() + side.words.tobytes() + side.offsets.tobytes())
        source_lang = item.source_lang
        dependencies = [words.hexdigest(), self.inputs.lang, source_lang, self.seed]
        self.work.stage(
            f"links {number}",
            files[2:],
            dependencies,
            partial(self.make_links, bitext, source_lang, files[2]),
        )
        return files

    def make_sides(self, item: Translation, source_file: Path, target_file: Path) -> None:
        model = item.model
        bitext = pair_up(*item.sides, Tokeniser.of_model(model) if model else None, self.cutting.tokeniser)
        kept = np.flatnonzero(~bitext.empty_pairs())
        source, target = bitext.source.select(kept), bitext.target.select(kept).without_labels()
        source = source.labelled(model.tags, predict(model, source)) if model else source
        for corpus, path in (source, source_file), (target, target_file):
            with open_output(path) as out:
                write_conllu(corpus, out)

    def make_links(self, bitext: Bitext, source_lang: str | None, path: Path) -> None:
        links = align_bitext(
            bitext, lang=self.inputs.lang, source_lang=source_lang, seed=self.seed, jobs=self.jobs
        )
        with open_output(path) as out:
            write_links(links, bitext, out)

    def make_tagger(self, aligned: list[list[Path]], model_file: Path, account_file: Path) -> None:
        inputs = self.inputs
        texts, clues = [], []
        for item, (source_file, target_file, links_file) in zip(inputs.translations, aligned, strict=True):
            bitext = _read_bitext(source_file, target_file)
            source, links = bitext.source.retagged(UPOS), read_links(links_file, bitext).placed(bitext)
            texts.append(bitext.target.without_labels())
            english = base_language(item.source_lang) == "en" if item.source_lang else looks_english(source)
            clues.append(linked_clues(source, links, bitext.target.n_words, english))
        text = Corpus.concatenate([*texts, *self.raw_text()])
        linked = Clues.concatenate(clues) if clues else None
        model = train(
            "auto",
            inputs.gold,
            raw=text if text.n_words else None,
            clues=linked,
            dictionary=self.dictionary,
            override=inputs.override,
            lang=inputs.lang,
            tokeniser=self.cutting.tokeniser,
            seed=self.seed,
            jobs=self.jobs,
        )
        model.save(model_file)
        flags = linked.ids > UNLINKED if linked else np.zeros(0, bool)
        covered = text if text.n_words or not inputs.gold else inputs.gold
        account = Coverage.of(covered, flags, self.dictionary, inputs.override, inputs.gold, inputs.lang)
        with open_output(account_file) as out:
            out.write(json.dumps(asdict(replace(account, text_words=text.n_words)), indent=1).encode())


def _read_bitext(source: Path, target: Path) -> Bitext:
    sides = [read_corpus(path, ReadOptions("conllu")) for path in (source, target)]
    if sides[0].n_sentences != sides[1].n_sentences:
        counts = f"{sides[0].n_sentences:,} sentences, but {target} has {sides[1].n_sentences:,}"
        raise InputError(source, None, f"{counts}; delete them and run again")
    return Bitext(sides[0], sides[1], str(target))
