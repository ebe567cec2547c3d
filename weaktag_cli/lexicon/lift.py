"""LIFT, the XML in which FieldWorks and WeSay export a lexicon. One entry is parsed at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from weaktag_cli.formats.safe_xml import elements
from weaktag_cli.lexicon.categories import category_notation
from weaktag_cli.lexicon.listing import Listing
from weaktag_cli.lexicon.rows import AFFIXES, Rows, is_bound
from weaktag_cli.lexicon.sources import Source
from weaktag_cli.lexicon.tagmaps import Headings

_NOT_SPELLING = re.compile(r"(?i)-(fonipa|fonxsamp|zxxx|audio|etic|emic)\b")  # in a writing system's tag
_BOUND_TYPES = re.compile(r"(?i)fix$|^bound ")  # prefix, suffixing interfix, bound stem ...
_FEATURE_VALUE = re.compile(r":([^\s:\[\]{}]+)")  # FieldWorks writes {nagr}[nagr:[gen:f num:sg]]


@dataclass(frozen=True)
class _Entry:
    line: int
    forms: list[tuple[str, str, str]]  # word, lemma, features
    classes: list[tuple[str, str]]  # category, features
    main_entries: list[str]  # the ids of the entries or senses that this is a variant of


def read_lift(source: Source, headings: Headings, lang: str | None) -> Listing:
    """Headwords, citation forms and variants, each with the categories of its entry's senses."""
    rows = Rows(source.path, source.kind.value, lang)
    entries: list[_Entry] = []
    targets: dict[str, _Entry] = {}
    parents: dict[str, str] = {}
    for line, element in elements(source.blocks, source.path, "entry", "range"):
        if element.tag == "range":
            if element.get("id") == "grammatical-info":
                parents |= {item.get("id", ""): item.get("parent", "") for item in element}
        elif element.get("dateDeleted"):
            rows.drop("deleted")
        else:
            entries.append(entry := _entry(line, element, rows))
            targets[element.get("id", "")] = entry
            for sense in element.findall("sense"):
                targets[sense.get("id", "")] = _Entry(line, entry.forms, list(_classes(sense)), [])
    targets.pop("", None)
    for entry in entries:
        mains = [targets[name] for name in entry.main_entries if name in targets]
        for word, lemma, feats in entry.forms:
            analyses = [(name, lemma, more) for name, more in entry.classes] or [
                (name, main.forms[0][1] if main.forms else "", "")
                for main in mains
                for name, _ in main.classes
            ]
            for name, headword, more in analyses or [("", "", "")]:
                rows.add(entry.line, word, name, headword, ";".join(filter(None, (more, feats))))
    notation = category_notation(rows.labels() | parents.keys() | set(parents.values()), headings)
    for label in rows.labels():  # a category of the project's own is a kind of its parent
        name, seen = label, set()
        while name not in notation.meanings and name in parents and name not in seen:
            seen.add(name)
            name = parents[name]
        if name in notation.meanings:
            notation.meanings[label] = notation.meanings[name]
    return rows.listing(notation)


def _entry(line: int, element: Element, rows: Rows) -> _Entry:
    lexemes, citations = _spellings(element.find("lexical-unit")), _spellings(element.find("citation"))
    lemmas = lexemes | citations
    forms = [(text, text, "") for text in citations.values() if not is_bound(text)]
    for holder in element, *element.findall("variant"):
        morph_type = _trait(holder, "morph-type") or _trait(element, "morph-type")
        for system, text in (lexemes if holder is element else _spellings(holder)).items():
            if is_bound(text) or _BOUND_TYPES.search(morph_type):
                rows.drop(AFFIXES)
            else:
                forms.append((text, lemmas.get(system, ""), _trait(holder, "paradigm")))
    variant_of = [
        relation.get("ref", "")
        for relation in element.findall("relation")
        if _trait(relation, "variant-type")
    ]
    classes = [found for sense in element.findall("sense") for found in _classes(sense)]
    return _Entry(line, forms, classes, variant_of)


def _spellings(holder: Element | None) -> dict[str, str]:
    """The text in each writing system, without a clitic's ``=``. Phonetic ones count if there is no other."""
    forms = () if holder is None else holder.findall("form")
    texts = {
        form.get("lang", ""): "".join(form.findall("text")[0].itertext())
        for form in forms
        if form.findall("text")
    }
    texts = {system: text.strip().strip("=") for system, text in texts.items() if text.strip()}
    written = {system: text for system, text in texts.items() if not _NOT_SPELLING.search(system)}
    return written or {system: text for system, text in texts.items() if "audio" not in system.lower()}


def _classes(sense: Element) -> Iterator[tuple[str, str]]:
    """Those of a sense and its subsenses. A reversal's category is that of a word of another language."""
    for info in sense.findall("grammatical-info"):
        features = [t.get("value", "") for t in info if t.get("name", "").endswith("inflection-feature")]
        if name := info.get("value", "").strip():
            yield name, ";".join(_FEATURE_VALUE.findall(" ".join(features)))
    for subsense in sense.findall("subsense"):
        yield from _classes(subsense)


def _trait(element: Element, name: str) -> str:
    traits = element.findall("trait")
    return next((trait.get("value", "") for trait in traits if trait.get("name") == name), "")
