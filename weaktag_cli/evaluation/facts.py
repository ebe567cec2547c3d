"""What a model, dictionary or corpus holds: the facts behind ``weaktag info``, as plain JSON values."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from weaktag_cli.corpus import UNLABELLED, Corpus
from weaktag_cli.errors import InputError
from weaktag_cli.fileio import container
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.keytable import KeyTable
from weaktag_cli.lexicon.analysis import analyse
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.model import Model
from weaktag_cli.rawtext.vectors import Vectors
from weaktag_cli.tagset import UNIVERSAL, UPOS, standard, to_universal

Facts = dict[str, Any]

_STORED_COUNTS = ("passes", "sentences", "types", "words")


def _tagset_name(names: list[str]) -> str | None:
    family = standard(names)
    return None if not names else "upos" if family is UPOS else "universal" if family else "own"


def _by_count(counts: Counter[str]) -> dict[str, int]:
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))


def model_facts(model: Model, n_bytes: int) -> Facts:
    with model.checking():
        n_words = {
            name: len(KeyTable(model.arrays.checked(name, np.uint64))) if name in model.arrays else None
            for name in ("known", "dictionary.words")
        }
    return {
        "kind": "model",
        "method": model.method,
        "engine": model.engine,
        "lang": model.lang,
        "column": model.column,
        "tagset": _tagset_name(list(model.tags)),
        "tags": list(model.tags),
        "training_types": n_words["known"],
        "dictionary_words": n_words["dictionary.words"],
        "bytes": n_bytes,
        "settings": model.settings,
    }


def stored_facts(meta: Mapping[str, Any], kind: container.Kind, n_bytes: int) -> Facts:
    """Of an index or a checkpoint, from its header."""
    counts = {name: meta[name] for name in _STORED_COUNTS if type(meta.get(name)) is int}
    return {"kind": "index" if kind is container.INDEX else kind.name, **counts, "bytes": n_bytes}


def vector_facts(vectors: Vectors) -> Facts:
    return {"kind": "vectors", "words": len(vectors.words), "dimensions": vectors.dimensions}


def dictionary_facts(dictionary: Dictionary) -> Facts:
    entries = Counter(dictionary.entries.values())
    words_by_tag: Counter[str] = Counter()
    for tags, n in entries.items():
        words_by_tag.update(dict.fromkeys(tags, n))
    return {
        "kind": "dictionary",
        "words": len(dictionary),
        "rows": words_by_tag.total(),
        "ambiguous_words": sum(n for tags, n in entries.items() if len(tags) > 1),
        "tags_per_word": words_by_tag.total() / len(dictionary),
        "lemmas": len(set(dictionary.lemmas.values())),
        "tagset": _tagset_name(list(words_by_tag)),
        "tags": _by_count(words_by_tag),
    }


def corpus_facts(corpus: Corpus) -> Facts:
    sizes, gold = corpus.sets.sizes()[corpus.candidates], corpus.gold()
    counts = np.bincount(gold[gold >= 0], minlength=len(corpus.tags)).tolist()
    words_by_tag = +Counter(dict(zip(corpus.tags, counts, strict=True)))
    return {
        "kind": "corpus",
        "sentences": corpus.n_sentences,
        "words": corpus.n_words,
        "types": int(np.count_nonzero(corpus.counts())),
        "longest_sentence": int(corpus.lengths().max(initial=0)),
        "multiword_tokens": len(corpus.multiwords),
        "tagged_words": int(np.count_nonzero(sizes == 1)),
        "ambiguous_words": int(np.count_nonzero(sizes > 1)),
        "untagged_words": int(np.count_nonzero(corpus.candidates == UNLABELLED)),
        "tagset": _tagset_name(list(words_by_tag)),
        "tags": _by_count(words_by_tag),
    }


def fit_facts(text: Corpus, dictionary: Dictionary, path: AnyPath, tagset: str | None) -> Facts:
    """How well the dictionary fits the text.

    UPOS and the 12 tags meet on the 12 unless ``tagset`` says otherwise, as widening adds tags.
    """
    names = dictionary.tag_names()
    if standard(text.tags) and standard(names):
        if tagset == "universal" or (standard(names) is UNIVERSAL and len(text.tags)):
            text = text.retagged(UNIVERSAL, to_universal)
    elif sum(name in text.tags for name in names) * 4 < min(len(names), len(text.tags)):
        raise InputError(path, None, "its tags are not those of the dictionary; is --column right?")
    tagged = bool((text.gold() >= 0).any())
    return {"tagset": _tagset_name(list(text.tags)) if tagged else None, **analyse(text, dictionary)}
