"""The user's files of splits: tokens with the words that they stand for, and tokens to keep whole."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath, read_lines
from weaktag_cli.fileio.output import open_output
from weaktag_cli.formats.tables import unquoted
from weaktag_cli.spelling import MAX_TOKEN_CHARACTERS, normalise
from weaktag_cli.tokeniser.contractions import (
    MAX_PIECES,
    Pieces,
)
from weaktag_cli.tokeniser.rules import TokenRules

_HEADERS = frozenset({"surface", "token", "form", "contraction", "word"})


def read_splits(files: Iterable[AnyPath], encoding: str | None = None) -> dict[str, Pieces]:
    """Token -> its words, or () to keep it whole. Of two rows for a token, the later wins."""
    return {token: pieces for path in files for token, pieces in _rows(path, encoding)}


def write_splits(splits: Mapping[str, Sequence[str]], path: AnyPath) -> None:
    """Sorted ``token TAB word word`` rows."""
    with open_output(path) as out:
        out.write("".join(f"{token}\t{' '.join(splits[token])}\n" for token in sorted(splits)).encode())


def with_splits(rules: TokenRules, rows: Mapping[str, Pieces]) -> TokenRules:
    """The rules with these rows in place of whatever they contradict."""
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


def _rows(path: AnyPath, encoding: str | None) -> Iterator[tuple[str, Pieces]]:
    """The rows ``token TAB word word``. A token alone, or followed by itself, is never split."""
    first = True
    for line, text in read_lines(path, encoding):
        cells = [unquoted(cell.strip()).strip() for cell in normalise(text).strip().split("\t")]
        token, rest, *others = *cells, ""
        if not token or token == "#" or token.startswith("# "):
            continue
        pieces = tuple(rest.split())
        header, first = first and token.lower() in _HEADERS and len(pieces) < 2, False
        if header:
            continue
        if len(token.split()) > 1 or any(others):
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
