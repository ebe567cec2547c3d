"""A corpus that can go back to its file, for a word's line or for the text behind its words."""

from dataclasses import dataclass

from conllu import TokenList

from weaktag_cli.corpus import Corpus
from weaktag_cli.evaluation.spans import characters
from weaktag_cli.fileio.files import numbered_blocks
from weaktag_cli.formats.annotation import Columns, read_columns
from weaktag_cli.formats.conllu import read_sentences, text_of
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.formats.passages import read_passages
from weaktag_cli.formats.reading import line_of_word
from weaktag_cli.tokeniser.tokeniser import Tokeniser

_PARAGRAPH_KEYS = ("newpar", "newdoc")


@dataclass(frozen=True)
class Document:
    """A corpus and the file that it came from."""

    corpus: Corpus
    name: str  # as the user gave it
    path: str  # where it can be read again
    reading: ReadOptions  # with the format that it was found to have
    tokeniser: Tokeniser | None = None

    def line_of(self, word: int) -> int | None:
        """The line of the word with this index; for the end of the corpus, that of its last word."""
        word = min(word, self.corpus.n_words - 1)
        return line_of_word(self.path, word, self.reading, self.tokeniser)

    def columns(self) -> Columns:
        return read_columns(read_passages(self.path, self.reading))

    def raw_text(self) -> str:
        """The text before it was tokenised, a paragraph a line."""
        if self.reading.input_format != "conllu":
            return " ".join(" ".join(words) for words in self.corpus.sentences()) + "\n"
        pieces: list[str] = []
        new_paragraph = False
        for sentence in read_sentences(numbered_blocks(self.path, self.reading.encoding), self.path):
            new_paragraph |= any(key.split()[0] in _PARAGRAPH_KEYS for key in sentence.metadata)
            if sentence:
                pieces += ["\n\n" if pieces and new_paragraph else "", _sentence_text(sentence)]
                new_paragraph = False
        return "".join(pieces) + "\n"


def _sentence_text(sentence: TokenList) -> str:
    """A sentence's ``# text`` if that has the characters of its tokens, else the tokens, spaced by MISC."""
    joined, comment = text_of(sentence), sentence.metadata.get("text") or ""
    return comment + " " * joined.endswith(" ") if characters(comment) == characters(joined) else joined
