"""Find the clitics of a language with no gold text.

Treebanks seldom split case endings or agreement, but they do split prepositions and conjunctions that are
written as prefixes. So a language has clitics if several productive prefixes translate those words. Its other
clitics are then the affixes that translate function words, unless the dictionary lists most forms with them,
as it does for inflection. A function word of an override file that is seldom written alone is a clitic in any
language.
"""

from collections.abc import Mapping, Sequence

from weaktag_cli.tokeniser.segmenter.affix_links import FUNCTION_TAGS, Affix
from weaktag_cli.tokeniser.segmenter.settings import HYPHENS, Clitics, Listed

_LEAST_MASS = 0.008  # of the tokens: those with a preposition or conjunction as a prefix, bar the commonest
_LEAST_SHARE = 0.002  # of the tokens, for one clitic
_INFLECTION = 0.65  # the share of an affix's tokens that the dictionary lists, above which it is no clitic
_LINKED = 0.2  # function words for each use of an affix
_SELDOM = 0.05  # uses alone for each use as an affix


def _are_attached(affixes: Sequence[Affix], listed: Listed, linked: bool) -> bool:
    """Whether prepositions and conjunctions are written as prefixes."""
    prefixes = [affix for affix in affixes if affix.is_prefix and affix.listed < _INFLECTION]
    if linked:
        rates = [(affix, affix.rates["ADP"] + affix.rates["CCONJ"]) for affix in prefixes]
        masses = [affix.share * rate for affix, rate in rates if rate >= 0.05]
    else:  # only letters that the dictionary calls such words, and seldom lists on a word
        masses = [
            affix.share / 3
            for affix in prefixes
            if len(affix.spelling) == 1 and affix.listed < 0.4
            if {"ADP", "CCONJ"} & _tags_of(affix, listed)
        ]
    return sum(masses) - max(masses, default=0) >= _LEAST_MASS


def _tags_of(affix: Affix, listed: Listed) -> set[str]:
    spellings = [
        affix.spelling + mark if affix.is_prefix else mark + affix.spelling for mark in ["", *HYPHENS]
    ]
    return {tag for spelling in spellings for tag in listed.get(spelling, ())}


def _is_clitic(affix: Affix, listed: Listed, linked: bool) -> bool:
    """In a language that has clitics. A suffix must be a pronoun or a conjunction."""
    if not linked:
        wanted, longest = (FUNCTION_TAGS, 1) if affix.is_prefix else (("PRON",), 2)
        is_listed = not _tags_of(affix, listed).isdisjoint(wanted)
        return is_listed and affix.listed < 0.5 and len(affix.spelling) <= longest
    if not affix.is_prefix:
        rate = affix.rates["PRON"] + affix.rates["CCONJ"]
        return affix.listed < _INFLECTION - 0.1 and affix.share >= _LEAST_SHARE / 2 and rate > _LINKED + 0.05
    common = len(affix.spelling) == 1 and affix.share >= 0.01  # longer prefixes take some of its links
    rate = sum(affix.rates.values()) * (3 if common else 1)
    return affix.listed < _INFLECTION and affix.share >= _LEAST_SHARE and rate >= _LINKED


def find_clitics(
    affixes: Sequence[Affix], listed: Listed, given: Listed, shares: Mapping[str, float]
) -> Clitics:
    """``given`` are the override's words. ``shares`` has each word's share of the text's tokens."""
    linked = any(any(affix.rates.values()) for affix in affixes)
    attached = _are_attached(affixes, listed, linked)
    found = [affix for affix in affixes if attached and _is_clitic(affix, listed, linked)]
    inflections = {str(affix) for affix in affixes if affix.listed >= _INFLECTION}
    before: list[str] = []
    for prefix in sorted((affix.spelling for affix in found if affix.is_prefix), key=len):
        first = next((clitic for clitic in before if prefix.startswith(clitic)), "")
        rest = prefix[len(first) :]  # a longer prefix may be a clitic and something else
        if rest not in before and f"{rest}-" not in inflections:
            before.append(rest if len(rest) == 1 else prefix)
    after: list[str] = []
    for suffix in sorted((affix.spelling for affix in found if not affix.is_prefix), key=len):
        if not suffix.endswith(tuple(after)):
            after.append(suffix)
    for affix in affixes:
        if affix.listed < _INFLECTION and not _tags_of(affix, given).isdisjoint(FUNCTION_TAGS):
            is_bound = shares.get(affix.spelling, 0) < _SELDOM * affix.share and len(affix.spelling) > 1
            either_end = max(other.share for other in affixes if other.spelling == affix.spelling)
            if (attached or (is_bound and affix.spelling[0].isalpha())) and 2 * affix.share >= either_end:
                (before if affix.is_prefix else after).append(affix.spelling)
    return Clitics(tuple(sorted(set(before))), tuple(sorted(set(after))))
