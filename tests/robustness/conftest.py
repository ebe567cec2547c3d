import faulthandler
import resource
import sys
from pathlib import Path

import pytest

from tests.compatibility.make_files import make_files

SPARE_BYTES = 1 << 30
PATIENCE = 300  # seconds


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    """A folder with a stored file of every kind, as this version writes them."""
    folder = tmp_path_factory.mktemp("stored")
    make_files(folder)
    return folder


@pytest.fixture
def confined():
    """A huge allocation raises MemoryError, and a hang, even inside a kernel, ends the run."""
    if sys.platform != "linux":
        pytest.skip("the memory cap needs Linux")
    before = resource.getrlimit(resource.RLIMIT_AS)
    cap = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + SPARE_BYTES
    if before[0] == resource.RLIM_INFINITY or cap < before[0]:
        resource.setrlimit(resource.RLIMIT_AS, (cap, before[1]))
    faulthandler.dump_traceback_later(PATIENCE, exit=True, file=sys.__stderr__)
    yield
    faulthandler.cancel_dump_traceback_later()
    resource.setrlimit(resource.RLIMIT_AS, before)
