"""``suggest``: text and a model in, a sheet of words or a file of sentences for a speaker out."""

from itertools import islice

from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output, open_output
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.passages import read_passages
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.tables import write_sheet
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.lexicon.storage import read_overrides
from weaktag_cli.methods.active_learning import SHEET_HEADER, best_sentences, word_sheet, word_values
from weaktag_cli.methods.uncertainty import assess
from weaktag_cli.model import Model, find_model
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.stages.pool import Pool, lines_of_passages
from weaktag_cli.stages.questions import Questions
from weaktag_cli.tokeniser.tokeniser import Tokeniser

DEFAULT_WORDS = 100
_ONE_KIND = "give only one of --tokens, --check, --words and --sentences"


def suggest(
    texts: Paths,
    output: AnyPath,
    *,
    model: Model | AnyPath | None = None,
    tokens: int | None = None,
    check: int | None = None,
    words: int | None = None,
    sentences: int | None = None,
    override: Paths = (),
    gold: Paths = (),
    input_format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
) -> None:
    """Write questions for a speaker, as ``weaktag suggest`` does: by default a sheet of 100 words.

    ``override`` and ``gold`` are earlier answers: their words and sentences are not asked about again.
    ``columns`` describes ``texts`` only.
    """
    sizes = [n for n in (tokens, check, words, sentences) if n is not None]
    if len(sizes) > 1:
        raise UsageError("give --words or --sentences, not both" if words and sentences else _ONE_KIND)
    if sizes and sizes[0] < 1:
        raise UsageError("--tokens, --check, --words and --sentences must be at least 1")
    paths, overrides, golds = each_path(texts), each_path(override), each_path(gold)
    if not paths:
        raise UsageError("give the text to choose from")
    tagger = model if isinstance(model, Model) else Model.load(find_model(model))
    check_output(output, [*paths, *overrides, *golds, tagger.path])
    reading, tokeniser = ReadOptions(input_format, encoding, columns), Tokeniser.of_model(tagger)
    answered = read_overrides(overrides, tags=tagger.tags, lang=tagger.lang, encoding=encoding)
    done = read_corpus(golds, ReadOptions(None, encoding), tokeniser=tokeniser, column=tagger.column)
    if tokens or check:
        passages = (passage for path in paths for passage in read_passages(path, reading))
        pool = Pool.of(lines_of_passages(passages, tokeniser), tokeniser)
        text = pool.corpus
    else:
        text = read_corpus(paths, reading, tokeniser=tokeniser)
    if not text.n_words:
        raise InputError(paths[0], None, "there are no words to choose from")
    if tokens or check:
        _ask(Questions(tagger, pool, done, answered), tokens, check, output)
        return
    uncertainty = assess(tagger, text)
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


def _ask(questions: Questions, tokens: int | None, check: int | None, output: AnyPath) -> None:
    chosen = list(islice(questions.chooser() if tokens else questions.random_tokens(), tokens or check))
    with open_output(output) as out:
        out.write("".join(asked.text for asked in questions.written(chosen, is_check=not tokens)).encode())
    if tokens:
        log.info(
            "%d words are marked Ask=Yes. Correct their tags (_ if unsure), then give the file as --gold",
            len(chosen),
        )
    else:
        log.info(
            "%d words are marked Ask=Yes. Fill in their tags, then give the file to `weaktag check`",
            len(chosen),
        )
