"""How a model spells words, and which scripts it has seen. ``lexicon.respelling`` learns this."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property

from weaktag_cli.errors import DamagedModel, InputError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.model import Model
from weaktag_cli.spelling import Variants, lower, may_lack_accents, normalise, unaccented

_ARRAYS = [f"orthography.{name}" for name in ("equal", "letters", "distinct", "accented", "scripts")]
_SHARED_SCRIPTS = {"CJK": "Han", "IDEOGRAPHIC": "Han", "HIRAGANA": "Kana", "KATAKANA": "Kana"}
_NO_SCRIPT = frozenset({"MODIFIER", "MATHEMATICAL", "MICRO", "MASCULINE", "FEMININE", "KATAKANA-HIRAGANA"})


@cache
def _script_of_letter(letter: str) -> str:
    name = unicodedata.name(letter, "").removeprefix("FULLWIDTH ").removeprefix("HALFWIDTH ").split(" ")[0]
    return "" if name in _NO_SCRIPT or not letter.isalpha() else _SHARED_SCRIPTS.get(name, name.title())


def script_of(word: str) -> str:
    """The script of the word's first character, such as Latin or Cyrillic; "" if that is no letter."""
    return _script_of_letter(word[:1]) if word else ""


@dataclass(frozen=True)
class Orthography:
    """The default is that of a model that stores none: it only normalises."""

    variants: Variants | None = None
    distinct: frozenset[str] = frozenset()  # in lower case: words that their marks tell from other words
    accented: tuple[str, ...] = ()  # in lower case: Greek words, whose capitals may leave the accent out
    scripts: frozenset[str] = frozenset()
    lang: str | None = None

    def spell(self, word: str) -> str:
        """The spelling under which the model knows the word and its variants."""
        word = normalise(word)
        if self.variants is None:
            return word
        folded = self.variants.fold(word)
        if folded != word and lower(word, self.lang) in self.distinct:
            return word
        if self.accented and may_lack_accents(folded):
            whole = self._with_accents.get(unaccented(folded).lower())
            if whole:
                return normalise(whole.upper() if folded.isupper() else whole.capitalize())
        return folded

    def spell_all(self, words: Iterable[str]) -> list[str]:
        if self.variants and self.variants.folds_ascii:
            return list(map(self.spell, words))
        return [word if word.isascii() else self.spell(word) for word in words]

    @cached_property
    def _with_accents(self) -> dict[str, str]:
        return dict(zip(unaccented("\n".join(self.accented)).split("\n"), self.accented, strict=True))

    def store_in(self, model: Model) -> None:
        if self.variants is not None:
            equal = [spelling for pair in self.variants.equal for spelling in pair]
            lists = (
                equal,
                [*self.variants.letters],
                sorted(self.distinct),
                self.accented,
                sorted(self.scripts),
            )
            for name, strings in zip(_ARRAYS, lists, strict=True):
                model.arrays.put_strings(name, list(strings))

    @classmethod
    def of_model(cls, model: Model) -> "Orthography":
        if model.arrays.keys().isdisjoint(_ARRAYS):
            return cls(lang=model.lang)
        with model.checking():
            equal, letters, distinct, accented, scripts = map(model.arrays.strings, _ARRAYS)
            if len(equal) % 2 or not all(equal[::2]):
                raise DamagedModel("its equal spellings are not in pairs")
        variants = Variants(tuple(zip(equal[::2], equal[1::2], strict=True)), "".join(letters))
        return cls(variants, frozenset(distinct), tuple(accented), frozenset(scripts), model.lang)


class ScriptCheck:
    """Warns, once for each file, if most of its first distinct words are in a script new to the model."""

    _SAMPLE = 2000

    def __init__(self, orthography: Orthography) -> None:
        self._orthography = orthography
        self._counts: dict[AnyPath, Counter[str]] = {}
        self._settled: set[AnyPath] = set()

    def __call__(self, new_words: list[str], path: AnyPath) -> None:
        known = self._orthography.scripts
        if not known or path in self._settled:
            return
        counts = self._counts.setdefault(path, Counter())
        counts.update(filter(None, map(script_of, self._orthography.spell_all(new_words[: self._SAMPLE]))))
        foreign = Counter({script: n for script, n in counts.items() if script not in known})
        if 2 * foreign.total() > counts.total():
            self._settled.add(path)
            cause = (
                f"this text is in the {foreign.most_common(1)[0][0]} script, and the model has only seen "
                f"{' and '.join(sorted(known))}, so its tags are guesses; transliterate it first"
            )
            log.warning("%s", InputError(path, None, cause))
        elif counts.total() >= self._SAMPLE:
            self._settled.add(path)
