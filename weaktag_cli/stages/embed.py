"""``embed``: text files in, word vectors out."""

from weaktag_cli.errors import UsageError, WeaktagError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_paths
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import TextFiles
from weaktag_cli.languages import resolve_language
from weaktag_cli.lexicon.storage import read_dictionaries
from weaktag_cli.model import Model
from weaktag_cli.rawtext.embedding import check_settings, embed_corpus
from weaktag_cli.rawtext.vector_files import write_vectors
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.splits import read_splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser


def embed_text(
    texts: Paths,
    output: AnyPath,
    *,
    method: str = "svd",
    dimensions: int = 50,
    min_count: int = 2,
    iterations: int | None = None,
    passes: int | None = None,
    lang: str | None = None,
    model: AnyPath | None = None,
    dictionary: Paths = (),
    splits: Paths = (),
    input_format: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    seed: int = 0,
) -> None:
    """Learn vectors from text files and write them as word2vec text.

    The text is cut as ``model`` cuts it, or else as training with this language, dictionary and text would.
    ``splits`` corrects either. ``passes`` is an alias of ``iterations``.
    """
    passes = passes if iterations is None else iterations
    check_settings(method, dimensions, min_count, passes)
    dictionary, splits = each_path(dictionary), each_path(splits)
    if model and (lang or dictionary):
        raise UsageError(
            "--model has its own rules for cutting words, so --lang and --dict do not go with it"
        )
    files = TextFiles(texts, ReadOptions(input_format, encoding, columns))
    check_paths([*files.paths, model, *dictionary, *splits], [output])
    own_splits = read_splits(splits, encoding)
    if model:
        trained = Model.load(model)
        tokeniser, lang = Tokeniser.of_model(trained).with_splits(own_splits), trained.lang
    else:
        lang = resolve_language(lang)
        listed = read_dictionaries(dictionary, lang=lang, encoding=encoding)
        tokeniser = build_tokeniser(lang, texts=[files], dictionary=listed, splits=own_splits)
    corpus = files.corpus(tokeniser)
    vectors = embed_corpus(
        corpus, method=method, dimensions=dimensions, seed=seed, lang=lang, min_count=min_count, passes=passes
    )
    if len(vectors.words) == 1:
        raise WeaktagError(f"no word occurs {min_count:,} times; give more text or a lower --min-count")
    write_vectors(vectors, output)
    log.info(f"{len(vectors.words):,} vectors of {dimensions} dimensions from {corpus.n_words:,} words")
