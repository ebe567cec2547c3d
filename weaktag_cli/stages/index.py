"""Make a context index from files of raw text."""

from weaktag_cli.errors import UsageError, log
from weaktag_cli.fileio import container
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import stream_corpus
from weaktag_cli.languages import resolve_language
from weaktag_cli.model import Model
from weaktag_cli.progress import track
from weaktag_cli.rawtext.contexts.index import index_contents
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_BATCH_WORDS = 500_000


def build_index(
    texts: Paths,
    output: AnyPath,
    *,
    lang: str | None = None,
    model: AnyPath | None = None,
    input_format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
) -> None:
    """Index the texts for ``--contexts``. They are cut into words as ``model`` does, else as ``lang`` is."""
    if lang and model:
        raise UsageError("give --lang or --model, not both: a model has its own rules for cutting words")
    texts = each_path(texts)
    check_output(output, [*texts, model])
    if model:
        tagger = Model.load(model)
        tokeniser, lang = Tokeniser.of_model(tagger), tagger.lang
    else:
        lang = resolve_language(lang)
        tokeniser = build_tokeniser(lang)
    parts = stream_corpus(
        texts, _BATCH_WORDS, ReadOptions(input_format, encoding, columns), tokeniser=tokeniser
    )
    meta, arrays = index_contents(track(parts, "reading", "batch"))
    container.save(output, container.INDEX, {**meta, "lang": lang}, arrays)
    log.info(f"indexed {meta['words']:,} words, {meta['types']:,} of them different")
