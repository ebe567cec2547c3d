"""From whatever exists to the best tagger we can make of it, one cached stage after another.

Later stages read the files that earlier ones wrote, so a resumed run gives the same model as a fresh one.
"""

import json
import tempfile
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import xxhash

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import DamagedModel, InputError, UsageError, log
from weaktag_cli.formats.bitext import Bitext, pair_up
from weaktag_cli.formats.files import AnyPath
from weaktag_cli.formats.links import read_links, write_links
from weaktag_cli.formats.output import names_ordinary_file, open_output
from weaktag_cli.formats.paths import Paths, each_path, require_existing
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.methods.predict import predict
from weaktag_cli.methods.training import train
from weaktag_cli.methods.weak.clues import UNLINKED, Clues, linked_clues, looks_english
from weaktag_cli.model import Model
from weaktag_cli.stages.bootstrap.coverage import Account
from weaktag_cli.stages.bootstrap.inputs import Sources, Translation, pair_files
from weaktag_cli.stages.bootstrap.workdir import WorkDir
from weaktag_cli.stages.build_dict import build_dictionary, write_contractions
from weaktag_cli.tagset import UPOS
from weaktag_cli.tokeniser.listed_splits import unmistakable, with_listed_splits
from weaktag_cli.tokeniser.rules import TokenRules
from weaktag_cli.tokeniser.splits import token_rules
from weaktag_cli.transfer.aligner import align_bitext
from weaktag_cli.transfer.inputs import check_paths


@dataclass(frozen=True)
class Bootstrapped:
    model: Model
    account: Account


def bootstrap(
    lang: str,
    *,
    dictionary: Paths = (),
    source: Paths = (),
    target: Paths = (),
    source_model: Paths = (),
    raw: Paths = (),
    override: Paths = (),
    gold: Paths = (),
    splits: Paths = (),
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
    with ExitStack() as cleanup:
        if not work_dir:
            is_file = output and names_ordinary_file(output)
            work_dir = f"{output}.work" if is_file else cleanup.enter_context(tempfile.TemporaryDirectory())
        work = WorkDir(work_dir)
        dictionaries, sources, targets, models, *others = [list(map(work.adopt, paths)) for paths in given]
        translations = pair_files(sources, targets, models, input_format, encoding)
        raws, golds, overrides, split_files = others
        inputs = Sources(
            lang, dictionaries, translations, raws, golds, overrides, split_files, input_format, encoding
        )
        inputs.check()
        result = _Run(inputs, work, seed, jobs).finish()
    if output:
        result.model.save(output)
        log.info("wrote %s", output)
    log.info("%s", result.account)
    return result


class _Run:
    def __init__(self, inputs: Sources, work: WorkDir, seed: int, jobs: int | None) -> None:
        self.inputs, self.work, self.seed, self.jobs = inputs, work, seed, jobs
        self.settings = [inputs.lang, inputs.input_format, inputs.encoding]
        self.dictionary_files = (
            [work / "dictionary.tsv", work / "contractions.tsv"] if inputs.dictionaries else []
        )
        self.rules_file = work / "tokeniser.json"

    def finish(self) -> Bootstrapped:
        inputs, work = self.inputs, self.work
        if inputs.dictionaries:
            work.stage(
                "dictionary",
                self.dictionary_files,
                [inputs.dictionaries, self.settings],
                self.make_dictionary,
            )
        texts = [inputs.raw, [[item.source, item.target] for item in inputs.translations]]
        rests_on = [texts, self.dictionary_files, inputs.gold_files, inputs.splits, self.settings]
        work.stage("tokeniser", [self.rules_file], rests_on, self.make_rules)
        aligned = [self.prepare(number, item) for number, item in enumerate(inputs.translations, 1)]
        outputs = [work / "model.wtag", work / "account.json"]
        rests_on = [aligned, inputs.raw, self.dictionary_files, self.rules_file, inputs.gold_files]
        rests_on += [inputs.override_files, self.settings, self.seed]
        work.stage("tagger", outputs, rests_on, partial(self.make_tagger, aligned, *outputs))
        try:
            account = Account(**json.loads(outputs[1].read_bytes()))
        except (ValueError, TypeError):
            raise InputError(outputs[1], None, "this is not an account; delete it and run again") from None
        return Bootstrapped(Model.from_bytes(outputs[0].read_bytes(), str(outputs[0])), account)

    def make_dictionary(self) -> None:
        inputs, (entries, contractions) = self.inputs, self.dictionary_files
        built = build_dictionary(
            inputs.dictionaries, lang=inputs.lang, encoding=inputs.encoding, output=entries
        )
        write_contractions(unmistakable(built.contractions, built.dictionary, inputs.lang), contractions)

    @cached_property
    def dictionary(self) -> Dictionary | None:
        files = self.dictionary_files
        return read_dictionary(files[0], tags=UPOS, lang=self.inputs.lang) if files else None

    def raw_text(self, rules: TokenRules) -> list[Corpus]:
        inputs = self.inputs
        if not inputs.raw:
            return []
        text = read_corpus(
            inputs.raw, input_format=inputs.input_format, rules=rules, encoding=inputs.encoding
        )
        if not text.n_words:
            raise InputError(inputs.raw[0], None, "there are no words in the raw text")
        return [text.without_labels()]

    def make_rules(self) -> None:
        inputs = self.inputs
        texts = [item.sides[1].corpus().without_labels() for item in inputs.translations]
        rules = token_rules(
            inputs.lang,
            corpora=[*texts, *self.raw_text(TokenRules.for_language(None)), inputs.gold],
            files=inputs.splits,
            dictionary=self.dictionary,
            encoding=inputs.encoding,
        )
        if self.dictionary_files:
            rules = with_listed_splits(rules, self.dictionary_files[1], inputs.gold)
        with open_output(self.rules_file) as out:
            out.write(json.dumps(rules.to_json(), ensure_ascii=False, indent=1, sort_keys=True).encode())

    @cached_property
    def rules(self) -> TokenRules:
        try:
            return TokenRules.from_json(dict(json.loads(self.rules_file.read_bytes())))
        except (ValueError, TypeError, DamagedModel) as error:
            raise InputError(
                self.rules_file, None, f"these are not tokeniser rules ({error}); delete them"
            ) from None

    def prepare(self, number: int, item: Translation) -> list[Path]:
        """Tokenise, tag and align one bitext, and return its source, target and links."""
        files = [
            self.work / f"bitext-{number}.{name}" for name in ("source.conllu", "target.conllu", "links")
        ]
        rests_on = [item.files(), self.rules_file, self.settings]
        self.work.stage(f"bitext {number}", files[:2], rests_on, partial(self.make_sides, item, *files[:2]))
        bitext = _read_bitext(*files[:2])
        # Only the words count here, so another source tagger or more gold does not cost a new alignment.
        words = xxhash.xxh3_128()
        for side in bitext.source, bitext.target:
            words.update("\n".join(side.vocab).encode() + side.words.tobytes() + side.offsets.tobytes())
        source_lang = item.model.lang if item.model else None
        rests_on = [words.hexdigest(), self.inputs.lang, source_lang, self.seed]
        self.work.stage(
            f"links {number}", files[2:], rests_on, partial(self.make_links, bitext, source_lang, files[2])
        )
        return files

    def make_sides(self, item: Translation, source_file: Path, target_file: Path) -> None:
        model = item.model
        bitext = pair_up(*item.sides, TokenRules.of_model(model) if model else None, self.rules)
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
        for source_file, target_file, links_file in aligned:
            bitext = _read_bitext(source_file, target_file)
            source, links = bitext.source.retagged(UPOS), read_links(links_file, bitext).placed(bitext)
            texts.append(bitext.target.without_labels())
            clues.append(linked_clues(source, links, bitext.target.n_words, looks_english(source)))
        text = Corpus.concatenate([*texts, *self.raw_text(self.rules)])
        linked = Clues.concatenate(clues) if clues else None
        model = train(
            "auto",
            inputs.gold,
            raw=text if text.n_words else None,
            clues=linked,
            dictionary=self.dictionary,
            override=inputs.override,
            lang=inputs.lang,
            tokeniser=self.rules.to_json(),
            seed=self.seed,
            jobs=self.jobs,
        )
        model.save(model_file)
        flags = linked.ids > UNLINKED if linked else np.zeros(0, bool)
        covered = text if text.n_words or not inputs.gold else inputs.gold
        account = Account.of(covered, flags, self.dictionary, inputs.override, inputs.gold, inputs.lang)
        with open_output(account_file) as out:
            out.write(json.dumps(asdict(replace(account, text_words=text.n_words)), indent=1).encode())


def _read_bitext(source: Path, target: Path) -> Bitext:
    sides = [read_corpus(path, input_format="conllu") for path in (source, target)]
    if sides[0].n_sentences != sides[1].n_sentences:
        counts = f"{sides[0].n_sentences:,} sentences, but {target} has {sides[1].n_sentences:,}"
        raise InputError(source, None, f"{counts}; delete them and run again")
    return Bitext(sides[0], sides[1], str(target))
