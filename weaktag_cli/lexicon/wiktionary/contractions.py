"""The words of a contraction, from a definition such as "Contraction of de + el"."""

import re

from weaktag_cli.spelling import normalise

MOST_PARTS = 4

_DEFINITION = re.compile(
    r"(?:\([^()]*\)\W*)*(?:an? |\w+ )?(?:contraction (?:of|de|du)|contracci[oó]n de|contração de"
    r"|contrazione di|(?:kontraktion|zusammenziehung|verschmelzung) (?:aus|von))\b[ :]*(.+)",
    re.IGNORECASE,
)
_ASIDE = re.compile(r"\([^()]*\)|“[^“”]*”|«[^«»]*»|„[^„“]*“")
_END = re.compile(r"[;:,=]|\.(?: |$)| [-–—] | (?:or|literally) ")
_PLUS = re.compile(r" ?\+ ?")
_AND = re.compile(r" (?:and|with|y|con|et|und) ")
_GRAMMAR = re.compile(r"(?i)\b(pr[eéä]posi|art[ií][ck]|pronou?[nm]|adverb|particle|conjunction|word|form\b)")
_WORD = re.compile(r"'?[^\s\d!-/:-@\[-`{-~]+(?:['-][^\s\d!-/:-@\[-`{-~]+)*'?")


def parts_in_definition(definition: str) -> tuple[str, ...]:
    """The words that the definition says are contracted, or ()."""
    found = _DEFINITION.match(definition.strip()[:400])
    return parts_of(found[1]) if found else ()


def parts_of(text: str) -> tuple[str, ...]:
    """The words of "de + el", "de el" or "the preposition de and the article el"; () if it is not such."""
    text = " ".join(
        _END.split(_ASIDE.sub(" ", normalise(text[:400])), maxsplit=1)[0].replace('"', "").split()
    )
    pieces = _PLUS.split(text)
    if len(pieces) == 1:
        pieces = _AND.split(text)
    if len(pieces) > 1:
        words = [word for piece in pieces for word in piece.split()[-1 if _GRAMMAR.search(piece) else 0 :]]
    else:
        words = [] if _GRAMMAR.search(text) else text.split()
    return tuple(words) if 2 <= len(words) <= MOST_PARTS and all(map(_WORD.fullmatch, words)) else ()
