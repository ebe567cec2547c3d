"""CoNLL-U Plus: the first line, ``# global.columns = ...``, names any columns in any order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from weaktag_cli.errors import InputError
from weaktag_cli.formats._block import Block
from weaktag_cli.formats.detection import CONLLU_COLUMNS
from weaktag_cli.formats.passages import Passage, TextFile, whole_sentences
from weaktag_cli.tagset import Tagset

_KEY = "global.columns"


@dataclass(frozen=True)
class _Columns:
    """Puts the tagger's cells in the file's own rows. A column that the file lacks is added at the end."""

    names: list[str]
    rows: list[list[str]]  # [line] its cells; one for a comment or a blank line
    is_row: list[bool]
    output_format = "conllu"

    def fill(self, output: bytes, block: Block, tags: Tagset, columns: Sequence[str]) -> bytes:
        added = [name for name in columns if name not in self.names]
        moves = [([*self.names, *added].index(name), CONLLU_COLUMNS.index(name)) for name in columns]
        lines = []
        for cells, is_row, line in zip(self.rows, self.is_row, output.decode().split("\n"), strict=False):
            if is_row:
                cells, tagged = cells + added, line.split("\t")
                for own, standard in moves:
                    cells[own] = tagged[standard]
            elif added and _names_in(cells[0]):
                cells = [" ".join([cells[0].rstrip(), *added])]
            lines.append("\t".join(cells) + "\n")
        return "".join(lines).encode()


def _names_in(line: str) -> list[str] | None:
    key, _, names = line.partition("=")
    return names.upper().split() if key.startswith("#") and key[1:].strip() == _KEY else None


def passages(file: TextFile) -> Iterator[Passage]:
    """The file as CoNLL-U, line for line. Without an ID column, the words are numbered."""
    names: list[str] = []
    for first, data in whole_sentences(file.blocks, file.path, vertical=False):
        rows, is_row, lines = [], [], []
        places: list[int | None] = []
        n_words = 0
        for number, line in enumerate(data[:-1].decode().split("\n"), first):
            cells = line.rstrip("\t ").split("\t")
            is_word = names[:1] != ["ID"] and len(cells) == len(names) > 1  # a word may start with #
            is_row.append(bool(line.strip()) and (is_word or not line.startswith("#")))
            rows.append(cells if is_row[-1] else [line])
            if not is_row[-1]:
                if (declared := _names_in(line)) is not None:
                    names = _checked(declared, names, file, number)
                n_words *= bool(line.strip())
                lines.append(line.strip())
                continue
            if len(cells) != len(names):
                cause = f"{_KEY} names {len(names)} columns, but this line has {len(cells)}"
                raise InputError(
                    file.path, number, cause if names else f"the first line must be # {_KEY} = ..."
                )
            places = places or [names.index(name) if name in names else None for name in CONLLU_COLUMNS]
            n_words += 1
            standard = ["_" if place is None else cells[place] or "_" for place in places]
            standard[0] = str(n_words) if places[0] is None else standard[0]
            lines.append("\t".join(standard))
        text = "\n".join(lines) + "\n"
        yield Passage(text.encode(), "conllu", file.path, first, frame=_Columns(names, rows, is_row))


def _checked(names: list[str], earlier: list[str], file: TextFile, line: int) -> list[str]:
    if "FORM" not in names or len(set(names)) < len(names):
        raise InputError(file.path, line, f"{_KEY} must name FORM, and no column twice")
    if earlier and names != earlier:
        raise InputError(file.path, line, "the columns change here; keep such parts in files of their own")
    return names
