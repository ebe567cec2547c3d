"""wiktextract's JSON lines, as kaikki.org publishes them: an object for each word, language and class.

Only lines in the wanted language are parsed, and of those only the fields below, which is what makes the
all-languages file quick.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

import msgspec

from weaktag_cli.errors import InputError
from weaktag_cli.languages import wiktionary_code
from weaktag_cli.lexicon.sources import Source
from weaktag_cli.lexicon.wiktionary.contractions import parts_in_definition, parts_of
from weaktag_cli.lexicon.wiktionary.entries import EntryCollector
from weaktag_cli.lexicon.wiktionary.forms import SEVERAL_WORDS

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
_DERIVED = frozenset(
    {"agent", "diminutive", "augmentative", "alternative", "abbreviation", "also", "pejorative"}
    | {"Simplified-Chinese", "Traditional-Chinese", "Simplified Chinese", "Traditional Chinese"}
)
"""A form with one of these tags is a lemma of its own."""
_GENDERS = frozenset({"masculine", "feminine", "neuter", "common-gender"})
_NOMINAL = _GENDERS | {"animate", "inanimate"}
_INHERENT = {"noun": _NOMINAL, "name": _NOMINAL, "verb": frozenset({"perfective", "imperfective"})}
_LANGUAGE_CODE = re.compile(rb'lang_code"(?<="lang_code")\s*:\s*"([^"\\]{1,40})"')
_OPENING_BRACE, _CLOSING_BRACE = b"{}"


class _Link(msgspec.Struct, gc=False):
    word: str | None = None
    extra: str | None = None


class _Sense(msgspec.Struct, gc=False):
    glosses: list[str] | None = None
    tags: list[str] | None = None
    form_of: list[_Link | str] | None = None  # old files have plain strings
    alt_of: list[_Link | str] | None = None


class _Cell(msgspec.Struct, gc=False):
    form: str | None = None
    tags: list[str] | None = None


class _Record(msgspec.Struct, gc=False):
    word: str | None = None
    pos: str | None = None
    lang_code: str | None = None
    lang: str | None = None
    redirect: str | None = None
    tags: list[str] | None = None
    senses: list[_Sense] | None = None
    forms: list[_Cell] | None = None


def read_wiktextract(source: Source, collector: EntryCollector) -> None:
    if source.head.lstrip().startswith(b"["):
        raise InputError(source.path, 1, "this is one JSON array; wiktextract writes an object on each line")
    decoder = msgspec.json.Decoder(_Record)
    for line, text in _lines_to_parse(source, collector):
        try:
            record = decoder.decode(text)
        except msgspec.ValidationError as error:
            raise InputError(source.path, line, f"this is not a wiktextract record: {error}") from None
        except (msgspec.DecodeError, UnicodeError):
            raise InputError(
                source.path, line, "the line is not whole JSON; is the download truncated?"
            ) from None
        except RecursionError:
            raise InputError(source.path, line, "the JSON is nested too deeply") from None
        _take(record, collector)


def _lines_to_parse(source: Source, collector: EntryCollector) -> Iterator[tuple[int, memoryview]]:
    """Lines that may be in the wanted language, lines that do not look whole, and each block's last."""
    codes = _wanted_codes(collector)
    for first, block in source.blocks:
        view, start, line = memoryview(block), 0, first
        while (end := block.find(b"\n", start)) >= 0:
            if block[start] != _OPENING_BRACE or block[end - 1] != _CLOSING_BRACE:
                wanted = bool(block[start:end].strip())
            else:
                wanted = not codes or end + 1 == len(block) or _may_be_in(codes, block, start, end, collector)
            if wanted:
                yield line, view[start:end]
            start, line = end + 1, line + 1


def _wanted_codes(collector: EntryCollector) -> set[bytes]:
    """The wanted ``lang_code``; none if that is not known, and every line has to be parsed."""
    lang = collector.lang or ""
    is_name = (collector.asked or "").istitle() and not wiktionary_code(lang)
    is_code = not is_name and re.fullmatch("[a-z]{2,3}(-[a-z]{2,3})*", lang)
    return {lang.encode(), (collector.own_key or lang).encode()} if is_code else set()


def _may_be_in(wanted: set[bytes], block: bytes, start: int, end: int, collector: EntryCollector) -> bool:
    """Whether a line has to be parsed. If not, its language is counted, to be listed if ours is absent.

    Translations have a ``lang_code`` too, but one that no inner brace encloses is the entry's own.
    """
    inner = block.find(b"{", start + 1, end)
    own = _LANGUAGE_CODE.search(block, start, end if inner < 0 else inner)
    if not own and inner >= 0:
        own = _LANGUAGE_CODE.search(block, max(inner, block.rfind(b"}", start, end - 1)), end)
    if own:
        codes = {own[1]}
    elif collector.found and all(block.find(b'"%s"' % code, start, end) < 0 for code in wanted):
        return False
    else:
        codes = set(_LANGUAGE_CODE.findall(block, start, end))
    if not wanted.isdisjoint(codes) or (len(codes) != 1 and not collector.found) or not codes:
        return True
    if not collector.found:
        collector.count_language(codes.pop().decode())
    return False


def _take(record: _Record, collector: EntryCollector) -> None:
    word, pos, senses = record.word or "", record.pos or "unknown", record.senses or []
    if (
        record.redirect
        or pos.endswith("-redirect")
        or not collector.wants(record.lang_code or "", record.lang or "")
    ):
        return
    if collector.skip_labels and senses:
        senses = [sense for sense in senses if not _is_skipped(sense.tags, collector)]
        if not senses or _is_skipped(record.tags, collector):
            collector.report.dropped["--skip-label"] += 1
            return
    for sense in senses:
        collector.add_contraction(word, _contracted(sense, pos))
    lemmas = [_word(sense.form_of[0]) if sense.form_of else "" for sense in senses]
    collector.add(word, pos, lemmas[0] if lemmas and all(lemmas) else "", _forms(record, pos, collector))
    if collector.keeps_analyses:
        for form, lemma, labels in _analyses(record, senses, pos, collector):
            collector.add_analysis(form, pos, lemma, labels)


def _analyses(
    record: _Record, senses: list[_Sense], pos: str, collector: EntryCollector
) -> Iterator[tuple[str, str, list[str]]]:
    """Each form with a lemma and its labels. A noun's gender or a verb's aspect goes to all its forms."""
    word = record.word or ""
    inflected = [sense for sense in senses if sense.form_of and _DERIVED.isdisjoint(sense.tags or ())]
    for sense in inflected:
        yield word, _word((sense.form_of or [word])[0]), sense.tags or []
    lemma, inherent = word, []
    if senses and len(inflected) == len(senses):
        lemma = _word((senses[0].form_of or [word])[0])
    else:
        own = [sense.tags for sense in senses if sense not in inflected][:1]
        own += [record.tags, *(cell.tags for cell in record.forms or () if "canonical" in (cell.tags or ()))]
        inherent = sorted(_INHERENT.get(pos, frozenset()) & {tag for tags in own for tag in tags or ()})
        yield word, word, inherent
    is_form = frozenset(_reasons_to_drop(pos, collector.skip_labels)).isdisjoint
    for cell in record.forms or ():
        form, tags = cell.form or "", cell.tags or []
        if form and is_form(tags) and "canonical" not in tags:
            other_gender = pos in ("noun", "name") and not _GENDERS.isdisjoint(tags) and set(tags) <= _GENDERS
            derived = other_gender or not _DERIVED.isdisjoint(tags)
            own_gender = _GENDERS.isdisjoint(tags)
            yield (form, form, []) if derived else (form, lemma, [*tags, *(inherent if own_gender else ())])


def _is_skipped(tags: list[str] | None, collector: EntryCollector) -> bool:
    return any(tag.lower() in collector.skip_labels for tag in tags or ())


def _word(link: _Link | str) -> str:
    return link if isinstance(link, str) else link.word or ""


def _contracted(sense: _Sense, pos: str) -> tuple[str, ...]:
    for gloss in sense.glosses or ():
        if parts := parts_in_definition(gloss):
            return parts
    links = sense.alt_of or sense.form_of
    if not links or (pos != "contraction" and "contraction" not in (sense.tags or ())):
        return ()
    first = links[0]
    if isinstance(first, _Link) and first.extra and first.extra.startswith("+"):
        return parts_of(f"{first.word or ''} {first.extra}")
    return parts_of(_word(first)) or parts_of(" + ".join(map(_word, links)))


@lru_cache(maxsize=256)
def _reasons_to_drop(pos: str, skip_labels: frozenset[str]) -> dict[str, str]:
    derived = {tag: "derived words" for tag, own in _CLASS_TAGS.items() if not pos.startswith(own)}
    if pos == "verb":
        del derived["adjective"]  # a participle
    return _NOT_FORMS | derived | dict.fromkeys(skip_labels, "--skip-label")


def _forms(record: _Record, pos: str, collector: EntryCollector) -> dict[str, None]:
    """The entry's forms, each once, without the cells whose tags show them to be something else."""
    reasons = _reasons_to_drop(pos, collector.skip_labels)
    is_form, dropped = frozenset(reasons).isdisjoint, collector.report.dropped
    forms: dict[str, None] = {}
    for cell in record.forms or ():
        if not cell.tags or is_form(cell.tags):
            forms[cell.form or ""] = None
        else:
            dropped[next(reasons[tag] for tag in cell.tags if tag in reasons)] += 1
    return forms
