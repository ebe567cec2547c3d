"""Tell the format of a text from its first lines."""

import re
import unicodedata

from weaktag_cli.tagset import UPOS

INPUT_FORMATS = ("text", "paragraphs", "tokens", "vertical", "conllu", "inline")
UNLABELLED_FORMATS = ("text", "paragraphs", "tokens")
SAMPLE_LINES = 100
SAMPLE_BYTES = 1 << 15

UNSPACED_LETTERS = "\u3040-\u30ff\u3400-\u9fff"  # kana and Han
UNSPACED_ALPHABETS = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff"  # Thai, Lao, Burmese and Khmer

_CONLLU_COMMENTS = ("sent_id", "text", "newdoc", "newpar", "global.columns", "generator")
_LONG_WORD_BYTES = 1000
_LONG_WORD = re.compile(rb"(?<!\S)(\S{100})\S{800,}(\S{100})")
_SEPARATE_MARKS = frozenset(".,。，、।،")
_FINAL_MARKS = '.,;:!?)"”»。，！？।،؟'


def format_of(head: bytes, name: str = "") -> str:
    """The format of a file that starts with these lines."""
    sample = unicodedata.normalize("NFC", _sample(head).decode("utf-8", "ignore"))
    lines = [line.strip(" \t") for line in sample.split("\n", SAMPLE_LINES)[:SAMPLE_LINES]]
    lines = [line for line in lines if line.strip()]
    if not lines:
        return "text"
    if _is_conllu(lines, name):
        return "conllu"
    items = [item for line in lines for item in line.split(" ") if item]
    if len(sample) > SAMPLE_BYTES // 4:
        items = items[:-1]  # the sample may end inside it
    if _is_inline(items) and not any("\t" in line for line in lines):
        return "inline"
    if _is_vertical(lines):
        return "vertical"
    return "tokens" if _is_tokenised(lines, items) else "text"


def _sample(head: bytes) -> bytes:
    """The first bytes. A word so long that it would hide the rest of its line loses its middle."""
    head = head.lstrip()
    if _LONG_WORD.fullmatch(head[SAMPLE_BYTES - _LONG_WORD_BYTES : SAMPLE_BYTES]):
        head = _LONG_WORD.sub(rb"\1\2", head[: max(head.find(b"\n", SAMPLE_BYTES), 0) + 2 * SAMPLE_BYTES])
    return head[:SAMPLE_BYTES]


def undecided(head: bytes) -> bool:
    """Whether these lines are too few to judge: blank, or comments such as CoNLL-U starts with."""
    if len(head) >= SAMPLE_BYTES:
        return False
    lines = [line for line in head.decode().split("\n") if line.strip()]
    return not lines or (all(line.startswith("#") for line in lines) and any(map(_is_metadata, lines)))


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
    if any(map(_is_metadata, lines)) or (not rows and (".conll" in name or len(lines) == SAMPLE_LINES)):
        return True
    if any(row.count("\t") >= 7 and row[0].isdigit() for row in rows):
        return True
    if not rows or not rows[0].startswith("1"):
        return False
    first, second = rows[0].split(), rows[1].split() if len(rows) > 1 else [""]
    if not (first[0] == "1" or first[0].startswith("1-")):
        return False
    numbered = second[0] == "2" and rows[0].count("\t") >= 2 and rows[0].count(" ") < 2
    return numbered or (len(first) >= 8 and "_" in first) or ".conll" in name


def _is_inline(items: list[str]) -> bool:
    tags = set()
    for item in items:
        word, _, tag = item.rpartition("/")
        if not word or not tag:
            return False
        tags.add(tag.partition("|")[0])
    lettered = [tag for tag in tags if tag[:1].isupper()]
    return bool(lettered) and (len(items) > 2 or all(tag in UPOS for tag in tags))


def _is_vertical(lines: list[str]) -> bool:
    tabbed = [line.split("\t")[1].strip() for line in lines if "\t" in line]
    if any(" " in tag for tag in tabbed):
        return False
    words = [line.partition("\t")[0].rstrip() for line in lines]
    n_phrases = sum(" " in word and not word.replace(" ", "").isdigit() for word in words)
    if any(word.count(" ") > 5 for word in words):
        return False
    if len(tabbed) * 2 > len(lines):
        return n_phrases * 2 <= len(lines) and (len(lines) > 1 or not tabbed[0].islower())
    n_sentences = sum(_ends_in_mark(word) or (not word.isascii() and _is_unspaced(word)) for word in words)
    return len(lines) > 1 and n_phrases * 4 < len(lines) and n_sentences * 2 < len(lines)


def _is_unspaced(line: str) -> bool:
    return bool(re.search(f"[{UNSPACED_LETTERS}]{{6}}|[{UNSPACED_ALPHABETS}]{{16}}", line))


def _ends_in_mark(item: str) -> bool:
    return bool(item) and item[-1] in _FINAL_MARKS and item.rstrip(_FINAL_MARKS)[-1:].isalnum()


def _is_tokenised(lines: list[str], items: list[str]) -> bool:
    """Whether full stops and commas stand apart. French sets its other marks apart in plain text too."""
    n_apart = sum(item in _SEPARATE_MARKS for item in items)
    n_attached = sum(item[-1] != "." and _ends_in_mark(item) for item in items)
    n_attached += sum(line[-1] == "." and line[-4:-1].isalpha() for line in lines)
    return n_apart > 5 * n_attached
