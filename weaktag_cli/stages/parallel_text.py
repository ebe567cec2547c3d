"""Read and tokenise a bitext. ``align`` and ``project`` both come here, so they count words alike."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from weaktag_cli.corpus import Corpus
from weaktag_cli.errors import UsageError
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.bitext import Bitext, Side, pair_up
from weaktag_cli.formats.links import Links, read_links
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.model import Model
from weaktag_cli.tokeniser.build import build_tokeniser
from weaktag_cli.tokeniser.splits import Splits
from weaktag_cli.tokeniser.tokeniser import Tokeniser
from weaktag_cli.transfer.refit import fitted_links


@dataclass(frozen=True)
class ParallelText:
    """The two sides as they were read, and their languages."""

    source: Side
    target: Side
    source_lang: str | None = None
    lang: str | None = None

    def tokenised(
        self,
        source_model: Model | None = None,
        dictionary: Dictionary | None = None,
        splits: Splits | None = None,
    ) -> Bitext:
        """The source cut as its model would; the target by its language, its dictionary and ``splits``."""
        if splits and len(splits) and self.target.input_format != "text":
            raise UsageError(
                f"--splits applies to running text, but {self.target.path} is read as "
                f"{self.target.input_format}; give --input-format text if it is not"
            )
        source_tokeniser = (
            Tokeniser.of_model(source_model) if source_model else _tokeniser(self.source, self.source_lang)
        )
        target_tokeniser = _tokeniser(self.target, self.lang, dictionary, splits)
        return pair_up(self.source, self.target, source_tokeniser, target_tokeniser)

    def links(self, path: AnyPath, bitext: Bitext, encoding: str | None = None) -> Links:
        """The links of a Pharaoh file, as positions in ``bitext``, which is this text tokenised."""
        sources = _other_tokenisations(self.source, self.source_lang)
        targets = _other_tokenisations(self.target, self.lang)
        return fitted_links(read_links(path, bitext, encoding), bitext, sources, targets)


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
