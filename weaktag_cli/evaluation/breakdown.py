"""Errors by what a dictionary says of each word: sections 5.4 and 5.6 of Li, Graça and Taskar (2012)."""

import numpy as np

from weaktag_cli.errors import log
from weaktag_cli.evaluation.conversion import TagConversion, unrelated
from weaktag_cli.evaluation.outcome import Outcome
from weaktag_cli.evaluation.results import DictionaryBreakdown
from weaktag_cli.lexicon.analysis import CLASSES, MOST_TAGS_APART, word_types
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.tagset import Tagset


def converted_dictionary(dictionary: Dictionary, gold_tags: Tagset, conversion: TagConversion) -> Dictionary:
    """The dictionary in the tags that are scored. It may have the gold file's tags or the mapped ones."""
    dictionary = dictionary.renamed(conversion)
    if conversion.tag_map:
        dictionary = dictionary.converted(Tagset(sorted(set(map(conversion, conversion.tag_map)))))
    if unrelated(set(dictionary.tag_names()), set(map(conversion, gold_tags))):
        log.warning("the dictionary and the gold file seem to have different tagsets; see --tag-map")
    return dictionary


def by_dictionary(outcome: Outcome, dictionary: Dictionary, conversion: TagConversion) -> DictionaryBreakdown:
    gold = outcome.gold.retagged(Tagset(sorted(set(map(conversion, outcome.gold.tags)))), conversion)
    types = word_types(gold, dictionary)
    classes = types.classes[gold.words]
    sizes = [*map(str, range(MOST_TAGS_APART + 1)), f"{MOST_TAGS_APART + 1}+"]
    n_tags = np.minimum(types.n_tags, len(sizes) - 1)[gold.words]
    return DictionaryBreakdown(
        classes={name: outcome.group(classes == index) for index, name in enumerate(CLASSES)},
        candidates={name: outcome.group(n_tags == index) for index, name in enumerate(sizes)},
    )
