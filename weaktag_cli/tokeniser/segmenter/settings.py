"""What a user may say about the segmenter, and what it is given to learn from."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import UsageError
from weaktag_cli.formats.passages import Passage
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.spelling import normalise

MODES = ("auto", "learned", "rules")
HYPHENS = "-‐־ـ"  # with which dictionaries write an affix or a bound form

Listed = Mapping[str, Sequence[str]]
"""Words with their tags."""


@dataclass(frozen=True)
class Clitics:
    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()

    @classmethod
    def parse(cls, text: str) -> "Clitics":
        """Read what ``str`` writes: ``wa- bi- -hum``. ``none`` is no clitics."""
        before: set[str] = set()
        after: set[str] = set()
        for item in [] if text.strip() == "none" else normalise(text).lower().split():
            if item.startswith("-") == item.endswith("-") or not item.strip("-")[:1].isalpha():
                raise UsageError(f"--clitics takes items such as wa- and -hum, or none; not {item!r:.40}")
            (before if item.endswith("-") else after).add(item.strip("-"))
        return cls(tuple(sorted(before)), tuple(sorted(after)))

    def __bool__(self) -> bool:
        return bool(self.before or self.after)

    def __str__(self) -> str:
        return " ".join([*(f"{word}-" for word in self.before), *(f"-{word}" for word in self.after)])

    def hosts_of(self, word: str) -> set[str]:
        """What is left of a word without one of its clitics."""
        found = {word[len(clitic) :] for clitic in self.before if word.startswith(clitic)}
        return found | {word[: -len(clitic)] for clitic in self.after if word.endswith(clitic)}


@dataclass(frozen=True)
class SegmenterSettings:
    mode: str = "auto"  # "learned" keeps what gold text teaches even if the rules do as well
    clitics: Clitics | None = None  # None: find them

    @classmethod
    def of(cls, mode: str, clitics: str | None) -> "SegmenterSettings":
        """From the options ``--segmenter`` and ``--clitics``."""
        if mode not in MODES:
            raise UsageError(f"--segmenter is auto, learned or rules, not {mode!r:.40}")
        listed = None if clitics is None else Clitics.parse(clitics)
        if listed and mode == "rules":
            raise UsageError("--clitics are cut by the learned segmenter, which --segmenter rules turns off")
        return cls(mode, listed)


@dataclass(frozen=True)
class Learning:
    """What ``train`` and ``bootstrap`` know beyond what every command does."""

    settings: SegmenterSettings = SegmenterSettings()
    gold_passages: Iterable[Passage] = ()  # those of the labelled corpora, which show where spaces were
    override: Dictionary | None = None
    source: Callable[[], Corpus] | None = None  # a tagged translation of the first text, line for line
    seed: int = 0
