"""A sentence or verse a line, after its id: ``GEN 1:1 TAB text``, ``12 TAB text`` or ``GEN 1:1 text``."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats import detection
from weaktag_cli.formats._block import Block
from weaktag_cli.formats.passages import MERGED_VERSE, Passage, TextFile
from weaktag_cli.formats.table_lines import table_lines
from weaktag_cli.tagset import Tagset

_START = re.compile(detection.KEYED_LINE)


class KeyedLine(NamedTuple):
    line: int
    key: str  # empty if it has none
    text: str


@dataclass(frozen=True)
class _Keys:
    """Puts each line's id back before its words."""

    keys: list[str]
    output_format = "inline"

    def fill(self, output: bytes, block: Block, tags: Tagset, columns: Sequence[str]) -> bytes:
        lines = zip(self.keys, output.decode().split("\n"), strict=False)
        return "".join(f"{key}\t{line}\n" if key else f"{line}\n" for key, line in lines).encode()


def keyed_lines(file: TextFile) -> Iterator[list[KeyedLine]]:
    """The lines, a block at a time. A comment, such as the Parallel Bible Corpus has, counts as blank."""
    for first, rows in _tabbed(file):
        lines = []
        for number, line in enumerate((row.strip(" ") for row in rows), first):
            if line.startswith("#") and not line[1:2].isdigit():
                key, text = "", ""
            elif start := _START.match(line):
                key, text = start[1] or start[2], line[start.end() :]
            elif "\t" in line.strip():
                key, text = ("", "") if number == 1 else line.split("\t", 1)  # the first is a header
            else:
                key, text = "", line
            lines.append(KeyedLine(number, key.strip(), text.strip()))
        yield lines


def _tabbed(file: TextFile) -> Iterator[tuple[int, list[str]]]:
    head = file.head.decode()
    marks = [mark for _, mark in re.findall(detection.KEY_IN_CSV, head, re.MULTILINE)]
    if "\t" not in head and 2 * len(marks) > len(list(filter(None, head.split("\n")))):
        return table_lines(file.blocks, file.path, marks[0])
    return table_lines(file.blocks, file.path, "\t")


def passages(file: TextFile) -> Iterator[Passage]:
    return keyed_passages(keyed_lines(file), file.path)


def keyed_passages(batches: Iterable[list[KeyedLine]], path: AnyPath) -> Iterator[Passage]:
    """The texts without their ids. The first batch decides whether they are tokenised or tagged."""
    input_format = None
    for batch in filter(None, batches):
        numbers, keys, texts = zip(*batch, strict=True)
        data = "".join("\n" if text == MERGED_VERSE else f"{text}\n" for text in texts).encode()
        input_format = input_format or detection.line_format_of(data)
        yield Passage(data, input_format, path, numbers[0], numbers, _Keys(list(keys)))
