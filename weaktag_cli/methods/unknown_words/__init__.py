"""Tag unknown words by their other contexts."""

from weaktag_cli.errors import UsageError
from weaktag_cli.formats.model import Model
from weaktag_cli.methods.protocol import Engine
from weaktag_cli.rawtext.contexts.settings import ContextSettings

__all__ = ["ContextSettings", "with_contexts"]


def with_contexts(
    model: Model, engine: Engine, source: str, settings: ContextSettings | None = None
) -> Engine:
    """The engine, helped by an index or a SearXNG server.

    The result also has ``counts()``, a dict of how often queries were answered, and ``report()``, which logs it.
    """
    raise UsageError("--contexts is not available yet")
