"""Turn a speaker's correction of a cut into a row for ``--splits``, if the tokeniser then cuts so."""

from weaktag_cli.annotate.store import RowChange
from weaktag_cli.errors import InputError, UsageError
from weaktag_cli.formats.questions import Sentence, text_of
from weaktag_cli.formats.reading import corpus_of_lines
from weaktag_cli.spelling import normalise
from weaktag_cli.stages.answer_files import SPLITS
from weaktag_cli.tokeniser.splits import parse_splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser


def cut_again(sentence: Sentence, tokeniser: Tokeniser) -> Sentence:
    corpus = corpus_of_lines([sentence.text], "text", tokeniser)
    return Sentence.of(corpus, 0, sentence.text, sentence.translation)


def mended(
    sentence: Sentence, first: int, last: int, typed: str, tokeniser: Tokeniser
) -> tuple[RowChange, Sentence, int]:
    """The row that makes these tokens the typed words, the sentence as it is then, and their first word."""
    tokens, words = sentence.tokens[first : last + 1], normalise(typed).split()
    written = normalise(text_of(tokens))
    if not words:
        raise UsageError("Type the words, with a space between each two.")
    if len(words) == 1 and words[0] not in (written.replace(" ", ""), written.replace(" ", "_")):
        raise UsageError("Keep the spelling, and only add or remove spaces.")
    row = f"{written}\t{' '.join(words) if len(words) > 1 else written.replace(' ', '_')}"
    try:
        again = cut_again(sentence, tokeniser.with_splits(parse_splits(row + "\n", SPLITS)))
    except InputError:
        raise UsageError("That is more than one change. Join the parts first, and then cut them.") from None
    start = sentence.places[tokens[0].words.start].start
    word = next((k for k, place in enumerate(again.places) if place.start == start), 0)
    wanted = [word.casefold() for word in (words if len(words) > 1 else [written])]
    if [normalise(found).casefold() for found in again.words[word : word + len(wanted)]] != wanted:
        raise UsageError("The tagger cannot learn this cut. Choose “Not sure” for the word.")
    if again == sentence:
        raise UsageError("It is cut like that already.")
    return RowChange(SPLITS, written, (row,)), again, word
