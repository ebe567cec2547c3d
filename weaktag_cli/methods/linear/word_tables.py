"""Turn a dictionary, word vectors or tagged text into the word tables that templates draw on."""

from typing import TYPE_CHECKING

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.features.attributes import WordTable
from weaktag_cli.keytable import keys_of
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.spelling import normalise

if TYPE_CHECKING:
    from weaktag_cli.rawtext.vectors import Vectors

_LISTED_TAGS = 6
_MAX_VECTOR_WORDS = 200_000
_CLUSTERS = {"cluster_coarse": 48, "cluster": 200, "cluster_fine": 800}
_VECTOR_PIECES = 8
_PIECE_CODES = 32


def dictionary_table(dictionary: Dictionary) -> WordTable:
    """``listed``: the word's whole entry; ``listed_tag``: each of its tags."""
    words = list(dictionary.entries)
    numbers: dict[tuple[str, ...], int] = {}
    entries = [
        numbers.setdefault(tags if word.islower() else dictionary.lookup(word), len(numbers))
        for word, tags in dictionary.entries.items()
    ]
    tag_codes = {name: code for code, name in enumerate(dictionary.tag_names(), 1)}
    codes = np.zeros((len(numbers), 1 + _LISTED_TAGS), np.int64)
    for tags, number in numbers.items():
        codes[number, : 1 + len(tags)] = [number + 2, *(tag_codes[name] for name in tags[:_LISTED_TAGS])]
    names = ["listed", *["listed_tag"] * _LISTED_TAGS]
    return WordTable.of(names, ["word", "lower"], keys_of(words), codes[entries], [1] + [0] * _LISTED_TAGS)


def lemma_table(dictionary: Dictionary) -> WordTable:
    """``lemma``: of a word with several, the one that goes with its first tag."""
    lemmas: dict[str, str] = {}
    for (word, _), lemma in sorted(dictionary.lemmas.items()):
        lemmas.setdefault(word, lemma)
    numbers = {lemma: number for number, lemma in enumerate(dict.fromkeys(lemmas.values()), 1)}
    codes = np.array([[numbers[lemma]] for lemma in lemmas.values()])
    return WordTable.of(["lemma"], ["word", "lower"], keys_of(list(lemmas)), codes, [0])


def _is_verb(tag: str) -> bool:
    return tag[0] in "Vv" or tag in ("AUX", "MD")


def verb_table(corpus: Corpus, dictionary: Dictionary | None) -> WordTable:
    """``verb_tag``: a verb tag that the word has in the corpus or the dictionary; absent if it has none."""
    verbs = {}
    for word, tags in dictionary.entries.items() if dictionary else ():
        if tag := next(filter(_is_verb, tags), None):
            verbs[word] = tag
    gold = corpus.gold()
    is_verb = np.array([*map(_is_verb, corpus.tags), False])
    for token in np.flatnonzero(is_verb[gold]).tolist():
        verbs[corpus.vocab[corpus.words[token]]] = corpus.tags.names[gold[token]]
    numbers = {tag: number for number, tag in enumerate(sorted(set(verbs.values())), 1)}
    codes = np.array([numbers[tag] for tag in verbs.values()], np.int64).reshape(-1, 1)
    return WordTable.of(["verb_tag"], ["word", "lower"], keys_of(list(verbs)), codes, [0])


def vector_table(vectors: "Vectors", seed: int) -> WordTable:
    """Clusters at three grains, and ``vector``: the vector itself, cut in pieces that are each quantised."""
    from weaktag_cli.rawtext.clusters import cluster

    matrix = vectors.matrix[:_MAX_VECTOR_WORDS]
    matrix = matrix / np.maximum(np.linalg.norm(matrix, axis=1, keepdims=True), 1e-9)
    columns = [cluster(matrix, min(k, max(1, len(matrix) // 4)), seed) + 2 for k in _CLUSTERS.values()]
    n_pieces = min(_VECTOR_PIECES, matrix.shape[1])
    for piece in range(n_pieces):
        codes = cluster(
            np.ascontiguousarray(matrix[:, piece::n_pieces]), min(_PIECE_CODES, len(matrix)), seed
        )
        columns.append(codes + 1 + piece * _PIECE_CODES)
    return WordTable.of(
        [*_CLUSTERS, *["vector"] * n_pieces],
        ["word", "lower", "norm"],
        keys_of([normalise(word) for word in vectors.words[:_MAX_VECTOR_WORDS]]),
        np.column_stack(columns),
        [1] * len(_CLUSTERS) + [0] * n_pieces,
    )
