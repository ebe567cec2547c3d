"""How a model spells words, and which scripts it has seen. ``lexicon.respelling`` learns this."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from weaktag_cli.errors import DamagedModel
from weaktag_cli.model import Model
from weaktag_cli.spelling import Variants, lower, may_lack_accents, normalise, unaccented

_BATCH = 64
_ARRAYS = [f"orthography.{name}" for name in ("equal", "letters", "distinct", "accented", "scripts")]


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
        spelled = list(words)
        for first in range(0, len(spelled), _BATCH):  # most batches need no change, which one test shows
            batch = spelled[first : first + _BATCH]
            text = "\n".join(batch)
            if (
                self.accented
                or normalise(text) != text
                or (self.variants and self.variants.fold(text) != text)
            ):
                spelled[first : first + _BATCH] = map(self.spell, batch)
        return spelled

    def lacking(self, variants: Variants) -> Variants | None:
        """Those of a tokeniser's equal spellings that the model was not trained with, if there are any."""
        own = self.variants.equal if self.variants else ()
        others = tuple(pair for pair in variants.equal if pair not in own)
        return Variants.only(others) if others else None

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
