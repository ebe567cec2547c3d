"""``info``: find out what kind of file it is, read it, and describe it."""

import os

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
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import TextFiles
from weaktag_cli.languages import resolve_language
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.sources import open_source
from weaktag_cli.lexicon.storage import is_dictionary, read_dictionary
from weaktag_cli.model import Model
from weaktag_cli.rawtext.vector_detection import is_vectors
from weaktag_cli.rawtext.vector_files import read_vectors
from weaktag_cli.stages.inputs import RereadableInputs
from weaktag_cli.tagset import NAMED
from weaktag_cli.tokeniser.build import build_tokeniser

_HEAD_BYTES = 1 << 18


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
            return vector_facts(read_vectors(file))
        if not corpus and (input_format or not is_dictionary(open_source(file, encoding))):
            return corpus_facts(_read_corpus(file, reading, column, lang))
        tags = NAMED[tagset] if tagset else None
        dictionary = read_dictionary(file, tags=tags, lang=lang, encoding=encoding)
    facts = dictionary_facts(dictionary)
    if corpus:
        text = _read_corpus(corpus, reading, column, lang, dictionary)
        if not text.n_words:
            raise InputError(corpus, None, "the corpus is empty")
        facts["corpus"] = fit_facts(text, dictionary, corpus, tagset)
    return facts


def _read_corpus(
    path: AnyPath, reading: ReadOptions, column: str, lang: str | None, dictionary: Dictionary | None = None
) -> Corpus:
    text = TextFiles(path, reading, column)
    return text.corpus(build_tokeniser(lang, texts=[text], dictionary=dictionary))
