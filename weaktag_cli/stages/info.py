"""What a file is and what it holds: the facts behind ``weaktag info``, as plain JSON values."""

import os
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np

from weaktag_cli.corpus import UNLABELLED, Corpus
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.fileio import container
from weaktag_cli.fileio.files import AnyPath, open_binary
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import TextFiles
from weaktag_cli.formats.tables import parse_table
from weaktag_cli.keytable import KeyTable
from weaktag_cli.languages import resolve_language
from weaktag_cli.lexicon.analysis import analyse
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.sources import Kind, Source, open_source
from weaktag_cli.lexicon.storage import read_dictionary
from weaktag_cli.lexicon.tagmaps import default_headings
from weaktag_cli.lexicon.wordlists import read_word_list
from weaktag_cli.model import Model
from weaktag_cli.tagset import NAMED, UNIVERSAL, UPOS, standard, to_universal
from weaktag_cli.tokeniser.build import build_tokeniser

Facts = dict[str, Any]

_HEAD_BYTES = 1 << 18
_STORED_COUNTS = ("passes", "sentences", "types", "words")
_NUMBER = rb"-?\d+(?:\.\d*)?(?:e[-+]?\d+)?"
_WORD2VEC_HEADER = re.compile(rb"\d+ (\d{1,9}) *\r?\n")
_VECTOR_ROW = re.compile(rb"\S+((?: " + _NUMBER + rb")+) *\r?\n")


def describe(
    path: AnyPath,
    *,
    corpus: AnyPath | None = None,
    column: str = "upos",
    tagset: str | None = None,
    input_format: str | None = None,
    lang: str | None = None,
    encoding: str | None = None,
) -> Facts:
    """Facts about a model, context index, dictionary, corpus or vector file; ``kind`` says which it is.

    With ``corpus``, the file is a dictionary, and the facts under ``corpus`` say how well it fits that text.
    ``tagset`` (``upos`` or ``universal``) converts a dictionary, and the corpus that it is compared with.
    """
    if str(path) == "-" == str(corpus):
        raise UsageError("standard input can be read only once")
    lang, reading = resolve_language(lang), ReadOptions(input_format, encoding)
    with _rereadable(path) as file:
        with open_binary(file) as stream:
            head = stream.read(_HEAD_BYTES)
        stored = container.kind_of(head)
        if corpus and (stored or _is_vectors(head)):
            raise UsageError(f"--corpus goes with a dictionary, which {path} is not")
        if stored is container.MODEL:
            return _model_facts(Model.load(file), os.path.getsize(file))
        if stored:
            return _stored_facts(file, stored)
        if _is_vectors(head) and not input_format:
            return _vector_facts(file)
        if not corpus and (input_format or not _is_dictionary(open_source(file, encoding))):
            return _corpus_facts(_read_corpus(file, reading, column, lang))
        tags = NAMED[tagset] if tagset else None
        dictionary = read_dictionary(file, tags=tags, lang=lang, encoding=encoding)
    facts = _dictionary_facts(dictionary)
    if corpus:
        text = _read_corpus(corpus, reading, column, lang, dictionary)
        if not text.n_words:
            raise InputError(corpus, None, "the corpus is empty")
        facts["corpus"] = _comparison(text, dictionary, corpus, tagset)
    return facts


@contextmanager
def _rereadable(path: AnyPath) -> Iterator[AnyPath]:
    """The file itself, or a copy of what a pipe holds, whose faults are reported under the pipe's name."""
    if str(path) != "-" and os.path.isfile(path):
        yield path
        return
    with tempfile.NamedTemporaryFile() as copy:
        with open_binary(path) as stream:
            shutil.copyfileobj(stream, copy)
        copy.flush()
        try:
            yield copy.name
        except InputError as error:
            raise InputError(path, error.line, error.cause) from None


def _is_vectors(head: bytes) -> bool:
    """word2vec's header and a row, of text or binary; or two of GloVe's rows."""
    header = _WORD2VEC_HEADER.match(head)
    first = _VECTOR_ROW.match(head, header.end() if header else 0)
    if header:
        return (
            b"\0" in head or (first is not None and b"." in first[1]) or _n_numbers(first) == int(header[1])
        )
    second = first and _VECTOR_ROW.match(head, first.end())
    return first is not None and b"." in first[1] and _n_numbers(first) == _n_numbers(second) > 1


def _n_numbers(row: re.Match[bytes] | None) -> int:
    return row[1].count(b" ") if row else -1


def _is_dictionary(source: Source) -> bool:
    """Rows of words and tags are a corpus if blank lines cut them into sentences."""
    if source.kind is not Kind.TABLE:
        return source.kind is not Kind.TREEBANK  # the reader tells how to make a dictionary of the others
    try:
        grid = parse_table(source.head, source.path)
        if len(grid.columns) < 2:
            return False
        listing = read_word_list(source.head, source.path, default_headings())
    except InputError:
        return source.head.count(b"\t") * 2 > source.head.count(b"\n")
    if grid.separator != "\t":
        return bool(listing.words) and listing.notation.family is not None
    in_order = all(word.lower() <= following.lower() for word, following in pairwise(listing.words))
    in_order = in_order or all(word <= following for word, following in pairwise(listing.words))
    has_sentences = grid.n_gaps > 0 and len(grid.columns) == 2 and not in_order
    return bool(listing.words) and listing.counts is None and not has_sentences


def _read_corpus(
    path: AnyPath, reading: ReadOptions, column: str, lang: str | None, dictionary: Dictionary | None = None
) -> Corpus:
    text = TextFiles(path, reading, column)
    return text.corpus(build_tokeniser(lang, texts=[text], dictionary=dictionary))


def _tagset_name(names: list[str]) -> str | None:
    family = standard(names)
    return None if not names else "upos" if family is UPOS else "universal" if family else "own"


def _by_count(counts: Counter[str]) -> dict[str, int]:
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0])))


def _model_facts(model: Model, n_bytes: int) -> Facts:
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


def _stored_facts(path: AnyPath, kind: container.Kind) -> Facts:
    meta, _ = container.load(path, kind)
    counts = {name: meta[name] for name in _STORED_COUNTS if type(meta.get(name)) is int}
    return {
        "kind": "index" if kind is container.INDEX else kind.name,
        **counts,
        "bytes": os.path.getsize(path),
    }


def _vector_facts(path: AnyPath) -> Facts:
    from weaktag_cli.rawtext.vector_files import read_vectors

    vectors = read_vectors(path)
    return {"kind": "vectors", "words": len(vectors.words), "dimensions": vectors.dimensions}


def _dictionary_facts(dictionary: Dictionary) -> Facts:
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


def _corpus_facts(corpus: Corpus) -> Facts:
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


def _comparison(text: Corpus, dictionary: Dictionary, path: AnyPath, tagset: str | None) -> Facts:
    """UPOS and the 12 tags meet on the 12 unless ``tagset`` says otherwise, as widening adds tags."""
    names = dictionary.tag_names()
    if standard(text.tags) and standard(names):
        if tagset == "universal" or (standard(names) is UNIVERSAL and len(text.tags)):
            text = text.retagged(UNIVERSAL, to_universal)
    elif sum(name in text.tags for name in names) * 4 < min(len(names), len(text.tags)):
        raise InputError(path, None, "its tags are not those of the dictionary; is --column right?")
    tagged = bool((text.gold() >= 0).any())
    return {"tagset": _tagset_name(list(text.tags)) if tagged else None, **analyse(text, dictionary)}
