"""One analysis by a finite-state analyser, such as ``guolli+N+Sg+Nom`` or ``vino<n><m><sg>``, as a row."""

import re
from collections.abc import Iterable

from weaktag_cli.lexicon.categories import category_notation, own_headings
from weaktag_cli.lexicon.notation import Notation
from weaktag_cli.lexicon.rows import Rows
from weaktag_cli.lexicon.tagmaps import Headings, folded

_CLASSES = {
    symbol: tuple(tags.split())
    for tags, symbols in {
        "NOUN": "n nn noun",
        "PROPN": "np npr nprop propn n+prop",
        "AUX VERB": "v verb vblex vbser vbhaver vbdo vbmod",
        "AUX": "vaux aux cop",
        "ADJ": "a adj",
        "ADV": "adv preadv postadv",
        "PRON": "prn",
        "DET PRON": "pron pro",
        "ADV DET PRON SCONJ": "rel",
        "DET": "det predet art",
        "NUM": "num card",
        "ADP": "pr po post adp prep",
        "CCONJ": "cnjcoo cc cconj",
        "SCONJ": "cnjsub cs sconj",
        "ADV SCONJ": "cnjadv",
        "CCONJ SCONJ": "conj cnj",
        "PART": "pcle part particle qst",
        "ADP ADV CCONJ INTJ PART SCONJ": "ipc",  # any uninflected word, in analysers of Algonquian languages
        "INTJ": "ij interj intj",
        "PUNCT": "sent cm lpar rpar lquot rquot lquest apos guio punct clb",
        "SYM": "sym symbol",
        "": "abbr acr",
    }.items()
    for symbol in symbols.split()
}
"""The word classes of Apertium, GiellaLT and analysers like them, in lower case."""
_HOSTS = frozenset({"NOUN", "PROPN", "VERB", "AUX", "ADJ", "PRON", "ADV"})

_FLAG = re.compile(r"@[A-Z]\.[^@\s]+@|@_EPSILON_SYMBOL_@|@0@")
_ESCAPE = re.compile(r"\\(.)")
_ANGLED = re.compile(r"((?:\\.|[^\\<])*+)((?:<[^<>]*+>)++)")
_BRACKETED = re.compile(r"\[([^\[\]]+)\]")

Reading = tuple[
    str, list[str]
]  # the lemma, or "" if the analysis does not spell it; the tags from the class on


def unescaped(text: str) -> str:
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


def add_reading(rows: Rows, line: int, form: str, analysis: str) -> None:
    """The row's label is the word class as the analyser spells it, and its features are all the tags."""
    analysis = _FLAG.sub("", analysis)
    if re.search(r"<[^<>]+>", analysis):
        reading = _angled(analysis)
    else:
        reading = _bracketed(analysis) if analysis.endswith("]") else _plussed(analysis)
    if reading is None:
        return rows.drop("contractions")
    lemma, tags = reading
    if not tags:
        return rows.drop("not analysed")
    is_name = tags[0].lower() == "n" and "prop" in map(str.lower, tags)
    label = f"{tags[0]}+{next(tag for tag in tags if tag.lower() == 'prop')}" if is_name else tags[0]
    rows.add(line, form, label, lemma, ";".join(tags))


def _from_class(tags: list[str]) -> tuple[bool, list[str]]:
    """Whether the word is derived, and its tags from the class on. A derivation may change the class."""
    classes = [place for place, tag in enumerate(tags) if _CLASSES.get(tag.lower())]
    derivations = [place for place, tag in enumerate(tags) if re.match(r"(?i)der([/_\d]|$)", tag)]
    last = max((place for place in derivations if classes and place < classes[-1]), default=-1)
    return last >= 0, tags[next((place for place in classes if place > last), 0) :]


def _angled(analysis: str) -> Reading | None:
    """Apertium joins words by ``+``: a compound has its last word's class, and clitics their host's."""
    pieces, place = [], 0
    while found := _ANGLED.match(analysis, place):
        pieces.append((unescaped(found[1]).removeprefix("+") or found[1], found[2][1:-1].split("><")))
        place = found.end()
    if not pieces:
        return "", []
    if marked := [place for place, tag in enumerate(pieces[-1][1]) if tag.startswith("+")]:  # SMOR: <+NN>
        name, *features = pieces[-1][1][marked[0] :]
        return pieces[0][0] if len(pieces) == 1 else "", [name[1:], *features]
    is_compound = any(tag.startswith(("cmp", "compound")) for _, tags in pieces[:-1] for tag in tags)
    lemma, tags = pieces[-1 if is_compound else 0]
    derived, tags = _from_class(tags)
    if len(pieces) > 1 and not is_compound and _HOSTS.isdisjoint(_CLASSES.get(tags[0].lower(), ())):
        return None
    return "" if derived or is_compound else lemma, tags


def _plussed(analysis: str) -> Reading:
    """Xerox's notation. ``#`` parts the words of a compound, and tags of prefixes may precede the lemma."""
    start, _, last = analysis.rpartition("#") if "#" in analysis[1:] else ("", "", analysis)
    first, *others = (last[:1] + last[1:].replace("+", "\t")).split("\t")
    derived, tags = _from_class(list(filter(None, others)))
    before = [first, *others[: len(others) - len(tags)]]
    lemma = next((piece for piece in before if "/" not in piece[1:] and not piece.startswith("Rdpl")), "")
    return "" if derived or "+" in start else start.replace("#", "") + lemma, tags


def _bracketed(analysis: str) -> Reading:
    """Omorfi's ``[WORD_ID=talo][UPOS=NOUN][NUM=SG]`` and emMorph's ``ház[/N][Nom]``."""
    tags = _BRACKETED.findall(analysis)
    classes = [place for place, tag in enumerate(tags) if re.match(r"U?POS=|(_\w+)?/", tag)]
    lemmas = [tag[8:] for tag in tags if tag.startswith("WORD_ID=")] or [analysis.partition("[")[0]]
    if not classes:
        return lemmas[0], _from_class(tags)[1]
    name = re.split("[=/]", tags[classes[-1]], maxsplit=1)[1].partition("|")[0]
    return re.sub(r"_\d+$", "", lemmas[0]) if len(classes) == 1 else "", [name, *tags[classes[-1] + 1 :]]


def analyser_notation(labels: Iterable[str], headings: Headings) -> Notation:
    """The user's own ``headings`` come first, then the analysers' symbols, then names of categories."""
    labels = list(labels)
    notation, symbols = category_notation(labels, headings), _CLASSES | own_headings(headings)
    known = {label: symbols[folded(label)] for label in labels if folded(label) in symbols}
    return Notation("the analyser's word classes", notation.family, notation.meanings | known)
