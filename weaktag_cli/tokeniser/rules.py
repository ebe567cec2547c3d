"""The rules that cut running text into sentences and words, as a UD treebank would.

One compiled cutter serves every language, and ``TokenRules`` is all that it knows of one.
"""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import setting
from weaktag_cli.spelling import COMMON_VARIANTS, Variants
from weaktag_cli.tokeniser._tokens import CONVENTIONS, ROLES, Cutter
from weaktag_cli.tokeniser.contractions import CERTAINTIES, Contractions, Ending, Pieces, stored_text


@dataclass(frozen=True)
class TokenRules:
    conventions: frozenset[str] = frozenset()  # those of CONVENTIONS that hold
    spellings: Mapping[str, frozenset[str]] = field(default_factory=dict)  # by their role, one of ROLES
    contractions: Contractions = field(default_factory=Contractions)
    variants: Variants = COMMON_VARIANTS

    @classmethod
    def for_language(cls, lang: str | None) -> "TokenRules":
        """The rules of our table for the language. ``build_tokeniser`` adds what data shows."""
        from weaktag_cli.tokeniser.tables import language_table

        return cls(contractions=Contractions(lang)).with_table(language_table(lang))

    def with_table(self, table: Mapping[str, Sequence[str]]) -> "TokenRules":
        """The rules with a spelling table's items, in place of whatever those contradict."""
        conventions = self.conventions.union(table.get("conventions", ()))
        equal = dict(self.variants.equal) | dict(item.split("=") for item in table.get("equal", ()))
        distinct = {*self.variants.letters, *table.get("distinct", ())}
        pairs = tuple((old, new) for old, new in equal.items() if old != new and old not in distinct)
        return TokenRules(
            conventions.difference(table.get("conventions_off", ())),
            _with_spellings(self.spellings, table),
            _with_contractions(self.contractions, table),
            Variants(pairs, "".join(sorted(distinct))),
        )

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "TokenRules":
        """Check and load the result of ``to_json``. An empty mapping gives the rules for no language."""
        if not stored:
            return cls.for_language(None)
        conventions = frozenset(stored_text(stored, "conventions").split())
        listed = setting(stored, "spellings", dict)
        if unknown := (conventions - set(CONVENTIONS)) | (listed.keys() - ROLES.keys()):
            raise DamagedModel(f"its tokeniser has a rule named {min(unknown)!r:.40}; upgrade weaktag")
        spellings = {role: frozenset(stored_text(listed, role).split()) for role in listed}
        lang = setting(stored, "lang", (str, type(None)))
        equal, distinct = (
            stored_text(stored, name) if name in stored else "" for name in ("equal", "distinct")
        )
        pairs = [item.partition("=") for item in equal.split()]
        if not all(old and sign for old, sign, _ in pairs):
            raise DamagedModel("its tokeniser's equal spellings are not like ph=f")
        variants = Variants(tuple((old, new) for old, _, new in pairs), "".join(distinct.split()))
        return cls(conventions, spellings, Contractions.from_json(stored, lang), variants)

    def to_json(self) -> dict[str, Any]:
        variants = {
            "equal": " ".join(map("=".join, self.variants.equal)),
            "distinct": " ".join(self.variants.letters),
        }
        return {
            **{name: text for name, text in variants.items() if text},
            "lang": self.contractions.lang,
            "conventions": " ".join(sorted(self.conventions)),
            "spellings": {role: " ".join(sorted(words)) for role, words in sorted(self.spellings.items())},
            **self.contractions.to_json(),
        }

    @cached_property
    def cutter(self) -> Cutter:
        """The compiled form. It matches bytes, so it is given accents both composed and decomposed."""
        both = {
            role: [*words, *(unicodedata.normalize("NFD", word) for word in words if not word.isascii())]
            for role, words in self.spellings.items()
        }
        return Cutter(both, self.conventions)

    def __reduce__(self) -> tuple[Any, ...]:
        return TokenRules.from_json, (self.to_json(),)


def _with_spellings(
    spellings: Mapping[str, frozenset[str]], table: Mapping[str, Sequence[str]]
) -> dict[str, frozenset[str]]:
    added = {role: set(table.get(role, ())) for role in ROLES}
    for letter in table.get("letters", ()):  # one of several characters, like ch', shows where its mark goes
        marks = {character for character in letter if unicodedata.category(character)[0] in "PS"}
        added["initial_letters"] |= marks & {letter[0]}
        added["inner_letters"] |= marks
        added["final_letters"] |= marks & {letter[-1]}
    merged = dict(spellings)
    for side, role, edge in ("final_letters", "proclitics", -1), ("initial_letters", "enclitics", 0):
        if added[side] and role in merged:  # t'ik is no elision where the apostrophe is a letter
            merged[role] = frozenset(word for word in merged[role] if word[edge] not in added[side])
    for role, words in added.items():
        if words or role in merged:
            unwanted = table.get("punctuation", ()) if role.endswith("_letters") else ()
            merged[role] = frozenset(words.union(merged.get(role, ())).difference(unwanted))
    return merged


def _with_contractions(contractions: Contractions, table: Mapping[str, Sequence[str]]) -> Contractions:
    forms: dict[str, Pieces] = {}
    for item in table.get("contractions", ()):
        form, _, pieces = item.partition("=")
        forms[form] = tuple(pieces.split("+"))
    forms.update(dict.fromkeys(table.get("unsplit", ()), ()))
    endings = dict(contractions.endings)
    for certainty in reversed(CERTAINTIES):
        for item in table.get(f"{certainty}_endings", ()):
            spelling, _, pieces = item.partition("=")
            tail, *clitics = pieces.split("+")
            endings[spelling] = Ending(certainty, tail, tuple(clitics))
    kept = {form: words for form, words in contractions.forms.items() if contractions.fold(form) not in forms}
    return replace(contractions, forms=kept | forms, endings=endings)
