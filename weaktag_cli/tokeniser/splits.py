"""The user's own rules: spelling tables, and files of splits, which list tokens with their words."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import dropwhile
from operator import not_

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath, read_blocks
from weaktag_cli.fileio.output import open_output
from weaktag_cli.spelling import MAX_TOKEN_CHARACTERS, normalise
from weaktag_cli.tokeniser.contractions import (
    MAX_PIECES,
    Pieces,
)
from weaktag_cli.tokeniser.rules import TokenRules

_HEADERS = frozenset({"surface", "token", "form", "contraction", "word"})
_WORDS_HEADER = re.compile(r"(?i)\b(words|parts|pieces|split|expansion)\b")
_MOST_TITLE_ROWS = 5
_COMMENT = re.compile(r'(?m)^ *"?#(?:[ \t].*)?$')
_SEPARATED_ROW = re.compile(
    r"(?mi)^(?:sep=|.+[,;].*\S +\S|\W*(?:surface|token|form|contraction|word)\W*[,;])"
)
_TABLE_LINE = re.compile(r"""(?m)^ *[a-z_]+ *= *["'“\[]""")


class Splits(dict[str, Pieces]):
    """Token -> its words, or () to keep it whole; and the spelling tables that came with those rows."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[Mapping[str, Sequence[str]]] = []

    def __bool__(self) -> bool:
        return bool(len(self) or self.tables)


def read_splits(files: Iterable[AnyPath], encoding: str | None = None) -> Splits:
    """Files of either kind, told apart by their content. Of two rows for a token, the later wins."""
    splits = Splits()
    for path in files:
        text = b"".join(read_blocks(path, encoding)).decode()
        if os.fspath(path).endswith(".toml") or _TABLE_LINE.search(text):
            from weaktag_cli.tokeniser.tables import parse_table as parse_spellings

            splits.tables.append(parse_spellings(text, path))
        else:
            splits.update(_rows(text, path))
    return splits


def parse_splits(text: str, path: AnyPath) -> dict[str, Pieces]:
    return dict(_rows(text, path))


def with_tables(rules: TokenRules, splits: Mapping[str, Pieces] | None) -> TokenRules:
    """The rules with the user's spelling tables, if ``splits`` has any."""
    for table in splits.tables if isinstance(splits, Splits) else ():
        rules = rules.with_table(table)
    return rules


def write_splits(splits: Mapping[str, Sequence[str]], path: AnyPath) -> None:
    """Sorted ``token TAB word word`` rows."""
    with open_output(path) as out:
        out.write("".join(f"{token}\t{' '.join(splits[token])}\n" for token in sorted(splits)).encode())


def with_splits(rules: TokenRules, rows: Mapping[str, Pieces]) -> TokenRules:
    """The rules with these rows, and their tables, in place of whatever they contradict."""
    rules = with_tables(rules, rows)
    rows = {token: pieces for token, pieces in rows.items() if " " not in token}  # the rest are a segmenter's
    if not rows:
        return rules
    contractions = rules.contractions
    kept = {
        form: pieces for form, pieces in contractions.forms.items() if contractions.fold(form) not in rows
    }
    spellings = dict(rules.spellings)
    for token in rows:
        if not token.isalnum():  # the tokeniser must not cut it first
            role = "abbreviations" if token[-1] == "." and token[0].isalpha() else "whole"
            spellings[role] = spellings.get(role, frozenset()) | {token}
    return replace(rules, spellings=spellings, contractions=replace(contractions, forms={**kept, **rows}))


def _cells(text: str, path: AnyPath) -> list[tuple[int, list[str]]]:
    """Each row's line and cells. In a list of single tokens, commas and semicolons are their own."""
    from weaktag_cli.formats.tables import parse_table, separator_of, unquoted  # `tag` seldom needs them

    text = _COMMENT.sub("", normalise(text))
    rows = "".join(f"{row}\n" for row in text.split("\n") if _SEPARATED_ROW.match(row))
    separator = separator_of(rows) if rows and "\t" not in text else "\t"
    grid = parse_table(text.encode(), path, separator.replace(" ", "\t"))
    found = []
    for index, line in enumerate(grid.lines):
        cells = [(cell if grid.quoted else unquoted(cell)).strip() for cell in grid.row(index)]
        if len(grid.places) > 1 and grid.places[1] > grid.places[0] + 1:  # the column of words is empty
            cells.insert(1, "")
        found.append((line, list(dropwhile(not_, cells))))
    return found


def _rows(text: str, path: AnyPath) -> Iterator[tuple[str, Pieces]]:
    """The rows ``token TAB word word``. A token alone, or followed by itself, is never split.

    Words with spaces between them are one if followed by themselves with underscores, and apart if without.

    Further columns are notes. Only under a header may they follow an empty cell of words.
    """
    rows = [(line, [*cells, "", ""]) for line, cells in _cells(text, path) if cells]
    headers = (
        n
        for n, (_, cells) in enumerate(rows[:_MOST_TITLE_ROWS], 1)
        if cells[0].lower() in _HEADERS
        and (_WORDS_HEADER.search(cells[1]) or (n == 1 and " " not in cells[1]))
    )
    first = next(headers, 0)
    for line, (token, rest, *others) in rows[first:]:
        pieces = tuple(rest.split())
        if " " in token and token.replace(" ", "_") == rest:  # Hà Nội TAB Hà_Nội: one word
            pieces = (token,)
        elif (len(token.split()) > 1 and pieces != tuple(token.split(" "))) or (
            any(others) and not pieces and not first
        ):
            raise InputError(path, line, "a row is a token, a tab, and its words with spaces between them")
        if len(pieces) == 1 and pieces[0] != token:
            cause = (
                f"{token!r:.40} needs two or more words with spaces between them, or none to keep it whole"
            )
            raise InputError(path, line, cause)
        if len(pieces) > MAX_PIECES or max(map(len, [token, *pieces])) > MAX_TOKEN_CHARACTERS:
            cause = (
                f"a token has at most {MAX_PIECES} words, each of {MAX_TOKEN_CHARACTERS} characters or fewer"
            )
            raise InputError(path, line, cause)
        yield token, pieces if len(pieces) > 1 else ()
