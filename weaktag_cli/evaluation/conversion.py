"""The tagset that gold and predicted tags are both brought to before they are compared."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from weaktag_cli.errors import UsageError, log
from weaktag_cli.tagset import NAMED, TO_UNIVERSAL, UNIVERSAL, standard, to_universal

_N_LISTED = 8


@dataclass(frozen=True)
class TagConversion:
    tag_map: Mapping[str, str]
    tagset: str | None  # "universal" merges UPOS tags, after the map

    def __call__(self, tag: str) -> str:
        mapped = self.tag_map.get(tag, tag)
        return to_universal(mapped) if self.tagset == "universal" else mapped


def choose_conversion(
    sides: Sequence[Collection[str]], tagset: str | None, tag_map: Mapping[str, str]
) -> TagConversion:
    """For these sets of tags, the gold ones first. Where UPOS meets the 12 tags, scores are on the 12."""
    if tagset not in (None, *NAMED):
        raise UsageError(f"there is no tagset {tagset!r}; choose from {', '.join(NAMED)}")
    if not tag_map and any(map(standard, sides)) and all(standard(map(str.upper, side)) for side in sides):
        # Files are read with such tags in capitals, but a stored model may have them in lower case.
        folded = {tag: tag.upper() for side in sides for tag in side}
        tag_map = folded if any(tag != name for tag, name in folded.items()) else tag_map
    mapped = [{tag_map.get(tag, tag) for tag in side} for side in sides]
    families = [standard(side) for side in mapped]
    if UNIVERSAL in families and None not in families and any(side & TO_UNIVERSAL.keys() for side in mapped):
        if tagset is None:
            log.info("one side has UPOS and another the 12 universal tags, so the score is on the 12")
            tagset = "universal"
        elif tagset == "upos":
            log.warning("one side has only the 12 universal tags, so it is wrong on every finer UPOS tag")
    conversion = TagConversion(tag_map, tagset)
    _warn_of_unmapped_tags(sides, conversion)
    return conversion


def _warn_of_unmapped_tags(sides: Sequence[Collection[str]], conversion: TagConversion) -> None:
    gold, *others = ({conversion(tag) for tag in side} for side in sides)
    used = gold.union(*others)
    if conversion.tagset and (unmapped := used - set(NAMED[conversion.tagset]) - set(UNIVERSAL)):
        log.warning(
            "tags outside --tagset %s are scored as they are: %s", conversion.tagset, _listed(unmapped)
        )
    elif (
        conversion.tag_map and not conversion.tagset and (unmapped := used - set(conversion.tag_map.values()))
    ):
        log.warning("tags that the map lacks are scored as they are: %s", _listed(unmapped))
    elif any(unrelated(gold, other) for other in others):
        log.warning("the gold and predicted tags seem to be of different tagsets; see --column and --tag-map")


def unrelated(tags: set[str], other: set[str]) -> bool:
    """Whether two tagsets share no more than the odd name, as UPOS and the Penn tags share SYM."""
    return len(tags & other) * 4 < min(len(tags), len(other))


def _listed(tags: Iterable[str]) -> str:
    names = sorted(tags)
    rest = f" and {len(names) - _N_LISTED:,} more" if len(names) > _N_LISTED else ""
    return " ".join(map(repr, names[:_N_LISTED])) + rest


def confusions_of(patterns: Iterable[str], tags: Collection[str]) -> set[tuple[str, str]]:
    """The (gold, predicted) pairs of patterns such as ``NN,NNS:NNP,NNPS``.

    Tags may hold commas and colons themselves, so a pattern is read in the way that names the most ``tags``.
    """
    pairs: set[tuple[str, str]] = set()
    for pattern in patterns:
        cuts = [cut for cut in range(1, len(pattern) - 1) if pattern[cut] == ":"]
        readings = [(_names(pattern[:cut], tags), _names(pattern[cut + 1 :], tags)) for cut in cuts]
        if not readings:
            raise UsageError(f"--ignore takes GOLD:PREDICTED, as in NN,NNS:NNP,NNPS, not {pattern!r}")
        gold, predicted = min(readings, key=lambda sides: sum(t not in tags for side in sides for t in side))
        if absent := {tag for tag in gold + predicted if tag not in tags}:
            log.warning("--ignore names tags that are not among those scored: %s", _listed(absent))
        pairs.update((right, wrong) for right in gold for wrong in predicted)
    return pairs


def _names(side: str, tags: Collection[str]) -> list[str]:
    return [side] if side in tags else side.split(",")
