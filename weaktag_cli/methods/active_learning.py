"""Choose the words, or the sentences, on which a speaker's time is best spent."""

import heapq
from collections import Counter

import numpy as np

from weaktag_cli.corpus import Corpus
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.methods.uncertainty import Uncertainty
from weaktag_cli.model import Model
from weaktag_cli.spelling import lower, normalise

_LISTED_SHARE = 0.1  # a tag is shown if the model gives it to this share of the word's tokens
_EXAMPLES, _CONTEXT_WORDS = 3, 6
_SHORT, _LONG = 6, 30  # a shorter sentence costs a speaker as much as this; a longer one is a last resort
_REPEAT_DISCOUNT = 0.25  # what a word is still worth after each sentence that has it

SHEET_HEADER = ["word", "tags", "count", *(f"example {k + 1}" for k in range(_EXAMPLES))]


def word_values(
    uncertainty: Uncertainty, answered: Dictionary | None, gold: Corpus, lang: str | None
) -> np.ndarray:
    """[lower-case word] its expected errors, discounted by earlier answers. ``gold`` is in lower case."""
    values = uncertainty.errors.copy()
    if answered:
        known = {lower(word, lang) for word in answered.entries}
        values[[word in known for word in uncertainty.types.vocab]] = 0
    tagged = gold.words[gold.candidates != 0] if gold.candidates.any() else gold.words
    times_seen = Counter(gold.vocab[word] for word in tagged.tolist())
    return values * _REPEAT_DISCOUNT ** np.array(
        [times_seen[word] for word in uncertainty.types.vocab], float
    )


def word_sheet(
    uncertainty: Uncertainty, model: Model, values: np.ndarray, n: int
) -> tuple[list[list[object]], float]:
    """A row for each of the ``n`` most valuable words, and the share of the text that they make up."""
    best = np.argsort(-values, kind="stable")[: min(n, np.count_nonzero(values))]
    order = np.argsort(uncertainty.types.words, kind="stable")
    bounds = np.searchsorted(uncertainty.types.words[order], [best, best + 1])
    rows = [_word_row(uncertainty, model, order[first:end]) for first, end in bounds.T]
    return rows, (bounds[1] - bounds[0]).sum() / uncertainty.text.n_words


def _word_row(uncertainty: Uncertainty, model: Model, tokens: np.ndarray) -> list[object]:
    """A word that is nearly always capitalised is written so; a lower-case one stands for every casing."""
    text = uncertainty.text
    small = uncertainty.types.vocab[uncertainty.types.words[tokens[0]]]
    spellings = Counter(normalise(text.vocab[word]) for word in text.words[tokens].tolist())
    word = small if spellings[small] >= _LISTED_SHARE * len(tokens) else spellings.most_common(1)[0][0]
    counts = np.bincount(uncertainty.tags[tokens])
    tags = [tag for tag in np.argsort(-counts, kind="stable") if counts[tag] >= _LISTED_SHARE * counts.max()]
    # A typical use of each tag first, then uses from across the text.
    typical = [
        max(tokens[uncertainty.tags[tokens] == tag][:200], key=uncertainty.confidence.__getitem__)
        for tag in tags
    ]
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


def best_sentences(types: Corpus, values: np.ndarray, n: int, done: set[tuple[str, ...]]) -> list[int]:
    """Greedily, by what a sentence's words are worth for each word to correct. Worth falls as words recur."""
    values = np.sqrt(values)  # keeps a few function words, which any sentence has, from dominating
    lengths = types.lengths()
    costs = np.maximum(lengths, _SHORT) * np.where(lengths > _LONG, 4, 1)

    def words_of(sentence: int) -> np.ndarray:
        return np.unique(types.words[types.offsets[sentence] : types.offsets[sentence + 1]])

    totals = np.concatenate([[0], np.cumsum(values[types.words])])
    ceilings = np.diff(totals[types.offsets]) / costs
    queue = [(-ceilings[sentence], sentence) for sentence in np.flatnonzero(lengths).tolist()]
    heapq.heapify(queue)
    chosen: list[int] = []
    while queue and len(chosen) < n:
        _, sentence = heapq.heappop(queue)
        gain = values[words_of(sentence)].sum() / costs[sentence]
        if queue and gain < -queue[0][0]:
            heapq.heappush(queue, (-gain, sentence))
        elif (spelling := tuple(types.sentence(sentence))) not in done:
            done.add(spelling)
            chosen.append(sentence)
            values[words_of(sentence)] *= _REPEAT_DISCOUNT**0.5
    return chosen
