"""Feature templates, and the small language that feature sets are written in (docs/features.md)."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.features._extract import PLAIN_KINDS, SIZED_KINDS, TERM_LIMIT, VERB_POSITION

MAX_TEMPLATES = 500
MAX_HISTORY_TEMPLATES = 64
MAX_PARTS = 32
MAX_REACH = 9

DICTIONARY_ATTRIBUTES = ("listed", "listed_tag", "lemma")
VECTOR_ATTRIBUTES = ("vector", "cluster_coarse", "cluster", "cluster_fine")
USAGE_ATTRIBUTES = ("usual", "usual_tag", "caps")
TABLE_ATTRIBUTES = (*DICTIONARY_ATTRIBUTES, *VECTOR_ATTRIBUTES, *USAGE_ATTRIBUTES, "verb_tag")

_SETS = Path(__file__).with_name("sets")
_TERM = re.compile(r"([a-z_]+)(\d{0,2})(?:-(\d{1,2}))?\[([+-]?\d{1,2}|verb)\]", re.ASCII)
_PART = re.compile(r"part\s+([a-z_]+)\s*=\s*([1-9]\d?(?:\s+[1-9]\d?)*)", re.ASCII)

Part = tuple[int, ...]
"""Positions in a tag, counted from 1. The empty part is the whole tag."""
WHOLE: Part = ()


@dataclass(frozen=True)
class Template:
    """Attributes of nearby words, each with its position, and the parts of the tag that they predict."""

    terms: tuple[tuple[str, int], ...]
    predicts: tuple[Part, ...] = (WHOLE,)

    def __str__(self) -> str:
        return " ".join(f"{name}[{'verb' if at == VERB_POSITION else at}]" for name, at in self.terms)

    def attributes(self) -> list[str]:
        looks_ahead = any(at == VERB_POSITION for _, at in self.terms)
        return [name for name, _ in self.terms] + ["verb_tag"] * looks_ahead

    def position(self) -> int | None:
        """Where its word is, if all the terms are about one word at a fixed distance."""
        places = {at for _, at in self.terms}
        return places.pop() if len(places) == 1 and VERB_POSITION not in places else None


@dataclass(frozen=True)
class HistoryTemplate:
    """A part of the tag two back and of the previous tag (None: unused), and the part they predict."""

    before: Part | None
    previous: Part | None
    predicts: Part


@dataclass(frozen=True)
class FeatureSet:
    observed: tuple[Template, ...] = ()
    history: tuple[HistoryTemplate, ...] = ()

    def __add__(self, other: "FeatureSet") -> "FeatureSet":
        parts: dict[tuple[tuple[str, int], ...], tuple[Part, ...]] = {}
        for template in self.observed + other.observed:
            parts[template.terms] = tuple(dict.fromkeys(parts.get(template.terms, ()) + template.predicts))
        observed = tuple(Template(terms, predicts) for terms, predicts in parts.items())
        return FeatureSet(observed, tuple(dict.fromkeys(self.history + other.history)))

    def attributes(self) -> set[str]:
        return {name for template in self.observed for name in template.attributes()}

    def parts(self) -> list[Part]:
        """The parts that words' features predict, the whole tag first."""
        return list(dict.fromkeys([WHOLE, *(part for item in self.observed for part in item.predicts)]))

    def limited_to(self, table_attributes: Collection[str]) -> "FeatureSet":
        """Without the templates that need a dictionary or vectors that are not there."""
        usable = (
            template
            for template in self.observed
            if all(form_kind(name) or name in table_attributes for name in template.attributes())
        )
        return replace(self, observed=tuple(usable))

    def cased(self) -> "FeatureSet":
        """With words and endings as they are written."""

        def written(name: str) -> str:
            return "word" if name == "norm" else re.sub(r"^end(?=\d)", "suffix", name)

        observed = (
            replace(t, terms=tuple((written(name), at) for name, at in t.terms)) for t in self.observed
        )
        return FeatureSet(tuple(observed), self.history) + FeatureSet()

    def whole_tags_only(self) -> "FeatureSet":
        """The same observations, predicting only whole tags from whole tags."""
        history = (
            HistoryTemplate(None if t.before is None else WHOLE, None if t.previous is None else WHOLE, WHOLE)
            for t in self.history
        )
        return FeatureSet(tuple(Template(t.terms) for t in self.observed), tuple(dict.fromkeys(history)))


def form_kind(name: str) -> tuple[int, int] | None:
    """The (kind, size) of an attribute that is read off a word's spelling."""
    if name in PLAIN_KINDS:
        return PLAIN_KINDS.index(name), 0
    stem = name.rstrip("0123456789")
    if stem in SIZED_KINDS and 0 < int(name[len(stem) :] or 0) < 100:
        return len(PLAIN_KINDS) + SIZED_KINDS.index(stem), int(name[len(stem) :])
    return None


def parse_terms(text: str) -> list[tuple[tuple[str, int], ...]]:
    """The terms of each template on a line; ``suffix1-3[0]`` stands for three. Raises ValueError."""
    variants: list[tuple[tuple[str, int], ...]] = [()]
    if not 0 < len(text.split()) <= TERM_LIMIT:
        raise ValueError(f"a template has from 1 to {TERM_LIMIT} terms")
    for term in text.split():
        if not (match := _TERM.fullmatch(term)) or (match[3] and not int(match[2] or 100) <= int(match[3])):
            raise ValueError(f"{term!r:.40} is not a term such as word[-1] or suffix1-3[0]")
        name, size, last, place = match.groups()
        if place != "verb" and abs(int(place)) > MAX_REACH:
            raise ValueError(f"{term} is more than {MAX_REACH} words away")
        sizes = map(str, range(int(size), int(last) + 1)) if last else [size]
        position = VERB_POSITION if place == "verb" else int(place)
        variants = [(*terms, (name + n, position)) for n in sizes for terms in variants]
        if len(variants) > MAX_TEMPLATES:
            raise ValueError(f"the line stands for over {MAX_TEMPLATES} templates")
    return variants


def _parse_line(line: str, parts: dict[str, Part], extra: Collection[str]) -> FeatureSet:
    context, arrow, targets = line.partition("->")
    if unknown := [name for name in targets.split() if name not in parts]:
        raise ValueError(f"no part is named {unknown[0]!r:.40}; define it first, as in 'part case = 5'")
    if arrow and not targets.split():
        raise ValueError("'->' must be followed by the parts to predict")
    predicts = tuple(parts[name] for name in targets.split()) or (WHOLE,)
    variants = parse_terms(context)
    if any(name in parts for name, _ in variants[0]):
        at = {place: parts.get(name) for name, place in variants[0]}
        if None in at.values() or not at.keys() <= {-1, -2} or len(at) < len(variants[0]):
            raise ValueError("a template on tags may use one part at [-1] and one at [-2], and no words")
        return FeatureSet(history=tuple(HistoryTemplate(at.get(-2), at.get(-1), part) for part in predicts))
    for name, _ in (term for terms in variants for term in terms):
        if not form_kind(name) and name not in TABLE_ATTRIBUTES and name not in extra:
            known = ", ".join([*PLAIN_KINDS, *(f"{kind}N" for kind in SIZED_KINDS), *TABLE_ATTRIBUTES])
            raise ValueError(f"no attribute is named {name!r:.40}; there are {known}")
    return FeatureSet(tuple(Template(terms, predicts) for terms in variants))


def parse_features(lines: Iterable[tuple[int, str]], path: str, extra: Collection[str] = ()) -> FeatureSet:
    """A feature set from numbered lines. ``extra`` names the attributes of the caller's own word tables."""
    parts = {"tag": WHOLE}
    features = FeatureSet()
    for number, text in lines:
        line = text.partition("#")[0].strip()
        try:
            if match := _PART.fullmatch(line):
                parts[match[1]] = tuple(map(int, match[2].split()))
            elif line.startswith("part "):
                raise ValueError("a part is a name and positions counted from 1, as in 'part case = 5'")
            elif line.startswith("include "):
                features += named_features(line.split(maxsplit=1)[1])
            elif line:
                features += _parse_line(line, parts, extra)
        except (ValueError, UsageError) as error:
            raise InputError(path, number, str(error)) from None
        for what, count, limit in (
            ("templates on words", len(features.observed), MAX_TEMPLATES),
            ("templates on tags", len(features.history), MAX_HISTORY_TEMPLATES),
            ("predicted parts", len(features.parts()), MAX_PARTS),
        ):
            if count > limit:
                raise InputError(path, number, f"a feature set has at most {limit} {what}")
    if not features.observed:
        raise InputError(path, None, "there is no template on words in this feature set")
    return features


def set_names() -> list[str]:
    return sorted(path.stem for path in _SETS.glob("*.txt"))


def named_features(name: str, extra: Collection[str] = ()) -> FeatureSet:
    if name not in set_names():
        raise UsageError(f"{name!r:.60} is neither a file nor a feature set ({', '.join(set_names())})")
    path = _SETS / f"{name}.txt"
    return parse_features(enumerate(path.read_text("utf-8").splitlines(), 1), str(path), extra)


def load_features(
    name_or_path: str, with_dictionary: bool = False, with_vectors: bool = False, encoding: str | None = None
) -> FeatureSet:
    """A user's file as it is, or a named set together with the features of the resources at hand."""
    if name_or_path not in set_names() and Path(name_or_path).exists():
        from weaktag_cli.fileio.files import read_lines

        return parse_features(read_lines(name_or_path, encoding), name_or_path)
    features = named_features(name_or_path)
    for wanted, name, attributes in (
        (with_dictionary, "dictionary", DICTIONARY_ATTRIBUTES),
        (with_vectors, "vectors", VECTOR_ATTRIBUTES),
    ):
        if wanted and features.attributes().isdisjoint(attributes):
            features += named_features(name)
    return features
