"""What ``bootstrap`` has been given, checked before any work, and read only when a stage needs it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio import container
from weaktag_cli.formats.bitext import Side, joined_sides
from weaktag_cli.formats.bitext_files import stream_sides
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.passages import Passage, read_passages
from weaktag_cli.formats.questions import teaching_cuts
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.languages import codes_of, language_code
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.storage import read_overrides
from weaktag_cli.methods.weak.weights import Weights
from weaktag_cli.model import Model
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.stages.bootstrap.folders import bitexts_in
from weaktag_cli.tagset import UPOS, Tagset
from weaktag_cli.tokeniser.segmenter.settings import SegmenterSettings
from weaktag_cli.transfer.inputs import checked_parts

_T = TypeVar("_T")

NOTHING_TO_LEARN_FROM = (
    "give a bitext (--source, --target), --dict or --teacher with --raw text, or --gold sentences"
)

_AGREEMENT_THRESHOLD = 0.75  # the share of a word's gold tokens that must have one of the override's tags


def require_upos(tags: Tagset, path: Path) -> None:
    if foreign := [name for name in tags if name not in UPOS]:
        cause = f"bootstrap works in UPOS, which has no {', '.join(foreign[:5])}; `train` takes any tagset"
        raise InputError(path, None, cause)


def _upos_model(path: Path) -> Model:
    model = Model.load(path)
    require_upos(model.tags, path)
    return model


@dataclass(frozen=True)
class Translation:
    """A bitext, in one file or two, and the tagger for its source side unless that is tagged already."""

    source: Path
    target: Path | None
    model_path: Path | None
    named_lang: str | None  # from --source-lang
    lang: str  # the target's
    reading: ReadOptions

    def files(self) -> list[Path | None]:
        return [self.source, self.target, self.model_path]

    @property
    def target_file(self) -> Path:
        return self.target or self.source

    @cached_property
    def model(self) -> Model | None:
        return _upos_model(self.model_path) if self.model_path else None

    @property
    def source_lang(self) -> str | None:
        """The source's language as its model names it, else as the user does."""
        return language_code(self.model.lang if self.model else None) or self.named_lang

    @cached_property
    def parts(self) -> list["Translation"]:
        """The bitexts of a folder, which are aligned as one; else just this."""
        if self.target or not self.source.is_dir():
            return [self]
        found = bitexts_in(self.source, codes_of(self.source_lang or "en"))
        if not found:
            raise InputError(self.source, None, "this folder holds no bitext")
        return [replace(self, source=source, target=target) for source, target in found]

    def stream(self) -> Iterator[tuple[Side, Side]]:
        """All of it, checked, in parts of a bounded size."""
        for item in self.parts:
            sides = stream_sides(
                item.source, item.target, self.reading, source_lang=self.source_lang, lang=self.lang
            )
            for source, target in checked_parts(sides, self.model, self.source_lang, self.lang):
                self._check_tags(source)
                yield source, target

    @cached_property
    def sides(self) -> tuple[Side, Side]:
        sources, targets = zip(*self.stream(), strict=True)
        if len(sources) == 1:
            return sources[0], targets[0]
        return joined_sides(self.source, sources), joined_sides(self.target_file, targets)

    def _check_tags(self, source: Side) -> None:
        if not self.model:
            if source.input_format in ("text", "tokens") or not source.corpus().candidates.any():
                raise UsageError(
                    f"{self.source} has no tags; give --source-model, or a tagged CoNLL-U source"
                )
            require_upos(source.corpus().tags, self.source)


def pair_files(
    sources: list[Path],
    targets: list[Path],
    bitexts: list[Path],
    models: list[Path],
    langs: list[str],
    lang: str,
    reading: ReadOptions,
) -> list[Translation]:
    """One target, model or language may serve every source. Bitexts in one file count after the sources."""
    if targets and not sources:
        raise UsageError("--target needs --source")
    n_all = len(sources) + len(bitexts)
    for name, n_given, n in (
        ("--target", len(targets), len(sources)),
        ("--source-model", len(models), n_all),
        ("--source-lang", len(langs), n_all),
    ):
        if n_given and not n:
            raise UsageError(f"{name} needs --source or --bitext")
        if n_given not in (0, 1, n):
            raise UsageError(f"give {name} once, or once for each of the {n} sources")

    def nth(given: list[_T], k: int) -> _T | None:
        return given[k % len(given)] if given else None

    return [
        Translation(
            path, nth(targets, k) if k < len(sources) else None, nth(models, k), nth(langs, k), lang, reading
        )
        for k, path in enumerate([*sources, *bitexts])
    ]


def _tagged_text(path: Path, reading: ReadOptions) -> Corpus:
    """The file's sentences in UPOS. A word with no tag, or several, is left without."""
    corpus = read_corpus(path, reading.with_format(None))
    require_upos(corpus.tags, path)
    if not (corpus.gold() >= 0).any():
        raise InputError(path, None, "no word has a UPOS tag")
    return corpus.labelled(corpus.tags, corpus.gold()).retagged(UPOS)


@dataclass(frozen=True)
class Teacher:
    """A UPOS model, or text that something has tagged."""

    path: Path
    reading: ReadOptions

    @cached_property
    def opinion(self) -> Model | Corpus:
        with suppress(OSError), open(self.path, "rb") as file:
            if container.kind_of(file.read(16)):
                return _upos_model(self.path)
        return _tagged_text(self.path, self.reading)


@dataclass(frozen=True)
class Inputs:
    lang: str
    dictionaries: list[Path]
    translations: list[Translation]
    raw: list[Path]
    gold_files: list[Path]
    override_files: list[Path]
    splits: list[Path]
    reading: ReadOptions
    segmenter: SegmenterSettings = field(default_factory=SegmenterSettings)
    teachers: list[Teacher] = field(default_factory=list)
    weights_file: Path | None = None
    is_raw_chosen: bool = False  # the raw files are in the work folder, and say their own format

    @property
    def raw_reading(self) -> ReadOptions:
        chosen = self.raw[0].suffix[1:] if self.is_raw_chosen else None
        return ReadOptions(chosen) if chosen else self.reading

    def check(self) -> None:
        opinions = [teacher.opinion for teacher in self.teachers]
        has_text = self.translations or self.raw or any(isinstance(item, Corpus) for item in opinions)
        if opinions and not has_text:
            raise UsageError("a model given as --teacher needs text to tag: give --raw, or a bitext")
        if not (self.translations or self.gold_files or opinions or (self.dictionaries and self.raw)):
            raise UsageError(NOTHING_TO_LEARN_FROM)
        for translation in self.translations:
            _ = translation.model
        _ = self.gold_cuts, self.override, self.weights

    @cached_property
    def weights(self) -> Weights | None:
        return Weights.load(self.weights_file) if self.weights_file else None

    @cached_property
    def gold(self) -> Corpus | None:
        parts = [_tagged_text(path, self.reading) for path in self.gold_files]
        return Corpus.concatenate(parts) if parts else None

    @cached_property
    def gold_cuts(self) -> tuple[Corpus, list[Passage]]:
        reading = self.reading.with_format(None)
        passages = (passage for path in self.gold_files for passage in read_passages(path, reading))
        return teaching_cuts(self.gold or Corpus.from_words([]), passages)

    @cached_property
    def override(self) -> Dictionary | None:
        """Of two files that list a word, the later wins."""
        merged = read_overrides(
            self.override_files, tags=UPOS, lang=self.lang, encoding=self.reading.encoding
        )
        if not merged:
            return None
        merged = replace(merged, lemmas={})
        return _with_rarer_uses(merged, self.gold) if self.gold else merged


def _with_rarer_uses(override: Dictionary, gold: Corpus) -> Dictionary:
    """A speaker names a word's main tags. Sentences that mostly agree may show a rarer one too."""
    seen: dict[str, Counter[str]] = defaultdict(Counter)
    for word, tag in zip(gold.words.tolist(), gold.gold().tolist(), strict=True):
        spelling = normalise(gold.vocab[word])
        entry = spelling if spelling in override.entries else lower(spelling, override.lang)
        if tag >= 0 and entry in override.entries:
            seen[entry][gold.tags.names[tag]] += 1
    widened = {
        entry: tuple(sorted({*override.entries[entry], *uses}))
        for entry, uses in seen.items()
        if sum(uses[tag] for tag in override.entries[entry]) >= _AGREEMENT_THRESHOLD * uses.total()
    }
    return replace(override, entries=override.entries | widened)
