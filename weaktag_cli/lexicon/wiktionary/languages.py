"""Wiktionary's names and codes for languages."""

import re
from functools import cache
from pathlib import Path

from weaktag_cli.spelling import normalise

_REGION_OR_SCRIPT = re.compile(r"(?<=^[a-z]{2})(-([a-z]{2}|[a-z]{4}|\d{3}))+$")


@cache
def _codes() -> dict[str, str]:
    text = Path(__file__).with_name("languages.tsv").read_text(encoding="utf-8")
    rows = [line.split("\t") for line in text.splitlines() if not line.startswith("#")]
    return {name.lower(): row[0] for row in rows for name in row}


def code_of_name(name: str) -> str | None:
    return _codes().get(normalise(name).lower())


def language_key(lang: str) -> str:
    """``pt`` for ``pt``, ``pt-BR``, ``por`` or ``Portuguese``. What we do not know is only lower-cased."""
    key = normalise(lang).strip().lower()
    return code_of_name(key) or _REGION_OR_SCRIPT.sub("", key.replace("_", "-"))
