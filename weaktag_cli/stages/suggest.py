"""Choose the words, or the sentences, on which a speaker's time is best spent."""

import heapq
from collections import Counter

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import InputError, UsageError, log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.fileio.output import check_output, open_output
from weaktag_cli.fileio.paths import Paths, each_path
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.tables import write_sheet
from weaktag_cli.formats.writing import write_conllu
from weaktag_cli.lexicon.storage import read_override
from weaktag_cli.methods.uncertainty import Doubt, assess
from weaktag_cli.model import Model, find_model
from weaktag_cli.spelling import lower, normalise
from weaktag_cli.tokeniser.tokeniser import Tokeniser

DEFAULT_WORDS = 100
_LISTED_SHARE = 0.1  # a tag is shown if the model gives it to this share of the word's tokens
_EXAMPLES, _CONTEXT_WORDS = 3, 6
_SHORT, _LONG = 6, 30  # a shorter sentence costs a speaker as much as this; a longer one is a last resort
_SEEN_AGAIN = 0.25  # what a word is still worth after each sentence that has it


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
) -> None:
    """Write a sheet of ``words`` words, or ``sentences`` pre-tagged sentences, as ``weaktag suggest`` does.

    ``override`` and ``gold`` are earlier answers: their words and sentences are not asked about again.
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
    reading, tokeniser = ReadOptions(input_format, encoding), Tokeniser.of_model(tagger)
    text = read_corpus(paths, reading, tokeniser=tokeniser)
    if not text.n_words:
        raise InputError(paths[0], None, "there are no words to choose from")
    doubt = assess(tagger, text)
    worth = doubt.errors.copy()
    for path in overrides:
        answers = read_override(path, tags=tagger.tags, lang=tagger.lang, encoding=encoding)
        known = {lower(word, tagger.lang) for word in answers.entries}
        worth[[word in known for word in doubt.types.vocab]] = 0
    done = read_corpus(golds, reading.with_format(None), tokeniser=tokeniser)
    done = done.respelled(lambda word: lower(normalise(word), tagger.lang))
    times_seen = Counter(dict(zip(done.vocab, done.counts().tolist(), strict=True)))
    worth *= _SEEN_AGAIN ** np.array([times_seen[word] for word in doubt.types.vocab], float)

    if sentences:
        chosen = _best_sentences(doubt.types, worth, sentences, set(map(tuple, done.sentences())))
        tagged = text.labelled(tagger.tags, doubt.tags).select(chosen)
        with open_output(output) as out:
            write_conllu(tagged, out, tagger.column)
        log.info("%d sentences of %d words to correct, and then give as --gold", len(chosen), tagged.n_words)
    else:
        best = np.argsort(-worth, kind="stable")[: min(words or DEFAULT_WORDS, np.count_nonzero(worth))]
        header = ["word", "tags", "count", *(f"example {k + 1}" for k in range(_EXAMPLES))]
        order = np.argsort(doubt.types.words, kind="stable")
        bounds = np.searchsorted(doubt.types.words[order], [best, best + 1])
        write_sheet(output, header, [_row(doubt, tagger, order[first:end]) for first, end in bounds.T])
        share = (bounds[1] - bounds[0]).sum() / text.n_words
        log.info(
            "%d words, %.0f%% of the text. Correct the tags (spaces between several; empty if unsure), "
            "then give the sheet as --override",
            len(best),
            100 * share,
        )


def _row(doubt: Doubt, model: Model, tokens: np.ndarray) -> list[object]:
    """A word that is nearly always capitalised is written so; a lower-case one stands for every casing."""
    text = doubt.text
    small = doubt.types.vocab[doubt.types.words[tokens[0]]]
    spellings = Counter(normalise(text.vocab[word]) for word in text.words[tokens].tolist())
    word = small if spellings[small] >= _LISTED_SHARE * len(tokens) else spellings.most_common(1)[0][0]
    counts = np.bincount(doubt.tags[tokens])
    tags = [tag for tag in np.argsort(-counts, kind="stable") if counts[tag] >= _LISTED_SHARE * counts.max()]
    # A typical use of each tag first, then uses from across the text.
    typical = [max(tokens[doubt.tags[tokens] == tag][:200], key=doubt.confidence.__getitem__) for tag in tags]
    spread = tokens[np.linspace(0, len(tokens) - 1, 2 * _EXAMPLES + 1).astype(int)[::-1]]
    examples = list(dict.fromkeys(_in_context(text, token) for token in [*typical, *spread]))[:_EXAMPLES]
    names = " ".join(model.tags.names[tag] for tag in tags)
    return [word, names, len(tokens), *examples, *[""] * (_EXAMPLES - len(examples))]


def _in_context(text: Corpus, token: int) -> str:
    sentence = np.searchsorted(text.offsets, token, side="right") - 1
    first = max(text.offsets[sentence], token - _CONTEXT_WORDS)
    end = min(text.offsets[sentence + 1], token + _CONTEXT_WORDS + 1)
    shown = [text.vocab[word][:60] for word in text.words[first:end].tolist()]
    shown[token - first] = f"[{shown[token - first]}]"
    for start in range(end - 1, first - 1, -1):  # a speaker expects "del"; "de+[el]" shows the word in it
        n_words, written = text.multiwords.get(start, (0, ""))
        if n_words:
            words = slice(start - first, start - first + n_words)
            shown[words] = ["+".join(shown[words]) if start <= token < start + n_words else written]
    return " ".join(shown)


def _best_sentences(types: Corpus, worth: np.ndarray, n: int, done: set[tuple[str, ...]]) -> list[int]:
    """Greedily, by what a sentence's words are worth for each word to correct. Worth falls as words recur."""
    worth = np.sqrt(worth)  # or a few function words, which any sentence has, would decide
    lengths = types.lengths()
    costs = np.maximum(lengths, _SHORT) * np.where(lengths > _LONG, 4, 1)

    def words_of(sentence: int) -> np.ndarray:
        return np.unique(types.words[types.offsets[sentence] : types.offsets[sentence + 1]])

    totals = np.concatenate([[0], np.cumsum(worth[types.words])])
    ceilings = np.diff(totals[types.offsets]) / costs
    queue = [(-ceilings[sentence], sentence) for sentence in np.flatnonzero(lengths).tolist()]
    heapq.heapify(queue)
    chosen: list[int] = []
    while queue and len(chosen) < n:
        _, sentence = heapq.heappop(queue)
        gain = worth[words_of(sentence)].sum() / costs[sentence]
        if queue and gain < -queue[0][0]:
            heapq.heappush(queue, (-gain, sentence))
        elif (spelling := tuple(types.sentence(sentence))) not in done:
            done.add(spelling)
            chosen.append(sentence)
            worth[words_of(sentence)] *= _SEEN_AGAIN**0.5
    return chosen
