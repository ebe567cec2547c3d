"""Toolbox and Shoebox lexicons: backslash fields, with the markers of the Multi-Dictionary Formatter."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from weaktag_cli.errors import InputError
from weaktag_cli.lexicon.categories import category_notation
from weaktag_cli.lexicon.listing import Listing
from weaktag_cli.lexicon.rows import AFFIXES, Rows, is_bound
from weaktag_cli.lexicon.sources import Source
from weaktag_cli.lexicon.tagmaps import Headings

_FIELD = re.compile(r"\s*\\([^\s\\]+)(.*)")
_PARADIGM = re.compile(r"sg|pl|[1-4][sdp]|1[ie]")
_PARENTHESES = re.compile(r"\s\([^()]*\)")  # a comment; without the space, an optional part of the form


@dataclass
class _Entry:
    """A lexeme or one of its subentries."""

    line: int
    lexeme: str
    citation: str = ""
    sense: str = ""  # the number of its latest sense
    main_entry: str = ""
    classes: list[tuple[int, str]] = field(default_factory=list)  # line, category
    national: list[tuple[int, str]] = field(default_factory=list)  # the same, in the national language
    forms: list[tuple[str, str, int]] = field(default_factory=list)  # form, its label, categories so far


def read_toolbox(source: Source, headings: Headings, lang: str | None) -> Listing:
    """Lexemes, subentries, citation forms, variants and paradigm forms, with their parts of speech."""
    rows = Rows(source.path, source.kind.value, lang)
    entries = list(_entries(source))
    if not entries:
        raise InputError(source.path, None, "no record starts with \\lx, as those of a lexicon do")
    by_lexeme: dict[str, _Entry] = {}
    for entry in entries:
        entry.classes = entry.classes or entry.national
        if entry.classes:
            by_lexeme.setdefault(entry.lexeme, entry)
    for entry in entries:
        main = entry if entry.classes else by_lexeme.get(entry.main_entry, entry)
        lemma = next((form for form in _forms(main.citation or main.lexeme) if not is_bound(form)), "")
        for text, label, n_before in (entry.citation, "", 0), (entry.lexeme, "", 0), *entry.forms:
            classes = main.classes[n_before - 1 : n_before] if n_before else main.classes
            for form in _forms(text):
                if is_bound(form) or "(" in form:
                    rows.drop(AFFIXES)
                    continue
                for line, name in classes or [(entry.line, "")]:
                    rows.add(line, form, name, lemma, label)
    return rows.listing(category_notation(rows.labels(), headings))


def _forms(text: str) -> list[str]:
    forms = re.split(r"\s*;\s*|,\s+", _PARENTHESES.sub("", text))
    return [form for form in (form.strip().strip("=") for form in forms) if form]


def _fields(source: Source) -> Iterator[tuple[int, str, str]]:
    """Each field's line, marker and text. A line without a marker continues the field above it."""
    start, marker, pieces = 0, "", [""]
    for first, block in source.blocks:
        for line, text in enumerate(block[:-1].decode().split("\n"), first):
            if found := _FIELD.match(text):
                yield start, marker, " ".join(" ".join(pieces).split())
                start, marker, pieces = line, found[1].lower(), [found[2]]
            else:
                pieces.append(text)
    yield start, marker, " ".join(" ".join(pieces).split())


def _entries(source: Source) -> Iterator[_Entry]:
    """Each entry as it opens; the fields that follow fill it in."""
    main = entry = _Entry(0, "")
    label = ""
    for line, marker, text in _fields(source):
        if marker in ("tx", "mb") and not main.line:
            raise InputError(source.path, line, "this is an interlinear text; give the project's lexicon")
        if marker == "lx" or (marker == "se" and text and main.line):
            yield (entry := _Entry(line, text))
            main, label = entry if marker == "lx" else main, ""
        elif not text:
            continue
        elif marker == "sn":  # in MDF's alternate hierarchy, the lexeme's next sense follows a subentry
            entry = main if _follows(text, main.sense) and not _follows(text, entry.sense) else entry
            entry.sense = text
        elif marker in ("ps", "pos", "pn"):
            (entry.national if marker == "pn" else entry.classes).append((line, text))
        elif marker == "lc":
            entry.citation = text
        elif marker == "mn":
            entry.main_entry = re.sub(r"(?<=\D) ?\d{1,2}$", "", text)  # without a homonym's number
        elif marker == "pdl":
            label = text
        elif marker == "va":
            entry.forms.append((text, "", 0))
        elif marker == "pdv" or _PARADIGM.fullmatch(marker):
            entry.forms.append((text, label if marker == "pdv" else marker, len(entry.classes)))


def _follows(number: str, earlier: str) -> bool:
    return number.isdecimal() and earlier.isdecimal() and int(number[:9]) == int(earlier[:9]) + 1
