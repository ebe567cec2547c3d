"""Read tables of spelling: ours, one for each language in ``spelling_tables``, and the user's own.

A value is a list of items with spaces between them. ``del=de+el`` splits a token, ``arse=ar+se`` an ending.
``d{o,a}=de+{}`` stands for two items; each ``{}`` repeats the choice made at the group in the same place.
"""

import math
import re
import tomllib
from difflib import get_close_matches
from itertools import product
from pathlib import Path

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.languages import base_language, language_code
from weaktag_cli.spelling import MAX_TOKEN_CHARACTERS, normalise
from weaktag_cli.tokeniser._tokens import CONVENTIONS, ROLES
from weaktag_cli.tokeniser.contractions import CERTAINTIES, MAX_PIECES

Table = dict[str, list[str]]
"""The items under each heading."""

_FOLDER = Path(__file__).with_name("spelling_tables")
_SHARED_TABLES = {"ms": "id", "zsm": "id", "nb": "no", "nn": "no"}
_ENDINGS = [f"{certainty}_endings" for certainty in CERTAINTIES]
_HEADINGS = [
    *ROLES, *_ENDINGS, "contractions", "unsplit", "host_completions", "conventions", "conventions_off",
    "letters", "punctuation", "equal", "distinct",
]  # fmt: skip
_SINGLE_CHARACTERS = ("initial_letters", "inner_letters", "final_letters", "punctuation", "distinct", "stops")
_MAX_CHOICES = 10_000
_MAX_LISTED_BYTES = 64  # the cutter looks no further


def language_table(lang: str | None) -> Table:
    """Our table for all languages, together with that for this one."""
    code = base_language(language_code(lang) or lang) or "unnamed"
    known = {path.stem: path for path in _FOLDER.glob("*.toml")}
    table: Table = {}
    for name in dict.fromkeys(["common", _SHARED_TABLES.get(code, code)]):
        if name in known:
            for heading, text in tomllib.loads(known[name].read_text("utf-8")).items():
                table.setdefault(heading, []).extend(item for row in text.split() for item in _expanded(row))
    return table


def has_cutting_table(lang: str | None) -> bool:
    """Whether our table for the language says how its words are cut."""
    ours, common = language_table(lang), language_table("und")
    return lang is not None and any(ours[name] != common.get(name) for name in ours.keys() - {"equal"})


def parse_table(text: str, path: AnyPath) -> Table:
    """A user's table, with every item checked."""
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        cause, _, place = str(error).partition(" (at ")
        line = int(found[0]) if (found := re.search(r"\d+", place)) else max(1, text.count("\n"))
        advice = 'a line of a spelling table is like abbreviations = "dr. etc.", with straight quotes'
        raise InputError(path, line, f"{cause[:1].lower()}{cause[1:]}; {advice}") from None
    table: Table = {}
    for heading, value in values.items():
        start = found.start() if (found := re.search(rf"(?m)^[ \t\[\"']*{re.escape(heading)}", text)) else 0
        row = ""
        try:
            for row in _rows(heading, value):
                items = _expanded(row if heading in ("equal", "distinct") else normalise(row))
                table.setdefault(heading, []).extend(_checked(heading, item) for item in items)
        except ValueError as error:
            line = 1 + text.count("\n", 0, max(start, text.find(row, start)))
            raise InputError(path, line, str(error)) from None
    return table


def _rows(heading: str, value: object) -> list[str]:
    if heading not in _HEADINGS:
        raise ValueError(f"there is no heading {heading!r:.40}; {_choices(heading, _HEADINGS)}")
    texts = value if isinstance(value, list) else [value]
    if not all(isinstance(text, str) for text in texts):
        raise ValueError(f"{heading} takes text in quotes, with spaces between the items")
    return " ".join(map(str, texts)).split()


def _choices(name: str, names: list[str]) -> str:
    close = get_close_matches(name, names, 1)
    return f"did you mean {close[0]}?" if close else f"choose from {', '.join(sorted(names))}"


def _checked(heading: str, item: str) -> str:
    left, sign, right = item.partition("=")
    pieces = right.split("+")
    if len(item) > 2 * MAX_TOKEN_CHARACTERS or max(map(len, [left, *pieces])) > MAX_TOKEN_CHARACTERS:
        raise ValueError(f"{item!r:.40} has a word of over {MAX_TOKEN_CHARACTERS} characters")
    if heading.startswith("conventions") and item not in CONVENTIONS:
        raise ValueError(f"there is no convention {item!r:.40}; {_choices(item, list(CONVENTIONS))}")
    if heading in _SINGLE_CHARACTERS and len(item) != 1:
        raise ValueError(f"{heading} takes single characters with spaces between them, not {item!r:.40}")
    if heading in ROLES and len(item.encode()) > _MAX_LISTED_BYTES:
        raise ValueError(f"{item!r:.40} is over the limit of {_MAX_LISTED_BYTES} bytes")
    if heading.endswith("abbreviations") and "." not in item:
        raise ValueError(f"write the abbreviation {item!r:.40} with its full stop")
    if heading == "contractions" and not (left and all(pieces) and 2 <= len(pieces) <= MAX_PIECES):
        raise ValueError(f"a contraction is like del=de+el, with 2 to {MAX_PIECES} words, not {item!r:.40}")
    if heading in _ENDINGS and not (left and all(pieces[1:]) and 2 <= len(pieces) <= MAX_PIECES):
        raise ValueError(f"an ending is like arse=ar+se or n't=+n't, not {item!r:.40}")
    if heading == "equal":
        if not (left and sign) or "=" in right:
            raise ValueError(f"equal spellings are like ph=f, or h= to ignore a letter, not {item!r:.40}")
        return f"{normalise(left)}={normalise(right)}"
    return item


def _expanded(item: str) -> list[str]:
    groups = [group.split(",") for group in re.findall(r"\{([^{}]+)\}", item)]
    if not groups:
        return [item]
    if math.prod(map(len, groups)) > _MAX_CHOICES:
        raise ValueError(f"{item!r:.40} stands for over {_MAX_CHOICES:,} items")
    template = re.sub(r"\{[^{}]+\}", "{}", item)
    try:
        return [template.format(*choice, *choice) for choice in product(*groups)]
    except (ValueError, LookupError, AttributeError):
        raise ValueError(f"the braces in {item!r:.40} do not pair up, as in d{{o,a}}=de+{{}}") from None
