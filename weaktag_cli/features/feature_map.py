"""Templates bound to attributes: from words to feature keys, and from keys to rows of weights."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from weaktag_cli._kernels import Examples
from weaktag_cli.corpus import Corpus, Ids
from weaktag_cli.features._extract import Templates, number_keys
from weaktag_cli.features.attributes import Attributes
from weaktag_cli.features.templates import Template
from weaktag_cli.keytable import Keys, KeyTable, keys_of


def compile_templates(
    templates: Sequence[Template], columns: dict[str, list[int]], n_columns: int, salts: Sequence[str] = ()
) -> tuple[Templates, list[Template]]:
    """The compiled templates, and the source of each: a lone term on a bag gives one for each member."""
    labels = [f"{salts[k] if salts else ''}{template}" for k, template in enumerate(templates)]
    compiled, sources = [], []
    for template, seed in zip(templates, keys_of(labels).tolist(), strict=True):
        (first, position), *others = template.terms
        for column in columns[first] if not others else columns[first][:1]:
            compiled.append((seed, [(column, position), *((columns[name][0], at) for name, at in others)]))
            sources.append(template)
    return Templates(compiled, n_columns, columns.get("verb_tag", [-1])[0]), sources


class FeatureMap:
    """Templates on one word are worked out once for each word type, and the others for each token."""

    def __init__(self, templates: Sequence[Template], attributes: Attributes) -> None:
        self.templates, self.attributes = list(templates), attributes
        single = sorted((t for t in templates if t.position() is not None), key=lambda t: t.position() or 0)
        several = [template for template in templates if template.position() is None]
        self.by_type, type_sources = compile_templates(single, attributes.columns, attributes.n_columns)
        self.positions = np.array([template.position() for template in type_sources], np.int32)
        # A decoder keeps these attributes for every type, so the others are left out.
        kept: list[int] = []
        narrow: dict[str, list[int]] = {}
        for name in dict.fromkeys(name for template in several for name in template.attributes()):
            narrow[name] = list(range(len(kept), len(kept) + len(attributes.columns[name])))
            kept += attributes.columns[name]
        self._kept = np.array(kept, np.intp)
        self.by_token, token_sources = compile_templates(several, narrow, len(kept))
        self.sources = type_sources + token_sources

    def token_attributes(self, values: Keys) -> Keys:
        """The columns that ``by_token`` reads."""
        return np.ascontiguousarray(values.take(self._kept, axis=1))


class FeatureIndex:
    """The features that a model under training has rows for."""

    def __init__(self, features: FeatureMap) -> None:
        self.features = features
        self.keys: Keys = np.empty(0, np.uint64)  # [row]
        self.sources: Ids = np.empty(0, np.int32)  # [row] its template, in `features.sources`

    def __len__(self) -> int:
        return len(self.keys)

    def examples(self, corpus: Corpus, grow: bool = False, min_count: int = 1) -> Examples:
        """A corpus as features. With ``grow``, new ones get rows: those on several words at ``min_count``."""
        features = self.features
        values = np.vstack([features.attributes.of_boundaries(), features.attributes.of(corpus.vocab)])
        words = corpus.words + np.int32(2)
        type_keys = features.by_type.type_keys(values)
        token_keys = features.by_token.token_keys(features.token_attributes(values), words, corpus.offsets)
        if grow:
            known = KeyTable.of_keys(self.keys) if len(self) else None
            type_rows = self._add(type_keys, known, 0, _occurs(corpus, features.positions), 1)
            token_rows = self._add(token_keys, known, features.by_type.n, None, min_count)
        else:
            known = KeyTable.of_keys(self.keys)
            type_rows, token_rows = _rows(known, type_keys), _rows(known, token_keys)
        return Examples(words, corpus.offsets, type_rows, features.positions, token_rows, len(self))

    def _add(
        self,
        keys: Keys,
        known: KeyTable | None,
        first_source: int,
        occurs: NDArray[np.bool_] | None,
        min_count: int,
    ) -> Ids:
        rows = _rows(known, keys) if known else None
        new = keys if rows is None else keys * (rows < 0)
        new = (new if occurs is None else new * occurs).reshape(-1)
        numbers, firsts = number_keys(new)
        kept = np.bincount(numbers + 1, minlength=len(firsts) + 1)[1:] >= min_count if min_count > 1 else None
        new_rows = np.arange(len(self), len(self) + len(firsts) + 1, dtype=np.int32)
        if kept is not None:
            new_rows[:-1] = np.where(kept, len(self) + np.cumsum(kept) - 1, -1)
            firsts = firsts[kept]
        new_rows[-1] = -1
        self.keys = np.concatenate([self.keys, new[firsts]])
        self.sources = np.concatenate([self.sources, first_source + firsts % max(1, keys.shape[1])])
        added = new_rows[numbers].reshape(keys.shape)
        return added if rows is None else np.maximum(rows, added)


def _rows(known: KeyTable, keys: Keys) -> Ids:
    return known.find_keys(keys.reshape(-1)).reshape(keys.shape)


def _occurs(corpus: Corpus, positions: Ids) -> NDArray[np.bool_]:
    """[type, one-word template] whether the type ever stands at that distance from a token."""
    lengths = corpus.lengths()
    from_start = np.arange(corpus.n_words) - np.repeat(corpus.offsets[:-1], lengths)
    from_end = np.repeat(lengths, lengths) - 1 - from_start
    occurs = np.zeros((len(corpus.vocab) + 2, len(positions)), bool)
    for position in np.unique(positions).tolist():
        there = np.zeros(len(occurs), bool)
        there[2:][corpus.words[from_start >= position if position > 0 else from_end >= -position]] = True
        there[0], there[1] = position < 0, position > 0
        occurs[:, positions == position] = there[:, None]
    return occurs
