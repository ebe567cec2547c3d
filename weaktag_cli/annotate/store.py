"""The folder of a speaker's answers. A change is on the disk before ``apply`` returns.

Each file is replaced whole, so a kill or a full disk leaves the old one. A file that somebody has edited
meanwhile is read again first, and whatever else it holds is kept.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from weaktag_cli.corpus import Corpus
from weaktag_cli.fileio.files import read_blocks
from weaktag_cli.fileio.output import open_output, sync_folder
from weaktag_cli.formats.questions import (
    CHECK,
    UNCHECKED_CUT,
    Answer,
    Asked,
    Place,
    Sentence,
    check_upos_answers,
    read_asked,
)
from weaktag_cli.stages.answer_files import CHECKED, GOLD, PASSED_OVER, SPLITS, TRAINED_ON, WORDS


@dataclass(frozen=True)
class WordChange:
    """An answer for a word of a sentence, in one of the CoNLL-U files. None takes it back."""

    file: str
    sentence: Sentence
    word: int
    answer: Answer | None
    is_given: bool = False  # the text came cut into words


@dataclass(frozen=True)
class RowChange:
    """The rows that start with a word or token, in one of the tables."""

    file: str
    key: str
    rows: tuple[str, ...]


Change = WordChange | RowChange


class Store:
    answered_files = (GOLD, CHECKED, PASSED_OVER)

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.version = 0  # rises whenever a file that is trained on changes
        self._sentences: dict[str, list[Asked]] = {GOLD: [], PASSED_OVER: [], CHECKED: []}
        self._rows: dict[str, list[str]] = {WORDS: [], SPLITS: []}
        self._stamps: dict[str, tuple[int, ...] | None] = {}
        self._answers: dict[str, dict[Place, Answer]] = {}
        self.refresh()

    def refresh(self) -> None:
        for name in (*self._sentences, *self._rows):
            if (stamp := self._stamp(name)) != self._stamps.get(name):
                path = self.folder / name
                if name in self._rows:
                    self._rows[name] = b"".join(read_blocks(path)).decode().split("\n")[:-1] if stamp else []
                else:
                    self._sentences[name] = _in_upos(read_asked(path), path) if stamp else []
                self._changed(name, stamp)

    def sentences(self, name: str) -> Sequence[Asked]:
        return self._sentences[name]

    def rows(self, name: str) -> Sequence[str]:
        return self._rows[name]

    def answers(self, name: str) -> dict[Place, Answer]:
        if name not in self._answers:
            self._answers[name] = {
                asked.sentence.places[word]: answer
                for asked in self._sentences[name]
                for word, answer in asked.answers.items()
                if any(answer)
            }
        return self._answers[name]

    def gold(self) -> Corpus:
        return Corpus.from_tagged(
            [(word, asked.answers.get(k, Answer()).tag) for k, word in enumerate(asked.sentence.words)]
            for asked in self._sentences[GOLD]
        )

    def trained_on(self) -> dict[str, bytes]:
        """The files that ``bootstrap`` takes, as they are now."""
        return {
            name: (self.folder / name).read_bytes() for name in TRAINED_ON.values() if self._stamps.get(name)
        }

    def apply(self, changes: Iterable[Change]) -> list[Change]:
        """Returns the changes that undo these. Files are written in the order in which they are named."""
        self.refresh()
        sentences = {name: list(found) for name, found in self._sentences.items()}
        rows = {name: list(found) for name, found in self._rows.items()}
        undoing: list[Change] = []
        for change in changes:
            if isinstance(change, WordChange):
                undoing += _change_word(sentences[change.file], change)
            else:
                undoing += _change_rows(rows[change.file], change)
        for name in dict.fromkeys(change.file for change in undoing):
            if name in rows:
                self._write(name, "".join(f"{row}\n" for row in rows[name]))
                self._rows[name] = rows[name]
            else:
                self._write(name, "".join(asked.text for asked in sentences[name]))
                self._sentences[name] = sentences[name]
            self._changed(name, self._stamp(name))
        return undoing[::-1]

    def _write(self, name: str, text: str) -> None:
        """An empty file is removed, since ``bootstrap`` refuses one."""
        if text:
            with open_output(self.folder / name, durable=True) as out:
                out.write(text.encode())
        else:
            (self.folder / name).unlink(missing_ok=True)
            sync_folder(self.folder)

    def _changed(self, name: str, stamp: tuple[int, ...] | None) -> None:
        self._stamps[name] = stamp
        self._answers.pop(name, None)
        self.version += name in TRAINED_ON.values()

    def _stamp(self, name: str) -> tuple[int, ...] | None:
        try:
            status = os.stat(self.folder / name)
        except FileNotFoundError:
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns


def _in_upos(sentences: list[Asked], path: Path) -> list[Asked]:
    for asked in sentences:
        check_upos_answers(asked, path)
    return sentences


def _change_word(sentences: list[Asked], change: WordChange) -> Iterator[WordChange]:
    """The word may have an answer in its sentence as that was cut before; the new answer goes there."""
    place = change.sentence.places[change.word]
    same = [k for k, asked in enumerate(sentences) if asked.sentence.letters == place.letters]
    holding = (
        k for k in same for word in sentences[k].answers if sentences[k].sentence.places[word] == place
    )
    index = next(holding, next((k for k in same if sentences[k].sentence == change.sentence), None))
    if index is None:
        if change.answer is None:
            return
        comments = [CHECK] if change.file == CHECKED else [] if change.is_given else [UNCHECKED_CUT]
        index = len(sentences)
        sentences.append(Asked.of(change.sentence, comments))
    word = sentences[index].sentence.places.index(place)
    if (before := sentences[index].answers.get(word)) != change.answer:
        sentences[index] = sentences[index].with_answers({word: change.answer})
        if not sentences[index].answers:
            del sentences[index]
        yield replace(change, answer=before)


def _change_rows(rows: list[str], change: RowChange) -> Iterator[RowChange]:
    before = tuple(row for row in rows if row.partition("\t")[0] == change.key)
    if before != change.rows:
        rows[:] = [*(row for row in rows if row not in before), *change.rows]
        yield replace(change, rows=before)
