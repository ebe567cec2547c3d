"""``word_TAG`` items, a sentence a line, as Stanford's tagger, OpenNLP and CLAWS write them."""

import re
from collections.abc import Iterator

from weaktag_cli.errors import InputError
from weaktag_cli.formats.labels import inline_tag
from weaktag_cli.formats.passages import Passage, TextFile

_ITEM = re.compile(r"[\S\xa0]+")


def passages(file: TextFile) -> Iterator[Passage]:
    """The file as ``inline`` text. The tag follows the last underscore."""
    for first, block in file.blocks:
        lines = []
        for number, line in enumerate(block[:-1].decode().split("\n"), first):
            items = []
            for item in _ITEM.findall(line):
                word, _, tag = item[:-1].rpartition("_")
                if not word:
                    cause = f"{item!r:.40} is not word_TAG, as every item of this text must be"
                    raise InputError(file.path, number, cause)
                tag += item[-1]
                items.append(f"{word}/{tag if tag.isalnum() else inline_tag(tag)}")
            lines.append(" ".join(items) + "\n")
        yield Passage("".join(lines).encode(), "inline", file.path, first)
