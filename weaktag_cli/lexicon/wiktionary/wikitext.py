"""A page's wikitext, in the markup of the English, German, Spanish and French editions.

Templates are not expanded. An entry gives its title, and those forms that stand spelled out in the page:
in ``{{head}}`` and in the German edition's overview tables. Most other forms have pages of their own.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from weaktag_cli.languages import wiktionary_code
from weaktag_cli.lexicon.tagmaps import Headings, folded, listed_start
from weaktag_cli.lexicon.wiktionary.contractions import parts_in_definition, parts_of
from weaktag_cli.lexicon.wiktionary.entries import EntryCollector

EDITIONS = ("en", "de", "es", "fr")

_HIDDEN = re.compile(r"<!--.*?(?:-->|\Z)|<nowiki>.*?(?:</nowiki>|\Z)", re.DOTALL)
_LANGUAGE_HEADING = re.compile(r"(?m)^==([^=\n].{0,300}?)==[ \t]*$")
_HEADING = re.compile(r"(?m)^={3,6}([^=\n].{0,300}?)={3,6}[ \t]*$")
_LANGUAGE_TEMPLATE = re.compile(r"\{\{\s*(Sprache|lengua|langue)\s*\|([^|{}]+)")
_EDITION_OF_TEMPLATE = {"Sprache": "de", "lengua": "es", "langue": "fr"}
_HEADWORD_CODE = re.compile(
    r"(?m)^\{\{(?:head(?:-lite)?\|([a-z-]{2,11})\||([a-z]{2,3}(?:-[a-z]{3})?)-(?:noun|verb|adj|adv|proper))"
)
_TEMPLATE = re.compile(r"\{\{([^{}]{1,4000})\}\}")
_LINK = re.compile(r"\[\[(?:[^\[\]|]{0,200}\|)?([^\[\]|]{0,200})\]\]")
_MARKUP = re.compile(r"'{2,}|<ref[^<>]*>[^<]*</ref>|<[^<>]{1,200}>")
_DEFINITION = {
    "en": re.compile(r"(?m)^#+(?![#*:]) *(.*)"),
    "fr": re.compile(r"(?m)^#+(?![#*:]) *(.*)"),
    "es": re.compile(r"(?m)^; ?\d[^:\n]*: *(.*)"),
    "de": re.compile(r"(?m)^(?::\[[\d, a-z]+\]|\*) *(.*)"),
}
_NOT_A_CLASS = re.compile(
    "etymolog|étymolog|etimolog|pronunciation|references|références|usage notes|notes|see also|further"
    "|synonyms|alternative|derived|related|translations|quotations|descendants"
)
_LINK_TEMPLATES = {"l": 2, "m": 2, "l-lite": 2, "m-lite": 2, "ll": 2, "term": 1, "lien": 1, "plm": 1, "l+": 2}
_WRAPPERS = frozenset({"n-g", "ng", "ngd", "non-gloss", "non-gloss definition", "impropia"})
_LABEL_TEMPLATES = frozenset({"lb", "lbl", "label", "cx", "context"})
_CONTRACTION_TEMPLATES = frozenset({"contraction of", "contr of", "contraction", "contracción"})
_INFLECTION_TEMPLATE = re.compile(
    r".*(?:infl|inflection|plural|singular|participle|past|tense|gerund|feminine|masculine|neuter|comparative"
    r"|superlative|(?:verb|noun|adj) form|conjugation) of"
    r"|forma[ -](?:verbo|sustantivo|adjetivo).*|f\.v|Grundformverweis.*"
)
_INFLECTION_LABEL = re.compile(
    r"\b(plural|singular|dual|feminine|masculine|neuter|comparative|superlative|past|present|participle"
    r"|genitive|dative|accusative|definite|indefinite|imperative|preterite|supine)\b"
)
_OVERVIEW_FORM = re.compile(
    r"Singular|Plural|Positiv|Komparativ|Superlativ|Präsens|Präteritum|Partizip|Konjunktiv|Imperativ"
)
_GERMAN_CLASS = re.compile(r"de[sr] (\w+?)s? '''")
_MOST_NESTING = 4


@dataclass(frozen=True)
class _Template:
    name: str
    args: list[str]
    named: dict[str, str]

    @classmethod
    def of(cls, inside: str) -> "_Template":
        name, *rest = (piece.strip() for piece in inside.split("|"))
        pairs = (piece.partition("=") for piece in rest)
        named = {key.strip(): value.strip() for key, equals, value in pairs if equals}
        return cls(name, [piece for piece in rest if "=" not in piece], named)

    def after_language(self) -> list[str]:
        """The English edition gives the language first; it used to give it as ``lang=``, or not at all."""
        has_code = "lang" not in self.named and len(self.args) > 1 and self.name.endswith(" of")
        return self.args[1:] if has_code and not re.match("[a-z]{2,3}-", self.name) else self.args


def _templates(text: str) -> list[_Template]:
    """The innermost templates."""
    return [_Template.of(inside) for inside in _TEMPLATE.findall(_LINK.sub(r"\1", text))]


def read_page(title: str, text: str, collector: EntryCollector, headings: Headings) -> None:
    for heading, body in _sections(_LANGUAGE_HEADING, _HIDDEN.sub("", text) if "<" in text else text):
        if found := _LANGUAGE_TEMPLATE.search(heading):
            edition, names = _EDITION_OF_TEMPLATE[found[1]], [found[2].strip()]
        else:
            edition, names = "en", [_LINK.sub(r"\1", heading).strip()]
            if not wiktionary_code(names[0]) and (code := _HEADWORD_CODE.search(body)):
                names.insert(0, code[1] or code[2])
        if (found or "\n#" in body) and collector.wants(*names):
            for name, entry in _sections(_HEADING, body):
                _read_entry(title, edition, name, entry, collector, headings)


def _sections(pattern: re.Pattern[str], text: str) -> Iterator[tuple[str, str]]:
    for this, following in pairwise([*pattern.finditer(text), None]):
        if this:
            yield this[1].strip(), text[this.end() : following.start() if following else None]


def _read_entry(
    title: str, edition: str, heading: str, body: str, collector: EntryCollector, headings: Headings
) -> None:
    definitions = _DEFINITION[edition].findall(body)
    classes = [
        listed or folded(name)
        for name in _class_names(edition, heading, body)
        if (listed := listed_start(name, headings))
        or ((definitions or edition == "de") and not _NOT_A_CLASS.match(folded(name)))
    ]
    if not classes:
        return
    if collector.skip_labels and definitions:
        definitions = [text for text in definitions if collector.skip_labels.isdisjoint(_labels(text))]
        if not definitions:
            collector.report.dropped["--skip-label"] += 1
            return
    for text in definitions:
        collector.add_contraction(title, _contracted(text, "contraction" in classes))
    if any(headings.get(name) == ("PROPN",) for name in classes):  # German: "Substantiv, Toponym"
        classes = [name for name in classes if headings.get(name) != ("NOUN",)]
    lemma = _lemma(edition, heading, body, definitions)
    for name in classes:
        collector.add(title, name, lemma, dict.fromkeys(_forms(edition, body)))


def _class_names(edition: str, heading: str, body: str) -> list[str]:
    """What the heading calls the entry's class, in the words that the heading map lists."""
    templates = _templates(heading)
    if edition == "de":
        names = [template.args[0] for template in templates if template.name == "Wortart" and template.args]
        if names == ["Deklinierte Form"]:  # "Plural des Substantivs '''Haus'''"
            return list(dict.fromkeys(_GERMAN_CLASS.findall(body))) or names
        return names
    if edition == "fr":
        return [template.args[0] for template in templates if template.name == "S" and template.args]
    if edition == "es" and not templates and folded(heading) == "forma flexiva":
        return [t.name.split()[1] for t in _templates(body) if re.match(r"forma \w", t.name)]
    name = templates[0].name.removesuffix("-old") if templates else _LINK.sub(r"\1", heading)
    return [re.sub(r" \d+$", "", name)]


def _labels(definition: str) -> Iterator[str]:
    for template in _templates(definition):
        yield from map(str.lower, template.args if template.name in _LABEL_TEMPLATES else [template.name])


def _contracted(definition: str, under_contraction: bool) -> tuple[str, ...]:
    if not under_contraction and not re.search("(?i)[ck]ontr|zusammenz|verschm", definition):
        return ()
    text = _LINK.sub(r"\1", definition[:2000])
    for _ in range(_MOST_NESTING):
        text = _TEMPLATE.sub(lambda found: _shown(_Template.of(found[1])), text)
    text = _MARKUP.sub("", text)
    return parts_in_definition(text) or (parts_of(text) if under_contraction and "+" in text else ())


def _shown(template: _Template) -> str:
    """Enough of a template's text to read a contraction from."""
    if template.name in _CONTRACTION_TEMPLATES:
        args = template.after_language() or [""]
        if template.name.endswith(" of"):  # the next arguments are a display form and a translation
            return f"contraction of {args[0].replace(',', ' + ')};"
        return f"contraction of {' + '.join(args[1:] if template.name == 'contraction' else args[:2])};"
    if template.name in _WRAPPERS:
        return " ".join(template.args)
    place = _LINK_TEMPLATES.get(template.name, 0)
    return template.args[min(place, len(template.args)) - 1] if place and template.args else ""


def _lemma(edition: str, heading: str, body: str, definitions: list[str]) -> str:
    """The word that the entry is only an inflected form of; else ""."""
    if edition == "fr":
        links = _LINK.findall(definitions[0]) if "flexion" in heading and definitions else []
        return links[-1] if links else ""
    lemmas = [
        next(
            (
                t.after_language()[0]
                for t in _templates(text)
                if t.args and _INFLECTION_TEMPLATE.fullmatch(t.name)
            ),
            "",
        )
        for text in ([body] if edition == "de" else definitions)
    ]
    return lemmas[0] if lemmas and all(lemmas) else ""


def _forms(edition: str, body: str) -> Iterator[str]:
    if "{{head|" not in body and "Übersicht" not in body:
        return
    for template in _templates(re.sub(r"\{\{(?:fehlend|Pl\.)\}\}", "", body)):
        if edition == "de" and template.name.endswith("Übersicht"):
            yield from (form for key, form in template.named.items() if form and _OVERVIEW_FORM.search(key))
        elif template.name == "head":
            inflected = False
            for label, form in zip(template.args[2::2], template.args[3::2], strict=False):
                if label != "or":
                    inflected = bool(_INFLECTION_LABEL.search(label)) and not label.endswith(" of")
                if inflected and form:
                    yield form
