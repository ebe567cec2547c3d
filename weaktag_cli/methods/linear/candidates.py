"""Collins's GEN: the tags that a model considers for a word, by the first of its rules to match."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from weaktag_cli.corpus import Ids, Offsets
from weaktag_cli.features.attributes import Attributes
from weaktag_cli.features.feature_map import compile_templates
from weaktag_cli.features.templates import Template
from weaktag_cli.keytable import Keys, KeyTable


class CandidateRules:
    """Each rule is some attributes of the word; their values, with the rule's number, make a key."""

    def __init__(self, rules: Sequence[Sequence[str]], attributes: Attributes) -> None:
        templates = [Template(tuple((name, 0) for name in rule)) for rule in rules]
        salts = [f"rule {number} " for number in range(len(rules))]
        self._compiled, _ = compile_templates(templates, attributes.columns, attributes.n_columns, salts)

    def keys(self, values: Keys) -> Keys:
        """[word, rule]."""
        return self._compiled.type_keys(values)


def first_match(table: KeyTable, keys: Keys) -> Ids:
    """[word] the value of its first key that the table holds, or 0."""
    found = np.zeros(len(keys), np.int32)
    for values in table.find_keys(keys.reshape(-1)).reshape(keys.shape).T[::-1]:
        np.copyto(found, values, where=values >= 0)
    return found


def attribute_names(rules: Iterable[Sequence[str]]) -> set[str]:
    return {name for rule in rules for name in rule}


@dataclass(frozen=True)
class Candidates:
    rules: list[list[str]]
    table: KeyTable  # key -> set
    starts: Offsets  # set s is members[starts[s]:starts[s + 1]]; set 0 is every tag
    members: Ids

    def of(self, words: Sequence[str], lang: str | None) -> Ids:
        """[word] its set."""
        attributes = Attributes(attribute_names(self.rules), [], lang)
        return first_match(self.table, CandidateRules(self.rules, attributes).keys(attributes.of(words)))
