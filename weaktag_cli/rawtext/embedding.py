"""Learn word vectors from raw text."""

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import UsageError, WeaktagError
from weaktag_cli.rawtext.vectors import MAX_DIMENSIONS, Vectors
from weaktag_cli.rawtext.wordstream import WordStream


def embed_corpus(
    corpus: Corpus,
    *,
    method: str = "svd",
    dimensions: int = 50,
    seed: int = 0,
    lang: str | None = None,
    min_count: int = 2,
) -> Vectors:
    """Vectors for the sentence boundary and the words seen ``min_count`` times, the most frequent first."""
    from weaktag_cli.rawtext.counting import count_vectors

    if method != "svd" or not 1 <= dimensions <= MAX_DIMENSIONS:
        raise UsageError("there is no such way to make vectors")
    if not corpus.n_words:
        raise WeaktagError("there are no words to learn vectors from")
    stream = WordStream.of(corpus, min_count, lang)
    return Vectors(stream.words[: stream.n_kept], count_vectors(stream, dimensions, seed))
