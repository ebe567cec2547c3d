"""Checks on the options of the linear methods, made before any file is read."""

from collections.abc import Sequence

from weaktag_cli.errors import UsageError


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def check_choice(name: str, value: str | None, choices: Sequence[str]) -> None:
    """None stands for the default, and passes."""
    if value is not None and value not in choices:
        raise UsageError(f"{flag(name)} is one of {', '.join(choices)}, not {value!r:.40}")


def check_range(name: str, value: float | None, least: float, most: float | None = None) -> None:
    """None stands for the default, and passes."""
    if value is not None and not (least <= value and (most is None or value <= most)):
        wanted = f"at least {least:,}" if most is None else f"from {least:,} to {most:,}"
        raise UsageError(f"{flag(name)} must be {wanted}, not {value}")
