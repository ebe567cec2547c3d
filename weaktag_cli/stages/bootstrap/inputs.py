"""What ``bootstrap`` has been given, checked before any work, and read only when a stage needs it."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TypeVar

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.formats.bitext import Side, read_sides
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.languages import language_code
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.storage import read_overrides
from weaktag_cli.model import Model
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.tagset import UPOS, Tagset
from weaktag_cli.tokeniser.segmenter.settings import SegmenterSettings

_T = TypeVar("_T")

_AGREEMENT_THRESHOLD = 0.75  # the share of a word's gold tokens that must have one of the override's tags


def require_upos(tags: Tagset, path: Path) -> None:
    if foreign := [name for name in tags if name not in UPOS]:
        cause = f"bootstrap works in UPOS, which has no {', '.join(foreign[:5])}; `train` takes any tagset"
        raise InputError(path, None, cause)


@dataclass(frozen=True)
class Translation:
    """A bitext, in one file or two, and the tagger for its source side unless that is tagged already."""

    source: Path
    target: Path | None
    model_path: Path | None
    named_lang: str | None  # from --source-lang
    reading: ReadOptions

    def files(self) -> list[Path | None]:
        return [self.source, self.target, self.model_path]

    @cached_property
    def model(self) -> Model | None:
        if not self.model_path:
            return None
        model = Model.load(self.model_path)
        require_upos(model.tags, self.model_path)
        return model

    @property
    def source_lang(self) -> str | None:
        """The source's language as its model names it, else as the user does."""
        return language_code(self.model.lang if self.model else None) or self.named_lang

    @cached_property
    def sides(self) -> tuple[Side, Side]:
        source, target = read_sides(self.source, self.target, self.reading)
        if not self.model:
            if source.input_format in ("text", "tokens") or not source.corpus().candidates.any():
                raise UsageError(
                    f"{self.source} has no tags; give --source-model, or a tagged CoNLL-U source"
                )
            require_upos(source.corpus().tags, self.source)
        return source, target


def pair_files(
    sources: list[Path],
    targets: list[Path],
    models: list[Path],
    langs: list[str],
    reading: ReadOptions,
) -> list[Translation]:
    """One target, model or language may serve every source."""
    if (targets or models) and not sources:
        raise UsageError("--target and --source-model need --source")
    if langs and not sources:
        raise UsageError("--source-lang needs --source")
    for name, n in ("--target", len(targets)), ("--source-model", len(models)), ("--source-lang", len(langs)):
        if n not in (0, 1, len(sources)):
            raise UsageError(f"give {name} once, or once for each of the {len(sources)} sources")

    def nth(given: list[_T], k: int) -> _T | None:
        return given[k % len(given)] if given else None

    return [
        Translation(source, nth(targets, k), nth(models, k), nth(langs, k), reading)
        for k, source in enumerate(sources)
    ]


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

    def check(self) -> None:
        if not (self.translations or self.gold_files or (self.dictionaries and self.raw)):
            raise UsageError(
                "give a bitext (--source, --target), --dict with --raw text, or --gold sentences"
            )
        for translation in self.translations:
            _ = translation.model
        _ = self.gold, self.override

    @cached_property
    def gold(self) -> Corpus | None:
        parts = []
        for path in self.gold_files:
            part = read_corpus(path, self.reading.with_format(None))
            require_upos(part.tags, path)
            if not (part.gold() >= 0).any():
                raise InputError(path, None, "no word has a UPOS tag")
            parts.append(part.labelled(part.tags, part.gold()).retagged(UPOS))
        return Corpus.concatenate(parts) if parts else None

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
