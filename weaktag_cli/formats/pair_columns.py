"""A bitext with a pair on each line: split by ``|||`` or as a table, which may be Tatoeba's."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.detection import are_sentences
from weaktag_cli.formats.table_lines import table_lines
from weaktag_cli.languages import base_language, language_code, wiktionary_code

_BARS = re.compile(r"(?<!\S)\|\|\|(?!\S)")
_ID = re.compile(r"[!-/:-~]*+\d[!-~]*+|(\d ?)?\w++ \d++:\d\S*+")
_CREDIT = re.compile(r" *CC[- ]?(BY|0)", re.IGNORECASE)
_SOURCE_NAMES, _TARGET_NAMES = ("source", "src"), ("target", "tgt", "trg", "translation")
_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Pairs:
    sources: list[str]
    targets: list[str]
    layout: str  # for people
    ordered: bool = True  # false if nothing says which column is the source


@dataclass(frozen=True)
class _Layout:
    n_header_rows: int
    source: int
    target: int
    width: int
    is_tatoeba: bool

    @classmethod
    def of(
        cls, rows: list[list[str]], is_table: bool, source_lang: str | None, lang: str | None, path: AnyPath
    ) -> "_Layout":
        first, places = _header(rows, source_lang, lang, path) if is_table else (0, None)
        sample = [row for row in rows[first : first + _SAMPLE_ROWS] if any(map(str.strip, row))]
        tatoeba = _tatoebas_columns(sample) if is_table and not places else None
        source, target = places or tatoeba or (_text_columns(sample) if is_table else [0, 1])
        width = len(rows[first - 1]) if places else max(map(len, sample)) if tatoeba else target + 1
        return cls(first, source, target, width, bool(tatoeba))


def stream_pairs(
    parts: Iterable[bytes], path: AnyPath, source_lang: str | None, lang: str | None
) -> Iterator[Pairs]:
    """The pairs of each run of whole lines. The first run shows the layout."""
    parts, separator, layout, n_before = iter(parts), "", None, 0
    for data in parts:
        separator = separator or _separator(data.decode().split("\n")[:-1])
        while separator in ",;" and data.count(b'"') % 2 and (more := next(parts, b"")):
            data += more  # a quoted cell goes on
        lines = data.decode().split("\n")[:-1]
        if separator == "|||":
            rows = [_BARS.split(line) for line in lines]
        else:
            ((_, split),) = table_lines([(n_before + 1, data or b"\n")], path, separator)
            rows = [line.split("\t") for line in split[: len(lines)]]
        layout = layout or _Layout.of(rows, separator != "|||", source_lang, lang, path)
        first, sources, targets = 0 if n_before else layout.n_header_rows, [], []
        for number, (line, row) in enumerate(
            zip(lines[first:], rows[first:], strict=False), n_before + first + 1
        ):
            if len(row) != layout.width and (cause := _fault_of(row, line, separator, layout.width)):
                raise InputError(path, number, cause)
            row += [""] * (max(layout.source, layout.target) + 1 - len(row))
            sources.append(row[layout.source])
            targets.append(row[layout.target])
        n_before += len(lines)
        name = {"|||": "pairs with |||", "\t": "pairs with tabs"}.get(separator, "pairs in CSV")
        yield Pairs(sources, targets, "Tatoeba" if layout.is_tatoeba else name, not layout.is_tatoeba)


def _fault_of(row: list[str], line: str, separator: str, width: int) -> str | None:
    name = {"\t": "a tab", ",": "a comma", ";": "a semicolon"}.get(separator, separator)
    if len(row) < 2 and row[0].strip() and separator not in line[-1:]:
        return f"expected a source and a target with {name} between them; for two files, give --target"
    if any(map(str.strip, row[width:])):
        remedy = "keep just two" if separator == "|||" else "keep two, or name their languages in a header"
        return f"expected {width} columns with {name} between them, but there are {len(row)}; {remedy}"
    return None


def looks_like_pairs(head: bytes) -> bool:
    """Whether most of a file's first lines are two sentences, and not a word and its tag or gloss."""
    try:
        pairs = next(stream_pairs([head], "", None, None))
    except InputError as error:
        return "--source-lang" in error.cause
    sides = [[text.strip() for text in side if text.strip()] for side in (pairs.sources, pairs.targets)]
    return not _are_ids(sides[0]) and all(
        side and (2 * sum(" " in text for text in side) > len(side) or are_sentences(side)) for side in sides
    )


def _separator(lines: Sequence[str]) -> str:
    """A comma or semicolon only if it alone splits every row alike, and no space follows it as in prose."""
    n_barred, n_tabbed = sum("|||" in line for line in lines), sum("\t" in line for line in lines)
    if n_barred or n_tabbed:
        return "|||" if n_barred >= n_tabbed else "\t"
    sample = re.sub(r'"[^"]*"', "q", "\n".join(lines[:_SAMPLE_ROWS])).partition('"')[0]
    rows = [row for row in sample.split("\n") if row.strip()]
    rows = rows[1:] if len(rows) > 2 else rows  # the first may be a title
    for mark in ";,":
        if all(mark in row for row in rows) and 2 * sum(f"{mark} " in row for row in rows) < len(rows):
            return mark
    return "\t"


def _header(
    rows: list[list[str]], source_lang: str | None, lang: str | None, path: AnyPath
) -> tuple[int, list[int] | None]:
    """The number of rows before the pairs, and the columns that a header gives the source and the target."""
    for index, row in enumerate(rows[:4]):
        names = [cell.strip().lower() for cell in row]
        roles = [
            [n for n, name in enumerate(names) if name in role] for role in (_SOURCE_NAMES, _TARGET_NAMES)
        ]
        if all(roles):
            return index + 1, [places[0] for places in roles]
        wanted = [base_language(source_lang), base_language(lang)]
        codes = {place: code for place, name in enumerate(names) if (code := _language(name, wanted))}
        if len(codes) > 2:  # then id is not Indonesian
            codes = {place: code for place, code in codes.items() if names[place] != "id" or "id" in wanted}
        if len(codes) > 1 and len(set(codes.values())) == len(codes) and max(map(len, names)) < 30:
            found = [next((place for place in codes if codes[place] == code), None) for code in wanted]
            free = [place for place in codes if place not in found]
            if len(free) != found.count(None) and None in found:
                listed = ", ".join(codes.values())
                cause = f"name two of its languages with --source-lang and --lang; it has {listed}"
                raise InputError(path, index + 1, cause)
            return index + 1, [free.pop(0) if place is None else place for place in found]
        if sum(map(bool, names)) > 1:
            break
    return 0, None


def _language(name: str, wanted: list[str | None]) -> str | None:
    """Most short words are some language's code, so a rare language counts only if the user has named it."""
    if code := wiktionary_code(name) or wiktionary_code(re.sub(r"[-_][a-z]{2,4}$", "", name)):
        return base_language(code)
    code = base_language(language_code(name) or name) if 1 < len(name) < 30 and " " not in name else None
    return code if code in wanted else None


def _are_ids(cells: Sequence[str]) -> bool:
    return 2 * sum(bool(_ID.fullmatch(cell.strip())) for cell in cells) > len(cells)


def _text_columns(sample: list[list[str]]) -> list[int]:
    """The first two columns that are not ids, where there are more than two."""
    columns = list(zip_longest(*sample, fillvalue=""))
    texts = [place for place, column in enumerate(columns) if not _are_ids(column)]
    return texts[:2] if len(columns) > 2 and len(texts) > 1 else [0, 1]


def _tatoebas_columns(sample: list[list[str]]) -> list[int] | None:
    """Its own export has an id before each sentence, and the one for Anki a credit after the two."""
    n_numbered = sum(len(row) > 3 and (row[0].strip() + row[2].strip()).isdecimal() for row in sample)
    n_credited = sum(len(row) > 2 and bool(_CREDIT.match(row[2])) for row in sample)
    return [1, 3] if 2 * n_numbered > len(sample) else [0, 1] if 2 * n_credited > len(sample) else None
