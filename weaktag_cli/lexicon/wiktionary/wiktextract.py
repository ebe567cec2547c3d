"""wiktextract's JSON lines, as kaikki.org publishes them: an object for each word, language and class.

Only lines that name the wanted language are parsed, which is what makes the all-languages file quick.
"""

import re
from collections.abc import Iterator
from typing import Any

import orjson

from weaktag_cli.errors import InputError
from weaktag_cli.lexicon.sources import Source
from weaktag_cli.lexicon.wiktionary.contractions import parts_in_definition, parts_of
from weaktag_cli.lexicon.wiktionary.forms import SEVERAL_WORDS
from weaktag_cli.lexicon.wiktionary.harvest import Harvest
from weaktag_cli.lexicon.wiktionary.languages import code_of_name

Record = dict[str, Any]

_NOT_FORMS = {
    tag: reason
    for reason, tags in {
        "table debris": "table-tags inflection-template class conjugation-type accent-paradigm stem "
        "cangjie-input four-corner radical radical+strokes strokes composition",
        "another script": "romanization transliteration",
        "auxiliaries": "auxiliary classifier counter",
        SEVERAL_WORDS: "multiword-construction includes-article",
        "derived words": "relational noun-from-verb noun-from-adj abstract-noun demonym",
    }.items()
    for tag in tags.split()
}
"""A tag of a cell in ``forms`` -> why that cell is not a form of the entry."""
_CLASS_TAGS = {"adverb": "adv", "adjective": "adj"}  # under any other class, these mark a derived word
_LANGUAGE_CODE = re.compile(rb'"lang_code"\s*:\s*"([^"\\]{1,40})"')


def read_wiktextract(source: Source, harvest: Harvest) -> None:
    if source.head.lstrip().startswith(b"["):
        raise InputError(source.path, 1, "this is one JSON array; wiktextract writes an object on each line")
    for line, text in _lines_to_parse(source, harvest):
        try:
            record = orjson.loads(text)
        except orjson.JSONDecodeError as error:
            cause = f"the line is not whole JSON ({error.msg}); is the download truncated?"
            raise InputError(source.path, line, cause) from None
        try:
            _take(record, harvest)
        except (AttributeError, TypeError, KeyError):
            raise InputError(
                source.path, line, "this is not a wiktextract record: a field has the wrong type"
            ) from None


def _lines_to_parse(source: Source, harvest: Harvest) -> Iterator[tuple[int, memoryview]]:
    """Lines that may be in the wanted language, lines that do not look whole, and the last line."""
    wanted = _language_field(harvest)
    last = None
    for first, block in source.blocks:
        view, start, line = memoryview(block), 0, first
        while (end := block.find(b"\n", start)) >= 0:
            whole = block[start] == 0x7B and block[end - 1] == 0x7D  # { and }
            if whole and wanted and not wanted.search(block, start, end):
                last = line, view[start:end]
                # Until the language turns up, the others are counted, to be listed if it never does.
                if not harvest.found:
                    codes = set(_LANGUAGE_CODE.findall(block, start, end))
                    if len(codes) == 1 and end + 1 < len(block):
                        harvest.count_language(codes.pop().decode())
                    else:
                        yield last
                        last = None
            elif whole or block[start:end].strip():
                last = None
                yield line, view[start:end]
            start, line = end + 1, line + 1
    if last:
        yield last


def _language_field(harvest: Harvest) -> re.Pattern[bytes] | None:
    """What a line in the wanted language must hold; None if every line has to be parsed."""
    lang = harvest.lang or ""
    is_name = (harvest.asked or "").istitle() and not code_of_name(lang)
    if is_name or not re.fullmatch("[a-z]{2,3}(-[a-z]{2,3})*", lang):
        return None
    return re.compile(rb'_code"\s*:\s*"' + lang.encode() + b'"')


def _take(record: Record, harvest: Harvest) -> None:
    pos = record.get("pos") or "unknown"
    if "redirect" in record or pos.endswith("-redirect"):
        return
    if not harvest.wants(record.get("lang_code") or "", record.get("lang") or ""):
        return
    word, senses = record.get("word") or "", record.get("senses") or []
    if harvest.skip_labels and senses:
        senses = [sense for sense in senses if not _is_skipped(sense, harvest)]
        if not senses or _is_skipped(record, harvest):
            harvest.report.dropped["--skip-label"] += 1
            return
    for sense in senses:
        harvest.add_contraction(word, _contracted(sense, pos))
    lemmas = [_first_word(sense.get("form_of")) for sense in senses]
    harvest.add(word, pos, lemmas[0] if lemmas and all(lemmas) else "", _forms(record, pos, harvest))


def _is_skipped(item: Record, harvest: Harvest) -> bool:
    return any(tag.lower() in harvest.skip_labels for tag in item.get("tags") or ())


def _first_word(links: list[Any] | None) -> str:
    """Old files have plain strings where new ones have ``{"word": ...}``."""
    if not links:
        return ""
    return links[0] if isinstance(links[0], str) else links[0].get("word") or ""


def _contracted(sense: Record, pos: str) -> tuple[str, ...]:
    for gloss in sense.get("glosses") or ():
        if parts := parts_in_definition(gloss):
            return parts
    if pos != "contraction" and "contraction" not in (sense.get("tags") or ()):
        return ()
    links = sense.get("alt_of") or sense.get("form_of") or []
    extra = links[0].get("extra") or "" if links and isinstance(links[0], dict) else ""
    if extra.startswith("+"):
        return parts_of(f"{_first_word(links)} {extra}")
    return parts_of(_first_word(links)) or parts_of(" + ".join(_first_word([link]) for link in links))


def _forms(record: Record, pos: str, harvest: Harvest) -> dict[str, None]:
    """The entry's forms, each once, without the cells whose tags show them to be something else."""
    reasons = _NOT_FORMS | {
        tag: "derived words" for tag, own in _CLASS_TAGS.items() if not pos.startswith(own)
    }
    reasons |= dict.fromkeys(harvest.skip_labels, "--skip-label")
    if pos == "verb":
        del reasons["adjective"]  # a participle
    is_form, dropped = frozenset(reasons).isdisjoint, harvest.report.dropped
    forms: dict[str, None] = {}
    for cell in record.get("forms") or ():
        tags = cell.get("tags") or ()
        if is_form(tags):
            forms[cell.get("form") or ""] = None
        else:
            dropped[next(reasons[tag] for tag in tags if tag in reasons)] += 1
    return forms
