"""The training stage: files in, a model out."""

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.formats.files import AnyPath
from weaktag_cli.formats.model import Model
from weaktag_cli.formats.output import check_output
from weaktag_cli.formats.paths import Paths, each_path
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.splits import token_rules
from weaktag_cli.methods.training import check_request, train
from weaktag_cli.tagset import NAMED, UNIVERSAL, Tagset, standard, to_universal


def _renaming(tagset: str | None, tag_map: AnyPath | None, encoding: str | None) -> Callable[[str], str]:
    if tagset not in (None, *NAMED):
        raise UsageError(f"--tagset is upos or universal, not {tagset!r}")
    mapping = {}
    if tag_map:
        from weaktag_cli.lexicon.tagmaps import read_tag_map

        mapping = read_tag_map(tag_map, encoding)
    coarsen = to_universal if tagset == "universal" else str
    return lambda name: coarsen(mapping.get(name, name))


def _renamed(corpus: Corpus, rename: Callable[[str], str]) -> Corpus:
    return corpus.retagged(Tagset(sorted(set(map(rename, corpus.tags)))), rename)


def train_model(
    corpora: Paths = (),
    output: AnyPath | None = None,
    *,
    method: str = "auto",
    column: str = "upos",
    dictionary: AnyPath | None = None,
    override: AnyPath | None = None,
    raw: Paths = (),
    vectors: AnyPath | None = None,
    auto: Paths = (),
    dev: AnyPath | None = None,
    lang: str | None = None,
    tagset: str | None = None,
    tag_map: AnyPath | None = None,
    splits: AnyPath | None = None,
    input_format: str | None = None,
    encoding: str | None = None,
    seed: int = 0,
    jobs: int | None = None,
    **options: Any,
) -> Model:
    """Train a model, as ``weaktag train`` does, and write it to ``output`` if that is given.

    ``options`` are the method's own, such as ``iterations``.
    """
    corpora, raw, auto = each_path(corpora), each_path(raw), each_path(auto)
    if not corpora and not raw:
        raise UsageError("give a corpus to train on, or --raw text with --dict")
    check_request(
        method, options, {"dict": dictionary, "raw": raw, "vectors": vectors, "dev": dev, "auto": auto}
    )
    for path in auto:
        if not os.path.isfile(path):
            raise InputError(path, None, "--auto is read once for each pass, so it must be an ordinary file")
    if auto and output and output != "-" and (os.path.isfile(output) or not os.path.exists(output)):
        options.setdefault("checkpoint", f"{output}.checkpoint")
    inputs = [*corpora, *raw, *auto, dictionary, override, vectors, dev, tag_map, splits]
    for path in filter(None, (output, options.get("checkpoint"))):
        check_output(path, inputs)

    rename = _renaming(tagset, tag_map, encoding)
    loaded: dict[str, Any] = {}
    corpus = Corpus.from_words([])
    if corpora:
        rules = token_rules(lang, files=each_path(splits), encoding=encoding)
        corpus = read_corpus(
            corpora, input_format=input_format, column=column, rules=rules, encoding=encoding
        )
        corpus = _renamed(corpus, rename)
        if not corpus.n_words:
            raise InputError(corpora[0], None, "there are no words to train on")
        if not len(corpus.tags) and not dictionary:
            raise InputError(
                corpora[0], None, f"no word has a tag in the {column} column, and there is no --dict"
            )
    if dictionary or override:
        from weaktag_cli.lexicon.storage import read_dictionary, read_override

        tags = (
            NAMED[tagset] if tagset else (standard(corpus.tags) or corpus.tags) if len(corpus.tags) else None
        )
        if dictionary:
            listed = read_dictionary(dictionary, tags=None if tag_map else tags, lang=lang, encoding=encoding)
            loaded["dictionary"] = listed.renamed(rename) if tag_map else listed
            tags = tags or loaded["dictionary"].tagset()
        if override:
            loaded["override"] = read_override(override, tags=tags, lang=lang, encoding=encoding)
    rules = token_rules(
        lang,
        corpora=[corpus],
        files=each_path(splits),
        dictionary=loaded.get("dictionary"),
        encoding=encoding,
    )
    if raw:
        loaded["raw"] = read_corpus(
            raw, input_format=None if corpora else input_format, rules=rules, encoding=encoding
        )
        if not loaded["raw"].n_words:
            raise InputError(raw[0], None, "there are no words in the raw text")
    if vectors:
        from weaktag_cli.rawtext.vector_files import read_vectors

        loaded["vectors"] = read_vectors(vectors)
    if dev:
        coarse = len(corpus.tags) and standard(corpus.tags) is UNIVERSAL
        held_out = _renamed(read_corpus([dev], column=column, rules=rules, encoding=encoding), rename)
        loaded["dev"] = _renamed(held_out, to_universal) if coarse else held_out
        if not held_out.candidates.any():
            raise InputError(dev, None, f"no word has a tag in the {column} column")

    model = train(
        method,
        corpus,
        auto=[os.fspath(path) for path in auto],
        column=column,
        lang=lang,
        encoding=encoding,
        tokeniser=rules.to_json(),
        seed=seed,
        jobs=jobs,
        **loaded,
        **options,
    )
    if output:
        model.save(output)
        log.info(
            "wrote %s: %s, %d tags, from %s words",
            output,
            method,
            len(model.tags),
            f"{model.settings['words']:,}",
        )
    if options.get("checkpoint"):
        with suppress(FileNotFoundError):
            os.remove(options["checkpoint"])
    return model
