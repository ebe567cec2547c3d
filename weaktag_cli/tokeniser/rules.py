"""The rules that cut running text into sentences and words, as a UD treebank would.

One compiled tokeniser serves every language. ``TokenRules`` is all that it knows of one, and a model stores
it, so that text is cut alike for training and for tagging.
"""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from weaktag_cli.errors import DamagedModel
from weaktag_cli.formats.container import setting
from weaktag_cli.tokeniser._tokens import CONVENTIONS, ROLES, Cutter
from weaktag_cli.tokeniser.contractions import CERTAINTIES, Contractions, Ending, Pieces, stored_text

if TYPE_CHECKING:
    from weaktag_cli.model import Model


@dataclass(frozen=True)
class TokenRules:
    conventions: frozenset[str] = frozenset()  # those of CONVENTIONS that hold
    spellings: Mapping[str, frozenset[str]] = field(default_factory=dict)  # by their role, one of ROLES
    contractions: Contractions = field(default_factory=Contractions)

    @classmethod
    def for_language(cls, lang: str | None) -> "TokenRules":
        """The rules of our table for the language. ``lexicon.splits.token_rules`` adds what data shows."""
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
    def of_model(cls, model: "Model") -> "TokenRules":
        """The rules that the model stores or, if it has none, those of its language."""
        with model.checking():
            return cls.from_json(model.tokeniser) if model.tokeniser else cls.for_language(model.lang)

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


def tokenise(text: str, rules: TokenRules | None = None) -> list[list[str]]:
    """The sentences of a text, as lists of words. A line feed always ends a sentence."""
    from weaktag_cli.formats.scanning import Scanner

    scanner = Scanner(rules)
    scanner.scan((text + "\n").encode("utf-8", "surrogatepass"), "text")
    return [words for words in scanner.corpus().sentences() if words]
