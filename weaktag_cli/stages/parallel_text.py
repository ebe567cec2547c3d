"""Read and tokenise a bitext. ``align`` and ``project`` both come here, so they count words alike."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import UsageError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.bitext import Bitext, Side, pair_up
from weaktag_cli.formats.bitext_files import stream_sides
from weaktag_cli.formats.links import LinkFile, Links
from weaktag_cli.formats.options import ReadOptions
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.model import Model
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.splits import Splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser
from weaktag_cli.transfer.inputs import checked_parts
from weaktag_cli.transfer.refit import fitted_links


@dataclass(frozen=True)
class ParallelText:
    """The two sides as they were read, and their languages."""

    source: Side
    target: Side
    source_lang: str | None = None
    lang: str | None = None

    def tokenisers(
        self, source_model: Model | None, dictionary: Dictionary | None, splits: Splits | None
    ) -> tuple[Tokeniser | None, Tokeniser | None]:
        """The source cut as its model would; the target by its language, its dictionary and ``splits``."""
        if splits and len(splits) and self.target.input_format != "text":
            raise UsageError(
                f"--splits applies to running text, but {self.target.path} is read as "
                f"{self.target.input_format}; give --input-format text if it is not"
            )
        source_tokeniser = (
            Tokeniser.of_model(source_model) if source_model else _tokeniser(self.source, self.source_lang)
        )
        return source_tokeniser, _tokeniser(self.target, self.lang, dictionary, splits)

    def links(self, file: LinkFile, bitext: Bitext) -> Links:
        """The links of a Pharaoh file, as positions in ``bitext``, which is this text tokenised."""
        sources = _other_tokenisations(self.source, self.source_lang)
        targets = _other_tokenisations(self.target, self.lang)
        return fitted_links(file, bitext, sources, targets)


class Parts:
    """A bitext of any size, to be read once. Its first part is read at once, and decides the tokenisers."""

    def __init__(
        self,
        source: AnyPath,
        target: AnyPath | None,
        reading: ReadOptions,
        column: str,
        model: Model | None,
        source_lang: str | None,
        lang: str | None,
    ) -> None:
        sides = stream_sides(source, target, reading, column, source_lang=source_lang, lang=lang)
        self._texts = (
            ParallelText(*part, source_lang, lang) for part in checked_parts(sides, model, source_lang, lang)
        )
        self._model, self.current = model, next(self._texts)

    def tokenised(self, dictionary: Dictionary | None, splits: Splits | None) -> Iterator[Bitext]:
        """``current`` is the text of each in turn."""
        tokenisers = self.current.tokenisers(self._model, dictionary, splits)
        yield pair_up(self.current.source, self.current.target, *tokenisers)
        for text in self._texts:
            self.current = text
            yield pair_up(text.source, text.target, *tokenisers)


def _tokeniser(
    side: Side,
    lang: str | None,
    dictionary: Dictionary | None = None,
    splits: Splits | None = None,
) -> Tokeniser | None:
    """The text's own vocabulary helps to tell a clitic from the end of an ordinary word."""
    if side.input_format != "text":
        return None
    return build_tokeniser(lang, texts=[side], dictionary=dictionary, splits=splits)


def _other_tokenisations(side: Side, lang: str | None) -> Iterator[tuple[str, Corpus]]:
    """What an aligner may have seen: the lines as they are, or ``align`` with fewer options."""
    if side.input_format == "text":
        yield "split at spaces", replace(side, input_format="tokens").corpus()
        yield "tokenised without a language", side.corpus(build_tokeniser(None))
        if lang:
            yield f"tokenised by the plain rules for {lang}", side.corpus(_tokeniser(side, lang))
