"""Learn word vectors from raw text."""

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import UsageError, WeaktagError
from weaktag_cli.rawtext.vectors import Vectors
from weaktag_cli.rawtext.wordstream import WordStream

METHODS = ("svd", "ranking")
MAX_LEARNT_DIMENSIONS = 1000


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
    check_settings(method, dimensions, min_count, passes)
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


def check_settings(method: str, dimensions: int, min_count: int, passes: int | None) -> None:
    if method not in METHODS:
        raise UsageError(f"there is no way to make vectors named {method!r}; choose {' or '.join(METHODS)}")
    if not 1 <= dimensions <= MAX_LEARNT_DIMENSIONS:
        raise UsageError(f"--dimensions is {dimensions:,}; it may be 1 to {MAX_LEARNT_DIMENSIONS:,}")
    if min_count < 1 or (passes is not None and passes < 1):
        raise UsageError("--min-count and --iterations must be at least 1")
    if passes and method != "ranking":
        raise UsageError("--iterations applies only to --method ranking")
