"""The stored form of a labeller and of what it reads, checked as it is loaded."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.corpus import Ids, Offsets, offsets_of
from weaktag_cli.errors import DamagedModel
from weaktag_cli.fileio.container import Arrays
from weaktag_cli.keytable import KeyTable
from weaktag_cli.methods.stacked._labeller import Decoder
from weaktag_cli.methods.stacked._ranker import Index, Lists, Spellings, Weights
from weaktag_cli.spelling import lower
from weaktag_cli.tagset import MAX_TAGS

_MAX_OUTPUTS = 1 << 16


def section(arrays: Mapping[str, NDArray[Any]], name: str) -> Arrays:
    """The arrays called ``name.*``, without that prefix."""
    prefix = f"{name}."
    return Arrays({key[len(prefix) :]: array for key, array in arrays.items() if key.startswith(prefix)})


def named(name: str, arrays: Mapping[str, NDArray[Any]]) -> Arrays:
    """The reverse of ``section``."""
    return Arrays({f"{name}.{key}": array for key, array in arrays.items()})


def ragged(lists: Sequence[Sequence[int]]) -> tuple[Offsets, Ids]:
    return offsets_of(list(map(len, lists))), np.fromiter(chain.from_iterable(lists), np.int32)


def list_arrays(name: str, lists: tuple[Offsets, Ids]) -> Arrays:
    return named(name, {"starts": lists[0], "members": lists[1]})


def load_lists(arrays: Arrays, name: str, end: int | None = None) -> Lists:
    """Without ``end``, the members may be any number that an output can be."""
    members = arrays.checked(f"{name}.members", np.int32)
    end = min(int(members.max(initial=-1)) + 1, _MAX_OUTPUTS) if end is None else end
    return Lists(arrays.checked(f"{name}.starts", np.int64), members, end)


def load_weights(arrays: Arrays, n_outputs: int) -> Weights:
    return Weights(
        arrays.checked("weights.rows", np.uint64),
        arrays.checked("weights.entries", np.uint32),
        arrays.checked("weights.own", np.uint64),
        n_outputs,
    )


@contextmanager
def loading(what: str) -> Iterator[None]:
    """Report arrays that a kernel refuses as damage."""
    try:
        yield
    except (ValueError, OverflowError, DamagedModel) as error:
        raise DamagedModel(f"in its {what}, {error}") from None


def hint_arrays(hints: Mapping[str, Iterable[str]]) -> Arrays:
    """The arrays ``hints.*``, from what dictionaries say about lower-cased words."""
    facts: dict[str, int] = {}
    lists: dict[tuple[str, ...], int] = {}
    values = [lists.setdefault(tuple(sorted(own)), len(lists)) for own in hints.values()]
    members = ragged([[facts.setdefault(fact, len(facts)) for fact in own] for own in lists])
    return Arrays(
        {"hints.words": KeyTable.of_words(list(hints), values).slots, **list_arrays("hints", members)}
    )


class Speller:
    """Makes each thread's ``Spellings``."""

    def __init__(self, arrays: Arrays, lang: str | None) -> None:
        self._lang = lang
        with loading("dictionary"):
            self._lists = load_lists(arrays, "hints", np.iinfo(np.int32).max)
            self._index = Index(arrays.checked("hints.words", np.uint64), self._lists.n_lists)

    def spellings(self, words: Sequence[str] = ()) -> Spellings:
        spellings = Spellings(self._index, self._lists)
        self.add(spellings, list(words))
        return spellings

    def add(self, spellings: Spellings, words: list[str]) -> None:
        lowered = lower("\n".join(words), self._lang).split("\n")  # much quicker than word by word
        spellings.add(words, lowered if len(lowered) == len(words) else [lower(w, self._lang) for w in words])


class Labeller:
    """Checked arrays from ``learn_labeller``. It never changes, so threads may share it."""

    def __init__(self, arrays: Arrays, n_tags: int, name: str) -> None:
        with loading(f"{name} layer"):
            self.labels = arrays.strings("labels")
            if not 0 < len(set(self.labels)) == len(self.labels) <= MAX_TAGS or not all(
                label and "\t" not in label and "\r" not in label for label in self.labels
            ):
                raise DamagedModel(f"the labels are not 1 to {MAX_TAGS:,} different names")
            self.parts = load_lists(arrays, "parts")
            if self.parts.n_lists != len(self.labels):
                raise DamagedModel("not every label has its parts")
            self._weights = load_weights(arrays, self.parts.end + len(self.labels))
            self._sets = load_lists(arrays, "sets", len(self.labels))
            self._listed = Index(arrays.checked("listed", np.uint64), self._sets.n_lists)
            self._roles = arrays.checked("roles", np.uint8, (n_tags,))
            self._threshold = float(arrays.checked("threshold", np.float32, (1,))[0])
            self.decoder()

    def decoder(self) -> Decoder:
        return Decoder(self._weights, self.parts, self._sets, self._listed, self._roles, self._threshold)
