"""Pair the lines of two files by their ids, and join the verses that either side has merged."""

import re
from collections.abc import Sequence

from weaktag_cli.errors import InputError, file_name, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.keyed import KeyedLine
from weaktag_cli.formats.passages import MERGED_VERSE

_REFERENCE = re.compile(
    r"(?:\w+:)?((?:\d ?)?[^\d]*?)[ ._]*(\d{1,3})[:.](\d{1,3})[a-z]?(?:[-–,](\d{1,3})[a-z]?)?"
)


def joined_ranges(sources: Sequence[str], targets: Sequence[str]) -> tuple[list[str], list[str]]:
    """Lines in step. Where a side has eBible's ``<range>``, the other's verse joins the one before."""
    joined: tuple[list[str], list[str]] = [], []
    for pair in zip(sources, targets, strict=True):
        texts = ["" if text.strip() == MERGED_VERSE else text for text in pair]
        for side, text in zip(joined, texts, strict=True):
            if side and texts != list(pair):
                side[-1] = f"{side[-1]} {text}".strip()
            else:
                side.append(text)
    return joined


def _verses(key: str) -> list[str]:
    """What an id covers. ``GEN 1:2-3`` covers the same as ``Gen.1.2`` and ``ot:GEN.1.3`` together."""
    if not (found := _REFERENCE.fullmatch(key)):
        return [key]
    book, first = found[1].replace(" ", "").upper(), int(found[3])
    return [f"{book} {int(found[2])}:{verse}" for verse in range(first, max(first, int(found[4] or 0)) + 1)]


class _Groups:
    """Verses that belong together, because one side or the other has them on one line."""

    def __init__(self) -> None:
        self._parents: dict[str, str] = {}

    def of(self, verse: str) -> str:
        root = verse
        while root in self._parents:
            root = self._parents[root]
        while verse != root:
            self._parents[verse], verse = root, self._parents[verse]
        return root

    def join(self, verses: Sequence[str]) -> None:
        for verse in verses[1:]:
            if self.of(verse) != self.of(verses[0]):
                self._parents[self.of(verse)] = self.of(verses[0])


def by_id(
    source: Sequence[KeyedLine], target: Sequence[KeyedLine], source_path: AnyPath, target_path: AnyPath
) -> tuple[list[str], list[str], list[str]]:
    """Ids, sources and targets: a pair for each of the target's lines, its source empty if there is none."""
    paths = source_path, target_path
    sides = [[line for line in side if line.key or line.text] for side in (source, target)]
    for side, path in zip(sides, paths, strict=True):
        if bare := next((line for line in side if not line.key), None):
            raise InputError(path, bare.line, "this line has no id before a tab, as the others have")
    keys, groups = [[line.key for line in side] for side in sides], _Groups()
    covered = [list(map(_verses, side)) for side in keys]
    if keys[0] == keys[1] or _differ_in_names_only(*covered):
        covered = [[[str(place)] for place in range(len(side))] for side in keys]
    for side, verses in zip(sides, covered, strict=True):
        for place, line in enumerate(side):
            groups.join((verses[place - 1] if place and line.text == MERGED_VERSE else []) + verses[place])
    sources, targets = map(_gathered, sides, covered, [groups] * 2, paths)
    n_shared = len(sources.keys() & targets.keys())
    if 2 * n_shared < min(len(sources), len(targets)):
        cause = (
            f"{n_shared:,} of its {len(targets):,} ids, such as {keys[1][-1]!r:.40}, are among those of "
            f"{file_name(source_path)}, such as {keys[0][-1]!r:.40}; spell them alike"
        )
        if not n_shared:
            raise InputError(target_path, None, f"{cause}, or cut them off if the lines are in step")
        log.warning("%s", InputError(target_path, None, cause))
    elif len(sources) > n_shared:
        log.info(f"lines of {file_name(source_path)} whose id the target lacks: {len(sources) - n_shared:,}")
    return (
        [lines[0].key for lines in targets.values()],
        [_text(sources.get(group, [])) for group in targets],
        [_text(lines) for lines in targets.values()],
    )


def _differ_in_names_only(first: list[list[str]], second: list[list[str]]) -> bool:
    """Whether chapters and verses agree line by line, and each book has one name on each side."""
    if len(first) != len(second):
        return False
    books = set()
    for own, other in zip(first, second, strict=True):
        (book, _, place), (other_book, _, other_place) = own[-1].rpartition(" "), other[-1].rpartition(" ")
        if not book or place != other_place or len(own) != len(other):
            return False
        books.add((book, other_book))
    names, other_names = ({pair[side] for pair in books} for side in (0, 1))
    renamed = {book for book, other in books if book != other}
    is_code = all(re.fullmatch(r"\w[A-Z]{2}", name) for name in names | other_names)
    return len(names) == len(other_names) == len(books) and not is_code and not renamed & other_names


def _gathered(
    side: list[KeyedLine], covered: list[list[str]], groups: _Groups, path: AnyPath
) -> dict[str, list[KeyedLine]]:
    gathered: dict[str, list[KeyedLine]] = {}
    seen: dict[tuple[str, str], int] = {}
    for line, verses in zip(side, covered, strict=True):
        if (earlier := seen.setdefault((line.key, verses[0]), line.line)) != line.line:
            raise InputError(path, line.line, f"the id {line.key!r:.40} is on line {earlier} too; keep one")
        gathered.setdefault(groups.of(verses[0]), []).append(line)
    return gathered


def _text(lines: list[KeyedLine]) -> str:
    return " ".join(line.text for line in lines if line.text != MERGED_VERSE)
