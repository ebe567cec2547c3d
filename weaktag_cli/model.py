"""A trained tagger as data: everything that tagging needs, and the settings that made it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weaktag_cli.errors import DamagedModel, InputError
from weaktag_cli.fileio import container
from weaktag_cli.fileio.container import Arrays, setting
from weaktag_cli.keytable import KeyTable
from weaktag_cli.spelling import normalise
from weaktag_cli.tagset import MAX_TAGS, Tagset

DEFAULT_PATH = "model.wtag"
COLUMNS = ("upos", "xpos")


@dataclass(eq=False)
class Model:
    """A method fills in the first four fields, and ``methods.training.train`` the others."""

    engine: str  # which decoder runs it; several methods may share one
    tags: Tagset
    params: dict[str, Any]  # the engine's own settings, as JSON
    arrays: Arrays  # the engine's own arrays, and "known": a KeyTable of training counts
    method: str = ""
    column: str = "upos"  # the CoNLL-U column that its tags go in
    lang: str | None = None
    tokeniser: dict[str, Any] = field(default_factory=dict)  # written and read by Tokeniser
    settings: dict[str, Any] = field(default_factory=dict)  # how it was trained; only ever shown
    path: str = "<model>"  # for messages

    def training_counts(self, words: list[str]) -> NDArray[np.int32]:
        """How often each word occurred in the training text."""
        with self.checking():
            known = KeyTable(self.arrays.checked("known", np.uint64))
        return np.maximum(known.find([normalise(word) for word in words]), 0)

    @contextmanager
    def checking(self) -> Iterator[None]:
        """Report damage found inside the block as a fault of this model's file."""
        try:
            yield
        except DamagedModel as error:
            raise InputError(self.path, None, f"the model is damaged: {error}") from None

    def meta(self) -> dict[str, Any]:
        names = ("engine", "params", "method", "column", "lang", "tokeniser", "settings")
        return {"tags": list(self.tags), **{name: getattr(self, name) for name in names}}

    def save(self, path: str | os.PathLike[str]) -> None:
        container.save(path, container.MODEL, self.meta(), self.arrays)

    def to_bytes(self) -> bytes:
        return b"".join(container.pack(container.MODEL, self.meta(), self.arrays))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Model":
        return cls._from_parts(*container.load(path, container.MODEL), str(path))

    @classmethod
    def from_bytes(cls, data: bytes, path: str = "<model>") -> "Model":
        return cls._from_parts(*container.unpack(data, container.MODEL, path), path)

    def __reduce__(self) -> tuple[Any, ...]:
        return Model.from_bytes, (self.to_bytes(), self.path)

    @classmethod
    def _from_parts(cls, meta: dict[str, Any], arrays: Arrays, path: str) -> "Model":
        model = cls("", Tagset(()), {}, arrays, path=path)
        with model.checking():
            model.tags = _tagset(setting(meta, "tags", list))
            for name in ("engine", "method", "column"):
                setattr(model, name, setting(meta, name, str))
            for name in ("params", "tokeniser", "settings"):
                setattr(model, name, setting(meta, name, dict))
            model.lang = setting(meta, "lang", (str, type(None)))
            if model.column not in COLUMNS:
                raise DamagedModel("its column is neither upos nor xpos")
        return model


def _tagset(names: list[Any]) -> Tagset:
    def writable(name: Any) -> bool:
        return (
            isinstance(name, str)
            and name != ""
            and not any(c in "\t\n\r" or "\ud800" <= c <= "\udfff" for c in name)
        )

    if not 0 < len(names) <= MAX_TAGS or not all(map(writable, names)) or len(set(names)) != len(names):
        raise DamagedModel(f"its tagset is not a list of 1 to {MAX_TAGS:,} different names")
    return Tagset(names)


def find_model(given: str | os.PathLike[str] | None) -> str:
    """The model to use: the one given, else ``$WEAKTAG_MODEL``, else ``./model.wtag``."""
    path = os.fspath(given or os.environ.get("WEAKTAG_MODEL") or "")
    if not path and not os.path.exists(DEFAULT_PATH):
        raise InputError(DEFAULT_PATH, None, "no model here; give -m MODEL, set WEAKTAG_MODEL, or train one")
    return path or DEFAULT_PATH
