"""TMX 1.1 to 1.4b: translation units, each with a segment for any number of languages."""

from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from weaktag_cli.errors import InputError
from weaktag_cli.formats.pair_columns import Pairs
from weaktag_cli.formats.passages import Passage, TextFile
from weaktag_cli.formats.safe_xml import elements
from weaktag_cli.languages import base_language, language_code

_NATIVE_CODE = ("bpt", "ept", "it", "ph", "ut")  # what these hold is the document's markup, not its text


def passages(file: TextFile) -> Iterator[Passage]:
    remedy = (
        "give it as --bitext, or write out one side with `weaktag align --bitext FILE --target-tokens OUT`"
    )
    raise InputError(file.path, None, f"TMX holds text in several languages; {remedy}")


def stream_pairs(
    file: TextFile, source_lang: str | None, lang: str | None, n_characters: float
) -> Iterator[Pairs]:
    """Runs of pairs of about this size. A unit with neither language is dropped.

    A language that is not given is the header's ``srclang`` for the source, or else the one that is left.
    """
    units: list[dict[str, str]] = []
    counts: Counter[str] = Counter()
    wanted = {_base(source_lang), _base(lang)} if source_lang and lang else None
    declared, n_left = None, n_characters

    def pairs() -> Pairs:
        sources, targets = _choose(list(counts), source_lang, lang, declared, file)
        found = (
            [next((unit[name] for name in names if name in unit), "") for names in (sources, targets)]
            for unit in units
        )
        kept = list(filter(any, found))
        return Pairs(
            [pair[0] for pair in kept], [pair[1] for pair in kept], f"TMX, from {sources[0]} to {targets[0]}"
        )

    for _, element in elements(file.blocks, file.path, "header", "tu"):
        if element.tag == "header":
            declared = element.get("srclang")
            continue
        unit: dict[str, str] = {}
        for variant in element.iter("tuv"):
            name = (variant.get("xml:lang") or variant.get("lang") or "").lower().replace("_", "-")
            counts[name] += 1
            if (segment := variant.find("seg")) is not None and (not wanted or _base(name) in wanted):
                unit.setdefault(name, " ".join("".join(_text(segment)).split()))
        units.append(unit)
        if (n_left := n_left - sum(map(len, unit.values()))) < 0:
            yield pairs()
            units, n_left = [], n_characters
    yield pairs()


def _text(element: Element) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        if child.tag not in _NATIVE_CODE:
            yield from _text(child)
        elif child.tag == "ph":  # a line break or a picture, which may be all that parts two words
            yield " "
        yield child.tail or ""


def _base(name: str | None) -> str | None:
    return base_language(language_code(name) or name)


def _matching(names: list[str], lang: str) -> list[str]:
    """``pt-BR`` means that variety if the file has it; otherwise any ``pt`` serves."""
    exact = [name for name in names if (language_code(name) or name).lower() == lang.lower()]
    others = [name for name in names if _base(name) == _base(lang) and name not in exact]
    return exact if exact and "-" in lang else exact + others


def _choose(
    names: list[str], source_lang: str | None, lang: str | None, declared: str | None, file: TextFile
) -> tuple[list[str], list[str]]:
    listed = ", ".join(f"{name:.20}" for name in names[:30]) or "none"
    sources, targets = (_matching(names, given) if given else [] for given in (source_lang, lang))
    for given, found, option in (source_lang, sources, "--source-lang"), (lang, targets, "--lang"):
        if given and not found:
            raise InputError(file.path, None, f"it has no text in {given}; for {option}, it has {listed}")
    sources = [name for name in sources if name not in targets or len(targets) > 1]
    if not source_lang:
        free = [name for name in names if name not in targets]
        sources = _matching(free, declared or "*all*") or (_matching(free, free[0]) if free else [])
    targets = [name for name in targets or names if name not in sources]
    is_open = (not lang and len(set(map(_base, targets))) > 1) or (
        not source_lang and _base(declared) not in map(_base, sources) and len(set(map(_base, names))) > 2
    )
    if is_open or not sources or not targets:
        cause = f"name two of its languages with --source-lang and --lang; it has {listed}"
        raise InputError(file.path, None, cause)
    return sources, targets
