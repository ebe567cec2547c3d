"""Read our tables of spelling, one for each language, from ``spelling_tables``.

A value is a list of items with spaces between them. ``del=de+el`` splits a token, ``arse=ar+se`` an ending.
``d{o,a}=de+{}`` stands for two items; each ``{}`` repeats the choice made at the group in the same place.
"""

import re
import tomllib
from itertools import product
from pathlib import Path

from weaktag_cli.languages import base_language, language_code

_FOLDER = Path(__file__).with_name("spelling_tables")
_SHARED_TABLES = {"ms": "id", "zsm": "id", "nb": "no", "nn": "no"}


def language_table(lang: str | None) -> dict[str, list[str]]:
    """The items under each heading, for all languages and for this one."""
    code = base_language(language_code(lang) or lang) or "unnamed"
    known = {path.stem: path for path in _FOLDER.glob("*.toml")}
    table: dict[str, list[str]] = {}
    for name in dict.fromkeys(["common", _SHARED_TABLES.get(code, code)]):
        if name in known:
            for heading, text in tomllib.loads(known[name].read_text("utf-8")).items():
                table.setdefault(heading, []).extend(item for row in text.split() for item in _expanded(row))
    return table


def _expanded(item: str) -> list[str]:
    groups = [group.split(",") for group in re.findall(r"\{([^{}]+)\}", item)]
    if not groups:
        return [item]
    template = re.sub(r"\{[^{}]+\}", "{}", item)
    return [template.format(*choice, *choice) for choice in product(*groups)]
