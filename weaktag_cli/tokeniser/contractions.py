"""Split a token into the words that a treebank would see in it: del into de el, don't into do n't."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import setting
from weaktag_cli.spelling import MAX_TOKEN_CHARACTERS, lower, normalise

MAX_PIECES = 16
SHORTEST_HOST = 3

SURE, LIKELY, POSSIBLE = CERTAINTIES = ("sure", "likely", "possible")
"""How far an ending shows a clitic: always; unless the word is listed as unsplit; if the host is listed."""

Pieces = tuple[str, ...]


@dataclass(frozen=True)
class Ending:
    """What the end of a token stands for: ``ándose`` is the tail ``ando`` of its host, then ``se``."""

    certainty: str
    tail: str
    clitics: Pieces


@dataclass(frozen=True)
class Contractions:
    """Spellings are normalised. Those in small letters match any casing, the others only their own."""

    lang: str | None = None
    forms: Mapping[str, Pieces] = field(default_factory=dict)  # no pieces: never split this token
    endings: Mapping[str, Ending] = field(default_factory=dict)
    hosts: str = ""  # with spaces between them; a string costs nothing to load, and may never be needed

    def split(self, token: str) -> Pieces:
        """The token's words, in its own casing and characters as far as they go; () if it is one word."""
        if len(token) > MAX_TOKEN_CHARACTERS:
            return ()
        spelling = normalise(token)
        folded = lower(spelling, self.lang)
        pieces = self.forms.get(spelling, self.forms.get(folded))
        if pieces is None:
            pieces = self._by_ending(folded)
        return respelled(pieces, token, folded, self.lang) if pieces else ()

    def find(self, tokens: Iterable[str]) -> Iterator[tuple[str, Pieces]]:
        """Those of the tokens that split, with their words."""
        forms, last_letters = self._folded_forms, self._last_letters
        if forms or last_letters:
            for token in tokens:
                folded = token.lower() if token.isascii() and "I" not in token else self.fold(token)
                suspect = folded[-2:] in last_letters or folded in forms
                if suspect and (pieces := self.split(token)):
                    yield token, pieces

    def fold(self, word: str) -> str:
        return lower(normalise(word), self.lang)

    def matches(self, folded: str) -> Iterator[tuple[str, str, Ending]]:
        """Each ending that fits a word in small letters, longest first: its spelling, the host, the rule."""
        for length in self._last_letters.get(folded[-2:], ()):
            if length <= len(folded) and (ending := self.endings.get(folded[-length:])):
                host = folded[:-length] + ending.tail
                if len(host) >= (1 if ending.certainty == SURE else SHORTEST_HOST) and host[-1].isalpha():
                    yield folded[-length:], host, ending

    def _by_ending(self, folded: str) -> Pieces:
        for _, host, ending in self.matches(folded):
            if ending.certainty != POSSIBLE or host in self._host_set:
                return host, *ending.clitics
        return ()

    @cached_property
    def _last_letters(self) -> dict[str, list[int]]:
        """The last two letters of an ending -> the lengths of such endings, longest first."""
        lengths: dict[str, set[int]] = {}
        for spelling in self.endings:
            lengths.setdefault(spelling[-2:], set()).add(len(spelling))
        return {letters: sorted(found, reverse=True) for letters, found in lengths.items()}

    @cached_property
    def _folded_forms(self) -> frozenset[str]:
        return frozenset(self.fold(form) for form, pieces in self.forms.items() if pieces)

    @cached_property
    def _host_set(self) -> frozenset[str]:
        return frozenset(self.hosts.split(" "))

    def to_json(self) -> dict[str, Any]:
        return {
            "forms": {form: " ".join(pieces) for form, pieces in sorted(self.forms.items()) if pieces},
            "unsplit": " ".join(sorted(form for form, pieces in self.forms.items() if not pieces)),
            "endings": {
                spelling: " ".join([ending.certainty, ending.tail, *ending.clitics])
                for spelling, ending in sorted(self.endings.items())
            },
            "hosts": self.hosts,
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any], lang: str | None) -> "Contractions":
        forms: dict[str, Pieces] = dict.fromkeys(stored_text(stored, "unsplit").split(), ())
        endings = {}
        listed, rules = setting(stored, "forms", dict), setting(stored, "endings", dict)
        for form in listed:
            forms[form] = _checked(stored_text(listed, form).split(), 2)
        for spelling in rules:
            certainty, _, rest = stored_text(rules, spelling).partition(" ")
            tail, _, clitics = rest.partition(" ")
            if certainty not in CERTAINTIES or len(spelling) < 2 or (tail and tail.split() != [tail]):
                raise DamagedModel(f"the tokeniser's rule for the ending {spelling!r:.40} is malformed")
            endings[spelling] = Ending(certainty, tail, _checked(clitics.split(), 1))
        return cls(lang, forms, endings, stored_text(stored, "hosts"))


def stored_text(stored: Mapping[str, Any], name: str) -> str:
    """A string of a model's header, if it can be written as UTF-8."""
    text: str = setting(stored, name, str)
    try:
        text.encode()
    except UnicodeEncodeError:
        raise DamagedModel(f"the tokeniser's {name!r:.40} is not valid text") from None
    return text


def _checked(pieces: list[str], fewest: int) -> Pieces:
    if not fewest <= len(pieces) <= MAX_PIECES or max(map(len, pieces)) > MAX_TOKEN_CHARACTERS:
        raise DamagedModel(f"a contraction is not split into 2 to {MAX_PIECES} words of ordinary length")
    return tuple(pieces)


def _n_shared(one: str, other: str) -> int:
    """How many characters two strings start with alike."""
    shortest = min(len(one), len(other))
    return next((i for i in range(shortest) if one[i] != other[i]), shortest)


def respelled(pieces: Pieces, token: str, folded: str, lang: str | None) -> Pieces:
    """The pieces with the token's own characters at both ends, and its casing between: Im gives In dem."""
    composed = unicodedata.normalize("NFC", token)
    joined = "".join(pieces)
    small = lower(joined, lang)
    if len(composed) != len(folded) or len(small) != len(joined):
        return _cut_like(pieces, token, lang) if small == folded else pieces
    n_head = _n_shared(folded, small)
    n_tail = _n_shared(folded[max(n_head, 1) :][::-1], small[n_head:][::-1])
    middle = joined[n_head : len(joined) - n_tail]
    if len(composed) > 1 and composed.isupper():
        middle = middle.upper()
    elif not n_head and composed[0].isupper():
        middle = middle[:1].upper() + middle[1:]
    text = composed[:n_head] + middle + composed[len(composed) - n_tail :]
    if len(text) != len(joined):
        return pieces
    words = []
    for piece in pieces:
        word, text = text[: len(piece)], text[len(piece) :]
        words.append(word if composed == token else unicodedata.normalize("NFD", word))
    return tuple(words)


def _cut_like(pieces: Pieces, token: str, lang: str | None) -> Pieces:
    """A token with ligatures or invisible characters, cut where the pieces that spell it end."""
    ends = {len(lower(normalise(token[:end]), lang)): end for end in range(1, len(token) + 1)}
    wanted = list(accumulate(map(len, pieces)))
    if not all(length in ends for length in wanted):
        return pieces
    return tuple(token[start:end] for start, end in pairwise([0, *map(ends.__getitem__, wanted)]))
