"""How contexts are collected. Kept apart so that the command line can import it cheaply."""

import re
from dataclasses import dataclass

from weaktag_cli.errors import UsageError

MAX_MATCHES = 1000
MAX_TIMEOUT = 3600
MIN_RATE = 0.001
QUERY_SETS = ("sides", "all")


@dataclass(frozen=True)
class ContextSettings:
    matches: int = 10  # N_web, the matches used of each query; 0 is every match, up to MAX_MATCHES
    threshold: int = 0  # T: a word seen at most this often in training is unknown
    queries: str = "sides"  # left and right queries; "all" adds the replacement query
    backoff: bool = True  # ask shorter queries where the paper's rule would give up
    cache: str | None = None  # the folder for a server's answers; None is the user's cache folder
    rate: float = 1.0  # requests a second to a server
    timeout: float = 10.0  # seconds for one request

    def __post_init__(self) -> None:
        for right, rule in (
            (0 <= self.matches <= MAX_MATCHES, f"matches must be from 0 to {MAX_MATCHES}"),
            (self.threshold >= 0, "threshold must be 0 or more"),
            (self.queries in QUERY_SETS, f"queries must be {' or '.join(QUERY_SETS)}"),
            (self.rate >= MIN_RATE, f"rate must be at least {MIN_RATE}"),
            (0 < self.timeout <= MAX_TIMEOUT, f"timeout must be over 0 and at most {MAX_TIMEOUT}"),
        ):
            if not right:
                raise UsageError(f"--context-{rule}")


def is_address(source: str) -> bool:
    """Whether a source of contexts is a server's address, and not the path of an index."""
    return re.match(r"[A-Za-z][A-Za-z0-9+.-]*://", source) is not None


def without_login(source: str) -> str:
    """The source as it may be shown or stored: an address loses its ``user:password@``."""
    return re.sub(r"(?s)://.*@", "://", source) if is_address(source) else source
