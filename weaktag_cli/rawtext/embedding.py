"""Learn word vectors from raw text."""

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import UsageError, WeaktagError, log
from weaktag_cli.formats.files import AnyPath
from weaktag_cli.formats.output import check_output
from weaktag_cli.formats.paths import Paths, each_path
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.lexicon.splits import token_rules
from weaktag_cli.rawtext.vector_files import write_vectors
from weaktag_cli.rawtext.vectors import Vectors
from weaktag_cli.rawtext.wordstream import WordStream

METHODS = ("svd", "ranking")
MAX_LEARNT_DIMENSIONS = 1000


def embed_text(
    texts: Paths,
    output: AnyPath,
    *,
    method: str = "svd",
    dimensions: int = 50,
    min_count: int = 2,
    passes: int | None = None,
    lang: str | None = None,
    splits: Paths = (),
    input_format: str | None = None,
    encoding: str | None = None,
    seed: int = 0,
) -> None:
    """Learn vectors from text files and write them as word2vec text. ``splits`` lists contractions."""
    _check_settings(method, dimensions, min_count, passes)
    texts, splits = each_path(texts), each_path(splits)
    check_output(output, [*texts, *splits])
    rules = token_rules(lang, files=splits, encoding=encoding)
    corpus = read_corpus(texts, input_format=input_format, rules=rules, encoding=encoding)
    vectors = embed_corpus(
        corpus, method=method, dimensions=dimensions, seed=seed, lang=lang, min_count=min_count, passes=passes
    )
    if len(vectors.words) == 1:
        raise WeaktagError(f"no word occurs {min_count:,} times; give more text or a lower --min-count")
    write_vectors(vectors, output)
    log.info(f"{len(vectors.words):,} vectors of {dimensions} dimensions from {corpus.n_words:,} words")


def embed_corpus(
    corpus: Corpus,
    *,
    method: str = "svd",
    dimensions: int = 50,
    seed: int = 0,
    lang: str | None = None,
    min_count: int = 2,
    passes: int | None = None,
) -> Vectors:
    """Vectors for the sentence boundary, then the words seen ``min_count`` times, by falling count."""
    _check_settings(method, dimensions, min_count, passes)
    if not corpus.n_words:
        raise WeaktagError("there are no words to learn vectors from")
    stream = WordStream.of(corpus, min_count, lang)
    if method == "svd":
        from weaktag_cli.rawtext.counting import count_vectors

        matrix = count_vectors(stream, dimensions, seed)
    else:
        from weaktag_cli.rawtext.ranking import PASSES, ranking_vectors

        matrix = ranking_vectors(stream, dimensions, seed, passes or PASSES)
    return Vectors(stream.words[: stream.n_kept], matrix)


def _check_settings(method: str, dimensions: int, min_count: int, passes: int | None) -> None:
    if method not in METHODS:
        raise UsageError(f"there is no way to make vectors named {method!r}; choose {' or '.join(METHODS)}")
    if not 1 <= dimensions <= MAX_LEARNT_DIMENSIONS:
        raise UsageError(f"--dimensions is {dimensions:,}; it may be 1 to {MAX_LEARNT_DIMENSIONS:,}")
    if min_count < 1 or (passes is not None and passes < 1):
        raise UsageError("--min-count and --passes must be at least 1")
    if passes and method != "ranking":
        raise UsageError("--passes applies only to --method ranking")
