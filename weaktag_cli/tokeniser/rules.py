"""The rules that cut running text into sentences and words, as a UD treebank would.

One compiled cutter serves every language, and ``TokenRules`` is all that it knows of one.
"""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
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

        table = language_table(lang)
        forms: dict[str, Pieces] = {}
        for item in table.get("contractions", ()):
            form, _, pieces = item.partition("=")
            forms[form] = tuple(pieces.split("+"))
        forms.update(dict.fromkeys(table.get("unsplit", ()), ()))
        endings = {}
        for certainty in reversed(CERTAINTIES):
            for item in table.get(f"{certainty}_endings", ()):
                spelling, _, pieces = item.partition("=")
                tail, *clitics = pieces.split("+")
                endings[spelling] = Ending(certainty, tail, tuple(clitics))
        spellings = {role: frozenset(table[role]) for role in ROLES if role in table}
        return cls(frozenset(table.get("conventions", ())), spellings, Contractions(lang, forms, endings))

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
        return cls(conventions, spellings, Contractions.from_json(stored, lang))

    def to_json(self) -> dict[str, Any]:
        return {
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
