"""Tell the format of a text from its first lines."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from weaktag_cli.tagset import UPOS

INPUT_FORMATS = (
    "text", "paragraphs", "tokens", "vertical", "conllu", "inline",
    "underscore", "table", "cwb", "conllup", "xml", "keyed", "usfm", "tmx",
)  # fmt: skip
CONLLU_COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
UNLABELLED_FORMATS = ("text", "paragraphs", "tokens")
LINE_FORMATS = ("text", "tokens", "inline")
SAMPLE_LINES = 100
SAMPLE_BYTES = 1 << 15

UNSPACED_LETTERS = "\u3040-\u30ff\u3400-\u9fff"  # kana and Han
UNSPACED_ALPHABETS = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff"  # Thai, Lao, Burmese and Khmer

_CONLLU_COMMENTS = ("sent_id", "text", "newdoc", "newpar", "global.columns", "generator")
_LONG_WORD_BYTES = 1000
_LONG_WORD = rb"(?<!\S)(\S{100})\S{800,}(\S{100})"
_SEPARATE_MARKS = frozenset(".,。，、।،")
_FINAL_MARKS = '.,;:!?)"”»。，！？।،؟'
_MARKUP_BYTES = 2000
_UNREAD_MARKUP = (  # its name, a string that it must hold, and the pattern that confirms it
    ("WebVTT subtitles", "WEBVTT", r"\AWEBVTT"),
    ("SubRip subtitles (.srt)", "-->", r"^\d+:\d\d:\d\d[,.]\d+ +--> "),
    ("SubStation subtitles (.ass)", "[Script Info]", r"\A\[Script Info\]"),
    (
        "HTML",
        "<",
        r"(?i)\A<(!doctype html|html)\b|</(p|div|span|a|h\d|td|li)>(?s:.*)</(p|div|span|a|h\d|td|li)>",
    ),
    ("RTF", "{\\rtf", r"\A\{\\rtf"),
    ("LaTeX", "\\", r"^\\(documentclass|begin\{|section\{)"),
    ("a Toolbox lexicon, which serves as --dict", "\\lx ", r"^\\lx "),
    ("a Toolbox text", "\\", r"^\\(_sh|tx|ref) "),
    ("Apertium's analyses, which serve as --dict", ">$", r"\^[^/^$\n]+/[^$\n]*<\w+>\$"),
    ("HFST's analyses, which serve as --dict", "00000\n", r"^[^\t\n]+\t[^\t\n]*[+<\[].*\t\d+[.,]\d0{5}$"),
    ("JSON", '":', r'\A\[?\s*\{\s*"[^"\n]+":'),
    ("a gettext catalogue (.po)", "msgstr", r'^msgid "'),
    ("a Praat TextGrid", "ooTextFile", r"\AFile type"),
    ("a CHAT transcript", "@Begin", r"^@Begin$"),
)

KEYED_LINE = (
    r"(?:([^\s\d]*+\d\S*+|(?:\d ?)?[^\W\d][^\t\d]{0,30}\d+[:.]\d+[-\w]*+) *(?:\t[a-z]{3}(?=\t))?(?:\t|$)"
    r"|((?:\d ?)?[^\W\d]{2,20}\.? \d+:\d+[-\w]*+) +)"
)
"""A line's id up to a tab, perhaps with Tatoeba's language code; or a verse's reference and a space."""

KEY_IN_CSV = r'^"?([^,;"]{0,40}\d)"?([,;])(?![ \d])'


def format_of(head: bytes, name: str = "", named: str | None = None, columns: str | None = None) -> str:
    """The format of a file that starts with these lines.

    If it is ``named``, only its kind of vertical text or CoNLL-U is left to find. With ``columns``, whatever
    has a word on each row is a table.
    """
    if named not in (None, "vertical", "conllu"):
        return named
    sample = sample_of(head)
    every_line = [line for line in (line.strip(" \t") for line in sample.split("\n")) if line.strip()]
    lines = every_line[:SAMPLE_LINES]
    if not lines:
        return named or "text"
    if named == "vertical":
        return _kind_of_rows(head, columns, vertical=True) or named
    if "global.columns" in lines[0] and lines[0].lstrip('"').startswith("#"):
        return "conllu" if lines[0].rstrip('",;').split()[-11:] == ["=", *CONLLU_COLUMNS] else "conllup"
    if named:
        return named
    if lines[0].startswith(("<", '"<')):
        from weaktag_cli.formats.markup import format_of_markup

        if found := format_of_markup(sample, every_line):
            return found
    if lines[0].startswith("\\") and re.search(r"\A\\id +\w{3}\b|\\v \d", sample):
        return "usfm"
    if _unread_markup(sample):
        return "text"
    if _is_conllu(lines, name):
        is_narrow = columns or (max(line.count("\t") for line in lines) < 7 and not _has_metadata(lines))
        return (is_narrow and not _is_full_row(lines) and _kind_of_rows(head, columns)) or "conllu"
    items = list(filter(None, " ".join(lines).split(" ")))
    if len(sample) > SAMPLE_BYTES // 4:
        items = items[:-1]  # the sample may end inside it
    if not any("\t" in line for line in lines):
        for mark, found in ("/", "inline"), ("_", "underscore"):
            if mark in sample and _is_inline(items, mark):
                return found
    vertical = _is_vertical(lines) and not _opens_with_headings(every_line)
    if (vertical or _has_even_rows(lines)) and (found := _kind_of_rows(head, columns, vertical)):
        return found
    if vertical:
        return "vertical"
    if _is_keyed(lines):
        return "keyed"
    return "tokens" if _is_tokenised(lines, items) else "text"


def sample_of(head: bytes) -> str:
    return unicodedata.normalize("NFC", _sample(head).decode("utf-8", "ignore"))


def doubt_about(head: bytes, input_format: str, named: bool) -> str | None:
    """Why the file may be misread in this format, with the remedy."""
    if input_format == "text" and not named:
        if markup := _unread_markup(head[:_MARKUP_BYTES].decode("utf-8", "ignore").lstrip()):
            return (
                f"this looks like {markup}; its markup will be taken for words, so extract the text first, "
                "or give --input-format text if it is plain text"
            )
    elif input_format == "vertical":
        words = [line.partition("\t")[0].strip() for line in sample_of(head).split("\n") if line.strip()]
        if 2 * sum(word.count(" ") >= 3 for word in words) > len(words):
            return "whole sentences are read as single words; for running text, give --input-format text"
    return None


def saved_by_spreadsheet(head: bytes) -> bool:
    """Whether CoNLL-U has the quotes, the separators or the padded rows that a spreadsheet gives it."""
    sample = b"\n" + head[:SAMPLE_BYTES]
    marks = b'\n"#', b'\n"1"', b"\t\t\n", b",,,,\n", b";;;;\n", b'""""'
    return any(map(sample.__contains__, marks)) or b"\t" not in sample


def _kind_of_rows(head: bytes, columns: str | None, vertical: bool = False) -> str | None:
    from weaktag_cli.formats.row_layout import kind_of_rows  # not at the top, since running text needs none

    return kind_of_rows(head, columns, vertical)


def _unread_markup(sample: str) -> str | None:
    start = sample[:_MARKUP_BYTES]
    return next(
        (
            name
            for name, clue, pattern in _UNREAD_MARKUP
            if clue in start and re.search(pattern, start, re.MULTILINE)
        ),
        None,
    )


def _sample(head: bytes) -> bytes:
    """The first bytes. A word so long that it would hide the rest of its line loses its middle."""
    head = head.lstrip()
    if list(map(len, head[SAMPLE_BYTES - _LONG_WORD_BYTES : SAMPLE_BYTES].split())) == [_LONG_WORD_BYTES]:
        end = max(head.find(b"\n", SAMPLE_BYTES), 0) + 2 * SAMPLE_BYTES
        head = re.sub(_LONG_WORD, rb"\1\2", head[:end])
    return head[:SAMPLE_BYTES]


def undecided(head: bytes) -> bool:
    """Whether these lines are too few to judge: blank, comments such as CoNLL-U starts with, or bare tags."""
    if len(head) >= SAMPLE_BYTES:
        return False
    lines = [line for line in head.decode().split("\n") if line.strip()]
    if all(line.startswith("<") and line.find(">") == len(line) - 1 > 1 for line in lines):
        return True
    return all(line.startswith("#") for line in lines) and _has_metadata(lines)


def _has_metadata(lines: list[str]) -> bool:
    return any(_is_metadata(line.removeprefix('"')) for line in lines if "#" in line[:2])


def _is_metadata(line: str) -> bool:
    key = line[1:].partition("=")[0].split()
    return (
        line.startswith("#")
        and bool(key)
        and key[0] in _CONLLU_COMMENTS
        and (" = " in line or key[0] != "text")
    )


def _is_conllu(lines: list[str], name: str) -> bool:
    """True of faulty CoNLL-U too, so that it is refused for its fault and not read as something else."""
    rows = [line for line in lines if not line.startswith("#")]
    if _has_metadata(lines) or (not rows and (".conll" in name or len(lines) == SAMPLE_LINES)):
        return True
    if any(row.count("\t") >= 7 and row.lstrip('"')[:1].isdigit() for row in rows):
        return True
    if rows and rows[0].count("_") > 1 and re.fullmatch(r'"?1(-\d+)?"?(([,;])[^,;]*){9,}', rows[0]):
        return True
    if not rows or not rows[0].startswith("1"):
        return False
    first, second = rows[0].split(), rows[1].split() if len(rows) > 1 else [""]
    if not (first[0] == "1" or first[0].startswith("1-")):
        return False
    numbered = second[0] == "2" and rows[0].count("\t") >= 2 and rows[0].count(" ") < 2
    return numbered or (len(first) >= 8 and "_" in first) or ".conll" in name


def _is_full_row(lines: list[str]) -> bool:
    """Whether the first row has the cells of CoNLL-U, however they are separated."""
    row = next((line for line in lines if not line.lstrip('"').startswith("#")), "")
    return "_" in row and 10 in (len(row.split()), *(row.count(mark) + 1 for mark in "\t,;"))


def _is_inline(items: list[str], mark: str) -> bool:
    """True despite a few faulty items, so that the file is refused for them and not read as running text."""
    pairs, n_faults_left = [], len(items) // 20
    for item in items:
        word, _, tag = item.rpartition(mark)
        if word and tag:
            pairs.append((word, tag.partition("|")[0]))
        elif (n_faults_left := n_faults_left - 1) < 0:
            return False
    tags = {tag for _, tag in pairs}
    if any(tag[:1].isupper() for tag in tags):
        return len(items) > 2 or all(tag in UPOS for tag in tags)
    if len(items) < 3 or not any(tag[:1].islower() for tag in tags):
        return False
    # Tags in lower case must be told from paths and identifiers.
    has_stop = any(word in (".", ",") for word, _ in pairs)
    repeats = len(pairs) >= 30 and 2 * len(tags) < len(set(pairs)) and max(map(len, tags)) <= 12
    return has_stop or all(tag.upper() in UPOS for tag in tags) or (repeats and len(tags) > 4)


def _has_even_rows(lines: list[str]) -> bool:
    """Whether most lines have as many cells, and those are short. Running text fails this at once."""
    if sum(map(len, lines)) > 120 * len(lines):
        return False
    for mark in "\t,; ":
        counts = sorted(len(line.split()) - 1 if mark == " " else line.count(mark) for line in lines)
        usual = counts[len(counts) // 2]
        if 0 < usual < 12 and 3 * counts.count(usual) >= 2 * len(counts):
            return True
    return False


def _is_keyed(lines: list[str]) -> bool:
    rows = [line for line in lines if not line.startswith("#")]
    if 2 * sum(any(map(str.isdigit, row[:30])) for row in rows[:6]) <= len(rows[:6]):
        return False
    if not any("\t" in row for row in rows):
        rows = list(map(_with_tabs, rows))
    rows = [row.replace('"', "") for row in rows]
    starts = [found for row in rows if (found := re.match(KEYED_LINE, row))]
    keys = {found[1] or found[2] for found in starts}
    verses = [int(re.sub(r".*:(\d{1,9}).*", r"\1", found[2])) for found in starts if found[2]]
    if 2 * sum(not 0 < b - a < 4 for a, b in pairwise(verses)) >= max(len(verses) - 1, 1):
        return False  # with only a space after them, these may be times of day
    one_text = 10 * sum("\t" in found.string[found.end() :] for found in starts) <= len(starts)
    one_text |= all(":" in key for key in keys)  # references count even where remarks follow the text
    n_texts = sum(found.end() < len(found.string) for found in starts)
    enough = 2 * n_texts > len(keys) or n_texts > 5
    enough &= len(keys) > 1 or "\t" in lines[0]
    return enough and one_text and 10 * len(starts) >= 9 * len(rows) - 10 and 2 * len(keys) > len(rows)


def _with_tabs(row: str) -> str:
    """A row of CSV that starts with an id, with tabs between its cells."""
    if not (start := re.match(KEY_IN_CSV, row)):
        return row
    return start[1] + "\t" + re.sub('"[^"]*"', "text", row[start.end() :]).replace(start[2], "\t")


def _opens_with_headings(lines: list[str]) -> bool:
    """Whether one-word lines lead on to sentences. Vertical text would have its full stops on their own."""
    if any("\t" in line or line in _SEPARATE_MARKS for line in lines):
        return False
    return any(line.count(" ") > 5 or (line.count(" ") > 1 and _ends_in_mark(line)) for line in lines)


def _is_vertical(lines: list[str]) -> bool:
    tabbed = [line.split("\t")[1].strip() for line in lines if "\t" in line]
    if any(" " in tag for tag in tabbed):
        return False
    words = [line.partition("\t")[0].rstrip() for line in lines]
    last_cells = [line.rpartition("\t")[2] for line in lines]
    if len(tabbed) > 1 and any(map(str.isdigit, words[-1])) and are_sentences(last_cells):
        return False
    n_phrases = sum(" " in word and not word.replace(" ", "").isdigit() for word in words)
    if any(word.count(" ") > 5 for word in words):
        return False
    if len(tabbed) * 2 > len(lines):
        return n_phrases * 2 <= len(lines) and (len(lines) > 1 or not tabbed[0].islower())
    return len(lines) > 1 and n_phrases * 4 < len(lines) and not are_sentences(words)


def are_sentences(items: Sequence[str]) -> bool:
    """Whether half of them end in a mark, or are too long for words in a script that has no spaces."""
    n_sentences = sum(_ends_in_mark(item) or (not item.isascii() and _is_unspaced(item)) for item in items)
    return n_sentences * 2 >= len(items)


def _is_unspaced(line: str) -> bool:
    return bool(re.search(f"[{UNSPACED_LETTERS}]{{6}}|[{UNSPACED_ALPHABETS}]{{16}}", line))


def _ends_in_mark(item: str) -> bool:
    return bool(item) and item[-1] in _FINAL_MARKS and item.rstrip(_FINAL_MARKS)[-1:].isalnum()


def _is_tokenised(lines: list[str], items: list[str]) -> bool:
    """Whether full stops and commas stand apart. French sets its other marks apart in plain text too.

    The escapes of Moses, such as ``&quot;``, are not words with a semicolon.
    """
    n_apart = sum(map(_SEPARATE_MARKS.__contains__, items)) + sum(line.count(" &apos;") for line in lines)
    if not n_apart:
        return False
    n_attached = sum(item[-1] != "." and item[0] != "&" and _ends_in_mark(item) for item in items)
    n_attached += sum(line[-1] == "." and line[-4:-1].isalpha() for line in lines)
    return n_apart > 5 * n_attached


def line_format_of(head: bytes) -> str:
    """The format of lines that are known to hold a sentence each."""
    found = format_of(head)
    return found if found in LINE_FORMATS else "text"
