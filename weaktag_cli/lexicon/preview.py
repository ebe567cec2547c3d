"""What a source of a dictionary is taken for, and its first entries as they are read."""

from dataclasses import dataclass
from itertools import islice

from weaktag_cli.errors import log
from weaktag_cli.fileio.files import AnyPath
from weaktag_cli.formats.columns import named_layout
from weaktag_cli.lexicon.dictionary import Dictionary
from weaktag_cli.lexicon.listing import to_dictionary
from weaktag_cli.lexicon.reader import SourceReader, explain_emptiness
from weaktag_cli.lexicon.tagmaps import default_headings
from weaktag_cli.tagset import Tagset

_ENTRIES_SHOWN = 5


@dataclass(frozen=True)
class Preview:
    format: str  # such as "Toolbox lexicon"
    notation: str  # how it spells its tags
    first: list[list[str]]  # a word and its tags with spaces between them, in the file's order
    dictionary: Dictionary


def preview(
    path: AnyPath,
    *,
    tags: Tagset | None = None,
    lang: str | None = None,
    encoding: str | None = None,
    columns: str | None = None,
    source_format: str | None = None,
) -> Preview:
    """Read any source that ``build-dict`` takes, once."""
    layout = named_layout(columns) if columns else None
    listing = SourceReader(
        lang, "upos", default_headings(), layout, tags, (), encoding, source_format
    ).listing(path)
    dictionary = to_dictionary(listing, tags, lang=lang)
    if not dictionary:
        explain_emptiness([listing.report])
    if listing.report.unmapped:
        log.warning("%s", listing.report.warning())
    first = [[word, " ".join(own)] for word, own in islice(dictionary.entries.items(), _ENTRIES_SHOWN)]
    return Preview(listing.report.kind, listing.report.notation, first, dictionary)
