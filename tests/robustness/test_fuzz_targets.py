"""The fuzzer's targets still fit the package, and what it has found stays mended."""

import pytest

from fuzz.targets import ROOT, TARGETS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_accepts_its_seeds(name, tmp_path):
    accepted = [TARGETS[name].run(seed, tmp_path) for seed in TARGETS[name].seeds()]
    assert accepted
    assert all(accepted)


@pytest.mark.parametrize("path", sorted(ROOT.glob("fuzz/findings/*")), ids=lambda path: path.name)
def test_a_finding_is_read_or_refused(path, tmp_path, confined):
    assert TARGETS[path.name.partition("-")[0]].run(path.read_bytes(), tmp_path) is (
        "-refused" not in path.name
    )
