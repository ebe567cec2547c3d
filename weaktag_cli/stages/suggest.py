"""``suggest``: text and a model in, a sheet of words or a file of sentences for a speaker out."""

from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output, open_output
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.tables import write_sheet
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.lexicon.storage import read_overrides
from weaktag_cli.methods.active_learning import SHEET_HEADER, best_sentences, word_sheet, word_values
from weaktag_cli.methods.uncertainty import assess
from weaktag_cli.model import Model, find_model
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.tokeniser.tokeniser import Tokeniser

DEFAULT_WORDS = 100


def suggest(
    texts: Paths,
    output: AnyPath,
    *,
    model: Model | AnyPath | None = None,
    words: int | None = None,
    sentences: int | None = None,
    override: Paths = (),
    gold: Paths = (),
    input_format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
) -> None:
    """Write a sheet of ``words`` words, or ``sentences`` pre-tagged sentences, as ``weaktag suggest`` does.

    ``override`` and ``gold`` are earlier answers: their words and sentences are not asked about again.
    ``columns`` describes ``texts`` only.
    """
    if words is not None and sentences is not None:
        raise UsageError("give --words or --sentences, not both")
    if min(n for n in (words, sentences, 1) if n is not None) < 1:
        raise UsageError("--words and --sentences must be at least 1")
    paths, overrides, golds = each_path(texts), each_path(override), each_path(gold)
    if not paths:
        raise UsageError("give the text to choose from")
    tagger = model if isinstance(model, Model) else Model.load(find_model(model))
    check_output(output, [*paths, *overrides, *golds, tagger.path])
    reading, tokeniser = ReadOptions(input_format, encoding, columns), Tokeniser.of_model(tagger)
    text = read_corpus(paths, reading, tokeniser=tokeniser)
    if not text.n_words:
        raise InputError(paths[0], None, "there are no words to choose from")
    uncertainty = assess(tagger, text)
    answered = read_overrides(overrides, tags=tagger.tags, lang=tagger.lang, encoding=encoding)
    done = read_corpus(golds, ReadOptions(None, encoding), tokeniser=tokeniser)
    done = done.respelled(lambda word: lower(normalise(word), tagger.lang))
    values = word_values(uncertainty, answered, done, tagger.lang)

    if sentences:
        chosen = best_sentences(uncertainty.types, values, sentences, set(map(tuple, done.sentences())))
        tagged = text.labelled(tagger.tags, uncertainty.tags).select(chosen)
        with open_output(output) as out:
            write_conllu(tagged, out, tagger.column)
        log.info("%d sentences of %d words to correct, and then give as --gold", len(chosen), tagged.n_words)
    else:
        rows, share = word_sheet(uncertainty, tagger, values, words or DEFAULT_WORDS)
        write_sheet(output, SHEET_HEADER, rows)
        log.info(
            "%d words, %.0f%% of the text. Correct the tags (spaces between several; empty if unsure), "
            "then give the sheet as --override",
            len(rows),
            100 * share,
        )
