"""The stage after the UPOS tagger: lemmas, features and a tagset of the user's own."""

from dataclasses import astuple, dataclass
from functools import cached_property, reduce
from pathlib import Path

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.formats.annotation import Columns, Treebanks
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import detect_format, read_corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.sources import SourceKind, open_source
from weaktag_cli.lexicon.storage import read_dictionary, read_overrides
from weaktag_cli.model import Model
from weaktag_cli.stages.bootstrap.inputs import Inputs
from weaktag_cli.stages.bootstrap.workdir import WorkDir
from weaktag_cli.stages.build_dict import build_dictionary
from weaktag_cli.tagset import UPOS, standard
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_NEVER_IN_OWN_TAGS = (SourceKind.TREEBANK, SourceKind.WIKTEXTRACT, SourceKind.DUMP, SourceKind.PAGE)


@dataclass(frozen=True)
class FurtherColumns:
    """What is asked for besides UPOS, and the files that may teach it. Some may have nothing for UPOS."""

    lang: str
    column: str
    lemmas: bool
    feats: bool
    dictionaries: list[Path]
    gold_files: list[Path]
    override_files: list[Path]
    reading: ReadOptions

    def __post_init__(self) -> None:
        if self.column not in ("upos", "xpos"):
            raise UsageError(
                f"--column is upos or xpos, not {self.column!r}; add --lemmas and --feats for more"
            )

    def __bool__(self) -> bool:
        return self.lemmas or self.feats or self.column == "xpos"

    def for_upos(self) -> tuple[list[Path], list[Path], list[Path]]:
        """The dictionaries, gold files and overrides that the UPOS tagger learns from."""
        if not self:
            return self.dictionaries, self.gold_files, self.override_files
        return (
            [path for path in self.dictionaries if path not in self._own_dictionaries],
            [path for path in self.gold_files if self._has_upos(path)],
            [path for path in self.override_files if path not in self._own_dictionaries],
        )

    def check(self, inputs: Inputs) -> None:
        """Refuse, before any long work, what plainly cannot be learnt. ``inputs`` are those for UPOS."""
        if self.column == "xpos" and not (len(self._own_gold.tags) or self._own_dictionaries):
            raise UsageError("--column xpos needs --gold with XPOS, or a --dict in that tagset")
        for option, name, wanted in ("--lemmas", "lemma", self.lemmas), ("--feats", "feats", self.feats):
            if wanted and not (self.dictionaries or name in self._gold_columns):
                raise UsageError(f"{option} needs a --dict that has them, or --gold with {name.upper()}")
        left_out = len(inputs.gold_files) < len(self.gold_files) or self._own_dictionaries
        if (
            self
            and left_out
            and not (inputs.translations or inputs.teachers or inputs.gold_files or inputs.dictionaries)
        ):
            raise UsageError(
                "this is learnt on top of a UPOS tagger, which needs a bitext, a --dict of word classes or "
                "--gold with UPOS; `weaktag train --column xpos` learns a tagset without one"
            )

    def added_to(self, tagger: Model, inputs: Inputs, work: WorkDir, seed: int) -> Model:
        if not self:
            return tagger
        output, tagger_file = work / "columns.wtag", Path(tagger.path)
        texts = [inputs.raw, [item.target_file for item in inputs.translations]]
        files = [tagger_file, texts, self.dictionaries, self.gold_files, self.override_files]
        settings = [self.lang, self.column, self.lemmas, self.feats, *astuple(self.reading), seed]
        work.stage(
            "columns", [output], [files, settings], lambda: self._learn(tagger, inputs, seed).save(output)
        )
        return Model.from_bytes(output.read_bytes(), str(output))

    @cached_property
    def _gold_reading(self) -> ReadOptions:
        return self.reading.with_format(None)

    def _has_upos(self, path: Path) -> bool:
        """A file in another format than CoNLL-U has one tag for a word, which ``--column xpos`` may claim."""
        tags = read_corpus(path, self._gold_reading).tags
        if detect_format(path, self._gold_reading) == "conllu":
            columns = Treebanks(path, self._gold_reading).columns()
            return bool(len(tags)) or not columns  # the UPOS stage refuses a file with nothing in it
        return self.column == "upos" or standard(tags) is UPOS

    @cached_property
    def _gold_columns(self) -> Columns:
        return Treebanks(self.gold_files, self._gold_reading).columns()

    @cached_property
    def _own_gold(self) -> Corpus:
        """The gold files that have the user's tagset."""
        paths = [
            path
            for path in self.gold_files
            if detect_format(path, self._gold_reading) == "conllu" or not self._has_upos(path)
        ]
        parts = [read_corpus(path, self._gold_reading, column="xpos") for path in paths]
        return Corpus.concatenate([part for part in parts if len(part.tags)])

    @cached_property
    def _own_dictionaries(self) -> dict[Path, Dictionary]:
        """Those of the dictionaries and overrides whose tags are no word classes that we know."""
        found, encoding = {}, self.reading.encoding
        for path in [*self.dictionaries, *(self.override_files if self.column == "xpos" else ())]:
            if path.is_dir() or open_source(path, encoding).kind in _NEVER_IN_OWN_TAGS:
                continue
            try:
                dictionary = read_dictionary(
                    path, lang=self.lang, encoding=encoding, analyses=self.lemmas or self.feats
                )
            except InputError:
                continue  # the UPOS stage says what is wrong with it
            if not standard(dictionary.tag_names()):
                found[path] = dictionary
        return found

    def _own_dictionary(self) -> Dictionary | None:
        parts = self._own_dictionaries
        united = [part for path, part in parts.items() if path not in self.override_files]
        overrides = [part for path, part in parts.items() if path in self.override_files]
        first = reduce(Dictionary.united, united, Dictionary({}, self.lang))
        return reduce(Dictionary.overridden, overrides, first) or None

    def _learn(self, tagger: Model, inputs: Inputs, seed: int) -> Model:
        from weaktag_cli.morphology.own_tagset import in_tags_of, learn_tagset
        from weaktag_cli.morphology.paradigms import Paradigms
        from weaktag_cli.morphology.tables import TableLearner

        tokeniser, own = Tokeniser.of_model(tagger), self._own_dictionary()
        texts = [item.sides[1].corpus(tokeniser) for item in inputs.translations]
        texts.append(read_corpus(inputs.raw, inputs.raw_reading, tokeniser=tokeniser))
        text = Corpus.concatenate([part.without_labels() for part in texts])
        dictionary, encoding = Dictionary({}, self.lang), self.reading.encoding
        if inputs.dictionaries:
            dictionary = build_dictionary(
                inputs.dictionaries, lang=self.lang, feats=True, encoding=encoding
            ).dictionary
        if own and own.analyses:
            dictionary = dictionary.united(in_tags_of(tagger, own, text, seed))
        if override := read_overrides(inputs.override_files, tags=UPOS, lang=self.lang, encoding=encoding):
            dictionary = dictionary.overridden(override)
        paradigms = Paradigms(dictionary, tagger.tags, self.lang)
        self._check_sources(
            lemma=self.lemmas and not paradigms.lemmas, feats=self.feats and not paradigms.cells
        )
        model = (
            learn_tagset(tagger, self._own_gold, own, text, paradigms, seed)
            if self.column == "xpos"
            else tagger
        )
        if self.lemmas or self.feats:
            gold = read_corpus(self.gold_files, self._gold_reading)
            learner = TableLearner(tagger, text, paradigms, gold, self._gold_columns, seed)
            if self.feats:
                learner.learn_features()
            if self.lemmas:
                learner.learn_lemmas()
            learner.layers.store_in(model)
        return model

    def _check_sources(self, **lacking: bool) -> None:
        for name, not_listed in lacking.items():
            if not_listed and name not in self._gold_columns:
                option, what = ("--lemmas", "lemmas") if name == "lemma" else ("--feats", "features")
                cause = (
                    f"{option}: no --dict has {what}, and no --gold has {name.upper()}; give wiktextract's "
                    f"file or UniMorph's table, or a dictionary made with build-dict {option}"
                )
                raise InputError(self.dictionaries[0], None, cause)
