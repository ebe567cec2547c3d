"""``info``: find out what kind of file it is, read it, and describe it."""

import os
from itertools import islice

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.evaluation.facts import (
    Facts,
    corpus_facts,
    dictionary_facts,
    fit_facts,
    model_facts,
    stored_facts,
    vector_facts,
)
from weaktag_cli.fileio import container
from weaktag_cli.fileio.files import AnyPath, open_binary
from weaktag_cli.formats.bitext_files import read_sides
from weaktag_cli.formats.detection import format_of
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.pair_columns import looks_like_pairs
from weaktag_cli.formats.passages import open_text
from weaktag_cli.formats.reading import TextFiles, stream_corpus
from weaktag_cli.formats.safe_xml import root_name
from weaktag_cli.formats.word_rows import layout_of
from weaktag_cli.languages import resolve_language
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.preview import preview
from weaktag_cli.lexicon.sources import SourceKind, open_source
from weaktag_cli.lexicon.storage import is_dictionary
from weaktag_cli.model import Model
from weaktag_cli.rawtext.vector_detection import is_vectors
from weaktag_cli.rawtext.vector_files import read_vectors
from weaktag_cli.stages.inputs import RereadableInputs
from weaktag_cli.tagset import NAMED
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.transfer.inputs import checked_sides

_HEAD_BYTES = 1 << 18
_PLAIN = ("text", "tokens", "vertical", "table")  # formats that a word list or a bitext may seem to have
_ITEMS_SHOWN = 5
_ITEM_CHARACTERS = 100


def describe(
    path: AnyPath,
    *,
    corpus: AnyPath | None = None,
    column: str = "upos",
    tagset: str | None = None,
    input_format: str | None = None,
    lang: str | None = None,
    source_lang: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
) -> Facts:
    """Facts about a model, context index, dictionary, corpus, bitext or vector file; ``kind`` says which.

    For a file of text, ``format`` is what it is taken for, and ``first_items`` shows how it is read.
    With ``corpus``, the file is a dictionary, and the facts under ``corpus`` say how well it fits that text.
    ``tagset`` (``upos`` or ``universal``) converts a dictionary, and the corpus that it is compared with.
    """
    if str(path) == "-" == str(corpus):
        raise UsageError("standard input can be read only once")
    lang, reading = resolve_language(lang), ReadOptions(input_format, encoding, columns)
    with RereadableInputs() as inputs, inputs.rereadable(path) as file:
        with open_binary(file) as stream:
            head = stream.read(_HEAD_BYTES)
        stored = container.kind_of(head)
        if corpus and (stored or is_vectors(head)):
            raise UsageError(f"--corpus goes with a dictionary, which {path} is not")
        if stored is container.MODEL:
            return model_facts(Model.load(file), os.path.getsize(file))
        if stored:
            return stored_facts(container.load(file, stored)[0], stored, os.path.getsize(file))
        if is_vectors(head) and not input_format:
            vectors = read_vectors(file)
            return vector_facts(vectors) | {"first_items": list(vectors.words[:_ITEMS_SHOWN])}
        kind = "dictionary" if corpus else _kind_of_text(file, reading)
        if kind == "bitext":
            return _bitext_facts(file, reading, resolve_language(source_lang, "--source-lang"), lang)
        if kind == "corpus":
            return _corpus_facts(file, reading, column, lang)
        tags = NAMED[tagset] if tagset else None
        source = preview(file, tags=tags, lang=lang, encoding=encoding, columns=columns)
    first = ["/".join([word, tags.replace(" ", ",")]) for word, tags in source.first]
    facts = _as_read(dictionary_facts(source.dictionary), source.format, first)
    if corpus:
        text = _read_corpus(corpus, ReadOptions(input_format, encoding), column, lang, source.dictionary)
        if not text.n_words:
            raise InputError(corpus, None, "the corpus is empty")
        facts["corpus"] = fit_facts(text, source.dictionary, corpus, tagset)
    return facts


def _kind_of_text(path: AnyPath, reading: ReadOptions) -> str:
    if reading.input_format:
        return "bitext" if reading.input_format == "tmx" else "corpus"
    source = open_source(path, reading.encoding)
    if source.kind not in (SourceKind.TABLE, SourceKind.TREEBANK, SourceKind.DUMP):
        return "dictionary"
    found = format_of(source.head, os.path.basename(path), None, reading.columns)
    if found == "tmx" or (found in (*_PLAIN, "keyed") and looks_like_pairs(source.head)):
        return "bitext"
    if source.kind is SourceKind.DUMP:
        return "dictionary" if root_name(source.head) == "mediawiki" else "corpus"
    if found not in _PLAIN or (found == "table" and _is_running(path, reading)):
        return "corpus"
    return "dictionary" if is_dictionary(source) else "corpus"


def _is_running(path: AnyPath, reading: ReadOptions) -> bool:
    """Whether a table has sentences with punctuation, which the paradigms of a word list do not."""
    text = next(stream_corpus(path, 1000, reading), Corpus.from_words([]))
    n_marks = sum(not any(map(str.isalnum, text.vocab[word])) for word in text.words.tolist())
    return text.n_sentences > 1 and 2 * n_marks >= text.n_sentences


def _as_read(facts: Facts, found: str, first_items: list[str]) -> Facts:
    return {"kind": facts["kind"], "format": found, **facts, "first_items": first_items}


def _corpus_facts(path: AnyPath, reading: ReadOptions, column: str, lang: str | None) -> Facts:
    file, text = open_text(path, reading), _read_corpus(path, reading, column, lang)
    facts = corpus_facts(text)
    if file.input_format in ("table", "cwb"):
        facts["columns"] = layout_of(file).names()
    first = text.select(np.arange(min(text.n_sentences, _ITEMS_SHOWN)))
    labels = (",".join(text.tags.names[tag] for tag in text.sets[own]) for own in first.candidates.tolist())
    items = [
        _shortened(
            " ".join(f"{word}/{label}" if label else word for word, label in zip(words, labels, strict=False))
        )
        for words in first.sentences()
    ]
    return _as_read(facts, file.input_format, items)


def _bitext_facts(path: AnyPath, reading: ReadOptions, source_lang: str | None, lang: str | None) -> Facts:
    sides = read_sides(path, None, reading, source_lang=source_lang, lang=lang)
    source, target = checked_sides(*sides, source_lang=source_lang, lang=lang)
    assert isinstance(source.content, list)
    assert isinstance(target.content, list)
    pairs = [(one.strip(), other.strip()) for one, other in zip(source.content, target.content, strict=True)]
    first = [" ||| ".join(map(_shortened, pair)) for pair in islice(filter(all, pairs), _ITEMS_SHOWN)]
    facts = {
        "kind": "bitext",
        "pairs": len(pairs),
        "pairs_with_an_empty_side": len(pairs) - sum(map(all, pairs)),
    }
    return _as_read(facts, source.layout or "", first)


def _shortened(item: str) -> str:
    return item if len(item) <= _ITEM_CHARACTERS else f"{item[:_ITEM_CHARACTERS].rsplit(' ', 1)[0]} ..."


def _read_corpus(
    path: AnyPath, reading: ReadOptions, column: str, lang: str | None, dictionary: Dictionary | None = None
) -> Corpus:
    text = TextFiles(path, reading, column)
    return text.corpus(build_tokeniser(lang, texts=[text], dictionary=dictionary))
