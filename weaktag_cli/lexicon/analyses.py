"""A word's lemmas and features, and the map from a source's own labels to UD's features."""

import re
from collections.abc import Iterator
from pathlib import Path

from weaktag_cli.errors import InputError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.annotation import sorted_features
from weaktag_cli.lexicon.tagmaps import DISCARD, read_tag_map

FEATURES_FILE = Path(__file__).with_name("features.tsv")

_FEATURE = re.compile(r"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*(,[A-Z0-9][A-Za-z0-9]*)*")
_BETWEEN_LABELS = re.compile(r"[;|]")
_INSIDE_LABEL = re.compile(r"[+/.:,\s]")


class FeatureLabels:
    """The built-in map, under the rows of a user's own file."""

    def __init__(self, path: AnyPath | None = None, encoding: str | None = None) -> None:
        self._meanings = _read_map(FEATURES_FILE, None) | (_read_map(path, encoding) if path else {})
        self._known: dict[str, str] = {"": ""}

    def __call__(self, labels: str) -> str:
        """FEATS for labels such as ``N;GEN;PL``, or "". Rival values are all kept, as in ``Case=Acc,Nom``."""
        if labels not in self._known:
            values: dict[str, set[str]] = {}
            for feature in self._features(labels):
                name, _, own = feature.partition("=")
                values.setdefault(name, set()).update(own.split(","))
            if len(values.get("VerbForm", ())) > 1:  # a mood implies Fin only where no other form is named
                values["VerbForm"].discard("Fin")
            features = [f"{name}={','.join(sorted(own))}" for name, own in values.items()]
            self._known[labels] = sorted_features(features) if features else ""
        return self._known[labels]

    def _features(self, labels: str) -> Iterator[str]:
        for label in [labels] if labels.lower() in self._meanings else _BETWEEN_LABELS.split(labels):
            label = label.strip()
            if _FEATURE.fullmatch(label):
                yield label
            else:
                for piece in [label] if label.lower() in self._meanings else _INSIDE_LABEL.split(label):
                    yield from self._meanings.get(piece.lower(), ())


def _read_map(path: AnyPath, encoding: str | None) -> dict[str, list[str]]:
    meanings: dict[str, list[str]] = {}
    for labels, cell in read_tag_map(path, encoding).items():
        if not meanings and cell.lower() in ("features", "feature", "feats"):  # a header
            continue
        features = [] if cell in (DISCARD, "_") else cell.replace(" ", "").split("|")
        if not all(map(_FEATURE.fullmatch, features)):
            cause = f"{labels!r:.40} is mapped to {cell!r:.40}, not to features such as Case=Gen|Number=Sing"
            raise InputError(path, None, f"{cause}; write {DISCARD} to ignore a label")
        meanings.update(dict.fromkeys(labels.lower().split(), features))
    return meanings
