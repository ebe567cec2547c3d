"""``combine``: texts and taggers in, CoNLL-U with their combined tags out."""

import os
from collections.abc import Iterator
from dataclasses import dataclass

from weaktag_cli.errors import UsageError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output, open_output
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.labels import column_layout
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.tagged_files import Batch, TaggedFile, read_batches, tagged_batches
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.methods.combination import Member, check_agreement, n_ambiguous, unite, warn_of_foreign_tags
from weaktag_cli.model import Model
from weaktag_cli.progress import track
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.tokeniser import Tokeniser


@dataclass
class Combination:
    """What ``combine_taggers`` wrote."""

    words: int = 0
    sentences: int = 0
    disputed: int = 0  # words to which the members gave more than one tag
    unresolved: int = 0  # words that still have more than one


def combine_taggers(
    texts: Paths = (),
    output: AnyPath = "-",
    *,
    models: Paths = (),
    tagged: Paths = (),
    final: AnyPath | None = None,
    column: str | None = None,
    input_format: str | None = None,
    tagged_format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
) -> Combination:
    """Tag the texts with several taggers and write CoNLL-U, as ``weaktag combine`` does.

    The members are ``models`` and the files in ``tagged``, which hold the same words as the texts.
    Without ``texts``, the words are those of the first tagged file, or else of standard input.
    ``column`` is where tags are read and written; by default, the models' own.
    """
    texts, models, tagged = each_path(texts), each_path(models), each_path(tagged)
    if not models and not tagged:
        raise UsageError("name the taggers to combine, with -m MODEL or --tagged FILE")
    if input_format and tagged and not texts:
        raise UsageError("the words come from a --tagged file, so its format is named by --tagged-format")
    texts = texts or ([] if tagged else ["-"])
    inputs = [*texts, *models, *tagged, *each_path(final)]
    if sum(os.fspath(path) == "-" for path in inputs) > 1:
        raise UsageError("only one of the inputs can be standard input")
    check_output(output, inputs)

    members = [Member(Model.load(path)) for path in models]
    chooser = Member(Model.load(final)) if final else None
    loaded = [tagger.model for tagger in (*members, chooser) if tagger]
    check_agreement(loaded)
    column = column or (loaded[0].column if loaded else "upos")
    column_layout(column)
    reading = ReadOptions(input_format, encoding, columns)
    sources = [tagged_batches(path, reading.with_format(tagged_format), column) for path in tagged]
    batches: Iterator[Batch]
    if texts:
        tokeniser = Tokeniser.of_model(loaded[0]) if loaded else build_tokeniser(None)
        batches = (s for path in texts for s in read_batches(path, reading, column, tokeniser))
    else:
        batches = sources[0]
    files = [TaggedFile(*pair) for pair in zip(tagged, sources, strict=True)][0 if texts else 1 :]

    result = Combination()
    names: set[str] = set()
    with open_output(output) as out:
        for batch in track(batches, "combining", "part"):
            votes = [] if texts else [batch.corpus]
            votes += [file.tags_of(batch) for file in files]
            votes += [member.tag(batch.corpus) for member in members]
            corpus = unite(batch.corpus, votes)
            names.update(corpus.tags)
            result.words += corpus.n_words
            result.disputed += n_ambiguous(corpus)
            corpus = chooser.choose(corpus) if chooser else corpus
            result.unresolved += n_ambiguous(corpus)
            result.sentences = write_conllu(corpus, out, column, result.sentences + 1) - 1
        for file in files:
            file.check_end((texts or tagged[:1])[-1])
    if chooser:
        warn_of_foreign_tags(names, chooser.model)
    log.info(
        "combined %s words; the members differ on %.1f%%, and %s keep several tags",
        f"{result.words:,}",
        100 * result.disputed / max(1, result.words),
        f"{result.unresolved:,}",
    )
    return result
