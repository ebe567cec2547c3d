"""``embed``: text files in, word vectors out."""

from weaktag_cli.errors import WeaktagError, log
from weaktag_cli.formats.files import AnyPath
from weaktag_cli.formats.output import check_output
from weaktag_cli.formats.paths import Paths, each_path
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.rawtext.embedding import check_settings, embed_corpus
from weaktag_cli.rawtext.vector_files import write_vectors
from weaktag_cli.tokeniser.splits import token_rules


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
    check_settings(method, dimensions, min_count, passes)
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
