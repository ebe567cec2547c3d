"""Files that earlier releases wrote still open, and still mean the same. Mend the code, never the files."""

import json
from pathlib import Path

import pytest

from tests.compatibility.make_files import behaviour
from weaktag_cli.fileio import container
from weaktag_cli.methods.registry import METHODS
from weaktag_cli.model import Model

HERE = Path(__file__).parent
EXPECTED = {
    record.parent / name: expected
    for record in sorted(HERE.glob("*/expected.json"))
    for name, expected in json.loads(record.read_bytes()).items()
}


@pytest.mark.parametrize("path", EXPECTED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_stored_file_behaves_as_it_did(path):
    found, expected = behaviour(path), EXPECTED[path]
    assert found["lines"] == expected["lines"]
    assert found.get("probabilities", []) == pytest.approx(expected.get("probabilities", []), abs=1e-3)


def test_every_method_and_every_current_format_has_a_stored_file():
    assert {Model.load(path).method for path in EXPECTED if path.suffix == ".wtag"} >= METHODS.keys()
    heads = {path.read_bytes()[:12] for path in EXPECTED}
    for kind in container.MODEL, container.INDEX:
        assert kind.magic + kind.version.to_bytes(4, "little") in heads
