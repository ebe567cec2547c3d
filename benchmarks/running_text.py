"""A treebank as running text, and the scores of a tokeniser on it."""

from pathlib import Path

from weaktag_cli.corpus import Corpus
from weaktag_cli.evaluation.spans import Layout, match_words
from weaktag_cli.fileio.files import read_lines
from weaktag_cli.formats.reading import read_corpus
from weaktag_cli.formats.scanning import Scanner
from weaktag_cli.tokeniser.tokeniser import Tokeniser


class RunningText:
    """The ``# text`` lines, joined by spaces: so many to a line, or by default a line for each paragraph.

    The default is the text of UD's own ``conllu_to_text.pl``, on which published scores are measured. A file
    that marks no paragraphs is then one line.
    """

    def __init__(self, path: Path, sentences_per_line: int | None = None) -> None:
        lines: list[list[str]] = [[]]
        for _, line in read_lines(path):
            is_new = not sentences_per_line and line.startswith(("# newpar", "# newdoc"))
            if lines[-1] and (is_new or len(lines[-1]) == sentences_per_line):
                lines.append([])
            if line.startswith("# text ="):
                lines[-1].append(line.partition("=")[2].strip())
        self.text = "".join(" ".join(sentences) + "\n" for sentences in lines if sentences)
        self.layout = Layout.of(read_corpus(path))

    def tokenised(self, tokeniser: Tokeniser) -> Corpus:
        scanner = Scanner(tokeniser)
        scanner.scan(self.text.encode(), "text")
        return scanner.corpus()

    def scores(self, tokeniser: Tokeniser) -> tuple[float, float]:
        """Word F1 and sentence F1, in percent."""
        gold, found = self.layout, Layout.of(self.tokenised(tokeniser))
        if found.text != gold.text:
            raise SystemExit("the tokens do not spell the treebank's text")
        n_words = int((match_words(gold, found) >= 0).sum())
        n_sentences = len(gold.sentences & found.sentences)
        return (
            200 * n_words / (len(gold.spans) + len(found.spans)),
            200 * n_sentences / (len(gold.sentences) + len(found.sentences)),
        )
